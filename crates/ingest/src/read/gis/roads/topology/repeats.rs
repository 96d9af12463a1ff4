//! Finds the roads that a delivery holds twice, as tiles do along their edges and TIGER does for
//! each further name of a street.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::ops::Range;

use rayon::slice::ParallelSliceMut;

use super::lines::Lines;
use crate::network::Vertex;
use crate::{Direction, SourceId};

/// More lines than really share one course, which bounds the pairs to try.
const MOST_RIVALS: usize = 16;

pub(super) struct Repeats {
    /// For each point, whether the segment that starts there is left out.
    is_left_out: Vec<bool>,
    /// For each row that is left out, the one that it repeats, and whether that runs the other way.
    pub(super) stand_ins: BTreeMap<SourceId, (SourceId, bool)>,
    /// The lines that have the course of another, but say something else of it.
    pub(super) conflicts: Vec<usize>,
}

impl Repeats {
    /// `links` are the rows that a restriction may name, which stay or go as a whole.
    pub(super) fn find(
        lines: &Lines,
        vertices: &[Vertex],
        links: impl Iterator<Item = SourceId>,
    ) -> Self {
        let mut repeats = Self {
            is_left_out: vec![false; vertices.len()],
            stand_ins: BTreeMap::new(),
            conflicts: Vec::new(),
        };
        let mut links: Vec<_> = links.collect();
        links.par_sort_unstable();
        let is_link = |line| links.binary_search(&lines.roads.source(line)).is_ok();
        let originals = repeats.originals(lines, vertices);
        let all: Vec<_> = (0..lines.lines.len() as u32).collect();
        let source = |line: &u32| lines.roads.source(*line as usize);
        let mut needed = BTreeSet::new();
        for row in all.chunk_by(|a, b| source(a) == source(b)) {
            let original = |line| {
                originals
                    .get(line)
                    .map(|(line, back)| (source(line), *back))
            };
            let whole = original(&row[0]).filter(|first| first.0 != source(&row[0]));
            let whole = whole.filter(|_| row.iter().all(|line| original(line) == whole));
            if whole.is_none() && is_link(row[0] as usize) {
                continue;
            }
            repeats
                .stand_ins
                .extend(whole.map(|whole| (source(&row[0]), whole)));
            for line in row {
                if let Some(&(original, _)) = originals.get(line) {
                    repeats.is_left_out[lines.span(*line as usize)].fill(true);
                    needed.extend(is_link(*line as usize).then_some(original as usize));
                }
            }
        }
        repeats.mark_stretches(lines, vertices, |line| {
            is_link(line) || needed.contains(&line)
        });
        repeats
    }

    /// For each line that repeats another from end to end, that one and whether it runs the other way.
    fn originals(&mut self, lines: &Lines, vertices: &[Vertex]) -> BTreeMap<u32, (u32, bool)> {
        let course = |line: u32| &lines.positions[lines.span(line as usize)];
        let hasher = BuildHasherDefault::<DefaultHasher>::default();
        let keyed = |line: u32| {
            let points = course(line);
            let [first, last] = [points[0], points[points.len() - 1]];
            let ends = [first.min(last), first.max(last)].map(|end| (end.lon, end.lat));
            let is_bare = !lines.roads.has_text(line as usize);
            (hasher.hash_one((ends, points.len())), is_bare, line)
        };
        let mut keys: Vec<_> = (0..lines.lines.len() as u32).map(keyed).collect();
        keys.par_sort_unstable();
        let coincides = |a: u32, b: u32, back: bool| {
            let ends = |line: u32| {
                let span = lines.span(line as usize);
                [vertices[span.start], vertices[span.end - 1]]
            };
            let [own, other] = [a, b].map(|line| lines.roads.road(line as usize).traits.drivable);
            let ([start, end], points) = (ends(b), course(a).iter());
            // Side roads join the inner points of a line only on its level, and not if it has ids.
            let inner = |line: u32| lines.joins[lines.span(line as usize).start + 1];
            own == other
                && (course(a).len() == 2 || inner(a) == inner(b))
                && (!own || ends(a) == if back { [end, start] } else { [start, end] })
                && if back {
                    points.rev().eq(course(b))
                } else {
                    points.eq(course(b))
                }
        };
        let mut originals = BTreeMap::new();
        for alike in keys.chunk_by(|a, b| a.0 == b.0).filter(|it| it.len() > 1) {
            let mut kept = Vec::new();
            for &(.., line) in alike {
                let rivals = kept.iter().take(MOST_RIVALS);
                let rivals = rivals
                    .flat_map(|&other| [(other, false), (other, true)])
                    .filter(|&(other, back)| coincides(line, other, back));
                let verdict = |(other, back): (u32, bool)| {
                    compare(lines, line as usize, other as usize, back)
                };
                if let Some(original) = rivals.clone().find(|&it| verdict(it) == Likeness::Same) {
                    originals.insert(line, original);
                    continue;
                }
                if rivals.map(verdict).any(|it| it == Likeness::Conflicting) {
                    self.conflicts.push(line as usize);
                }
                kept.push(line);
            }
        }
        self.conflicts.sort_unstable();
        originals
    }

    /// Marks the segments that lines share for a part of their length.
    fn mark_stretches(
        &mut self,
        lines: &Lines,
        vertices: &[Vertex],
        must_stay: impl Fn(usize) -> bool,
    ) {
        let mut uses = vec![0_u8; vertices.iter().max().map_or(0, |&last| last as usize + 1)];
        for &vertex in vertices {
            uses[vertex as usize] = uses[vertex as usize].saturating_add(1);
        }
        let ends = |start: u32| {
            let [a, b] = [start, start + 1].map(|point| vertices[point as usize]);
            [a.min(b), a.max(b)]
        };
        let mut shared: Vec<u32> = (0..lines.lines.len())
            .flat_map(|line| lines.span(line).start as u32..lines.span(line).end as u32 - 1)
            .filter(|&start| !self.is_left_out[start as usize])
            .filter(|&start| ends(start).iter().all(|&vertex| uses[vertex as usize] > 1))
            .collect();
        shared.par_sort_unstable_by_key(|&start| (ends(start), start));
        for same in shared
            .chunk_by(|&a, &b| ends(a) == ends(b))
            .filter(|it| it.len() > 1)
        {
            let with_line = |&start: &u32| (start as usize, lines.line_of(start as usize));
            let mut same: Vec<_> = same.iter().map(with_line).collect();
            same.sort_by_key(|&(_, line)| (!must_stay(line), !lines.roads.has_text(line)));
            for (place, &(start, line)) in same.iter().enumerate() {
                let repeats = |&(rival, other): &(usize, usize)| {
                    let back = vertices[rival] != vertices[start];
                    other != line && compare(lines, line, other, back) == Likeness::Same
                };
                // A time for the whole line cannot be shared out among its stretches.
                self.is_left_out[start] = !must_stay(line)
                    && lines.roads.road(line).passage.duration == 0
                    && same[..place.min(MOST_RIVALS)].iter().any(repeats);
            }
        }
    }

    /// The first point of a line whose segment is left out.
    pub(super) fn first_in(&self, span: Range<usize>) -> Option<usize> {
        span.into_iter().find(|&point| self.is_left_out[point])
    }

    /// The runs of a line's points that are kept.
    pub(super) fn stretches(&self, span: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let mut start = span.start;
        let runs = self.is_left_out[span.start..span.end - 1].chunk_by(|a, b| a == b);
        runs.filter_map(move |run| {
            start += run.len();
            (!run[0]).then_some(start - run.len()..start + 1)
        })
    }
}

#[derive(PartialEq)]
enum Likeness {
    Same,
    /// Each is one direction of a road.
    Opposite,
    Conflicting,
}

/// Compares all but the texts of two lines with one course; `back` if one is drawn against the other.
fn compare(lines: &Lines, line: usize, other: usize, back: bool) -> Likeness {
    let (mut own, other) = (lines.roads.road(line), lines.roads.road(other));
    if back {
        own.traits.direction = own.traits.direction.reversed();
        if let Some(way_back) = &mut own.passage.backward {
            std::mem::swap(&mut way_back.speed, &mut own.traits.speed);
            std::mem::swap(
                &mut way_back.destination_only,
                &mut own.traits.destination_only,
            );
        }
    }
    match own.traits.direction {
        _ if own == other => Likeness::Same,
        Direction::Both => Likeness::Conflicting,
        one_way if one_way.reversed() == other.traits.direction => Likeness::Opposite,
        _ => Likeness::Conflicting,
    }
}
