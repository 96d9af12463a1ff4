//! The few pieces of the Protocol Buffers wire format that PBF files use, without copying.
//!
//! Generated decoders allocate for every element and string, which costs more than all the rest
//! of the reading.

use crate::read::varint::{signed, varint, varint_of_any_length};

/// What is wrong with a message.
pub(super) type Malformed = &'static str;

/// A field's content, by wire type.
#[derive(Clone, Copy)]
pub(super) enum Value<'a> {
    Number(u64),
    Bytes(&'a [u8]),
}

/// The number and content of each field of a message.
pub(super) fn fields(
    mut bytes: &[u8],
) -> impl Iterator<Item = Result<(u64, Value<'_>), Malformed>> {
    std::iter::from_fn(move || {
        if bytes.is_empty() {
            return None;
        }
        let field = field(&mut bytes);
        if field.is_none() {
            bytes = &[];
        }
        Some(field.ok_or("a field is cut off or of an unknown type"))
    })
}

#[inline]
fn field<'a>(bytes: &mut &'a [u8]) -> Option<(u64, Value<'a>)> {
    let tag = varint(bytes)?;
    let size = match tag & 7 {
        0 => return Some((tag >> 3, Value::Number(varint(bytes)?))),
        1 => 8,
        2 => usize::try_from(varint(bytes)?).ok()?,
        5 => 4,
        _ => return None,
    };
    Some((tag >> 3, Value::Bytes(bytes.split_off(..size)?)))
}

/// The numbers of a packed field.
pub(super) fn numbers(mut bytes: &[u8]) -> impl Iterator<Item = u64> + Clone {
    std::iter::from_fn(move || varint(&mut bytes))
}

/// The values of a packed field of signed differences.
#[inline]
pub(super) fn sums(mut bytes: &[u8]) -> impl Iterator<Item = i64> + Clone {
    let mut sum = 0_i64;
    std::iter::from_fn(move || {
        sum = sum.wrapping_add(signed(varint_of_any_length(&mut bytes)?));
        Some(sum)
    })
}

/// Writes what [`sums`] reads.
pub(super) fn pack_differences(values: impl Iterator<Item = i64>, bytes: &mut Vec<u8>) {
    let mut before = 0;
    for value in values {
        let difference = value.wrapping_sub(std::mem::replace(&mut before, value));
        put_varint(((difference << 1) ^ (difference >> 63)) as u64, bytes);
    }
}

#[inline]
pub(super) fn put_varint(mut number: u64, bytes: &mut Vec<u8>) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_encoding_guide_s_examples_decode() {
        let message: Vec<_> = fields(&[0x08, 0x96, 0x01, 0x12, 0x02, b'h', b'i']).collect();
        assert!(matches!(
            message[..],
            [Ok((1, Value::Number(150))), Ok((2, Value::Bytes(b"hi")))]
        ));
        assert_eq!([0, 1, 2, 3].map(signed), [0, -1, 1, -2]);
        assert!(fields(&[0x12, 0x05, 0]).next().unwrap().is_err());
    }

    #[test]
    fn differences_hold_any_ids() {
        let (ids, mut bytes) = ([5, -3, i64::MAX, i64::MIN, 0], Vec::new());
        pack_differences(ids.into_iter(), &mut bytes);
        assert_eq!(bytes[..2], [10, 15]);
        assert_eq!(sums(&bytes).collect::<Vec<_>>(), ids);
    }
}
