//! The limits of the management frames that settings are checked against.

/// The most bytes that a 2-byte `SWS` size or `D` offset can stand for.
pub(crate) const LARGEST_WORD_SIZE: u64 = 2 * 0xFFFE;

/// The most bytes that a `BS` size can stand for.
pub(crate) const LARGEST_SPAN: u64 = 32 * 0xFFFF;

/// Without the dummy level.
pub(crate) const MOST_LEVELS: usize = 8;

/// Bytes before the data storage location record.
pub(crate) const REGION_RECORD_HEAD: usize = 18;
