//! The image's shortest routes against a textbook search over the network that went into it.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, HashSet};

use kiwic::router::{Metric, Router};
use kiwic_ingest::{Dataset, Network, Point, Traversal, TurnBan};

use super::{build, ingest, length, position, quantile, request, route, seeded_pairs};
use crate::support::{Sandbox, real_data};

struct PlainSearch<'a> {
    network: &'a Network,
    /// The edges by which traffic may leave each node.
    exits: Vec<Vec<Traversal>>,
    /// The ways that pass a node's point without a junction, and their centimetres up to it.
    passing: HashMap<Point, Vec<(Traversal, u64)>>,
}

fn ways_passing_nodes(dataset: &Dataset) -> HashMap<Point, Vec<(Traversal, u64)>> {
    let network = dataset.network();
    let mut links = Vec::new();
    for batch in dataset.road_batches() {
        for chain in batch.unwrap().chains().map(Result::unwrap) {
            links.extend(chain.links.iter().map(|link| chain.points(link).to_vec()));
        }
    }
    let at_nodes: HashSet<_> = network.nodes.iter().map(|node| node.point).collect();
    let metres = |line: &[Point]| {
        length(&Vec::from_iter(
            line.iter().map(|&it| dataset.grid().degrees(it)),
        ))
    };
    let mut passing = HashMap::<_, Vec<_>>::new();
    for (edge, index) in network.edges.iter().zip(0..) {
        let mut line = links[edge.first_link.0 as usize - 1..edge.last_link().0 as usize].concat();
        line.dedup();
        for place in (1..line.len() - 1).filter(|&it| at_nodes.contains(&line[it])) {
            for (reversed, driven) in [(false, &line[..=place]), (true, &line[place..])] {
                if edge.traits.direction.allows(reversed) {
                    let centimetres = f64::from(edge.length.0) * metres(driven) / metres(&line);
                    let ways = passing.entry(line[place]).or_default();
                    ways.push((Traversal::new(index, reversed), centimetres as u64));
                }
            }
        }
    }
    passing
}

impl<'a> PlainSearch<'a> {
    fn new(dataset: &'a Dataset) -> Self {
        let network = dataset.network();
        let mut exits = vec![Vec::new(); network.nodes.len()];
        for (edge, index) in network.edges.iter().zip(0..) {
            for (node, reversed) in [(edge.from, false), (edge.to, true)] {
                if edge.traits.direction.allows(reversed) {
                    exits[node as usize].push(Traversal::new(index, reversed));
                }
            }
        }
        Self {
            network,
            exits,
            passing: ways_passing_nodes(dataset),
        }
    }

    /// Centimetres and edges of the shortest way among those that leave the through roads least
    /// often. Nodes and roads that share a point count as one place.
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
        let passing = |point| self.passing.get(&point).into_iter().flatten().copied();
        let starts = starts.map(|&way| (way, 0)).chain(passing(from));
        let is_limited = |way: Traversal| edges[way.edge() as usize].traits.destination_only;
        let is_on_through_road = passing(from).any(|(way, _)| !is_limited(way))
            || edges.iter().any(|edge| {
                !edge.traits.destination_only
                    && [edge.from, edge.to]
                        .iter()
                        .any(|&node| nodes[node as usize].point == from)
            });
        // Each way leads to its end, and perhaps to the destination before that.
        let steps = |entries: u32, so_far: u64, count: u32, way: Traversal, skipped: u64| {
            let arrivals = passing(to).filter(move |it| it.0 == way && it.1 >= skipped);
            let stops = arrivals
                .map(|it| (it.1, true))
                .chain([(length(way), false)]);
            stops.map(move |(driven, arrives)| {
                Reverse((entries, so_far + driven - skipped, count, way, arrives))
            })
        };
        let first = |(way, skipped): (Traversal, u64)| {
            let entries = u32::from(is_on_through_road && is_limited(way));
            steps(entries, 0, 1, way, skipped)
        };
        let mut queue: BinaryHeap<_> = starts.flat_map(first).collect();
        let mut done = vec![false; 2 * edges.len()];
        while let Some(Reverse((entries, so_far, count, way, arrives))) = queue.pop() {
            if arrives {
                return Some((so_far, count));
            }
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
                    queue.extend(steps(entries, so_far, count + 1, next, 0));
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
    let plain = PlainSearch::new(&dataset);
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
