//! Readies the roads for noding: clips them, joins them at 180 degrees, adds vertices to very long
//! segments, and orders them by place.

use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::arrange::arrange;
use super::compact::compact;
use super::{RoadMap, Roads, Vertex, timing};
use crate::model::extent::{Course, Hull, Window};
use crate::model::outline::Outline;
use crate::model::reach::Reach;
use crate::model::reasons::{NO_EXTENT, OUTSIDE_CLIP};
use crate::work::paged::Change;
use crate::work::parallel;
use crate::{Notices, Position, Result, Sample};

/// About 10 km, in the unit of a position. Noding can then cut any road into edges of a length
/// that a cost record holds.
pub(super) const LONGEST_SEGMENT: i64 = 900_000;

const ROADS_PER_JOB: usize = 2048;

/// The box that roads are cut to, and the polygon.
type Clip<'a> = (Option<Window>, Option<&'a Outline>);

/// Also adds the roads to the data's extent.
pub(crate) fn prepare(
    mut map: RoadMap,
    clip: Clip,
    layers: &[String],
    extent: &mut Hull,
    notices: &mut Notices,
) -> Result<RoadMap> {
    join_at_antimeridian(&mut map);
    timing::measure_lines(&mut map);
    let known = map.positions.len() as Vertex;
    let (mut roads, mut added, mut changes) = (Roads::new(map.pager()), Vec::new(), Vec::new());
    parallel::ordered(
        jobs(&map.roads),
        |range| Ok(Prepared::of(range, &map, clip, layers)),
        |mut job| {
            if !job.added.is_empty() {
                let new = job
                    .roads
                    .vertices
                    .iter_mut()
                    .filter(|vertex| **vertex >= known);
                new.for_each(|vertex| *vertex += added.len() as Vertex);
                added.extend(job.added);
            }
            extent.merge(&job.extent);
            notices.merge(job.notices);
            let first = roads.len();
            changes.extend(job.changes.into_iter().map(|Change { old, new }| Change {
                old,
                new: first + new.start..first + new.end,
            }));
            roads.append(&job.roads)
        },
    )?;
    map.roads.replace(&changes, roads)?;
    map.positions.extend(added);
    compact(&mut map);
    arrange(&mut map).map(|()| map)
}

/// The roads, as many at a time as one thread takes.
pub(super) fn jobs(roads: &Roads) -> impl Iterator<Item = Result<Range<usize>>> + use<> {
    let count = roads.len();
    let starts = (0..count).step_by(ROADS_PER_JOB);
    starts.map(move |start| Ok(start..count.min(start + ROADS_PER_JOB)))
}

/// Makes one vertex of those that roads have at one latitude on 180 degrees east and west.
fn join_at_antimeridian(map: &mut RoadMap) {
    let is_on_it = |position: &Position| i64::from(position.lon).abs() == Position::HALF_TURN;
    if !(map.positions.par_chunks(1 << 16)).any(|some| some.iter().any(is_on_it)) {
        return;
    }
    let mut by_latitude = FxHashMap::default();
    for &vertex in map.roads.vertices.iter() {
        let position = map.positions[vertex as usize];
        if is_on_it(&position) {
            by_latitude.entry(position.lat).or_insert(vertex);
        }
    }
    map.renumber(|vertex, positions| match positions[vertex as usize] {
        position if is_on_it(&position) => *by_latitude.get(&position.lat).unwrap_or(&vertex),
        _ => vertex,
    });
}

/// What became of some roads.
#[derive(Default)]
struct Prepared {
    /// Those that are not kept as they are, and which of `roads` take their places.
    changes: Vec<Change>,
    roads: Roads,
    /// New vertices, numbered as if they followed the map's own.
    added: Vec<Position>,
    extent: Hull,
    notices: Notices,
    /// The stretch at hand.
    vertices: Vec<Vertex>,
    course: Vec<Position>,
}

impl Prepared {
    fn of(roads: Range<usize>, map: &RoadMap, (clip, outline): Clip, layers: &[String]) -> Self {
        let mut prepared = Self::default();
        for road in roads {
            let (before, mut clipped) = (prepared.roads.len(), false);
            let vertices = &map.roads.vertices[map.roads.span(road)];
            if outline.is_none() && prepared.keep_whole(map, road, clip) {
                continue;
            }
            for pair in vertices.windows(2) {
                let ends =
                    [pair[0], pair[1]].map(|vertex| (vertex, map.positions[vertex as usize]));
                let span = clip.map_or(Some([0.0, 1.0]), |clip| inside(ends[0].1, ends[1].1, clip));
                let mut reached = 0.0;
                let mut keep = |span: [f64; 2]| {
                    if span[0] > reached {
                        prepared.end_stretch(map, road);
                    }
                    prepared.segment(map, ends, span);
                    reached = span[1];
                };
                match (span, outline) {
                    (Some([enter, leave]), Some(outline)) => outline
                        .spans(ends[0].1, ends[1].1)
                        .into_iter()
                        .map(|span| [span[0].max(enter), span[1].min(leave)])
                        .filter(|span| span[0] < span[1])
                        .for_each(keep),
                    (Some(span), None) => keep(span),
                    (None, _) => {}
                }
                if reached < 1.0 {
                    prepared.end_stretch(map, road);
                    clipped = true;
                }
            }
            prepared.end_stretch(map, road);
            prepared.note_change(road, before);
            if prepared.roads.len() == before {
                let reason = if clipped { OUTSIDE_CLIP } else { NO_EXTENT };
                prepared.notices.add(reason, || {
                    let start = map.positions[vertices[0] as usize].degrees();
                    Sample::new(map.roads.source(road).describe(layers), Some(start))
                });
            }
        }
        prepared
    }

    /// The road gives way to those from `first` on.
    fn note_change(&mut self, road: usize, first: usize) {
        let (old, new) = (road..road + 1, first..self.roads.len());
        match self.changes.last_mut() {
            Some(last) if last.old.end == road => (last.old.end, last.new.end) = (old.end, new.end),
            _ => self.changes.push(Change { old, new }),
        }
    }

    /// Says whether a road needs no change, as most do, and if so adds it to the extent.
    fn keep_whole(&mut self, map: &RoadMap, road: usize, clip: Option<Window>) -> bool {
        let vertices = &map.roads.vertices[map.roads.span(road)];
        let reach = Reach::of(
            vertices
                .iter()
                .map(|&vertex| map.positions[vertex as usize]),
        );
        let Some(corners @ [low, high]) = reach.corners() else {
            return false;
        };
        let is_short =
            low.east_to(high) + i64::from(high.lat) - i64::from(low.lat) < LONGEST_SEGMENT;
        let is_inside = clip.is_none_or(|clip| inside(low, high, clip) == Some([0.0, 1.0]));
        // Joining at 180 degrees may have made two vertices in a row the same.
        if is_short && is_inside && vertices.windows(2).all(|pair| pair[0] != pair[1]) {
            self.extent.add(Course::of_line(&corners).window());
            return true;
        }
        false
    }

    /// Adds the part of a segment between two fractions of its length to the stretch.
    #[inline]
    fn segment(
        &mut self,
        map: &RoadMap,
        [from, to]: [(Vertex, Position); 2],
        [enter, leave]: [f64; 2],
    ) {
        let (start, end) = (from.1, to.1);
        let (east, north) = (
            start.east_to(end),
            i64::from(end.lat) - i64::from(start.lat),
        );
        let is_first = self.vertices.is_empty();
        let mut push = |share: f64| {
            let (vertex, position) = match share {
                0.0 => from,
                1.0 => to,
                _ => {
                    let position = Position::wrapped(
                        i64::from(start.lon) + (east as f64 * share).round() as i64,
                        start.lat + (north as f64 * share).round() as i32,
                    );
                    self.added.push(position);
                    (
                        (map.positions.len() + self.added.len() - 1) as Vertex,
                        position,
                    )
                }
            };
            self.vertices.push(vertex);
            self.course.push(position);
        };
        if is_first {
            push(enter);
        }
        let steps =
            ((east.abs() + north.abs()) as f64 * (leave - enter)) as i64 / LONGEST_SEGMENT + 1;
        for step in 1..steps {
            push(enter + (leave - enter) * step as f64 / steps as f64);
        }
        push(leave);
    }

    fn end_stretch(&mut self, map: &RoadMap, road: usize) {
        if self
            .roads
            .push_like(&map.roads, road, self.vertices.drain(..))
        {
            self.extent.add(Course::of_line(&self.course).window());
        }
        self.course.clear();
    }
}

/// The fractions of a segment between which it lies inside the window.
fn inside(start: Position, end: Position, window: Window) -> Option<[f64; 2]> {
    let steps = [
        start.east_to(end),
        i64::from(end.lat) - i64::from(start.lat),
    ];
    [0, Position::TURN, -Position::TURN]
        .into_iter()
        .find_map(|turn| {
            let (starts, mut span) = (
                [i64::from(start.lon) + turn, start.lat.into()],
                [0.0_f64, 1.0_f64],
            );
            let round_the_world = window.longitudes[1] - window.longitudes[0] >= Position::TURN;
            for (axis, edges) in [window.longitudes, window.latitudes]
                .into_iter()
                .enumerate()
                .skip(round_the_world.into())
            {
                if steps[axis] == 0 {
                    (edges[0]..=edges[1])
                        .contains(&starts[axis])
                        .then_some(())?;
                } else {
                    let [a, b] =
                        edges.map(|edge| (edge - starts[axis]) as f64 / steps[axis] as f64);
                    span = [span[0].max(a.min(b)), span[1].min(a.max(b))];
                }
            }
            (span[0] < span[1]).then_some(span)
        })
}
