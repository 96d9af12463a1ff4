//! Gives lines a shared vertex wherever they cross or touch on one level.

use geo::line_intersection::{LineIntersection, line_intersection};
use rayon::prelude::*;
use rstar::RTreeObject;

use super::lines::Lines;
use super::plane::{segments, units};
use crate::Position;

/// Splits the lines that ask for it, and returns each new junction with one of its lines.
pub(crate) fn split(lines: &mut Lines) -> Vec<(usize, Position)> {
    let index = segments(lines, |line| lines.lines[line].mending.split);
    let all: Vec<_> = index.iter().collect();
    let shape = |start: usize| {
        geo::Line::new(
            units(lines.positions[start]),
            units(lines.positions[start + 1]),
        )
    };
    let crossing = |a: usize, b: usize| {
        lines
            .segment_level(a)
            .filter(|&level| a < b && lines.segment_level(b) == Some(level))?;
        let LineIntersection::SinglePoint { intersection, .. } =
            line_intersection(shape(a), shape(b))?
        else {
            return None;
        };
        let at = Position {
            lon: intersection.x.round() as i32,
            lat: intersection.y.round() as i32,
        };
        let is_shared = [a, b]
            .iter()
            .all(|&start| lines.positions[start..][..2].contains(&at));
        (!is_shared).then_some([(a as u32, at), (b as u32, at)])
    };
    let mut found: Vec<_> = all
        .into_par_iter()
        .flat_map_iter(|a| {
            index
                .locate_in_envelope_intersecting(a.envelope())
                .filter_map(|b| crossing(a.data as usize, b.data as usize))
        })
        .collect();
    drop(index);
    found.sort_unstable_by_key(|&[(a, at), _]| (at, a));
    let junctions = found
        .chunk_by(|a, b| a[0].1 == b[0].1)
        .map(|same| (lines.line_of(same[0][0].0 as usize), same[0][0].1))
        .collect();
    lines.insert(found.into_flattened());
    junctions
}
