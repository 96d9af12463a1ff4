//! Dijkstra's search from both ends at once, over directed links, so that bans can be obeyed.
//!
//! Each side labels a link with the cost of reaching the end at which that side enters it, and
//! orders its queue by the cost of the link's middle, which both sides agree on. The side that
//! starts at the destination runs against the traffic.
//!
//! A fast search also labels, on the levels above, the link that begins with each link it
//! reaches. A side gives up a level once it has gone through enough links of the next one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use kiwic_emit::Result;
use kiwic_emit::frames::{CostRecord, LinkIds, TrafficSide};
use rustc_hash::FxHashMap;

use super::Metric;
use super::effort::{Cost, Effort};
use super::graph::{Departure, Graph, MAX_LEVELS, NodeId, Region};

/// The links of the next level that a side of a fast search goes through before it gives up the
/// lowest, the second and any higher level. More makes routes shorter, and reads more regions.
#[derive(Clone, Copy)]
pub(super) struct Patience([u32; 3]);

impl Patience {
    const SHORT_TRIP_METRES: f64 = 30_000.0;
    /// A long route that is so many times the straight line has likely missed a lesser road.
    const LIKELY_DETOUR: f64 = 1.8;

    /// A missed short cut costs some minutes, which only on a short trip are a large share.
    pub fn for_trip(straight_metres: f64) -> Self {
        Self(match straight_metres < Self::SHORT_TRIP_METRES {
            true => [500, 1500, 5000],
            false => [100, 320, 5000],
        })
    }

    /// Whether the route of a fast search is worth a second, exact one.
    pub fn doubts(runs: &[Run], straight_metres: f64) -> bool {
        let metres: f64 = runs.iter().map(|run| f64::from(run.link.metres)).sum();
        straight_metres >= Self::SHORT_TRIP_METRES && metres > Self::LIKELY_DETOUR * straight_metres
    }
}

/// A place on a link where a route may start or end.
#[derive(Clone, Copy, Debug)]
pub(super) struct Anchor {
    /// The link, at either of its ends.
    pub link: Departure,
    /// The share of its length that lies behind the place, going forward.
    pub along: f64,
    /// The link only begins or ends a trip, but the place is on a through road as well.
    pub is_side_door: bool,
}

/// One link of a route.
#[derive(Clone, Copy, Debug)]
pub(super) struct Run {
    pub link: CostRecord,
    pub backward: bool,
    /// The shares of its length, in the direction of travel, at which it is joined and left.
    pub span: [f64; 2],
    /// What the turn at one of its ends adds.
    pub turn: Effort,
    /// It starts at a roundabout.
    pub at_roundabout: bool,
    /// The end at which the search entered it: for a route's first link, its start.
    pub entered_at: Departure,
    /// The node that it leads to.
    pub head: NodeId,
}

pub(super) enum Outcome {
    Found(Vec<Run>),
    /// Every road that leads away from the start was tried; there are so many links.
    StartCutOff(usize),
    /// The same for the roads that lead to the destination.
    DestinationCutOff(usize),
    /// A fast search gave up levels that it would have needed.
    Undecided,
}

/// A link and the direction in which it is driven, alike in every region that holds it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    first_id: u32,
    tier: u8,
    backward: bool,
}

#[derive(Clone, Copy)]
struct Label {
    departure: Departure,
    /// Negative on an anchor's link, of which only a part counts.
    reach: Cost,
    origin: Origin,
}

#[derive(Clone, Copy)]
enum Origin {
    /// The share of the link that lies before the anchor, as this side goes.
    Anchor(f64),
    After {
        label: u32,
        turn: Effort,
    },
}

#[derive(Default)]
struct Side {
    labels: Vec<Label>,
    /// Anchors are kept apart, because a route may have to come back to its first link.
    anchors: Vec<(Key, u32)>,
    best: FxHashMap<Key, u32>,
    queue: BinaryHeap<Reverse<(Cost, u32)>>,
    /// Twice the cost of the middle of the last link taken from the queue.
    radius: Cost,
    settled: [u32; MAX_LEVELS + 1],
    lowest_tier: u8,
}

const FROM_START: usize = 0;
const FROM_DESTINATION: usize = 1;

pub(super) struct Search<'g, 'i> {
    graph: &'g mut Graph<'i>,
    by: Metric,
    /// `None` in an exact search.
    fast: Option<Patience>,
    traffic: Option<TrafficSide>,
    /// Entering a road for access only is a last resort.
    minds_access: bool,
    sides: [Side; 2],
    /// The cost of the best route so far, and each side's label of the link where they meet.
    meeting: Option<(Cost, [u32; 2])>,
}

impl<'g, 'i> Search<'g, 'i> {
    pub fn new(
        graph: &'g mut Graph<'i>,
        by: Metric,
        fast: Option<Patience>,
        traffic: Option<TrafficSide>,
    ) -> Self {
        Self {
            graph,
            by,
            fast,
            traffic,
            minds_access: true,
            sides: Default::default(),
            meeting: None,
        }
    }

    /// Takes roads for access only as any others.
    pub fn with_free_access(mut self) -> Self {
        self.minds_access = false;
        self
    }

    pub fn run(mut self, anchors: [&[Anchor]; 2]) -> Result<Outcome> {
        for (side, anchors) in anchors.into_iter().enumerate() {
            anchors
                .iter()
                .try_for_each(|anchor| self.start_at(side, anchor))?;
        }
        while let Some(side) = self.next_side() {
            self.settle_next(side)?;
        }
        let spent = |side: usize| {
            self.sides[side]
                .is_spent()
                .then(|| self.sides[side].links_reached())
        };
        Ok(
            match (self.meeting, spent(FROM_START), spent(FROM_DESTINATION)) {
                (Some((_, labels)), ..) => Outcome::Found(self.runs(labels)?),
                (None, Some(links), _) => Outcome::StartCutOff(links),
                (None, None, Some(links)) => Outcome::DestinationCutOff(links),
                (None, None, None) => Outcome::Undecided,
            },
        )
    }

    /// The links that can be reached from the start (side 0), or that lead to the destination
    /// (side 1); `None` if there are more than `most`.
    pub fn reach(
        mut self,
        side: usize,
        anchors: &[Anchor],
        most: usize,
    ) -> Result<Option<Vec<LinkIds>>> {
        anchors
            .iter()
            .try_for_each(|anchor| self.start_at(side, anchor))?;
        while !self.sides[side].is_spent() {
            // Most links are labelled in both directions.
            if self.sides[side].best.len() > 2 * most {
                return Ok(None);
            }
            self.settle_next(side)?;
        }
        let labelled = self.sides[side].labels.iter().map(|label| label.departure);
        let ids = |end: Departure| Ok(self.graph.region(end.node.region)?.link(end).1.ids);
        let all = labelled.chain(anchors.iter().map(|anchor| anchor.link));
        all.map(ids).collect::<Result<_>>().map(Some)
    }

    /// The side with less in its queue, until no better route can turn up.
    fn next_side(&self) -> Option<usize> {
        let radii = self
            .sides
            .each_ref()
            .map(|side| side.queue.peek().map_or(side.radius, |next| next.0.0));
        let beaten =
            |&(cost, _): &(Cost, _)| radii[0].saturating_add(radii[1]) >= cost.saturating_mul(2);
        if self.sides.iter().any(Side::is_spent) || self.meeting.as_ref().is_some_and(beaten) {
            return None;
        }
        let busy = (0..2).filter(|&side| !self.sides[side].queue.is_empty());
        busy.min_by_key(|&side| self.sides[side].queue.len())
    }

    fn start_at(&mut self, side: usize, anchor: &Anchor) -> Result<()> {
        for departure in [Some(anchor.link), self.graph.twin(anchor.link)?]
            .into_iter()
            .flatten()
        {
            let region = self.graph.region(departure.node.region)?;
            let (record, link) = region.link(departure);
            if link.is_open(key(side, &region, departure).backward) {
                let behind = if record.backward {
                    1.0 - anchor.along
                } else {
                    anchor.along
                };
                let reach = -(behind * Effort::of_link(link).cost(self.by) as f64).round() as Cost;
                let entry = Effort {
                    leaves_through_roads: self.minds_access
                        && anchor.is_side_door
                        && side == FROM_START,
                    ..Effort::default()
                };
                let reach = reach + entry.cost(self.by);
                self.offer(
                    side,
                    &region,
                    Label {
                        departure,
                        reach,
                        origin: Origin::Anchor(behind),
                    },
                );
            }
        }
        Ok(())
    }

    fn settle_next(&mut self, side: usize) -> Result<()> {
        let own = &mut self.sides[side];
        let Some(Reverse((radius, index))) = own.queue.pop() else {
            return Ok(());
        };
        own.radius = radius;
        let label = own.labels[index as usize];
        let tier = label.departure.node.region.tier;
        if tier < own.lowest_tier {
            return Ok(());
        }
        let region = self.graph.region(label.departure.node.region)?;
        let is_anchor = matches!(label.origin, Origin::Anchor(_));
        if !is_anchor && own.best.get(&key(side, &region, label.departure)) != Some(&index) {
            return Ok(());
        }
        own.settled[usize::from(tier)] += 1;
        while let Some(Patience(enough)) = self.fast
            && own.settled[usize::from(own.lowest_tier) + 1]
                >= enough[usize::from(own.lowest_tier.min(2))]
        {
            own.lowest_tier += 1;
        }
        let cost = Effort::of_link(region.link(label.departure).1).cost(self.by);
        match self.graph.twin(label.departure)? {
            Some(arrival) => self.go_on(side, arrival, index, label.reach.saturating_add(cost)),
            None => Ok(()),
        }
    }

    /// Labels the links that may follow the one with this label, which ends at `arrival`.
    fn go_on(&mut self, side: usize, arrival: Departure, label: u32, reach: Cost) -> Result<()> {
        let region = self.graph.region(arrival.node.region)?;
        for onward in region.departures(arrival.node.number) {
            let (entry, exit) = if side == FROM_START {
                (arrival, onward)
            } else {
                (onward, arrival)
            };
            let Some(mut turn) = region.turn(entry, exit, self.traffic) else {
                continue;
            };
            turn.leaves_through_roads &= self.minds_access;
            let (reach, origin) = (
                reach.saturating_add(turn.cost(self.by)),
                Origin::After { label, turn },
            );
            self.offer(
                side,
                &region,
                Label {
                    departure: onward,
                    reach,
                    origin,
                },
            );
            let mut departure = onward;
            while self.fast.is_some()
                && let Some(above) = self.graph.above(departure)?
            {
                departure = above;
                let region = self.graph.region(above.node.region)?;
                self.offer(
                    side,
                    &region,
                    Label {
                        departure,
                        reach,
                        origin,
                    },
                );
            }
        }
        Ok(())
    }

    fn offer(&mut self, side: usize, region: &Region, label: Label) {
        let key = key(side, region, label.departure);
        let own = &mut self.sides[side];
        let index = own.labels.len() as u32;
        match (label.origin, own.best.entry(key)) {
            (Origin::Anchor(_), _) => own.anchors.push((key, index)),
            (_, Entry::Occupied(known))
                if own.labels[*known.get() as usize].reach <= label.reach =>
            {
                return;
            }
            (_, entry) => drop(entry.insert_entry(index)),
        }
        own.labels.push(label);
        let cost = Effort::of_link(region.link(label.departure).1).cost(self.by);
        own.queue.push(Reverse((
            label.reach.saturating_mul(2).saturating_add(cost),
            index,
        )));

        let other = &self.sides[1 - side];
        let anchors = other
            .anchors
            .iter()
            .filter(|&&(own, _)| own == key)
            .map(|(_, index)| index);
        for &opposite in anchors.chain(other.best.get(&key)) {
            let Label { reach, origin, .. } = other.labels[opposite as usize];
            // The allowance keeps a start that is the destination from being seen as past it.
            let passed = label.origin.behind() + origin.behind() > 1.0 + 1e-9;
            let total = label.reach.saturating_add(cost).saturating_add(reach);
            if !passed && self.meeting.is_none_or(|(best, _)| total < best) {
                self.meeting = Some((
                    total,
                    if side == FROM_START {
                        [index, opposite]
                    } else {
                        [opposite, index]
                    },
                ));
            }
        }
    }

    fn runs(&mut self, meeting: [u32; 2]) -> Result<Vec<Run>> {
        let mut runs = self.runs_back_to_anchor(FROM_START, meeting[FROM_START])?;
        runs.reverse();
        let mut rest = self
            .runs_back_to_anchor(FROM_DESTINATION, meeting[FROM_DESTINATION])?
            .into_iter();
        if let (Some(shared), Some(twice)) = (runs.last_mut(), rest.next()) {
            shared.span[1] = twice.span[1].max(shared.span[0]);
            shared.turn.metres += twice.turn.metres;
            shared.turn.deciseconds += twice.turn.deciseconds;
        }
        runs.extend(rest);
        Ok(runs)
    }

    fn runs_back_to_anchor(&mut self, side: usize, label: u32) -> Result<Vec<Run>> {
        let (mut runs, mut next) = (Vec::new(), Some(label));
        while let Some(label) = next {
            let Label {
                departure, origin, ..
            } = self.sides[side].labels[label as usize];
            let region = self.graph.region(departure.node.region)?;
            let (span, head) = match side {
                FROM_START => ([origin.behind(), 1.0], region.far_node(departure)),
                _ => ([0.0, 1.0 - origin.behind()], departure.node),
            };
            let turn;
            (next, turn) = match origin {
                Origin::Anchor(_) => (None, Effort::default()),
                Origin::After { label, turn } => (Some(label), turn),
            };
            let (link, backward) = (
                *region.link(departure).1,
                key(side, &region, departure).backward,
            );
            runs.push(Run {
                link,
                backward,
                span,
                turn,
                at_roundabout: false,
                entered_at: departure,
                head,
            });
        }
        Ok(runs)
    }
}

fn key(side: usize, region: &Region, departure: Departure) -> Key {
    let (record, link) = region.link(departure);
    let backward = record.backward != (side == FROM_DESTINATION);
    Key {
        first_id: link.ids.first,
        tier: departure.node.region.tier,
        backward,
    }
}

impl Origin {
    fn behind(self) -> f64 {
        match self {
            Self::Anchor(behind) => behind,
            Self::After { .. } => 0.0,
        }
    }
}

impl Side {
    /// Whether it has been everywhere that it can get to.
    fn is_spent(&self) -> bool {
        self.queue.is_empty() && self.lowest_tier == 0
    }

    fn links_reached(&self) -> usize {
        let keys = self
            .best
            .keys()
            .chain(self.anchors.iter().map(|(key, _)| key));
        let mut ids: Vec<u32> = keys
            .filter(|key| key.tier == 0)
            .map(|key| key.first_id)
            .collect();
        ids.sort_unstable();
        ids.dedup();
        ids.len()
    }
}
