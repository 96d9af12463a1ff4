//! Opens the way to a ferry. The roads of a terminal are often for customers only, but who boards
//! is one, and a router that shuns them drives round the whole bay.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::draft::{Draft, DraftEdge};
use super::{RoadMap, Traversal};
use crate::model::reasons::FERRY_APPROACH;
use crate::{Notices, RoadClass, Sample};

/// How far from a landing the public road may lie, in centimetres.
const REACH: u32 = 300_000;

/// Makes through roads of as little as leads to and from each ferry that is open to all.
pub(super) fn open(draft: &mut Draft, map: &RoadMap, layers: &[String], notices: &mut Notices) {
    if map.line_lengths.is_empty() {
        return;
    }
    let ferries =
        draft.edges_where(|edge| !edge.destination_only && class(edge, map) == RoadClass::Ferry);
    let mut opened = Vec::new();
    for landing in (ferries.iter()).flat_map(|&edge| draft.edges[edge as usize].ends) {
        for is_inward in [false, true] {
            let ways = approach(draft, map, landing, is_inward);
            let limited = ways.iter().filter(|&&way| draft.edge(way).destination_only);
            opened.extend(limited.map(|way| way.edge()));
        }
    }
    opened.sort_unstable();
    opened.dedup();
    let mut last_source = None;
    for index in opened {
        let edge = &mut draft.edges[index as usize];
        edge.destination_only = false;
        let source = map.roads.source(edge.road as usize);
        let position = map.positions[draft.nodes[edge.ends[0] as usize].vertex as usize];
        if last_source.replace(source) != Some(source) {
            notices.add(FERRY_APPROACH, || {
                Sample::new(source.describe(layers), Some(position.degrees()))
            });
        }
    }
}

fn class(edge: &DraftEdge, map: &RoadMap) -> RoadClass {
    map.roads.records[edge.road as usize].traits.class
}

/// The path between a landing and a public street that has least of limited access. A service road
/// is no such street, since it may lie within the terminal.
fn approach(draft: &Draft, map: &RoadMap, landing: u32, is_inward: bool) -> Vec<Traversal> {
    let is_driven = |way: Traversal| draft.is_open(if is_inward { way.back() } else { way });
    let mut reached_by = FxHashMap::<u32, Option<Traversal>>::default();
    // The length with limited access, then the whole length.
    let mut queue = BinaryHeap::from([Reverse(([0, 0], landing, None))]);
    while let Some(Reverse(([limited, whole], node, last))) = queue.pop() {
        if reached_by.contains_key(&node) {
            continue;
        }
        reached_by.insert(node, last);
        for &way in draft.leaving(node).iter().filter(|&&way| is_driven(way)) {
            let edge = draft.edge(way);
            let class = class(edge, map);
            if !edge.destination_only && class < RoadClass::Service {
                let before = |way: &Traversal| reached_by[&draft.tail(*way)];
                return std::iter::successors(last, before).collect();
            }
            let more = u32::from(edge.destination_only) * edge.length.0;
            let costs = [limited + more, whole + edge.length.0];
            if class != RoadClass::Ferry && costs[1] <= REACH {
                queue.push(Reverse((costs, draft.head(way), Some(way))));
            }
        }
    }
    Vec::new()
}
