//! The undirected graph that is cut, and how to take a part of it.

use kiwic_ingest::Point;
use kiwic_ingest::paged::Pager;

/// Stands for no vertex in a table of vertex numbers.
pub(super) const NONE: u32 = u32::MAX;

/// What a vertex stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Vertex {
    pub point: Point,
    /// Road nodes inside it.
    pub weight: u32,
}

/// One direction of an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Arc {
    pub head: u32,
    /// Road links that it stands for.
    pub capacity: u32,
}

/// A graph that can be clustered: a stored one, or the road network where it lies.
pub(super) trait Adjacency: Sync {
    fn vertex_count(&self) -> u32;
    /// A vertex of weight 0 is a gap in the numbering: nothing leads to it.
    fn vertex(&self, vertex: u32) -> Vertex;
    fn arcs(&self, vertex: u32) -> impl Iterator<Item = Arc>;
    /// The summed capacity of a vertex's arcs.
    fn degree(&self, vertex: u32) -> u32;
    /// What decides where an array with a value for each vertex lies.
    fn pager(&self) -> Pager {
        Pager::default()
    }
}

/// Adjacency lists in one array; every edge is listed at both ends.
#[derive(Debug)]
pub(super) struct Graph {
    pub vertices: Vec<Vertex>,
    starts: Vec<u32>,
    arcs: Vec<Arc>,
}

impl Graph {
    pub fn with_capacity(vertices: usize) -> Self {
        let mut starts = Vec::with_capacity(vertices + 1);
        starts.push(0);
        Self {
            vertices: Vec::with_capacity(vertices),
            starts,
            arcs: Vec::with_capacity(4 * vertices),
        }
    }

    pub fn push(&mut self, vertex: Vertex, arcs: impl IntoIterator<Item = Arc>) {
        self.vertices.push(vertex);
        self.arcs.extend(arcs);
        self.starts.push(self.arcs.len() as u32);
    }

    /// The graph whose vertices these list, one after the other.
    pub fn concatenated(parts: Vec<Self>) -> Self {
        let joined = parts.into_iter().reduce(|mut whole, later| {
            for (index, &vertex) in later.vertices.iter().enumerate() {
                whole.push(vertex, later.arcs_of(index).iter().copied());
            }
            whole
        });
        joined.unwrap_or_else(|| Self::with_capacity(0))
    }

    pub fn arcs_of(&self, vertex: usize) -> &[Arc] {
        &self.arcs[self.starts[vertex] as usize..self.starts[vertex + 1] as usize]
    }

    pub fn weight(&self) -> u64 {
        self.vertices
            .iter()
            .map(|vertex| u64::from(vertex.weight))
            .sum()
    }

    /// The vertices on one side, in their order, with the edges among them.
    pub fn part(&self, sides: &[bool], side: bool) -> Self {
        let mut count = 0;
        let number = |&own: &bool| {
            count += u32::from(own == side);
            if own == side { count - 1 } else { NONE }
        };
        let numbers: Vec<u32> = sides.iter().map(number).collect();
        let mut part = Self::with_capacity(count as usize);
        for vertex in (0..sides.len()).filter(|&vertex| sides[vertex] == side) {
            let renumber = |arc: &Arc| Arc {
                head: numbers[arc.head as usize],
                ..*arc
            };
            let arcs = self.arcs_of(vertex).iter().map(renumber);
            part.push(self.vertices[vertex], arcs.filter(|arc| arc.head != NONE));
        }
        part
    }
}

impl Adjacency for Graph {
    fn vertex_count(&self) -> u32 {
        self.vertices.len() as u32
    }

    fn vertex(&self, vertex: u32) -> Vertex {
        self.vertices[vertex as usize]
    }

    fn arcs(&self, vertex: u32) -> impl Iterator<Item = Arc> {
        self.arcs_of(vertex as usize).iter().copied()
    }

    fn degree(&self, vertex: u32) -> u32 {
        self.arcs(vertex).map(|arc| arc.capacity).sum()
    }
}

#[cfg(test)]
impl Graph {
    pub fn from_edges(points: &[(i32, i32)], edges: &[(u32, u32)]) -> Self {
        let mut lists = vec![Vec::new(); points.len()];
        for &(a, b) in edges {
            lists[a as usize].push(Arc {
                head: b,
                capacity: 1,
            });
            lists[b as usize].push(Arc {
                head: a,
                capacity: 1,
            });
        }
        let mut graph = Self::with_capacity(points.len());
        for (&(x, y), arcs) in points.iter().zip(lists) {
            graph.push(
                Vertex {
                    point: Point { x, y },
                    weight: 1,
                },
                arcs,
            );
        }
        graph
    }

    /// A square street grid in which `keep` picks the streets by their two ends.
    pub fn grid(side: i32, keep: impl Fn((i32, i32), (i32, i32)) -> bool) -> Self {
        let points: Vec<_> = (0..side * side).map(|i| (i % side, i / side)).collect();
        let number = |(x, y): (i32, i32)| (y * side + x) as u32;
        let streets = points
            .iter()
            .flat_map(|&(x, y)| [((x, y), (x + 1, y)), ((x, y), (x, y + 1))]);
        let edges: Vec<_> = streets
            .filter(|&(a, b)| b.0 < side && b.1 < side && keep(a, b))
            .map(|(a, b)| (number(a), number(b)))
            .collect();
        Self::from_edges(&points, &edges)
    }

    pub fn cut_capacity(&self, sides: &[bool]) -> u32 {
        let leaving = (0..sides.len())
            .filter(|&vertex| sides[vertex])
            .flat_map(|vertex| self.arcs_of(vertex));
        leaving
            .filter(|arc| !sides[arc.head as usize])
            .map(|arc| arc.capacity)
            .sum()
    }
}
