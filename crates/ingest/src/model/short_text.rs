//! A text that stays off the heap if it is short, as most names and parts of addresses are.

use std::ops::Deref;

use bincode::de::Decoder;
use bincode::de::read::Reader;
use bincode::enc::Encoder;
use bincode::error::{DecodeError, EncodeError};
use bincode::{Decode, Encode, impl_borrow_decode};
use compact_str::CompactString;

/// A text of any length, which is cheap to make, copy and decode up to 24 bytes.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ShortText(pub(crate) CompactString);

impl ShortText {
    /// The text.
    #[inline]
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl Deref for ShortText {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        &self.0
    }
}

impl<T: Into<CompactString>> From<T> for ShortText {
    #[inline]
    fn from(text: T) -> Self {
        Self(text.into())
    }
}

impl Encode for ShortText {
    #[inline]
    fn encode<E: Encoder>(&self, encoder: &mut E) -> Result<(), EncodeError> {
        self.as_str().encode(encoder)
    }
}

impl<C> Decode<C> for ShortText {
    #[inline]
    fn decode<D: Decoder<Context = C>>(decoder: &mut D) -> Result<Self, DecodeError> {
        let size = usize::decode(decoder)?;
        if size == 0 {
            return Ok(Self::default());
        }
        decoder.claim_bytes_read(size)?;
        let (mut short, mut long) = ([0; 128], Vec::new());
        let bytes = short.get_mut(..size).unwrap_or_else(|| {
            long.resize(size, 0);
            &mut long
        });
        decoder.reader().read(bytes)?;
        let text = str::from_utf8(bytes).map_err(|inner| DecodeError::Utf8 { inner })?;
        Ok(text.into())
    }
}

impl_borrow_decode!(ShortText);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_reads_what_a_string_of_any_length_wrote() {
        let format = bincode::config::standard();
        for letters in [0, 1, 12, 13, 64, 65, 4000] {
            let text = "Ħ".repeat(letters);
            let bytes = bincode::encode_to_vec(&text, format).unwrap();
            let (short, _): (ShortText, _) = bincode::decode_from_slice(&bytes, format).unwrap();
            assert_eq!(short.as_str(), text);
        }
    }
}
