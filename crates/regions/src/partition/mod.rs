//! Cuts the network into nested regions.
//!
//! The network is halved again and again. A piece becomes a region of the highest level that it
//! is not yet part of as soon as its roads of that level fit one frame, so regions nest by
//! construction and one set of cuts serves all levels.

mod borders;
mod clusters;
mod graph;
mod inertial_flow;
mod max_flow;
mod tree;

pub(crate) use borders::Borders;
use clusters::Clusters;
use graph::{Adjacency, Arc, Graph, Vertex};
use kiwic_ingest::paged::Pager;
use tree::Branch;
pub(crate) use tree::{Region, Tree};

use crate::capacity::Capacity;
use crate::levels::{Levels, Tier};

/// Cuts run between clusters of junctions, one junction for every so many bytes of a frame. Even
/// a cluster of three times the size, of the largest junctions, is a small part of a frame.
const BYTES_FOR_EACH_CLUSTERED_NODE: u32 = 16 << 10;
const LARGEST_CLUSTER: u32 = 8;

/// The tree in which every region fits `capacity`. It does not depend on the number of threads.
pub(crate) fn partition(levels: &Levels, capacity: &Capacity, borders: &Borders) -> Tree {
    let tile = |node: u32| borders.tile(levels.network.nodes[node as usize].point);
    let size = (capacity.bytes / BYTES_FOR_EACH_CLUSTERED_NODE).clamp(1, LARGEST_CLUSTER);
    let clusters = Clusters::grow(levels, size, |a, b| {
        borders.is_empty() || tile(a) == tile(b)
    });
    let graph = clusters.contract(levels);
    let whole = Piece {
        clusters: (0..graph.vertex_count()).collect(),
        graph,
    };
    let cutter = Cutter {
        levels,
        capacity,
        borders,
        clusters: &clusters,
    };
    let roots = levels
        .count
        .checked_sub(1)
        .map_or_else(Vec::new, |top| cutter.regions(whole, top));
    Tree::new(&roots, levels.count, &clusters.members)
}

/// The lowest level is the graph that is cut.
impl Adjacency for Levels<'_> {
    fn vertex_count(&self) -> u32 {
        self.network.nodes.len() as u32
    }

    fn vertex(&self, node: u32) -> Vertex {
        Vertex {
            point: self.network.nodes[node as usize].point,
            weight: self.holds(0, node).into(),
        }
    }

    fn arcs(&self, node: u32) -> impl Iterator<Item = Arc> {
        self.links(0, node).map(|link| Arc {
            head: link.far_node,
            capacity: 1,
        })
    }

    fn degree(&self, node: u32) -> u32 {
        Levels::degree(self, node)
    }

    fn pager(&self) -> Pager {
        Levels::pager(self).clone()
    }
}

/// A part of the network.
struct Piece {
    graph: Graph,
    /// The cluster that each vertex stands for, ascending.
    clusters: Vec<u32>,
}

impl Piece {
    fn split(self, sides: &[bool]) -> [Self; 2] {
        [false, true].map(|side| {
            let clusters = self
                .clusters
                .iter()
                .zip(sides)
                .filter(|&(_, &own)| own == side);
            Self {
                graph: self.graph.part(sides, side),
                clusters: clusters.map(|(&cluster, _)| cluster).collect(),
            }
        })
    }
}

struct Cutter<'a> {
    levels: &'a Levels<'a>,
    capacity: &'a Capacity,
    borders: &'a Borders,
    clusters: &'a Clusters,
}

impl Cutter<'_> {
    /// The regions of one level that a piece falls into.
    fn regions(&self, piece: Piece, tier: Tier) -> Vec<Branch> {
        let forced = self.borders.split(&piece.graph);
        let may_stay_whole = tier > 0 || forced.is_none();
        if piece.clusters.len() == 1 || (may_stay_whole && self.fits(&piece, tier)) {
            return vec![match tier {
                0 => Branch::Leaf(piece.clusters),
                _ => Branch::Parent(self.regions(piece, tier - 1)),
            }];
        }
        let sides = forced.unwrap_or_else(|| inertial_flow::bisect(&piece.graph));
        let [first, second] = piece.split(&sides);
        let (mut regions, more) =
            rayon::join(|| self.regions(first, tier), || self.regions(second, tier));
        regions.extend(more);
        regions
    }

    fn fits(&self, piece: &Piece, tier: Tier) -> bool {
        if tier == 0 && piece.graph.weight() > self.capacity.most_nodes() {
            return false;
        }
        let Clusters { of, members } = self.clusters;
        let nodes = piece
            .clusters
            .iter()
            .flat_map(|&cluster| members.get(cluster))
            .copied();
        self.capacity
            .holds(self.levels, tier, nodes, |node, far_node| {
                let cluster = of[far_node as usize];
                cluster != of[node as usize] && piece.clusters.binary_search(&cluster).is_err()
            })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Settings;
    use crate::testing::town;

    fn cut(levels: &Levels, region_size: u32, borders: &Borders) -> Tree {
        partition(
            levels,
            &Capacity::new(&Settings {
                region_size,
                ..Settings::default()
            }),
            borders,
        )
    }

    #[test]
    fn children_are_consecutive_and_share_out_their_parents_nodes() {
        let network = town(31);
        let levels = Levels::new(&network, 4);
        let tree = cut(&levels, 1024, &Borders::default());
        assert_eq!(levels.count, 3);
        assert!(
            tree.regions(2).len() > 1 && tree.regions(2).iter().all(|top| top.parent.is_none())
        );
        for tier in 1..levels.count {
            let mut next_child = 0;
            for (number, region) in tree.regions(tier).iter().enumerate() {
                assert_eq!(region.children.start, next_child);
                next_child = region.children.end;
                let children = &tree.regions(tier - 1)[region.children.clone()];
                assert!(children.iter().all(|child| child.parent == Some(number)));
                let below = children.iter().flat_map(|child| tree.nodes_within(child));
                assert!(below.eq(tree.nodes_within(region)));
            }
            assert_eq!(next_child, tree.regions(tier - 1).len());
        }
        let mut nodes: Vec<u32> = tree
            .regions(0)
            .iter()
            .flat_map(|region| tree.nodes_within(region))
            .copied()
            .collect();
        nodes.sort_unstable();
        assert_eq!(nodes, (0..31 * 31).collect::<Vec<_>>());
    }

    #[test]
    fn forced_borders_divide_the_lowest_level_only() {
        let network = town(11);
        let levels = Levels::new(&network, 4);
        let borders = Borders {
            meridians: vec![250, 700, 5000],
            parallels: vec![450],
        };
        let tree = cut(&levels, 128 << 10, &borders);
        assert_eq!(tree.regions(1).len(), 1);
        let sizes: Vec<_> = tree
            .regions(0)
            .iter()
            .map(|region| tree.nodes_within(region).len())
            .collect();
        assert_eq!(sizes, [3 * 5, 3 * 6, 4 * 5, 4 * 6, 4 * 5, 4 * 6]);
    }

    #[test]
    fn the_tree_is_the_same_on_any_number_of_threads() {
        let network = town(60);
        let nodes_by_region = |threads| {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            let tree =
                pool.install(|| cut(&Levels::new(&network, 4), 32 << 10, &Borders::default()));
            tree.regions(0)
                .iter()
                .map(|region| tree.nodes_within(region).to_vec())
                .collect::<Vec<_>>()
        };
        let alone = nodes_by_region(1);
        assert!(alone.len() > 4);
        assert_eq!(nodes_by_region(5), alone);
    }
}
