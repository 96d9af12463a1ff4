//! Strongly connected components, by Tarjan's algorithm without recursion.

use super::arcs::{Arc, Arcs};
use crate::work::paged::Paged;

/// The component of a node that has none of the edges in question.
pub(super) const NONE: u32 = u32::MAX;

pub(super) struct Components {
    pub of_node: Paged<u32>,
    /// Each component's first node and number of nodes.
    pub members: Vec<(u32, u32)>,
}

/// A node on the search's path.
#[derive(Clone, Copy)]
struct Visit {
    node: u32,
    found_at: u32,
    /// The earliest discovery that it is known to reach.
    low: u32,
    /// The places of the arcs that are still to be followed.
    next: u32,
    end: u32,
}

/// The components of the arcs that count. Both arcs of an edge count, or neither.
pub(super) fn strong(arcs: &Arcs, counts: impl Fn(Arc) -> bool) -> Components {
    const UNSEEN: u32 = 0;
    // Later than any discovery, so that a node with a component lowers no other.
    const DONE: u32 = u32::MAX;
    let (mut of_node, mut members) = (arcs.draft.for_nodes(NONE), Vec::new());
    let (mut found, mut time) = (arcs.draft.for_nodes(UNSEEN), UNSEEN);
    let (mut path, mut waiting) = (Paged::new(found.pager()), Paged::new(found.pager()));
    let (found, all) = (&mut found[..], &arcs.all[..]);
    for root in 0..found.len() as u32 {
        if found[root as usize] != UNSEEN
            || !all[arcs.draft.places(root)].iter().any(|&it| counts(it))
        {
            continue;
        }
        let mut enter = |node: u32, found: &mut [u32]| {
            time += 1;
            found[node as usize] = time;
            let places = arcs.draft.places(node);
            Visit {
                node,
                found_at: time,
                low: time,
                next: places.start as u32,
                end: places.end as u32,
            }
        };
        let mut visit = enter(root, found);
        loop {
            if visit.next < visit.end {
                let arc = all[visit.next as usize];
                visit.next += 1;
                if counts(arc) && arc.is_open(false) {
                    match found[arc.head as usize] {
                        UNSEEN => path.push(std::mem::replace(&mut visit, enter(arc.head, found))),
                        time => visit.low = visit.low.min(time),
                    }
                }
                continue;
            }
            waiting.push(visit.node);
            if visit.low == visit.found_at {
                let is_own = |&&node: &&u32| found[node as usize] >= visit.found_at;
                let count = waiting.iter().rev().take_while(is_own).count();
                let start = waiting.len() - count;
                for &member in &waiting[start..] {
                    (of_node[member as usize], found[member as usize]) =
                        (members.len() as u32, DONE);
                }
                members.push((visit.node, count as u32));
                waiting.truncate(start);
            }
            let Some(before) = path.pop() else { break };
            let low = visit.low.min(before.low);
            visit = Visit { low, ..before };
        }
    }
    Components { of_node, members }
}
