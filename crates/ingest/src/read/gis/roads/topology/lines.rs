//! The centre lines of all GIS layers, and what each of their points may join.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

use crate::model::extent::Course;
use crate::model::passage::SourceRoad;
use crate::network::Roads;
use crate::work::memory::Needs;
use crate::work::paged::{Paged, Pager};
use crate::{Position, Result, RoadText, SourceId};

/// A node's or link's id in eight bytes, so that no text is kept for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct IdHash(u64);

impl IdHash {
    pub(crate) const NONE: Self = Self(0);

    pub(crate) fn of(id: impl Hash) -> Self {
        let mut hasher = DefaultHasher::new();
        id.hash(&mut hasher);
        Self(hasher.finish())
    }
}

/// What a point joins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Joins {
    /// Points at its position, unless their lines cross there on different levels.
    Level(i8),
    /// Points at its position and on this very level.
    ExactLevel(i8),
    /// Points with its node id.
    Node,
    Nothing,
}

impl Joins {
    pub(crate) fn level(self) -> Option<i8> {
        match self {
            Self::Level(level) | Self::ExactLevel(level) => Some(level),
            Self::Node | Self::Nothing => None,
        }
    }
}

/// The repairs that a line's source asks for.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Mending {
    pub(crate) snap_metres: f32,
    pub(crate) split: bool,
    /// Its node ids say nothing of other sources.
    pub(crate) own_node_ids: bool,
    /// Its directions follow its lines, so node ids that contradict those may be exchanged.
    pub(crate) swaps_ids: bool,
    /// It has no levels, but a vertex wherever lines cross, as TIGER has.
    pub(crate) lifts_motorways: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Line {
    pub(crate) end: u32,
    pub(crate) mending: Mending,
}

/// A road on its way in. No two positions in a row are equal.
pub(crate) struct NewLine<'a> {
    pub(crate) source: SourceId,
    pub(crate) road: SourceRoad,
    pub(crate) text: &'a RoadText,
    pub(crate) positions: &'a [Position],
    /// For its start, its inner points and its end.
    pub(crate) joins: [Joins; 3],
    /// The points that have node ids, by index.
    pub(crate) nodes: &'a [(usize, IdHash)],
    pub(crate) mending: Mending,
}

#[derive(Default)]
pub(crate) struct Lines {
    pub(crate) positions: Paged<Position>,
    pub(crate) joins: Paged<Joins>,
    pub(crate) lines: Paged<Line>,
    /// Each line's attributes, with stand-ins for its vertices.
    pub(crate) roads: Roads,
    pub(crate) nodes: Paged<(IdHash, u32)>,
    pub(crate) needs: Needs,
}

impl Lines {
    pub(crate) fn new(pager: &Pager) -> Self {
        Self {
            positions: Paged::new(pager),
            joins: Paged::new(pager),
            lines: Paged::new(pager),
            roads: Roads::new(pager),
            nodes: Paged::new(pager),
            needs: Needs::default(),
        }
    }

    pub(crate) fn push(&mut self, line: NewLine) {
        let (start, count) = (self.positions.len(), line.positions.len());
        self.roads.push(line.source, line.road, line.text, [0, 1]);
        self.positions.extend_from_slice(line.positions);
        self.lines.push(Line {
            end: self.positions.len() as u32,
            mending: line.mending,
        });
        let keys = line
            .positions
            .iter()
            .map(|at| i64::from(at.lon) << 32 ^ i64::from(at.lat));
        self.needs
            .add_road(count as u64, keys, &line.road.traits, line.text);
        let course = Course::of_line(line.positions);
        self.needs.coverage.add_line(course, course.window());
        // The index of segments that mending needs weighs as much as five vertices a point.
        let is_mended = line.mending.split || line.mending.snap_metres > 0.0;
        self.needs.vertices += count as u64 * if is_mended { 6 } else { 1 };
        self.needs.joining_bytes += 72 + count as u64 * if is_mended { 67 } else { 7 };
        // A footpath must not catch the end of a road, so what cars cannot use joins nothing.
        let [first, inner, last] = if line.road.traits.drivable {
            line.joins
        } else {
            [Joins::Nothing; 3]
        };
        self.joins.extend(
            [first]
                .into_iter()
                .chain(std::iter::repeat_n(inner, count - 2))
                .chain([last]),
        );
        for &(index, id) in line.nodes.iter().filter(|_| line.road.traits.drivable) {
            self.joins[start + index] = Joins::Node;
            self.nodes.push((id, (start + index) as u32));
        }
    }

    pub(crate) fn append(&mut self, later: &Self) -> Result<()> {
        let start = self.positions.len() as u32;
        Roads::check_size(self.positions.len() + later.positions.len())?;
        self.positions.extend_from_slice(&later.positions);
        self.joins.extend_from_slice(&later.joins);
        self.lines.extend(later.lines.iter().map(|&line| Line {
            end: line.end + start,
            ..line
        }));
        self.nodes
            .extend(later.nodes.iter().map(|&(id, point)| (id, point + start)));
        self.roads.append(&later.roads)
    }

    /// Where a line's points lie.
    pub(crate) fn span(&self, line: usize) -> Range<usize> {
        line.checked_sub(1)
            .map_or(0, |before| self.lines[before].end as usize)
            ..self.lines[line].end as usize
    }

    pub(crate) fn layer(&self, line: usize) -> u32 {
        match self.roads.source(line) {
            SourceId::Row { layer, .. } => layer,
            _ => 0,
        }
    }

    pub(crate) fn line_of(&self, point: usize) -> usize {
        self.lines
            .partition_point(|line| line.end as usize <= point)
    }

    /// Every line with its first point, then with its last.
    pub(crate) fn ends(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.lines.len()).flat_map(|line| {
            [self.span(line).start, self.span(line).end - 1].map(|point| (line, point))
        })
    }

    /// The level of the segment that starts at a point, unless it climbs or joins by ids.
    pub(crate) fn segment_level(&self, start: usize) -> Option<i8> {
        self.joins[start]
            .level()
            .filter(|&level| self.joins[start + 1].level() == Some(level))
    }

    /// Adds points inside segments, each given by the point that it starts at.
    pub(crate) fn insert(&mut self, mut cuts: Vec<(u32, Position)>) {
        let along = |&(start, at): &(u32, Position)| {
            let from = self.positions[start as usize];
            (
                start,
                from.east_to(at).abs() + i64::from(at.lat.abs_diff(from.lat)),
                at,
            )
        };
        cuts.sort_unstable_by_key(along);
        cuts.dedup();
        cuts.retain(|&(start, at)| !self.positions[start as usize..][..2].contains(&at));
        let moved = |point: u32| point + cuts.partition_point(|&(start, _)| start < point) as u32;
        self.lines
            .iter_mut()
            .for_each(|line| line.end = moved(line.end));
        self.nodes
            .iter_mut()
            .for_each(|(_, point)| *point = moved(*point));
        let mut end = self.positions.len();
        self.positions.resize(end + cuts.len(), Position::default());
        self.joins.resize(end + cuts.len(), Joins::Nothing);
        for (before, &(start, at)) in cuts.iter().enumerate().rev() {
            let next = start as usize + 1;
            self.positions.copy_within(next..end, next + before + 1);
            self.joins.copy_within(next..end, next + before + 1);
            (self.positions[next + before], self.joins[next + before]) =
                (at, self.joins[start as usize]);
            end = next;
        }
    }
}
