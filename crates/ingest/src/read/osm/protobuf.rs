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
    // Gathered here, each number is one store, whatever its length.
    const GATHERED: usize = 120;
    let (mut gathered, mut size, mut before) = ([0; GATHERED + size_of::<u64>()], 0, 0);
    for value in values {
        let difference = value.wrapping_sub(std::mem::replace(&mut before, value));
        let number = ((difference << 1) ^ (difference >> 63)) as u64;
        if size > GATHERED || number > LARGEST_IN_A_WORD {
            bytes.extend_from_slice(&gathered[..std::mem::take(&mut size)]);
            put_varint(number, bytes);
        } else {
            let (word, length) = varint_in_a_word(number);
            gathered[size..][..word.len()].copy_from_slice(&word);
            size += length;
        }
    }
    bytes.extend_from_slice(&gathered[..size]);
}

const LARGEST_IN_A_WORD: u64 = (1 << 56) - 1;

/// The bytes that [`put_varint`] writes, and their number, without a branch on that.
#[inline]
fn varint_in_a_word(number: u64) -> ([u8; 8], usize) {
    // The groups of seven bits move apart in fours, then twos, then singly.
    let word = number & 0x0FFF_FFFF | (number & 0x00FF_FFFF_F000_0000) << 4;
    let word = word & 0x0000_3FFF_0000_3FFF | (word & 0x0FFF_C000_0FFF_C000) << 2;
    let word = word & 0x007F_007F_007F_007F | (word & 0x3F80_3F80_3F80_3F80) << 1;
    let last = (word | 1).ilog2() / 8;
    let more = 0x8080_8080_8080_8080 & ((1 << (8 * last)) - 1);
    ((word | more).to_le_bytes(), last as usize + 1)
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

    #[test]
    fn both_writers_give_the_same_bytes_at_every_length() {
        let edges =
            (0..64).flat_map(|bit| [1 << bit, (1 << bit) - 1, 0xA5C3_96F0_1E87_D24B >> bit]);
        let (mut plain, mut quick, mut sum) = (vec![9], vec![9], 0_i64);
        let values = edges.chain([u64::MAX]).map(|number| {
            put_varint(number, &mut plain);
            sum = sum.wrapping_add(signed(number));
            sum
        });
        pack_differences(values, &mut quick);
        assert_eq!(plain, quick);
    }
}
