//! Moves line ends that touch nothing onto the road that they just miss.

use super::lines::{Joins, Lines};
use super::plane::{Plane, Segments, segments};
use crate::Position;

/// Where an end goes. The order is that of preference.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Target {
    /// A point that stays where it is.
    Fixed,
    /// Another loose end, which then stays.
    Loose,
    /// A new point in a segment.
    Segment,
}

/// Snaps the ends, and returns each line that changed with where it now ends.
pub(crate) fn snap(lines: &mut Lines) -> Vec<(usize, Position)> {
    if lines
        .lines
        .iter()
        .all(|line| line.mending.snap_metres == 0.0)
    {
        return Vec::new();
    }
    let index = segments(lines, |_| true);
    let may_move = |&(line, point): &(usize, usize)| {
        lines.lines[line].mending.snap_metres > 0.0 && lines.joins[point].level().is_some()
    };
    let ends: Vec<_> = lines
        .ends()
        .filter(may_move)
        .filter(|&(_, point)| is_loose(lines, &index, point))
        .collect();
    let mut loose = vec![false; lines.positions.len()];
    ends.iter().for_each(|&(_, point)| loose[point] = true);
    let (mut cuts, mut moved) = (Vec::new(), Vec::new());
    for (line, point) in ends {
        if !std::mem::take(&mut loose[point]) {
            continue;
        }
        let Some((target, other, position)) = nearest(lines, &index, &loose, (line, point)) else {
            continue;
        };
        match target {
            Target::Segment => cuts.push((other as u32, position)),
            Target::Fixed | Target::Loose => loose[other] = false,
        }
        lines.positions[point] = position;
        moved.push((line, position));
    }
    lines.insert(cuts);
    moved
}

fn may_meet(end: Joins, other: Joins) -> bool {
    match (end, other) {
        (Joins::ExactLevel(a), Joins::ExactLevel(b)) => a == b,
        _ => other.level().is_some(),
    }
}

fn is_loose(lines: &Lines, index: &Segments, end: usize) -> bool {
    let position = lines.positions[end];
    let mut points = index
        .locate_in_envelope_intersecting(Plane::at(position).surroundings(0.0))
        .flat_map(|found| [found.data as usize, found.data as usize + 1]);
    !points.any(|other| {
        other != end
            && lines.positions[other] == position
            && may_meet(lines.joins[end], lines.joins[other])
    })
}

fn nearest(
    lines: &Lines,
    index: &Segments,
    loose: &[bool],
    (line, end): (usize, usize),
) -> Option<(Target, usize, Position)> {
    let (plane, own, joins) = (
        Plane::at(lines.positions[end]),
        lines.span(line),
        lines.joins[end],
    );
    let tolerance = f64::from(lines.lines[line].mending.snap_metres);
    let far_end = if end == own.start {
        own.end - 1
    } else {
        own.start
    };
    // A line may close into a ring, but a short one must not shrink to a point.
    let is_long = lines.positions[own.clone()]
        .iter()
        .any(|&position| plane.distance(position) > 2.0 * tolerance);
    let is_end = |point: usize| {
        let span = lines.span(lines.line_of(point));
        point == span.start || point + 1 == span.end
    };
    let mut best = None;
    // The index does not follow the ends that have moved, so the search reaches further.
    for start in index
        .locate_in_envelope_intersecting(plane.surroundings(2.0 * tolerance))
        .map(|found| found.data as usize)
    {
        let mut offer = |target, point: usize, position: Position| {
            let distance = plane.distance(position);
            let other_level = lines.joins[point].level() != joins.level();
            if distance <= tolerance && (is_long || position != lines.positions[far_end]) {
                let offered = Some((other_level, target, distance.to_bits(), point, position));
                best = if best.is_none() {
                    offered
                } else {
                    best.min(offered)
                };
            }
        };
        for point in [start, start + 1] {
            let is_other = !own.contains(&point) || point == far_end && is_long;
            // On another level only an end will do, as where a bridge comes down.
            if is_other
                && may_meet(joins, lines.joins[point])
                && (lines.joins[point].level() == joins.level() || is_end(point))
            {
                offer(
                    if loose[point] {
                        Target::Loose
                    } else {
                        Target::Fixed
                    },
                    point,
                    lines.positions[point],
                );
            }
        }
        if !own.contains(&start) && lines.segment_level(start) == joins.level() {
            offer(
                Target::Segment,
                start,
                plane.foot(lines.positions[start], lines.positions[start + 1]),
            );
        }
    }
    best.map(|(_, target, _, point, position)| (target, point, position))
}
