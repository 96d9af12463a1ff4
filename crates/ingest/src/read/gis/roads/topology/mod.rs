//! Turns the centre lines of all GIS layers into roads that share vertices.

mod allowed_moves;
mod crossings;
mod earlier;
mod junctions;
mod lines;
mod neighbours;
mod overpasses;
mod plane;
mod repeats;
mod snap;
mod spots;
mod swapped_ids;
mod turns;

use rayon::slice::ParallelSliceMut;

pub(crate) use self::allowed_moves::LinkEnds;
use self::junctions::Junctions;
pub(crate) use self::lines::{IdHash, Joins, Lines, Mending, NewLine};
pub(crate) use self::plane::{Plane, between};
use self::repeats::Repeats;
pub(crate) use self::spots::LooseSpot;
pub(crate) use self::turns::{Signpost, Turn, Turns};
use crate::model::reasons::NO_EXTENT;
use crate::model::row_reasons::{
    ENDS_APART, ENDS_JOINED, OVERLAP, REPEATED, SNAPPED, SPLIT, STRAY_NODE, SWAPPED_NODES,
};
use crate::network::{Roads, Vertex};
use crate::read::collector::Collector;
use crate::{Result, Sample};

/// Joins the lines to each other and to the roads already collected, and adds them with their turns.
pub(crate) fn build(mut lines: Lines, mut turns: Turns, collector: &mut Collector) -> Result<()> {
    overpasses::lift_motorways(&mut lines);
    let mut events = vec![
        (SNAPPED, snap::snap(&mut lines)),
        (SPLIT, crossings::split(&mut lines)),
    ];
    lines.nodes.par_sort_unstable();
    let swapped = swapped_ids::mend(&mut lines);
    let (mut junctions, strays) = Junctions::new(&lines);
    let meetings = neighbours::join(&lines, &mut junctions);
    for (reason, points) in [
        (SWAPPED_NODES, swapped),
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
    let borrowed = earlier::meet(&lines, &mut junctions, road_map);
    let moved = borrowed.iter().filter_map(|(&end, &(_, vertex))| {
        let (end, position) = (end as usize, road_map.positions[vertex as usize]);
        (position != lines.positions[end]).then(|| (lines.line_of(end), position))
    });
    events.push((SNAPPED, moved.collect()));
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
    let spots = std::mem::take(&mut turns.spots);
    spots::place(spots, (&lines, &vertices), collector);
    let vertex_of = |id| {
        let &(found, point) = lines
            .nodes
            .get(lines.nodes.partition_point(|&(other, _)| other < id))?;
        (found == id).then(|| vertices[point as usize])
    };
    turns.resolve(vertex_of, &repeats.stand_ins, collector);
    Ok(())
}
