//! The search index: the files of KIWI chapter 11, and kiwic's own look-up file beside them.

pub(crate) mod entry;
pub(crate) mod frame;
pub(crate) mod lookup;
pub(crate) mod pages;
pub(crate) mod places;
pub(crate) mod root;
pub(crate) mod streets;

pub use entry::{Entry, EntryKind, House, NumberRange, Spot};
pub use lookup::{Cells, IndexCounts, Lookup, Posting, Term};
pub use places::PlaceRecord;
pub use streets::RangeRecord;

pub use crate::codec::file_name::{FOLDER, ROOT_FILE};

/// Streets and their number ranges.
pub const STREET_FILE: &str = "IDX/SADSR201.IDX";
/// Places by name.
pub const PLACE_FILE: &str = "IDX/POISR201.IDX";
/// kiwic's own file.
pub const LOOKUP_FILE: &str = "IDX/KIWIC.IDX";
/// Every file that an index may have.
pub const FILES: [&str; 4] = [ROOT_FILE, LOOKUP_FILE, PLACE_FILE, STREET_FILE];
