//! Finds the ferries that through routes avoid. A terminal's roads are often for customers only,
//! and a router that shuns them drives round the whole bay.

use rustc_hash::FxHashSet;

use super::RoadMap;
use super::draft::{Draft, DraftEdge};
use crate::model::reasons::FERRY_AVOIDED;
use crate::{Notices, RoadClass, Sample};

/// With more junctions than this, service roads are no terminal.
const LARGEST_TERMINAL: usize = 500;

pub(super) fn check(draft: &Draft, map: &RoadMap, layers: &[String], notices: &mut Notices) {
    // Every ferry has a line.
    if map.line_lengths.is_empty() {
        return;
    }
    let mut told = FxHashSet::default();
    for index in draft.edges_where(|edge| class(edge, map) == RoadClass::Ferry) {
        let ferry = &draft.edges[index as usize];
        let is_avoided = |&end: &u32| {
            let is_shut = |is_boarding: bool| {
                let reversed = is_boarding != (end == ferry.ends[0]);
                ferry.direction.allows(reversed) && is_enclosed(draft, map, end, is_boarding)
            };
            ferry.destination_only || is_shut(true) || is_shut(false)
        };
        let source = map.roads.source(ferry.road as usize);
        if let Some(end) = ferry.ends.into_iter().find(is_avoided)
            && told.insert(source)
        {
            let position = map.positions[draft.nodes[end as usize].vertex as usize];
            notices.add(FERRY_AVOIDED, || {
                Sample::new(source.describe(layers), Some(position.degrees()))
            });
        }
    }
}

fn class(edge: &DraftEdge, map: &RoadMap) -> RoadClass {
    map.roads.records[edge.road as usize].traits.class
}

/// Whether only roads for access lead from a street to a landing, or else the other way. A service
/// road is no street, since it may lie within the terminal.
fn is_enclosed(draft: &Draft, map: &RoadMap, landing: u32, is_boarding: bool) -> bool {
    let (mut seen, mut open) = (FxHashSet::from_iter([landing]), vec![landing]);
    let mut has_access_road = false;
    while let Some(node) = open.pop() {
        for &way in draft.leaving(node) {
            let (edge, next) = (draft.edge(way), draft.head(way));
            match class(edge, map) {
                RoadClass::Ferry => {}
                _ if !draft.is_open(if is_boarding { way.back() } else { way }) => {}
                _ if edge.destination_only => has_access_road = true,
                class if class < RoadClass::Service || seen.len() > LARGEST_TERMINAL => {
                    return false;
                }
                _ => open.extend(seen.insert(next).then_some(next)),
            }
        }
    }
    has_access_road
}
