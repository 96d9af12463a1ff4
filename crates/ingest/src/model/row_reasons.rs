//! Why a row of a GIS layer is skipped or changed.

use crate::Reason;

pub(crate) const NO_NODE_ID: Reason = Reason::fault(
    "node_id_missing",
    "road lacks a node id, so that end joins by position",
);
pub(crate) const BAD_ROW: Reason = Reason::fault("bad_row", "row cannot be read and is left out");
pub(crate) const NO_GEOMETRY: Reason =
    Reason::fault("no_geometry", "row has no geometry and is left out");
pub(crate) const UNMATCHED: Reason =
    Reason::remark("no_rule_matches", "row matches no rule and is left out");
pub(crate) const OPEN_RING: Reason = Reason::fault(
    "ring_closed",
    "polygon's ring does not end where it starts, and is closed",
);
pub(crate) const EMPTY: Reason = Reason::remark(
    "empty_row",
    "row is empty or repeats the header, and is left out",
);
pub(crate) const SHORT: Reason = Reason::remark(
    "short_row",
    "row has fewer values than the header, so the last ones count as blank",
);
pub(crate) const DELETED: Reason =
    Reason::remark("deleted_row", "row is marked as deleted and is left out");
pub(crate) const GARBLED: Reason = Reason::fault(
    "garbled_text",
    "text has bytes that its code page lacks, and loses them; if many have, set the source's `encoding`",
);
pub(crate) const SHIFTED: Reason = Reason::remark(
    "datum_shifted",
    "layer is shifted to WGS 84 by three or seven parameters, which is good to some metres",
);
pub(crate) const SHIFT_OUT_OF_AREA: Reason = Reason::fault(
    "datum_shift_out_of_area",
    "layer lies outside every area for which its datum has a known shift, so the nearest is used and may be tens of metres off; check `crs`, or set `datum_shift`",
);
pub(crate) const PASSED_OVER: Reason = Reason::remark(
    "layer_passed_over",
    "file or table of a source is not read; to read it, name it as a source or with `layer`",
);
pub(crate) const THROUGH_GDAL: Reason =
    Reason::remark("read_through_gdal", "layer is read through GDAL");
pub(crate) const NO_ROWS: Reason = Reason::remark("empty_layer", "layer has no rows");
pub(crate) const UNREADABLE: Reason = Reason::fault(
    "restriction_row_unreadable",
    "row of a restriction table lacks `from` or `to`, has too many values, or has a `type` or `direction` that is not understood, and is left out",
);
pub(crate) const SNAPPED: Reason = Reason::remark(
    "end_snapped",
    "road's loose end is moved onto a road nearby",
);
pub(crate) const SPLIT: Reason = Reason::remark(
    "crossing_split",
    "roads cross without a shared vertex, and get a junction",
);
pub(crate) const STRAY_NODE: Reason = Reason::fault(
    "stray_node_id",
    "road ends over 100 m from the others with its node id, and is not joined to them",
);
pub(crate) const AMBIGUOUS: Reason = Reason::fault(
    "restriction_link_ambiguous",
    "turn restriction names a link id that several rows have, and is left out",
);

pub(crate) const ALL: &[Reason] = &[
    NO_NODE_ID,
    BAD_ROW,
    NO_GEOMETRY,
    UNMATCHED,
    OPEN_RING,
    EMPTY,
    SHORT,
    DELETED,
    GARBLED,
    SHIFTED,
    SHIFT_OUT_OF_AREA,
    PASSED_OVER,
    THROUGH_GDAL,
    NO_ROWS,
    UNREADABLE,
    SNAPPED,
    SPLIT,
    STRAY_NODE,
    AMBIGUOUS,
];
