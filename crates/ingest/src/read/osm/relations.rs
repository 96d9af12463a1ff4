//! Relations, and what they need of their ways.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::element::{Element, Member, Role};
use super::meaning::{Entry, Label, WayRoad};
use super::restriction_tags::Order;
use crate::{Address, Class};

pub(super) enum Subject {
    Area(Label),
    /// The style in use until 2017: the relation only joins the rings.
    AreaTaggedOnItsWays,
    Restriction(Order),
    /// A square that has a name, or that cars may drive on; its outline becomes a road.
    Square(Box<WayRoad>),
    Ferry(Box<WayRoad>),
    /// An area in the search index. A relation that is on the map too is kept twice.
    Listed(Box<Entry>),
    /// The houses of a street.
    Street(Box<Address>),
}

pub(super) struct Relation {
    pub id: i64,
    pub revision: u64,
    pub subject: Subject,
    pub members: Vec<Member>,
}

impl Relation {
    fn identity(&self) -> (i64, bool) {
        (
            self.id,
            matches!(self.subject, Subject::Listed(_) | Subject::Street(_)),
        )
    }

    fn road(&self) -> Option<&WayRoad> {
        match &self.subject {
            Subject::Square(road) | Subject::Ferry(road) => Some(road),
            _ => None,
        }
    }

    pub fn ring_ways(&self) -> impl Iterator<Item = &Member> + Clone {
        (self.members.iter()).filter(|member| member.element == Element::Way)
    }
}

/// What relations need of one way.
#[derive(Clone, Copy, Default)]
pub(super) struct Wanted {
    pub ring: bool,
    pub lends_tags: bool,
    pub restricted: bool,
    /// The index of the relation that makes a road of it.
    road: Option<u32>,
    /// Borders are drawn way by way, so that neighbours do not draw one twice and an extract
    /// that cuts the relation still has its part.
    pub border: Option<(Class, i8)>,
}

pub(super) struct Relations {
    pub relations: Vec<Relation>,
    wanted: FxHashMap<i64, Wanted>,
}

impl Relations {
    pub fn new(mut relations: Vec<Relation>) -> Self {
        relations.sort_by_key(|relation| {
            (
                relation.identity(),
                Reverse((relation.revision, relation.members.len())),
            )
        });
        relations.dedup_by_key(|relation| relation.identity());
        let mut wanted = FxHashMap::<i64, Wanted>::default();
        for (relation, index) in relations.iter().zip(0..) {
            for member in relation
                .members
                .iter()
                .filter(|member| member.element == Element::Way)
            {
                let wanted = wanted.entry(member.id).or_default();
                match &relation.subject {
                    Subject::Area(label) => {
                        wanted.ring |= label.classes().any(|class| !class.0.is_border());
                        wanted.border = label
                            .classes()
                            .filter(|class| class.0.is_border())
                            .chain(wanted.border)
                            .min();
                    }
                    Subject::AreaTaggedOnItsWays => {
                        wanted.ring = true;
                        wanted.lends_tags |= matches!(member.role, Role::Outer | Role::Unstated);
                    }
                    Subject::Listed(_) => wanted.ring = true,
                    Subject::Street(_) => {}
                    Subject::Restriction(_) => wanted.restricted = true,
                    Subject::Square(_) | Subject::Ferry(_) => {
                        // A way that a car ferry shares with a passenger boat carries cars.
                        let rank = |index: u32| {
                            relations[index as usize]
                                .road()
                                .map(|it| (it.road.traits.drivable, it.is_stated))
                        };
                        let is_part =
                            matches!(member.role, Role::Unstated | Role::Along | Role::Outer);
                        if is_part && Some(rank(index)) > wanted.road.map(rank) {
                            wanted.road = Some(index);
                        }
                    }
                }
            }
        }
        Self { relations, wanted }
    }

    /// The id of the relation that makes a road of a way, and that road.
    pub fn road(&self, wanted: &Wanted) -> Option<(i64, &WayRoad)> {
        let relation = &self.relations[wanted.road? as usize];
        Some((relation.id, relation.road()?))
    }

    pub fn wanted(&self, way: i64) -> Option<&Wanted> {
        self.wanted.get(&way)
    }
}
