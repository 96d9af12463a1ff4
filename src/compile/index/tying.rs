//! Ties houses to the nearest link of their street's name.

use kiwic_emit::{Angle, Position};
use kiwic_ingest::{Grid, Point};
use rstar::RTree;
use rstar::primitives::{GeomWithData, Line};

use super::parts::{Link, Range};
use crate::base::sphere::{self, Degrees, chord, in_space};
use crate::navigate::search::numbers::{share, step};

/// Further from its street, a house is more likely on a namesake that the map lacks.
const REACH_M: f64 = 1000.0;
/// A link for cars is preferred to a pavement of the same name that is nearer by less than this.
const PAVEMENT_M: f64 = 20.0;
/// The units of the smallest part that a parcel can be divided into.
const SMALLEST_PART: i32 = Grid::UNITS / 16;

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

/// A straight piece, with the place of its link and its own in that link.
type Step = GeomWithData<Line<[f64; 3]>, (usize, usize)>;

/// The steps of some links.
pub(super) struct Ties<'a> {
    links: &'a [&'a Link<'a>],
    grid: &'a Grid,
    steps: RTree<Step>,
}

impl<'a> Ties<'a> {
    pub fn new(links: &'a [&'a Link<'a>], grid: &'a Grid) -> Self {
        let mut steps = Vec::new();
        for (place, link) in links.iter().enumerate() {
            let points =
                (0..link.points.count()).map(|it| in_space(grid.degrees(link.points.at(it))));
            let points: Vec<_> = points.collect();
            let own = points
                .windows(2)
                .enumerate()
                .filter(|(_, it)| it[0] != it[1]);
            steps.extend(
                own.map(|(step, it)| GeomWithData::new(Line::new(it[0], it[1]), (place, step))),
            );
        }
        let steps = RTree::bulk_load(steps);
        Self { links, grid, steps }
    }

    pub fn tie(&self, house: Degrees) -> Option<Tie> {
        let point = in_space(house);
        let mut near = self
            .steps
            .nearest_neighbor_iter_with_distance_2(point)
            .peekable();
        let &(nearest, square) = near.peek().filter(|it| it.1.sqrt() <= REACH_M)?;
        let near = near.take_while(|it| it.1.sqrt() <= square.sqrt() + PAVEMENT_M);
        let step = near
            .map(|it| it.0)
            .find(|it| self.links[it.data.0].is_drivable)
            .unwrap_or(nearest);
        let (Line { from, to }, (link, index)) = (*step.geom(), step.data);
        let share = chord(from, step.geom().nearest_point(&point)) / chord(from, to);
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
            let number = if first <= last {
                first + count * step
            } else {
                first - count * step
            };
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
    let [Point { x: ax, y: ay }, Point { x: bx, y: by }] = link.middle_step();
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
        latitude: angle([ay, by], link.cell.row, grid.south.0, grid.parcel_height.0),
        longitude: angle([ax, bx], link.cell.column, grid.west.0, grid.parcel_width.0)
            .as_west_edge(),
    }
}
