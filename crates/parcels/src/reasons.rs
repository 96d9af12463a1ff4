//! Everything that the tiler counts in the notices.

use kiwic_ingest::Reason;

/// Every reason under which the tiler counts something.
pub const REASONS: &[Reason] = &[
    INVALID_POLYGON,
    TOUCHING_POLYGON,
    COLLAPSED_SHAPE,
    COASTLINE_GAP,
    COASTLINE_END,
    COASTLINE_REVERSED,
    COASTLINE_FLOODS,
    SEA_CONFINED,
    SHORE_UNUSED,
    NAME_SUBSTITUTED,
    NAME_PART,
    NAME_FALLBACK,
    NAME_TRANSLITERATED,
    NAME_SHORTENED,
    THINNED_LABEL,
    THINNED_BACKGROUND,
    THINNED_ROAD,
    THINNED_PATH,
    NAMELESS_PLACE,
];

pub(crate) const INVALID_POLYGON: Reason = Reason::fault(
    "invalid_polygon",
    "polygons that cross themselves or have a hole outside their shell; repaired",
);
pub(crate) const TOUCHING_POLYGON: Reason = Reason::remark(
    "touching_polygon",
    "polygons whose rings touch, perhaps through rounding; repaired",
);
pub(crate) const COLLAPSED_SHAPE: Reason = Reason::remark(
    "collapsed_shape",
    "lines and polygons smaller than one unit of the finest level; left out",
);
pub(crate) const COASTLINE_GAP: Reason = Reason::fault(
    "coastline_gap",
    "gaps in the coastline; closed by a straight line",
);
pub(crate) const COASTLINE_REVERSED: Reason = Reason::fault(
    "coastline_reversed",
    "islets whose coastline has the land on its right; turned round",
);
pub(crate) const COASTLINE_END: Reason = Reason::remark(
    "coastline_end",
    "loose ends of the coastline; continued straight to the edge of the data",
);
pub(crate) const COASTLINE_FLOODS: Reason = Reason::fault(
    "coastline_floods",
    "a coastline that would put many roads under water; no sea is drawn",
);
pub(crate) const SEA_CONFINED: Reason = Reason::remark(
    "sea_confined",
    "a sea that would cover roads far from its coast; drawn only near the coast",
);
pub(crate) const SHORE_UNUSED: Reason = Reason::remark(
    "shore_unused",
    "coastlines or land polygons that other polygons make needless; left out",
);
pub(crate) const NAME_SUBSTITUTED: Reason = Reason::remark(
    "name_substituted",
    "texts outside the character set; written with the nearest characters of their script",
);
pub(crate) const NAME_PART: Reason = Reason::remark(
    "name_part",
    "texts in several scripts; only the part that the character set holds is written",
);
pub(crate) const NAME_FALLBACK: Reason = Reason::remark(
    "name_fallback",
    "texts outside the character set; written in another language",
);
pub(crate) const NAME_TRANSLITERATED: Reason = Reason::remark(
    "name_transliterated",
    "texts outside the character set; transliterated",
);
pub(crate) const NAME_SHORTENED: Reason =
    Reason::remark("name_shortened", "labels longer than 88 bytes; shortened");
pub(crate) const THINNED_LABEL: Reason = Reason::remark(
    "thinned_label",
    "labels beyond `parcels.size_target`; left out",
);
pub(crate) const THINNED_BACKGROUND: Reason = Reason::remark(
    "thinned_background",
    "background shapes beyond `parcels.size_target`; left out",
);
pub(crate) const THINNED_ROAD: Reason = Reason::remark(
    "thinned_road",
    "paths, and roads of coarser levels, beyond `parcels.size_target`; left out",
);
/// A path has a link id, but is not in the map.
pub const THINNED_PATH: Reason = Reason::remark(
    "thinned_path",
    "paths of the finest level among `thinned_road`; the street file then names only drivable links",
);
pub(crate) const NAMELESS_PLACE: Reason =
    Reason::remark("nameless_place", "places without a name to show; left out");
