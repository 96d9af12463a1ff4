//! The roads laid so far, as a graph of straight edges that can be searched by place.

use kiwic_ingest::{Direction, Point, RoadClass, RoadTraits};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::content::Link;
use crate::shape::{between, bounds_of, distance, step};

/// The side of the index's squares is this power of two.
const SQUARE_BITS: u32 = 7;
/// The least cosine between roads that run side by side.
const PARALLEL: f64 = 0.7;
/// Bounds the search for a path, which in a real map passes a few vertices.
const MOST_SEARCHED: usize = 256;

pub(super) type Vertex = usize;

struct Spot {
    at: Point,
    edges: SmallVec<[usize; 4]>,
    /// A link ends here.
    is_node: bool,
}

#[derive(Clone, Copy)]
struct Edge {
    ends: [Vertex; 2],
    traits: RoadTraits,
}

pub(super) struct Drawing {
    aspect: f64,
    spots: Vec<Spot>,
    by_point: FxHashMap<Point, Vertex>,
    edges: Vec<Edge>,
    squares: FxHashMap<(i32, i32), SmallVec<[usize; 4]>>,
    /// Each vertex of the last search, with the edge that led to it and the place of the one before.
    found: Vec<(Vertex, Option<(usize, usize)>)>,
}

fn squares(min: Point, max: Point) -> impl Iterator<Item = (i32, i32)> {
    let span = |low: i32, high: i32| low >> SQUARE_BITS..=high >> SQUARE_BITS;
    span(min.y, max.y).flat_map(move |row| span(min.x, max.x).map(move |column| (row, column)))
}

fn dot(a: [f64; 2], b: [f64; 2]) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

impl Drawing {
    pub(super) fn new(aspect: f64) -> Self {
        Self {
            aspect,
            spots: Vec::new(),
            by_point: FxHashMap::default(),
            edges: Vec::new(),
            squares: FxHashMap::default(),
            found: Vec::new(),
        }
    }

    /// One link for each edge.
    pub(super) fn into_links(self) -> Vec<Link> {
        let link = |edge: &Edge| Link {
            traits: edge.traits,
            points: self.points(edge.ends).into(),
        };
        self.edges.iter().map(link).collect()
    }

    pub(super) fn vertex(&mut self, at: Point) -> Vertex {
        *self.by_point.entry(at).or_insert_with(|| {
            self.spots.push(Spot {
                at,
                edges: SmallVec::new(),
                is_node: false,
            });
            self.spots.len() - 1
        })
    }

    /// The vertex for the end of a link: the nearest node within reach, else the nearest road.
    pub(super) fn node(&mut self, point: Point, reach: f64) -> Vertex {
        let nodes = (self.edges_near(point, reach))
            .flat_map(|edge| self.edges[edge].ends)
            .filter(|&vertex| self.spots[vertex].is_node)
            .map(|vertex| (self.gap(point, self.spots[vertex].at), vertex));
        let vertex = match nearest(nodes, reach) {
            Some(vertex) => vertex,
            None => self.bend(point, None, reach),
        };
        self.spots[vertex].is_node = true;
        vertex
    }

    /// The vertex for any point: on the nearest road within reach that runs along `heading`.
    pub(super) fn bend(&mut self, point: Point, heading: Option<[Point; 2]>, reach: f64) -> Vertex {
        let Some((edge, foot)) = self.nearest_road(point, heading, reach) else {
            return self.vertex(point);
        };
        let (middle, Edge { ends, traits }) = (self.vertex(foot), self.edges[edge]);
        if !ends.contains(&middle) {
            self.edges[edge].ends[1] = middle;
            self.spots[ends[1]].edges.retain(|other| *other != edge);
            self.spots[middle].edges.push(edge);
            self.add_edge([middle, ends[1]], traits);
        }
        middle
    }

    pub(super) fn has_road_near(&self, point: Point, reach: f64) -> bool {
        self.feet(point, reach).next().is_some()
    }

    /// Joins two vertices by a new edge, unless roads within `corridor` of that do so already.
    /// Those of the same class then carry this road's traffic too.
    pub(super) fn connect(&mut self, ends: [Vertex; 2], traits: RoadTraits, corridor: f64) {
        let Some(mut place) = self.find_path(ends, corridor) else {
            return self.add_edge(ends, traits);
        };
        while let Some((edge, before)) = self.found[place].1 {
            place = before;
            let from = self.found[before].0;
            let edge = &mut self.edges[edge];
            let direction = match edge.ends[0] == from {
                true => traits.direction,
                false => traits.direction.reversed(),
            };
            if edge.traits.class == traits.class && edge.traits.direction != direction {
                edge.traits.direction = Direction::Both;
            }
        }
    }

    /// Searches from one end, and gives the place of the other among the vertices found.
    fn find_path(&mut self, ends: [Vertex; 2], corridor: f64) -> Option<usize> {
        if ends[0] != ends[1] && ends.iter().any(|&end| self.spots[end].edges.is_empty()) {
            return None;
        }
        let line = self.points(ends);
        self.found.clear();
        self.found.push((ends[0], None));
        let mut next = 0;
        while self.found.get(next).filter(|_| next < MOST_SEARCHED)?.0 != ends[1] {
            let from = self.found[next].0;
            for &edge in &self.spots[from].edges {
                let [a, b] = self.edges[edge].ends;
                let to = if a == from { b } else { a };
                let at = self.spots[to].at;
                if self.found.iter().all(|it| it.0 != to)
                    && self.gap(at, self.foot(at, line)) <= corridor
                {
                    self.found.push((to, Some((edge, next))));
                }
            }
            next += 1;
        }
        Some(next)
    }

    fn add_edge(&mut self, ends: [Vertex; 2], traits: RoadTraits) {
        let edge = self.edges.len();
        self.edges.push(Edge { ends, traits });
        ends.iter()
            .for_each(|&end| self.spots[end].edges.push(edge));
        if traits.class == RoadClass::Ferry {
            return;
        }
        let line = self.points(ends);
        let pieces = (distance(line[0], line[1]) as u32 >> SQUARE_BITS) + 1;
        for piece in 0..pieces {
            let ends = [piece, piece + 1]
                .map(|end| between(line[0], line[1], f64::from(end) / f64::from(pieces)));
            for square in bounds_of(&ends)
                .into_iter()
                .flat_map(|it| squares(it.min, it.max))
            {
                let edges = self.squares.entry(square).or_default();
                edges.extend((edges.last() != Some(&edge)).then_some(edge));
            }
        }
    }

    fn edges_near(&self, Point { x, y }: Point, reach: f64) -> impl Iterator<Item = usize> {
        let [east, north] = [reach / self.aspect, reach].map(|units| units.ceil() as i32);
        let [min, max] = [-1, 1].map(|sign| Point {
            x: x + sign * east,
            y: y + sign * north,
        });
        let found = squares(min, max).filter_map(|square| self.squares.get(&square));
        found.flatten().copied()
    }

    /// The edge, and its point that is nearest.
    fn nearest_road(
        &self,
        point: Point,
        heading: Option<[Point; 2]>,
        reach: f64,
    ) -> Option<(usize, Point)> {
        let is_along = |&(_, (edge, _)): &(f64, (usize, Point))| {
            heading.is_none_or(|heading| {
                self.are_parallel(heading, self.points(self.edges[edge].ends))
            })
        };
        nearest(self.feet(point, reach).filter(is_along), reach)
    }

    /// The edges within reach, each with its distance and its point that is nearest.
    fn feet(&self, point: Point, reach: f64) -> impl Iterator<Item = (f64, (usize, Point))> {
        let [east, north] = [reach / self.aspect, reach].map(|units| units as i32 + 1);
        self.edges_near(point, reach).filter_map(move |edge| {
            let line @ [a, b] = self.points(self.edges[edge].ends);
            let is_far =
                |at: i32, [a, b]: [i32; 2], most| (a.min(b) - at).max(at - a.max(b)) > most;
            if is_far(point.x, [a.x, b.x], east) | is_far(point.y, [a.y, b.y], north) {
                return None;
            }
            let foot = self.foot(point, line);
            Some((self.gap(point, foot), (edge, foot))).filter(|found| found.0 <= reach)
        })
    }

    fn points(&self, ends: [Vertex; 2]) -> [Point; 2] {
        ends.map(|end| self.spots[end].at)
    }

    /// A step as it is on the ground, in units of the lattice's height.
    fn span(&self, [from, to]: [Point; 2]) -> [f64; 2] {
        let (dx, dy) = step(from, to);
        [dx as f64 * self.aspect, dy as f64]
    }

    fn gap(&self, a: Point, b: Point) -> f64 {
        let span = self.span([a, b]);
        dot(span, span).sqrt()
    }

    fn foot(&self, point: Point, line: [Point; 2]) -> Point {
        let (span, offset) = (self.span(line), self.span([line[0], point]));
        let share = dot(span, offset) / dot(span, span).max(f64::MIN_POSITIVE);
        between(line[0], line[1], share.clamp(0.0, 1.0))
    }

    fn are_parallel(&self, a: [Point; 2], b: [Point; 2]) -> bool {
        let [a, b] = [a, b].map(|line| self.span(line));
        dot(a, b).powi(2) >= PARALLEL.powi(2) * dot(a, a) * dot(b, b)
    }
}

/// The first of the nearest things within reach.
fn nearest<T>(things: impl Iterator<Item = (f64, T)>, reach: f64) -> Option<T> {
    let within = things.filter(|thing| thing.0 <= reach);
    Some(within.min_by(|a, b| a.0.total_cmp(&b.0))?.1)
}
