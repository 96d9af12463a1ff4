//! Frame files: encoded frames on their way from the builders to the layout pass.
//!
//! A file is the frames back to back, an index, and a trailer. Only the index is ever held in
//! memory. The trailer vouches for the index and the index for each frame, so damage is found
//! when the damaged part is used.

mod file;
mod index;
mod writer;

use std::ops::Range;

pub use file::FrameFile;
pub(crate) use index::{Blob, StoredFile, StoredParcel, StoredRegion};
pub use writer::FrameWriter;

use crate::{Bounds, Cell, Extent, Level};

/// The content of one parcel. An empty sub-frame is absent.
#[derive(Clone, Copy, Debug, Default)]
pub struct ParcelEntry<'a> {
    /// The map level.
    pub level: Level,
    /// The regular parcel at its south-west corner; for a part, the one divided.
    pub cell: Cell,
    /// What it covers.
    pub extent: Extent,
    /// The encoded road frame.
    pub road: &'a [u8],
    /// The encoded background frame.
    pub background: &'a [u8],
    /// The encoded name frame.
    pub name: &'a [u8],
    /// The encoded extended guidance frame.
    pub guidance: &'a [u8],
}

/// One region of the routing graph.
#[derive(Clone, Debug, Default)]
pub struct RegionEntry<'a> {
    /// The routing level.
    pub level: Level,
    /// Its number on that level, which are 0, 1, 2 and so on without a gap.
    pub number: u16,
    /// The box around its nodes; none without data.
    pub bounds: Option<Bounds>,
    /// The region above it; none on the highest level.
    pub parent: Option<u16>,
    /// The regions below it.
    pub children: Range<u16>,
    /// The encoded routing frame; empty without data.
    pub frame: &'a [u8],
    /// The cells of the finest map level that its links pass through.
    pub cells: &'a [Cell],
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Ground;

    fn written(folder: &std::path::Path) -> std::path::PathBuf {
        let path = folder.join("parcels.frames");
        let mut writer = FrameWriter::create(&path).unwrap();
        writer
            .push_parcel(&ParcelEntry {
                road: b"road",
                name: b"nm",
                ..ParcelEntry::default()
            })
            .unwrap();
        writer.set_outside(Ground::Sea);
        writer.finish().unwrap();
        path
    }

    fn read_back(path: &std::path::Path) -> crate::Result<Vec<u8>> {
        let (file, mut bytes) = (FrameFile::open(path)?, Vec::new());
        let parcel = &file.index.parcels[0];
        file.read(parcel.blob, &mut bytes)?;
        assert_eq!(
            (parcel.sizes, file.index.outside),
            ([4, 0, 2, 0], Some(Ground::Sea))
        );
        Ok(bytes)
    }

    #[test]
    fn frames_come_back_from_a_reopened_file() {
        let folder = tempfile::tempdir().unwrap();
        assert_eq!(read_back(&written(folder.path())).unwrap(), b"roadnm");
    }

    #[test]
    fn any_changed_or_missing_byte_is_refused_by_file_name() {
        let folder = tempfile::tempdir().unwrap();
        let path = written(folder.path());
        let sound = std::fs::read(&path).unwrap();
        for index in 0..sound.len() {
            let mut changed = sound.clone();
            changed[index] ^= 0x10;
            for bytes in [&changed, &sound[..index]] {
                std::fs::write(&path, bytes).unwrap();
                assert!(
                    read_back(&path)
                        .unwrap_err()
                        .to_string()
                        .contains("parcels.frames")
                );
            }
        }
    }
}
