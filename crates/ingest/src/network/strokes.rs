//! Orders the edges along strokes: paths that carry straight on through junctions.
//!
//! Link ids rise along a stroke. Two edges that alone carry a routing level through a node are
//! always paired, so a chain on any level is one run of ids; and the map gets long multilinks.

use std::ops::Range;

use super::draft::Draft;
use super::{Node, RoadMap, Roads, Traversal};
use crate::Direction;
use crate::work::paged::Paged;

/// Keeps a chain's record, and the work on it, small.
const LONGEST_STROKE: usize = 4096;

/// Every edge once, in the order and direction of its link ids.
pub(super) struct Strokes {
    pub ways: Paged<Traversal>,
    /// Where each stroke ends in `ways`.
    pub ends: Paged<u32>,
}

impl Strokes {
    /// The edges of some strokes in a row.
    pub fn ways_of(&self, strokes: Range<usize>) -> &[Traversal] {
        let start = |stroke: usize| stroke.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.ways[start(strokes.start) as usize..start(strokes.end) as usize]
    }
}

pub(super) fn follow(draft: &Draft, map: &RoadMap) -> Strokes {
    let pager = map.pager();
    let pairings = Paged::computed(draft.nodes.len(), pager, |node| {
        pair(draft, map, node as u32)
    });
    // The walk below is one thread's, so it gets a table in which each step is one look.
    let onward = Paged::computed(2 * draft.edges.len(), pager, |index| {
        let way = Traversal::new((index / 2) as u32, index % 2 == 1);
        let (node, back) = (draft.head(way), way.back());
        let leaving = draft.leaving(node);
        let place = leaving.iter().position(|&way| way == back);
        let partner = place.and_then(|it| leaving.get(pairings[node as usize].partner(it)));
        // A stroke never goes on along the same way, so that stands for its end.
        partner.copied().unwrap_or(way)
    });
    drop(pairings);
    let next = |way: Traversal| Some(onward[way.index()]).filter(|&next| next != way);

    let mut strokes = Strokes {
        ways: Paged::with_capacity(draft.edges.len(), pager),
        ends: Paged::new(pager),
    };
    let mut done = Paged::filled(false, draft.edges.len(), pager);
    for edge in 0..draft.edges.len() as u32 {
        if done[edge as usize] {
            continue;
        }
        let (seed, start) = (Traversal::new(edge, false), strokes.ways.len());
        let mut walk = |from: Option<Traversal>, ways: &mut Paged<Traversal>| {
            let steps = std::iter::successors(from, |&way| next(way));
            steps
                .take_while(|way| !std::mem::replace(&mut done[way.edge() as usize], true))
                .for_each(|way| ways.push(way));
        };
        walk(Some(seed.back()), &mut strokes.ways);
        strokes.ways[start..].reverse();
        strokes.ways[start..]
            .iter_mut()
            .for_each(|way| *way = way.back());
        walk(next(seed), &mut strokes.ways);
        let end = strokes.ways.len();
        strokes.ends.extend(
            (start..end)
                .step_by(LONGEST_STROKE)
                .map(|start| end.min(start + LONGEST_STROKE) as u32),
        );
    }
    strokes
}

/// For each of a node's edges, four bits: the place of its partner, or 15 for none.
#[derive(Clone, Copy)]
struct Pairing(u64);

impl Pairing {
    const ALONE: usize = 15;

    fn partner(self, place: usize) -> usize {
        (self.0 >> (4 * place) & 15) as usize
    }

    fn join(&mut self, a: usize, b: usize) {
        self.0 ^= ((Self::ALONE ^ b) as u64) << (4 * a) | ((Self::ALONE ^ a) as u64) << (4 * b);
    }
}

/// One of a node's edges, as seen from the node.
#[derive(Clone, Copy, Default)]
struct Arm {
    road: usize,
    rank: u8,
    /// Its coarsest map level, counted from the least.
    level: u8,
    direction: Direction,
    bearing: u16,
}

impl Arm {
    /// What two arms say without a look at their roads, as one number. It mostly decides.
    fn kinship(self, other: Self) -> u32 {
        let flows = self.direction.reversed() == other.direction;
        let flags = u8::from(flows) << 1 | u8::from(self.road == other.road);
        u32::from_be_bytes([
            0,
            self.rank.min(other.rank),
            self.level.min(other.level),
            flags,
        ])
    }

    /// Whether they have the same text, and how straight they go on, if they may be paired.
    fn likeness(self, other: Self, roads: &Roads) -> Option<(bool, u16)> {
        let straightness = 180 - self.bearing.abs_diff(other.bearing).abs_diff(180);
        if self.road == other.road {
            return Some((true, straightness));
        }
        let class = |arm: Self| roads.records[arm.road].traits.class;
        if self.rank.min(other.rank) == 0 && class(self) != class(other) {
            return None;
        }
        let [own, others] = [self, other].map(|arm| roads.text_bytes(arm.road));
        // The C library is slow to compare empty texts.
        Some((
            own.len() == others.len() && (own.is_empty() || own == others),
            straightness,
        ))
    }
}

/// Gives `visit` each pair of the places whose bits are set, the later place first.
#[inline]
fn each_pair(mut places: u32, mut visit: impl FnMut(usize, usize)) {
    while places != 0 {
        let earlier = places.trailing_zeros() as usize;
        places &= places - 1;
        let mut later = places;
        while later != 0 {
            visit(later.trailing_zeros() as usize, earlier);
            later &= later - 1;
        }
    }
}

fn pair(draft: &Draft, map: &RoadMap, node: u32) -> Pairing {
    let (ways, mut pairing) = (draft.leaving(node), Pairing(u64::MAX));
    if let [a, b] = *ways {
        if !draft.edge(a).copy && !draft.edge(b).copy {
            pairing.join(0, 1);
        }
        return pairing;
    }
    let (mut arms, mut free) = ([Arm::default(); Node::MAX_EDGES], 0_u32);
    for (place, (arm, &way)) in arms.iter_mut().zip(ways).enumerate() {
        let edge = draft.edge(way);
        free |= u32::from(!edge.copy) << place;
        *arm = Arm {
            road: edge.road as usize,
            rank: edge.rank,
            level: edge.max_level.abs_diff(i8::MIN),
            direction: draft.direction(way),
            bearing: edge.bearings[usize::from(way.reversed())],
        };
    }
    while free.count_ones() > 1 {
        // Two edges of one road may always be paired, so no pair of less kinship can win.
        let (mut least, mut best) = (0, None);
        each_pair(free, |a, b| {
            if arms[a].road == arms[b].road {
                least = least.max(arms[a].kinship(arms[b]));
            }
        });
        each_pair(free, |a, b| {
            let kinship = arms[a].kinship(arms[b]);
            if kinship >= least
                && let Some(likeness) = arms[a].likeness(arms[b], &map.roads)
            {
                (least, best) = (kinship, best.max(Some((kinship, likeness, a, b))));
            }
        });
        let Some((.., a, b)) = best else { break };
        pairing.join(a, b);
        free &= !(1 << a | 1 << b);
    }
    pairing
}
