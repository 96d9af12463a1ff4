//! Ties houses to the nearest link of their street's name.

use std::ops::{ControlFlow, Range as Span};

use kiwic_emit::{Angle, Position};
use kiwic_ingest::house_numbers::{nth, step};
use kiwic_ingest::{Grid, Point};
use rstar::primitives::{GeomWithData, Line, Rectangle};
use rstar::{AABB, PointDistance, RTree};

use super::parts::middle_step;
use super::parts::{Link, Range};
use crate::base::sphere::{self, Degrees, chord, in_space};
use crate::navigate::search::numbers::share;

/// Further from its street, a house is more likely on a namesake that the map lacks.
const REACH_M: f64 = 1000.0;
/// A link for cars is preferred to a pavement of the same name that is nearer by less than this.
const PAVEMENT_M: f64 = 20.0;
/// The units of the smallest part that a parcel can be divided into.
const SMALLEST_PART: i32 = Grid::UNITS / 16;

/// So many steps of a link share a box, since the tree costs more to build than to search.
const STEPS_IN_A_BOX: usize = 16;

/// Where a house meets a link.
#[derive(Clone, Copy)]
pub(super) struct Tie {
    /// The link's place among those given.
    pub link: usize,
    /// The steps from its start.
    pub along: f64,
    pub is_left: bool,
    pub at: Degrees,
}

/// The box round some steps, with their link's place and where they start among its points.
type Steps = GeomWithData<Rectangle<[f64; 3]>, (u32, u32)>;

/// The metres from a house to a step, the place of its link, and its own in that link.
type Offer = (f64, usize, usize);

/// The steps of some links.
pub(super) struct Ties<'a> {
    links: &'a [&'a Link<'a>],
    grid: &'a Grid,
    /// The points of all links in space, and where those of each link start.
    points: Vec<[f64; 3]>,
    starts: Vec<usize>,
    boxes: RTree<Steps>,
}

impl<'a> Ties<'a> {
    pub fn new(links: &'a [&'a Link<'a>], grid: &'a Grid) -> Self {
        let mut points = Vec::with_capacity(links.iter().map(|it| it.points.count()).sum());
        let (mut starts, mut boxes) = (vec![0], Vec::with_capacity(links.len()));
        for (link, place) in links.iter().zip(0..) {
            let (start, count) = (points.len(), link.points.count());
            points.extend((0..count).map(|it| in_space(grid.degrees(link.points.at(it)))));
            starts.push(points.len());
            for first in (0..count - 1).step_by(STEPS_IN_A_BOX) {
                let bounds = AABB::from_points(&points[start..][corners(first, count)]);
                boxes.push(Steps::new(bounds.into(), (place, first as u32)));
            }
        }
        Self {
            links,
            grid,
            points,
            starts,
            boxes: RTree::bulk_load(boxes),
        }
    }

    fn points_of(&self, link: usize) -> &[[f64; 3]] {
        &self.points[self.starts[link]..self.starts[link + 1]]
    }

    /// Looks ever further, since most houses are close to their street.
    fn best_step(&self, point: [f64; 3]) -> Option<Offer> {
        let radii = [60.0, 250.0, REACH_M + PAVEMENT_M];
        let best = radii.into_iter().find_map(|it| self.best_within(point, it));
        best.filter(|&[nearest, _]| nearest.0 <= REACH_M)
            .map(|[_, best]| best)
    }

    /// The nearest step and the best, unless one beyond the radius could be either. Of steps that
    /// are as near, the first wins.
    fn best_within(&self, point: [f64; 3], radius: f64) -> Option<[Offer; 2]> {
        const NONE: Offer = (f64::INFINITY, 0, 0);
        let (mut nearest, mut drivable) = (NONE, NONE);
        let [least, greatest] = [-radius, radius].map(|step| point.map(|it| it + step));
        let around = AABB::from_corners(least, greatest);
        let _: ControlFlow<()> = self
            .boxes
            .locate_in_envelope_intersecting_int(around, |steps| {
                let (link, first) = (steps.data.0 as usize, steps.data.1 as usize);
                let points = self.points_of(link);
                let pairs = points[corners(first, points.len())].windows(2).zip(first..);
                for (pair, step) in pairs.filter(|(pair, _)| pair[0] != pair[1]) {
                    let metres = Line::new(pair[0], pair[1]).distance_2(&point).sqrt();
                    let offer = (metres, link, step);
                    if offer < nearest {
                        nearest = offer;
                    }
                    if offer < drivable && self.links[link].is_drivable {
                        drivable = offer;
                    }
                }
                ControlFlow::Continue(())
            });
        let furthest = nearest.0 + PAVEMENT_M;
        let best = if drivable.0 <= furthest {
            drivable
        } else {
            nearest
        };
        (drivable.0.min(furthest) <= radius).then_some([nearest, best])
    }

    pub fn tie(&self, house: Degrees) -> Option<Tie> {
        let point = in_space(house);
        let (_, link, index) = self.best_step(point)?;
        let [from, to] = [index, index + 1].map(|it| self.points_of(link)[it]);
        let share = chord(from, Line::new(from, to).nearest_point(&point)) / chord(from, to);
        let [start, end] =
            [index, index + 1].map(|it| self.grid.degrees(self.links[link].points.at(it)));
        let [ahead, aside] =
            [end, house].map(|it| [sphere::wrapped(it[0] - start[0]), it[1] - start[1]]);
        Some(Tie {
            link,
            along: index as f64 + share,
            is_left: ahead[0] * aside[1] > ahead[1] * aside[0],
            at: sphere::between(start, end, share),
        })
    }

    /// The first and the last number of a range on each link that it runs along.
    pub fn tie_range(&self, range: &Range) -> Vec<(u32, Tie)> {
        let line: Vec<_> = range.line.iter().map(|it| it.degrees()).collect();
        let ([first, last], step) = (range.numbers, step(range.numbers));
        let tie = |count: u32| {
            let number = nth(range.numbers, count);
            let (index, at) = sphere::along(&line, share(range.numbers, number));
            Some((
                number,
                self.tie(beside(at, line.get(index..index + 2)?, range.is_left))?,
            ))
        };
        let (mut ties, mut spans) = (Vec::new(), vec![[0, first.abs_diff(last) / step]]);
        while let Some([low, high]) = spans.pop() {
            let ends = [tie(low), tie(high)];
            let [start, end] = ends.map(|it| it.map(|(_, tie)| tie.link));
            if start == end || high - low < 2 {
                ties.extend(ends.into_iter().flatten());
            } else {
                spans.extend([[low.midpoint(high), high], [low, low.midpoint(high)]]);
            }
        }
        ties
    }
}

/// The places of the points in the box that starts at `first`, in a link of so many.
fn corners(first: usize, count: usize) -> Span<usize> {
    first..count.min(first + STEPS_IN_A_BOX + 1)
}

/// A position some three metres to one side of a step.
fn beside([lon, lat]: Degrees, step: &[Degrees], is_left: bool) -> Degrees {
    let [east, north] = [
        sphere::wrapped(step[1][0] - step[0][0]),
        step[1][1] - step[0][1],
    ];
    let scale =
        if is_left { 3e-5 } else { -3e-5 } / (east * east + north * north).sqrt().max(1e-12);
    [lon - north * scale, lat + east * scale]
}

/// A point of the link that finds its map frame, however its parcel is divided: rounding to the
/// format's angles keeps it strictly inside the smallest part that there can be.
pub(super) fn frame_position(link: &Link, grid: &Grid) -> Position {
    let [Point { x: ax, y: ay }, Point { x: bx, y: by }] = middle_step(link.points);
    let angle = |[a, b]: [i32; 2], cell: u16, edge: i32, parcel: i32| {
        let first = i32::from(cell) * Grid::UNITS;
        let part =
            a.midpoint(b).clamp(first, first + Grid::UNITS - 1) / SMALLEST_PART * SMALLEST_PART;
        let eighths = |units: i32| {
            f64::from(edge) + f64::from(units) * f64::from(parcel) / f64::from(Grid::UNITS)
        };
        let (least, greatest) = (
            eighths(part).floor() + 1.0,
            eighths(part + SMALLEST_PART).ceil() - 1.0,
        );
        Angle::from_eighths(
            eighths(a)
                .midpoint(eighths(b))
                .round()
                .min(greatest)
                .max(least) as i32,
        )
    };
    Position {
        latitude: angle(
            [ay, by],
            link.points.cell.row,
            grid.south.0,
            grid.parcel_height.0,
        ),
        longitude: angle(
            [ax, bx],
            link.points.cell.column,
            grid.west.0,
            grid.parcel_width.0,
        )
        .as_west_edge(),
    }
}
