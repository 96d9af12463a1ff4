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
    let mut passing = vec![Passing::Nothing; spots.len()];
    for line in 0..lines.lines.len() {
        let is_drivable = lines.roads.road(line).traits.drivable;
        for point in lines.span(line) {
            let (at, road) = (lines.positions[point], Passing::Road(vertices[point]));
            let first = spots.partition_point(|it| it.at < at);
            let count = spots[first..].iter().take_while(|it| it.at == at).count();
            for known in &mut passing[first..first + count] {
                *known = match *known {
                    Passing::Nothing if !is_drivable => Passing::Paths,
                    other if !is_drivable || other == road => other,
                    Passing::Nothing | Passing::Paths => road,
                    Passing::Road(_) | Passing::Roads => Passing::Roads,
                };
            }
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
