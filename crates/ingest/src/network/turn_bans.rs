//! Turns banned sequences of edges into bans at single nodes, which is all that the format has.
//!
//! A longer sequence needs the graph to remember how a car came. So each of its beginnings gets a
//! one-way copy of its last edge, between the same nodes, and bans force a car that came that way
//! onto the copy and keep all others off it. Overlapping sequences share this the way the
//! Aho-Corasick automaton does: a car is on the copy for the longest beginning that it just drove.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Draft, DraftEdge};
use super::restriction_paths::BannedPaths;
use super::{Node, Traversal, TurnBan};
use crate::{Direction, SourceId};

/// Adds the copies to the draft and returns the bans. `report` hears whether each restriction fitted.
pub(super) fn apply(
    draft: &mut Draft,
    restrictions: &[BannedPaths],
    mut report: impl FnMut(SourceId, bool),
) -> Vec<TurnBan> {
    let mut automaton = Automaton::default();
    for restriction in restrictions {
        let fits = automaton.add(draft, &restriction.paths);
        if let Some(source) = restriction.source {
            report(source, fits);
        }
    }
    draft.index_added();
    let nodes: BTreeSet<u32> = automaton
        .banned
        .iter()
        .flat_map(|path| &path[1..])
        .map(|&way| draft.tail(way))
        .collect();
    nodes
        .into_iter()
        .flat_map(|node| automaton.bans_at(draft, node))
        .collect()
}

#[derive(Default)]
struct Automaton<'a> {
    banned: FxHashSet<&'a [Traversal]>,
    copies: FxHashMap<&'a [Traversal], Traversal>,
    /// The beginning that each copy stands for.
    beginnings: FxHashMap<Traversal, &'a [Traversal]>,
    copies_at: FxHashMap<u32, usize>,
}

impl<'a> Automaton<'a> {
    /// Adds all of the paths, or none if their copies would overfill a node.
    fn add(&mut self, draft: &mut Draft, paths: &'a [Vec<Traversal>]) -> bool {
        // A U-turn on the way is ruled out anyway, and needs no copy.
        let paths = paths
            .iter()
            .filter(|path| path.len() == 2 || path[path.len() - 1] != path[path.len() - 2].back());
        let beginnings = paths
            .clone()
            .flat_map(|path| (2..path.len()).map(|length| &path[..length]));
        let beginnings: BTreeSet<_> = beginnings
            .filter(|beginning| !self.copies.contains_key(beginning))
            .collect();
        let ends = |draft: &Draft, beginning: &[Traversal]| {
            draft.edge(beginning[beginning.len() - 1]).ends
        };
        let touched: Vec<u32> = beginnings
            .iter()
            .flat_map(|beginning| ends(draft, beginning))
            .collect();
        touched
            .iter()
            .for_each(|&node| *self.copies_at.entry(node).or_default() += 1);
        if touched
            .iter()
            .any(|&node| draft.leaving(node).len() + self.copies_at[&node] > Node::MAX_EDGES)
        {
            touched
                .iter()
                .for_each(|&node| *self.copies_at.entry(node).or_default() -= 1);
            return false;
        }
        for beginning in beginnings {
            let original = beginning[beginning.len() - 1];
            let copy = Traversal::new(draft.edges.len() as u32, original.reversed());
            let direction = if original.reversed() {
                Direction::Backward
            } else {
                Direction::Forward
            };
            draft.edges.push(DraftEdge {
                direction,
                copy: true,
                ..*draft.edge(original)
            });
            self.copies.insert(beginning, copy);
            self.beginnings.insert(copy, beginning);
        }
        self.banned.extend(paths.map(Vec::as_slice));
        true
    }

    /// The edges that a car on this one is known to have just driven.
    fn history(&self, way: Traversal) -> Vec<Traversal> {
        self.beginnings
            .get(&way)
            .map_or_else(|| vec![way], |beginning| beginning.to_vec())
    }

    /// The edge or copy that a car with this history takes to drive `next`, unless that is banned.
    fn follow(&self, history: &[Traversal], next: Traversal) -> Option<Traversal> {
        let path = [history, &[next]].concat();
        let endings = || (0..history.len()).map(|start| &path[start..]);
        let allowed = !endings().any(|ending| self.banned.contains(ending));
        allowed.then(|| {
            endings()
                .find_map(|ending| self.copies.get(ending).copied())
                .unwrap_or(next)
        })
    }

    fn bans_at(&self, draft: &Draft, node: u32) -> Vec<TurnBan> {
        let original = |way: Traversal| {
            self.beginnings
                .get(&way)
                .map_or(way, |beginning| beginning[beginning.len() - 1])
        };
        let exits = || {
            draft
                .leaving(node)
                .iter()
                .copied()
                .filter(|&way| draft.is_open(way))
        };
        let mut bans = Vec::new();
        for from in draft
            .leaving(node)
            .iter()
            .map(|way| way.back())
            .filter(|&way| draft.is_open(way))
        {
            let (history, back) = (self.history(from), original(from).back());
            let is_allowed = |to: Traversal| self.follow(&history, original(to)) == Some(to);
            // Routers know a U-turn by its link, so one from a copy has to be spelled out.
            // Inside a split junction it is never a last resort, as it would forget the way in.
            let [first, last] = draft.edge(from).span;
            let goes_on = || exits().any(|to| original(to) != back && is_allowed(to));
            let hides_u_turn = from != original(from) && (first == last || goes_on());
            bans.extend(
                exits()
                    .filter(|&to| !is_allowed(to) || (hides_u_turn && to == back))
                    .map(|to| TurnBan { from, to }),
            );
        }
        bans
    }
}
