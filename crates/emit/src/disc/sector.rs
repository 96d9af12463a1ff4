//! The sizes that ISO 9660 fixes.

pub(crate) const SECTOR: u64 = 2048;

pub(crate) const MAX_FILE_SIZE: u64 = u32::MAX as u64;

/// Levels of folders below the root (ECMA-119 §6.8.2.1).
pub(crate) const DEEPEST_FOLDER: usize = 7;

/// A path table numbers its folders, the root among them, in 16 bits (ECMA-119 §9.4.4).
pub(crate) const MOST_FOLDERS: usize = u16::MAX as usize - 1;
