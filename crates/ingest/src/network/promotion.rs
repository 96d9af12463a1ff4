//! Lifts edges to higher ranks until each routing level is connected wherever the whole network is.
//!
//! On each level, the largest piece inside each component of the whole network is the core. The
//! quickest paths from the core to every other piece, and back, are lifted; the level's own edges
//! cost nothing, so the paths lift as little as they can.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::prelude::*;

use super::arcs::Arcs;
use super::components::{self, Components, NONE};
use super::draft::Draft;

const RANKS: [u8; 3] = [1, 2, 3];

/// Ranks the edges as [`promote`] said, and gives the number that were lifted.
/// No through roads go to the lowest level.
pub(super) fn apply(draft: &mut Draft, lifted: &[(u32, u8)]) -> u64 {
    for edge in draft.edges_where(|edge| edge.destination_only && edge.rank > 0) {
        draft.edges[edge as usize].rank = 0;
    }
    for &(edge, rank) in lifted {
        draft.edges[edge as usize].rank = rank;
    }
    lifted.chunk_by(|a, b| a.0 == b.0).count() as u64
}

/// For each rank, the components of the edges of that rank and above. Lifting edges to one rank
/// leaves those of the next as they are.
pub(super) fn levels(arcs: &Arcs) -> Vec<Components> {
    let level = |rank| components::strong(arcs, |arc| arc.rank() >= rank);
    RANKS.into_par_iter().map(level).collect()
}

/// Each edge to be lifted with each rank that it passes, sorted. `whole` are the components of the
/// through roads.
pub(super) fn promote(
    arcs: &mut Arcs,
    whole: &Components,
    levels: Vec<Components>,
) -> Vec<(u32, u8)> {
    let mut lifted = Vec::new();
    for (rank, level) in RANKS.into_iter().zip(levels) {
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
            arcs,
            whole,
            level: &level,
            cores: &cores,
            strays: &strays,
            rank,
        };
        let (outward, inward) = rayon::join(|| search.paths(false), || search.paths(true));
        for edge in outward.into_iter().chain(inward) {
            arcs.set_rank(edge, rank);
            lifted.push((edge, rank));
        }
    }
    lifted.sort_unstable();
    lifted
}

struct Search<'a> {
    arcs: &'a Arcs<'a>,
    whole: &'a Components,
    level: &'a Components,
    /// For each component of the whole network: its core piece, and how many other pieces it has.
    cores: &'a [u32],
    strays: &'a [u32],
    rank: u8,
}

impl Search<'_> {
    /// The edges below the rank on the paths from each core, or to it if `inward`.
    fn paths(&self, inward: bool) -> Vec<u32> {
        let (draft, arcs) = (self.arcs.draft, &self.arcs.all[..]);
        if self.strays.iter().all(|&count| count == 0) {
            return Vec::new();
        }
        // For each node, the least cost so far and the place of the arc that led there.
        let mut known = draft.for_nodes((u32::MAX, NONE));
        let (known, pieces) = (&mut known[..], &self.level.of_node[..]);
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
            known[start as usize].0 = 0;
            queue.clear();
            free.clear();
            free.push(u64::from(start));
            // An entry is a cost above a node, which compares more quickly than a pair.
            while let Some(entry) = free
                .pop()
                .or_else(|| queue.pop().map(|Reverse(entry)| entry))
                .filter(|_| pieces_left > 0)
            {
                let (so_far, node) = ((entry >> 32) as u32, entry as u32);
                if so_far > known[node as usize].0 {
                    continue;
                }
                let piece = pieces[node as usize];
                if piece != NONE && !std::mem::replace(&mut reached[piece as usize], true) {
                    pieces_left -= 1;
                    self.lift_path_to(node, known, &mut lifted);
                }
                for place in draft.places(node) {
                    let (arc, head) = (arcs[place], arcs[place].head as usize);
                    // The level below is connected already, so the search stays on it.
                    if arc.rank() + 1 < self.rank || !arc.is_through() || !arc.is_open(inward) {
                        continue;
                    }
                    let step = if arc.rank() < self.rank {
                        arc.cost()
                    } else {
                        0
                    };
                    let total = so_far.saturating_add(step).min(u32::MAX - 1);
                    if total < known[head].0 && self.whole.of_node[head] as usize == component {
                        known[head] = (total, place as u32);
                        let entry = u64::from(total) << 32 | head as u64;
                        if step == 0 {
                            free.push(entry)
                        } else {
                            queue.push(Reverse(entry))
                        }
                    }
                }
            }
        }
        lifted
    }

    /// Taking each step out of `known` keeps later paths from walking the same stretch again.
    fn lift_path_to(&self, mut node: u32, known: &mut [(u32, u32)], lifted: &mut Vec<u32>) {
        let Arcs { draft, all } = self.arcs;
        while let place = std::mem::replace(&mut known[node as usize].1, NONE)
            && place != NONE
        {
            let way = draft.ways()[place as usize];
            lifted.extend((all[place as usize].rank() < self.rank).then_some(way.edge()));
            node = draft.tail(way);
        }
    }
}
