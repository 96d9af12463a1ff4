//! Douglas and Peucker's simplification.

use kiwic_ingest::{Bounds, Point};

use super::{Ring, is_on_edge, tidy};

/// Longer lines are taken in stretches, which bounds the method's quadratic worst case.
const LONGEST_STRETCH: usize = 1024;

/// Removes the points that the line can do without and stay within `tolerance` units of them.
/// Its ends stay.
pub(crate) fn simplify_line(line: &mut Vec<Point>, tolerance: f64) {
    simplify_between(line, tolerance, |_| false);
}

/// Simplifies a ring but for its points on the edge of `frame`, and returns whether one is left.
pub(crate) fn simplify_ring(ring: &mut Ring, tolerance: f64, frame: Bounds) -> bool {
    // Starting at an extreme point keeps the start from being a needless corner.
    let westmost = (0..ring.len())
        .min_by_key(|&index| ring[index])
        .unwrap_or_default();
    ring.rotate_left(westmost);
    ring.extend(ring.first().copied());
    simplify_between(ring, tolerance, |point| is_on_edge(frame, point));
    tidy(ring)
}

fn simplify_between(line: &mut Vec<Point>, tolerance: f64, is_fixed: impl Fn(Point) -> bool) {
    if line.len() < 3 {
        return;
    }
    let (mut start, mut kept) = (0, 1);
    for end in 1..line.len() {
        if end + 1 == line.len() || end - start == LONGEST_STRETCH || is_fixed(line[end]) {
            keep_far_points(line, (start, end), tolerance * tolerance, &mut kept);
            start = end;
        }
    }
    line.truncate(kept);
}

/// Moves the points to keep, after `start` and up to `end`, to the `kept` ones at the front.
fn keep_far_points(
    line: &mut [Point],
    (mut start, end): (usize, usize),
    limit: f64,
    kept: &mut usize,
) {
    while end - start > 1
        && let Some(step) = farthest(&line[start..=end], limit)
    {
        keep_far_points(line, (start, start + step), limit, kept);
        start += step;
    }
    line[*kept] = line[end];
    *kept += 1;
}

/// The first of the points that are farthest from the chord, if the square of that exceeds `limit`.
#[inline]
fn farthest(line: &[Point], limit: f64) -> Option<usize> {
    let [from, inner @ .., to] = line else {
        return None;
    };
    let (x, y) = (f64::from(from.x), f64::from(from.y));
    let relative = |point: &Point| (f64::from(point.x) - x, f64::from(point.y) - y);
    let chord = relative(to);
    let scale = 1.0 / (chord.0 * chord.0 + chord.1 * chord.1).max(1.0);
    // Positive numbers have the order of their bits, and those compare without a branch.
    let (mut most, mut place) = (limit.to_bits(), 0);
    for ((x, y), index) in inner.iter().map(relative).zip(1..) {
        let along = ((x * chord.0 + y * chord.1) * scale).clamp(0.0, 1.0);
        let (across_x, across_y) = (x - along * chord.0, y - along * chord.1);
        let squared = (across_x * across_x + across_y * across_y).to_bits();
        place = std::hint::select_unpredictable(squared > most, index, place);
        most = most.max(squared);
    }
    (place > 0).then_some(place)
}

#[cfg(test)]
mod tests {
    use geo::{Distance, Euclidean, LineString};
    use proptest::prelude::*;

    use super::super::points;
    use super::*;

    #[test]
    fn small_bends_go_and_corners_stay() {
        let mut line = points(&[(0, 0), (50, 1), (100, 0), (101, 50), (100, 100)]);
        simplify_line(&mut line, 2.0);
        assert_eq!(line, points(&[(0, 0), (100, 0), (100, 100)]));
    }

    #[test]
    fn a_ring_keeps_its_points_on_the_frame_and_vanishes_if_it_is_too_thin() {
        let frame = Bounds {
            min: Point { x: 0, y: 0 },
            max: Point { x: 500, y: 500 },
        };
        let mut ring = points(&[(1, 9), (90, 9), (90, 90), (1, 90), (0, 50)]);
        assert!(simplify_ring(&mut ring, 2.0, frame) && ring.contains(&Point { x: 0, y: 50 }));
        assert!(!simplify_ring(
            &mut points(&[(9, 9), (90, 9), (50, 10)]),
            2.0,
            frame
        ));
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(100))]

        #[test]
        fn every_point_stays_within_the_tolerance(source in prop::collection::vec((0..40, 0..40), 2..60)) {
            let source = points(&source);
            let mut line = source.clone();
            simplify_line(&mut line, 5.0);
            prop_assert_eq!((line.first(), line.last()), (source.first(), source.last()));
            let place = |point: &Point| geo::Point::new(f64::from(point.x), f64::from(point.y));
            let line: LineString = line.iter().map(place).collect();
            prop_assert!(source.iter().all(|point| Euclidean.distance(&place(point), &line) <= 5.0 + 1e-9));
        }
    }
}
