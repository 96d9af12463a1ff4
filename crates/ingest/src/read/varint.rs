//! Numbers of seven bits a byte, as Protocol Buffers and Thrift write them.

#[inline]
pub(crate) fn varint(bytes: &mut &[u8]) -> Option<u64> {
    if let [byte @ ..0x80, rest @ ..] = *bytes {
        *bytes = rest;
        return Some((*byte).into());
    }
    let mut value = 0;
    for (index, &byte) in bytes.iter().take(10).enumerate() {
        value |= u64::from(byte & 0x7f) << (7 * index);
        if byte < 0x80 {
            *bytes = &bytes[index + 1..];
            return Some(value);
        }
    }
    None
}

/// The same without a branch on its length, for lists in which that keeps changing.
#[inline]
pub(crate) fn varint_of_any_length(bytes: &mut &[u8]) -> Option<u64> {
    const MORE: u64 = 0x8080_8080_8080_8080;
    let word = bytes.first_chunk().map(|&word| u64::from_le_bytes(word));
    let Some((word, ends @ 1..)) = word.map(|word| (word, !word & MORE)) else {
        return varint(bytes);
    };
    *bytes = &bytes[ends.trailing_zeros() as usize / 8 + 1..];
    // The groups of seven bits close up in twos, then fours, then all eight.
    let word = word & (ends ^ (ends - 1)) & !MORE;
    let word = word & 0x007F_007F_007F_007F | (word & 0x7F00_7F00_7F00_7F00) >> 1;
    let word = word & 0x0000_3FFF_0000_3FFF | (word & 0x3FFF_0000_3FFF_0000) >> 2;
    Some(word & 0x0FFF_FFFF | (word & 0x0FFF_FFFF_0000_0000) >> 4)
}

#[inline]
pub(crate) fn signed(zigzag: u64) -> i64 {
    (zigzag >> 1) as i64 ^ -((zigzag & 1) as i64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_readers_give_the_examples_of_the_encoding_guide() {
        let minus_two = [0xfe, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x01];
        for (bytes, number) in [(&[1][..], 1), (&[0x96, 1], 150), (&minus_two, u64::MAX - 1)] {
            for read in [varint, varint_of_any_length] {
                let padded = [bytes, &[0xff; 8]].concat();
                let mut rest = &padded[..];
                assert_eq!((read(&mut rest), rest.len()), (Some(number), 8));
                assert_eq!(read(&mut rest), None);
            }
        }
        assert_eq!([0, 1, 2, 3].map(signed), [0, -1, 1, -2]);
    }

    #[test]
    fn every_bit_of_every_length_keeps_its_place() {
        for (length, bit) in (1..=9).flat_map(|it| (0..7 * it).map(move |bit| (it, bit))) {
            let mut bytes = [0x80; 12];
            bytes[length - 1] = 0;
            bytes[bit / 7] |= 1 << (bit % 7);
            let mut rest = &bytes[..];
            assert_eq!(varint_of_any_length(&mut rest), Some(1 << bit));
            assert_eq!(rest.len(), 12 - length);
        }
    }
}
