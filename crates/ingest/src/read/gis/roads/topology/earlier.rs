//! Joins the ends of centre lines to the OpenStreetMap roads that were read before them.

use std::collections::BTreeMap;

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::junctions::Junctions;
use super::lines::{Joins, Lines};
use super::plane::{self, Plane};
use crate::network::{RoadMap, Vertex};
use crate::work::paged::Paged;

/// For the leaders of ends that lie on such a road's vertex, or within their snapping distance of
/// one, the distance in centimetres and that vertex.
pub(super) fn meet(
    lines: &Lines,
    junctions: &mut Junctions,
    earlier: &RoadMap,
) -> BTreeMap<u32, (u32, Vertex)> {
    let mut nearest = BTreeMap::new();
    if earlier.roads.len() == 0 {
        return nearest;
    }
    let mut loose = Paged::filled(true, lines.positions.len(), lines.positions.pager());
    for point in 0..lines.positions.len() {
        let leader = junctions.leader(point as u32) as usize;
        if leader != point {
            (loose[point], loose[leader]) = (false, false);
        }
    }
    let ends = lines
        .ends()
        .filter(|&(_, point)| lines.joins[point] != Joins::Nothing);
    let ends = ends.map(|(line, point)| {
        let reach = f64::from(lines.lines[line].mending.snap_metres);
        let surroundings = Plane::at(lines.positions[point]).surroundings(reach);
        GeomWithData::new(Rectangle::from_aabb(surroundings), (point, reach))
    });
    let (ends, ground) = (RTree::bulk_load(ends.collect()), ground_level(lines));
    for (vertex, height) in earlier.roads.drivable_heights() {
        let position = earlier.positions[vertex as usize];
        for end in ends.locate_all_at_point(plane::units(position)) {
            let (point, reach) = end.data;
            let distance = Plane::at(position).distance(lines.positions[point]);
            let own_height = (lines.joins[point].level()).map_or(0, |it| it.cmp(&ground) as i8);
            // Where both run on, one passes over the other.
            let crosses = !loose[point] && height.is_some_and(|it| it != own_height);
            if distance <= reach && !crosses {
                let offered = ((distance * 100.0) as u32, vertex);
                let best = nearest
                    .entry(junctions.leader(point as u32))
                    .or_insert(offered);
                *best = offered.min(*best);
            }
        }
    }
    nearest
}

/// The commonest z-level, since some suppliers count from 1.
fn ground_level(lines: &Lines) -> i8 {
    let mut counts = BTreeMap::<i8, u64>::new();
    for level in lines.ends().filter_map(|(_, end)| lines.joins[end].level()) {
        *counts.entry(level).or_default() += 1;
    }
    let commonest = (counts.into_iter()).max_by_key(|&(level, count)| (count, level == 0));
    commonest.map_or(0, |(level, _)| level)
}
