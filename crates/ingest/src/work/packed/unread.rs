//! Takes the fields of a record from its front.

use crate::{Error, Result};

/// A size below this is one byte. Any other is this byte and four more.
const LONG: u8 = u8::MAX;

/// What is left of a record. Each method gives `None` if that is too little.
pub(super) struct Unread<'a>(pub &'a [u8]);

impl<'a> Unread<'a> {
    #[inline]
    pub fn array<const N: usize>(&mut self) -> Option<[u8; N]> {
        let array;
        (array, self.0) = self.0.split_first_chunk()?;
        Some(*array)
    }

    #[inline]
    pub fn u32(&mut self) -> Option<u32> {
        self.array().map(u32::from_le_bytes)
    }

    #[inline]
    pub fn arrays<const N: usize>(&mut self, count: u32) -> Option<&'a [[u8; N]]> {
        let bytes = self.0.split_off(..(count as usize).checked_mul(N)?)?;
        Some(bytes.as_chunks().0)
    }

    /// What [`put_counted`] wrote.
    #[inline]
    pub fn counted(&mut self) -> Option<&'a [u8]> {
        let size = match self.array()? {
            [LONG] => self.u32()? as usize,
            [size] => size.into(),
        };
        self.0.split_off(..size)
    }

    #[inline]
    pub fn text(&mut self) -> Option<&'a str> {
        match self.counted()? {
            [] => Some(""),
            bytes => str::from_utf8(bytes).ok(),
        }
    }
}

#[inline]
pub(super) fn put_size(size: usize, out: &mut Vec<u8>) {
    if size < LONG.into() {
        out.push(size as u8);
    } else {
        out.push(LONG);
        out.extend_from_slice(&(size as u32).to_le_bytes());
    }
}

#[inline]
pub(super) fn put_counted(bytes: &[u8], out: &mut Vec<u8>) {
    put_size(bytes.len(), out);
    if !bytes.is_empty() {
        out.extend_from_slice(bytes);
    }
}

#[inline]
pub(super) fn whole<T>(value: Option<T>) -> Result<T> {
    let cause = "a temporary or stage file is damaged: a road cannot be read";
    value.ok_or_else(|| Error::Data(cause.into()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bytes_of_any_size_come_back_and_a_cut_record_gives_none() {
        for size in [0, 1, 254, 255, 256, 70_000] {
            let (bytes, mut record) = (vec![7; size], Vec::new());
            put_counted(&bytes, &mut record);
            assert_eq!(Unread(&record).counted(), Some(&bytes[..]));
            assert_eq!(Unread(&record[..record.len() - 1]).counted(), None);
        }
    }
}
