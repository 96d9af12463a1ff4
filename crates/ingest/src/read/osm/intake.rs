//! Classifies elements as a decoder finds them, whatever the file's format.

use std::path::Path;

use super::element::{Identity, Member, key_of};
use super::meaning::{Entry, TaggedNode, WayMeaning, WayRecord, WayRoad};
use super::protobuf;
use super::relations::{Relation, Subject};
use super::restriction_tags::RestrictionKeys;
use crate::model::reasons::OFF_EARTH;
use crate::profile::{Classifier, Form, Key, Match, Values};
use crate::work::memory::Needs;
use crate::work::spill::{Batch, codec};
use crate::{
    Direction, Notices, Position, Profile, RoadClass, Sample, Settings, TimedRestrictions,
};

/// The profile, and the tags whose meaning OpenStreetMap's data model fixes.
pub(super) struct Tags {
    pub classifier: Classifier,
    relation_type: Key,
    restriction: RestrictionKeys,
    timed: TimedRestrictions,
    /// The disc has a search index.
    lists: bool,
}

impl Tags {
    pub fn new(profile: &Profile, settings: &Settings) -> Self {
        let mut classifier = Classifier::new(
            profile,
            settings.language.as_deref(),
            settings.timed_restrictions,
        );
        let (relation_type, restriction) = (
            classifier.watch("type"),
            RestrictionKeys::new(&mut classifier),
        );
        Self {
            classifier,
            relation_type,
            restriction,
            timed: settings.timed_restrictions,
            lists: settings.search.is_wanted(),
        }
    }
}

/// One file of the build.
#[derive(Clone, Copy)]
pub(super) struct Input<'a> {
    pub path: &'a Path,
    pub number: usize,
    pub tags: &'a Tags,
}

impl Input<'_> {
    /// Editors number new objects from -1 in every file, so each file's negative ids are its own.
    fn id(&self, id: i64) -> i64 {
        if id < 0 {
            id.wrapping_sub((self.number as i64) << 48)
        } else {
            id
        }
    }
}

#[derive(Default)]
pub(super) struct Counts {
    pub nodes: u64,
    pub ways: u64,
    pub relations: u64,
}

/// The content of one stretch of a file.
#[derive(Default)]
pub(super) struct Block {
    pub node_ids: Vec<i64>,
    pub positions: Vec<Position>,
    pub tagged_nodes: Batch,
    pub ways: Batch,
    pub relations: Vec<Relation>,
    /// The nodes of address interpolation lines.
    pub interpolated: Vec<i64>,
    pub counts: Counts,
    pub needs: Needs,
    pub notices: Notices,
}

/// Fills a [`Block`].
pub(super) struct Intake<'a> {
    input: Input<'a>,
    block: Block,
    packed: Vec<u8>,
}

impl<'a> Intake<'a> {
    pub fn new(input: Input<'a>) -> Self {
        Self {
            input,
            block: Block::default(),
            packed: Vec::new(),
        }
    }

    pub fn finish(mut self) -> Block {
        self.block.needs.vertices = self.block.node_ids.len() as u64;
        self.block
    }

    /// A node's position in the unit of a [`Position`], from the node or from a way that carries it.
    #[inline]
    pub fn location(&mut self, id: i64, [lon, lat]: [i64; 2]) -> bool {
        let on_earth = lon.unsigned_abs() <= Position::HALF_TURN as u64
            && lat.unsigned_abs() <= Position::HALF_TURN as u64 / 2;
        if on_earth {
            self.block.node_ids.push(self.input.id(id));
            self.block.positions.push(Position {
                lon: lon as i32,
                lat: lat as i32,
            });
        }
        on_earth
    }

    #[inline]
    pub fn node(&mut self, id: i64, position: [i64; 2], values: &Values) {
        self.block.counts.nodes += 1;
        if !self.location(id, position) {
            self.block
                .notices
                .add(OFF_EARTH, || Sample::new(format!("node {id}"), None));
        } else if !values.is_empty() {
            self.tagged_node(self.input.id(id), values);
        }
    }

    fn tagged_node(&mut self, id: i64, values: &Values) {
        let classifier = &self.input.tags.classifier;
        let reading = classifier.spot(values);
        let node = TaggedNode {
            entry: self.entry(values, Form::Point),
            label: self
                .meaning(values, Form::Point)
                .map(|meaning| meaning.label)
                .unwrap_or_default(),
            spot: reading.spot,
            doubts: reading.doubts,
            exit: reading
                .is_exit
                .then(|| classifier.road_text(values, Direction::Forward)),
        };
        let is_on_road = node.spot != Default::default() || !node.doubts.is_empty();
        if is_on_road
            || node.exit.is_some()
            || node.entry.is_some()
            || !node.label.classes.is_empty()
        {
            self.block
                .tagged_nodes
                .push_with(key_of(id), |bytes| codec::encode_compact(&node, bytes));
        }
    }

    /// A way whose node ids are packed as in a PBF file.
    pub fn packed_way(&mut self, way: Identity, packed: &[u8], values: &Values) {
        if self.input.number > 0 {
            return self.way(way, protobuf::sums(packed), values);
        }
        self.push_way(way, packed, values);
    }

    pub fn way(&mut self, way: Identity, nodes: impl Iterator<Item = i64>, values: &Values) {
        let mut packed = std::mem::take(&mut self.packed);
        packed.clear();
        protobuf::pack_differences(nodes.map(|id| self.input.id(id)), &mut packed);
        self.push_way(way, &packed, values);
        self.packed = packed;
    }

    /// The shape that a relation gives for a member. The way itself wins, if a file has it.
    pub fn outline(&mut self, id: i64, nodes: impl Iterator<Item = i64>) {
        let untagged = self.input.tags.classifier.values();
        self.way(Identity { id, revision: 0 }, nodes, &untagged);
    }

    /// Every way is kept, even without a meaning: a relation later in the file may need it.
    fn push_way(&mut self, way: Identity, packed: &[u8], values: &Values) {
        self.block.counts.ways += u64::from(way.revision > 0);
        let mut meaning = None;
        if !values.is_empty() {
            let mut nodes = protobuf::sums(packed);
            let first = nodes.next();
            let (count, last) = nodes.fold((1, None), |(count, _), id| (count + 1, Some(id)));
            let form = if count > 3 && first == last {
                Form::ClosedLine
            } else {
                Form::Line
            };
            meaning = self.meaning(values, form);
            if let Some(entry) = self.entry(values, form) {
                if entry.interpolation.is_some() {
                    self.block.interpolated.extend(protobuf::sums(packed));
                }
                meaning.get_or_insert_default().entry = Some(entry);
            }
            if let Some(WayRoad { road, text, .. }) =
                meaning.as_ref().and_then(|meaning| meaning.road.as_ref())
            {
                self.block
                    .needs
                    .add_road(count, protobuf::sums(packed), &road.traits, text);
            }
            for (class, _) in meaning.iter().flat_map(|meaning| meaning.label.classes()) {
                self.block.needs.add_feature(class, count);
            }
        }
        let record: WayRecord = (way.revision, meaning, packed);
        self.block
            .ways
            .push_with(key_of(self.input.id(way.id)), |bytes| {
                codec::encode_compact(&record, bytes)
            });
    }

    pub fn relation(
        &mut self,
        relation: Identity,
        members: impl Iterator<Item = Member>,
        values: &Values,
    ) {
        self.block.counts.relations += 1;
        let subjects = [self.on_the_map(values), self.in_the_index(values)];
        if subjects.iter().all(Option::is_none) {
            return;
        }
        let members: Vec<_> = members
            .map(|member| Member {
                id: self.input.id(member.id),
                ..member
            })
            .collect();
        for subject in subjects.into_iter().flatten() {
            self.block.relations.push(Relation {
                id: self.input.id(relation.id),
                revision: relation.revision,
                subject,
                members: members.clone(),
            });
        }
    }

    fn on_the_map(&self, values: &Values) -> Option<Subject> {
        let tags = self.input.tags;
        Some(match values.get(tags.relation_type) {
            kind @ ("multipolygon" | "boundary") => match self.meaning(values, Form::Area) {
                Some(meaning) if !meaning.label.classes.is_empty() => Subject::Area(meaning.label),
                _ if kind == "boundary" => return None,
                meaning => match (self.road_of_relation(values), meaning) {
                    (Some(square), _)
                        if square.road.traits.drivable || !square.text.name.is_empty() =>
                    {
                        Subject::Square(square)
                    }
                    (_, None) => Subject::AreaTaggedOnItsWays,
                    _ => return None,
                },
            },
            "route" => match self.road_of_relation(values) {
                Some(line) if line.road.traits.class == RoadClass::Ferry => Subject::Ferry(line),
                _ => return None,
            },
            kind if kind.starts_with("restriction") => {
                Subject::Restriction(tags.restriction.read(kind, values, tags.timed))
            }
            _ => return None,
        })
    }

    fn in_the_index(&self, values: &Values) -> Option<Subject> {
        let (tags, lister) = (self.input.tags, &self.input.tags.classifier.lister);
        match values.get(tags.relation_type) {
            "multipolygon" | "boundary" | "site" => {
                self.entry(values, Form::Area).map(Subject::Listed)
            }
            "associatedStreet" | "street" if tags.lists => {
                let mut address = lister.address(values);
                address.street = lister.street_name(values);
                Some(Subject::Street(Box::new(address)))
            }
            _ => None,
        }
    }

    fn entry(&self, values: &Values, form: Form) -> Option<Box<Entry>> {
        let lister = self
            .input
            .tags
            .lists
            .then_some(&self.input.tags.classifier.lister)?;
        let is_area = matches!(form, Form::ClosedLine | Form::Area);
        let rule = lister.interpolation(values).filter(|_| form == Form::Line);
        let entry = Entry {
            site: lister.site(values, None),
            zone: is_area.then(|| lister.zone(values)).flatten(),
            interpolation: rule.map(|rule| (rule.into(), lister.address(values))),
        };
        let is_any = entry.site.is_some() || entry.zone.is_some() || entry.interpolation.is_some();
        is_any.then(|| Box::new(entry))
    }

    /// The ways of a relation run in any direction, so its road runs both ways.
    fn road_of_relation(&self, values: &Values) -> Option<Box<WayRoad>> {
        let classifier = &self.input.tags.classifier;
        let mut reading = classifier.road(values)?;
        (reading.road.traits.direction, reading.road.passage.backward) = (Direction::Both, None);
        Some(Box::new(WayRoad::new(reading, classifier, values)))
    }

    fn meaning(&self, values: &Values, form: Form) -> Option<WayMeaning> {
        let classifier = &self.input.tags.classifier;
        let mut meaning: Option<WayMeaning> = None;
        for found in classifier.classify(values, form) {
            let meaning = meaning.get_or_insert_default();
            match found {
                Match::Road(reading) => {
                    let road = || WayRoad::new(reading, classifier, values);
                    meaning.road.get_or_insert_with(road);
                }
                Match::Feature { class, max_level } => {
                    meaning.label.classes.push((class, max_level))
                }
                Match::Skip => meaning.skipped = true,
            }
        }
        if let Some(WayMeaning { label, .. }) = meaning
            .as_mut()
            .filter(|meaning| !meaning.label.classes.is_empty())
        {
            (label.name, label.importance) =
                (classifier.name(values), classifier.importance(values));
        }
        meaning
    }
}
