//! Parts a two-way road whose directions differ in speed or access into two one-way edges, since a
//! link has one time and one type.

use rustc_hash::FxHashMap;

use super::draft::{Draft, DraftEdge};
use super::restriction_paths::BannedPaths;
use super::{RoadMap, Traversal};
use crate::Direction;

/// Also leads the restrictions over the new edges, and bans turning from one half onto the other.
pub(super) fn part(draft: &mut Draft, map: &RoadMap, restrictions: &mut Vec<BannedPaths>) {
    let mut halves = Vec::new();
    let record = |edge: &DraftEdge| &map.roads.records[edge.road as usize];
    for index in draft.edges_where(|edge| record(edge).passage.backward.is_some()) {
        let edge = draft.edges[index as usize];
        let record = record(&edge);
        let Some(backward) = record.passage.backward else {
            continue;
        };
        let is_at_gate = edge.destination_only && !record.traits.destination_only;
        halves.push((
            Traversal::new(index, false),
            Traversal::new(draft.edges.len() as u32, true),
        ));
        draft.edges[index as usize].direction = Direction::Forward;
        draft.edges.push(DraftEdge {
            direction: Direction::Backward,
            speed: backward.speed,
            destination_only: backward.destination_only || is_at_gate,
            copy: true,
            ..edge
        });
    }
    if halves.is_empty() {
        return;
    }
    draft.index_added();
    let moved: FxHashMap<_, _> = halves
        .iter()
        .map(|&(forth, back)| (forth.back(), back))
        .collect();
    for way in restrictions
        .iter_mut()
        .flat_map(|it| &mut it.paths)
        .flatten()
    {
        *way = moved.get(way).copied().unwrap_or(*way);
    }
    // Routers know a U-turn by its link, and allow one only at a dead end.
    let goes_on = |&[from, to]: &[Traversal; 2]| {
        let mut exits = draft.leaving(draft.head(from)).iter();
        exits.any(|&exit| exit != to && draft.is_open(exit))
    };
    let u_turns = halves
        .iter()
        .flat_map(|&(forth, back)| [[forth, back], [back, forth]]);
    restrictions.push(BannedPaths {
        source: None,
        paths: u_turns.filter(goes_on).map(Vec::from).collect(),
    });
}
