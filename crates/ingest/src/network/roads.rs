//! The sources' roads before noding: lists of vertex numbers, in flat arrays.

use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::model::passage::{Doubt, Passage, SourceRoad, Spot};
use crate::work::paged::{Change, Paged, Pager};

use crate::{Direction, Error, Position, Result, RoadText, RoadTraits, SourceId};

/// A vertex's index in [`RoadMap::positions`]. Drivable roads that share one are joined there.
pub(crate) type Vertex = u32;

#[derive(Clone, Copy)]
pub(super) struct RoadRecord {
    pub source: SourceId,
    pub traits: RoadTraits,
    pub passage: Passage,
    vertices_end: u32,
    text_end: u32,
}

/// A list of roads. A source feature with gaps or parts is several roads with the same id.
#[derive(Default)]
pub(crate) struct Roads {
    pub(super) records: Paged<RoadRecord>,
    pub(super) vertices: Paged<Vertex>,
    texts: Paged<u8>,
    /// The text at hand, encoded.
    encoded: Vec<u8>,
}

impl Roads {
    pub fn new(pager: &Pager) -> Self {
        Self {
            records: Paged::new(pager),
            vertices: Paged::new(pager),
            texts: Paged::new(pager),
            encoded: Vec::new(),
        }
    }

    /// An empty list with room for the roads of another.
    pub(super) fn with_room_for(other: &Self, pager: &Pager) -> Self {
        Self {
            records: Paged::with_capacity(other.records.len(), pager),
            vertices: Paged::with_capacity(other.vertices.len(), pager),
            texts: Paged::with_capacity(other.texts.len(), pager),
            encoded: Vec::new(),
        }
    }

    /// A list of some of the roads.
    pub(super) fn chosen(&self, roads: impl Iterator<Item = usize>) -> Self {
        // Looking all up first lets the processor wait for many at a time.
        let parts = |road| {
            (
                self.records[road],
                &self.vertices[self.span(road)],
                self.text_bytes(road),
            )
        };
        let (all, mut chosen) = (Vec::from_iter(roads.map(parts)), Self::default());
        chosen.records.reserve(all.len());
        chosen
            .vertices
            .reserve(all.iter().map(|it| it.1.len()).sum());
        chosen.texts.reserve(all.iter().map(|it| it.2.len()).sum());
        for (record, vertices, text) in all {
            chosen.vertices.extend_from_slice(vertices);
            chosen.texts.extend_from_slice(text);
            chosen.end_road(record.source, record.traits, record.passage);
        }
        chosen
    }

    /// Adds a road, unless it has fewer than two different vertices.
    pub fn push(
        &mut self,
        source: SourceId,
        road: SourceRoad,
        text: &RoadText,
        vertices: impl IntoIterator<Item = Vertex>,
    ) -> bool {
        let mut encoded = std::mem::take(&mut self.encoded);
        encoded.clear();
        text.pack(&mut encoded);
        let is_kept = self.push_with(source, road, vertices, &encoded);
        self.encoded = encoded;
        is_kept
    }

    /// Like [`Self::push`], with everything but the vertices taken from a road of another list.
    pub fn push_like(
        &mut self,
        other: &Self,
        road: usize,
        vertices: impl IntoIterator<Item = Vertex>,
    ) -> bool {
        let RoadRecord {
            source,
            traits,
            passage,
            ..
        } = other.records[road];
        self.push_with(
            source,
            SourceRoad { traits, passage },
            vertices,
            other.text_bytes(road),
        )
    }

    fn push_with(
        &mut self,
        source: SourceId,
        road: SourceRoad,
        vertices: impl IntoIterator<Item = Vertex>,
        text: &[u8],
    ) -> bool {
        let start = self.vertices.len();
        let mut last = None;
        for vertex in vertices {
            if last.replace(vertex) != Some(vertex) {
                self.vertices.push(vertex);
            }
        }
        if self.vertices.len() - start < 2 {
            self.vertices.truncate(start);
            return false;
        }
        self.texts.extend_from_slice(text);
        self.end_road(source, road.traits, road.passage);
        true
    }

    /// Makes a road of the vertices and the text that were added last.
    fn end_road(&mut self, source: SourceId, traits: RoadTraits, passage: Passage) {
        let (vertices_end, text_end) = (self.vertices.len() as u32, self.texts.len() as u32);
        self.records.push(RoadRecord {
            source,
            traits,
            passage,
            vertices_end,
            text_end,
        });
    }

    pub fn append(&mut self, later: &Self) -> Result<()> {
        let (vertices, texts) = (self.vertices.len(), self.texts.len());
        self.vertices.extend_from_slice(&later.vertices);
        self.texts.extend_from_slice(&later.texts);
        Self::check_size(self.vertices.len().max(self.texts.len()))?;
        self.records
            .extend(later.records.iter().map(|&record| RoadRecord {
                vertices_end: record.vertices_end + vertices as u32,
                text_end: record.text_end + texts as u32,
                ..record
            }));
        Ok(())
    }

    /// Puts roads of another list in the place of some, without a second copy of this one.
    pub(super) fn replace(&mut self, changes: &[Change], mut others: Self) -> Result<()> {
        if changes.is_empty() {
            return Ok(());
        }
        let stretches = |end: fn(&RoadRecord) -> u32| -> Vec<_> {
            let of = |roads: &Self, range: &Range<usize>| {
                roads.start(range.start, end)..roads.start(range.end, end)
            };
            let change = |it: &Change| Change {
                old: of(self, &it.old),
                new: of(&others, &it.new),
            };
            changes.iter().map(change).collect()
        };
        let [vertices, texts] = [stretches(|it| it.vertices_end), stretches(|it| it.text_end)];
        self.vertices.splice(&vertices, &others.vertices);
        self.texts.splice(&texts, &others.texts);
        Self::check_size(self.vertices.len().max(self.texts.len()))?;

        // While the records move, each holds its sizes instead of its ends.
        for records in [&mut self.records, &mut others.records] {
            records.iter_mut().fold([0, 0], |starts, record| {
                let ends = [record.vertices_end, record.text_end];
                (record.vertices_end, record.text_end) = (ends[0] - starts[0], ends[1] - starts[1]);
                ends
            });
        }
        self.records.splice(changes, &others.records);
        self.records.iter_mut().fold([0, 0], |starts, record| {
            record.vertices_end += starts[0];
            record.text_end += starts[1];
            [record.vertices_end, record.text_end]
        });
        Ok(())
    }

    /// Refuses a count of points or bytes of text that is too large to number.
    pub fn check_size(count: usize) -> Result<()> {
        if count > i32::MAX as usize {
            return Err(Error::Data("the roads have over 2,147,483,647 points or bytes of text; set `clip`, or leave out paths".into()));
        }
        Ok(())
    }

    pub fn vertices_mut(&mut self) -> &mut [Vertex] {
        &mut self.vertices
    }

    pub fn source(&self, road: usize) -> SourceId {
        self.records[road].source
    }

    pub fn road(&self, road: usize) -> SourceRoad {
        let RoadRecord {
            traits, passage, ..
        } = self.records[road];
        SourceRoad { traits, passage }
    }

    pub fn has_text(&self, road: usize) -> bool {
        !self.text_bytes(road).is_empty()
    }

    fn drivable(&self) -> impl Iterator<Item = usize> {
        (0..self.len()).filter(|&road| self.records[road].traits.drivable)
    }

    /// The vertices of the roads that cars may use, with repeats.
    pub fn drivable_vertices(&self) -> impl Iterator<Item = Vertex> {
        (self.drivable()).flat_map(|road| self.vertices[self.span(road)].iter().copied())
    }

    /// The same, each with 1 on a bridge, -1 in a tunnel, 0 on the ground, and none where they meet.
    pub fn drivable_heights(&self) -> impl Iterator<Item = (Vertex, Option<i8>)> {
        self.drivable().flat_map(move |road| {
            let (traits, span) = (self.records[road].traits, self.span(road));
            let height = i8::from(traits.bridge) - i8::from(traits.tunnel);
            span.clone().map(move |place| {
                let is_inner = span.start < place && place + 1 < span.end;
                (
                    self.vertices[place],
                    (is_inner || height == 0).then_some(height),
                )
            })
        })
    }

    pub fn len(&self) -> usize {
        self.records.len()
    }

    /// Where the part of the road before this one ends.
    #[inline]
    fn start(&self, road: usize, end: impl Fn(&RoadRecord) -> u32) -> usize {
        (road.checked_sub(1)).map_or(0, |before| end(&self.records[before]) as usize)
    }

    /// Where a road's vertices lie in [`Self::vertices`].
    pub(super) fn span(&self, road: usize) -> Range<usize> {
        self.start(road, |it| it.vertices_end)..self.records[road].vertices_end as usize
    }

    pub(super) fn text(&self, road: usize) -> Result<RoadText> {
        RoadText::unpack(self.text_bytes(road))
    }

    /// Equal for roads whose texts are equal, and empty for a road with none.
    pub(super) fn text_bytes(&self, road: usize) -> &[u8] {
        &self.texts[self.start(road, |it| it.text_end)..self.records[road].text_end as usize]
    }
}

/// One road of a restriction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Leg {
    pub road: SourceId,
    /// The way that it is driven, where the source says; else [`Direction::Both`].
    pub heading: Direction,
}

/// A turn restriction. One source feature may give several, which then follow each other.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Restriction {
    pub source: SourceId,
    /// The move is the only one allowed, rather than banned.
    pub only: bool,
    /// The road that it starts on, those that it passes through, and the one that it ends on.
    pub legs: Vec<Leg>,
    /// Where the first leg is left, if the source says.
    pub via: Option<Vertex>,
}

/// A point that matters to a car.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    pub vertex: Vertex,
    pub spot: Spot,
}

/// A place with a sign for the roads that leave it.
pub(crate) struct Exit {
    pub vertex: Vertex,
    /// The road that the sign is for, where the source says so.
    pub onto: Option<Leg>,
    pub sign: RoadText,
}

/// Everything that the network is built from.
pub(crate) struct RoadMap {
    /// Each source appends its own vertices.
    pub positions: Paged<Position>,
    pub roads: Roads,
    pub marks: Vec<Mark>,
    /// What is to be counted of a point, if it lies on a road that cars may use.
    pub doubts: Vec<(Vertex, SourceId, Doubt)>,
    /// The roads that are part of a line with a duration, each with that line. A road has the
    /// duration of the first line that it is listed with.
    pub crossings: Vec<(SourceId, SourceId)>,
    /// The centimetres that share each line's duration, those beyond the clip area too.
    pub line_lengths: FxHashMap<SourceId, u64>,
    pub exits: Vec<Exit>,
    pub restrictions: Vec<Restriction>,
}

impl RoadMap {
    pub fn new(pager: &Pager) -> Self {
        Self {
            positions: Paged::new(pager),
            roads: Roads::new(pager),
            marks: Vec::new(),
            doubts: Vec::new(),
            crossings: Vec::new(),
            line_lengths: FxHashMap::default(),
            exits: Vec::new(),
            restrictions: Vec::new(),
        }
    }

    /// What decides where the large arrays of the roads and their graph lie.
    pub fn pager(&self) -> &Pager {
        self.positions.pager()
    }

    /// Replaces every mention of a vertex. `new` also gets the positions.
    pub fn renumber(&mut self, new: impl Fn(Vertex, &[Position]) -> Vertex + Sync) {
        let positions = &self.positions[..];
        let replace = |vertex: &mut Vertex| *vertex = new(*vertex, positions);
        let of_roads = self.roads.vertices.par_chunks_mut(1 << 14);
        of_roads.for_each(|some| some.iter_mut().for_each(replace));
        (self.marks.iter_mut().map(|mark| &mut mark.vertex))
            .chain(self.doubts.iter_mut().map(|(vertex, ..)| vertex))
            .chain(self.exits.iter_mut().map(|exit| &mut exit.vertex))
            .chain(self.restrictions.iter_mut().flat_map(|it| &mut it.via))
            .for_each(replace);
    }
}
