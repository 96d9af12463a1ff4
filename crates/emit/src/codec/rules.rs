//! The rules of the data types and the management frames.

use super::fault::Rule;

crate::codec::fault::declare_rules! {
    RECORD_FITS = "record-fits", "1", "Every field, record and table lies inside the frame that holds it.";
    RESERVED_BITS = "reserved-bits", "1", "Reserved bits and bytes are 0.";
    POINTER_RANGE = "pointer-range", "1", "Whatever an address and a size name lies inside its file.";
    NULL_POINTER = "null-pointer", "6.2.1.1", "An address is all ones exactly when its size is 0, and comes with no second size and no file name.";
    ADDRESS_FLAGS = "address-flags", "1", "The side and layer bits of an address are 0.";
    OVERLAP = "overlap", "1", "No two frames or tables share a byte.";
    FILE_NAME = "file-name", "6.2.1.1", "A file name is left-justified, padded with zeros, and names a file of the disc: for a divided parcel, that of its lists.";
    METADATA = "metadata", "2", "`METADATA.KWI` and `SPEC.KWI`, where present, are statements of the form `KEY::=value,value ;`.";
    FORMAT_VERSION = "format-version", "5.1", "The data volume names a version of KIWI.";
    SECTOR_SIZE = "sector-size", "5.1", "A logical sector is 32, 64, 128 or 256 bytes, and a sector is 1 to 64 of them.";
    CONTENTS = "contents", "5.1", "The contents word announces the main map and route planning data that the disc has.";
    COVERAGE = "coverage", "6.1", "The coverage is a box on Earth, the same in the data volume and the parcel data management header.";
    HEADER_SIZE = "header-size", "6.1", "The size that a header gives for itself or for a record fits what that holds.";
    LEVEL_ORDER = "level-order", "6.1.1", "Level records have numbers from -31 to 31, in descending order.";
    LEVEL_RATIO = "level-ratio", "6.1.1", "The ratios in a level's header are those between its grid and its neighbours', and 1 where it has none.";
    DISPLAY_SCALE = "display-scale", "6.1.1", "A display scale is above 0, or all ones if it is unused.";
    GRID_COUNTS = "grid-counts", "6.1.1", "Block sets number 1, 2, 4, 8 or 16 along each axis; blocks and parcels a power of two up to 256.";
    DIVISION_TYPE = "division-type", "6.1.1", "A division type has a power of two of parts along each axis, no more than 16 or the ratio between levels.";
    BLOCK_SET_RECORD = "block-set-record", "6.1.2", "Each block set, or else each that has a table, has one record, in order, where its level says, with a table of one record for each block or none.";
    LIST_TYPE = "list-type", "6.3", "Parcel management information has list type 0, 1, 2, 100 or null, and type number 0 unless it divides a parcel by a type in use.";
    GUIDANCE_LIST = "guidance-list", "6.3", "A guidance list follows the main map list, only on levels with guidance frames; divided information has offset FFFF in the one and 0 in the other.";
    DIVIDED_PLACEMENT = "divided-placement", "6.3.1.1", "Divided information follows its list without a gap, in the order of the parcels, and is not divided or integrated again.";
    INTEGRATION = "integration", "6.3.1.1", "The parcels that share a frame form one rectangle of at most 8 by 8.";
    LISTS_ALIKE = "lists-alike", "6.3.2.1", "Route guidance parcels are divided and integrated as main map parcels are.";
    SECOND_SIZE = "second-size", "6.3.1.1.2", "The second size of a type 1 or 2 record is that of the frame's basic part or road data, and 0 for a divided parcel.";
    PARCEL_HEADER = "parcel-header", "8.1", "The parcel id, position and divided/integrated identifier of a frame are those of its list entry.";
    BASE_MAP_SCALE = "base-map-scale", "8.1", "The scale in a base map flag is above 0.";
    FRAME_DIRECTORY = "frame-directory", "8.1.1", "The sub-frames of a main map or guidance frame lie in it, after the header and apart from each other.";
    GUIDANCE_POINTER = "guidance-pointer", "7.1.1", "A main map header points at the guidance frame that the guidance list has for its parcel.";
    UNIT_LENGTH = "unit-length", "7.1.1", "The ground length of a unit is that of 1/4096 of a parcel at the frame's latitude.";
    REGION_LIST = "region-list", "7.1.1", "A main map header lists only regions that exist.";
    ADJACENT_PARCELS = "adjacent-parcels", "7.1.1", "Adjacent parcel records name the frames that border on the frame, each in its direction.";
    REGION_HEADER = "region-header", "9.1", "The region header has a known record type and at most 8 levels, in descending order, whose regions add up to its total.";
    DUMMY_ROOT = "dummy-root", "9.2", "The table starts with a dummy record, without bounds or data, exactly when the highest level has several regions.";
    REGION_TREE = "region-tree", "9.2.1", "Parents and children name each other, and children are numbered in the order of their parents.";
    REGION_BOUNDS = "region-bounds", "9.2.1", "A region with data has bounds, and bounds are a box on Earth.";
    REGION_NESTING = "region-nesting", "9.A", "A region's bounds lie within its parent's.";
}

impl Rule {
    /// Every rule, management frames first.
    pub fn all() -> impl Iterator<Item = Self> {
        crate::codec::rules::ALL
            .iter()
            .chain(crate::codec::frame_rules::ALL)
            .chain(crate::codec::index_rules::ALL)
            .copied()
    }

    /// The rule with this id.
    pub fn by_id(id: &str) -> Option<Self> {
        Self::all().find(|rule| rule.id == id)
    }
}
