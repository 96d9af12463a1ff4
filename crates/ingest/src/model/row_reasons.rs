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
pub(crate) const FORMULA_ERROR: Reason = Reason::fault(
    "formula_error",
    "row has a spreadsheet's error, such as #REF!, which counts as blank",
);
pub(crate) const BARRIER_OFF_ROAD: Reason = Reason::remark(
    "barrier_off_road",
    "barrier lies on no vertex of a road, or on two roads that do not meet, and blocks nothing",
);
pub(crate) const DELETED: Reason =
    Reason::remark("deleted_row", "row is marked as deleted and is left out");
pub(crate) const GARBLED: Reason = Reason::fault(
    "garbled_text",
    "text has bytes that its code page lacks, and loses them; if many have, set the source's `encoding`",
);
pub(crate) const TAGS_DAMAGED: Reason = Reason::fault(
    "tag_list_damaged",
    "column of tags is cut off, as in a Shapefile, or is neither JSON nor hstore, so tags such as `oneway` may be lost",
);
pub(crate) const TAG_NAME_CUT: Reason = Reason::fault(
    "tag_name_cut",
    "column's name is cut too short to tell its OpenStreetMap tag, so it is not read; export a GeoPackage, or name the column in the profile",
);
pub(crate) const TEXTS_MALFORMED: Reason = Reason::fault(
    "texts_malformed",
    "Overture road has malformed name rules, routes or signposts, and is kept without them",
);
pub(crate) const SHIFTED: Reason = Reason::remark(
    "datum_shifted",
    "layer is shifted to WGS 84 by three or seven parameters, which is good to some metres",
);
pub(crate) const SHIFT_OUT_OF_AREA: Reason = Reason::fault(
    "datum_shift_out_of_area",
    "layer lies outside every area for which its datum has a known shift, so the nearest is used and may be far off; check `crs`, or set `datum_shift`",
);
pub(crate) const NO_SHIFT: Reason = Reason::fault(
    "datum_shift_unknown",
    "layer is on a datum with no known shift to WGS 84, so none is applied and it may lie hundreds of metres off; set the source's `datum_shift`",
);
pub(crate) const AMBIGUOUS_CRS: Reason = Reason::remark(
    "crs_ambiguous",
    "layer's coordinate system can be read in two ways, so it may lie far off; check where it lies, or set `crs` to a current code",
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
pub(crate) const SWAPPED_NODES: Reason = Reason::fault(
    "node_ids_swapped",
    "road's node ids belong to its opposite ends, and are exchanged; its direction follows its line",
);
pub(crate) const AMBIGUOUS: Reason = Reason::fault(
    "restriction_link_ambiguous",
    "turn restriction names a link id that several rows have, and is left out",
);
pub(crate) const EMPTY_SOURCE: Reason = Reason::fault(
    "empty_source",
    "source has no rows at all, as after a failed export",
);
pub(crate) const NO_NAMES: Reason = Reason::fault(
    "no_names",
    "layer of roads or places has not one name; set the source's `name`, or `profile.fields.name = []` if it has none",
);
pub(crate) const NO_ONE_WAYS: Reason = Reason::remark(
    "no_one_ways",
    "road layer has no one-way, so every road of it is driven both ways; if a field gives the direction, name it in `profile.access.one_way_fields`",
);
pub(crate) const FIELD_LACKING: Reason = Reason::remark(
    "road_field_missing",
    "road layer lacks a field that its source names for access, direction, nodes or z-levels, so that counts as blank",
);
pub(crate) const DEFAULT_CLASS: Reason = Reason::remark(
    "class_unknown",
    "road's class matches no rule of the project, so it is a minor road that cars may use",
);
pub(crate) const DEFAULT_DIRECTION: Reason = Reason::remark(
    "direction_unmatched",
    "road's direction matches no adjustment of the project, so it is driven both ways",
);
pub(crate) const JOIN_UNMATCHED: Reason = Reason::remark(
    "join_unmatched",
    "row has a key that the joined table lacks, so it takes nothing from that",
);
pub(crate) const JOIN_REPEATED: Reason = Reason::fault(
    "join_key_repeated",
    "joined table has different rows for one key, and the first is used; choose with the join's `when`",
);
pub(crate) const REPEATED: Reason = Reason::remark(
    "road_repeated",
    "road has the course and attributes of another, wholly or in part, and counts once there, under the first name",
);
pub(crate) const OVERLAP: Reason = Reason::remark(
    "roads_overlap",
    "road has the course of another but other attributes, so both are kept",
);
pub(crate) const ENDS_JOINED: Reason = Reason::remark(
    "ends_joined",
    "ends with different node ids touch, or lie within `snap`, and are joined",
);
pub(crate) const ENDS_APART: Reason = Reason::remark(
    "ends_not_joined",
    "ends touch, but have different node ids within one layer, and are not joined",
);

pub(crate) const ALL: &[Reason] = &[
    NO_NODE_ID,
    BAD_ROW,
    NO_GEOMETRY,
    UNMATCHED,
    OPEN_RING,
    EMPTY,
    SHORT,
    FORMULA_ERROR,
    BARRIER_OFF_ROAD,
    DELETED,
    GARBLED,
    TAGS_DAMAGED,
    TAG_NAME_CUT,
    TEXTS_MALFORMED,
    SHIFTED,
    SHIFT_OUT_OF_AREA,
    NO_SHIFT,
    AMBIGUOUS_CRS,
    PASSED_OVER,
    THROUGH_GDAL,
    NO_ROWS,
    UNREADABLE,
    SNAPPED,
    SPLIT,
    STRAY_NODE,
    SWAPPED_NODES,
    AMBIGUOUS,
    EMPTY_SOURCE,
    NO_NAMES,
    NO_ONE_WAYS,
    FIELD_LACKING,
    DEFAULT_CLASS,
    DEFAULT_DIRECTION,
    JOIN_UNMATCHED,
    JOIN_REPEATED,
    REPEATED,
    OVERLAP,
    ENDS_JOINED,
    ENDS_APART,
];
