//! Puts barriers and signals, which a layer holds as points, on the lines that pass through them.

use rustc_hash::FxHashMap;

use super::lines::Lines;
use crate::model::passage::{Doubt, Spot};
use crate::network::{Mark, RoadMap, Vertex};
use crate::{Position, SourceId};

pub(crate) struct LooseSpot {
    pub(crate) at: Position,
    pub(crate) source: SourceId,
    pub(crate) spot: Spot,
    pub(crate) doubts: Vec<Doubt>,
}

/// `vertices` holds that of each of the lines' points.
pub(super) fn place(spots: Vec<LooseSpot>, lines: &Lines, vertices: &[Vertex], map: &mut RoadMap) {
    if spots.is_empty() {
        return;
    }
    let mut found = FxHashMap::from_iter(spots.iter().map(|it| (it.at, Vec::new())));
    for (at, vertex) in lines.positions.iter().zip(vertices) {
        if let Some(own) = found.get_mut(at).filter(|own| own.last() != Some(vertex)) {
            own.push(*vertex);
        }
    }
    for LooseSpot {
        at,
        source,
        spot,
        doubts,
    } in spots
    {
        // Tiles that overlap hold a point twice, but its delay counts once.
        let mut own = found.remove(&at).unwrap_or_default();
        own.sort_unstable();
        own.dedup();
        for vertex in own {
            map.marks.push(Mark { vertex, spot });
            (map.doubts).extend(doubts.iter().map(|doubt| (vertex, source, doubt.clone())));
        }
    }
}
