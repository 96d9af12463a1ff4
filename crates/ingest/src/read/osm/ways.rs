//! Gives ways their geometry, once all nodes are known.

use rustc_hash::FxHashMap;

use super::addresses::Addresses;
use super::element::id_of;
use super::meaning::{Entry, Label, WayMeaning, WayRecord, WayRoad};
use super::node_table::{Finder, NodeTable};
use super::places::PlaceNodes;
use super::protobuf::sums;
use super::relations::{Relations, Wanted};
use crate::model::reasons::{MISSING_NODES, NO_EXTENT};
use crate::network::Vertex;
use crate::read::collector::{Collector, Harvest};
use crate::work::parallel;
use crate::work::progress::Progress;
use crate::work::spill::{Batch, Sorted, codec};
use crate::{
    Feature, Geometry, Polygon, Position, Reason, Result, RoadClass, Sample, Shape, SourceId,
};

const MISSING: Vertex = Vertex::MAX;

/// A way that a relation needs.
pub(super) struct MemberWay {
    /// Its vertices, if an area needs them and none is missing.
    pub vertices: Vec<Vertex>,
    /// Its own classes, if they stand for those of an untagged multipolygon.
    pub label: Option<Label>,
}

pub(super) type MemberWays = FxHashMap<i64, MemberWay>;

pub(super) fn resolve(
    ways: &Sorted,
    (nodes, places): (&NodeTable, &PlaceNodes),
    (relations, addresses): (&Relations, &Addresses),
    progress: &Progress,
    collector: &mut Collector,
) -> Result<MemberWays> {
    let (clip, mut members) = (collector.clip, MemberWays::default());
    let work = |batch: Batch| {
        let mut resolver = Resolver {
            nodes,
            places,
            relations,
            addresses,
            finder: nodes.finder(),
            vertices: Vec::new(),
            harvest: Harvest::new(clip),
            members: Vec::new(),
        };
        let mut records = batch.records().peekable();
        while let Some((key, bytes)) = records.next() {
            let mut way: WayRecord = codec::decode_compact(bytes)?;
            // Where files overlap, the newest copy wins, then a tagged one, then the one cut least.
            let rank = |way: &WayRecord| (way.0, way.1.is_some(), sums(way.2).count());
            while let Some((_, bytes)) = records.next_if(|record| record.0 == key) {
                let other: WayRecord = codec::decode_compact(bytes)?;
                if rank(&other) > rank(&way) {
                    way = other;
                }
            }
            resolver.way(id_of(key), way, relations.wanted(id_of(key)));
        }
        Ok((resolver.harvest, resolver.members, batch.size()))
    };
    parallel::ordered(ways.batches(), work, |(harvest, found, size)| {
        progress.resolved(size as f64 / ways.size() as f64);
        members.extend(found);
        collector.take(harvest)
    })?;
    Ok(members)
}

struct Resolver<'a> {
    nodes: &'a NodeTable,
    places: &'a PlaceNodes,
    relations: &'a Relations,
    addresses: &'a Addresses,
    finder: Finder<'a>,
    vertices: Vec<Vertex>,
    harvest: Harvest,
    members: Vec<(i64, MemberWay)>,
}

impl Resolver<'_> {
    fn way(&mut self, id: i64, (_, meaning, packed): WayRecord, wanted: Option<&Wanted>) {
        if meaning.is_none() && wanted.is_none() {
            return;
        }
        let (
            WayMeaning {
                road,
                label,
                skipped,
                entry,
            },
            wanted,
        ) = (
            meaning.unwrap_or_default(),
            wanted.copied().unwrap_or_default(),
        );
        self.vertices.clear();
        self.vertices
            .extend(sums(packed).map(|id| self.finder.find(id).unwrap_or(MISSING)));
        let whole = !self.vertices.contains(&MISSING);
        let source = SourceId::Way(id);
        let mut drawn = false;
        if let Some(entry) = entry {
            self.list(source, *entry, packed);
        }

        let lent = self.relations.road(&wanted).filter(|_| !skipped);
        if let Some(road) = self.joint_road(source, road, lent) {
            self.add_road(id, &road, whole);
            drawn = true;
        }
        // A way has one class of border: the most important of its own and its relations'.
        let borders = label
            .classes()
            .filter(|class| class.0.is_border())
            .chain(wanted.border.filter(|_| !skipped));
        let others = label.classes().filter(|class| !class.0.is_border());
        let mut lends_label = false;
        for (class, max_level) in others.chain(borders.min()) {
            drawn = true;
            let geometry = match class.shape() {
                Shape::Line => Geometry::Lines(self.stretches()),
                Shape::Area if wanted.lends_tags && whole => {
                    lends_label = true;
                    continue;
                }
                _ if whole => Geometry::Areas(vec![Polygon {
                    shell: self.positions(&self.vertices),
                    holes: Vec::new(),
                }]),
                _ => continue,
            };
            let feature = Feature::new(source, class, geometry);
            match &feature.geometry {
                Geometry::Lines(lines) if lines.is_empty() && !whole => {}
                // The name on a border's way is that of a river or road that it follows.
                _ if class.is_border() => self.harvest.add(Feature {
                    max_level,
                    ..feature
                }),
                _ => {
                    let feature = label.on(feature, max_level);
                    if !self.places.already_name(&feature) {
                        self.harvest.add(feature);
                    }
                }
            }
        }
        if drawn && !whole {
            self.note(MISSING_NODES, id);
        }
        if wanted.ring || wanted.restricted {
            let vertices = if whole && wanted.ring {
                self.vertices.clone()
            } else {
                Vec::new()
            };
            self.members.push((
                id,
                MemberWay {
                    vertices,
                    label: lends_label.then_some(label),
                },
            ));
        }
    }

    /// A way that lacks nodes is found on what is left of it.
    fn list(&mut self, source: SourceId, mut entry: Entry, packed: &[u8]) {
        let known = sums(packed)
            .zip(&self.vertices)
            .filter(|it| *it.1 != MISSING);
        let nodes: Vec<_> = known
            .map(|(id, &vertex)| (id, self.nodes.position(vertex)))
            .collect();
        if let Some(interpolation) = entry.interpolation.take() {
            self.addresses
                .interpolate(source, &interpolation, &nodes, &mut self.harvest);
        }
        let line: Vec<_> = nodes.iter().map(|&(_, at)| at).collect();
        let is_ring =
            line.len() == self.vertices.len() && line.len() > 3 && line.first() == line.last();
        let geometry = match is_ring {
            true => Geometry::Areas(vec![Polygon {
                shell: line,
                holes: Vec::new(),
            }]),
            false => Geometry::Lines(vec![line]),
        };
        self.addresses
            .add(source, entry, geometry, &mut self.harvest);
    }

    /// A ferry's way and its relation each fill in what the other does not state.
    fn joint_road(
        &mut self,
        way: SourceId,
        own: Option<WayRoad>,
        lent: Option<(i64, &WayRoad)>,
    ) -> Option<WayRoad> {
        let Some((relation, lent)) = lent else {
            return own;
        };
        let own_duration = own.as_ref().map_or(0, |own| own.road.passage.duration);
        let mut joint = match own {
            None => lent.clone(),
            Some(own)
                if [&own, lent]
                    .iter()
                    .any(|it| it.road.traits.class != RoadClass::Ferry) =>
            {
                return Some(own);
            }
            Some(mut own) => {
                if lent.is_stated && !own.is_stated {
                    let direction = own.road.traits.direction;
                    (own.road, own.doubts) = (lent.road, lent.doubts.clone());
                    own.road.traits.direction = direction;
                }
                if own.text.name.is_empty() {
                    own.text.name.clone_from(&lent.text.name);
                }
                own
            }
        };
        joint.road.passage.duration = own_duration;
        if own_duration == 0 && lent.road.passage.duration > 0 {
            joint.road.passage.duration = lent.road.passage.duration;
            self.harvest
                .crossings
                .push((way, SourceId::Relation(relation)));
        }
        Some(joint)
    }

    fn add_road(&mut self, id: i64, road: &WayRoad, is_whole: bool) {
        let mut is_kept = false;
        for stretch in self.vertices.split(|&vertex| vertex == MISSING) {
            let vertices = stretch.iter().copied();
            is_kept |= self
                .harvest
                .roads
                .push(SourceId::Way(id), road.road, &road.text, vertices);
        }
        if is_whole && !is_kept {
            self.note(NO_EXTENT, id);
        }
        for doubt in road.doubts.iter().filter(|_| is_kept) {
            self.note_as(doubt.reason(), || doubt.about(format!("way {id}")));
        }
    }

    fn positions(&self, vertices: &[Vertex]) -> Vec<Position> {
        vertices
            .iter()
            .map(|&vertex| self.nodes.position(vertex))
            .collect()
    }

    fn stretches(&self) -> Vec<Vec<Position>> {
        let stretches = self.vertices.split(|&vertex| vertex == MISSING);
        stretches
            .filter(|stretch| stretch.len() > 1)
            .map(|stretch| self.positions(stretch))
            .collect()
    }

    fn note(&mut self, reason: Reason, id: i64) {
        self.note_as(reason, || format!("way {id}"));
    }

    fn note_as(&mut self, reason: Reason, id: impl FnOnce() -> String) {
        let known = self.vertices.iter().find(|&&vertex| vertex != MISSING);
        self.harvest.notices.add(reason, || {
            Sample::new(
                id(),
                known.map(|&vertex| self.nodes.position(vertex).degrees()),
            )
        });
    }
}
