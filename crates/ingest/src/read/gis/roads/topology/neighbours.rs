//! Joins ends whose node ids differ, where two deliveries meet or a source asks for snapping.

use rayon::slice::ParallelSliceMut;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};
use rustc_hash::FxHashMap;

use super::junctions::{Junctions, canonical};
use super::lines::{Joins, Lines};
use super::plane::{Plane, units};

/// One point of each place.
#[derive(Default)]
pub(super) struct Meetings {
    pub(super) joined: Vec<u32>,
    /// A layer has several nodes there, as at a bridge, and nothing says which one is meant.
    pub(super) unsure: Vec<u32>,
}

#[derive(Clone, Copy)]
struct End {
    point: u32,
    line: u32,
    layer: u32,
}

pub(super) fn join(lines: &Lines, junctions: &mut Junctions) -> Meetings {
    let mut meetings = Meetings::default();
    let ends = lines
        .ends()
        .filter(|&(_, point)| lines.joins[point] == Joins::Node);
    let mut ends: Vec<_> = ends
        .map(|(line, point)| End {
            point: point as u32,
            line: line as u32,
            layer: lines.layer(line),
        })
        .collect();
    let mending = |end: &End| lines.lines[end.line as usize].mending;
    if ends.is_empty() {
        return meetings;
    }
    let mut is_met = vec![false; lines.positions.len()];
    for point in 0..lines.positions.len() {
        let leader = junctions.leader(point as u32) as usize;
        if leader != point {
            (is_met[point], is_met[leader]) = (true, true);
        }
    }
    let position = |end: &End| canonical(lines.positions[end.point as usize]);
    ends.par_sort_unstable_by_key(|end| (position(end), end.point));
    for place in ends.chunk_by(|a, b| position(a) == position(b)) {
        // Ids that are shared, and each in use by several lines, have the last word.
        let is_open = |end: &End| mending(end).own_node_ids || !is_met[end.point as usize];
        if place[0].layer == place[place.len() - 1].layer {
            let is_left =
                |end: &End| !is_met[end.point as usize] && mending(end).snap_metres == 0.0;
            let is_dead_end = place.len() > 1 && place.iter().any(is_left);
            meetings
                .unsure
                .extend(is_dead_end.then_some(place[0].point));
            continue;
        }
        if !place.iter().any(is_open) {
            continue;
        }
        let leaders: Vec<_> = place
            .iter()
            .map(|end| (end.layer, junctions.leader(end.point)))
            .collect();
        if leaders
            .windows(2)
            .any(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1)
        {
            meetings.unsure.push(place[0].point);
        } else if leaders.iter().any(|other| other.1 != leaders[0].1) {
            for end in place {
                junctions.join(place[0].point, end.point);
                is_met[end.point as usize] = true;
            }
            meetings.joined.push(place[0].point);
        }
    }
    let loose = ends
        .iter()
        .filter(|end| !is_met[end.point as usize] && mending(end).snap_metres > 0.0);
    for (point, target) in nearest_nodes(lines, loose, &ends) {
        if !std::mem::replace(&mut is_met[point as usize], true) {
            junctions.join(point, target);
            is_met[target as usize] = true;
            meetings.joined.push(point);
        }
    }
    meetings.joined.sort_unstable();
    meetings
}

/// Each loose end that has the end of another line within its reach, with the nearest such.
fn nearest_nodes<'a>(
    lines: &Lines,
    loose: impl Iterator<Item = &'a End>,
    all: &[End],
) -> Vec<(u32, u32)> {
    let reach = |end: &End| f64::from(lines.lines[end.line as usize].mending.snap_metres);
    let position = |end: &End| lines.positions[end.point as usize];
    let surroundings = |end: &End| {
        let square = Plane::at(position(end)).surroundings(reach(end));
        GeomWithData::new(Rectangle::from_aabb(square), *end)
    };
    let (loose, mut nearest) = (
        RTree::bulk_load(loose.map(surroundings).collect()),
        FxHashMap::default(),
    );
    for target in all {
        for GeomWithData { data: end, .. } in loose.locate_all_at_point(units(position(target))) {
            let distance = Plane::at(position(end)).distance(position(target));
            // A line that is shorter than the reach must not shrink to a point.
            let own = lines.span(end.line as usize);
            let is_own = [own.start, own.end - 1].iter().any(|&point| {
                point != end.point as usize && lines.positions[point] == position(target)
            });
            if distance <= reach(end) && target.line != end.line && !is_own {
                let offer = (distance.to_bits(), target.point);
                let best = nearest.entry(end.point).or_insert(offer);
                *best = offer.min(*best);
            }
        }
    }
    let mut pairs: Vec<_> = nearest
        .into_iter()
        .map(|(point, (_, target))| (point, target))
        .collect();
    pairs.sort_unstable();
    pairs
}
