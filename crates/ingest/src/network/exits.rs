//! Finds the roads that an exit's number and name belong to.

use rustc_hash::FxHashMap;

use super::draft::Draft;
use super::{RoadMap, Traversal};
use crate::{Result, RoadText};

/// The sign of each edge that leaves by an exit.
pub(super) struct Exits<'a>(FxHashMap<[u32; 2], (&'a RoadText, bool)>);

impl<'a> Exits<'a> {
    pub fn find(draft: &Draft, map: &'a RoadMap) -> Result<Self> {
        let signs: FxHashMap<_, _> = map
            .exits
            .iter()
            .map(|(vertex, text)| (*vertex, text))
            .collect();
        let mut exits = FxHashMap::default();
        for (node, number) in draft.nodes.iter().zip(0..).filter(|_| !signs.is_empty()) {
            if let Some(&sign) = signs.get(&node.vertex) {
                for way in branches(draft, map, number)? {
                    exits.insert(draft.edge(way).span, (sign, way.reversed()));
                }
            }
        }
        Ok(Self(exits))
    }

    /// The sign at the start of the edge with this span, and whether that start is its last point.
    pub fn at(&self, span: [u32; 2]) -> Option<(&'a RoadText, bool)> {
        self.0.get(&span).copied()
    }
}

/// The slip roads that leave a node; at a fork without one, the branch that is not the through road.
fn branches(draft: &Draft, map: &RoadMap, node: u32) -> Result<Vec<Traversal>> {
    let all = || draft.leaving(node).iter().copied();
    let road = |way: Traversal| draft.edge(way).road as usize;
    let exits: Vec<_> = all().filter(|&way| draft.is_open(way)).collect();
    let ramps: Vec<_> = exits
        .iter()
        .copied()
        .filter(|&way| map.roads.records[road(way)].traits.ramp)
        .collect();
    let entry = all().find(|&way| !draft.is_open(way));
    let Some(entry) = entry.filter(|_| ramps.is_empty() && exits.len() > 1) else {
        return Ok(ramps);
    };
    let before = map.roads.text(road(entry))?;
    let bearing = |way: Traversal| draft.edge(way).bearings[usize::from(way.reversed())];
    let mut likeness = Vec::new();
    for &way in &exits {
        let text = map.roads.text(road(way))?;
        let bend = bearing(entry).abs_diff(bearing(way)).abs_diff(180);
        likeness.push((
            numbers(&text).any(|own| numbers(&before).any(|other| own == other)),
            text.number == before.number,
            text.name == before.name,
            180 - bend,
            way,
        ));
    }
    let through = likeness.into_iter().max().map(|(.., way)| way);
    Ok(exits
        .into_iter()
        .filter(|&way| Some(way) != through)
        .collect())
}

fn numbers(text: &RoadText) -> impl Iterator<Item = &str> {
    text.number.split(';').map(str::trim)
}

/// Gives a road what it lacks of the sign at its start.
pub(super) fn sign(text: &mut RoadText, exit: &RoadText, is_backward: bool) {
    if text.exit_number.is_empty() {
        text.exit_number.clone_from(&exit.number);
    }
    (text.exit_name, text.exit_backward) = (exit.name.best().into(), is_backward);
    let backward = text
        .destination_backward
        .get_or_insert_with(|| text.destination.clone());
    let own = if is_backward {
        backward
    } else {
        &mut text.destination
    };
    if own.is_empty() {
        own.clone_from(&exit.destination);
    }
}
