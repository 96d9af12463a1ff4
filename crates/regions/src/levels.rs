//! The road graph of each routing level, read in place from the network.
//!
//! A level's link is a run of consecutive edges, and its nodes are where such runs end. Only each
//! node's height is stored; a link is found by walking along the edges to the next node that high.

use std::ops::RangeInclusive;

use kiwic_ingest::paged::{Paged, Pager};
use kiwic_ingest::{Edge, PagedNetwork, Traversal, TurnBan};

use crate::groups::Groups;
use crate::settings::MAX_LEVELS;

/// A routing level by its place: 0 is the lowest.
pub(crate) type Tier = u8;

/// The network, indexed for all levels.
pub(crate) struct Levels<'a> {
    pub network: &'a PagedNetwork,
    /// How many levels there are.
    pub count: Tier,
    /// The ways out of each node, open to traffic or not, and the nodes that their edges lead to.
    departures: Groups<(Traversal, u32)>,
    /// How many levels hold each node, from the lowest up.
    heights: Vec<u8>,
    /// The bans that a router could break, sorted by their node.
    bans: Vec<(u32, TurnBan)>,
    has_bans: Vec<bool>,
}

/// A link as seen from one of its two nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Link {
    /// The edge that leaves the node.
    pub departure: Traversal,
    /// The index of the edge at the other end.
    pub far_edge: u32,
    pub far_node: u32,
}

impl Link {
    pub fn edges(self) -> RangeInclusive<usize> {
        let (near, far) = (self.departure.edge() as usize, self.far_edge as usize);
        near.min(far)..=near.max(far)
    }
}

/// What a link's cost record adds up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Totals {
    pub map_links: u32,
    pub centimetres: u64,
    pub milliseconds: u64,
    /// Those at the link's own two nodes are left out.
    pub signals: u32,
}

impl Totals {
    /// Adds the next edge of a link.
    pub fn and(self, edge: &Edge, network: &PagedNetwork) -> Self {
        let at_joint = self.map_links > 0 && network.nodes[edge.from as usize].signal;
        Self {
            map_links: self.map_links + u32::from(edge.link_count),
            centimetres: self.centimetres + u64::from(edge.length.0),
            milliseconds: self.milliseconds + u64::from(edge.time.0),
            signals: self.signals + u32::from(edge.signals) + u32::from(at_joint),
        }
    }

    /// The limits of a cost record (KIWI §10.10) with the exponents that are known to be in use.
    fn fit(self) -> bool {
        self.map_links <= 32_768
            && self.centimetres <= 26_195_200
            && self.milliseconds <= 26_195_000
            && self.signals <= 511
    }
}

impl<'a> Levels<'a> {
    /// Indexes at most `most` levels: as many as have a road.
    pub fn new(network: &'a PagedNetwork, most: Tier) -> Self {
        let ends = || {
            network.edges.iter().zip(0..).flat_map(|(edge, index)| {
                [
                    (edge.from, (Traversal::new(index, false), edge.to)),
                    (edge.to, (Traversal::new(index, true), edge.from)),
                ]
            })
        };
        let bans = live_bans(network);
        let mut has_bans = vec![false; network.nodes.len()];
        bans.iter()
            .for_each(|&(node, _)| has_bans[node as usize] = true);
        let (departures, (count, heights)) = rayon::join(
            || Groups::collect(network.nodes.len(), network.edges.pager(), ends),
            || heights(network, &bans, most),
        );
        Self {
            network,
            count,
            departures,
            heights,
            bans,
            has_bans,
        }
    }

    /// What decides where arrays as large as the network's lie.
    pub fn pager(&self) -> &'a Pager {
        self.network.edges.pager()
    }

    pub fn height(&self, node: u32) -> u8 {
        self.heights[node as usize]
    }

    pub fn holds(&self, tier: Tier, node: u32) -> bool {
        self.height(node) > tier
    }

    pub fn edge(&self, traversal: Traversal) -> &'a Edge {
        &self.network.edges[traversal.edge() as usize]
    }

    /// The number of a node's links on the lowest level.
    pub fn degree(&self, node: u32) -> u32 {
        self.departures.get(node).len() as u32
    }

    /// The links at a node of this level, in the order of their ids.
    pub fn links(&self, tier: Tier, node: u32) -> impl Iterator<Item = Link> {
        let departures = self.departures.get(node).iter();
        departures
            .filter(move |it| tier == 0 || self.edge(it.0).traits.rank >= tier)
            .map(move |&departure| self.follow(tier, departure))
    }

    #[inline]
    fn follow(&self, tier: Tier, (departure, mut far_node): (Traversal, u32)) -> Link {
        let mut far_edge = departure.edge();
        while !self.holds(tier, far_node) {
            let edge = |index: u32| &self.network.edges[index as usize];
            (far_edge, far_node) = match departure.reversed() {
                true => (far_edge - 1, edge(far_edge - 1).from),
                false => (far_edge + 1, edge(far_edge + 1).to),
            };
        }
        Link {
            departure,
            far_edge,
            far_node,
        }
    }

    /// The turns banned at a node between links of this level.
    pub fn bans(&self, tier: Tier, node: u32) -> impl Iterator<Item = TurnBan> {
        let first = match self.has_bans[node as usize] {
            true => self.bans.partition_point(|&(at, _)| at < node),
            false => self.bans.len(),
        };
        let here = self.bans[first..]
            .iter()
            .take_while(move |&&(at, _)| at == node);
        here.map(|&(_, ban)| ban)
            .filter(move |ban| ban_rank(self.network, ban) >= tier)
    }
}

/// The bans of moves that one-way rules do not forbid already.
fn live_bans(network: &PagedNetwork) -> Vec<(u32, TurnBan)> {
    let edge = |traversal: Traversal| &network.edges[traversal.edge() as usize];
    let open = |traversal: Traversal| {
        edge(traversal)
            .traits
            .direction
            .allows(traversal.reversed())
    };
    let node = |exit: Traversal| {
        if exit.reversed() {
            edge(exit).to
        } else {
            edge(exit).from
        }
    };
    let live = network
        .bans
        .iter()
        .filter(|ban| open(ban.from) && open(ban.to));
    let mut bans: Vec<_> = live.map(|&ban| (node(ban.to), ban)).collect();
    bans.sort_unstable();
    bans.dedup();
    bans
}

/// The highest level that holds both roads of a ban.
fn ban_rank(network: &PagedNetwork, ban: &TurnBan) -> u8 {
    let rank = |traversal: Traversal| network.edges[traversal.edge() as usize].traits.rank;
    rank(ban.from).min(rank(ban.to))
}

/// The number of levels, and how many of them hold each node.
fn heights(network: &PagedNetwork, bans: &[(u32, TurnBan)], most: Tier) -> (Tier, Vec<u8>) {
    let mut degrees = Paged::filled(
        [0u8; MAX_LEVELS as usize],
        network.nodes.len(),
        network.edges.pager(),
    );
    let mut count = 0;
    for edge in network.edges.iter() {
        let holding = most.min(edge.traits.rank + 1);
        count = count.max(holding);
        for node in [edge.from, edge.to] {
            for (degree, tier) in degrees[node as usize].iter_mut().zip(0..) {
                *degree += u8::from(tier < holding);
            }
        }
    }
    let mut heights = vec![0; network.nodes.len()];
    // A U-turn is never made where a road merely goes on, so its ban needs no node.
    for (node, ban) in bans.iter().filter(|(_, ban)| ban.from != ban.to.back()) {
        let height = &mut heights[*node as usize];
        *height = count.min(ban_rank(network, ban) + 1).max(*height);
    }
    // From the top down, because a node of one level has to be a node of all below it.
    for tier in (0..count).rev() {
        mark_link_ends(network, tier, &degrees, &mut heights);
    }
    (count, heights)
}

/// Raises the ends of this level's links to the level.
fn mark_link_ends(
    network: &PagedNetwork,
    tier: Tier,
    degrees: &[[u8; MAX_LEVELS as usize]],
    heights: &mut [u8],
) {
    let (mut start, mut totals) = (0, Totals::default());
    for (index, edge) in network.edges.iter().enumerate() {
        if edge.traits.rank < tier {
            continue;
        }
        if totals.map_links == 0 {
            start = edge.from;
            heights[start as usize] = heights[start as usize].max(tier + 1);
        }
        totals = totals.and(edge, network);
        let joint = edge.to as usize;
        let goes_on = heights[joint] <= tier
            && degrees[joint][usize::from(tier)] == 2
            && network.edges.get(index + 1).is_some_and(|next| {
                // A link's two ends are different nodes, so a ring keeps one more.
                next.from == edge.to
                    && next.to != start
                    && alike(edge, next, tier)
                    && totals.and(next, network).fit()
            });
        if !goes_on {
            heights[joint] = heights[joint].max(tier + 1);
            totals = Totals::default();
        }
    }
}

/// Whether one cost record describes both edges. Routes start and end part-way along links of
/// the lowest level, so there the speed has to be even as well.
fn alike(a: &Edge, b: &Edge, tier: Tier) -> bool {
    let recorded = |edge: &Edge| {
        let traits = edge.traits;
        (
            traits.rank >= tier,
            traits.class,
            traits.direction,
            traits.toll,
            traits.roundabout,
            traits.destination_only,
            traits.train,
        )
    };
    recorded(a) == recorded(b) && (tier > 0 || a.traits.speed == b.traits.speed)
}

#[cfg(test)]
mod tests {
    use kiwic_ingest::RoadClass::{Motorway, Residential};
    use kiwic_ingest::{Centimetres, Direction};

    use super::*;
    use crate::testing::network;

    /// A motorway 0-1-2-3 with a side street 1-4.
    fn motorway() -> PagedNetwork {
        let points = [(0, 0), (10, 0), (20, 0), (30, 0), (10, 10)];
        network(
            &points,
            &[
                (0, 1, Motorway),
                (1, 2, Motorway),
                (2, 3, Motorway),
                (1, 4, Residential),
            ],
        )
    }

    fn heights_of(network: &PagedNetwork) -> Vec<u8> {
        Levels::new(network, 4).heights
    }

    #[test]
    fn a_level_keeps_only_the_junctions_of_its_own_roads() {
        let network = motorway();
        let levels = Levels::new(&network, 4);
        assert_eq!(levels.heights, [4, 1, 0, 4, 1]);
        let from_the_end = |tier| {
            levels
                .links(tier, 3)
                .map(|link| (link.far_node, link.edges()))
                .collect::<Vec<_>>()
        };
        assert_eq!(from_the_end(0), [(1, 1..=2)]);
        assert_eq!(from_the_end(3), [(0, 0..=2)]);
    }

    #[test]
    fn levels_without_roads_are_left_out() {
        let street = network(&[(0, 0), (1, 1)], &[(0, 1, Residential)]);
        assert_eq!(Levels::new(&street, 4).count, 1);
        assert_eq!(Levels::new(&motorway(), 2).count, 2);
        assert_eq!(Levels::new(&PagedNetwork::default(), 4).count, 0);
    }

    #[test]
    fn a_change_of_direction_ends_a_link_and_one_of_speed_only_on_the_lowest_level() {
        let mut network = motorway();
        network.edges[2].traits.speed = 60;
        assert_eq!(heights_of(&network)[2], 1);
        network.edges[2].traits.direction = Direction::Forward;
        assert_eq!(heights_of(&network)[2], 4);
    }

    #[test]
    fn a_ban_keeps_its_node_on_the_levels_that_hold_both_roads() {
        let mut network = motorway();
        let ban = |to| TurnBan {
            from: Traversal::new(0, false),
            to: Traversal::new(to, false),
        };
        network.bans = vec![ban(3)];
        assert_eq!(heights_of(&network)[1], 1);
        network.bans = vec![ban(1), ban(3)];
        let levels = Levels::new(&network, 4);
        assert_eq!(levels.height(1), 4);
        assert_eq!(levels.bans(0, 1).count(), 2);
        assert_eq!(levels.bans(1, 1).collect::<Vec<_>>(), [ban(1)]);
    }

    #[test]
    fn a_ring_never_becomes_a_loop() {
        let ring = network(
            &[(0, 0), (9, 0), (0, 9)],
            &[(0, 1, Motorway), (1, 2, Motorway), (2, 0, Motorway)],
        );
        assert_eq!(heights_of(&ring), [4, 0, 4]);
    }

    #[test]
    fn a_link_ends_before_its_length_outgrows_the_field() {
        let points: Vec<_> = (0..=20).map(|x| (x, 0)).collect();
        let roads: Vec<_> = (0..20).map(|from| (from, from + 1, Motorway)).collect();
        let mut network = network(&points, &roads);
        network
            .edges
            .iter_mut()
            .for_each(|edge| edge.length = Centimetres(3_000_000));
        let kept: Vec<_> = (0..=20)
            .filter(|&node| heights_of(&network)[node] > 0)
            .collect();
        assert_eq!(kept, [0, 8, 16, 20]);
    }
}
