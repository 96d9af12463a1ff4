//! Cuts the coast where it leaves the clip area. Outside, the sources' ways are there only by
//! chance, so their ends say nothing.

use kiwic_ingest::{Bounds, Point, SourceId};
use rustc_hash::FxHashSet;

use crate::shape::cut::clip_line;
use crate::shape::holds;

/// The cut lies so many units outside, so that what is drawn on the very edge stays whole.
const MARGIN: i32 = 2;

pub(super) type Way = (SourceId, Vec<Point>);

/// The ways as far as they lie inside, unless none of them crosses the edge.
pub(super) fn cut(ways: &[Way], limit: Bounds) -> Option<Vec<Way>> {
    let moved = |Point { x, y }, by: i32| Point {
        x: x + by,
        y: y + by,
    };
    let fence = Bounds {
        min: moved(limit.min, -MARGIN),
        max: moved(limit.max, MARGIN),
    };
    if ways
        .iter()
        .flat_map(|way| &way.1)
        .all(|&it| holds(fence, it))
    {
        return None;
    }
    let pieces = |(source, points): &Way| {
        let (source, pieces) = (*source, clip_line(points.clone(), fence));
        pieces.into_iter().map(move |piece| (source, piece))
    };
    let pieces: Vec<_> = ways.iter().flat_map(pieces).collect();
    let crosses = |(_, points): &Way| ends(points).iter().any(|&it| !holds(limit, it));
    pieces.iter().any(crosses).then_some(pieces)
}

/// Whether each way goes on in another, or outside. The coast then tells what all of the clip is.
pub(super) fn is_unbroken(ways: &[Way], limit: Bounds) -> bool {
    let [starts, ends] = [0, 1].map(|end| {
        let all = ways.iter().map(|way| ends(&way.1)[end]);
        FxHashSet::from_iter(all.filter(|&it| holds(limit, it)))
    });
    starts == ends
}

pub(super) fn ends(points: &[Point]) -> [Point; 2] {
    [points[0], points[points.len() - 1]]
}
