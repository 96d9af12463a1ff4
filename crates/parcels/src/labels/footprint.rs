//! The room that a label takes on a screen: a line with a margin all round it.

use std::sync::LazyLock;

use kiwic_ingest::Point;
use unicode_normalization::char::is_combining_mark;

type Vector = [f64; 2];

/// A narrow character's width in pixels; ideographs take two.
const COLUMN: f64 = 7.0;
/// Half a line's height in pixels, and some air.
const TEXT_MARGIN: f64 = 10.0;
/// The same for a symbol with its text above it.
const SYMBOL_MARGIN: f64 = 18.0;

/// The sine and cosine of each whole degree.
static HEADINGS: LazyLock<[(f64, f64); 360]> =
    LazyLock::new(|| std::array::from_fn(|degrees| (degrees as f64).to_radians().sin_cos()));

/// A text's width in pixels.
pub(crate) fn text_width(text: &str) -> f64 {
    const FIRST_MARK: char = '\u{300}';
    const FIRST_WIDE: char = '\u{2E80}';
    if text.is_ascii() {
        return COLUMN * text.len() as f64;
    }
    COLUMN
        * text
            .chars()
            .filter(|&character| character < FIRST_MARK || !is_combining_mark(character))
            .map(|character| 1 + u32::from(character >= FIRST_WIDE))
            .sum::<u32>() as f64
}

#[derive(Clone, Copy)]
pub(super) struct Footprint {
    /// In units of the lattice's height, on both axes.
    centre: Vector,
    /// From the centre to one end of the text, in pixels.
    arm: Vector,
    margin: f64,
}

impl Footprint {
    pub(super) fn new(
        at: Point,
        aspect: f64,
        degrees: Option<u16>,
        width: f64,
        has_symbol: bool,
    ) -> Self {
        let (east, north) = degrees.map_or((1.0, 0.0), |it| HEADINGS[usize::from(it % 360)]);
        Self {
            centre: [f64::from(at.x) * aspect, f64::from(at.y)],
            arm: [east * width / 2.0, north * width / 2.0],
            margin: if has_symbol {
                SYMBOL_MARGIN
            } else {
                TEXT_MARGIN
            },
        }
    }

    /// The least and greatest coordinate on an axis, when a pixel is `pixel` units.
    pub(super) fn reach(&self, axis: usize, pixel: f64) -> [f64; 2] {
        let half = (self.arm[axis].abs() + self.margin) * pixel;
        [self.centre[axis] - half, self.centre[axis] + half]
    }

    /// Whether the centres are less than `units` apart.
    pub(super) fn is_within(&self, other: &Self, units: f64) -> bool {
        let offset = minus(other.centre, self.centre);
        dot(offset, offset) < units * units
    }

    pub(super) fn overlaps(&self, other: &Self, pixel: f64) -> bool {
        let margin = self.margin + other.margin;
        let offset = minus(other.centre, self.centre);
        if (0..2).any(|axis| {
            offset[axis].abs() >= (self.arm[axis].abs() + other.arm[axis].abs() + margin) * pixel
        }) {
            return false;
        }
        let offset = offset.map(|units| units / pixel);
        let bend = cross(self.arm, other.arm).abs();
        let lines_cross =
            cross(offset, other.arm).abs() < bend && cross(offset, self.arm).abs() < bend;
        // Lines that do not cross are closest at an end of one of them; both are symmetric.
        let end_is_near = |arm: Vector, line: Vector| {
            [minus(offset, arm), minus(offset, arm.map(|part| -part))]
                .into_iter()
                .any(|end| {
                    let along = (dot(end, line) / dot(line, line).max(1.0)).clamp(-1.0, 1.0);
                    let gap = minus(end, line.map(|part| part * along));
                    dot(gap, gap) < margin * margin
                })
        };
        lines_cross || end_is_near(self.arm, other.arm) || end_is_near(other.arm, self.arm)
    }
}

fn minus(a: Vector, b: Vector) -> Vector {
    [a[0] - b[0], a[1] - b[1]]
}

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

fn cross(a: Vector, b: Vector) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(x: i32, y: i32, degrees: u16) -> Footprint {
        Footprint::new(Point { x, y }, 1.0, Some(degrees), 200.0, false)
    }

    #[test]
    fn names_of_crossing_streets_overlap_and_those_of_parallel_ones_do_not() {
        assert!(text(0, 0, 45).overlaps(&text(30, 0, 135), 1.0));
        assert!(!text(0, 0, 45).overlaps(&text(30, 0, 45), 1.0));
    }

    #[test]
    fn labels_that_are_apart_meet_at_a_smaller_scale() {
        assert!(!text(0, 0, 90).overlaps(&text(300, 0, 90), 1.0));
        assert!(text(0, 0, 90).overlaps(&text(300, 0, 90), 2.0));
    }

    #[test]
    fn an_ideograph_is_two_letters_wide() {
        assert_eq!(text_width("札幌"), text_width("Gozo"));
    }
}
