//! The sizes that ISO 9660 fixes.

pub(crate) const SECTOR: u64 = 2048;

pub(crate) const MAX_FILE_SIZE: u64 = u32::MAX as u64;
