//! The background frame (KIWI §7.3).

mod decode;
mod encode;
#[cfg(test)]
mod tests;

use std::ops::Range;

use super::codes::{BACKGROUND_CLASSES, BackgroundSlot, ScaleFlags, TypeCode};
use super::error::within;
use super::point::{extend_in_steps, steps_between};
use super::{ClassSlots, FrameError, LocalPoint, NameOffset};

const SLOTS: usize = BACKGROUND_CLASSES.len();
const MAX_UNIT_RECORDS: usize = 4095;
/// The field holds 7, but the commercial disc stops here.
const MAX_EXPONENT: u8 = 6;

/// Whether a shape is stroked or filled.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ShapeKind {
    /// A polyline.
    Line = 1,
    /// A ring, whose last point repeats its first.
    Area = 2,
}

/// The attributes of a line or an area.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Shape {
    /// The display class.
    pub slot: BackgroundSlot,
    /// What it stands for.
    pub type_code: TypeCode,
    /// When it is drawn.
    pub scales: ScaleFlags,
    /// Below ground.
    pub underground: bool,
    /// Its record in the parcel's name frame.
    pub name: Option<NameOffset>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
struct Record {
    shape: Shape,
    kind: ShapeKind,
    /// Every step is a multiple of two to this power.
    exponent: u8,
    points: Range<usize>,
}

impl Record {
    fn bytes(&self) -> usize {
        12 + 2 * (self.points.len() - 1) + 2 * usize::from(self.shape.name.is_some())
    }
}

/// The lines and areas of one parcel, point for point as they are stored.
///
/// Slots are drawn in order. Within a slot, areas come first, then lines, each as pushed.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct BackgroundFrame {
    records: Vec<Record>,
    points: Vec<LocalPoint>,
    /// The lines and the areas in each slot.
    counts: [[usize; 2]; SLOTS],
    body_bytes: usize,
    slots: ClassSlots,
    /// The shape that is being pushed; empty between calls.
    pending: Vec<LocalPoint>,
}

impl BackgroundFrame {
    /// The most steps in a record; a ring's closing step counts.
    pub const MAX_STEPS: usize = 2047;

    /// Removes the shapes and keeps the memory.
    pub fn clear(&mut self) {
        self.records.clear();
        self.points.clear();
        self.counts = Default::default();
        self.body_bytes = 0;
    }

    /// Makes the frame one for a level with another class table. It must be empty.
    #[doc(hidden)]
    pub fn set_class_slots(&mut self, slots: ClassSlots) {
        self.slots = slots;
    }

    fn header_bytes(&self) -> usize {
        2 + 4 * self.slots.count(SLOTS)
    }

    /// Whether there is no shape.
    pub fn is_empty(&self) -> bool {
        self.records.is_empty()
    }

    /// The bytes that [`Self::encode`] gives. Even an empty frame has its header.
    pub fn size(&self) -> usize {
        self.header_bytes() + self.body_bytes
    }

    /// Every shape with its points, in the order in which they were pushed or read.
    pub fn shapes(&self) -> impl ExactSizeIterator<Item = (Shape, ShapeKind, &[LocalPoint])> {
        self.records.iter().map(|record| {
            (
                record.shape,
                record.kind,
                &self.points[record.points.clone()],
            )
        })
    }

    /// Adds a line, as several records if it is too long for one. Repeated points are left out
    /// and long steps get more points.
    pub fn push_line(
        &mut self,
        shape: &Shape,
        points: impl IntoIterator<Item = LocalPoint>,
    ) -> Result<(), FrameError> {
        self.push(shape, ShapeKind::Line, points)
    }

    /// Adds an area. The ring may be open or closed and run either way: it is stored closed and
    /// counter-clockwise. Repeated points are left out and long steps get more points.
    ///
    /// Fails with [`FrameError::RingTooLong`] if the polygon has to be split first.
    pub fn push_area(
        &mut self,
        shape: &Shape,
        ring: impl IntoIterator<Item = LocalPoint>,
    ) -> Result<(), FrameError> {
        self.push(shape, ShapeKind::Area, ring)
    }

    fn push(
        &mut self,
        shape: &Shape,
        kind: ShapeKind,
        points: impl IntoIterator<Item = LocalPoint>,
    ) -> Result<(), FrameError> {
        within("a background class slot", shape.slot.0, 0..=SLOTS as u8 - 1)?;
        let slot = BackgroundSlot(self.slots.place(shape.slot.0)?);
        let shape = &Shape { slot, ..*shape };
        let mut outline = std::mem::take(&mut self.pending);
        let result = collect_outline(kind, points, &mut outline)
            .and_then(|()| self.push_outline(shape, kind, &outline));
        outline.clear();
        self.pending = outline;
        result
    }

    fn push_outline(
        &mut self,
        shape: &Shape,
        kind: ShapeKind,
        outline: &[LocalPoint],
    ) -> Result<(), FrameError> {
        let exponent = exact_exponent(outline);
        let mut start = self.points.len();
        self.points.push(outline[0]);
        for pair in outline.windows(2) {
            extend_in_steps(&mut self.points, pair[0], pair[1], exponent);
        }
        let last = self.points.len() - 1;
        if kind == ShapeKind::Area && last - start > Self::MAX_STEPS {
            self.points.truncate(start);
            return Err(FrameError::RingTooLong {
                steps: last - start,
                limit: Self::MAX_STEPS,
            });
        }
        while start < last {
            let end = last.min(start + Self::MAX_STEPS);
            self.add_record(Record {
                shape: *shape,
                kind,
                exponent,
                points: start..end + 1,
            });
            start = end;
        }
        Ok(())
    }

    fn add_record(&mut self, record: Record) {
        let counts = &mut self.counts[usize::from(record.shape.slot.0)];
        let opens_element = *counts == [0, 0];
        let count = &mut counts[record.kind as usize - 1];
        let opens_unit = count.is_multiple_of(MAX_UNIT_RECORDS);
        *count += 1;
        self.body_bytes +=
            2 * usize::from(opens_element) + 4 * usize::from(opens_unit) + record.bytes();
        self.records.push(record);
    }
}

/// Gathers distinct points; a ring comes out closed and counter-clockwise.
fn collect_outline(
    kind: ShapeKind,
    points: impl IntoIterator<Item = LocalPoint>,
    outline: &mut Vec<LocalPoint>,
) -> Result<(), FrameError> {
    for point in points {
        if outline.last() != Some(&point) {
            outline.push(point.checked()?);
        }
    }
    if kind == ShapeKind::Line {
        return if outline.len() < 2 {
            Err(FrameError::Degenerate("line"))
        } else {
            Ok(())
        };
    }
    if outline.first() != outline.last() {
        outline.push(outline[0]);
    }
    let cross = |pair: &[LocalPoint]| {
        i64::from(pair[0].x) * i64::from(pair[1].y) - i64::from(pair[1].x) * i64::from(pair[0].y)
    };
    match outline.windows(2).map(cross).sum() {
        0i64 => return Err(FrameError::Degenerate("ring")),
        ..0 => outline.reverse(),
        _ => {}
    }
    Ok(())
}

/// The least multiplier that spares inserted points, where one can be used without moving a point.
fn exact_exponent(outline: &[LocalPoint]) -> u8 {
    let steps = || outline.windows(2).map(|pair| (pair[0], pair[1]));
    let mut low_bits = 0;
    for (from, to) in steps() {
        let (dx, dy) = from.step_to(to);
        low_bits |= dx | dy;
        if low_bits & 1 == 1 {
            return 0;
        }
    }
    let greatest = (low_bits.trailing_zeros() as u8).min(MAX_EXPONENT);
    let fits = |(from, to), exponent| steps_between(from, to, exponent) == 1;
    if let Some(exponent) =
        (0..=greatest).find(|&exponent| steps().all(|step| fits(step, exponent)))
    {
        return exponent;
    }
    // Points on the coarser lattice stay on a long edge only if it runs along an axis.
    let along_axis = |(from, to): (LocalPoint, LocalPoint)| from.x == to.x || from.y == to.y;
    if steps().all(|step| fits(step, greatest) || along_axis(step)) {
        greatest
    } else {
        0
    }
}
