//! Gives each edge the time that it takes.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::draft::{Draft, DraftEdge, EDGES_PER_JOB};
use super::measure::measure;
use super::{RoadMap, Traversal};
use crate::model::passage::Passage;
use crate::model::reasons::TIME_CUT;
use crate::work::paged::Paged;
use crate::{Milliseconds, Notices, RoadClass, Sample, SourceId};

/// What a cost record holds (KIWI §10.10).
const LONGEST_MILLISECONDS: u32 = 26_195_000;

/// Measures each line that has a duration, before a clip shortens it.
pub(super) fn measure_lines(map: &mut RoadMap) {
    let mut lengths = FxHashMap::<SourceId, u64>::default();
    for (road, record) in map.roads.records.iter().enumerate() {
        if record.traits.class == RoadClass::Ferry {
            let steps = map.roads.vertices[map.roads.span(road)].windows(2);
            let length = |step| u64::from(measure(step, &map.positions).0.0);
            *lengths.entry(record.source).or_default() += steps.map(length).sum::<u64>();
        }
    }
    for &(road, line) in map.crossings.iter().filter(|it| it.0 != it.1) {
        *lengths.entry(line).or_default() += lengths.get(&road).copied().unwrap_or(0);
    }
    map.line_lengths = lengths;
}

/// Adds the time under way, and that for getting on and off, to the delays that the edges have.
pub(super) fn time(draft: &mut Draft, map: &RoadMap, layers: &[String], notices: &mut Notices) {
    let lines: FxHashMap<_, _> = map.crossings.iter().rev().copied().collect();
    let record = |edge: &DraftEdge| &map.roads.records[edge.road as usize];
    let line = |edge: &DraftEdge| {
        let source = record(edge).source;
        lines.get(&source).copied().unwrap_or(source)
    };
    let times = Paged::computed(draft.edges.len(), map.pager(), |index| {
        let edge = &draft.edges[index];
        let (own, length) = (record(edge), u64::from(edge.length.0));
        let under_way = match u64::from(own.passage.duration) * u64::from(Passage::DURATION_SECONDS)
        {
            0 => length * 36 / u64::from(edge.speed),
            seconds => seconds * 1000 * length / map.line_lengths[&line(edge)].max(1),
        };
        let is_other = |&way: &Traversal| record(draft.edge(way)).traits.class != own.traits.class;
        let is_landing =
            |&&node: &&u32| own.passage.delay > 0 && draft.leaving(node).iter().any(is_other);
        let boarding =
            edge.ends.iter().filter(is_landing).count() as u64 * u64::from(own.passage.delay) * 500;
        let total = u64::from(edge.time.0) + under_way + boarding;
        u32::try_from(total).unwrap_or(u32::MAX)
    });
    for (index, _) in (0..)
        .zip(times.iter())
        .filter(|it| *it.1 > LONGEST_MILLISECONDS)
    {
        let edge = &draft.edges[index];
        let position = map.positions[draft.nodes[edge.ends[0] as usize].vertex as usize];
        notices.add(TIME_CUT, || {
            Sample::new(
                record(edge).source.describe(layers),
                Some(position.degrees()),
            )
        });
    }
    let timed = draft.edges.par_iter_mut().zip(&times[..]);
    (timed.with_min_len(EDGES_PER_JOB))
        .for_each(|(edge, &time)| edge.time = Milliseconds(time.min(LONGEST_MILLISECONDS)));
}
