//! Records packed into one buffer, each behind its key and size.

use bincode::Encode;

use super::codec;

const KEY: usize = size_of::<u64>();
pub(super) const HEADER: usize = KEY + size_of::<u32>();

/// Keyed records in one buffer: the unit that threads hand to each other.
#[derive(Debug, Default)]
pub struct Batch {
    pub(super) bytes: Vec<u8>,
    pub(super) count: usize,
}

impl Batch {
    /// Appends a value; [`decode`](super::decode) reads it back.
    pub fn push(&mut self, key: u64, value: &impl Encode) {
        self.push_with(key, |bytes| codec::encode(value, bytes));
    }

    /// Appends a record of whatever `write` adds to the buffer.
    ///
    /// # Panics
    /// If the record is 4 GiB or more, which the limits on a source feature rule out.
    pub(crate) fn push_with(&mut self, key: u64, write: impl FnOnce(&mut Vec<u8>)) {
        self.bytes.extend_from_slice(&key.to_le_bytes());
        self.bytes.extend_from_slice(&[0; HEADER - KEY]);
        let start = self.bytes.len();
        write(&mut self.bytes);
        let size = u32::try_from(self.bytes.len() - start).expect("a record is under 4 GiB");
        self.bytes[start - (HEADER - KEY)..start].copy_from_slice(&size.to_le_bytes());
        self.count += 1;
    }

    /// Each record's key and bytes, in order.
    pub fn records(&self) -> impl Iterator<Item = (u64, &[u8])> {
        self.framed().map(|(key, record)| (key, &record[HEADER..]))
    }

    /// The bytes held, headers included.
    pub fn size(&self) -> usize {
        self.bytes.len()
    }

    /// Whether there is no record.
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    pub(crate) fn add_to_keys(&mut self, offset: u64) {
        let mut at = 0;
        while let Some((key, size)) = header(&self.bytes[at..]) {
            self.bytes[at..at + KEY].copy_from_slice(&(key + offset).to_le_bytes());
            at += size;
        }
    }

    pub(super) fn framed(&self) -> impl Iterator<Item = (u64, &[u8])> {
        let mut rest = self.bytes.as_slice();
        std::iter::from_fn(move || {
            let (key, size) = header(rest)?;
            let record;
            (record, rest) = rest.split_at(size);
            Some((key, record))
        })
    }
}

/// The key and whole size of the record that `bytes` starts with.
pub(super) fn header(bytes: &[u8]) -> Option<(u64, usize)> {
    let (key, rest) = bytes.split_first_chunk()?;
    Some((
        u64::from_le_bytes(*key),
        HEADER + u32::from_le_bytes(*rest.first_chunk()?) as usize,
    ))
}
