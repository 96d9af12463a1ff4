//! Finds the lines whose two node ids are each that of the other end, and exchanges those.

use rayon::slice::ParallelSliceMut;
use rustc_hash::FxHashMap;

use super::junctions::MOST_ARMS;
use super::lines::{IdHash, Joins, Lines};
use super::plane::Plane;
use crate::Position;

/// Ends that are this near stand at one place, on all but the shortest lines.
const SAME_PLACE_M: f64 = 1.0;

/// The nodes are in the order of their ids, and stay so. Returns the start of each mended line.
pub(super) fn mend(lines: &mut Lines) -> Vec<u32> {
    let nodes = || lines.nodes.chunk_by(|a, b| a.0 == b.0);
    let at = |&(_, point): &(IdHash, u32)| lines.positions[point as usize];
    // For both ends of each suspect line: the other end, and what speaks for an exchange.
    let mut suspects = FxHashMap::<u32, (u32, i32)>::default();
    for node in nodes().filter(|node| node.iter().any(|end| at(end) != at(&node[0]))) {
        for &(_, point) in node {
            let other = other_end(lines, point);
            if let Some(other) = other.filter(|&other| votes(lines, node, [point, other]) > 0) {
                suspects.extend([(point, (other, 0)), (other, (point, 0))]);
            }
        }
    }
    if suspects.is_empty() {
        return Vec::new();
    }
    for node in nodes() {
        for (_, point) in node {
            if let Some((other, sum)) = suspects.get_mut(point) {
                *sum = votes(lines, node, [*point, *other]);
            }
        }
    }
    let mut starts = Vec::new();
    for (_, point) in lines.nodes.iter_mut() {
        if let Some(&(other, own)) = suspects.get(point)
            && own + suspects[&other].1 > 0
        {
            starts.extend((*point < other).then_some(*point));
            *point = other;
        }
    }
    lines.nodes.par_sort_unstable();
    starts.sort_unstable();
    starts
}

/// `None` unless the point ends a line whose ids may be exchanged.
fn other_end(lines: &Lines, point: u32) -> Option<u32> {
    let line = lines.line_of(point as usize);
    let ends = [lines.span(line).start, lines.span(line).end - 1];
    let other = ends[1 - ends.iter().position(|&end| end == point as usize)?];
    let may_swap = lines.lines[line].mending.swaps_ids && lines.joins[other] == Joins::Node;
    may_swap.then_some(other as u32)
}

/// How many more of a node's ends stand at the other end of a line than at the one with its id.
fn votes(lines: &Lines, node: &[(IdHash, u32)], ends: [u32; 2]) -> i32 {
    let [own, other] = ends.map(|end| lines.positions[end as usize]);
    let reach = SAME_PLACE_M.min(Plane::at(own).distance(other) / 4.0);
    let witnesses = node
        .iter()
        .take(MOST_ARMS)
        .filter(|it| !ends.contains(&it.1));
    let count = |place: Position| {
        let is_there =
            |it: &&(IdHash, u32)| Plane::at(place).distance(lines.positions[it.1 as usize]) < reach;
        witnesses.clone().filter(is_there).count() as i32
    };
    count(other) - count(own)
}
