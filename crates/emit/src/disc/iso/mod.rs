//! ISO 9660 (ECMA-119): a tree of directories, each file one extent.

mod read;
mod write;

use std::path::Path;

pub(crate) use read::{Extent, directory, has_signature, is_ours, labels, root_extent};
pub(crate) use write::Volume;

/// Volume descriptors follow the 16 sectors of the system area.
const FIRST_DESCRIPTOR: u64 = 16;
const SIGNATURE: &[u8; 5] = b"CD001";
const PRIMARY_DESCRIPTOR: u8 = 1;
const TERMINATOR: u8 = 255;
const ROOT_RECORD_OFFSET: usize = 156;
const APPLICATION_OFFSET: usize = 574;
const APPLICATION: &str = "KIWIC";
/// The bytes of a directory record before its identifier.
const RECORD_HEAD: usize = 33;
const DIRECTORY_FLAG: u8 = 0x02;

pub(crate) fn has_extension(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("iso"))
}
