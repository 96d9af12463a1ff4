//! Why a feature, road or turn restriction is skipped or changed, whatever its source.

use crate::Reason;

pub(crate) const OUTSIDE_CLIP: Reason = Reason::remark(
    "outside_clip",
    "feature lies outside the clip area or the grid and is left out",
);
pub(crate) const NO_EXTENT: Reason = Reason::fault(
    "degenerate_geometry",
    "line or area has too few different points and is left out",
);
pub(crate) const OFF_EARTH: Reason = Reason::fault(
    "invalid_position",
    "position is not on Earth; the node or row is left out",
);
pub(crate) const MOVED_NODE: Reason = Reason::fault(
    "conflicting_node",
    "node occurs again at another position; the first is used",
);
pub(crate) const MISSING_NODES: Reason = Reason::fault(
    "missing_nodes",
    "way names nodes that are not in the sources; a line keeps the stretches between the gaps, an area is left out",
);
pub(crate) const BROKEN_AREA: Reason = Reason::fault(
    "incomplete_multipolygon",
    "multipolygon lacks ways, or its ways do not close; the rings that close are kept",
);
pub(crate) const OPEN_AREA: Reason = Reason::remark(
    "area_not_closed",
    "way has the tags of an area, but does not close, and is not drawn",
);
pub(crate) const WRONG_ROLE: Reason = Reason::fault(
    "multipolygon_role",
    "multipolygon's roles contradict how its rings nest; the geometry decides",
);
pub(crate) const MINOR_PART: Reason = Reason::remark(
    "minor_part_unlabelled",
    "area is a small part of a country or state, whose main part has the label",
);

pub(crate) const INCOMPLETE: Reason = Reason::fault(
    "restriction_incomplete",
    "restriction lacks a member, or names one that is not in the sources, and is left out",
);
pub(crate) const MALFORMED: Reason = Reason::fault(
    "restriction_malformed",
    "restriction has an unknown kind or too many members and is left out",
);
pub(crate) const NOT_FOR_CARS: Reason = Reason::remark(
    "restriction_not_for_cars",
    "restriction does not keep a car from turning and is left out",
);
pub(crate) const TIMED_APPLIED: Reason = Reason::remark(
    "restriction_timed_always",
    "restriction holds only at certain times and is taken to hold always",
);
pub(crate) const TIMED_IGNORED: Reason = Reason::remark(
    "restriction_timed_never",
    "restriction holds only at certain times and is left out",
);
pub(crate) const OFF_NETWORK: Reason = Reason::remark(
    "restriction_off_network",
    "restriction demands a turn from or onto a road that is not drivable or not kept, and is left out",
);
pub(crate) const DISCONNECTED: Reason = Reason::fault(
    "restriction_disconnected",
    "restriction's roads do not meet as it says; it is left out",
);
pub(crate) const AGAINST_ONE_WAY: Reason = Reason::fault(
    "restriction_against_one_way",
    "restriction demands a turn against a one-way road and is left out",
);
pub(crate) const BOTH_ARMS: Reason = Reason::remark(
    "restriction_ambiguous",
    "restriction's road runs on through its node, so it holds for both arms of that road",
);
pub(crate) const COMBINED: Reason = Reason::remark(
    "restrictions_combined",
    "restriction demands another turn from its road than a second one does, so both turns are allowed",
);
pub(crate) const TOO_COMPLEX: Reason = Reason::remark(
    "restriction_too_complex",
    "restriction needs more links at a junction than the format holds and is left out",
);

pub(crate) const UNKNOWN_ACCESS: Reason = Reason::remark(
    "access_unknown",
    "access value is not in the profile, so no route passes through there",
);
pub(crate) const UNKNOWN_ONE_WAY: Reason = Reason::remark(
    "one_way_unknown",
    "one-way value is not in the profile, so no route passes through there",
);
pub(crate) const UNKNOWN_BARRIER: Reason = Reason::remark(
    "barrier_unknown",
    "barrier is of a kind that is not in the profile, and blocks cars",
);
pub(crate) const ONE_WAY_BARRIER: Reason = Reason::remark(
    "barrier_one_way",
    "barrier closes one direction, but a point has none, so it closes both",
);
pub(crate) const BARRIER_CUTS_ROAD: Reason = Reason::remark(
    "barrier_cuts_road",
    "barrier lies on a junction or a main road and blocks every way there; move it if it belongs to a side road or path",
);
pub(crate) const TIMED_ACCESS_APPLIED: Reason = Reason::remark(
    "timed_access_applied",
    "closure or one-way holds only at certain times and is taken to hold always",
);
pub(crate) const TIMED_ACCESS_IGNORED: Reason = Reason::remark(
    "timed_access_ignored",
    "closure or one-way holds only at certain times and is left out",
);
pub(crate) const NO_SPEED: Reason = Reason::remark(
    "speed_limit_ignored",
    "speed limit is no number and no word of the profile, so the class gives the speed",
);
pub(crate) const NO_DURATION: Reason = Reason::remark(
    "duration_ignored",
    "duration cannot be read, so the class gives the speed",
);
pub(crate) const TIME_CUT: Reason = Reason::remark(
    "duration_too_long",
    "link takes longer than the 7 hours that the format holds, and is given those",
);
pub(crate) const FERRY_ASSUMED: Reason = Reason::remark(
    "ferry_assumed_for_cars",
    "ferry does not say what it carries and is taken to carry cars",
);
pub(crate) const FERRY_AVOIDED: Reason = Reason::remark(
    "ferry_avoided",
    "ferry, or every road to its landing, is for access only, so routes take it only if they must; an adjustment with `car = true` opens a road",
);

pub(crate) const BAD_INTERPOLATION: Reason = Reason::remark(
    "interpolation_unusable",
    "address interpolation has no known rule, or no two numbers within 1000; the houses between are left out",
);
pub(crate) const BAD_RANGE: Reason = Reason::remark(
    "number_range_unusable",
    "range of house numbers has no street name, or an end that is no whole number, and is left out",
);
pub(crate) const UNPLACED_LISTING: Reason = Reason::remark(
    "destination_without_position",
    "address or place has no usable geometry and is left out of the search index",
);
pub(crate) const OPEN_BOUNDARY: Reason = Reason::remark(
    "town_boundary_incomplete",
    "boundary does not close in the sources, so addresses or the nearest place give the town",
);

/// Every reason that ingest may count.
pub fn reasons() -> impl Iterator<Item = Reason> {
    [
        OUTSIDE_CLIP,
        NO_EXTENT,
        OFF_EARTH,
        MOVED_NODE,
        MISSING_NODES,
        BROKEN_AREA,
        OPEN_AREA,
        WRONG_ROLE,
        MINOR_PART,
        INCOMPLETE,
        MALFORMED,
        NOT_FOR_CARS,
        TIMED_APPLIED,
        TIMED_IGNORED,
        OFF_NETWORK,
        DISCONNECTED,
        AGAINST_ONE_WAY,
        BOTH_ARMS,
        COMBINED,
        TOO_COMPLEX,
        UNKNOWN_ACCESS,
        UNKNOWN_ONE_WAY,
        UNKNOWN_BARRIER,
        ONE_WAY_BARRIER,
        BARRIER_CUTS_ROAD,
        TIMED_ACCESS_APPLIED,
        TIMED_ACCESS_IGNORED,
        NO_SPEED,
        NO_DURATION,
        TIME_CUT,
        FERRY_ASSUMED,
        FERRY_AVOIDED,
        BAD_INTERPOLATION,
        BAD_RANGE,
        UNPLACED_LISTING,
        OPEN_BOUNDARY,
    ]
    .into_iter()
    .chain(crate::model::row_reasons::ALL.iter().copied())
}
