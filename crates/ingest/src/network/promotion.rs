//! Lifts edges to higher ranks until each routing level is connected wherever the whole network is.
//!
//! On each level, the largest piece inside each component of the whole network is the core. The
//! quickest paths from the core to every other piece, and back, are lifted; the level's own edges
//! cost nothing, so the paths lift as little as they can.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Traversal;
use super::components::{self, Components, NONE};
use super::draft::Draft;
use crate::work::paged::Paged;

const TOP_RANK: u8 = 3;

/// Gives each edge's rank, and how many were lifted. No through roads stay on the lowest level.
pub(super) fn promote(draft: &Draft) -> (Paged<u8>, u64) {
    let own = draft
        .edges
        .iter()
        .map(|edge| if edge.destination_only { 0 } else { edge.rank });
    let mut ranks = Paged::collect(own, draft.edges.pager());
    let (whole, second) = &mut rayon::join(
        || components::strong(draft, |edge| !draft.edges[edge].destination_only),
        || Some(components::strong(draft, |edge| ranks[edge] > 0)),
    );
    let mut lifted = Vec::new();
    for rank in 1..=TOP_RANK {
        let level = second
            .take()
            .unwrap_or_else(|| components::strong(draft, |edge| ranks[edge] >= rank));
        let mut cores = vec![NONE; whole.members.len()];
        let mut strays = vec![0_u32; whole.members.len()];
        for (piece, &(node, size)) in level.members.iter().enumerate() {
            let component = whole.of_node[node as usize] as usize;
            strays[component] += u32::from(cores[component] != NONE);
            if cores[component] == NONE || size > level.members[cores[component] as usize].1 {
                cores[component] = piece as u32;
            }
        }
        let search = Search {
            draft,
            whole,
            level: &level,
            cores: &cores,
            strays: &strays,
            ranks: &ranks,
            rank,
        };
        let (outward, inward) = rayon::join(|| search.paths(false), || search.paths(true));
        for edge in outward.into_iter().chain(inward) {
            ranks[edge as usize] = rank;
            lifted.push(edge);
        }
    }
    lifted.sort_unstable();
    lifted.dedup();
    (ranks, lifted.len() as u64)
}

struct Search<'a> {
    draft: &'a Draft,
    whole: &'a Components,
    level: &'a Components,
    /// For each component of the whole network: its core piece, and how many other pieces it has.
    cores: &'a [u32],
    strays: &'a [u32],
    ranks: &'a [u8],
    rank: u8,
}

impl Search<'_> {
    /// The edges below the rank on the paths from each core, or to it if `inward`.
    fn paths(&self, inward: bool) -> Vec<u32> {
        let draft = self.draft;
        if self.strays.iter().all(|&count| count == 0) {
            return Vec::new();
        }
        let mut cost = draft.for_nodes(u32::MAX);
        let mut arrival = draft.for_nodes(None::<Traversal>);
        let rank = |way: Traversal| self.ranks[way.edge() as usize];
        let (mut reached, mut lifted) = (vec![false; self.level.members.len()], Vec::new());
        let (mut queue, mut free) = (BinaryHeap::new(), Vec::new());
        for (component, &core) in self
            .cores
            .iter()
            .enumerate()
            .filter(|&(component, _)| self.strays[component] > 0)
        {
            let (start, mut pieces_left) = (
                self.level.members[core as usize].0,
                self.strays[component] + 1,
            );
            cost[start as usize] = 0;
            queue.clear();
            free.clear();
            free.push((0, start));
            while let Some((so_far, node)) = free
                .pop()
                .or_else(|| queue.pop().map(|Reverse(entry)| entry))
                .filter(|_| pieces_left > 0)
            {
                if so_far > cost[node as usize] {
                    continue;
                }
                let piece = self.level.of_node[node as usize];
                if piece != NONE && !std::mem::replace(&mut reached[piece as usize], true) {
                    pieces_left -= 1;
                    // Taking each step out keeps later paths from walking the same stretch again.
                    let mut at = node;
                    while let Some(way) = arrival[at as usize].take() {
                        lifted.extend((rank(way) < self.rank).then_some(way.edge()));
                        at = draft.tail(way);
                    }
                }
                for &way in draft.leaving(node) {
                    // The level below is connected already, so the search stays on it.
                    if rank(way) + 1 < self.rank {
                        continue;
                    }
                    let (edge, head) = (draft.edge(way), draft.head(way));
                    if edge.destination_only
                        || !draft.is_open(if inward { way.back() } else { way })
                    {
                        continue;
                    }
                    let step = if rank(way) >= self.rank {
                        0
                    } else {
                        edge.time.0 / 100 + 1
                    };
                    let total = so_far.saturating_add(step).min(u32::MAX - 1);
                    if total < cost[head as usize]
                        && self.whole.of_node[head as usize] as usize == component
                    {
                        (cost[head as usize], arrival[head as usize]) = (total, Some(way));
                        if step == 0 {
                            free.push((total, head))
                        } else {
                            queue.push(Reverse((total, head)))
                        }
                    }
                }
            }
        }
        lifted
    }
}
