//! The minimum cut between two sets of vertices, by Dinic's maximum flow.

use super::graph::{Graph, NONE};

/// Where a vertex stands before the cut.
#[derive(Clone, Copy, Debug)]
pub(super) struct Role {
    /// Its side, or the side that it takes if the cut leaves the choice.
    pub side: bool,
    /// It may change sides.
    pub free: bool,
}

/// The flow runs from the fixed vertices of side `false` to those of side `true`.
const SOURCE: u32 = 0;
const SINK: u32 = 1;

/// The free vertices and two terminals, with buffers that serve one cut after another.
#[derive(Default)]
pub(super) struct FlowNetwork {
    /// Each graph vertex's node here.
    nodes: Vec<u32>,
    first_arcs: Vec<u32>,
    /// An arc's twin is its index with the lowest bit flipped.
    arcs: Vec<ResidualArc>,
    distances: Vec<u32>,
    next_arcs: Vec<u32>,
    queue: Vec<u32>,
    path: Vec<u32>,
}

struct ResidualArc {
    head: u32,
    next: u32,
    room: u32,
}

impl FlowNetwork {
    /// The capacity of the least cut and every vertex's side, unless it exceeds `limit`.
    pub fn minimum_cut(
        &mut self,
        graph: &Graph,
        roles: &[Role],
        limit: u64,
    ) -> Option<(u64, Vec<bool>)> {
        let mut flow = self.load(graph, roles);
        while flow <= limit && self.measure_from(SINK) {
            flow += self.push_blocking_flow();
        }
        (flow <= limit).then(|| (flow, self.sides(graph, roles)))
    }

    /// Returns the capacity that joins the two terminals directly.
    fn load(&mut self, graph: &Graph, roles: &[Role]) -> u64 {
        let mut last = SINK;
        self.nodes.clear();
        self.nodes.extend(roles.iter().map(|role| {
            last += u32::from(role.free);
            if role.free { last } else { role.side.into() }
        }));
        self.first_arcs.clear();
        self.first_arcs.resize(last as usize + 1, NONE);
        self.arcs.clear();
        let mut direct = 0;
        for vertex in 0..roles.len() {
            let tail = self.nodes[vertex];
            for arc in graph.arcs_of(vertex) {
                match (tail, self.nodes[arc.head as usize]) {
                    (SOURCE, SINK) => direct += u64::from(arc.capacity),
                    (_, head) if tail < head => {
                        self.add_arc(tail, head, arc.capacity);
                        self.add_arc(head, tail, arc.capacity);
                    }
                    _ => {}
                }
            }
        }
        direct
    }

    fn add_arc(&mut self, tail: u32, head: u32, room: u32) {
        let next = std::mem::replace(&mut self.first_arcs[tail as usize], self.arcs.len() as u32);
        self.arcs.push(ResidualArc { head, next, room });
    }

    /// Counts the steps between a terminal and each node in the direction of the flow.
    /// Stops at the other terminal, and says whether it got there.
    fn measure_from(&mut self, terminal: u32) -> bool {
        self.distances.clear();
        self.distances.resize(self.first_arcs.len(), NONE);
        self.distances[terminal as usize] = 0;
        self.queue.clear();
        self.queue.push(terminal);
        let twin = u32::from(terminal == SINK);
        let mut done = 0;
        while let Some(&node) = self.queue.get(done) {
            done += 1;
            let distance = self.distances[node as usize] + 1;
            let mut arc = self.first_arcs[node as usize];
            while arc != NONE {
                let ResidualArc { head, next, .. } = self.arcs[arc as usize];
                if self.distances[head as usize] == NONE
                    && self.arcs[(arc ^ twin) as usize].room > 0
                {
                    self.distances[head as usize] = distance;
                    if head <= SINK {
                        return true;
                    }
                    self.queue.push(head);
                }
                arc = next;
            }
        }
        false
    }

    /// Saturates every shortest path from the source to the sink.
    fn push_blocking_flow(&mut self) -> u64 {
        self.next_arcs.clone_from(&self.first_arcs);
        self.path.clear();
        let mut pushed = 0;
        loop {
            let node = self
                .path
                .last()
                .map_or(SOURCE, |&arc| self.arcs[arc as usize].head);
            if node == SINK {
                pushed += u64::from(self.augment());
            } else if let Some(arc) = self.arc_towards_sink(node) {
                self.path.push(arc);
            } else if self.path.pop().is_some() {
                self.distances[node as usize] = NONE;
            } else {
                return pushed;
            }
        }
    }

    fn arc_towards_sink(&mut self, node: u32) -> Option<u32> {
        let nearer = self.distances[node as usize] - 1;
        let cursor = &mut self.next_arcs[node as usize];
        while *cursor != NONE {
            let arc = &self.arcs[*cursor as usize];
            if arc.room > 0 && self.distances[arc.head as usize] == nearer {
                return Some(*cursor);
            }
            *cursor = arc.next;
        }
        None
    }

    /// Fills the path's narrowest arc and backs up to it.
    fn augment(&mut self) -> u32 {
        let rooms = self.path.iter().map(|&arc| self.arcs[arc as usize].room);
        let (amount, narrowest) = rooms.zip(0..).min().unwrap_or_default();
        for &arc in &self.path {
            self.arcs[arc as usize].room -= amount;
            self.arcs[arc as usize ^ 1].room += amount;
        }
        self.path.truncate(narrowest);
        amount
    }

    /// What a terminal still reaches is on its side. Each connected piece of the rest can go to
    /// either side at the same cost, so it goes where most of its weight wants to be.
    fn sides(&mut self, graph: &Graph, roles: &[Role]) -> Vec<bool> {
        let mut sides = vec![None; roles.len()];
        for terminal in [SOURCE, SINK] {
            self.measure_from(terminal);
            for (side, &node) in sides.iter_mut().zip(&self.nodes) {
                if self.distances[node as usize] != NONE {
                    *side = Some(terminal == SINK);
                }
            }
        }
        let mut piece = Vec::new();
        for seed in 0..roles.len() {
            if sides[seed].is_some() {
                continue;
            }
            sides[seed] = Some(false);
            piece.push(seed);
            let (mut done, mut votes) = (0, [0u64; 2]);
            while let Some(&vertex) = piece.get(done) {
                done += 1;
                votes[usize::from(roles[vertex].side)] += u64::from(graph.vertices[vertex].weight);
                for head in graph.arcs_of(vertex).iter().map(|arc| arc.head as usize) {
                    if sides[head].is_none() {
                        sides[head] = Some(false);
                        piece.push(head);
                    }
                }
            }
            piece
                .drain(..)
                .for_each(|vertex| sides[vertex] = Some(votes[1] > votes[0]));
        }
        sides.into_iter().map(|side| side == Some(true)).collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn ends_fixed(count: usize) -> Vec<Role> {
        let role = |vertex| Role {
            side: vertex >= count / 2,
            free: vertex != 0 && vertex != count - 1,
        };
        (0..count).map(role).collect()
    }

    #[test]
    fn pieces_that_touch_no_terminal_take_the_side_they_prefer() {
        let graph = Graph::from_edges(&[(0, 0); 6], &[(0, 5), (1, 2), (3, 4)]);
        let cut = FlowNetwork::default().minimum_cut(&graph, &ends_fixed(6), 1);
        assert_eq!(cut, Some((1, vec![false, false, false, true, true, true])));
        assert_eq!(
            FlowNetwork::default().minimum_cut(&graph, &ends_fixed(6), 0),
            None
        );
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(4), ..Default::default() })]

        #[test]
        fn the_cut_is_as_small_as_the_best_of_all_cuts(
            edges in prop::collection::vec((0..9u32, 0..9u32), 0..30),
        ) {
            let graph = Graph::from_edges(&[(0, 0); 9], &edges);
            let every_cut = (0..128u32).map(|choice| {
                let sides: Vec<_> = (0..9).map(|vertex| (256 | choice << 1) >> vertex & 1 == 1).collect();
                graph.cut_capacity(&sides)
            });
            let least = every_cut.min().unwrap();
            let (flow, sides) = FlowNetwork::default().minimum_cut(&graph, &ends_fixed(9), u64::MAX).unwrap();
            prop_assert_eq!((flow, graph.cut_capacity(&sides)), (least.into(), least));
            prop_assert!(!sides[0] && sides[8]);
        }
    }
}
