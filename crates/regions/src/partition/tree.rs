//! The region tree, numbered as KIWI chapter 9 asks (supplement 2).

use std::ops::Range;

use crate::groups::Groups;
use crate::levels::Tier;

/// A region before it has a number.
pub(super) enum Branch {
    /// A region of the lowest level, by its clusters.
    Leaf(Vec<u32>),
    /// A region of a higher level, by its regions on the next lower one.
    Parent(Vec<Branch>),
}

/// One region's place in the tree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Region {
    pub parent: Option<usize>,
    /// Numbers on the next lower level; empty on the lowest.
    pub children: Range<usize>,
    nodes: Range<usize>,
}

/// Every level's regions, in the order of their numbers.
pub(crate) struct Tree {
    regions: Vec<Vec<Region>>,
    /// The lowest level's nodes in depth-first order, so that those of any region are one run.
    nodes: Vec<u32>,
}

impl Tree {
    pub(super) fn new(roots: &[Branch], levels: Tier, clusters: &Groups<u32>) -> Self {
        let mut tree = Self {
            regions: vec![Vec::new(); levels.into()],
            nodes: Vec::new(),
        };
        tree.nodes.reserve_exact(
            (0..clusters.len() as u32)
                .map(|cluster| clusters.get(cluster).len())
                .sum(),
        );
        for root in roots {
            tree.add(root, usize::from(levels) - 1, None, clusters);
        }
        tree
    }

    fn add(&mut self, branch: &Branch, tier: usize, parent: Option<usize>, clusters: &Groups<u32>) {
        let first_node = self.nodes.len();
        let children = match branch {
            Branch::Leaf(members) => {
                members
                    .iter()
                    .for_each(|&cluster| self.nodes.extend(clusters.get(cluster)));
                0..0
            }
            Branch::Parent(children) => {
                let (number, first) = (self.regions[tier].len(), self.regions[tier - 1].len());
                children
                    .iter()
                    .for_each(|child| self.add(child, tier - 1, Some(number), clusters));
                first..first + children.len()
            }
        };
        self.regions[tier].push(Region {
            parent,
            children,
            nodes: first_node..self.nodes.len(),
        });
    }

    pub fn regions(&self, tier: Tier) -> &[Region] {
        &self.regions[usize::from(tier)]
    }

    /// The nodes of the lowest level that lie in a region of any level.
    pub fn nodes_within(&self, region: &Region) -> &[u32] {
        &self.nodes[region.nodes.clone()]
    }
}
