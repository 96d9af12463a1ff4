//! The first pass: every feature is generalised for each level that shows it, cut at the edges of
//! the groups of parcels, and spilled under its group's key.

mod features;
mod roads;
mod selection;
mod share;

use kiwic_ingest::spill::Batch;
use kiwic_ingest::{Bounds, NameRef, Point};

use crate::content::Piece;
use crate::labels::anchors::anchors;
use crate::labels::footprint::text_width;
use crate::labels::{Candidate, Subject};
use crate::level::Level;
use crate::sea::{Sea, Shore};
use crate::shape::cut::{Cut, covers_evenly};
use crate::shape::simplify::simplify_ring;
use crate::shape::{Ring, bounds_of, signed_area, tidy};
use crate::text::Tally;
use crate::{Ground, Shard, Statistics, Tiler};

/// Half the width, in pixels, of the widest label that is kept clear across a group's edge.
const NEIGHBOUR_REACH: f64 = 120.0;
/// The distance between candidates along a line, in pixels of the level's largest scale.
const CANDIDATE_SPACING: f64 = 360.0;
/// A shore is simplified less, and small islands matter more than small ponds.
const SHORE_DETAIL: f64 = 0.4;

/// What one batch of the dataset gives.
pub(crate) struct Spread<'a> {
    tiler: &'a Tiler<'a>,
    pub(crate) pieces: Batch,
    pub(crate) shore: Shore,
    pub(crate) names: Tally,
    pub(crate) statistics: Statistics,
}

impl<'a> Spread<'a> {
    pub(crate) fn new(tiler: &'a Tiler) -> Self {
        Self {
            tiler,
            pieces: Batch::default(),
            shore: Shore::default(),
            names: Tally::default(),
            statistics: Statistics::default(),
        }
    }

    /// Spreads the sea and the pins of one level.
    pub(crate) fn ground(&mut self, level: &Level, sea: &Sea) {
        let is_needed = |ring: &&Ring| {
            self.tiler.shard == Shard::WHOLE
                || bounds_of(*ring).is_some_and(|it| share::is_near(self.tiler, level, it))
        };
        let rings = generalised(
            sea.rings.iter().filter(is_needed),
            level,
            sea.known,
            SHORE_DETAIL,
        );
        self.sea(level, level.bounds, rings, sea.background);
        for pin in &level.pins {
            self.push(level, pin.bounds.min, &Piece::Pinned);
        }
    }

    fn sea(&mut self, level: &Level, bounds: Bounds, mut rings: Vec<Ring>, background: Ground) {
        match covers_evenly(&rings, bounds) {
            Some(is_sea) if is_sea == (background == Ground::Sea) => return,
            Some(false) => rings.clear(),
            _ => {}
        }
        let Some(cut) = Cut::halving(bounds, level.group_side) else {
            return self.push(level, bounds.min, &Piece::Sea(rings));
        };
        for (bounds, rings) in cut.bounds(bounds).into_iter().zip(cut.area(rings)) {
            self.sea(level, bounds, rings, background);
        }
    }

    fn push(&mut self, level: &Level, inside: Point, piece: &Piece) {
        if self.tiler.shard == Shard::WHOLE || self.tiler.ownership.owns(level, inside) {
            self.pieces.push(level.group_key(inside), piece);
        }
    }

    /// Spreads a line of the level's lattice, unless it has no length there.
    fn line(
        &mut self,
        level: &Level,
        line: Vec<Point>,
        piece: &impl Fn(Vec<Point>) -> Piece<'static>,
    ) {
        let Some(bounds) = bounds_of(&line).filter(|bounds| bounds.min != bounds.max) else {
            return;
        };
        self.line_in(level, level.groups_round(bounds), line, piece);
    }

    fn line_in(
        &mut self,
        level: &Level,
        bounds: Bounds,
        line: Vec<Point>,
        piece: &impl Fn(Vec<Point>) -> Piece<'static>,
    ) {
        match Cut::halving(bounds, level.group_side) {
            Some(cut) => cut.line(line, |side, line| {
                self.line_in(level, cut.bounds(bounds)[side as usize], line, piece)
            }),
            None => self.push(level, bounds.min, &piece(line)),
        }
    }

    fn area_in(
        &mut self,
        level: &Level,
        bounds: Bounds,
        rings: Vec<Ring>,
        piece: &impl Fn(Vec<Ring>) -> Piece<'static>,
    ) {
        if covers_evenly(&rings, bounds) == Some(false) {
            return;
        }
        let Some(cut) = Cut::halving(bounds, level.group_side) else {
            return self.push(level, bounds.min, &piece(rings));
        };
        for (bounds, rings) in cut.bounds(bounds).into_iter().zip(cut.area(rings)) {
            self.area_in(level, bounds, rings, piece);
        }
    }

    /// Offers a label to its own group, and shows it to those whose labels it could touch.
    fn label(&mut self, level: &Level, candidate: Candidate, aspect: f64) {
        let (at, width) = (candidate.at, text_width(candidate.name.best()));
        let Some(scale) = level.scales[..level.scales_with_room(width, candidate.room)].last()
        else {
            return;
        };
        let reach = ((width / 2.0).min(NEIGHBOUR_REACH) + NEIGHBOUR_REACH) * scale.pixel;
        let (piece, spot) = (Piece::Label(candidate), Bounds { min: at, max: at });
        for group in corners(level, groups_near(level, spot, [reach / aspect, reach])) {
            self.push(level, group, &piece);
        }
    }

    /// Offers labels along a line of the level's lattice.
    fn labels_along(&mut self, level: &Level, line: Vec<Point>, subject: Subject, name: NameRef) {
        let (Some(&start), Some(largest)) = (line.first(), level.scales.first()) else {
            return;
        };
        let aspect = self.tiler.aspect(level.to_finest(start));
        for anchor in anchors(line, aspect, CANDIDATE_SPACING * largest.pixel) {
            // A route number leaves the middle of the stretch to the name.
            let (at, degrees) = match subject {
                Subject::RouteNumber(_) => (anchor.at(0.1), None),
                _ => (anchor.at(0.5), Some(anchor.degrees)),
            };
            let candidate = Candidate {
                subject,
                name,
                at,
                degrees,
                room: anchor.room,
                weight: anchor.room,
            };
            self.label(level, candidate, aspect);
        }
    }
}

/// The box of the groups within so many units east and north of a box, but at most one group.
fn groups_near(level: &Level, Bounds { min, max }: Bounds, reach: [f64; 2]) -> Bounds {
    let [east, north] = reach.map(|units| (units as i32).min(level.group_side));
    let moved = |Point { x, y }, sign: i32| Point {
        x: x + sign * east,
        y: y + sign * north,
    };
    level.groups_round(Bounds {
        min: moved(min, -1),
        max: moved(max, 1),
    })
}

/// The corner of each group in a box of groups.
fn corners(level: &Level, near: Bounds) -> impl Iterator<Item = Point> + use<> {
    let side = level.group_side as usize;
    let row = move |y| {
        (near.min.x..near.max.x)
            .step_by(side)
            .map(move |x| Point { x, y })
    };
    (near.min.y..near.max.y).step_by(side).flat_map(row)
}

/// An area of the finest lattice as a level shows it. Points on the edge of `frame` stay, and
/// `detail` scales the level's tolerance.
fn generalised<'r>(
    rings: impl IntoIterator<Item = &'r Ring>,
    level: &Level,
    frame: Bounds,
    detail: f64,
) -> Vec<Ring> {
    if level.is_finest() {
        return rings.into_iter().cloned().collect();
    }
    let frame = Bounds {
        min: level.place(frame.min),
        max: level.place(frame.max),
    };
    let min_area = level.min_area * detail.powi(3);
    let generalise = |source: &Ring| {
        let mut ring = level.place_line(source);
        let area = signed_area(&ring);
        let is_left = area.abs() >= min_area
            && tidy(&mut ring)
            && simplify_ring(&mut ring, level.tolerance * detail, frame);
        (is_left && signed_area(&ring) * area > 0.0).then_some(ring)
    };
    rings.into_iter().filter_map(generalise).collect()
}
