//! Keeps main roads joined on the coarse map levels.
//!
//! A motorway often ends in slip roads, which those levels leave out. From each such loose end,
//! the shortest way over slip roads and roundabouts to the best road nearby is shown as well.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::draft::Draft;
use super::{RoadMap, Traversal};
use crate::RoadClass;

/// Longer than the slip roads of the largest interchanges.
const REACH_CENTIMETRES: u32 = 400_000;

/// Raises the map level of the edges that join a loose end to another road.
pub(super) fn join_loose_ends(draft: &mut Draft, map: &RoadMap) {
    let search = Search { draft, map };
    let paths: Vec<_> = (0..draft.edges.len() as u32)
        .into_par_iter()
        .with_min_len(4096)
        .filter(|&edge| search.is_connector(Traversal::new(edge, false)))
        .flat_map_iter(|edge| search.draft.edges[edge as usize].ends)
        .filter_map(|node| search.path_from(node))
        .collect();
    for (level, edges) in paths {
        for edge in edges {
            let own = &mut draft.edges[edge as usize].max_level;
            *own = level.max(*own);
        }
    }
}

struct Search<'a> {
    draft: &'a Draft,
    map: &'a RoadMap,
}

impl Search<'_> {
    fn is_connector(&self, way: Traversal) -> bool {
        let traits = self.map.roads.records[self.draft.edge(way).road as usize].traits;
        traits.ramp || traits.roundabout
    }

    /// A node's roads with their levels. A ferry is no road to be joined to.
    fn roads_at(&self, node: u32) -> impl Iterator<Item = (i8, Traversal)> {
        self.draft.leaving(node).iter().filter_map(|&way| {
            let edge = self.draft.edge(way);
            let class = self.map.roads.records[edge.road as usize].traits.class;
            (class != RoadClass::Ferry).then_some((edge.max_level, way))
        })
    }

    /// If a road ends at this node on some level: the edges that join it, and up to which level.
    fn path_from(&self, start: u32) -> Option<(i8, Vec<u32>)> {
        let draft = self.draft;
        let (wanted, own) = self.roads_at(start).max()?;
        let others = self.roads_at(start).filter(|&(_, way)| way != own);
        let mut best = (others.max()?.0, start);
        if best.0 == wanted {
            return None;
        }
        // Against the traffic from a one-way road that begins here.
        let upstream = !draft.is_open(own.back());
        let mut arrivals = FxHashMap::<u32, Option<Traversal>>::default();
        let mut queue = BinaryHeap::from([Reverse((0, start, None))]);
        while let Some(Reverse((so_far, node, arrival))) = queue.pop().filter(|_| best.0 < wanted) {
            if arrivals.contains_key(&node) {
                continue;
            }
            arrivals.insert(node, arrival);
            for (level, way) in self.roads_at(node).filter(|&(_, way)| way != own) {
                if level > best.0 && way != own.back() {
                    best = (level.min(wanted), node);
                }
                let total = so_far + draft.edge(way).length.0;
                let is_open = draft.is_open(if upstream { way.back() } else { way });
                if is_open && total <= REACH_CENTIMETRES && self.is_connector(way) {
                    queue.push(Reverse((total, draft.head(way), Some(way))));
                }
            }
        }
        let ways = std::iter::successors(arrivals[&best.1], |&way| arrivals[&draft.tail(way)]);
        Some((best.0, ways.map(Traversal::edge).collect()))
    }
}
