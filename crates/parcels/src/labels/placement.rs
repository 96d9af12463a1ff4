//! Gives each label, most important first, the display scales at which it has room.

use std::cmp::Reverse;

use kiwic_emit::frames::codes::ScaleFlags;
use kiwic_ingest::{Bounds, Point};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::footprint::{Footprint, text_width};
use super::{Candidate, Label, Subject};
use crate::level::Level;
use crate::shape::{holds, rounded};
use crate::text::Speller;
use crate::{Statistics, Tiler};

/// The least distance between two labels of one road, river or area, in pixels.
const REPEAT_DISTANCE: f64 = 240.0;
/// The side of the index's squares, in pixels of the level's smallest scale.
const SQUARE: f64 = 64.0;

struct Standing {
    footprint: Footprint,
    /// It is drawn at this many of the level's scales, from the largest on.
    scales: usize,
}

/// The labels that stand so far, by place and by text.
struct Board<'a> {
    level: &'a Level,
    standing: Vec<Standing>,
    squares: FxHashMap<(i32, i32), SmallVec<[u32; 8]>>,
    repeats: FxHashMap<&'a str, SmallVec<[u32; 4]>>,
}

/// Places the labels of one group of parcels.
///
/// Candidates of the neighbouring groups are taken to stand wherever they have room. That is never
/// less than their own group gives them, so labels stay apart across the edge too.
pub(crate) fn place(
    mut candidates: Vec<Candidate>,
    (level, group): (&Level, Bounds),
    (tiler, speller): (&Tiler, Speller),
    statistics: &mut Statistics,
) -> Vec<Label> {
    candidates.sort_by_cached_key(|label| {
        let Candidate {
            subject, weight, ..
        } = *label;
        (Reverse(subject.priority()), subject, Reverse(weight))
    });
    let Some(first) = candidates
        .iter()
        .find(|candidate| holds(group, candidate.at))
    else {
        return Vec::new();
    };
    let aspect = tiler.aspect(level.to_finest(first.at));
    let mut board = Board {
        level,
        standing: Vec::with_capacity(candidates.len()),
        squares: FxHashMap::default(),
        repeats: FxHashMap::with_capacity_and_hasher(candidates.len(), Default::default()),
    };
    let mut labels = Vec::with_capacity(candidates.len());
    for candidate in &candidates {
        let &Candidate {
            subject,
            name,
            at,
            degrees,
            room,
            ..
        } = candidate;
        let spelling = speller.spell(name);
        let width = text_width(&spelling.text);
        let footprint = Footprint::new(at, aspect, degrees, width, subject.has_symbol());
        let mut label = Standing {
            footprint,
            scales: level.scales_with_room(width, room),
        };
        if is_in(level, group, at) {
            board.give_way(&mut label, subject.is_named_once().then(|| name.best()));
            statistics.level(level.number()).crowded_labels += u64::from(label.scales == 0);
            let scales = match level.scales[..label.scales].last() {
                Some(smallest) => smallest.flags,
                // A point is nothing but its label, so the finest level keeps it, undrawn.
                None if level.is_finest() && matches!(subject, Subject::Point(_)) => {
                    ScaleFlags::NONE
                }
                None => continue,
            };
            let text = speller.write(
                spelling,
                || tiler.degrees(level, at),
                &mut statistics.notices,
            );
            labels.push(Label {
                subject,
                text,
                at,
                degrees,
                scales,
            });
        }
        if label.scales > 0 {
            board.add(label, name.best());
        }
    }
    labels
}

fn is_in(level: &Level, group: Bounds, at: Point) -> bool {
    level.groups_round(Bounds { min: at, max: at }) == group
}

impl<'a> Board<'a> {
    /// Takes from a label the scales at which it would disturb one that stands.
    fn give_way(&self, label: &mut Standing, repeated: Option<&str>) {
        let squares = self.squares_under(label);
        let mut yield_to = |index: u32, clashes: fn(&Footprint, &Footprint, f64) -> bool| {
            let other = &self.standing[index as usize];
            while let Some(shared) = label.scales.min(other.scales).checked_sub(1)
                && clashes(
                    &label.footprint,
                    &other.footprint,
                    self.level.scales[shared].pixel,
                )
            {
                label.scales = shared;
            }
        };
        for &index in repeated
            .and_then(|text| self.repeats.get(text))
            .into_iter()
            .flatten()
        {
            yield_to(index, |a, b, pixel| a.is_within(b, REPEAT_DISTANCE * pixel));
        }
        for &index in squares
            .filter_map(|square| self.squares.get(&square))
            .flatten()
        {
            yield_to(index, Footprint::overlaps);
        }
    }

    fn add(&mut self, label: Standing, text: &'a str) {
        let index = self.standing.len() as u32;
        for square in self.squares_under(&label) {
            self.squares.entry(square).or_default().push(index);
        }
        self.repeats.entry(text).or_default().push(index);
        self.standing.push(label);
    }

    fn squares_under(&self, label: &Standing) -> impl Iterator<Item = (i32, i32)> + use<> {
        let side = SQUARE * self.level.smallest_scale().pixel;
        let pixel = self.level.scales[label.scales.saturating_sub(1)].pixel;
        let [[west, east], [south, north]] = [0, 1].map(|axis| {
            label
                .footprint
                .reach(axis, pixel)
                .map(|units| rounded(units / side - 0.5))
        });
        (south..=north).flat_map(move |row| (west..=east).map(move |column| (row, column)))
    }
}
