//! Puts barriers and signals, which a layer holds as points, on the lines that pass through them.

use super::lines::Lines;
use crate::model::passage::{Doubt, Spot};
use crate::model::row_reasons::BARRIER_OFF_ROAD;
use crate::network::{Mark, Vertex};
use crate::read::collector::Collector;
use crate::{Position, Sample, SourceId};

pub(crate) struct LooseSpot {
    pub(crate) at: Position,
    pub(crate) source: SourceId,
    pub(crate) spot: Spot,
    pub(crate) doubts: Vec<Doubt>,
}

impl LooseSpot {
    /// With the room of a growing list, and of the mark that it becomes.
    pub(crate) const BYTES: u64 = 5 * size_of::<Self>() as u64 / 2;
}

/// What passes through a position.
#[derive(Clone, Copy, PartialEq)]
enum Passing {
    Nothing,
    Paths,
    Road(Vertex),
    /// They do not meet, as at a bridge.
    Roads,
}

/// For each of the sorted spots. A point has a vertex if cars may use its road.
fn passing_through(
    spots: &[LooseSpot],
    points: impl Iterator<Item = (Position, Option<Vertex>)>,
) -> Vec<Passing> {
    let mut passing = vec![Passing::Nothing; spots.len()];
    for (at, vertex) in points {
        let first = spots.partition_point(|it| it.at < at);
        let count = spots[first..].iter().take_while(|it| it.at == at).count();
        for known in &mut passing[first..first + count] {
            *known = match (*known, vertex) {
                (Passing::Nothing, None) => Passing::Paths,
                (other, None) => other,
                (Passing::Nothing | Passing::Paths, Some(vertex)) => Passing::Road(vertex),
                (Passing::Road(other), Some(vertex)) if other == vertex => *known,
                (Passing::Road(_) | Passing::Roads, Some(_)) => Passing::Roads,
            };
        }
    }
    passing
}

/// `vertices` holds that of each of the lines' points.
pub(super) fn place(
    mut spots: Vec<LooseSpot>,
    (lines, vertices): (&Lines, &[Vertex]),
    collector: &mut Collector,
) {
    if spots.is_empty() {
        return;
    }
    spots.sort_unstable_by_key(|it| (it.at, it.source));
    // Tiles that overlap hold a point twice, but its delay counts once.
    spots.dedup_by_key(|it| (it.at, it.spot));
    let points = (0..lines.lines.len()).flat_map(|line| {
        let is_drivable = lines.roads.road(line).traits.drivable;
        let vertex = move |point: usize| is_drivable.then(|| vertices[point]);
        (lines.span(line)).map(move |point| (lines.positions[point], vertex(point)))
    });
    let mut passing = passing_through(&spots, points);
    if passing.contains(&Passing::Nothing) {
        // Where no layer has a line, a road of an OpenStreetMap file may pass.
        let map = &collector.road_map;
        let points = map.roads.drivable_vertices();
        let points = points.map(|vertex| (map.positions[vertex as usize], Some(vertex)));
        let both = passing.iter_mut().zip(passing_through(&spots, points));
        for (own, other) in both.filter(|(own, _)| **own == Passing::Nothing) {
            *own = other;
        }
    }
    for (loose, passing) in spots.into_iter().zip(passing) {
        let (at, source, spot) = (loose.at, loose.source, loose.spot);
        let map = &mut collector.road_map;
        if let Passing::Road(vertex) = passing {
            map.marks.push(Mark { vertex, spot });
            (map.doubts).extend(
                loose
                    .doubts
                    .into_iter()
                    .map(|doubt| (vertex, source, doubt)),
            );
        } else if passing != Passing::Paths && (spot.blocks || spot.destination_only) {
            let sample = || Sample::new(source.describe(&collector.layers), Some(at.degrees()));
            collector.statistics.notices.add(BARRIER_OFF_ROAD, sample);
        }
    }
}
