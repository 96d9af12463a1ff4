//! Random street grids with one-ways and bans, against a search over the drawing itself.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use fastrand::Rng;
use kiwic::router::Router;

use super::{Map, TINY_REGIONS, assert_near};

/// Junctions are the characters from here on, row by row: all letters, as fixtures require.
const FIRST_LETTER: u32 = 0x4E00;

struct Town {
    side: u32,
    /// The steps from one junction to the next that traffic may take.
    moves: BTreeSet<(u32, u32)>,
    bans: BTreeSet<Vec<u32>>,
    tables: String,
}

fn letters(nodes: &[u32]) -> String {
    nodes
        .iter()
        .filter_map(|node| char::from_u32(FIRST_LETTER + node))
        .collect()
}

impl Town {
    fn new(side: u32, random: &mut Rng) -> Self {
        let (mut moves, mut roads) = (BTreeSet::new(), String::new());
        for (across, along) in [(side, 1), (1, side)] {
            for (street, step) in
                (0..side).flat_map(|street| (1..side).map(move |step| (street, step)))
            {
                let mut ends = [step - 1, step].map(|step| street * across + step * along);
                random.shuffle(&mut ends);
                let class = [
                    "primary",
                    "residential",
                    "residential",
                    "tertiary",
                    "residential",
                    "residential",
                ][street as usize % 6];
                let oneway = random.u8(..4) == 0;
                moves.insert((ends[0], ends[1]));
                moves.extend((!oneway).then_some((ends[1], ends[0])));
                roads += &format!(
                    "{{ nodes = \"{}\", class = \"{class}\", oneway = {oneway} }},\n",
                    letters(&ends)
                );
            }
        }
        let mut town = Self {
            side,
            moves,
            bans: BTreeSet::new(),
            tables: String::new(),
        };
        town.bans = (0..side * side)
            .filter_map(|_| town.random_path(random))
            .collect();
        let bans: String = town
            .bans
            .iter()
            .map(|ban| format!("{{ path = \"{}\" }},\n", letters(ban)))
            .collect();
        town.tables = format!("roads = [{roads}]\nbans = [{bans}]");
        town
    }

    /// Three to five different junctions in a row.
    fn random_path(&self, random: &mut Rng) -> Option<Vec<u32>> {
        let mut path = vec![random.u32(..self.side * self.side)];
        for _ in 0..random.u8(2..=4) {
            let onward: Vec<u32> = self
                .exits(path[path.len() - 1])
                .filter(|next| !path.contains(next))
                .collect();
            path.push(random.choice(onward)?);
        }
        Some(path)
    }

    fn exits(&self, node: u32) -> impl Iterator<Item = u32> {
        self.moves
            .range((node, 0)..(node + 1, 0))
            .map(|&(_, next)| next)
    }

    fn build(&self, options: &[&str]) -> Map {
        let nodes: Vec<u32> = (0..self.side * self.side).collect();
        let rows: Vec<String> = nodes.chunks(self.side as usize).map(letters).collect();
        Map::with_options(&rows.join("\n"), &self.tables, options)
    }

    /// Whether the last step of a path is legal.
    fn allows(&self, path: &[u32]) -> bool {
        let turns_back =
            matches!(*path, [.., before, at, next] if before == next && self.exits(at).count() > 1);
        let is_open = matches!(*path, [.., at, next] if self.moves.contains(&(at, next)));
        let is_banned =
            (3..=path.len().min(5)).any(|length| self.bans.contains(&path[path.len() - length..]));
        is_open && !turns_back && !is_banned
    }

    /// The fewest blocks from a junction to each other one.
    fn blocks_from(&self, start: u32) -> Vec<Option<u32>> {
        let mut blocks = vec![None; (self.side * self.side) as usize];
        let (mut queue, mut seen) = (
            BinaryHeap::from([Reverse((0, vec![start]))]),
            BTreeSet::new(),
        );
        while let Some(Reverse((count, path))) = queue.pop() {
            let at = path[path.len() - 1];
            blocks[at as usize].get_or_insert(count);
            for next in self.exits(at) {
                let longer = [&path[path.len().saturating_sub(4)..], &[next]].concat();
                if self.allows(&longer) && seen.insert(longer.clone()) {
                    queue.push(Reverse((count + 1, longer)));
                }
            }
        }
        blocks
    }

    /// Checks the routes from one junction to some others, and returns the regions that they read.
    fn check(&self, map: &Map, from: u32, to: impl Iterator<Item = u32>, fast: bool) -> usize {
        let (mut router, blocks, mut regions) =
            (Router::new(&map.image), self.blocks_from(from), 0);
        for to in to {
            let mut request = map.request(&letters(&[from, to]));
            request.fast = fast;
            let (route, blocks) = (router.route(&request).ok(), blocks[to as usize]);
            assert_eq!(route.is_some(), blocks.is_some(), "{from} to {to}");
            if let (Some(route), Some(blocks)) = (route, blocks) {
                let path: Vec<u32> = map
                    .letters_along(&route)
                    .chars()
                    .map(|letter| u32::from(letter) - FIRST_LETTER)
                    .collect();
                assert!(
                    (2..=path.len()).all(|length| self.allows(&path[..length])),
                    "{path:?} is not legal"
                );
                assert_eq!((path[0], path[path.len() - 1]), (from, to));
                assert!(
                    fast || path.len() as u32 == blocks + 1,
                    "{path:?} has more than {blocks} blocks"
                );
                assert_near(
                    route.distance_m,
                    100.0 * (path.len() - 1) as f64,
                    path.len() as f64,
                );
                regions += route.regions_read;
            }
        }
        regions
    }
}

#[test]
fn every_route_is_legal_and_none_is_shorter() {
    for seed in 0..4 {
        let town = Town::new(5, &mut Rng::with_seed(seed));
        let map = town.build(if seed % 2 == 0 { &[] } else { &TINY_REGIONS });
        (0..25).for_each(|from| assert!(town.check(&map, from, 0..25, false) > 0));
    }
}

#[test]
fn fast_routes_are_legal_and_read_fewer_regions() {
    let town = Town::new(81, &mut Rng::with_seed(9));
    let map = town.build(&["--set", "routing.region_size=4096"]);
    let [exact, fast] =
        [false, true].map(|fast| town.check(&map, 82, (6400..6500).step_by(33), fast));
    assert!(fast < exact, "{fast} regions against {exact}");
}
