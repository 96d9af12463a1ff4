//! Cuts the drivable roads into edges at their junctions.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::draft::{Draft, DraftEdge, DraftNode};
use super::measure::measure;
use super::prepare::{LONGEST_SEGMENT, jobs};
use super::{RoadMap, Vertex};
use crate::model::reasons::BARRIER_CUTS_ROAD;
use crate::work::paged::Paged;
use crate::work::parallel;
use crate::{Milliseconds, Notices, Result, Sample};

const NO_NODE: u32 = u32::MAX;

// What is known of a vertex.
const USED: u8 = 1;
const JUNCTION: u8 = 2;
const SIGNAL: u8 = 4;
const BARRIER: u8 = 8;
const ROUNDABOUT: u8 = 16;
const DELAY: u8 = 32;
const DESTINATION_ONLY: u8 = 64;

/// The edges, measured, and their nodes in the order in which the roads reach them.
pub(super) fn node(map: &RoadMap, layers: &[String], notices: &mut Notices) -> Result<Draft> {
    let (cutter, mut numbers) = rayon::join(
        || Cutter::new(map, layers, notices),
        || Paged::filled(NO_NODE, map.positions.len(), map.pager()),
    );
    let mut draft = Draft::new(map.pager());
    let mut blocked = Vec::new();
    let add = |mut edges: Vec<DraftEdge>| {
        let ends = edges.iter_mut().flat_map(|edge| {
            let road = edge.road;
            edge.ends.each_mut().map(|end| (end, road))
        });
        for (end, road) in ends {
            let (marks, number) = (cutter.marks[*end as usize], &mut numbers[*end as usize]);
            // At a barrier every edge gets a node of its own, so nothing passes.
            if *number == NO_NODE || marks & BARRIER != 0 {
                blocked.extend((marks & BARRIER != 0).then_some((*end, road)));
                *number = draft.nodes.len() as u32;
                draft.nodes.push(DraftNode {
                    vertex: *end,
                    signal: marks & SIGNAL != 0,
                    roundabout: marks & ROUNDABOUT != 0,
                });
            }
            *end = *number;
        }
        draft.edges.extend_from_slice(&edges);
        Ok(())
    };
    parallel::ordered(jobs(&map.roads), |roads| Ok(cutter.edges(roads)), add)?;
    draft.index();
    note_wide_cuts(blocked, map, layers, notices);
    if map.marks.iter().any(|mark| mark.spot.destination_only) {
        cutter.limit_to_destinations(&mut draft);
    }
    Ok(draft)
}

/// Mappers often put a side road's gate or a path's stile on the node of the main road. `blocked`
/// holds the vertex and the road of each edge that ends at a barrier.
fn note_wide_cuts(
    mut blocked: Vec<(Vertex, u32)>,
    map: &RoadMap,
    layers: &[String],
    notices: &mut Notices,
) {
    let traits = |road: u32| map.roads.records[road as usize].traits;
    blocked.sort_by_key(|&(vertex, road)| (vertex, traits(road).class));
    for ends in blocked.chunk_by(|a, b| a.0 == b.0) {
        let through = ends.iter().filter(|end| !traits(end.1).destination_only);
        let is_main = |end: &&(Vertex, u32)| traits(end.1).rank > 0;
        let is_junction = ends.len() > 2 && through.clone().count() > 1;
        if is_junction || through.filter(is_main).count() > 1 {
            let (vertex, road) = ends[0];
            notices.add(BARRIER_CUTS_ROAD, || {
                let position = map.positions[vertex as usize].degrees();
                Sample::new(
                    map.roads.source(road as usize).describe(layers),
                    Some(position),
                )
            });
        }
    }
}

struct Cutter<'a> {
    map: &'a RoadMap,
    marks: Paged<u8>,
    /// In seconds.
    delays: FxHashMap<Vertex, u16>,
}

impl<'a> Cutter<'a> {
    fn new(map: &'a RoadMap, layers: &[String], notices: &mut Notices) -> Self {
        let mut marks = Paged::filled(0, map.positions.len(), map.pager());
        let all = &mut marks[..];
        map.roads.drivable_vertices().for_each(|vertex| {
            let marks = &mut all[vertex as usize];
            *marks |= if *marks & USED == 0 { USED } else { JUNCTION };
        });
        for (vertex, source, doubt) in &map.doubts {
            if marks[*vertex as usize] & USED != 0 {
                let position = map.positions[*vertex as usize].degrees();
                notices.add(doubt.reason(), || {
                    Sample::new(doubt.about(source.describe(layers)), Some(position))
                });
            }
        }
        let mut delays = FxHashMap::default();
        for mark in &map.marks {
            let flags = [
                (mark.spot.signal, SIGNAL),
                (mark.spot.blocks, BARRIER | JUNCTION),
                (mark.spot.roundabout, ROUNDABOUT),
                (mark.spot.destination_only, DESTINATION_ONLY | JUNCTION),
                (mark.spot.delay > 0 && !mark.spot.blocks, DELAY),
            ];
            for (_, flag) in flags.into_iter().filter(|flag| flag.0) {
                marks[mark.vertex as usize] |= flag;
            }
            delays.extend((mark.spot.delay > 0).then_some((mark.vertex, mark.spot.delay)));
        }
        Self { map, marks, delays }
    }

    /// The edges of some roads. Their ends are vertices, not yet nodes.
    fn edges(&self, range: Range<usize>) -> Vec<DraftEdge> {
        let (roads, mut edges) = (&self.map.roads, Vec::with_capacity(2 * range.len()));
        let (vertices, positions) = (&roads.vertices[..], &self.map.positions[..]);
        for road in range.filter(|&road| roads.records[road].traits.drivable) {
            let span = roads.span(road);
            // Below 5 km/h a full-length edge would take longer than a cost record can say.
            let longest = if roads.records[road].traits.speed < 5 {
                LONGEST_SEGMENT / 2
            } else {
                2 * LONGEST_SEGMENT
            };
            let (mut first, mut reach, mut signals) = (span.start, 0, 0);
            for at in span.start + 1..span.end {
                let [before, here] = [at - 1, at].map(|at| positions[vertices[at] as usize]);
                let marks = self.marks[vertices[at] as usize];
                reach += before.east_to(here).abs()
                    + (i64::from(here.lat) - i64::from(before.lat)).abs();
                signals += u8::from(marks & SIGNAL != 0);
                let is_full = reach >= longest || signals == u8::MAX;
                if marks & JUNCTION != 0 || at + 1 == span.end || is_full {
                    self.add_edge(road, [first, at], &mut edges);
                    (first, reach, signals) = (at, 0, 0);
                }
            }
        }
        edges
    }

    fn add_edge(&self, road: usize, [first, last]: [usize; 2], edges: &mut Vec<DraftEdge>) {
        let roads = &self.map.roads;
        let (vertices, traits) = (&roads.vertices[first..=last], roads.records[road].traits);
        let ends = [vertices[0], vertices[last - first]];
        if ends[0] == ends[1] {
            // With both ends on one node, a loop's two link records could not be told apart.
            let middle = first.midpoint(last);
            self.add_edge(road, [first, middle], edges);
            return self.add_edge(road, [middle, last], edges);
        }
        let signals = vertices[1..last - first]
            .iter()
            .filter(|&&vertex| self.marks[vertex as usize] & SIGNAL != 0);
        let (length, bearings) = measure(vertices, &self.map.positions);
        edges.push(DraftEdge {
            ends,
            road: road as u32,
            span: [first as u32, last as u32],
            length,
            bearings,
            direction: traits.direction,
            rank: traits.rank,
            max_level: traits.max_level,
            speed: traits.speed,
            time: self.delay(vertices),
            destination_only: traits.destination_only,
            signals: signals.count() as u8,
            copy: false,
        });
    }

    /// A car passes two edges at a junction, so each bears half of the delay there.
    fn delay(&self, vertices: &[Vertex]) -> Milliseconds {
        let at = |vertex: &Vertex| match self.marks[*vertex as usize] & DELAY {
            0 => 0,
            _ => u64::from(self.delays[vertex]) * 1000,
        };
        let ends = at(&vertices[0]) + at(&vertices[vertices.len() - 1]);
        let total = vertices.iter().map(at).sum::<u64>() - ends / 2;
        Milliseconds(u32::try_from(total).unwrap_or(u32::MAX))
    }

    /// Through traffic is kept from a point by way of all its roads but the most important.
    /// Of two equal ones neither is spared, so that a trip may end on either side.
    fn limit_to_destinations(&self, draft: &mut Draft) {
        for node in 0..draft.nodes.len() as u32 {
            if self.marks[draft.nodes[node as usize].vertex as usize] & DESTINATION_ONLY == 0 {
                continue;
            }
            let mut ways = draft.leaving(node).to_vec();
            let lowliness = |&way: &_| {
                let edge = draft.edge(way);
                let class = self.map.roads.records[edge.road as usize].traits.class;
                (edge.destination_only, class)
            };
            ways.sort_by_key(lowliness);
            let is_tie = matches!(&ways[..], [a, b] if lowliness(a) == lowliness(b));
            for way in &ways[usize::from(!is_tie)..] {
                draft.edges[way.edge() as usize].destination_only = true;
            }
        }
    }
}
