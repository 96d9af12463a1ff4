//! Points that pass through a store without being copied into a list of their own.

use bincode::de::BorrowDecoder;
use bincode::enc::Encoder;
use bincode::enc::write::Writer;
use bincode::error::{DecodeError, EncodeError};
use bincode::{BorrowDecode, Encode};

use crate::Point;

const POINT_SIZE: usize = 8;

/// Some points: on their way into a record, or read in place from one.
#[derive(Clone, Copy)]
pub enum Polyline<'a> {
    /// As a worker has them.
    Plain(&'a [Point]),
    /// As a record holds them.
    Packed(&'a [[u8; POINT_SIZE]]),
}

impl Polyline<'_> {
    /// How many points there are.
    #[inline]
    pub fn count(self) -> usize {
        match self {
            Self::Plain(points) => points.len(),
            Self::Packed(points) => points.len(),
        }
    }

    /// One of the points.
    #[inline]
    pub fn at(self, index: usize) -> Point {
        match self {
            Self::Plain(points) => points[index],
            Self::Packed(points) => unpacked(&points[index]),
        }
    }

    /// Appends the points to a list.
    #[inline]
    pub fn append_to(self, list: &mut Vec<Point>) {
        match self {
            Self::Plain(points) => list.extend_from_slice(points),
            Self::Packed(points) => list.extend(points.iter().map(unpacked)),
        }
    }
}

#[inline]
fn unpacked(bytes: &[u8; POINT_SIZE]) -> Point {
    let both = u64::from_le_bytes(*bytes);
    let (x, y) = (both as i32, (both >> 32) as i32);
    Point { x, y }
}

impl Encode for Polyline<'_> {
    fn encode<E: Encoder>(&self, encoder: &mut E) -> Result<(), EncodeError> {
        (self.count() * POINT_SIZE).encode(encoder)?;
        (0..self.count()).try_for_each(|index| {
            let Point { x, y } = self.at(index);
            let both = u64::from(x as u32) | u64::from(y as u32) << 32;
            encoder.writer().write(&both.to_le_bytes())
        })
    }
}

impl<'a, C> BorrowDecode<'a, C> for Polyline<'a> {
    fn borrow_decode<D: BorrowDecoder<'a, Context = C>>(
        decoder: &mut D,
    ) -> Result<Self, DecodeError> {
        Ok(Self::Packed(<&[u8]>::borrow_decode(decoder)?.as_chunks().0))
    }
}
