//! Cuts the drivable roads into edges at their junctions.

use super::draft::{Draft, DraftEdge, DraftNode};
use super::prepare::LONGEST_SEGMENT;
use super::{RoadMap, Vertex};

const NO_NODE: u32 = u32::MAX;

// What is known of a vertex.
const USED: u8 = 1;
const JUNCTION: u8 = 2;
const SIGNAL: u8 = 4;
const BARRIER: u8 = 8;

struct Noder {
    marks: Vec<u8>,
    nodes: Vec<u32>,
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
            });
        }
        self.nodes[vertex as usize]
    }

    fn edge(&mut self, map: &RoadMap, road: usize, [first, last]: [usize; 2]) {
        let (vertices, traits) = (&map.roads.vertices, map.roads.records[road].traits);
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
            signals: signals as u8,
            copy: false,
        });
    }
}

pub(super) fn node(map: &RoadMap) -> Draft {
    let (roads, count) = (&map.roads, map.positions.len());
    let drivable = || (0..roads.len()).filter(|&road| roads.records[road].traits.drivable);
    let mut marks = vec![0; count];
    for &vertex in drivable().flat_map(|road| &roads.vertices[roads.span(road)]) {
        let marks = &mut marks[vertex as usize];
        *marks |= if *marks & USED == 0 { USED } else { JUNCTION };
    }
    map.signals
        .iter()
        .for_each(|&vertex| marks[vertex as usize] |= SIGNAL);
    map.barriers
        .iter()
        .for_each(|&vertex| marks[vertex as usize] |= BARRIER | JUNCTION);

    let mut noder = Noder {
        marks,
        nodes: vec![NO_NODE; count],
        draft: Draft::default(),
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
    noder.draft
}
