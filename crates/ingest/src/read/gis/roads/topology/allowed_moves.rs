//! Turns a list of the moves that are allowed into bans on the others.

use std::collections::BTreeMap;

use super::lines::IdHash;
use crate::{Direction, SourceId};

/// A link that cars may use, with the ids of its first and last node.
#[derive(Clone, Copy)]
pub(crate) struct LinkEnds {
    pub(crate) link: IdHash,
    pub(crate) nodes: [IdHash; 2],
    pub(crate) direction: Direction,
}

/// A move from one link to another, and the row that is behind it.
pub(super) struct Move {
    pub(super) source: SourceId,
    pub(super) links: [IdHash; 2],
}

/// The moves that are banned, each with its node; and the rows whose links do not meet. Each allowed
/// move comes with whether it is for cars.
pub(super) fn complement(
    allowed: impl Iterator<Item = (Move, bool)>,
    links: &[LinkEnds],
) -> (Vec<(Move, IdHash)>, Vec<SourceId>) {
    // Each node with the links that leave it, and each link with the nodes that it leads to.
    let (mut exits, mut arrivals) = (Vec::new(), Vec::new());
    for &LinkEnds {
        link,
        nodes,
        direction,
    } in links
    {
        for start in (0..2).filter(|&start| direction.allows(start == 1)) {
            exits.push((nodes[start], link));
            arrivals.push((link, nodes[1 - start]));
        }
    }
    for pairs in [&mut exits, &mut arrivals] {
        pairs.sort_unstable();
        pairs.dedup();
    }
    let (mut listed, mut strays) = (BTreeMap::new(), Vec::new());
    for (Move { source, links }, is_for_cars) in allowed {
        let [from, to] = links;
        let meets = |&node: &IdHash| exits.binary_search(&(node, to)).is_ok();
        let nodes: Vec<_> = partners(&arrivals, from).filter(meets).collect();
        strays.extend((is_for_cars && nodes.is_empty()).then_some(source));
        for node in nodes {
            listed
                .entry((from, node))
                .or_insert((source, Vec::new()))
                .1
                .extend(is_for_cars.then_some(to));
        }
    }
    let mut bans = Vec::new();
    for ((from, node), (source, open)) in listed {
        let others = partners(&exits, node).filter(|exit| !open.contains(exit));
        bans.extend(others.map(|to| {
            (
                Move {
                    source,
                    links: [from, to],
                },
                node,
            )
        }));
    }
    // The order of hashes would depend on where the table lies.
    let places: BTreeMap<_, _> = links
        .iter()
        .zip(0..)
        .map(|(it, place)| (it.link, (place, it.nodes[0])))
        .collect();
    bans.sort_by_key(|(ban, node)| {
        let (place, start) = places[&ban.links[1]];
        (ban.source, place, *node != start)
    });
    (bans, strays)
}

fn partners(pairs: &[(IdHash, IdHash)], first: IdHash) -> impl Iterator<Item = IdHash> {
    let rest = pairs[pairs.partition_point(|pair| pair.0 < first)..].iter();
    rest.take_while(move |pair| pair.0 == first)
        .map(|pair| pair.1)
}
