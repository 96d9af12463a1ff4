//! Tries every turn restriction of a source, as osmium reads it, on the image.
//!
//! A second image is built without the relations. A forbidden move counts as tried only if that
//! image drives it, so the test cannot pass by asking for routes that miss the move.

use std::collections::HashMap;
use std::process::Command;

use kiwic::router::{Metric, Router};

use super::{build, length, metres_between, request};
use crate::support::{Sandbox, real_data, run};

/// How far before and after the junction a trial starts and ends.
const RUN_UP_M: f64 = 6.0;

#[derive(Default)]
struct Source {
    nodes: HashMap<i64, [f64; 2]>,
    roads: HashMap<i64, Vec<i64>>,
    /// The roads through each node.
    roads_at: HashMap<i64, Vec<i64>>,
    restrictions: Vec<Restriction>,
}

struct Restriction {
    id: i64,
    only: bool,
    /// Each member's role, its type's letter and its id.
    members: Vec<(String, char, i64)>,
}

impl Restriction {
    fn ids(&self, role: &str, kind: char) -> Vec<i64> {
        self.members
            .iter()
            .filter(|member| member.0 == role && member.1 == kind)
            .map(|member| member.2)
            .collect()
    }
}

impl Source {
    fn read(path: &str) -> Self {
        let text = run(Command::new("osmium").args(["cat", path, "-f", "opl,add_metadata=false"]))
            .succeeds()
            .stdout;
        let mut source = Self::default();
        for line in text.lines() {
            let field = |letter| line.split(' ').find_map(|field| field.strip_prefix(letter));
            let list = |letter| field(letter).unwrap_or_default().split_terminator(',');
            let tag = |key| {
                list('T')
                    .find_map(|tag| tag.split_once('=').filter(|tag| tag.0 == key))
                    .map(|tag| tag.1)
            };
            let kind = line.chars().next().unwrap();
            let id = field(kind).unwrap().parse().unwrap();
            if kind == 'n' {
                source.nodes.insert(
                    id,
                    ['x', 'y'].map(|axis| field(axis).unwrap().parse().unwrap()),
                );
            } else if kind == 'w' && tag("highway").is_some() {
                let nodes: Vec<i64> = list('N').map(|node| node[1..].parse().unwrap()).collect();
                nodes
                    .iter()
                    .for_each(|&node| source.roads_at.entry(node).or_default().push(id));
                source.roads.insert(id, nodes);
            } else if let Some(rule) = tag("restriction:motorcar")
                .or(tag("restriction"))
                .filter(|_| kind == 'r')
                && matches!(tag("type"), Some("restriction" | "restriction:motorcar"))
                && (rule.starts_with("no_") || rule.starts_with("only_"))
                && !tag("except").is_some_and(|except| except.contains("motorcar"))
            {
                let member = |text: &str| {
                    let (target, role) = text.split_once('@').unwrap();
                    (
                        role.to_owned(),
                        target.chars().next().unwrap(),
                        target[1..].parse().unwrap(),
                    )
                };
                source.restrictions.push(Restriction {
                    id,
                    only: rule.starts_with("only_"),
                    members: list('M').map(member).collect(),
                });
            }
        }
        source
    }

    /// The nodes of a road from one of its ends on.
    fn starting_at(&self, road: i64, end: i64) -> Option<Vec<i64>> {
        let nodes = self.roads.get(&road)?;
        [nodes.clone(), nodes.iter().rev().copied().collect()]
            .into_iter()
            .find(|nodes| nodes[0] == end)
    }

    /// The nodes from the end of the from-road to the start of the to-road.
    fn via(&self, restriction: &Restriction, from: i64, to: i64) -> Option<Vec<i64>> {
        let from = self.roads.get(&from)?;
        [from[0], from[from.len() - 1]]
            .into_iter()
            .find_map(|start| {
                let (mut via, mut roads) = (vec![start], restriction.ids("via", 'w'));
                if roads.is_empty() && restriction.ids("via", 'n') != via {
                    return None;
                }
                while !roads.is_empty() {
                    let onward =
                        |(index, &road)| Some((index, self.starting_at(road, *via.last()?)?));
                    let (index, nodes) = roads.iter().enumerate().find_map(onward)?;
                    roads.remove(index);
                    via.extend(&nodes[1..]);
                }
                self.starting_at(to, *via.last()?).map(|_| via)
            })
    }

    /// The first metres along these nodes, short of the last one.
    fn run_up(&self, nodes: &[i64]) -> Option<Vec<[f64; 2]>> {
        let points: Vec<[f64; 2]> = nodes
            .iter()
            .map_while(|node| self.nodes.get(node).copied())
            .collect();
        let (mut line, mut left) = (vec![*points.first()?], RUN_UP_M.min(length(&points) * 0.6));
        for pair in points.windows(2) {
            let step = metres_between(pair[0], pair[1]);
            line.push([0, 1].map(|axis| {
                pair[0][axis] + (left / step).min(1.0) * (pair[1][axis] - pair[0][axis])
            }));
            left -= step;
            if left <= 0.0 {
                return Some(line);
            }
        }
        None
    }

    /// Each move that a restriction forbids, as a line; `None` if it is incomplete.
    fn forbidden_moves(&self, restriction: &Restriction) -> Option<Vec<Vec<[f64; 2]>>> {
        let (&[from], &[to]) = (
            &restriction.ids("from", 'w')[..],
            &restriction.ids("to", 'w')[..],
        ) else {
            return None;
        };
        let via = self.via(restriction, from, to)?;
        let last = via[via.len() - 1];
        let mut approach = self.run_up(&self.starting_at(from, via[0])?)?;
        approach.reverse();
        for node in &via[1..] {
            approach.push(*self.nodes.get(node)?);
        }
        let named = self.run_up(&self.starting_at(to, last)?)?;
        let mut exits = vec![named.clone()];
        if restriction.only {
            let others = self.roads_at[&last]
                .iter()
                .filter(|&&road| road != to)
                .map(|road| &self.roads[road]);
            let both_ways = |nodes: &Vec<i64>| {
                let at = nodes.iter().position(|&node| node == last).unwrap();
                [
                    nodes[at..].to_vec(),
                    nodes[..=at].iter().rev().copied().collect(),
                ]
            };
            exits = others
                .flat_map(both_ways)
                .filter_map(|exit| self.run_up(&exit))
                .collect();
            // A trial cannot tell the permitted road from one that has not yet parted from it.
            exits.retain(|exit| metres_between(exit[exit.len() - 1], named[named.len() - 1]) > 2.0);
        }
        Some(
            exits
                .iter()
                .map(|exit| [&approach, &exit[1..]].concat())
                .collect(),
        )
    }
}

/// Whether the shortest route between a line's ends is that line.
fn drives(router: &mut Router, line: &[[f64; 2]]) -> bool {
    let mut request = request([line[0], line[line.len() - 1]], Metric::Distance);
    request.snap_radius_m = 1.0;
    router.route(&request).is_ok_and(|route| {
        let driven = &route.geometry.coordinates;
        let passes = |&corner: &[f64; 2]| {
            driven
                .iter()
                .any(|&point| metres_between(point, corner) < 1.0)
        };
        (length(driven) - length(line)).abs() < 2.0 + length(line) / 50.0 && line.iter().all(passes)
    })
}

fn every_restriction_is_obeyed(name: &str) {
    let (path, sandbox) = (real_data(&format!("osm/{name}.osm.pbf")), Sandbox::new());
    let without = sandbox.path("without.osm.pbf");
    run(Command::new("osmium")
        .args(["cat", &path, "-t", "node", "-t", "way", "-o"])
        .arg(without))
    .succeeds();
    let (free, _) = build(&sandbox, "without.osm.pbf", "free", &[]);
    let (bound, report) = build(
        &sandbox,
        &path,
        "bound",
        &["--set", "routing.region_size=4096"],
    );
    let (mut free, mut bound) = (Router::new(&free), Router::new(&bound));
    let source = Source::read(&path);
    let (mut complete, mut tried, mut broken) = (0, 0, Vec::new());
    for restriction in &source.restrictions {
        let Some(mut moves) = source.forbidden_moves(restriction) else {
            continue;
        };
        moves.retain(|line| drives(&mut free, line));
        complete += 1;
        tried += usize::from(!moves.is_empty());
        if moves.iter().any(|line| drives(&mut bound, line)) {
            broken.push(restriction.id);
        }
    }
    println!(
        "{name}: {complete} complete restrictions, {tried} forbid a move that is otherwise legal, {} broken",
        broken.len()
    );
    let count = |value: &serde_json::Value| value.as_u64().unwrap_or(0);
    let ingest = &report["ingest"];
    let notices = ingest["notices"].as_object().unwrap();
    let skipped = |reason: &str| {
        notices
            .get(reason)
            .map_or(0, |notice| count(&notice["count"]))
    };
    let for_cars = count(&ingest["restrictions"])
        - skipped("restriction_incomplete")
        - skipped("restriction_not_for_cars");
    let applied = count(&ingest["restrictions_applied"]);
    println!("{name}: the report has {applied} of {for_cars} complete car restrictions as applied");
    assert!(100 * applied >= 99 * for_cars.max(complete as u64));
    assert!(2 * tried > complete);
    assert!(100 * broken.len() <= tried);
    let left_out = ["restriction_against_one_way", "restriction_off_network"]
        .map(|reason| notices.get(reason));
    let samples = left_out
        .into_iter()
        .flatten()
        .flat_map(|notice| notice["samples"].as_array().unwrap());
    let admitted: Vec<_> = samples
        .map(|sample| sample["id"].as_str().unwrap())
        .collect();
    for id in broken {
        assert!(
            admitted.contains(&&*format!("relation {id}")),
            "relation {id} counts as applied, but a route breaks it"
        );
    }
}

#[test]
#[ignore = "needs real data or outside tools"]
fn milan_restrictions_are_obeyed() {
    every_restriction_is_obeyed("milan");
}

#[test]
#[ignore = "needs real data or outside tools"]
fn portland_restrictions_are_obeyed() {
    every_restriction_is_obeyed("portland");
}

#[test]
#[ignore = "needs real data or outside tools"]
fn liechtenstein_restrictions_are_obeyed() {
    every_restriction_is_obeyed("liechtenstein");
}
