//! Gives ways their meaning and their geometry, once all nodes are known.

use std::ops::Range;

use super::addresses::LineHouses;
use super::meaning::{Entry, Label, WayMeaning, WayRoad, joint_road};
use super::node_table::{Finder, Found};
use super::nodes::Known;
use super::places::PlaceNodes;
use super::protobuf::sums;
use super::records::{self, RawWay, push_note};
use super::relations::{Answer, MemberWay, Wanted};
use super::vertices::{LocalVertices, Vertices};
use crate::model::reach::Reach;
use crate::model::reasons::{MISSING_NODES, NO_EXTENT, OPEN_AREA, OUTSIDE_CLIP};
use crate::network::Roads;
use crate::profile::Verdicts;
use crate::read::collector::{Collector, Harvest};
use crate::work::parallel;
use crate::work::progress::Progress;
use crate::work::spill::{Batch, Sorted, Spill};
use crate::{
    Class, Feature, Geometry, Polygon, Position, Reason, Resources, Result, Sample, Shape, SourceId,
};

/// About so many nodes are looked up together.
const NODES_AT_ONCE: usize = 256;

/// `answers` gets what relations need to hear of their ways.
pub(super) fn resolve(
    ways: &Sorted,
    (known, places, houses): (Known, &PlaceNodes, &LineHouses),
    (vertices, answers): (&mut Vertices, &mut Spill),
    (resources, progress): (&Resources, &Progress),
    collector: &mut Collector,
) -> Result<()> {
    let clip = collector.clip;
    let work = |(finder, verdicts): &mut (Finder, [Verdicts; 2]), batch: Batch| {
        let mut unpacker = known.dialects.unpacker();
        let (mut queue, mut output) = (Queue::default(), Output::default());
        output.harvest = Harvest::new(clip);
        records::each(&batch, |id, way: Option<RawWay>, wants| {
            let Some(way) = way else { return Ok(()) };
            let (tags, values) = unpacker.unpack(way.tags);
            if values.is_empty() && wants.is_empty() {
                return Ok(());
            }
            let start = queue.ids.len();
            queue.ids.extend(sums(way.nodes));
            let verdicts = &mut verdicts[usize::from(tags.is_first_drawing)];
            let meaning = tags.way(&queue.ids[start..], values, verdicts);
            if meaning.is_none() && wants.is_empty() {
                queue.ids.truncate(start);
                return Ok(());
            }
            let (mut meaning, wanted) = (meaning.unwrap_or_default(), Wanted::of(wants.drain(..)));
            if let Some(entry) = &mut meaning.entry {
                known.streets.complete(entry, wanted.street);
            }
            (queue.ways).push((id, meaning, wanted, start..queue.ids.len()));
            if queue.ids.len() >= NODES_AT_ONCE {
                queue.resolve(finder, (places, houses), &mut output)?;
            }
            Ok(())
        })?;
        queue.resolve(finder, (places, houses), &mut output)?;
        Ok((output, batch.size()))
    };
    let sink = |(mut found, size): (Output, usize)| {
        progress.resolved(size as f64 / ways.size() as f64);
        if !collector.admits(&found.harvest.needs, resources)? {
            found.harvest.roads = Roads::default();
        }
        vertices.adopt(&mut found.harvest.roads, &found.vertices);
        answers.push(found.answers)?;
        collector.take(found.harvest)
    };
    parallel::ordered_with(
        ways.batches(),
        || (known.nodes.finder(), Default::default()),
        work,
        sink,
    )
}

/// What one batch of ways gives.
#[derive(Default)]
struct Output {
    vertices: LocalVertices,
    harvest: Harvest,
    answers: Batch,
}

/// Ways that wait for their nodes to be looked up together.
#[derive(Default)]
struct Queue {
    /// Each with the places of its nodes among `ids`.
    ways: Vec<(i64, WayMeaning, Wanted, Range<usize>)>,
    ids: Vec<i64>,
    nodes: Vec<Found>,
}

impl Queue {
    fn resolve(
        &mut self,
        finder: &mut Finder,
        (places, houses): (&PlaceNodes, &LineHouses),
        output: &mut Output,
    ) -> Result<()> {
        finder.find_all(&self.ids, &mut self.nodes)?;
        for (id, meaning, wanted, span) in self.ways.drain(..) {
            let mut resolver = Resolver {
                places,
                houses,
                ids: &self.ids[span.clone()],
                nodes: &self.nodes[span],
                vertices: &mut output.vertices,
                harvest: &mut output.harvest,
                answers: &mut output.answers,
            };
            resolver.way(id, meaning, wanted);
        }
        self.ids.clear();
        Ok(())
    }
}

/// The work on one way.
struct Resolver<'a> {
    places: &'a PlaceNodes,
    houses: &'a LineHouses,
    /// Its nodes, and where they are.
    ids: &'a [i64],
    nodes: &'a [Found],
    vertices: &'a mut LocalVertices,
    harvest: &'a mut Harvest,
    answers: &'a mut Batch,
}

impl Resolver<'_> {
    fn way(&mut self, id: i64, meaning: WayMeaning, wanted: Wanted) {
        let WayMeaning {
            road,
            label,
            skipped,
            is_no_border,
            is_open_area,
            entry,
        } = meaning;
        let (source, whole) = (SourceId::Way(id), !self.nodes.contains(&None));
        let reach = || Reach::of(self.nodes.iter().flatten().map(|node| node.1));
        let lends_label =
            wanted.lends_tags && whole && label.classes().any(|it| it.0.shape() == Shape::Area);
        for &(relation, is_ring) in &wanted.reports {
            let way = MemberWay {
                id,
                reach: reach(),
                line: positions(if whole && is_ring { self.nodes } else { &[] }),
                label: lends_label.then(|| label.clone()),
            };
            push_note(self.answers, relation, &Answer::Way(way));
        }
        let lent = wanted.road.filter(|_| !skipped);
        let border = wanted.border.filter(|_| !is_no_border);
        let is_drawn =
            road.is_some() || lent.is_some() || border.is_some() || !label.classes.is_empty();
        let lent = lent.as_ref().map(|(relation, road)| (*relation, &**road));
        let joint = || joint_road(road, lent);
        if self.harvest.clip.is_some_and(|clip| reach().misses(clip)) {
            // A ferry's whole length shares its duration, so it is clipped once that is measured.
            if lent.is_some()
                && !wanted.lines.is_empty()
                && let Some((mut road, line)) = joint()
            {
                road.doubts.clear();
                self.note_lines(source, line, &wanted.lines);
                self.add_road(id, &road, false);
            } else if is_drawn {
                self.note(OUTSIDE_CLIP, id);
            }
            return;
        }
        if let Some(entry) = entry {
            self.list(source, *entry);
        }
        if let Some((road, line)) = joint() {
            self.note_lines(source, line, &wanted.lines);
            self.add_road(id, &road, whole);
        }
        self.add_features(source, (&label, border), [whole, lends_label]);
        if is_drawn && !whole {
            self.note(MISSING_NODES, id);
        }
        // The ways of a multipolygon often repeat its tags.
        let is_in_ring = wanted.reports.iter().any(|&(_, is_ring)| is_ring);
        if is_open_area && (wanted.lends_tags || !is_in_ring) {
            self.note(OPEN_AREA, id);
        }
    }

    fn add_features(
        &mut self,
        source: SourceId,
        (label, border): (&Label, Option<(Class, i8)>),
        [whole, lends_label]: [bool; 2],
    ) {
        // A way has one class of border: the most important of its own and its relations'.
        let borders = label.classes().filter(|it| it.0.is_border()).chain(border);
        let others = label.classes().filter(|class| !class.0.is_border());
        for (class, max_level) in others.chain(borders.min()) {
            let geometry = match class.shape() {
                Shape::Line => {
                    let stretches = self.nodes.split(Option::is_none);
                    Geometry::Lines(stretches.filter(|it| it.len() > 1).map(positions).collect())
                }
                Shape::Area if lends_label => continue,
                _ if whole => Geometry::Areas(vec![Polygon {
                    shell: positions(self.nodes),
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
    }

    /// A way that lacks nodes is found on what is left of it.
    fn list(&mut self, source: SourceId, mut entry: Entry) {
        if let Some(interpolation) = entry.interpolation.take() {
            let known = self.ids.iter().copied().zip(self.nodes);
            let known: Vec<_> = known.filter_map(|(id, it)| Some((id, (*it)?.1))).collect();
            (self.houses).interpolate(source, &interpolation, &known, self.harvest);
        }
        let line = positions(self.nodes);
        let is_ring =
            line.len() == self.nodes.len() && line.len() > 3 && line.first() == line.last();
        let geometry = match is_ring {
            true => Geometry::Areas(vec![Polygon {
                shell: line,
                holes: Vec::new(),
            }]),
            false => Geometry::Lines(vec![line]),
        };
        entry.list(source, geometry, self.harvest);
    }

    /// `own` is the one of the `lines` whose duration the way has taken, if any.
    fn note_lines(&mut self, way: SourceId, own: Option<i64>, lines: &[i64]) {
        let first = (!lines.is_empty()).then(|| own.map_or(way, SourceId::Relation));
        let others = lines.iter().copied().filter(|&it| Some(it) != own);
        let all = first.into_iter().chain(others.map(SourceId::Relation));
        self.harvest.crossings.extend(all.map(|line| (way, line)));
    }

    fn add_road(&mut self, id: i64, road: &WayRoad, is_whole: bool) {
        let count = self.nodes.len() as u64;
        (self.harvest.needs).add_road(
            count,
            self.ids.iter().copied(),
            &road.road.traits,
            &road.text,
        );
        let mut is_kept = false;
        for stretch in self.nodes.split(Option::is_none) {
            let vertices = stretch
                .iter()
                .flatten()
                .map(|it| self.vertices.vertex(it.0));
            is_kept |=
                (self.harvest.roads).push(SourceId::Way(id), road.road, &road.text, vertices);
        }
        if is_whole && !is_kept {
            self.note(NO_EXTENT, id);
        }
        for doubt in road.doubts.iter().filter(|_| is_kept) {
            self.note_as(doubt.reason(), || doubt.about(format!("way {id}")));
        }
    }

    fn note(&mut self, reason: Reason, id: i64) {
        self.note_as(reason, || format!("way {id}"));
    }

    fn note_as(&mut self, reason: Reason, id: impl FnOnce() -> String) {
        let at = self.nodes.iter().flatten().next();
        let sample = || Sample::new(id(), at.map(|node| node.1.degrees()));
        self.harvest.notices.add(reason, sample);
    }
}

fn positions(nodes: &[Found]) -> Vec<Position> {
    let mut positions = Vec::with_capacity(nodes.len());
    positions.extend(nodes.iter().flatten().map(|node| node.1));
    positions
}
