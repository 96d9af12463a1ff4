//! The routing graph of an image, read one region at a time.

use std::sync::{Arc, OnceLock};

use kiwic_emit::frames::codes::RoadType;
use kiwic_emit::frames::{CostRecord, LinkIds, LinkRecord, RoutingFrame, TrafficSide};
use kiwic_emit::{Image, Level, Result};
use rustc_hash::{FxHashMap, FxHashSet};

use super::effort::Effort;
use super::ground::{Degrees, signed};
use super::turn_time::Turn;

/// KIWI §9.1.1.
pub(super) const MAX_LEVELS: usize = 8;

/// Between two routes, the regions are dropped once there are more than this.
const REGIONS_KEPT: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct RegionId {
    /// The level's place: 0 is the lowest that has data.
    pub tier: u8,
    pub number: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct NodeId {
    pub region: RegionId,
    pub number: u16,
}

/// A link record: one end of a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Departure {
    pub node: NodeId,
    record: u8,
}

/// The id of the map link that a link record begins with, and whether it runs backward. It names
/// the same departure on every level.
pub(super) type Outset = (u32, bool);

pub(super) struct Region {
    id: RegionId,
    parent: Option<u16>,
    /// Empty for a region without data.
    frame: RoutingFrame,
    by_outset: OnceLock<FxHashMap<Outset, Departure>>,
}

impl Region {
    pub fn link(&self, departure: Departure) -> (&LinkRecord, &CostRecord) {
        let record = &self.frame.links(departure.node.number.into())[usize::from(departure.record)];
        (record, &self.frame.costs()[usize::from(record.cost)])
    }

    /// None for a node that the region does not have.
    pub fn departures(&self, number: u16) -> impl Iterator<Item = Departure> + use<> {
        let exists = usize::from(number) < self.frame.node_count();
        let count = if exists {
            self.frame.links(number.into()).len()
        } else {
            0
        };
        let node = NodeId {
            region: self.id,
            number,
        };
        (0..count as u8).map(move |record| Departure { node, record })
    }

    fn all_departures(&self) -> impl Iterator<Item = Departure> {
        (0..self.frame.node_count()).flat_map(|node| self.departures(node as u16))
    }

    pub fn far_node(&self, departure: Departure) -> NodeId {
        let (record, _) = self.link(departure);
        NodeId {
            region: RegionId {
                number: record.region,
                ..self.id
            },
            number: record.node,
        }
    }

    fn may_leave(&self, exit: Departure) -> bool {
        let (record, link) = self.link(exit);
        link.is_open(record.backward)
    }

    /// What it takes to come in along `entry` and leave along `exit`, if that is legal. Turning
    /// itself takes time only where the side of the road is known.
    pub fn turn(
        &self,
        entry: Departure,
        exit: Departure,
        side: Option<TrafficSide>,
    ) -> Option<Effort> {
        let node = entry.node.number;
        let (record, link) = self.link(entry);
        let allows = |exit: Departure| {
            let mut rules = self.frame.regulations(node.into()).iter();
            self.may_leave(exit) && !rules.any(|rule| rule.bans(entry.record, exit.record))
        };
        // What looks like a dead end on a higher level goes on below.
        let is_dead_end =
            || self.id.tier == 0 && !self.departures(node).any(|it| it != exit && allows(it));
        let legal =
            link.is_open(!record.backward) && (entry != exit || is_dead_end()) && allows(exit);
        legal.then(|| {
            let inside = self
                .frame
                .turn_costs(node.into())
                .iter()
                .find(|turn| turn.applies(entry.record, exit.record));
            let road_type = self.link(exit).1.road_type;
            let mut effort =
                inside.map_or_else(Effort::default, |turn| Effort::of_turn(turn, road_type));
            effort.leaves_through_roads =
                road_type == RoadType::PRIVATE && link.road_type != road_type;
            if let Some(side) = side {
                let (seconds, reluctance) = self.describe_turn(entry, exit).seconds(side);
                effort.deciseconds += (seconds * 10.0) as u32;
                effort.reluctance = (reluctance * 10.0) as u32;
            }
            effort
        })
    }

    fn describe_turn(&self, entry: Departure, exit: Departure) -> Turn {
        let number = entry.node.number;
        let [(behind, from), (ahead, to)] = [entry, exit].map(|end| self.link(end));
        let types = self
            .departures(number)
            .map(|end| self.link(end).1.road_type.0);
        Turn {
            angle: signed(f64::from(ahead.bearing) - f64::from(behind.bearing) - 180.0),
            node: self.frame.node(number.into()),
            is_junction: self.departures(number).count() > 2,
            follows_road: behind.continuation == Some(exit.record),
            from: from.road_type,
            to: to.road_type,
            greatest: RoadType(types.min().unwrap_or_default()),
        }
    }

    pub fn is_roundabout(&self, node: NodeId) -> bool {
        self.frame.node(node.number.into()).roundabout
    }

    pub fn outset(&self, departure: Departure) -> Outset {
        let (record, link) = self.link(departure);
        (
            if record.backward {
                link.ids.last
            } else {
                link.ids.first
            },
            record.backward,
        )
    }

    fn with_outset(&self, outset: Outset) -> Option<Departure> {
        let index = || {
            self.all_departures()
                .map(|departure| (self.outset(departure), departure))
                .collect()
        };
        self.by_outset.get_or_init(index).get(&outset).copied()
    }

    /// The link that runs along a map link.
    fn along(&self, id: u32) -> Option<(Departure, LinkIds)> {
        let cost = self
            .frame
            .costs()
            .iter()
            .position(|link| link.ids.contains(id))?;
        let departure = self
            .all_departures()
            .find(|&departure| usize::from(self.link(departure).0.cost) == cost)?;
        Some((departure, self.frame.costs()[cost].ids))
    }
}

pub(super) struct Graph<'i> {
    image: &'i Image,
    /// Lowest first, each with its number of regions.
    levels: Vec<(Level, u16)>,
    /// Each region with the number of the last route that used it.
    loaded: FxHashMap<RegionId, (Arc<Region>, u64)>,
    route: u64,
}

impl<'i> Graph<'i> {
    pub fn new(image: &'i Image) -> Self {
        let levels = image
            .region_levels()
            .iter()
            .map(|level| (level.level, level.regions));
        Self {
            image,
            levels: levels.take(MAX_LEVELS).collect(),
            loaded: FxHashMap::default(),
            route: 0,
        }
    }

    /// Prepares for another route, and says whether there is any routing data.
    pub fn begin_route(&mut self) -> Result<bool> {
        if let Some(fault) = self.image.routing_fault() {
            return Err(Box::new(fault.clone()).into());
        }
        self.route += 1;
        if self.loaded.len() > REGIONS_KEPT {
            self.loaded.clear();
        }
        while let Some(&(lowest, count)) = self.levels.first() {
            for number in 0..count {
                if self.image.region(lowest, number)?.frame.is_some() {
                    return Ok(true);
                }
            }
            self.levels.remove(0);
        }
        Ok(false)
    }

    /// The regions that this route has needed so far.
    pub fn regions_read(&self) -> usize {
        self.loaded
            .values()
            .filter(|(_, route)| *route == self.route)
            .count()
    }

    pub fn region(&mut self, id: RegionId) -> Result<Arc<Region>> {
        if let Some((region, route)) = self.loaded.get_mut(&id) {
            *route = self.route;
            return Ok(Arc::clone(region));
        }
        let record = self
            .image
            .region(self.levels[usize::from(id.tier)].0, id.number)?;
        let frame = self.image.routing_frame(&record)?.unwrap_or_default();
        let region = Arc::new(Region {
            id,
            parent: record.parent,
            frame,
            by_outset: OnceLock::new(),
        });
        self.loaded.insert(id, (Arc::clone(&region), self.route));
        Ok(region)
    }

    /// The other end of a link; `None` if it leads out of the data.
    pub fn twin(&mut self, departure: Departure) -> Result<Option<Departure>> {
        let near = self.region(departure.node.region)?;
        let (record, link) = near.link(departure);
        if record.region == LinkRecord::NO_REGION {
            return Ok(None);
        }
        let far = self.region(near.far_node(departure).region)?;
        Ok(far.departures(record.node).find(|&twin| {
            let (twin_record, twin_link) = far.link(twin);
            twin_link.ids.first == link.ids.first && twin_record.backward != record.backward
        }))
    }

    /// The link of the next level up that leaves the same node along the same road.
    pub fn above(&mut self, departure: Departure) -> Result<Option<Departure>> {
        let NodeId {
            region: RegionId { tier, .. },
            number,
        } = departure.node;
        let region = self.region(departure.node.region)?;
        let climbs = region.frame.node(number.into()).levels_above > 0
            && usize::from(tier) + 1 < self.levels.len();
        match region.parent.filter(|_| climbs) {
            Some(number) => Ok(self
                .region(RegionId {
                    tier: tier + 1,
                    number,
                })?
                .with_outset(region.outset(departure))),
            None => Ok(None),
        }
    }

    pub fn position(&mut self, node: NodeId) -> Result<Option<Degrees>> {
        Ok(self
            .region(node.region)?
            .frame
            .position(node.number.into())
            .map(Degrees::from))
    }

    /// The lowest level's link that runs along the map link `id` at `position`. It is in one of
    /// the regions that the parcel lists or, on a disc that lists too few, in one around there.
    pub fn find(
        &mut self,
        id: u32,
        listed: &[kiwic_emit::RegionId],
        position: Degrees,
    ) -> Result<Option<(Departure, LinkIds)>> {
        let (level, _) = self.levels[0];
        let listed: Vec<u16> = listed
            .iter()
            .filter(|region| region.level == level)
            .map(|region| region.number)
            .collect();
        let mut candidates = Vec::new();
        let holds = |region: &kiwic_emit::Region| {
            region
                .bounds
                .is_some_and(|bounds| bounds.contains(position[0], position[1]))
        };
        for &number in &listed {
            candidates.push((!holds(&self.image.region(level, number)?), number));
        }
        candidates.sort_unstable();
        if let Some(found) = self.find_in(id, candidates.iter().map(|&(_, number)| number))? {
            return Ok(Some(found));
        }
        let tried: FxHashSet<u16> = listed.into_iter().collect();
        let others = self
            .image
            .regions(level)?
            .into_iter()
            .filter(|region| holds(region) && !tried.contains(&region.number));
        self.find_in(id, others.map(|region| region.number))
    }

    fn find_in(
        &mut self,
        id: u32,
        regions: impl Iterator<Item = u16>,
    ) -> Result<Option<(Departure, LinkIds)>> {
        for number in regions {
            if let Some(found) = self.region(RegionId { tier: 0, number })?.along(id) {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}
