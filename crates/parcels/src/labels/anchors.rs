//! Finds the straight stretches of a line, along which its name can run.

use kiwic_ingest::{Point, bearing};
use smallvec::SmallVec;

use crate::shape::simplify::simplify_line;
use crate::shape::{between, step};

/// A stretch is straight if the line stays within this many units of it.
const STRAIGHT: f64 = 5.0;

/// The longest straight stretch of one part of a line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Anchor {
    from: Point,
    to: Point,
    /// The direction of text along it, which is never upside down: 0 to 179 clockwise from north.
    pub(crate) degrees: u16,
    /// How long a text still seems to follow the line.
    pub(crate) room: u32,
}

impl Anchor {
    /// The point at this share of the stretch.
    pub(crate) fn at(&self, share: f64) -> Point {
        between(self.from, self.to, share)
    }
}

/// One anchor for about every `spacing` units. A unit is `aspect` times as wide as it is high.
pub(crate) fn anchors(mut line: Vec<Point>, aspect: f64, spacing: f64) -> SmallVec<[Anchor; 4]> {
    simplify_line(&mut line, STRAIGHT);
    let span = |from, to| {
        let (dx, dy) = step(from, to);
        (dx as f64 * aspect, dy as f64)
    };
    let length = |(east, north): (f64, f64)| (east * east + north * north).sqrt();
    let whole: f64 = line
        .windows(2)
        .map(|pair| length(span(pair[0], pair[1])))
        .sum();
    let anchor = |(straight, from, to): (f64, Point, Point)| {
        let (east, north) = span(from, to);
        let degrees = bearing(east, north) % 180;
        Anchor {
            from,
            to,
            degrees,
            room: whole.min(3.0 * straight) as u32,
        }
    };
    let mut anchors = SmallVec::new();
    let (mut walked, mut longest) = (0.0, None::<(f64, Point, Point)>);
    for pair in line.windows(2).filter(|pair| pair[0] != pair[1]) {
        let straight = length(span(pair[0], pair[1]));
        let parts = f64::from(((straight / spacing) as u32).max(1));
        for part in 0..parts as u32 {
            if longest.is_none_or(|longest| straight > longest.0) {
                let [from, to] =
                    [part, part + 1].map(|end| between(pair[0], pair[1], f64::from(end) / parts));
                longest = Some((straight, from, to));
            }
            walked += straight / parts;
            if walked >= spacing {
                anchors.extend(longest.take().map(anchor));
                walked = 0.0;
            }
        }
    }
    if anchors.is_empty() || walked >= spacing / 2.0 {
        anchors.extend(longest.map(anchor));
    }
    anchors
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shape::points;

    fn found(line: &[(i32, i32)], aspect: f64) -> Vec<(i32, i32, u16)> {
        anchors(points(line), aspect, 1000.0)
            .to_vec()
            .iter()
            .map(|anchor| (anchor.at(0.5).x, anchor.at(0.5).y, anchor.degrees))
            .collect()
    }

    #[test]
    fn a_name_runs_east_along_the_longest_straight() {
        assert_eq!(
            found(&[(400, 100), (400, 0), (200, 1), (0, 0)], 1.0),
            [(200, 0, 90)]
        );
    }

    #[test]
    fn the_angle_is_that_on_the_ground() {
        assert_eq!(found(&[(0, 0), (200, 100)], 0.5), [(100, 50, 45)]);
    }

    #[test]
    fn a_long_road_is_named_again_and_again() {
        assert_eq!(
            found(&[(0, 0), (0, 3000)], 1.0),
            [(0, 500, 0), (0, 1500, 0), (0, 2500, 0)]
        );
    }
}
