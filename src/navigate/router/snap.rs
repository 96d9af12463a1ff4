//! Finds the places on the road network that are nearest to a position.

use std::sync::Arc;

use kiwic_emit::Result;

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

/// An anchor, with what is needed to draw from it.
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
    /// The index of the point before it.
    segment: usize,
    point: [f64; 2],
}

/// Every nearest place within `radius_m`. There are several at a junction, and on a road that is
/// stored more than once to carry a restriction through several junctions.
pub(super) fn snap(
    graph: &mut Graph,
    streets: &mut Streets,
    position: Degrees,
    radius_m: f64,
) -> Result<Vec<Foothold>> {
    let lattice = streets.lattice;
    let per_degree = ground::metres_per_degree(position[1]);
    let scale = [0, 1].map(|axis| (per_degree[axis] * lattice.unit[axis]).max(TIE_M));
    // A junction's own coordinates may be half a unit from where it is stored.
    let radius_m = radius_m + scale[0].hypot(scale[1]);
    let nearest = projections(streets, lattice.point(position), scale, radius_m)?;
    let found = footholds(graph, streets, &nearest)?;
    let Some(Projection { point: [x, y], .. }) = nearest.first() else {
        return Ok(found);
    };
    let ends = found.iter().flat_map(|foothold| foothold.ends);
    let gaps = ends.map(|end| ((f64::from(end[0]) - x).hypot(f64::from(end[1]) - y), end));
    match gaps.min_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((gap, junction)) if gap <= JUNCTION_REACH => {
            let nearest = projections(streets, junction, scale, TIE_M)?;
            footholds(graph, streets, &nearest)
        }
        _ => Ok(found),
    }
}

/// `scale` is the length of a unit to the east and to the north.
fn projections(
    streets: &mut Streets,
    at: Point,
    scale: [f64; 2],
    radius_m: f64,
) -> Result<Vec<Projection>> {
    let unit_m = scale[0].max(scale[1]);
    let mut near: Vec<Projection> = Vec::new();
    let mut least = radius_m;
    for (gap, cell, at) in cells_by_distance(streets, at, scale, radius_m) {
        if gap > least + TIE_M {
            break;
        }
        for link in &streets.tile(cell)?.links {
            let (metres, segment, point) = project(&link.points, at, scale);
            // No car gets onto a ferry under way, so one counts only for a position right on it.
            let is_offshore = link.road.ferry && metres > JUNCTION_REACH * unit_m;
            if metres <= least + unit_m && !is_offshore {
                least = least.min(metres);
                near.push(Projection {
                    link: Arc::clone(link),
                    cell,
                    metres,
                    segment,
                    point,
                });
            }
        }
    }
    near.sort_by(|a, b| a.metres.total_cmp(&b.metres));
    let ties = near.partition_point(|near| near.metres <= least + TIE_M);
    // A copy that is stored the other way round has other points inserted on its long steps.
    let others = near.split_off(ties);
    let is_copy = |other: &Projection| near.iter().any(|tie| tie.link.doubles(&other.link));
    let copies: Vec<_> = others
        .into_iter()
        .filter(|other| other.metres <= least + unit_m && is_copy(other))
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
