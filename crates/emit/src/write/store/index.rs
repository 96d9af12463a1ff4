//! The index and the trailer of a frame file.

use std::hash::Hasher;
use std::ops::Range;

use bincode::{Decode, Encode};

use crate::records::directory::Directory;
use crate::{Bounds, Cell, Extent, Ground, Level};

/// Ends every frame file. The last byte is the version of the format.
const MAGIC: [u8; 8] = *b"kiwicfr\x02";
/// Far above the index of any disc; it bounds what a forged length can make the decoder reserve.
const LARGEST_INDEX: usize = i32::MAX as usize;

/// A run of bytes in a frame file.
#[derive(Clone, Copy, Debug, Default, Encode, Decode)]
pub(crate) struct Blob {
    pub offset: u64,
    pub size: u32,
    pub checksum: u32,
}

#[derive(Clone, Copy, Debug, Encode, Decode)]
pub(crate) struct StoredParcel {
    pub level: Level,
    pub cell: Cell,
    pub extent: Extent,
    pub blob: Blob,
    /// Road, background, name and guidance, which make up the blob in this order.
    pub sizes: [u32; 4],
}

#[derive(Clone, Debug, Encode, Decode)]
pub(crate) struct StoredRegion {
    pub level: Level,
    pub number: u16,
    pub bounds: Option<Bounds>,
    pub parent: Option<u16>,
    pub children: Range<u16>,
    pub blob: Blob,
    /// Where the frame's sub-frames lie in the blob.
    pub directory: Directory,
    pub cells: Vec<Cell>,
}

/// A whole file of the disc.
#[derive(Clone, Debug, Encode, Decode)]
pub(crate) struct StoredFile {
    pub name: String,
    pub chunks: Vec<Blob>,
}

impl StoredFile {
    pub fn size(&self) -> u64 {
        self.chunks.iter().map(|chunk| u64::from(chunk.size)).sum()
    }
}

#[derive(Debug, Default, Encode, Decode)]
pub(crate) struct Index {
    pub parcels: Vec<StoredParcel>,
    pub regions: Vec<StoredRegion>,
    pub files: Vec<StoredFile>,
    pub outside: Option<Ground>,
    /// As `METADATA.KWI` names it.
    pub charset: Option<String>,
}

impl Index {
    pub fn to_bytes(&self) -> Result<Vec<u8>, bincode::error::EncodeError> {
        bincode::encode_to_vec(self, bincode::config::standard())
    }

    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let config = bincode::config::standard().with_limit::<LARGEST_INDEX>();
        bincode::decode_from_slice(bytes, config)
            .ok()
            .map(|(index, _)| index)
    }
}

impl Blob {
    pub const TRAILER_SIZE: usize = 24;

    /// The end of a file whose index is this blob.
    pub fn to_trailer(self) -> Vec<u8> {
        [
            &self.offset.to_le_bytes()[..],
            &self.size.to_le_bytes(),
            &self.checksum.to_le_bytes(),
            &MAGIC,
        ]
        .concat()
    }

    pub fn from_trailer(trailer: &[u8; Self::TRAILER_SIZE]) -> Option<Self> {
        let (offset, rest) = trailer.split_first_chunk()?;
        let (size, rest) = rest.split_first_chunk()?;
        let (checksum, magic) = rest.split_first_chunk()?;
        (magic == MAGIC).then(|| Self {
            offset: u64::from_le_bytes(*offset),
            size: u32::from_le_bytes(*size),
            checksum: u32::from_le_bytes(*checksum),
        })
    }
}

/// Finds damage, not forgery, at the speed of memory.
pub(super) fn checksum(bytes: &[u8]) -> u32 {
    let mut hasher = rustc_hash::FxHasher::default();
    hasher.write(bytes);
    hasher.finish() as u32
}
