//! Shrinks a graph by merging small connected clusters, so that the flow has less to search.

use std::ops::Range;

use kiwic_ingest::Point;
use kiwic_ingest::paged::Paged;
use rayon::prelude::*;

use super::graph::{Adjacency, Arc, Graph, NONE, Vertex};
use crate::groups::Groups;

const CLUSTERS_PER_JOB: u32 = 2048;

/// The vertices of a graph, grouped.
pub(super) struct Clusters {
    /// Each vertex's cluster; [`NONE`] for a vertex of weight 0.
    pub of: Paged<u32>,
    pub members: Groups<u32>,
}

/// A vertex next to the cluster that is growing.
struct Candidate {
    vertex: u32,
    /// By how much the capacity that leaves the cluster falls if it joins.
    gain: i64,
}

impl Clusters {
    /// Grows clusters of about `size` vertices, and never more than three times as many, that
    /// few edges leave. They grow only along edges that `may_join` accepts.
    pub fn grow(graph: &impl Adjacency, size: u32, may_join: impl Fn(u32, u32) -> bool) -> Self {
        let mut of = Paged::filled(NONE, graph.vertex_count() as usize, &graph.pager());
        let mut sizes: Vec<u32> = Vec::new();
        let (mut members, mut candidates, mut touched) =
            (Vec::new(), Vec::<Candidate>::new(), Vec::new());
        for seed in 0..graph.vertex_count() {
            if of[seed as usize] != NONE || graph.vertex(seed).weight == 0 {
                continue;
            }
            let cluster = sizes.len() as u32;
            let mut next = Some(seed);
            while let Some(vertex) = next {
                of[vertex as usize] = cluster;
                members.push(vertex);
                for arc in graph.arcs(vertex).filter(|arc| may_join(vertex, arc.head)) {
                    match of[arc.head as usize] {
                        NONE => offer(&mut candidates, graph, arc),
                        other if other != cluster => {
                            add_arc(&mut touched, Arc { head: other, ..arc })
                        }
                        _ => {}
                    }
                }
                // A full cluster still takes dead ends and the like, which would be left alone.
                let least_gain = match members.len() as u32 {
                    count if count < size => i64::MIN,
                    count if count < 2 * size - 1 => 1,
                    _ => i64::MAX,
                };
                next = take_best(&mut candidates, least_gain);
            }
            let count = members.len() as u32;
            let has_room = |arc: &&Arc| sizes[arc.head as usize] + count <= 3 * size;
            let host = touched
                .iter()
                .filter(has_room)
                .max_by_key(|arc| arc.capacity);
            match host.filter(|_| 3 * count <= size) {
                Some(host) => {
                    sizes[host.head as usize] += count;
                    members
                        .iter()
                        .for_each(|&vertex| of[vertex as usize] = host.head);
                }
                None => sizes.push(count),
            }
            members.clear();
            candidates.clear();
            touched.clear();
        }
        let pairs = || {
            of.iter()
                .copied()
                .zip(0..)
                .filter(|&(cluster, _)| cluster != NONE)
        };
        let members = Groups::collect(sizes.len(), of.pager(), pairs);
        Self { of, members }
    }

    /// The graph with each cluster as one vertex, at its centre of weight.
    pub fn contract(&self, graph: &impl Adjacency) -> Graph {
        let count = self.members.len() as u32;
        let starts = (0..count)
            .into_par_iter()
            .step_by(CLUSTERS_PER_JOB as usize);
        let parts = starts
            .map(|start| self.contract_some(graph, start..count.min(start + CLUSTERS_PER_JOB)));
        Graph::concatenated(parts.collect())
    }

    fn contract_some(&self, graph: &impl Adjacency, clusters: Range<u32>) -> Graph {
        let mut contracted = Graph::with_capacity(clusters.len());
        let mut arcs = Vec::new();
        for cluster in clusters {
            let (mut x, mut y, mut total) = (0, 0, 0);
            for &member in self.members.get(cluster) {
                let Vertex { point, weight } = graph.vertex(member);
                x += i64::from(point.x) * i64::from(weight);
                y += i64::from(point.y) * i64::from(weight);
                total += weight;
                for arc in graph.arcs(member) {
                    let head = self.of[arc.head as usize];
                    if head != cluster {
                        add_arc(&mut arcs, Arc { head, ..arc });
                    }
                }
            }
            let [x, y] = [x, y].map(|sum| sum.div_euclid(total.into()) as i32);
            contracted.push(
                Vertex {
                    point: Point { x, y },
                    weight: total,
                },
                arcs.drain(..),
            );
        }
        contracted
    }
}

fn offer(candidates: &mut Vec<Candidate>, graph: &impl Adjacency, arc: Arc) {
    let gain = 2 * i64::from(arc.capacity);
    match candidates.iter_mut().find(|known| known.vertex == arc.head) {
        Some(known) => known.gain += gain,
        None => candidates.push(Candidate {
            vertex: arc.head,
            gain: gain - i64::from(graph.degree(arc.head)),
        }),
    }
}

/// Of equals the oldest wins, which keeps a cluster round.
fn take_best(candidates: &mut Vec<Candidate>, least_gain: i64) -> Option<u32> {
    let best = (0..candidates.len()).min_by_key(|&index| -candidates[index].gain)?;
    (candidates[best].gain >= least_gain).then(|| candidates.remove(best).vertex)
}

fn add_arc(arcs: &mut Vec<Arc>, arc: Arc) {
    match arcs.iter_mut().find(|known| known.head == arc.head) {
        Some(known) => known.capacity += arc.capacity,
        None => arcs.push(arc),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clusters_of_a_grid_are_bounded_and_compact() {
        let graph = Graph::grid(40, |_, _| true);
        let clusters = Clusters::grow(&graph, 8, |_, _| true);
        let contracted = clusters.contract(&graph);
        assert_eq!(contracted.weight(), 1600);
        assert!(contracted.vertices.iter().all(|vertex| vertex.weight <= 24));
        // Straight strips of eight would leave 1,720 of the 3,120 edges between clusters.
        let between: u32 = (0..contracted.vertex_count())
            .map(|vertex| contracted.degree(vertex))
            .sum();
        assert!(between / 2 < 1300, "{between}");
    }

    #[test]
    fn size_one_merges_nothing() {
        let graph = Graph::from_edges(&[(0, 0), (1, 0), (2, 0)], &[(0, 1), (1, 2)]);
        assert_eq!(Clusters::grow(&graph, 1, |_, _| true).of[..], [0, 1, 2]);
    }

    #[test]
    fn no_cluster_grows_along_a_refused_edge() {
        let graph = Graph::grid(10, |_, _| true);
        let west = |vertex: u32| vertex % 10 < 3;
        let clusters = Clusters::grow(&graph, 8, |a, b| west(a) == west(b));
        for cluster in 0..clusters.members.len() as u32 {
            let members = clusters.members.get(cluster);
            assert!(
                members
                    .iter()
                    .all(|&member| west(member) == west(members[0]))
            );
        }
    }
}
