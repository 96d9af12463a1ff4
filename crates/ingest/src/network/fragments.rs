//! Lists islands and one-way traps, which vendors mend in their data.

use std::cmp::Reverse;

use super::RoadMap;
use super::arcs::Arcs;
use super::components::{self, Components};
use crate::{Fragment, Statistics};

/// A part with this many nodes is a network of its own, such as a real island's.
const LARGE: u32 = 500;
const LISTED: usize = 1000;

/// Sets of components, each named by one of its members.
struct Groups(Vec<u32>);

impl Groups {
    fn leader(&mut self, mut component: u32) -> u32 {
        while self.0[component as usize] != component {
            self.0[component as usize] = self.0[self.0[component as usize] as usize];
            component = self.0[component as usize];
        }
        component
    }

    /// Joins each pair of components that `joins` accepts; gives each leader's nodes.
    fn form(
        pairs: &[[u32; 2]],
        components: &Components,
        joins: impl Fn([u32; 2]) -> bool,
    ) -> (Self, Vec<u32>) {
        let mut groups = Self((0..components.members.len() as u32).collect());
        for &ends in pairs {
            if joins(ends) {
                let [a, b] = ends.map(|component| groups.leader(component));
                groups.0[a.max(b) as usize] = a.min(b);
            }
        }
        let mut sizes = vec![0; components.members.len()];
        for (component, &(_, size)) in components.members.iter().enumerate() {
            sizes[groups.leader(component as u32) as usize] += size;
        }
        (groups, sizes)
    }
}

/// Counts the islands and the traps, and lists the largest. A drive or a car park behind its gate is neither.
pub(super) fn find(arcs: &Arcs, map: &RoadMap, layers: &[String], statistics: &mut Statistics) {
    let (draft, components) = (arcs.draft, &components::strong(arcs, |_| true));
    let all = || 0..components.members.len() as u32;
    let size = |component: u32| components.members[component as usize].1;
    let ends = (draft.edges.iter()).map(|it| it.ends.map(|node| components.of_node[node as usize]));
    let pairs = &Vec::from_iter(ends.filter(|ends| ends[0] != ends[1]));
    let (mut networks, network_sizes) = Groups::form(pairs, components, |_| true);
    let main =
        all().max_by_key(|&component| (network_sizes[component as usize], Reverse(component)));
    let is_island = |leader: u32| network_sizes[leader as usize] < LARGE && Some(leader) != main;

    // What cannot be driven both to and from its network's largest component is a trap.
    let mut cores: Vec<u32> = all().collect();
    let leaders: Vec<u32> = all().map(|component| networks.leader(component)).collect();
    for component in all() {
        let core = &mut cores[leaders[component as usize] as usize];
        if size(component) > size(*core) {
            *core = component;
        }
    }
    let is_trap = |component: u32| {
        let leader = leaders[component as usize];
        !is_island(leader) && cores[leader as usize] != component && size(component) < LARGE
    };
    let (mut traps, trap_sizes) =
        Groups::form(pairs, components, |ends| ends.into_iter().all(is_trap));

    let mut has_through_road = vec![false; components.members.len()];
    for (&component, node) in components.of_node.iter().zip(0..) {
        let has = &mut has_through_road[component as usize];
        *has = *has
            || arcs.all[arcs.draft.places(node)]
                .iter()
                .any(|it| it.is_through());
    }
    let list = |groups: &mut Groups, sizes: &[u32], wanted: &dyn Fn(u32) -> bool| {
        let mut is_public = vec![false; sizes.len()];
        for component in all().filter(|&it| has_through_road[it as usize]) {
            is_public[groups.leader(component) as usize] = true;
        }
        let mut found: Vec<_> = all()
            .filter(|&leader| is_public[leader as usize] && wanted(leader))
            .collect();
        found.sort_by_key(|&leader| Reverse(sizes[leader as usize]));
        let describe = |&leader: &u32| {
            let node = components.members[leader as usize].0;
            Fragment {
                id: map.roads.records[draft.edge(draft.leaving(node)[0]).road as usize]
                    .source
                    .describe(layers),
                position: map.positions[draft.nodes[node as usize].vertex as usize].degrees(),
                nodes: sizes[leader as usize],
            }
        };
        let largest = found.iter().take(LISTED).map(describe);
        (found.len() as u64, largest.collect())
    };
    (statistics.island_count, statistics.islands) = list(&mut networks, &network_sizes, &is_island);
    (statistics.one_way_trap_count, statistics.one_way_traps) =
        list(&mut traps, &trap_sizes, &is_trap);
}
