//! The rules of a search index that kiwic wrote.

crate::codec::fault::declare_rules! {
    INDEX_VOLUMES = "index-volumes", "11.2", "The index is announced, has its files, and `INDEXDAT.KWI` has one volume record for each search file.";
    SEARCH_FRAME = "search-frame", "11.3", "A search frame's header, search record and definition describe its records, which fill the file.";
    SEARCH_CHAIN = "search-chain", "11.3", "Each matching record has its own size and that of the one before, and the search record counts them.";
    SEARCH_KEY_ORDER = "search-key-order", "11.3", "Keys are upper-case ASCII, and ascend.";
    STREET_RANGES = "street-ranges", "11.A.2.4", "Each street names a run of ranges that starts with its centre, and each range has one street.";
    SEARCH_LINK_IN_MAP = "search-link-in-map", "11.A.2.4", "Every link id of a range is a link of the finest map level.";
    SEARCH_LOOKUP = "search-lookup", "11", "kiwic's look-up file has its checksums, its terms ascend, and each posting names an entry.";
}
