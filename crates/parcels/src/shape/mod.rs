//! Exact geometry on the integer lattice.
//!
//! A ring never repeats its first point. An area is a set of rings and covers the points round
//! which they wind counter-clockwise more often than clockwise. Cutting keeps that number for
//! every point, so areas need an overlay only once, when their parcel is known.

pub(crate) mod crossing;
pub(crate) mod cut;
pub(crate) mod inner_point;
pub(crate) mod paths;
pub(crate) mod perimeter;
mod relink;
pub(crate) mod repair;
pub(crate) mod simple_rings;
pub(crate) mod simplify;
pub(crate) mod winding;

use kiwic_ingest::{Bounds, Point};

pub(crate) type Ring = Vec<Point>;

/// The box round some points.
pub(crate) fn bounds_of<'a>(points: impl IntoIterator<Item = &'a Point>) -> Option<Bounds> {
    let mut points = points.into_iter();
    let first = *points.next()?;
    Some(points.fold(
        Bounds {
            min: first,
            max: first,
        },
        |bounds, &point| {
            joined(
                bounds,
                Bounds {
                    min: point,
                    max: point,
                },
            )
        },
    ))
}

/// The box round two boxes.
pub(crate) fn joined(a: Bounds, b: Bounds) -> Bounds {
    Bounds {
        min: Point {
            x: a.min.x.min(b.min.x),
            y: a.min.y.min(b.min.y),
        },
        max: Point {
            x: a.max.x.max(b.max.x),
            y: a.max.y.max(b.max.y),
        },
    }
}

pub(crate) fn holds(bounds: Bounds, point: Point) -> bool {
    (bounds.min.x..=bounds.max.x).contains(&point.x)
        && (bounds.min.y..=bounds.max.y).contains(&point.y)
}

pub(crate) fn is_on_edge(bounds: Bounds, point: Point) -> bool {
    point.x == bounds.min.x
        || point.x == bounds.max.x
        || point.y == bounds.min.y
        || point.y == bounds.max.y
}

/// The box as a counter-clockwise ring that starts in the south-west.
pub(crate) fn outline(Bounds { min, max }: Bounds) -> Ring {
    vec![
        min,
        Point { x: max.x, y: min.y },
        max,
        Point { x: min.x, y: max.y },
    ]
}

pub(crate) fn reversed(mut ring: Ring) -> Ring {
    ring.reverse();
    ring
}

/// Each edge of a ring, the closing one last.
pub(crate) fn edges(ring: &[Point]) -> impl Iterator<Item = (Point, Point)> {
    let closing = ring.last().copied().zip(ring.first().copied());
    ring.windows(2)
        .map(|pair| (pair[0], pair[1]))
        .chain(closing)
}

/// The nearest whole number, as [`f64::round`] gives it, which is a call on many processors.
pub(crate) fn rounded(value: f64) -> i32 {
    (value + 0.5_f64.next_down().copysign(value)) as i32
}

/// The point at this share of the way from `from` to `to`.
pub(crate) fn between(from: Point, to: Point, share: f64) -> Point {
    let (dx, dy) = step(from, to);
    Point {
        x: from.x + rounded(dx as f64 * share),
        y: from.y + rounded(dy as f64 * share),
    }
}

/// The step from `a` to `b`.
pub(crate) fn step(a: Point, b: Point) -> (i64, i64) {
    (
        i64::from(b.x) - i64::from(a.x),
        i64::from(b.y) - i64::from(a.y),
    )
}

/// Twice the triangle's area: positive if `c` lies left of the way from `a` to `b`.
pub(crate) fn turn(a: Point, b: Point, c: Point) -> i128 {
    let (ab, ac) = (step(a, b), step(a, c));
    i128::from(ab.0) * i128::from(ac.1) - i128::from(ab.1) * i128::from(ac.0)
}

/// The ring's area in square units, negative if it runs clockwise.
pub(crate) fn signed_area(ring: &[Point]) -> f64 {
    let twice: i128 = ring
        .windows(2)
        .map(|pair| turn(ring[0], pair[0], pair[1]))
        .sum();
    twice as f64 / 2.0
}

pub(crate) fn distance(a: Point, b: Point) -> f64 {
    let (dx, dy) = step(a, b);
    (dx as f64 * dx as f64 + dy as f64 * dy as f64).sqrt()
}

pub(crate) fn length(line: &[Point]) -> f64 {
    length_of(line.iter().copied())
}

pub(crate) fn length_of(points: impl Iterator<Item = Point> + Clone) -> f64 {
    points
        .clone()
        .zip(points.skip(1))
        .map(|(a, b)| distance(a, b))
        .sum()
}

/// Removes repeated points, and points within or at the tip of a run along an axis.
///
/// Returns whether a ring is left.
pub(crate) fn tidy(ring: &mut Ring) -> bool {
    let idle =
        |a: Point, b: Point, c: Point| (a.x == b.x && b.x == c.x) || (a.y == b.y && b.y == c.y);
    let mut end = 0;
    for next in 0..ring.len() {
        let point = ring[next];
        while end >= 2 && idle(ring[end - 2], ring[end - 1], point) {
            end -= 1;
        }
        if end == 0 || ring[end - 1] != point {
            ring[end] = point;
            end += 1;
        }
    }
    let mut start = 0;
    while end - start >= 3 {
        if ring[end - 1] == ring[start] || idle(ring[end - 2], ring[end - 1], ring[start]) {
            end -= 1;
        } else if idle(ring[end - 1], ring[start], ring[start + 1]) {
            start += 1;
        } else {
            break;
        }
    }
    ring.truncate(end);
    ring.drain(..start);
    ring.len() >= 3
}

#[cfg(test)]
pub(crate) fn points(pairs: &[(i32, i32)]) -> Vec<Point> {
    pairs.iter().map(|&(x, y)| Point { x, y }).collect()
}

#[cfg(test)]
pub(crate) fn square(min: i32, max: i32) -> Ring {
    points(&[(min, min), (max, min), (max, max), (min, max)])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_clockwise_ring_has_a_negative_area() {
        assert_eq!(signed_area(&square(-5, 5)), 100.0);
        assert_eq!(signed_area(&reversed(square(-5, 5))), -100.0);
    }

    #[test]
    fn tidying_removes_spikes_along_an_axis_also_across_the_start() {
        let mut ring = points(&[
            (5, 0),
            (20, 0),
            (9, 0),
            (9, 9),
            (9, 9),
            (0, 9),
            (0, 0),
            (5, 0),
        ]);
        assert!(tidy(&mut ring));
        assert_eq!(ring, points(&[(9, 0), (9, 9), (0, 9), (0, 0)]));
    }

    #[test]
    fn a_ring_that_only_runs_round_a_corner_and_back_is_no_ring() {
        assert!(!tidy(&mut points(&[
            (0, 3),
            (0, 9),
            (4, 9),
            (0, 9),
            (0, 5)
        ])));
    }
}
