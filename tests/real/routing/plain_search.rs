//! The image's shortest routes against a textbook search over the network that went into it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use kiwic::router::{Metric, Router};
use kiwic_ingest::{Network, Traversal, TurnBan};

use super::{build, ingest, length, position, quantile, request, route, seeded_pairs};
use crate::support::{Sandbox, real_data};

struct PlainSearch<'a> {
    network: &'a Network,
    /// The edges by which traffic may leave each node.
    exits: Vec<Vec<Traversal>>,
}

impl<'a> PlainSearch<'a> {
    fn new(network: &'a Network) -> Self {
        let mut exits = vec![Vec::new(); network.nodes.len()];
        for (edge, index) in network.edges.iter().zip(0..) {
            for (node, reversed) in [(edge.from, false), (edge.to, true)] {
                if edge.traits.direction.allows(reversed) {
                    exits[node as usize].push(Traversal::new(index, reversed));
                }
            }
        }
        Self { network, exits }
    }

    /// Centimetres and edges of the shortest way among those that leave the through roads least
    /// often. Nodes that share a point count as one place.
    fn shortest(&self, [from, to]: [u32; 2]) -> Option<(u64, u32)> {
        let Network {
            nodes, edges, bans, ..
        } = self.network;
        let (from, to) = (nodes[from as usize].point, nodes[to as usize].point);
        if from == to {
            return Some((0, 0));
        }
        let length = |way: Traversal| u64::from(edges[way.edge() as usize].length.0);
        let starts = (0..nodes.len())
            .filter(|&node| nodes[node].point == from)
            .flat_map(|node| &self.exits[node]);
        let is_limited = |way: Traversal| edges[way.edge() as usize].traits.destination_only;
        let is_on_through_road = edges.iter().any(|edge| {
            !edge.traits.destination_only
                && [edge.from, edge.to]
                    .iter()
                    .any(|&node| nodes[node as usize].point == from)
        });
        let first = |&way| {
            Reverse((
                u32::from(is_on_through_road && is_limited(way)),
                length(way),
                1,
                way,
            ))
        };
        let mut queue: BinaryHeap<_> = starts.map(first).collect();
        let mut done = vec![false; 2 * edges.len()];
        while let Some(Reverse((entries, so_far, count, way))) = queue.pop() {
            if std::mem::replace(&mut done[way.index()], true) {
                continue;
            }
            let edge = &edges[way.edge() as usize];
            let node = if way.reversed() { edge.from } else { edge.to } as usize;
            if nodes[node].point == to {
                return Some((so_far, count));
            }
            for &next in &self.exits[node] {
                let banned = bans
                    .binary_search(&TurnBan {
                        from: way,
                        to: next,
                    })
                    .is_ok();
                if !banned
                    && !done[next.index()]
                    && (next != way.back() || self.exits[node].len() == 1)
                {
                    let entries = entries + u32::from(is_limited(next) && !is_limited(way));
                    queue.push(Reverse((entries, so_far + length(next), count + 1, next)));
                }
            }
        }
        None
    }
}

fn image_agrees_with_plain_search(name: &str) {
    let (source, sandbox) = (real_data(&format!("osm/{name}.osm.pbf")), Sandbox::new());
    let (usual, _) = build(&sandbox, &source, "usual", &[]);
    let (tiny, _) = build(
        &sandbox,
        &source,
        "tiny",
        &["--set", "routing.region_size=1024"],
    );
    assert!(tiny.region_levels()[0].regions > 50 * usual.region_levels()[0].regions);
    let (mut usual, mut tiny) = (Router::new(&usual), Router::new(&tiny));
    let dataset = ingest(&source);
    let plain = PlainSearch::new(dataset.network());
    let mut errors = Vec::new();
    for pair in seeded_pairs(&dataset, 500) {
        let request = request(pair.map(|node| position(&dataset, node)), Metric::Distance);
        let [found, in_tiny] = [&mut usual, &mut tiny].map(|router| route(router, &request));
        let totals = |route: &kiwic::router::Route| (route.distance_m, route.duration_s);
        assert_eq!(
            found.as_ref().map(totals),
            in_tiny.as_ref().map(totals),
            "{request:?}"
        );
        let expected = plain.shortest(pair);
        assert_eq!(found.is_some(), expected.is_some(), "{request:?}");
        if let (Some(found), Some((centimetres, edges))) = (found, expected) {
            // Each link is rounded to a metre, and such errors grow with the root of their number.
            let error = (found.distance_m - centimetres as f64 / 100.0).abs();
            assert!(
                error <= 1.0 + 1.5 * f64::from(edges).sqrt(),
                "{error} m off: {request:?}"
            );
            errors.push(error);
            let drawn = length(&found.geometry.coordinates);
            assert!(
                (drawn - found.distance_m).abs() <= 5.0 + drawn / 100.0,
                "{drawn} m drawn: {request:?}"
            );
            // A node within one and a half units of a junction is taken for the junction.
            assert!(
                found.snap_distance_m.iter().all(|&metres| metres <= 1.0),
                "{request:?}"
            );
        }
    }
    let (median, largest) = (quantile(&errors, 0.5), quantile(&errors, 1.0));
    println!(
        "{name}: {} of 500 pairs have a route; median difference {median:.1} m, largest {largest:.1} m",
        errors.len()
    );
    assert!(errors.len() > 350);
}

#[test]
#[ignore = "needs real data or outside tools"]
fn milan_routes_are_those_of_a_plain_search() {
    image_agrees_with_plain_search("milan");
}

#[test]
#[ignore = "needs real data or outside tools"]
fn portland_routes_are_those_of_a_plain_search() {
    image_agrees_with_plain_search("portland");
}

#[test]
#[ignore = "needs real data or outside tools"]
fn malta_routes_are_those_of_a_plain_search() {
    image_agrees_with_plain_search("malta");
}
