//! Positions inside a parcel, and the byte steps between them (KIWI §7.2, §7.3).

const PARCEL_UNITS: u16 = crate::PARCEL_UNITS as u16;

/// The longest step that is written. -128 is avoided so that a line can be run either way.
const MAX_STEP: i32 = 127;

/// A position in parcel units, east and north of the parcel's south-west corner.
///
/// An integrated parcel reaches 4096 units for each member; a part of a divided parcel keeps its
/// parent's origin.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LocalPoint {
    /// Units to the east.
    pub x: u16,
    /// Units to the north.
    pub y: u16,
}

impl LocalPoint {
    /// The far edge of an 8 x 8 integrated parcel.
    pub const MAX: u16 = 8 * PARCEL_UNITS;

    /// The point `x` units east and `y` units north of the corner.
    pub const fn new(x: u16, y: u16) -> Self {
        Self { x, y }
    }

    #[inline]
    pub(super) fn step_to(self, to: Self) -> (i32, i32) {
        (
            i32::from(to.x) - i32::from(self.x),
            i32::from(to.y) - i32::from(self.y),
        )
    }

    /// The X and Y coordinate words.
    pub(super) fn words(self) -> [u16; 2] {
        [coordinate_word(self.x), coordinate_word(self.y)]
    }
}

/// A position on a parcel's edge stays in the parcel before it, as the far edge must.
fn coordinate_word(units: u16) -> u16 {
    let parcel = units.saturating_sub(1) / PARCEL_UNITS;
    parcel << 13 | (units - parcel * PARCEL_UNITS)
}

/// The area that a parcel or part covers, edges included.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct LocalBox {
    /// The south-west corner.
    pub min: LocalPoint,
    /// The north-east corner.
    pub max: LocalPoint,
}

impl LocalBox {
    /// A regular parcel.
    pub const REGULAR: Self = Self {
        min: LocalPoint::new(0, 0),
        max: LocalPoint::new(PARCEL_UNITS, PARCEL_UNITS),
    };

    /// Whether `point` is inside or on an edge.
    pub fn contains(&self, point: LocalPoint) -> bool {
        (self.min.x..=self.max.x).contains(&point.x) && (self.min.y..=self.max.y).contains(&point.y)
    }
}

/// How many byte steps of `2^exponent` units lead from one point to the other.
#[inline]
pub(super) fn steps_between(from: LocalPoint, to: LocalPoint, exponent: u8) -> usize {
    let (dx, dy) = from.step_to(to);
    (dx.unsigned_abs().max(dy.unsigned_abs()) >> exponent).div_ceil(MAX_STEP as u32) as usize
}

/// Appends `to`, after as many evenly spaced points as make every step fit a byte.
///
/// The points do not depend on the direction of travel, so shapes that share an edge still share
/// it afterwards.
#[inline]
pub(super) fn extend_in_steps(
    points: &mut Vec<LocalPoint>,
    from: LocalPoint,
    to: LocalPoint,
    exponent: u8,
) {
    if let count @ 2.. = steps_between(from, to, exponent) {
        push_between(points, [from, to], count as i32, exponent);
    }
    points.push(to);
}

fn push_between(
    points: &mut Vec<LocalPoint>,
    [from, to]: [LocalPoint; 2],
    count: i32,
    exponent: u8,
) {
    let (low, high) = (from.min(to), from.max(to));
    let (dx, dy) = low.step_to(high);
    for step in 1..count {
        let share = if from == low { step } else { count - step };
        let along = |start: u16, delta: i32| {
            let rounded = (2 * (delta >> exponent) * share + count).div_euclid(2 * count);
            (i32::from(start) + (rounded << exponent)) as u16
        };
        points.push(LocalPoint::new(along(low.x, dx), along(low.y, dy)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn far_edge_keeps_the_last_parcel_index() {
        assert_eq!(LocalPoint::new(0, 4096).words(), [0x0000, 0x1000]);
        assert_eq!(LocalPoint::new(4097, 16384).words(), [0x2001, 0x7000]);
        assert_eq!(LocalPoint::new(32767, 32768).words(), [0xEFFF, 0xF000]);
    }

    #[test]
    fn inserted_points_fit_a_byte_stay_on_the_line_and_ignore_direction() {
        let from = LocalPoint::new(5000, 9000);
        for (x, y) in [
            (5127, 9000),
            (5128, 9001),
            (0, 0),
            (32768, 1),
            (4746, 9127),
            (5001, 32768),
        ] {
            let to = LocalPoint::new(x, y);
            let (mut there, mut back) = (vec![from], vec![to]);
            extend_in_steps(&mut there, from, to, 0);
            extend_in_steps(&mut back, to, from, 0);
            back.reverse();
            assert_eq!(there, back);
            let (dx, dy) = from.step_to(to);
            for pair in there.windows(2) {
                let (step_x, step_y) = pair[0].step_to(pair[1]);
                assert!((1..=127).contains(&step_x.abs().max(step_y.abs())));
                let (px, py) = from.step_to(pair[1]);
                let off = f64::from(px * dy - py * dx) / f64::from(dx).hypot(f64::from(dy));
                assert!(off.abs() < 0.71, "{off} units off the line to {to:?}");
            }
        }
    }
}
