//! Lifts motorways above the roads that cross them, in a source that has no levels.

use rustc_hash::FxHashSet;

use super::lines::{Joins, Lines};
use crate::RoadClass;

/// Where a ramp ends, a motorway stays on the ground. So it does throughout a layer without ramps,
/// whose crossings are the only ways onto it.
pub(super) fn lift_motorways(lines: &mut Lines) {
    let all = Vec::from_iter((0..lines.lines.len()).filter(|&line| {
        lines.lines[line].mending.lifts_motorways && {
            let traits = lines.roads.road(line).traits;
            traits.ramp || traits.class == RoadClass::Motorway
        }
    }));
    let (ramps, motorways): (Vec<_>, Vec<_>) = all
        .into_iter()
        .partition(|&line| lines.roads.road(line).traits.ramp);
    let layers: FxHashSet<_> = ramps.iter().map(|&line| lines.layer(line)).collect();
    let ends = ramps.iter().map(|&line| lines.span(line));
    let ends = ends.flat_map(|span| [span.start, span.end - 1].map(|end| lines.positions[end]));
    let ends: FxHashSet<_> = ends.collect();
    for line in motorways {
        if !layers.contains(&lines.layer(line)) {
            continue;
        }
        for point in lines.span(line) {
            if lines.joins[point] == Joins::Level(0) && !ends.contains(&lines.positions[point]) {
                lines.joins[point] = Joins::Level(1);
            }
        }
    }
}
