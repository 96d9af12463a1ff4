//! Splits a junction of more roads than a node record holds into a row of nodes, joined by
//! connectors of no length.

use rustc_hash::FxHashMap;

use super::draft::{Draft, DraftEdge};
use super::restriction_paths::BannedPaths;
use super::{Node, Traversal};
use crate::Direction;

/// Roads at each new node. The rest of its room is for connectors and their restricted copies.
const ROADS_PER_PART: usize = 5;

pub(super) fn split_large(draft: &mut Draft, restrictions: &mut [BannedPaths]) {
    let large: Vec<_> = (0..draft.nodes.len() as u32)
        .filter(|&node| draft.leaving(node).len() > Node::MAX_EDGES)
        .collect();
    if large.is_empty() {
        return;
    }
    // For each part of a split junction: its place in the row, and the row's first connector.
    let mut parts = FxHashMap::<u32, (u32, u32)>::default();
    for node in large {
        let ways = draft.leaving(node).to_vec();
        let leading = ways
            .iter()
            .copied()
            .max_by_key(|&way| (draft.edge(way).rank, !draft.edge(way).destination_only))
            .unwrap_or(ways[0]);
        let place = draft.edge(leading).span[usize::from(leading.reversed())];
        let connector = DraftEdge {
            span: [place; 2],
            length: Default::default(),
            direction: Direction::Both,
            signals: 0,
            time: Default::default(),
            ..*draft.edge(leading)
        };
        let (first_connector, mut part) = (draft.edges.len() as u32, node);
        for (index, ways) in ways.chunks(ROADS_PER_PART).enumerate() {
            if index > 0 {
                let before = std::mem::replace(&mut part, draft.nodes.len() as u32);
                draft.nodes.push(draft.nodes[node as usize]);
                draft.edges.push(DraftEdge {
                    ends: [before, part],
                    ..connector
                });
            }
            parts.insert(part, (index as u32, first_connector));
            ways.iter().for_each(|way| {
                draft.edges[way.edge() as usize].ends[usize::from(way.reversed())] = part
            });
        }
    }
    draft.index();

    for path in restrictions
        .iter_mut()
        .flat_map(|restriction| &mut restriction.paths)
    {
        let mut joined = vec![path[0]];
        for pair in path.windows(2) {
            if let (Some(&(from, first)), Some(&(to, _))) = (
                parts.get(&draft.head(pair[0])),
                parts.get(&draft.tail(pair[1])),
            ) {
                joined.extend((from..to).map(|step| Traversal::new(first + step, false)));
                joined.extend(
                    (to..from)
                        .rev()
                        .map(|step| Traversal::new(first + step, true)),
                );
            }
            joined.push(pair[1]);
        }
        *path = joined;
    }
}
