//! Lifts motorways above the roads that cross them, in a source that has no levels.

use rustc_hash::FxHashSet;

use super::lines::{Joins, Lines};
use crate::RoadClass;

/// Where a ramp ends, a motorway stays on the ground. So it does throughout a layer without ramps,
/// whose crossings are the only ways onto it.
pub(super) fn lift_motorways(lines: &mut Lines) {
    let (mut motorways, mut layers, mut ends) =
        (Vec::new(), FxHashSet::default(), FxHashSet::default());
    for line in (0..lines.lines.len()).filter(|&line| lines.lines[line].mending.lifts_motorways) {
        let (traits, span) = (lines.roads.road(line).traits, lines.span(line));
        if traits.ramp {
            layers.insert(lines.layer(line));
            ends.extend([span.start, span.end - 1].map(|end| lines.positions[end]));
        } else if traits.class == RoadClass::Motorway {
            motorways.push(line);
        }
    }
    motorways.retain(|&line| layers.contains(&lines.layer(line)));
    for line in motorways {
        for point in lines.span(line) {
            if lines.joins[point] == Joins::Level(0) && !ends.contains(&lines.positions[point]) {
                lines.joins[point] = Joins::Level(1);
            }
        }
    }
}
