//! Relations: what they need of their ways, and what they become.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::intake::Label;
use super::multipolygon::assemble;
use super::node_table::NodeTable;
use super::restriction::{self, Order};
use super::ways::MemberWays;
use crate::collector::{Collector, Harvest};
use crate::reasons::BROKEN_AREA;
use crate::{Class, Feature, Geometry, Result, Sample, SourceId, pipeline};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Element {
    Node,
    Way,
    Relation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Outer,
    Inner,
    From,
    Via,
    To,
    Unstated,
    Other,
}

impl Role {
    pub fn named(name: &[u8]) -> Self {
        match name {
            b"outer" | b"exclave" => Self::Outer,
            b"inner" | b"enclave" => Self::Inner,
            b"from" => Self::From,
            b"via" => Self::Via,
            b"to" => Self::To,
            b"" => Self::Unstated,
            _ => Self::Other,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Member {
    pub element: Element,
    pub id: i64,
    pub role: Role,
}

pub(super) enum Subject {
    Area(Label),
    /// The style in use until 2017: the relation only joins the rings.
    AreaTaggedOnItsWays,
    Restriction(Order),
}

pub(super) struct Relation {
    pub id: i64,
    pub revision: u64,
    pub subject: Subject,
    pub members: Vec<Member>,
}

impl Relation {
    fn ring_ways(&self) -> impl Iterator<Item = &Member> + Clone {
        self.members.iter().filter(|member| {
            member.element == Element::Way
                && matches!(member.role, Role::Outer | Role::Inner | Role::Unstated)
        })
    }
}

/// What relations need of one way.
#[derive(Clone, Copy, Default)]
pub(super) struct Wanted {
    pub ring: bool,
    pub lends_tags: bool,
    pub restricted: bool,
    /// Borders are drawn way by way, so that neighbours do not draw one twice and an extract
    /// that cuts the relation still has its part.
    pub border: Option<(Class, i8)>,
}

pub(super) struct Relations {
    relations: Vec<Relation>,
    wanted: FxHashMap<i64, Wanted>,
}

impl Relations {
    pub fn new(mut relations: Vec<Relation>) -> Self {
        relations.sort_by_key(|relation| {
            (
                relation.id,
                Reverse((relation.revision, relation.members.len())),
            )
        });
        relations.dedup_by_key(|relation| relation.id);
        let mut wanted = FxHashMap::<i64, Wanted>::default();
        for relation in &relations {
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
                    Subject::Restriction(_) => wanted.restricted = true,
                }
            }
        }
        Self { relations, wanted }
    }

    pub fn wanted(&self, way: i64) -> Option<&Wanted> {
        self.wanted.get(&way)
    }

    pub fn resolve(
        &self,
        ways: &MemberWays,
        nodes: &NodeTable,
        collector: &mut Collector,
    ) -> Result<()> {
        for relation in &self.relations {
            if let Subject::Restriction(order) = relation.subject {
                restriction::add(relation, order, ways, nodes, collector);
            }
        }
        let clip = collector.clip;
        let work = |relations: &[Relation]| {
            let mut harvest = Harvest::new(clip);
            relations
                .iter()
                .for_each(|relation| add_area(relation, ways, nodes, &mut harvest));
            Ok(harvest)
        };
        pipeline::ordered(self.relations.chunks(64).map(Ok), work, |harvest| {
            collector.take(harvest)
        })
    }
}

fn add_area(relation: &Relation, ways: &MemberWays, nodes: &NodeTable, harvest: &mut Harvest) {
    let lenders = || {
        relation
            .ring_ways()
            .filter(|member| member.role != Role::Inner)
            .filter_map(|member| ways.get(&member.id)?.label.as_ref())
    };
    let Some(label) = (match &relation.subject {
        Subject::Area(label) => {
            Some(label).filter(|label| label.classes().any(|class| !class.0.is_border()))
        }
        Subject::AreaTaggedOnItsWays => lenders().next(),
        Subject::Restriction(_) => None,
    }) else {
        return;
    };
    let lent = matches!(relation.subject, Subject::AreaTaggedOnItsWays);
    // Ways that lend tags are closed, and each keeps its own: outer ways may differ.
    let own_label = |member: &Member| {
        ways.get(&member.id)
            .and_then(|way| way.label.as_ref())
            .filter(|_| member.role != Role::Inner)
    };
    let labels: Vec<&Label> = if lent {
        lenders().fold(Vec::new(), add_if_new)
    } else {
        vec![label]
    };
    let mut complete = true;
    for label in labels {
        let members = relation.ring_ways().filter(|member| {
            !lent || member.role == Role::Inner || own_label(member) == Some(label)
        });
        let parts = members.map(|member| {
            (
                member.id,
                member.role,
                ways.get(&member.id).map_or(&[][..], |way| &way.vertices),
            )
        });
        let assembled = assemble(parts, |vertex| nodes.position(vertex));
        complete &= assembled.complete;
        let classes = label.classes().filter(|class| {
            !class.0.is_border() && (!lent || class.0.shape() == crate::Shape::Area)
        });
        for (class, max_level) in classes.filter(|_| !assembled.polygons.is_empty()) {
            let feature = Feature::new(
                SourceId::Relation(relation.id),
                class,
                Geometry::Areas(assembled.polygons.clone()),
            );
            harvest.add(label.on(feature, max_level));
        }
    }
    if !complete {
        let vertex = relation
            .ring_ways()
            .find_map(|member| ways.get(&member.id)?.vertices.first());
        harvest.notices.add(BROKEN_AREA, || {
            Sample::new(
                format!("relation {}", relation.id),
                vertex.map(|&vertex| nodes.position(vertex).degrees()),
            )
        });
    }
}

fn add_if_new<'a>(mut known: Vec<&'a Label>, label: &'a Label) -> Vec<&'a Label> {
    if !known.contains(&label) {
        known.push(label);
    }
    known
}
