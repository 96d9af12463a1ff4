//! The rules of what frames hold, and of how frames agree with each other.

crate::codec::fault::declare_rules! {
    SUB_FRAME_PARTS = "sub-frame-parts", "7.2", "The header and the parts that a frame's directory names fill it, with no overlap and only zeros between them.";
    DISPLAY_CLASS_COUNT = "display-class-count", "6.1.1.1", "A road, background or name frame has as many display classes as its level record declares.";
    DISPLAY_CLASS = "display-class", "32", "No road is in a display class whose code is reserved.";
    SCALE_FLAGS = "scale-flags", "6.1.1", "Display scale flags are set only for scales that the level declares.";
    RESERVED_CODE = "reserved-code", "32", "Road types, shape classes and string types are codes that the format assigns.";
    COORDINATE_RANGE = "coordinate-range", "7.2", "Every point of a road, shape or label lies in its parcel, or in its part of a divided parcel.";
    BEARING_RANGE = "bearing-range", "7.4", "The angle of a label or of a link is 0 to 359 degrees.";
    MULTILINK_SIZE = "multilink-size", "7.2", "A multilink's header, shape, node records and other parts add up to its size.";
    MULTILINK_NODES = "multilink-nodes", "7.2", "A multilink has 2 to 511 nodes, and no intermediate point after the last.";
    LINK_ID = "link-id", "7.2", "Link ids are not 0, a routable multilink has them, and ids that rise by one match its number of links.";
    SHAPE_SIZE = "shape-size", "7.3", "A background record's size matches its steps, and the units of an element fill it.";
    RING_CLOSED = "ring-closed", "7.3", "The steps of an area lead back to its start.";
    NAME_SIZE = "name-size", "7.4", "A name record's size matches its string type and the length of its text.";
    GUIDANCE_PAYLOAD = "guidance-payload", "8.3", "An extended guidance frame under kiwic's maker id follows kiwic's layout.";
    ROUTING_REGION_NUMBER = "routing-region-number", "10.1", "A route planning frame carries the number of the region that points at it.";
    ROUTING_COUNTS = "routing-counts", "10.6", "The counts in the node, rank, cost and coordinate headers match the records that follow.";
    ROUTING_REFERENCE = "routing-reference", "10.7", "Every node, link, cost and grid record number names a record that exists.";
    LINK_TWIN = "link-twin", "10.7", "Each link record has a twin at its far node, in whichever region, that leads back over the same link ids.";
    REGION_HOLDS_NODES = "region-holds-nodes", "9.2.1", "A region's nodes lie within its bounds.";
    ROUTING_LINK_IN_MAP = "routing-link-in-map", "10.10", "Every link id of a cost record is a link of the finest map level.";
    PARCEL_LISTS_REGIONS = "parcel-lists-regions", "7.1.1", "A parcel of the finest level lists every region of the lowest routing level that holds one of its links.";
    GUIDANCE_LINK_IN_MAP = "guidance-link-in-map", "8.3", "Every link id in kiwic's guidance frame is a link of the same parcel.";
}
