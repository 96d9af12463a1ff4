//! Links that follow each other along one road, as a record of their own.

use bincode::de::{BorrowDecoder, read::BorrowReader};
use bincode::enc::{Encoder, write::Writer};
use bincode::error::{DecodeError, EncodeError};
use bincode::{BorrowDecode, Decode, Encode};

use super::polyline::{PackedPoint, Polyline, extent_of};
use super::road::RoadRef;
use crate::LinkId;

/// A link's cell and number of points, its flags, and its junction level.
pub(super) type PackedLink = [u8; 10];

/// Some links of one road, read in place.
pub struct RoadRun<'a> {
    /// The road.
    pub road: RoadRef<'a>,
    pub(super) first: LinkId,
    pub(super) links: &'a [PackedLink],
    pub(super) points: &'a [PackedPoint],
}

impl<'a> RoadRun<'a> {
    /// Each link's id and points.
    #[inline]
    pub fn links(&self) -> impl Iterator<Item = (LinkId, Polyline<'a>)> + use<'a> {
        let mut rest = self.points;
        let links = self.links.iter().zip(self.first.0..);
        links.map_while(move |(&[extent @ .., _, _], id)| {
            let (cell, count) = extent_of(extent);
            let packed = rest.split_off(..count as usize)?;
            Some((LinkId(id), Polyline { cell, packed }))
        })
    }
}

impl Encode for RoadRun<'_> {
    #[inline]
    fn encode<E: Encoder>(&self, encoder: &mut E) -> Result<(), EncodeError> {
        self.first.encode(encoder)?;
        let (links, points) = (self.links.as_flattened(), self.points.as_flattened());
        for part in [self.road.bytes, links, points] {
            (part.len() as u32).encode(encoder)?;
            encoder.writer().write(part)?;
        }
        Ok(())
    }
}

impl<'a, C> BorrowDecode<'a, C> for RoadRun<'a> {
    #[inline]
    fn borrow_decode<D: BorrowDecoder<'a, Context = C>>(
        decoder: &mut D,
    ) -> Result<Self, DecodeError> {
        let first = LinkId::decode(decoder)?;
        let mut part = || {
            let size = u32::decode(decoder)?;
            decoder.borrow_reader().take_bytes(size as usize)
        };
        let Some(road) = RoadRef::read(part()?) else {
            return Err(DecodeError::Other("a road cannot be read"));
        };
        Ok(Self {
            road,
            first,
            links: part()?.as_chunks().0,
            points: part()?.as_chunks().0,
        })
    }
}
