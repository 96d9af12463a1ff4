//! Turns an area inside one parcel into what a record holds (KIWI §7.3): counter-clockwise rings
//! that meet themselves nowhere, have no holes, and have at most 2047 steps.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::{IntOverlayOptions, Overlay, ShapeType};
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::i_float::int::point::IntPoint;
use kiwic_ingest::{Bounds, Point};

use super::crossing::are_apart;
use super::cut::{Axis, Cut};
use super::relink::{relinked, runs_along};
use super::{Ring, bounds_of, edges, signed_area, step, tidy};

const MOST_STEPS: u64 = 2047;
const LONGEST_STEP: u64 = 127;
/// Leaves the overlay room to snap both ends of a step.
const LONGEST_SLANTED_STEP: u64 = LONGEST_STEP - 3;

/// Holds the overlay's buffers from one area to the next.
pub(crate) struct RingMaker {
    overlay: Overlay<i32>,
}

impl Default for RingMaker {
    fn default() -> Self {
        let options = IntOverlayOptions {
            preserve_input_collinear: true,
            preserve_output_collinear: true,
            ogc: true,
            ..Default::default()
        };
        Self {
            overlay: Overlay::new_custom(0, options, Default::default()),
        }
    }
}

impl RingMaker {
    /// Appends rings that together cover the area.
    pub(crate) fn make(&mut self, mut rings: Vec<Ring>, made: &mut Vec<Ring>) {
        let Some(bounds) = bounds_of(rings.iter().flatten()) else {
            return;
        };
        let is_hole = |ring: &&Ring| {
            !edges(ring).any(|edge| runs_along(bounds, edge)) && signed_area(ring) < 0.0
        };
        if rings.len() > 1
            && let Some(cut) = through_holes(rings.iter().filter(is_hole))
        {
            return cut
                .area(rings)
                .into_iter()
                .for_each(|half| self.make(half, made));
        }
        // Points added to long steps are rounded, so they must be there when validity is decided.
        rings.iter_mut().for_each(shorten_steps);
        let are_simple = |rings: &Vec<Ring>| {
            rings.iter().all(|ring| signed_area(ring) > 0.0) && are_apart(rings)
        };
        if rings.len() == 1 && are_simple(&rings) {
            self.finish(rings, made);
        } else if let Some(linked) = relinked(&rings, bounds).filter(are_simple) {
            linked
                .into_iter()
                .for_each(|ring| self.finish(vec![ring], made));
        } else {
            self.polygons(&rings)
                .into_iter()
                .for_each(|polygon| self.finish(polygon, made));
        }
    }

    /// Takes a valid polygon, shell first, and cuts it until each piece is one short ring.
    fn finish(&mut self, mut polygon: Vec<Ring>, made: &mut Vec<Ring>) {
        let too_long =
            || (steps(&polygon[0]) > MOST_STEPS).then(|| through(bounds_of(&polygon[0])?))?;
        match through_holes(polygon[1..].iter()).or_else(too_long) {
            Some(cut) => cut
                .area(polygon)
                .into_iter()
                .for_each(|half| self.make(half, made)),
            None => made.push(polygon.swap_remove(0)),
        }
    }

    fn polygons(&mut self, rings: &[Ring]) -> Vec<Vec<Ring>> {
        // The overlay's range is only 2^30, so it works relative to a point of the area.
        let Some(&origin) = rings.iter().flatten().next() else {
            return Vec::new();
        };
        self.overlay.clear();
        for ring in rings {
            let local = ring
                .iter()
                .map(|point| IntPoint::new(point.x - origin.x, point.y - origin.y));
            self.overlay.add_path_iter(local, ShapeType::Subject);
        }
        let ring = |contour: Vec<IntPoint>| {
            let mut ring = contour
                .into_iter()
                .map(|at| Point {
                    x: at.x + origin.x,
                    y: at.y + origin.y,
                })
                .collect();
            tidy(&mut ring);
            ring
        };
        let shapes = self
            .overlay
            .overlay(OverlayRule::Subject, FillRule::Positive);
        shapes
            .into_iter()
            .map(|shape| shape.into_iter().map(ring).collect())
            .collect()
    }
}

/// A cut through the middle of the box, unless it is a single unit.
fn through(bounds: Bounds) -> Option<Cut> {
    let (width, height) = step(bounds.min, bounds.max);
    let axis = if width >= height { Axis::X } else { Axis::Y };
    (width.max(height) >= 2).then(|| Cut {
        axis,
        at: axis.of(bounds.min).midpoint(axis.of(bounds.max)),
    })
}

/// A cut that opens one hole and leaves about half of the others on each side.
fn through_holes<'a>(holes: impl Iterator<Item = &'a Ring>) -> Option<Cut> {
    let mut cuts: Vec<_> = holes.filter_map(|hole| through(bounds_of(hole)?)).collect();
    let upright = cuts.iter().filter(|cut| cut.axis == Axis::X).count();
    let axis = if 2 * upright >= cuts.len() {
        Axis::X
    } else {
        Axis::Y
    };
    cuts.retain(|cut| cut.axis == axis);
    cuts.sort_unstable_by_key(|cut| cut.at);
    cuts.get(cuts.len() / 2).copied()
}

fn span((from, to): (Point, Point)) -> u64 {
    let (dx, dy) = step(from, to);
    dx.unsigned_abs().max(dy.unsigned_abs())
}

/// The most steps that a record needs for the ring.
pub(crate) fn steps(ring: &[Point]) -> u64 {
    edges(ring)
        .map(|edge| span(edge).div_ceil(LONGEST_STEP))
        .sum()
}

/// Parts long slanted edges. Those along an axis are left to the encoder, which parts them exactly.
fn shorten_steps(ring: &mut Ring) {
    let is_long = |(from, to): (Point, Point)| {
        span((from, to)) > LONGEST_SLANTED_STEP && from.x != to.x && from.y != to.y
    };
    if !edges(ring).any(is_long) {
        return;
    }
    let mut parted = Vec::with_capacity(2 * ring.len());
    for (from, to) in edges(ring) {
        parted.push(from);
        if is_long((from, to)) {
            let (parts, (dx, dy)) = (
                span((from, to)).div_ceil(LONGEST_SLANTED_STEP) as i64,
                step(from, to),
            );
            let share =
                |whole: i64, part: i64| (2 * whole * part + parts).div_euclid(2 * parts) as i32;
            parted.extend((1..parts).map(|part| Point {
                x: from.x + share(dx, part),
                y: from.y + share(dy, part),
            }));
        }
    }
    *ring = parted;
}

#[cfg(test)]
mod tests {
    use super::super::winding::Probes;
    use super::super::{points, reversed, square};
    use super::*;
    use crate::testing::assert_simple;

    fn made(rings: Vec<Ring>) -> (Vec<Ring>, f64) {
        let mut made = Vec::new();
        RingMaker::default().make(rings, &mut made);
        made.iter().for_each(|ring| assert_simple(ring));
        let area = made.iter().map(|ring| signed_area(ring)).sum();
        (made, area)
    }

    #[test]
    fn holes_are_cut_open_and_stay_empty() {
        let holes = (1..9).map(|n| reversed(square(100 * n, 100 * n + 50)));
        let (rings, area) = made([square(0, 1000)].into_iter().chain(holes).collect());
        assert_eq!(area, 1000.0 * 1000.0 - 8.0 * 50.0 * 50.0);
        assert_eq!(
            Probes::new(points(&[(75, 70), (110, 110), (840, 840)])).windings(&rings),
            [1, 0, 0]
        );
    }

    #[test]
    fn a_shape_that_leaves_and_comes_back_becomes_two_rings() {
        let arch = points(&[
            (0, 0),
            (10, 0),
            (10, 50),
            (20, 50),
            (20, 0),
            (30, 0),
            (30, 60),
            (0, 60),
        ]);
        let [legs, _] = Cut {
            axis: Axis::Y,
            at: 30,
        }
        .area(vec![arch]);
        let (rings, area) = made(legs);
        assert_eq!((rings.len(), area), (2, 600.0));
    }

    #[test]
    fn a_ring_beyond_a_records_limit_is_split() {
        let mut saw: Ring = (0..2100)
            .rev()
            .map(|x| Point {
                x,
                y: 20 + x % 2 * 5,
            })
            .collect();
        saw.extend(points(&[(0, 0), (2099, 0)]));
        let whole = signed_area(&saw);
        let (rings, area) = made(vec![saw]);
        assert!(rings.len() > 1 && rings.iter().all(|ring| steps(ring) <= MOST_STEPS));
        assert_eq!(area, whole);
    }
}
