//! Cuts the drivable roads into edges at their junctions.

use rustc_hash::FxHashMap;

use super::draft::{Draft, DraftEdge, DraftNode};
use super::prepare::LONGEST_SEGMENT;
use super::{RoadMap, Vertex};
use crate::work::paged::Paged;
use crate::{Milliseconds, Notices, Sample};

const NO_NODE: u32 = u32::MAX;

// What is known of a vertex.
const USED: u8 = 1;
const JUNCTION: u8 = 2;
const SIGNAL: u8 = 4;
const BARRIER: u8 = 8;
const ROUNDABOUT: u8 = 16;
const DELAY: u8 = 32;
const DESTINATION_ONLY: u8 = 64;

struct Noder {
    marks: Paged<u8>,
    /// In seconds.
    delays: FxHashMap<Vertex, u16>,
    nodes: Paged<u32>,
    draft: Draft,
}

impl Noder {
    /// At a barrier every edge gets a node of its own, so nothing passes.
    fn node(&mut self, vertex: Vertex) -> u32 {
        let marks = self.marks[vertex as usize];
        if self.nodes[vertex as usize] == NO_NODE || marks & BARRIER != 0 {
            self.nodes[vertex as usize] = self.draft.nodes.len() as u32;
            self.draft.nodes.push(DraftNode {
                vertex,
                signal: marks & SIGNAL != 0,
                roundabout: marks & ROUNDABOUT != 0,
            });
        }
        self.nodes[vertex as usize]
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
    fn limit_to_destinations(&mut self, map: &RoadMap) {
        let draft = &mut self.draft;
        for node in 0..draft.nodes.len() as u32 {
            if self.marks[draft.nodes[node as usize].vertex as usize] & DESTINATION_ONLY == 0 {
                continue;
            }
            let mut ways = draft.leaving(node).to_vec();
            ways.sort_by_key(|&way| {
                let edge = draft.edge(way);
                (
                    edge.destination_only,
                    map.roads.records[edge.road as usize].traits.class,
                )
            });
            for way in &ways[1..] {
                draft.edges[way.edge() as usize].destination_only = true;
            }
        }
    }

    fn edge(&mut self, map: &RoadMap, road: usize, [first, last]: [usize; 2]) {
        let (vertices, traits) = (&map.roads.vertices[..], map.roads.records[road].traits);
        if vertices[first] == vertices[last] {
            // With both ends on one node, a loop's two link records could not be told apart.
            let middle = first.midpoint(last);
            self.edge(map, road, [first, middle]);
            return self.edge(map, road, [middle, last]);
        }
        let signals = vertices[first + 1..last]
            .iter()
            .filter(|&&vertex| self.marks[vertex as usize] & SIGNAL != 0)
            .count();
        let ends = [self.node(vertices[first]), self.node(vertices[last])];
        let time = self.delay(&vertices[first..=last]);
        self.draft.edges.push(DraftEdge {
            ends,
            road: road as u32,
            span: [first as u32, last as u32],
            length: Default::default(),
            bearings: [0; 2],
            direction: traits.direction,
            rank: traits.rank,
            max_level: traits.max_level,
            speed: traits.speed,
            time,
            destination_only: traits.destination_only,
            signals: signals as u8,
            copy: false,
        });
    }
}

pub(super) fn node(map: &RoadMap, notices: &mut Notices) -> Draft {
    let (roads, count) = (&map.roads, map.positions.len());
    let drivable = || (0..roads.len()).filter(|&road| roads.records[road].traits.drivable);
    let mut marks = Paged::filled(0, count, map.pager());
    for &vertex in drivable().flat_map(|road| &roads.vertices[roads.span(road)]) {
        let marks = &mut marks[vertex as usize];
        *marks |= if *marks & USED == 0 { USED } else { JUNCTION };
    }
    for (vertex, source, doubt) in &map.doubts {
        if marks[*vertex as usize] & USED != 0 {
            let position = map.positions[*vertex as usize].degrees();
            notices.add(doubt.reason(), || {
                Sample::new(doubt.about(source.describe(&[])), Some(position))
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

    let mut noder = Noder {
        marks,
        delays,
        nodes: Paged::filled(NO_NODE, count, map.pager()),
        draft: Draft::new(map.pager()),
    };
    for road in drivable() {
        let span = roads.span(road);
        // Below 5 km/h a full-length edge would take longer than a cost record can say.
        let longest = if roads.records[road].traits.speed < 5 {
            LONGEST_SEGMENT / 2
        } else {
            2 * LONGEST_SEGMENT
        };
        let (mut first, mut reach, mut signals) = (span.start, 0, 0);
        for at in span.start + 1..span.end {
            let [before, here] = [at - 1, at].map(|at| map.positions[roads.vertices[at] as usize]);
            let marks = noder.marks[roads.vertices[at] as usize];
            reach +=
                before.east_to(here).abs() + (i64::from(here.lat) - i64::from(before.lat)).abs();
            signals += u8::from(marks & SIGNAL != 0);
            if marks & JUNCTION != 0 || at + 1 == span.end || reach >= longest || signals == u8::MAX
            {
                noder.edge(map, road, [first, at]);
                (first, reach, signals) = (at, 0, 0);
            }
        }
    }
    noder.draft.index();
    if map.marks.iter().any(|mark| mark.spot.destination_only) {
        noder.limit_to_destinations(map);
    }
    noder.draft
}
