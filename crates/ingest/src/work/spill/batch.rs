//! Records packed into one buffer, each behind its key and size.

use std::io::{self, BufRead, Read, Write};

use bincode::Encode;

use super::codec;

/// Spares a batch most of the copies of growing. A store frees what stays unused.
const FIRST_ROOM: usize = 32 << 10;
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

    /// The same for short texts; [`decode_compact`](super::decode_compact) reads it back.
    pub fn push_compact(&mut self, key: u64, value: &impl Encode) {
        self.push_with(key, |bytes| codec::encode_compact(value, bytes));
    }

    /// Appends a record of whatever `write` adds to the buffer.
    ///
    /// # Panics
    /// If the record is 4 GiB or more, which the limits on a source feature rule out.
    #[inline]
    pub(crate) fn push_with(&mut self, key: u64, write: impl FnOnce(&mut Vec<u8>)) {
        if self.bytes.capacity() == 0 {
            self.bytes.reserve(FIRST_ROOM);
        }
        self.bytes.extend_from_slice(&key.to_le_bytes());
        self.bytes.extend_from_slice(&[0; HEADER - KEY]);
        let start = self.bytes.len();
        write(&mut self.bytes);
        let size = u32::try_from(self.bytes.len() - start).expect("a record is under 4 GiB");
        self.bytes[start - (HEADER - KEY)..start].copy_from_slice(&size.to_le_bytes());
        self.count += 1;
    }

    /// The records in the order of their keys, stably. A store then moves those with one key in one
    /// piece, which pays where there are few keys.
    pub fn sorted(&self) -> Self {
        let mut records = Vec::with_capacity(self.count);
        records.extend(self.framed());
        records.sort_by_key(|&(key, _)| key);
        let (mut bytes, count) = (Vec::with_capacity(self.size()), self.count);
        records
            .iter()
            .for_each(|(_, record)| bytes.extend_from_slice(record));
        Self { bytes, count }
    }

    /// Each record's key and bytes, in order.
    #[inline]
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

    pub(crate) fn write_to(&self, file: &mut impl Write) -> io::Result<()> {
        if !self.is_empty() {
            file.write_all(&(self.bytes.len() as u64).to_le_bytes())?;
            file.write_all(&self.bytes)?;
        }
        Ok(())
    }

    /// Reads what [`Self::write_to`] wrote; `None` at the end of the file.
    pub(crate) fn read_from(file: &mut impl BufRead) -> io::Result<Option<Self>> {
        if file.fill_buf()?.is_empty() {
            return Ok(None);
        }
        let (mut size, mut batch) = ([0; 8], Self::default());
        file.read_exact(&mut size)?;
        let size = u64::from_le_bytes(size);
        batch.bytes.reserve(size.min(1 << 20) as usize);
        file.take(size).read_to_end(&mut batch.bytes)?;
        let mut end = 0;
        while let Some((_, record)) = batch.bytes.get(end..).and_then(header) {
            (end, batch.count) = (end + record, batch.count + 1);
        }
        match [end, batch.size()] == [size as usize; 2] {
            true => Ok(Some(batch)),
            false => Err(io::ErrorKind::UnexpectedEof.into()),
        }
    }

    pub(crate) fn add_to_keys(&mut self, offset: u64) {
        let mut at = 0;
        while let Some((key, size)) = header(&self.bytes[at..]) {
            self.bytes[at..at + KEY].copy_from_slice(&(key + offset).to_le_bytes());
            at += size;
        }
    }

    /// The first and the last key, if the records are in order.
    pub(super) fn ascending_keys(&self) -> Option<[u64; 2]> {
        let mut keys = self.framed().map(|(key, _)| key);
        let first = keys.next()?;
        let last = keys.try_fold(first, |last, key| (last <= key).then_some(key))?;
        Some([first, last])
    }

    #[inline]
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
#[inline]
pub(super) fn header(bytes: &[u8]) -> Option<(u64, usize)> {
    let (key, rest) = bytes.split_first_chunk()?;
    Some((
        u64::from_le_bytes(*key),
        HEADER + u32::from_le_bytes(*rest.first_chunk()?) as usize,
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sorting_keeps_the_order_within_a_key() {
        let mut batch = Batch::default();
        for (key, letter) in [(7, b'a'), (2, b'b'), (7, b'c'), (2, b'd')] {
            batch.push(key, &letter);
        }
        let sorted = batch.sorted();
        let records = sorted.records().map(|(key, bytes)| (key, bytes[0]));
        assert!(records.eq([(2, b'b'), (2, b'd'), (7, b'a'), (7, b'c')]));
    }
}
