//! A link's points, each as its offsets from the corner of the link's cell.

use bincode::de::{BorrowDecoder, read::BorrowReader};
use bincode::enc::{Encoder, write::Writer};
use bincode::error::{DecodeError, EncodeError};
use bincode::{BorrowDecode, Decode, Encode};

use crate::{Cell, Point};

pub(super) type PackedPoint = [u8; 4];

/// The points of one link, read in place.
#[derive(Clone, Copy)]
pub struct Polyline<'a> {
    /// The cell that holds them, edges included.
    pub cell: Cell,
    pub(super) packed: &'a [PackedPoint],
}

impl<'a> Polyline<'a> {
    /// How many points there are.
    #[inline]
    pub fn count(self) -> usize {
        self.packed.len()
    }

    /// One of the points.
    #[inline]
    pub fn at(self, index: usize) -> Point {
        unpacked(self.packed[index], self.corner())
    }

    /// The first point and the last.
    #[inline]
    pub fn ends(self) -> [Point; 2] {
        [self.at(0), self.at(self.count() - 1)]
    }

    /// All points, in order.
    #[inline]
    pub fn points(self) -> impl ExactSizeIterator<Item = Point> + Clone + 'a {
        let corner = self.corner();
        self.packed.iter().map(move |&it| unpacked(it, corner))
    }

    /// The south-west corner of its cell.
    #[inline]
    pub fn corner(self) -> Point {
        corner(self.cell)
    }
}

#[inline]
fn corner(cell: Cell) -> Point {
    Point {
        x: i32::from(cell.column) * Cell::UNITS,
        y: i32::from(cell.row) * Cell::UNITS,
    }
}

#[inline]
pub(super) fn packed(point: Point, cell: Cell) -> PackedPoint {
    let corner = corner(cell);
    let (east, north) = (point.x - corner.x, point.y - corner.y);
    assert!(
        east as u32 <= Cell::UNITS as u32 && north as u32 <= Cell::UNITS as u32,
        "links are cut at their cells"
    );
    (north << 16 | east).to_le_bytes()
}

#[inline]
fn unpacked(bytes: PackedPoint, corner: Point) -> Point {
    let both = u32::from_le_bytes(bytes);
    Point {
        x: corner.x + i32::from(both as u16),
        y: corner.y + (both >> 16) as i32,
    }
}

/// A cell and a number of points, as a link's record starts.
#[inline]
pub(super) fn extent_bytes(cell: Cell, count: u32) -> [u8; 8] {
    (u64::from(cell.row) << 48 | u64::from(cell.column) << 32 | u64::from(count)).to_le_bytes()
}

#[inline]
pub(super) fn extent_of(bytes: [u8; 8]) -> (Cell, u32) {
    let all = u64::from_le_bytes(bytes);
    let (row, column) = ((all >> 48) as u16, (all >> 32) as u16);
    (Cell { row, column }, all as u32)
}

impl Encode for Polyline<'_> {
    #[inline]
    fn encode<E: Encoder>(&self, encoder: &mut E) -> Result<(), EncodeError> {
        extent_bytes(self.cell, self.count() as u32).encode(encoder)?;
        encoder.writer().write(self.packed.as_flattened())
    }
}

impl<'a, C> BorrowDecode<'a, C> for Polyline<'a> {
    #[inline]
    fn borrow_decode<D: BorrowDecoder<'a, Context = C>>(
        decoder: &mut D,
    ) -> Result<Self, DecodeError> {
        let (cell, count) = extent_of(Decode::decode(decoder)?);
        let size = count as usize * size_of::<PackedPoint>();
        let packed = decoder.borrow_reader().take_bytes(size)?.as_chunks().0;
        Ok(Self { cell, packed })
    }
}
