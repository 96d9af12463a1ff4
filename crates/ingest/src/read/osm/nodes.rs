//! Turns tagged nodes into labels, listings and marks on roads.

use super::addresses::{LineHouses, Streets};
use super::meaning::TaggedNode;
use super::node_table::{Finder, NodeTable, Place};
use super::places::PlaceNodes;
use super::records::{self, PackedTags};
use super::tags::Dialects;
use super::vertices::Vertices;
use crate::model::reach::Reach;
use crate::network::{Exit, Mark};
use crate::read::collector::{Collector, Harvest};
use crate::work::parallel;
use crate::work::spill::{Batch, Sorted};
use crate::{Feature, Geometry, Result, SourceId};

/// What every step needs to give elements their meaning and their positions.
#[derive(Clone, Copy)]
pub(super) struct Known<'a> {
    pub dialects: &'a Dialects,
    pub nodes: &'a NodeTable,
    pub streets: &'a Streets,
}

#[derive(Default)]
struct Found {
    harvest: Harvest,
    places: PlaceNodes,
    houses: LineHouses,
    on_roads: Vec<(i64, Place, TaggedNode)>,
}

/// `interpolated` are the nodes of interpolation lines.
pub(super) fn resolve(
    (tagged, mut interpolated): (&Sorted, Vec<i64>),
    known: Known,
    vertices: &mut Vertices,
    collector: &mut Collector,
) -> Result<(PlaceNodes, LineHouses)> {
    interpolated.sort_unstable();
    let clip = collector.clip;
    let work = |finder: &mut Finder, batch: Batch| {
        let mut unpacker = known.dialects.unpacker();
        let mut found = Found {
            harvest: Harvest::new(clip),
            ..Found::default()
        };
        records::each(&batch, |id, packed: Option<PackedTags>, streets| {
            let packed = packed.filter(|it| !it.bytes.is_empty());
            let (Some(packed), Some((place, at))) = (packed, finder.find(id)?) else {
                return Ok(());
            };
            let (tags, values) = unpacker.unpack(packed);
            let (source, mut node) = (SourceId::Node(id), tags.node(values));
            let is_inside = !Reach::of([at]).is_outside(clip);
            if let Some(mut entry) = node.entry.take() {
                known.streets.complete(&mut entry, streets.first().copied());
                if let (Some(site), Ok(_)) = (&entry.site, interpolated.binary_search(&id)) {
                    found.houses.0.insert(id, site.0.clone().into());
                }
                entry.list(source, Geometry::Point(at), &mut found.harvest);
            }
            for (class, max_level) in node.label.classes() {
                if is_inside {
                    found.places.add(id, class, &node.label.name, at);
                }
                let feature = Feature::new(source, class, Geometry::Point(at));
                let feature = node.label.on(feature, max_level);
                if !is_inside && tags.is_place(packed) {
                    found.harvest.listings.add_neighbour(&feature);
                }
                found.harvest.add(feature);
            }
            let is_marked = node.spot != Default::default() || !node.doubts.is_empty();
            if is_inside && (is_marked || node.exit.is_some()) {
                found.on_roads.push((id, place, node));
            }
            Ok(())
        })?;
        Ok(found)
    };
    let (mut places, mut houses) = (PlaceNodes::default(), LineHouses::default());
    let sink = |found: Found| {
        places.merge(found.places);
        houses.0.extend(found.houses.0);
        let map = &mut collector.road_map;
        for (id, place, node) in found.on_roads {
            let (vertex, spot) = (vertices.vertex(place), node.spot);
            (map.marks).extend((spot != Default::default()).then_some(Mark { vertex, spot }));
            let doubts = node.doubts.into_iter();
            (map.doubts).extend(doubts.map(|doubt| (vertex, SourceId::Node(id), doubt)));
            let onto = None;
            (map.exits).extend(node.exit.map(|sign| Exit { vertex, onto, sign }));
        }
        collector.take(found.harvest)
    };
    parallel::ordered_with(tagged.batches(), || known.nodes.finder(), work, sink)?;
    Ok((places, houses))
}
