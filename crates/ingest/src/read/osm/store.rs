//! What the files of a build hold, sorted by id in temporary files.

use super::intake::Block;
use super::node_table::NodeTable;
use crate::work::spill::Spill;
use crate::{Resources, Result, Statistics};

pub(super) struct Store {
    pub nodes: NodeTable,
    pub tagged_nodes: Spill,
    pub ways: Spill,
    pub relations: Spill,
    /// The nodes of address interpolation lines.
    pub interpolated: Vec<i64>,
}

/// Takes the blocks of a file, in their order.
pub(super) type Take<'a> = &'a mut (dyn FnMut(Block) -> Result<()> + Send);

impl Store {
    /// Stores and counts every block that `decode` hands on.
    pub fn fill(
        resources: &Resources,
        statistics: &mut Statistics,
        decode: impl FnOnce(Take) -> Result<()>,
    ) -> Result<Self> {
        let mut store = Self {
            nodes: NodeTable::new(resources),
            tagged_nodes: resources.spill_for_sorted(),
            ways: resources.spill_for_sorted(),
            relations: resources.spill_for_sorted(),
            interpolated: Vec::new(),
        };
        decode(&mut |block| {
            statistics.osm_nodes += block.counts.nodes;
            statistics.osm_ways += block.counts.ways;
            statistics.osm_relations += block.counts.relations;
            statistics.notices.merge(block.notices);
            store.interpolated.extend(block.interpolated);
            store.nodes.extend(&block.nodes)?;
            store.tagged_nodes.push(block.tagged_nodes)?;
            store.ways.push(block.ways)?;
            store.relations.push(block.relations)
        })?;
        store.nodes = store.nodes.finish(resources, &mut statistics.notices)?;
        Ok(store)
    }
}
