//! What holds for every generated country, checked on its OSM elements.

use std::collections::{BTreeMap, BTreeSet};

use super::*;
use crate::osm_output::{Elements, Map, Member, Metres, Tags, Way};

fn elements(seed: u64, links: u64) -> Elements {
    let island = Country::new(seed, links).island().unwrap();
    let mut all = Elements::default();
    for piece in (0..island.piece_count()).map(|index| island.piece(index)) {
        all.nodes.extend(piece.nodes);
        all.ways.extend(piece.ways);
        all.relations.extend(piece.relations);
    }
    all
}

fn value<'a>(tags: &'a Tags, key: &str) -> Option<&'a str> {
    tags.iter().find(|tag| tag.0 == key).map(|tag| &*tag.1)
}

fn roads(map: &Elements) -> impl Iterator<Item = &Way> {
    map.ways
        .iter()
        .filter(|way| value(&way.tags, "highway").is_some())
}

fn samples() -> impl Iterator<Item = (u64, Elements)> {
    let sizes = [1, 40, 300, 2_000, 3_000, 20_000];
    sizes
        .into_iter()
        .zip(1..)
        .map(|(links, seed)| (links, elements(seed, links)))
}

#[test]
fn ids_rise_and_every_reference_leads_somewhere() {
    for (_, map) in samples() {
        assert!(map.nodes.is_sorted_by(|a, b| a.id < b.id));
        assert!(map.ways.is_sorted_by(|a, b| a.id < b.id));
        assert!(map.relations.is_sorted_by(|a, b| a.id < b.id));
        let known: BTreeSet<_> = map.nodes.iter().map(|node| node.id).collect();
        assert!(
            map.ways
                .iter()
                .flat_map(|way| &way.nodes)
                .all(|id| known.contains(id))
        );
    }
}

/// One drivable step: way, from node, to node.
type Step = [i64; 3];

#[test]
fn car_gets_from_every_street_to_every_other_turning_back_only_at_dead_ends() {
    for (links, map) in samples() {
        let mut leaving: BTreeMap<i64, Vec<Step>> = BTreeMap::new();
        let mut neighbours: BTreeMap<i64, u32> = BTreeMap::new();
        for way in roads(&map) {
            let oneway = value(&way.tags, "oneway").or(value(&way.tags, "junction"));
            for pair in way.nodes.windows(2) {
                let (a, b) = (pair[0], pair[1]);
                pair.iter()
                    .for_each(|id| *neighbours.entry(*id).or_default() += 1);
                leaving
                    .entry(a)
                    .or_default()
                    .extend((oneway != Some("-1")).then_some([way.id, a, b]));
                let back = matches!(oneway, None | Some("-1"));
                leaving
                    .entry(b)
                    .or_default()
                    .extend(back.then_some([way.id, b, a]));
            }
        }
        let ids = |members: &[(&str, Member)]| -> Vec<i64> {
            members
                .iter()
                .map(|&(_, Member::Node(id) | Member::Way(id))| id)
                .collect()
        };
        let bans: BTreeSet<_> = map
            .relations
            .iter()
            .map(|relation| ids(&relation.members))
            .collect();
        let mut turns = Vec::new();
        for &step @ [way, from, via] in leaving.values().flatten() {
            let is_dead_end = neighbours[&via] == 1;
            let legal = |next: &&Step| {
                (next[2] != from || is_dead_end) && !bans.contains(&[way, via, next[0]][..])
            };
            turns.extend(leaving[&via].iter().filter(legal).map(|&next| [step, next]));
        }

        let steps = leaving.values().flatten().count();
        for (tail, head) in [(0, 1), (1, 0)] {
            turns.sort_by_key(|turn| turn[tail]);
            let start = *leaving.values().flatten().next().unwrap();
            let (mut seen, mut pending) = (BTreeSet::from([start]), vec![start]);
            while let Some(step) = pending.pop() {
                let first = turns.partition_point(|turn| turn[tail] < step);
                let next = turns[first..].iter().take_while(|turn| turn[tail] == step);
                pending.extend(
                    next.map(|turn| turn[head])
                        .filter(|&next| seen.insert(next)),
                );
            }
            assert_eq!(seen.len(), steps, "{links} links");
        }
    }
}

#[test]
fn number_of_links_is_within_a_tenth_of_the_one_asked_for() {
    for (links, map) in samples().filter(|sample| sample.0 >= 300) {
        let mut uses: BTreeMap<i64, u32> = BTreeMap::new();
        roads(&map)
            .flat_map(|way| &way.nodes)
            .for_each(|id| *uses.entry(*id).or_default() += 1);
        let ends = |way: &Way| way.nodes[1..].iter().filter(|id| uses[id] > 1).count() as u64;
        let found: u64 = roads(&map).map(ends).sum();
        assert!(found.abs_diff(links) <= links / 10, "{found} for {links}");
    }
}

#[test]
fn no_road_lies_in_the_sea_or_in_a_lake() {
    let encloses = |ring: &[Metres], [x, y]: Metres| {
        let crosses = |edge: &&[Metres]| {
            let (a, b) = (edge[0], edge[1]);
            (a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
        };
        ring.windows(2).filter(crosses).count() % 2 == 1
    };
    for (_, map) in samples().take(5) {
        let at: BTreeMap<_, _> = map.nodes.iter().map(|node| (node.id, node.at)).collect();
        let shapes = |kind: &str| -> Vec<Vec<Metres>> {
            let ways = map
                .ways
                .iter()
                .filter(|way| value(&way.tags, "natural") == Some(kind));
            ways.map(|way| way.nodes.iter().map(|id| at[id]).collect())
                .collect()
        };
        let (coast, lakes) = (shapes("coastline").concat(), shapes("water"));
        assert!(!lakes.is_empty());
        for point in roads(&map).flat_map(|way| &way.nodes).map(|id| at[id]) {
            assert!(encloses(&coast, point));
            assert!(!lakes.iter().any(|lake| encloses(lake, point)));
        }
    }
}

#[test]
fn country_of_the_default_size_has_every_kind_of_thing() {
    let map = elements(1, Country::DEFAULT_LINKS);
    let tags = map
        .ways
        .iter()
        .map(|way| &way.tags)
        .chain(map.relations.iter().map(|r| &r.tags));
    let values: BTreeSet<_> = tags.flatten().map(|tag| &*tag.1).collect();
    for kind in [
        "motorway",
        "motorway_link",
        "primary",
        "roundabout",
        "no_left_turn",
        "-1",
        "forest",
    ] {
        assert!(values.contains(kind), "{kind}");
    }
}

#[test]
fn bytes_depend_on_the_seed_but_not_on_the_threads() {
    let bytes = |seed, threads| {
        let island = Country::new(seed, 15_000).island().unwrap();
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        let mut bytes = Vec::new();
        pool.install(|| osm_output::write(&island, Format::Pbf, &mut bytes))
            .unwrap();
        bytes
    };
    assert!(bytes(7, 1) == bytes(7, 3));
    assert!(bytes(7, 1) != bytes(8, 1));
}

#[test]
fn capital_lies_at_the_centre_and_longitudes_wrap_at_180_degrees() {
    let island = Country::new(1, 500)
        .centred_on([179.99, -17.0])
        .island()
        .unwrap();
    let [lon, lat] = island.position([0.0; 2]);
    assert!((lon - 179.99).abs() < 1e-9 && (lat + 17.0).abs() < 1e-9);
    assert!((-180.0..-179.9).contains(&island.position([4000.0, 0.0])[0]));
}

#[test]
fn country_that_would_reach_a_pole_is_refused() {
    assert!(
        Country::new(1, 500)
            .centred_on([0.0, 89.0])
            .island()
            .is_ok()
    );
    for (links, centre) in [(500, [0.0, -89.95]), (500, [f64::NAN, 0.0]), (0, [0.0; 2])] {
        let error = Country::new(1, links)
            .centred_on(centre)
            .island()
            .err()
            .unwrap();
        assert_eq!(error.kind(), crate::ErrorKind::Usage);
    }
}
