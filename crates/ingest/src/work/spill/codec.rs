//! The one place that knows how values become bytes in spill and stage files.

use std::io::{Read, Write};

use bincode::config::{self, Config};
use bincode::enc::write::Writer;
use bincode::error::{DecodeError, EncodeError};
use bincode::{BorrowDecode, Decode, Encode};

use crate::{Error, Result};

/// Opens every stage file; the last byte is the version of the encoding.
const MAGIC: &[u8; 8] = b"kiwicds\x0a";

/// Keeps a damaged length from becoming an allocation.
const RECORD_LIMIT: usize = 1 << 31;
const STAGE_FILE_LIMIT: usize = usize::MAX >> 27;

/// Fixed-width integers: coordinates gain little from varints, and decode far faster without.
const fn format<const LIMIT: usize>() -> impl Config {
    config::standard()
        .with_fixed_int_encoding()
        .with_limit::<LIMIT>()
}

/// Lets the compiler turn each small write into a plain store.
struct Appender<'a>(&'a mut Vec<u8>);

impl Writer for Appender<'_> {
    #[inline(always)]
    fn write(&mut self, bytes: &[u8]) -> Result<(), EncodeError> {
        self.0.extend_from_slice(bytes);
        Ok(())
    }
}

pub(crate) fn encode(value: &impl Encode, bytes: &mut Vec<u8>) {
    bincode::encode_into_writer(value, Appender(bytes), format::<RECORD_LIMIT>())
        .expect("writing to memory cannot fail");
}

/// For short texts, whose lengths would otherwise outweigh them.
pub(crate) fn encode_compact(value: &impl Encode, bytes: &mut Vec<u8>) {
    bincode::encode_into_writer(value, Appender(bytes), config::standard())
        .expect("writing to memory cannot fail");
}

/// Reads a value that [`TextBatch::push`](super::TextBatch::push) wrote.
#[inline]
pub fn decode_compact<'a, T: BorrowDecode<'a, ()>>(mut bytes: &'a [u8]) -> Result<T> {
    take(&mut bytes, config::standard().with_limit::<RECORD_LIMIT>())
}

/// Reads a value that [`Batch::push`](super::Batch::push) wrote.
#[inline]
pub fn decode<'a, T: BorrowDecode<'a, ()>>(mut bytes: &'a [u8]) -> Result<T> {
    decode_next(&mut bytes)
}

/// The same, and leaves the rest of the record.
#[inline]
pub(crate) fn decode_next<'a, T: BorrowDecode<'a, ()>>(bytes: &mut &'a [u8]) -> Result<T> {
    take(bytes, format::<RECORD_LIMIT>())
}

#[cold]
fn damaged(cause: DecodeError) -> Error {
    Error::Data(format!("a temporary or stage file is damaged: {cause}"))
}

#[inline]
fn take<'a, T: BorrowDecode<'a, ()>>(bytes: &mut &'a [u8], format: impl Config) -> Result<T> {
    match bincode::borrow_decode_from_slice(bytes, format) {
        Ok((value, size)) => {
            *bytes = &bytes[size..];
            Ok(value)
        }
        Err(cause) => Err(damaged(cause)),
    }
}

pub(crate) fn write_stage_head(value: &impl Encode, file: &mut impl Write) -> std::io::Result<()> {
    file.write_all(MAGIC)?;
    match bincode::encode_into_std_write(value, file, format::<STAGE_FILE_LIMIT>()) {
        Ok(_) => Ok(()),
        Err(EncodeError::Io { inner, .. }) => Err(inner),
        Err(other) => Err(std::io::Error::other(other)),
    }
}

pub(crate) fn read_stage_head<T: Decode<()>>(file: &mut impl Read) -> Result<T, String> {
    read_stage_head_with(file, ())
}

pub(crate) fn read_stage_head_with<C, T: Decode<C>>(
    file: &mut impl Read,
    context: C,
) -> Result<T, String> {
    let mut magic = [0; MAGIC.len()];
    if file.read_exact(&mut magic).is_err() || &magic != MAGIC {
        return Err("not an ingest stage file of this version of kiwic".into());
    }
    bincode::decode_from_std_read_with_context(file, format::<STAGE_FILE_LIMIT>(), context)
        .map_err(|cause| format!("damaged stage file: {cause}"))
}
