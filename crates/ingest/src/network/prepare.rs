//! One pass that readies the roads for noding: clips them, joins them at 180 degrees, adds
//! vertices to very long segments, and keeps only the vertices that roads use.

use rustc_hash::FxHashMap;

use super::{RoadMap, Roads, Vertex};
use crate::collector::Collector;
use crate::extent::{Course, Window};
use crate::reasons::{NO_EXTENT, OUTSIDE_CLIP};
use crate::{Position, Sample};

/// About 10 km, in the unit of a position. Noding can then cut any road into edges of a length
/// that a cost record holds.
pub(super) const LONGEST_SEGMENT: i64 = 900_000;

const UNUSED: Vertex = Vertex::MAX;

/// Numbers the vertices in the order of their first use, which also keeps neighbours close in memory.
struct Renumbering<'a> {
    old: &'a [Position],
    numbers: Vec<Vertex>,
    new: Vec<Position>,
    on_antimeridian: FxHashMap<i32, Vertex>,
}

impl Renumbering<'_> {
    #[inline]
    fn keep(&mut self, vertex: Vertex) -> Vertex {
        if self.numbers[vertex as usize] == UNUSED {
            let position = self.old[vertex as usize];
            let number = self.add(position);
            let is_seam = i64::from(position.lon).abs() == Position::HALF_TURN;
            self.numbers[vertex as usize] = if is_seam {
                *self.on_antimeridian.entry(position.lat).or_insert(number)
            } else {
                number
            };
        }
        self.numbers[vertex as usize]
    }

    fn add(&mut self, position: Position) -> Vertex {
        self.new.push(position);
        self.new.len() as Vertex - 1
    }

    /// Adds the part of a segment between two fractions of its length to the stretch.
    #[inline]
    fn segment(
        &mut self,
        [from, to]: [Vertex; 2],
        [enter, leave]: [f64; 2],
        stretch: &mut Vec<Vertex>,
    ) {
        let (start, end) = (self.old[from as usize], self.old[to as usize]);
        let (east, north) = (
            start.east_to(end),
            i64::from(end.lat) - i64::from(start.lat),
        );
        let at = |t: f64| {
            Position::wrapped(
                i64::from(start.lon) + (east as f64 * t).round() as i64,
                start.lat + (north as f64 * t).round() as i32,
            )
        };
        if stretch.is_empty() {
            stretch.push(if enter == 0.0 {
                self.keep(from)
            } else {
                self.add(at(enter))
            });
        }
        let steps =
            ((east.abs() + north.abs()) as f64 * (leave - enter)) as i64 / LONGEST_SEGMENT + 1;
        for step in 1..steps {
            stretch.push(self.add(at(enter + (leave - enter) * step as f64 / steps as f64)));
        }
        stretch.push(if leave == 1.0 {
            self.keep(to)
        } else {
            self.add(at(leave))
        });
    }

    fn number(&self, vertex: Vertex) -> Option<Vertex> {
        Some(self.numbers[vertex as usize]).filter(|&number| number != UNUSED)
    }
}

/// The fractions of a segment between which it lies inside the window.
fn inside(start: Position, end: Position, window: Window) -> Option<[f64; 2]> {
    let steps = [
        start.east_to(end),
        i64::from(end.lat) - i64::from(start.lat),
    ];
    [0, Position::TURN, -Position::TURN]
        .into_iter()
        .find_map(|turn| {
            let (starts, mut span) = (
                [i64::from(start.lon) + turn, start.lat.into()],
                [0.0_f64, 1.0_f64],
            );
            let round_the_world = window.longitudes[1] - window.longitudes[0] >= Position::TURN;
            for (axis, edges) in [window.longitudes, window.latitudes]
                .into_iter()
                .enumerate()
                .skip(round_the_world.into())
            {
                if steps[axis] == 0 {
                    (edges[0]..=edges[1])
                        .contains(&starts[axis])
                        .then_some(())?;
                } else {
                    let [a, b] =
                        edges.map(|edge| (edge - starts[axis]) as f64 / steps[axis] as f64);
                    span = [span[0].max(a.min(b)), span[1].min(a.max(b))];
                }
            }
            (span[0] < span[1]).then_some(span)
        })
}

/// Takes the collector's roads, and adds them to its extent.
pub(crate) fn prepare(collector: &mut Collector) -> RoadMap {
    let RoadMap {
        positions,
        roads: old,
        signals,
        barriers,
        exits,
        restrictions,
    } = std::mem::take(&mut collector.road_map);
    let mut vertices = Renumbering {
        old: &positions,
        numbers: vec![UNUSED; positions.len()],
        new: Vec::new(),
        on_antimeridian: FxHashMap::default(),
    };
    let (mut roads, mut stretch, mut course) = (Roads::default(), Vec::new(), Vec::new());
    for (index, record) in old.records.iter().enumerate() {
        let (before, mut clipped) = (roads.len(), false);
        let mut end_stretch = |stretch: &mut Vec<Vertex>, positions: &[Position]| {
            course.clear();
            course.extend(stretch.iter().map(|&vertex| positions[vertex as usize]));
            if roads.push_like(&old, index, stretch.drain(..)) {
                collector.extent.add(Course::of_line(&course).window());
            }
        };
        for pair in old.vertices[old.span(index)].windows(2) {
            let span = collector.clip.map_or(Some([0.0, 1.0]), |clip| {
                inside(
                    positions[pair[0] as usize],
                    positions[pair[1] as usize],
                    clip,
                )
            });
            if let Some(span) = span {
                vertices.segment([pair[0], pair[1]], span, &mut stretch);
            }
            if span.is_none_or(|span| span[1] < 1.0) {
                end_stretch(&mut stretch, &vertices.new);
                clipped = true;
            }
        }
        end_stretch(&mut stretch, &vertices.new);
        if roads.len() == before {
            let sample = || {
                Sample::new(
                    record.source.describe(&collector.layers),
                    Some(positions[old.vertices[old.span(index).start] as usize].degrees()),
                )
            };
            collector
                .statistics
                .notices
                .add(if clipped { OUTSIDE_CLIP } else { NO_EXTENT }, sample);
        }
    }
    let renumber = |list: Vec<Vertex>| {
        list.into_iter()
            .filter_map(|vertex| vertices.number(vertex))
            .collect()
    };
    // A via vertex that no road kept matches no node, so its restriction is counted later.
    let restrictions = restrictions.into_iter().map(|it| super::Restriction {
        via: it.via.map(|via| vertices.numbers[via as usize]),
        ..it
    });
    RoadMap {
        roads,
        signals: renumber(signals),
        barriers: renumber(barriers),
        exits: exits
            .into_iter()
            .filter_map(|(vertex, text)| Some((vertices.number(vertex)?, text)))
            .collect(),
        restrictions: restrictions.collect(),
        positions: vertices.new,
    }
}
