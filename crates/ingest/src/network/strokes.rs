//! Orders the edges along strokes: paths that carry straight on through junctions.
//!
//! Link ids rise along a stroke. Two edges that alone carry a routing level through a node are
//! always paired, so a chain on any level is one run of ids; and the map gets long multilinks.

use super::draft::Draft;
use super::{RoadMap, Traversal};
use crate::work::paged::Paged;

/// Keeps a chain's record, and the work on it, small.
const LONGEST_STROKE: usize = 4096;

/// Every edge once, in the order and direction of its link ids.
pub(super) struct Strokes {
    pub ways: Paged<Traversal>,
    /// Where each stroke ends in `ways`.
    pub ends: Paged<u32>,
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

fn pair(draft: &Draft, map: &RoadMap, node: u32) -> Pairing {
    let (ways, mut pairing) = (draft.leaving(node), Pairing(u64::MAX));
    if let [a, b] = *ways {
        if !draft.edge(a).copy && !draft.edge(b).copy {
            pairing.join(0, 1);
        }
        return pairing;
    }
    // What two edges say without a look at their roads, as one number. It mostly decides.
    let kinship = |a: usize, b: usize| {
        let [first, second] = [a, b].map(|place| draft.edge(ways[place]));
        let flows = draft.direction(ways[a].back()) == draft.direction(ways[b]);
        let level = first.max_level.min(second.max_level).abs_diff(i8::MIN);
        let flags = u8::from(flows) << 1 | u8::from(first.road == second.road);
        let parts = [0, first.rank.min(second.rank), level, flags];
        (!first.copy && !second.copy).then_some(u32::from_be_bytes(parts))
    };
    let is_one_road = |kinship: u32| kinship & 1 == 1;
    let likeness = |kinship: u32, a: usize, b: usize| {
        let edges = [a, b].map(|place| draft.edge(ways[place]));
        let [first, second] = edges.map(|edge| edge.road as usize);
        let class = |road: usize| map.roads.records[road].traits.class;
        let is_minor = edges[0].rank.min(edges[1].rank) == 0;
        if first != second && is_minor && class(first) != class(second) {
            return None;
        }
        let same_text =
            first == second || map.roads.text_bytes(first) == map.roads.text_bytes(second);
        let bend = edges[0].bearings[usize::from(ways[a].reversed())]
            .abs_diff(edges[1].bearings[usize::from(ways[b].reversed())])
            .abs_diff(180);
        Some((kinship, same_text, 180 - bend, a, b))
    };
    for _ in 0..ways.len() / 2 {
        let free = |place: &usize| pairing.partner(*place) == Pairing::ALONE;
        let pairs = || {
            let pairs = (0..ways.len()).filter(free);
            let pairs = pairs.flat_map(|a| (0..a).filter(free).map(move |b| (a, b)));
            pairs.filter_map(|(a, b)| Some((kinship(a, b)?, a, b)))
        };
        // Two edges of one road may always be paired, so no pair of less kinship can win.
        let least = pairs().map(|it| it.0).filter(|&it| is_one_road(it)).max();
        let rivals = pairs().filter(|it| Some(it.0) >= least);
        match rivals.filter_map(|(it, a, b)| likeness(it, a, b)).max() {
            Some((.., a, b)) => pairing.join(a, b),
            None => break,
        }
    }
    pairing
}
