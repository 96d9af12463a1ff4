//! Finds the place on the road network at which a trip to or from a position begins.

use std::sync::Arc;

use kiwic_emit::Result;
use kiwic_emit::frames::TrafficSide;
use kiwic_emit::frames::codes::RoadType;

use super::graph::Graph;
use super::ground::{self, Degrees};
use super::lattice::{Cell, Point, UNITS};
use super::search::Anchor;
use super::streets::{MapLink, Streets, Stretch};

/// Rounding moves a junction by up to half a unit on each axis, and a position given to six
/// decimals may round the other way. A place this many units from a junction is the junction.
const JUNCTION_REACH: f64 = 1.5;

/// Distances that differ by fewer metres are equal.
const TIE_M: f64 = 1e-6;

/// A street is preferred to a tunnel or a motorway unless it is so much further away.
const NO_WAY_ON_M: f64 = 150.0;
/// The same for other slip roads, and for a bridge.
const HARDLY_A_WAY_ON_M: f64 = 30.0;
/// A position this near to the line of a road in the open is on that road.
const ON_THE_ROAD_M: f64 = 10.0;

/// Where a trip begins or ends.
#[derive(Clone)]
pub(super) struct Place {
    /// At least one. There are several at a junction, and on a road that is stored more than once.
    pub footholds: Vec<Foothold>,
    /// How far the position is from it.
    pub metres: f64,
    /// The side that traffic keeps there, if the disc says.
    pub traffic: Option<TrafficSide>,
}

impl Place {
    pub fn anchors(&self) -> Vec<Anchor> {
        self.footholds
            .iter()
            .map(|foothold| foothold.anchor)
            .collect()
    }
}

/// An anchor, with what is needed to draw from it.
#[derive(Clone)]
pub(super) struct Foothold {
    pub anchor: Anchor,
    /// The first id of the anchor's link.
    pub first_id: u32,
    /// Where that link starts and ends.
    pub ends: [Point; 2],
}

/// The point of one map link that is nearest to the position.
struct Projection {
    link: Arc<MapLink>,
    cell: Cell,
    metres: f64,
    /// The distance, and what counts against the road.
    score: f64,
    /// The index of the point before it.
    segment: usize,
    point: [f64; 2],
}

/// The nearest place within `radius_m`, on whatever road.
pub(super) fn nearest(
    graph: &mut Graph,
    streets: &mut Streets,
    position: Degrees,
    radius_m: f64,
) -> Result<Option<Place>> {
    snap(graph, streets, position, radius_m, &|_, _| 0.0)
}

/// The place within `radius_m` at which a driver would stop, on a link whose id is `allowed`.
pub(super) fn usable(
    graph: &mut Graph,
    streets: &mut Streets,
    position: Degrees,
    radius_m: f64,
    allowed: impl Fn(u32) -> bool,
) -> Result<Option<Place>> {
    let lattice = streets.lattice;
    let right_on_it = JUNCTION_REACH * lattice.unit[1] * ground::metres_per_degree(position[1])[1];
    let handicap = |link: &MapLink, metres: f64| match () {
        _ if !allowed(link.id) => f64::INFINITY,
        _ if link.tunnel && metres > right_on_it => NO_WAY_ON_M,
        _ if metres <= ON_THE_ROAD_M => 0.0,
        _ if link.road.class == RoadType::FREEWAY_1.0 => NO_WAY_ON_M,
        _ if link.road.ramp || link.bridge => HARDLY_A_WAY_ON_M,
        _ => 0.0,
    };
    snap(graph, streets, position, radius_m, &handicap)
}

/// The metres that count against a link at this distance.
type Handicap<'a> = &'a dyn Fn(&MapLink, f64) -> f64;

fn snap(
    graph: &mut Graph,
    streets: &mut Streets,
    position: Degrees,
    radius_m: f64,
    handicap: Handicap,
) -> Result<Option<Place>> {
    let lattice = streets.lattice;
    let per_degree = ground::metres_per_degree(position[1]);
    let scale = [0, 1].map(|axis| (per_degree[axis] * lattice.unit[axis]).max(TIE_M));
    // A junction's own coordinates may be half a unit from where it is stored.
    let radius_m = radius_m + scale[0].hypot(scale[1]);
    let nearest = projections(streets, lattice.point(position), scale, radius_m, handicap)?;
    let mut found = footholds(graph, streets, &nearest)?;
    let Some(&Projection {
        point: [x, y],
        metres,
        cell,
        ..
    }) = nearest.first()
    else {
        return Ok(None);
    };
    let ends = found.iter().flat_map(|foothold| foothold.ends);
    let gaps = ends.map(|end| ((f64::from(end[0]) - x).hypot(f64::from(end[1]) - y), end));
    if let Some((gap, junction)) = gaps.min_by(|a, b| a.0.total_cmp(&b.0))
        && gap <= JUNCTION_REACH
    {
        let nearest = projections(streets, junction, scale, TIE_M, handicap)?;
        found = footholds(graph, streets, &nearest)?;
    }
    let traffic = streets.tile(cell)?.traffic;
    Ok((!found.is_empty()).then_some(Place {
        footholds: found,
        metres,
        traffic,
    }))
}

/// `scale` is the length of a unit to the east and to the north.
fn projections(
    streets: &mut Streets,
    at: Point,
    scale: [f64; 2],
    radius_m: f64,
    handicap: Handicap,
) -> Result<Vec<Projection>> {
    let unit_m = scale[0].max(scale[1]);
    let mut near: Vec<Projection> = Vec::new();
    let mut least = radius_m + NO_WAY_ON_M;
    for (gap, cell, at) in cells_by_distance(streets, at, scale, radius_m) {
        if gap > least + TIE_M {
            break;
        }
        for link in &streets.tile(cell)?.links {
            let (metres, segment, point) = project(&link.points, at, scale);
            // No car gets onto a ferry under way, so one counts only for a position right on it.
            let is_offshore = link.road.ferry && metres > JUNCTION_REACH * unit_m;
            if metres > least + unit_m || metres > radius_m + TIE_M || is_offshore {
                continue;
            }
            let score = metres + handicap(link, metres);
            if score <= least + unit_m {
                least = least.min(score);
                near.push(Projection {
                    link: Arc::clone(link),
                    cell,
                    metres,
                    score,
                    segment,
                    point,
                });
            }
        }
    }
    near.sort_by(|a, b| a.score.total_cmp(&b.score));
    let ties = near.partition_point(|near| near.score <= least + TIE_M);
    // A copy that is stored the other way round has other points inserted on its long steps.
    let others = near.split_off(ties);
    let is_copy = |other: &Projection| near.iter().any(|tie| tie.link.doubles(&other.link));
    let copies: Vec<_> = others
        .into_iter()
        .filter(|other| other.score <= least + unit_m && is_copy(other))
        .collect();
    near.extend(copies);
    Ok(near)
}

/// The cells within reach, nearest first, each with the point as seen from there: a map may
/// also lie a whole turn to the east or west.
fn cells_by_distance(
    streets: &Streets,
    at: Point,
    scale: [f64; 2],
    radius_m: f64,
) -> Vec<(f64, Cell, [f64; 2])> {
    let lattice = &streets.lattice;
    let units = f64::from(UNITS);
    let mut cells = Vec::new();
    for turns in [0.0, -1.0, 1.0] {
        let at = [
            f64::from(at[0]) + (turns * 360.0 / lattice.unit[0]).round(),
            f64::from(at[1]),
        ];
        let range = |axis: usize| {
            let reach = radius_m / scale[axis] + 1.0;
            let [first, last] =
                [-reach, reach].map(|side| ((at[axis] + side) / units).floor() as i32);
            first.max(0)..=last.min(lattice.cells[axis] - 1)
        };
        for cell in range(1).flat_map(|row| range(0).map(move |column| [column, row])) {
            let gap = |axis: usize| {
                let low = f64::from(cell[axis]) * units;
                scale[axis] * (at[axis] - at[axis].clamp(low, low + units))
            };
            cells.push((gap(0).hypot(gap(1)), cell, at));
        }
    }
    cells.sort_by(|a, b| a.0.total_cmp(&b.0));
    cells
}

/// The distance to a line's nearest point, the segment that holds it, and the point.
fn project(line: &[Point], at: [f64; 2], scale: [f64; 2]) -> (f64, usize, [f64; 2]) {
    let mut best = (f64::INFINITY, 0, at);
    for (segment, pair) in line.windows(2).enumerate() {
        let (from, to) = (pair[0].map(f64::from), pair[1].map(f64::from));
        let step = [scale[0] * (to[0] - from[0]), scale[1] * (to[1] - from[1])];
        let aim = [scale[0] * (at[0] - from[0]), scale[1] * (at[1] - from[1])];
        let square = step[0] * step[0] + step[1] * step[1];
        let share = if square > 0.0 {
            ((step[0] * aim[0] + step[1] * aim[1]) / square).clamp(0.0, 1.0)
        } else {
            0.0
        };
        let miss = [aim[0] - share * step[0], aim[1] - share * step[1]];
        let miss = miss[0] * miss[0] + miss[1] * miss[1];
        if miss < best.0 {
            best = (
                miss,
                segment,
                [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis])),
            );
        }
    }
    (best.0.sqrt(), best.1, best.2)
}

fn footholds(
    graph: &mut Graph,
    streets: &mut Streets,
    projections: &[Projection],
) -> Result<Vec<Foothold>> {
    let lattice = streets.lattice;
    let mut footholds = Vec::new();
    // A road that is open to all in its other direction is still the one that the trip is on.
    let is_beside_through_road = |link: &MapLink| {
        (projections.iter())
            .any(|near| !near.link.road.destination_only && !near.link.doubles(link))
    };
    for Projection {
        link,
        cell,
        segment,
        point,
        ..
    } in projections
    {
        let position = lattice.degrees_between(*point);
        let Some((departure, ids)) =
            graph.find(link.id, &streets.tile(*cell)?.regions, position)?
        else {
            continue;
        };
        let [start, end] = link.ends();
        let behind = streets.follow((ids.first..link.id).rev(), true, start)?;
        let ahead = streets.follow(link.id + 1..=ids.last, false, end)?;
        let line: Vec<Degrees> = link
            .points
            .iter()
            .map(|&point| lattice.degrees(point))
            .collect();
        let (before, after) = line.split_at(segment + 1);
        let length = |stretches: &[Stretch]| {
            stretches
                .iter()
                .map(|stretch| stretch.link.metres(&lattice))
                .sum::<f64>()
        };
        let before = length(&behind) + ground::length(&[before, &[position]].concat());
        let after = length(&ahead) + ground::length(&[&[position], after].concat());
        let along = if before > 0.0 {
            before / (before + after)
        } else {
            0.0
        };
        footholds.push(Foothold {
            anchor: Anchor {
                link: departure,
                along,
                is_side_door: link.road.destination_only && is_beside_through_road(link),
            },
            first_id: ids.first,
            ends: [
                behind.last().map_or(start, Stretch::end),
                ahead.last().map_or(end, Stretch::end),
            ],
        });
    }
    Ok(footholds)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_nearest_point_is_measured_on_the_ground() {
        let corner = [[0, 0], [10, 0], [10, 10]];
        assert_eq!(
            project(&corner, [6.0, 3.0], [1.0, 1.0]),
            (3.0, 0, [6.0, 0.0])
        );
        assert_eq!(
            project(&corner, [6.0, 5.0], [0.5, 1.0]),
            (2.0, 1, [10.0, 5.0])
        );
        assert_eq!(
            project(&corner, [-3.0, -4.0], [1.0, 1.0]),
            (5.0, 0, [0.0, 0.0])
        );
    }
}
