//! Packs elements as a decoder finds them, whatever the file's format.

use std::path::Path;

use super::element::{Identity, Member};
use super::protobuf;
use super::records::{PackedTags, RawRelation, RawWay, push_element};
use super::tags::Tags;
use crate::model::reasons::OFF_EARTH;
use crate::profile::Values;
use crate::work::spill::Batch;
use crate::{Notices, Position, Sample};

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

    fn pack<'b>(&self, values: &Values, bytes: &'b mut Vec<u8>) -> PackedTags<'b> {
        PackedTags::pack(values, bytes);
        PackedTags {
            is_first_drawing: self.tags.is_first_drawing,
            is_edited: false,
            bytes,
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
    pub nodes: Vec<(i64, Position)>,
    pub tagged_nodes: Batch,
    pub ways: Batch,
    pub relations: Batch,
    /// The nodes of address interpolation lines.
    pub interpolated: Vec<i64>,
    pub counts: Counts,
    pub notices: Notices,
}

/// Fills a [`Block`].
pub(super) struct Intake<'a> {
    input: Input<'a>,
    block: Block,
    packed_nodes: Vec<u8>,
    packed_tags: Vec<u8>,
}

impl<'a> Intake<'a> {
    pub fn new(input: Input<'a>) -> Self {
        Self {
            input,
            block: Block::default(),
            packed_nodes: Vec::new(),
            packed_tags: Vec::new(),
        }
    }

    pub fn finish(self) -> Block {
        self.block
    }

    /// A node's position in the unit of a [`Position`], from the node or from a way that carries it.
    #[inline]
    pub fn location(&mut self, id: i64, [lon, lat]: [i64; 2]) -> bool {
        let on_earth = lon.unsigned_abs() <= Position::HALF_TURN as u64
            && lat.unsigned_abs() <= Position::HALF_TURN as u64 / 2;
        if on_earth {
            let (lon, lat) = (lon as i32, lat as i32);
            (self.block.nodes).push((self.input.id(id), Position { lon, lat }));
        }
        on_earth
    }

    /// Makes room for so many nodes.
    pub fn expect_nodes(&mut self, count: usize) {
        self.block.nodes.reserve(count);
    }

    #[inline]
    pub fn node(&mut self, id: i64, position: [i64; 2], values: &Values) {
        if self.bare_node(id, position) {
            self.node_tags(id, values);
        }
    }

    /// Its tags take the place of those that any other file gives it, even if it has none.
    pub fn edited_node(&mut self, id: i64, position: [i64; 2], values: &Values) {
        if self.bare_node(id, position) {
            let mut tags = self.input.pack(values, &mut self.packed_tags);
            tags.is_edited = true;
            push_element(&mut self.block.tagged_nodes, self.input.id(id), &tags);
        }
    }

    /// A node without its tags. Says whether it is kept.
    #[inline]
    pub fn bare_node(&mut self, id: i64, position: [i64; 2]) -> bool {
        self.block.counts.nodes += 1;
        let is_kept = self.location(id, position);
        if !is_kept {
            self.note_off_earth(id);
        }
        is_kept
    }

    #[cold]
    fn note_off_earth(&mut self, id: i64) {
        let sample = || Sample::new(format!("node {id}"), None);
        self.block.notices.add(OFF_EARTH, sample);
    }

    #[inline]
    pub fn node_tags(&mut self, id: i64, values: &Values) {
        if !values.is_empty() {
            let tags = self.input.pack(values, &mut self.packed_tags);
            push_element(&mut self.block.tagged_nodes, self.input.id(id), &tags);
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
        let mut packed = std::mem::take(&mut self.packed_nodes);
        packed.clear();
        protobuf::pack_differences(nodes.map(|id| self.input.id(id)), &mut packed);
        self.push_way(way, &packed, values);
        self.packed_nodes = packed;
    }

    /// The shape that a relation gives for a member. The way itself wins, if a file has it.
    pub fn outline(&mut self, id: i64, nodes: impl Iterator<Item = i64>) {
        let untagged = self.input.tags.classifier.values();
        self.way(Identity { id, revision: 0 }, nodes, &untagged);
    }

    /// Every way is kept, even without tags: a relation later in the file may need it.
    fn push_way(&mut self, way: Identity, nodes: &[u8], values: &Values) {
        self.block.counts.ways += u64::from(way.revision > 0);
        if self.input.tags.is_interpolation(values) {
            self.block.interpolated.extend(protobuf::sums(nodes));
        }
        let raw = RawWay {
            revision: way.revision,
            nodes,
            tags: self.input.pack(values, &mut self.packed_tags),
        };
        push_element(&mut self.block.ways, self.input.id(way.id), &raw);
    }

    /// One of an unknown type is kept empty, since it may replace another file's older copy.
    pub fn relation(
        &mut self,
        relation: Identity,
        members: impl Iterator<Item = Member>,
        values: &Values,
    ) {
        self.block.counts.relations += 1;
        let own = |member: Member| Member {
            id: self.input.id(member.id),
            ..member
        };
        let mut raw = RawRelation {
            revision: relation.revision,
            members: Vec::new(),
            tags: self.input.pack(values, &mut self.packed_tags),
        };
        match self.input.tags.is_known_relation(values) {
            true => raw.members.extend(members.map(own)),
            false => raw.tags.bytes = &[],
        }
        push_element(&mut self.block.relations, self.input.id(relation.id), &raw);
    }
}
