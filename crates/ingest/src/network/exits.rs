//! Finds the roads that an exit's number, name and sign belong to.

use rustc_hash::FxHashMap;

use super::draft::Draft;
use super::{Leg, RoadMap, Traversal};
use crate::{Result, RoadText};

/// The signs at an edge's first and last point.
pub(super) type Signs<'a> = [Option<&'a RoadText>; 2];

/// The signs of each edge that leaves by an exit.
pub(super) struct Exits<'a>(FxHashMap<[u32; 2], Signs<'a>>);

impl<'a> Exits<'a> {
    pub fn find(draft: &Draft, map: &'a RoadMap) -> Result<Self> {
        let mut places = FxHashMap::<_, Vec<_>>::default();
        for exit in &map.exits {
            places.entry(exit.vertex).or_default().push(exit);
        }
        let mut exits = FxHashMap::<_, Signs>::default();
        for (node, number) in draft.nodes.iter().zip(0..).filter(|_| !places.is_empty()) {
            for exit in places.get(&node.vertex).into_iter().flatten() {
                let ways = match exit.onto {
                    Some(leg) => along(draft, map, number, leg),
                    None => branches(draft, map, number)?,
                };
                for way in ways {
                    let signs = exits.entry(draft.edge(way).span).or_default();
                    signs[usize::from(way.reversed())].get_or_insert(&exit.sign);
                }
            }
        }
        Ok(Self(exits))
    }

    /// `None` if the edge with this span has no sign.
    pub fn at(&self, span: [u32; 2]) -> Option<Signs<'a>> {
        self.0.get(&span).copied()
    }
}

fn along(draft: &Draft, map: &RoadMap, node: u32, leg: Leg) -> Vec<Traversal> {
    let is_meant = |&way: &Traversal| {
        map.roads.source(draft.edge(way).road as usize) == leg.road
            && leg.heading.allows(way.reversed())
    };
    Vec::from_iter(draft.leaving(node).iter().copied().filter(is_meant))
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

/// Gives a road what it lacks of the signs at its ends. It has room for one exit's number and name.
pub(super) fn sign(text: &mut RoadText, signs: Signs) {
    let ends = [false, true].into_iter().zip(signs);
    let ends = ends.filter_map(|(is_backward, sign)| Some((is_backward, sign?)));
    let is_told = |sign: &RoadText| !(sign.number.is_empty() && sign.name.is_empty());
    if let Some((is_backward, exit)) = ends.max_by_key(|it| is_told(it.1)) {
        if text.exit_number.is_empty() {
            text.exit_number.clone_from(&exit.number);
        }
        (text.exit_name, text.exit_backward) = (exit.name.best().into(), is_backward);
    }
    let backward = text
        .destination_backward
        .get_or_insert_with(|| text.destination.clone());
    for (own, sign) in [&mut text.destination, backward].into_iter().zip(signs) {
        if let Some(sign) = sign.filter(|_| own.is_empty()) {
            own.clone_from(&sign.destination);
        }
    }
}
