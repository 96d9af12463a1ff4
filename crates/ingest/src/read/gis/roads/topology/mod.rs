//! Turns the centre lines of all GIS layers into roads that share vertices.

mod allowed_moves;
mod crossings;
mod junctions;
mod lines;
mod neighbours;
mod plane;
mod repeats;
mod snap;
mod turns;

use std::collections::BTreeMap;

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

pub(crate) use self::allowed_moves::LinkEnds;
use self::junctions::Junctions;
pub(crate) use self::lines::{IdHash, Joins, Lines, Mending, NewLine};
pub(crate) use self::plane::{Plane, between};
use self::repeats::Repeats;
pub(crate) use self::turns::{Turn, Turns};
use crate::model::reasons::NO_EXTENT;
use crate::model::row_reasons::{
    ENDS_APART, ENDS_JOINED, OVERLAP, REPEATED, SNAPPED, SPLIT, STRAY_NODE,
};
use crate::network::{RoadMap, Roads, Vertex};
use crate::read::collector::Collector;
use crate::{Position, Result, Sample};

/// Joins the lines to each other and to the roads already collected, and adds them with their turns.
pub(crate) fn build(mut lines: Lines, turns: Turns, collector: &mut Collector) -> Result<()> {
    let mut events = vec![
        (SNAPPED, snap::snap(&mut lines)),
        (SPLIT, crossings::split(&mut lines)),
    ];
    let (mut junctions, strays) = Junctions::new(&mut lines);
    let meetings = neighbours::join(&lines, &mut junctions);
    for (reason, points) in [
        (STRAY_NODE, strays),
        (ENDS_JOINED, meetings.joined),
        (ENDS_APART, meetings.unsure),
    ] {
        let case = |point: u32| {
            (
                lines.line_of(point as usize),
                lines.positions[point as usize],
            )
        };
        events.push((reason, points.into_iter().map(case).collect()));
    }

    let road_map = &mut collector.road_map;
    let borrowed = meet_earlier_roads(&lines, &mut junctions, road_map);
    Roads::check_size(road_map.positions.len() + lines.positions.len())?;
    let vertices = junctions.into_vertices(|leader| {
        borrowed
            .get(&leader)
            .map(|&(_, vertex)| vertex)
            .unwrap_or_else(|| {
                road_map.positions.push(lines.positions[leader as usize]);
                road_map.positions.len() as Vertex - 1
            })
    });
    let repeats = Repeats::find(&lines, &vertices, turns.links.iter().map(|link| link.1));
    let (mut collapsed, mut repeated) = (Vec::new(), Vec::new());
    let start = |line| (line, lines.positions[lines.span(line).start]);
    for line in 0..lines.lines.len() {
        let mut is_kept = false;
        for stretch in repeats.stretches(lines.span(line)) {
            is_kept |=
                road_map
                    .roads
                    .push_like(&lines.roads, line, vertices[stretch].iter().copied());
        }
        match repeats.first_in(lines.span(line)) {
            Some(point) => repeated.push((line, lines.positions[point])),
            None => collapsed.extend((!is_kept).then(|| start(line))),
        }
    }
    let conflicts = repeats.conflicts.iter().copied().map(start).collect();
    events.extend([
        (NO_EXTENT, collapsed),
        (REPEATED, repeated),
        (OVERLAP, conflicts),
    ]);
    for (reason, (line, position)) in events
        .iter()
        .flat_map(|(reason, cases)| cases.iter().map(|case| (*reason, *case)))
    {
        let sample = || {
            Sample::new(
                lines.roads.source(line).describe(&collector.layers),
                Some(position.degrees()),
            )
        };
        collector.statistics.notices.add(reason, sample);
    }
    let vertex_of = |id| {
        let &(found, point) = lines
            .nodes
            .get(lines.nodes.partition_point(|&(other, _)| other < id))?;
        (found == id).then(|| vertices[point as usize])
    };
    turns.resolve(vertex_of, &repeats.stand_ins, collector);
    Ok(())
}

/// For the leaders of ends that lie on an OpenStreetMap road's vertex, or within their snapping
/// distance of one, the distance in centimetres and that vertex.
fn meet_earlier_roads(
    lines: &Lines,
    junctions: &mut Junctions,
    earlier: &RoadMap,
) -> BTreeMap<u32, (u32, Vertex)> {
    let mut nearest = BTreeMap::new();
    if earlier.roads.len() == 0 {
        return nearest;
    }
    let ends = lines
        .ends()
        .filter(|&(_, point)| lines.joins[point] != Joins::Nothing)
        .map(|(line, point)| {
            let (plane, reach) = (
                Plane::at(lines.positions[point]),
                f64::from(lines.lines[line].mending.snap_metres),
            );
            GeomWithData::new(
                Rectangle::from_aabb(plane.surroundings(reach)),
                (point as u32, reach),
            )
        });
    let ends = RTree::bulk_load(ends.collect());
    for vertex in earlier.roads.drivable_vertices() {
        let position: Position = earlier.positions[vertex as usize];
        for &GeomWithData {
            data: (point, reach),
            ..
        } in ends.locate_all_at_point(plane::units(position))
        {
            let distance = Plane::at(position).distance(lines.positions[point as usize]);
            if distance <= reach {
                let offered = ((distance * 100.0) as u32, vertex);
                nearest
                    .entry(junctions.leader(point))
                    .and_modify(|best: &mut (u32, Vertex)| *best = offered.min(*best))
                    .or_insert(offered);
            }
        }
    }
    nearest
}
