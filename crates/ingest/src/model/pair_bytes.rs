//! Positions and points in spill stores: eight bytes in one piece, since each piece costs time.

use bincode::de::Decoder;
use bincode::enc::Encoder;
use bincode::error::{DecodeError, EncodeError};
use bincode::{Decode, Encode, impl_borrow_decode};

use crate::{Point, Position};

macro_rules! in_one_piece {
    ($pair:ident, $first:ident, $second:ident) => {
        impl Encode for $pair {
            #[inline]
            fn encode<E: Encoder>(&self, encoder: &mut E) -> Result<(), EncodeError> {
                let both = u64::from(self.$first as u32) | u64::from(self.$second as u32) << 32;
                both.to_le_bytes().encode(encoder)
            }
        }

        impl<C> Decode<C> for $pair {
            #[inline]
            fn decode<D: Decoder<Context = C>>(decoder: &mut D) -> Result<Self, DecodeError> {
                let both = u64::from_le_bytes(Decode::decode(decoder)?);
                let ($first, $second) = (both as i32, (both >> 32) as i32);
                Ok(Self { $first, $second })
            }
        }

        impl_borrow_decode!($pair);
    };
}

in_one_piece!(Position, lon, lat);
in_one_piece!(Point, x, y);
