//! Writes big-endian fields, refusing any value that does not fit.

use super::units::{Angle, Position};
use crate::Overflow;

/// The outcome of encoding: only a field's capacity can fail it.
pub(crate) type Encoded<T = ()> = Result<T, Overflow>;

/// An unsigned integer of any width that is to be stored.
pub(crate) trait Unsigned: Copy {
    fn widen(self) -> u64;
}

macro_rules! unsigned {
    ($($type:ty),*) => {$(
        impl Unsigned for $type {
            #[inline]
            fn widen(self) -> u64 {
                self as u64
            }
        }
    )*};
}
unsigned!(bool, u8, u16, u32, u64, usize);

/// Checks that a value fits a run of `width` bits, at most 32.
#[inline]
pub(crate) fn bits(field: &'static str, value: impl Unsigned, width: u32) -> Encoded<u32> {
    at_most(field, value, u32::MAX >> (32 - width))
}

/// Checks a value against a limit that is tighter than its field's width.
#[inline]
pub(crate) fn at_most(field: &'static str, value: impl Unsigned, limit: u32) -> Encoded<u32> {
    scaled(field, value, 1, limit)
}

/// Turns bytes into the words of an `SWS` size or `D` offset that is `width` bits wide.
///
/// In a field of 16 or 32 bits all ones means "none", so that value is refused too.
#[inline]
pub(crate) fn words(field: &'static str, bytes: impl Unsigned, width: u32) -> Encoded<u32> {
    let all_ones = u32::MAX >> (32 - width);
    scaled(
        field,
        bytes,
        2,
        all_ones - u32::from(width.is_multiple_of(16)),
    )
}

/// Turns bytes into a count of `step`-byte units, at most `limit` of them.
#[inline]
pub(crate) fn scaled(
    field: &'static str,
    value: impl Unsigned,
    step: u64,
    limit: u32,
) -> Encoded<u32> {
    let (value, limit) = (value.widen(), u64::from(limit) * step);
    if value <= limit && value.is_multiple_of(step) {
        Ok((value / step) as u32)
    } else {
        Err(Overflow {
            step,
            ..Overflow::new(field, value, limit)
        })
    }
}

/// Appends fields to a byte vector. `put_*` take values that fit by their type; the others check.
pub(crate) trait Buffer {
    fn put(&mut self, bytes: &[u8]);

    /// Appends `count` zero bytes.
    fn zeros(&mut self, count: usize);

    /// Pads with zeros to a multiple of `unit` bytes.
    fn align(&mut self, unit: usize);

    /// Fills in a word that was written before its value was known.
    fn patch_u16(&mut self, at: usize, value: u16);

    #[inline]
    fn put_u8(&mut self, value: u8) {
        self.put(&[value]);
    }

    #[inline]
    fn put_u16(&mut self, value: u16) {
        self.put(&value.to_be_bytes());
    }

    #[inline]
    fn put_u32(&mut self, value: u32) {
        self.put(&value.to_be_bytes());
    }

    /// A 1-byte number.
    #[inline]
    fn n8(&mut self, field: &'static str, value: impl Unsigned) -> Encoded {
        bits(field, value, 8).map(|value| self.put_u8(value as u8))
    }

    /// A 2-byte number.
    #[inline]
    fn n16(&mut self, field: &'static str, value: impl Unsigned) -> Encoded {
        bits(field, value, 16).map(|value| self.put_u16(value as u16))
    }

    /// A 3-byte number.
    fn n24(&mut self, field: &'static str, value: impl Unsigned) -> Encoded {
        bits(field, value, 24).map(|value| self.put(&value.to_be_bytes()[1..]))
    }

    /// A 2-byte `SWS` size or `D` offset, given in bytes.
    #[inline]
    fn words16(&mut self, field: &'static str, bytes: impl Unsigned) -> Encoded {
        words(field, bytes, 16).map(|value| self.put_u16(value as u16))
    }

    /// A 4-byte `SWS` size or `D` offset, given in bytes.
    #[inline]
    fn words32(&mut self, field: &'static str, bytes: impl Unsigned) -> Encoded {
        words(field, bytes, 32).map(|value| self.put_u32(value))
    }

    /// Fills in a 2-byte `SWS` size or `D` offset, given in bytes.
    #[inline]
    fn patch_words16(&mut self, at: usize, field: &'static str, bytes: impl Unsigned) -> Encoded {
        words(field, bytes, 16).map(|value| self.patch_u16(at, value as u16))
    }

    /// A 3-byte angle: sign, then magnitude.
    fn angle(&mut self, field: &'static str, angle: Angle) -> Encoded {
        let magnitude = bits(field, angle.eighths().unsigned_abs(), 23)?;
        self.n24(field, u32::from(angle.eighths() < 0) << 23 | magnitude)
    }

    /// An 8-byte `PID`.
    fn parcel_id(&mut self, field: &'static str, position: Position) -> Encoded {
        for angle in [position.latitude, position.longitude] {
            self.angle(field, angle)?;
            self.put_u8(0);
        }
        Ok(())
    }

    /// Left-justified text in a field of `length` bytes, padded with zeros.
    fn text(&mut self, field: &'static str, text: &[u8], length: u32) -> Encoded {
        let used = at_most(field, text.len(), length)?;
        self.put(text);
        self.zeros((length - used) as usize);
        Ok(())
    }
}

impl Buffer for Vec<u8> {
    #[inline]
    fn put(&mut self, bytes: &[u8]) {
        self.extend_from_slice(bytes);
    }

    #[inline]
    fn zeros(&mut self, count: usize) {
        self.resize(self.len() + count, 0);
    }

    #[inline]
    fn align(&mut self, unit: usize) {
        self.resize(self.len().next_multiple_of(unit), 0);
    }

    #[inline]
    fn patch_u16(&mut self, at: usize, value: u16) {
        self[at..at + 2].copy_from_slice(&value.to_be_bytes());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_bytes;

    #[test]
    fn overflow_names_the_field_and_its_limit() {
        let error = Vec::new().n8("number of ranks", 256_u32).unwrap_err();
        assert_eq!(
            error.to_string(),
            "number of ranks is 256, but the field holds at most 255"
        );
    }

    #[test]
    fn word_size_is_even_and_stops_short_of_the_null_value() {
        assert_eq!(words("size", 131_068_u32, 16), Ok(0xFFFE));
        assert!(words("size", 131_070_u32, 16).is_err());
        assert_eq!(words("size", 8190_u32, 12), Ok(0xFFF));
        assert!(
            words("size", 7_u32, 16)
                .unwrap_err()
                .to_string()
                .contains("multiples of 2")
        );
    }

    #[test]
    fn position_has_the_commercial_discs_south_west_corner() {
        let mut bytes = Vec::new();
        let corner = Position {
            latitude: Angle::from_degrees(-50.0),
            longitude: Angle::from_degrees(90.0),
        };
        bytes.parcel_id("corner", corner).unwrap();
        assert_bytes(&bytes, "95F90000 278D0000");
    }
}
