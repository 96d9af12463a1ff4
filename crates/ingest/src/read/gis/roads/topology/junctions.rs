//! Decides which points are one vertex: by node id, or by position and z-level.

use rayon::slice::ParallelSliceMut;

use super::lines::{Joins, Lines};
use super::plane::Plane;
use crate::Position;
use crate::work::paged::Paged;

/// Ends with one node id that lie further apart are not the same node.
const NODE_REACH_METRES: f64 = 100.0;
/// Two ends that meet at more than 120 degrees continue each other.
const STRAIGHT_COSINE: f64 = -0.5;
/// More ends than a real junction has on one level, which bounds the pairs to try.
pub(super) const MOST_ARMS: usize = 16;

/// Sets of points, each led by its first.
pub(crate) struct Junctions(Paged<u32>);

impl Junctions {
    /// The nodes are in the order of their ids. Also returns the points that lie too far from the
    /// others with their id.
    pub(crate) fn new(lines: &Lines) -> (Self, Vec<u32>) {
        let mut junctions = Self(Paged::collect(
            0..lines.positions.len() as u32,
            lines.positions.pager(),
        ));
        let strays = junctions.join_by_id(lines);
        junctions.join_by_position(lines);
        (junctions, strays)
    }

    pub(crate) fn leader(&mut self, mut point: u32) -> u32 {
        while self.0[point as usize] != point {
            self.0[point as usize] = self.0[self.0[point as usize] as usize];
            point = self.0[point as usize];
        }
        point
    }

    /// Each point's vertex: `number` is asked for those of the leaders, in order.
    pub(crate) fn into_vertices(self, mut number: impl FnMut(u32) -> u32) -> Paged<u32> {
        let mut vertices = self.0;
        for point in 0..vertices.len() {
            // A point only ever refers to an earlier one, which has its vertex by now.
            let earlier = vertices[point] as usize;
            vertices[point] = if earlier == point {
                number(point as u32)
            } else {
                vertices[earlier]
            };
        }
        vertices
    }

    pub(crate) fn join(&mut self, a: u32, b: u32) {
        let (a, b) = (self.leader(a), self.leader(b));
        self.0[a.max(b) as usize] = a.min(b);
    }

    fn join_by_id(&mut self, lines: &Lines) -> Vec<u32> {
        let (mut strays, mut places) = (Vec::new(), Vec::new());
        for node in lines
            .nodes
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|node| node.len() > 1)
        {
            places.clear();
            for &(_, point) in node {
                let plane = Plane::at(lines.positions[point as usize]);
                let mut recent = places.iter().rev().take(MOST_ARMS);
                match recent.find(|&&place| {
                    plane.distance(lines.positions[place as usize]) <= NODE_REACH_METRES
                }) {
                    Some(&place) => self.join(place, point),
                    None => places.push(point),
                }
            }
            strays.extend_from_slice(&places[1..]);
        }
        strays.sort_unstable();
        strays
    }

    fn join_by_position(&mut self, lines: &Lines) {
        let joining =
            (0..lines.positions.len()).filter(|&point| lines.joins[point] != Joins::Nothing);
        let mut points = Paged::with_capacity(joining.clone().count(), self.0.pager());
        points.extend(joining.map(|point| (canonical(lines.positions[point]), point as u32)));
        points.par_sort_unstable();
        let level = |&(_, point): &(Position, u32)| lines.joins[point as usize].level();
        for place in points
            .chunk_by_mut(|a, b| a.0 == b.0)
            .filter(|place| place.len() > 1)
        {
            place.sort_by_key(level);
            let (nodes, plain) =
                place.split_at(place.partition_point(|point| level(point).is_none()));
            for on_level in plain.chunk_by(|a, b| level(a) == level(b)) {
                on_level
                    .windows(2)
                    .for_each(|pair| self.join(pair[0].1, pair[1].1));
            }
            if plain.first().map(level) != plain.last().map(level) {
                self.join_levels(lines, plain.chunk_by(|a, b| level(a) == level(b)).collect());
            }
            // A line without node ids still meets a node, as where two suppliers' data meet.
            if let (Some(node), Some(ground)) = (
                nodes.first(),
                plain
                    .iter()
                    .min_by_key(|point| level(point).map(i8::unsigned_abs)),
            ) {
                self.join(node.1, ground.1);
            }
        }
    }

    /// Joins each level that ends at a position, as a bridge does, to the nearest other one.
    fn join_levels(&mut self, lines: &Lines, levels: Vec<&[(Position, u32)]>) {
        let height = |points: &[(Position, u32)]| {
            lines.joins[points[0].1 as usize]
                .level()
                .unwrap_or_default()
        };
        for (index, &points) in levels.iter().enumerate() {
            let is_exact = points
                .iter()
                .all(|&(_, point)| matches!(lines.joins[point as usize], Joins::ExactLevel(_)));
            if is_exact || passes_through(lines, points) {
                continue;
            }
            let others = levels
                .iter()
                .enumerate()
                .filter(|&(other, _)| other != index)
                .map(|(_, &other)| other);
            if let Some(nearest) = others.min_by_key(|other| {
                (
                    height(other).abs_diff(height(points)),
                    height(other).unsigned_abs(),
                )
            }) {
                self.join(points[0].1, nearest[0].1);
            }
        }
    }
}

/// 180 degrees east and west are one meridian.
pub(crate) fn canonical(position: Position) -> Position {
    if i64::from(position.lon) == -Position::HALF_TURN {
        Position {
            lon: -position.lon,
            ..position
        }
    } else {
        position
    }
}

/// Whether a line runs on through these points, or two lines that end there continue each other.
fn passes_through(lines: &Lines, points: &[(Position, u32)]) -> bool {
    let mut arms: Vec<[f64; 2]> = Vec::new();
    points.iter().take(MOST_ARMS).any(|&(position, point)| {
        let (point, span) = (point as usize, lines.span(lines.line_of(point as usize)));
        let neighbour = match point {
            _ if point == span.start => point + 1,
            _ if point + 1 == span.end => point - 1,
            _ => return true,
        };
        let [x, y] = Plane::at(position).offset(lines.positions[neighbour]);
        let continues = arms
            .iter()
            .any(|&[u, v]| x * u + y * v < STRAIGHT_COSINE * x.hypot(y) * u.hypot(v));
        arms.push([x, y]);
        continues
    })
}
