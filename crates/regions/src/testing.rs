//! Small networks for tests.

use kiwic_ingest::{Cell, Edge, LinkId, Node, PagedNetwork, Point, RoadClass, RoadTraits};

/// Two-way roads of one map link each between the numbered points.
pub(crate) fn network(points: &[(i32, i32)], roads: &[(u32, u32, RoadClass)]) -> PagedNetwork {
    let mut network = PagedNetwork::default();
    network
        .nodes
        .extend(points.iter().map(|&(x, y)| Node::new(Point { x, y })));
    for (&(from, to, class), id) in roads.iter().zip(1..) {
        network
            .edges
            .push(Edge::new(from, to, LinkId(id), RoadTraits::new(class)));
        network.link_cells.push(Cell::default());
    }
    network
}

/// A square of streets, 100 units apart, in which every fifth is a primary road.
pub(crate) fn town(side: u32) -> PagedNetwork {
    let points: Vec<_> = (0..side * side)
        .map(|i| (100 * (i % side) as i32, 100 * (i / side) as i32))
        .collect();
    let mut roads = Vec::new();
    for (across, along) in [(side, 1), (1, side)] {
        for street in 0..side {
            let class = if street % 5 == 0 {
                RoadClass::Primary
            } else {
                RoadClass::Residential
            };
            let node = |step| street * across + step * along;
            roads.extend((1..side).map(|step| (node(step - 1), node(step), class)));
        }
    }
    network(&points, &roads)
}
