//! SVG path data, clipped to the picture.

use std::fmt::{self, Write};

use super::camera::Pixel;

/// Shapes are cut this far outside the picture, so that no stroke of a cut edge shows.
pub(super) const MARGIN: f64 = 24.0;
/// A line's points closer together than this add bytes and nothing to see.
const LEAST_STEP: f64 = 0.5;

/// One side of the clipping window.
#[derive(Clone, Copy)]
enum Side {
    Left,
    Top,
    Right(f64),
    Bottom(f64),
}

impl Side {
    fn of(corner: Pixel) -> [Self; 4] {
        [
            Self::Left,
            Self::Top,
            Self::Right(corner.x),
            Self::Bottom(corner.y),
        ]
    }

    /// How far inside a point is; negative outside.
    fn depth(self, point: Pixel) -> f64 {
        MARGIN
            + match self {
                Self::Left => point.x,
                Self::Top => point.y,
                Self::Right(x) => x - point.x,
                Self::Bottom(y) => y - point.y,
            }
    }

    fn crossing(self, from: Pixel, to: Pixel) -> Option<Pixel> {
        let (start, end) = (self.depth(from), self.depth(to));
        ((start < 0.0) != (end < 0.0)).then(|| from.towards(to, start / (start - end)))
    }
}

/// The lines or rings of one `path` element.
pub(super) struct Outline {
    sides: [Side; 4],
    data: String,
    /// Where the last line ended.
    pen: Option<Pixel>,
}

impl Outline {
    /// For a picture whose lower right corner is `corner`.
    pub fn new(corner: Pixel) -> Self {
        Self {
            sides: Side::of(corner),
            data: String::new(),
            pen: None,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.data.is_empty()
    }

    /// A line that starts where the last one ended continues it, and so do its dashes.
    pub fn line(&mut self, points: &[Pixel]) {
        let Some((&(mut from), rest)) = points.split_first() else {
            return;
        };
        for (index, &to) in rest.iter().enumerate() {
            if index + 1 < rest.len() && from.distance(to) < LEAST_STEP {
                continue;
            }
            if let Some((start, end)) = self.visible_part(from, to) {
                if self.pen != Some(start) {
                    self.point('M', start);
                }
                self.point(' ', end);
                self.pen = Some(end);
            }
            from = to;
        }
    }

    /// Adds a ring that fills under the non-zero rule, whichever way it runs.
    pub fn ring(&mut self, points: &[Pixel]) {
        self.wound(points, true);
    }

    /// Adds a ring that cancels one [`ring`](Self::ring) below it.
    pub fn hole(&mut self, points: &[Pixel]) {
        self.wound(points, false);
    }

    fn wound(&mut self, points: &[Pixel], positive: bool) {
        let mut ring = points.to_vec();
        for side in self.sides {
            if ring.iter().any(|&point| side.depth(point) < 0.0) {
                ring = clipped(&ring, side);
            }
        }
        let twice_area: f64 = edges(&ring).map(|(a, b)| a.x * b.y - b.x * a.y).sum();
        if twice_area == 0.0 {
            return;
        }
        if (twice_area > 0.0) != positive {
            ring.reverse();
        }
        ring.dedup_by_key(|point| (tenths(point.x), tenths(point.y)));
        for (index, &point) in ring.iter().enumerate() {
            self.point(if index == 0 { 'M' } else { ' ' }, point);
        }
        self.data.push('Z');
        self.pen = None;
    }

    fn visible_part(&self, mut from: Pixel, mut to: Pixel) -> Option<(Pixel, Pixel)> {
        for side in self.sides {
            match (side.crossing(from, to), side.depth(from) < 0.0) {
                (Some(crossing), true) => from = crossing,
                (Some(crossing), false) => to = crossing,
                (None, true) => return None,
                (None, false) => {}
            }
        }
        Some((from, to))
    }

    fn point(&mut self, command: char, point: Pixel) {
        // Writing to a string cannot fail.
        let _ = write!(self.data, "{command}{point}");
    }
}

impl fmt::Display for Outline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.data)
    }
}

fn edges(ring: &[Pixel]) -> impl Iterator<Item = (Pixel, Pixel)> {
    let next = ring.iter().cycle().skip(1);
    ring.iter().copied().zip(next.copied())
}

/// One step of the Sutherland-Hodgman algorithm.
fn clipped(ring: &[Pixel], side: Side) -> Vec<Pixel> {
    let mut inside = Vec::with_capacity(ring.len() + 2);
    for (from, to) in edges(ring) {
        if side.depth(from) >= 0.0 {
            inside.push(from);
        }
        inside.extend(side.crossing(from, to));
    }
    inside
}

/// The small offset settles ties one way, so that an edge which two parcels compute with
/// different rounding errors still lands on one tenth.
fn tenths(pixels: f64) -> i64 {
    (pixels * 10.0 + 0.500_1).floor() as i64
}

/// A length to a tenth of a pixel, in its shortest spelling.
pub(super) struct Short(pub f64);

impl fmt::Display for Short {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tenths = tenths(self.0);
        let sign = if tenths < 0 { "-" } else { "" };
        match (tenths.abs() / 10, tenths.abs() % 10) {
            (whole, 0) => write!(f, "{sign}{whole}"),
            (whole, tenth) => write!(f, "{sign}{whole}.{tenth}"),
        }
    }
}

impl fmt::Display for Pixel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{},{}", Short(self.x), Short(self.y))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn drawn(draw: fn(&mut Outline, &[Pixel]), points: &[(f64, f64)]) -> String {
        let mut outline = Outline::new(Pixel::new(100.0, 100.0));
        let points: Vec<_> = points.iter().map(|&(x, y)| Pixel::new(x, y)).collect();
        draw(&mut outline, &points);
        outline.to_string()
    }

    #[test]
    fn a_line_that_leaves_and_returns_is_cut_at_the_margin() {
        let points = [(50.0, 10.0), (1e7, 10.0), (1e7, 20.5), (-0.26, 20.5)];
        assert_eq!(
            drawn(Outline::line, &points),
            "M50,10 124,10M124,20.5 -0.3,20.5"
        );
    }

    #[test]
    fn rings_of_either_direction_are_wound_alike() {
        let clockwise = [(0.0, 0.0), (9.0, 0.0), (9.0, 9.0)];
        let counter = [(9.0, 9.0), (9.0, 0.0), (0.0, 0.0)];
        assert_eq!(drawn(Outline::ring, &clockwise), "M0,0 9,0 9,9Z");
        assert_eq!(drawn(Outline::ring, &counter), "M0,0 9,0 9,9Z");
        assert_eq!(drawn(Outline::hole, &clockwise), "M9,9 9,0 0,0Z");
    }

    #[test]
    fn a_ring_round_the_picture_shrinks_to_the_window_and_one_beside_it_vanishes() {
        let huge = [(-1e6, -1e6), (1e6, -1e6), (1e6, 1e6), (-1e6, 1e6)];
        assert_eq!(
            drawn(Outline::ring, &huge),
            "M-24,124 -24,-24 124,-24 124,124Z"
        );
        let beside = [(200.0, 0.0), (300.0, 0.0), (300.0, 50.0)];
        assert_eq!(drawn(Outline::ring, &beside), "");
    }
}
