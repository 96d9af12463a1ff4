//! Turn restriction relations, as far as they bind a car.

use super::element::{Element, Role};
use super::node_table::NodeTable;
use super::relations::Relation;
use super::restriction_tags::Order;
use super::ways::MemberWays;
use crate::model::reasons;
use crate::network::{Leg, Restriction};
use crate::read::collector::Collector;
use crate::{Direction, Sample, SourceId};

pub(super) fn add(
    relation: &Relation,
    order: Order,
    ways: &MemberWays,
    nodes: &NodeTable,
    collector: &mut Collector,
) {
    let members = |role: Role, element: Element| {
        relation
            .members
            .iter()
            .filter(move |member| member.role == role && member.element == element)
            .map(|member| member.id)
    };
    let [from, via_ways, to] = [Role::From, Role::Via, Role::To]
        .map(|role| members(role, Element::Way).collect::<Vec<_>>());
    let via_nodes: Vec<_> = members(Role::Via, Element::Node)
        .map(|id| nodes.finder().find(id))
        .collect();
    let via = via_nodes.first().copied().flatten();
    collector.statistics.restrictions += 1;
    let mut note = |reason| {
        let sample = || {
            Sample::new(
                format!("relation {}", relation.id),
                via.map(|vertex| nodes.position(vertex).degrees()),
            )
        };
        collector.statistics.notices.add(reason, sample);
    };
    let (only, timed) = match order {
        Order::Obey { only, timed } => (only, timed),
        Order::Ignore(reason) => return note(reason),
    };
    let absent = [&from, &via_ways, &to]
        .into_iter()
        .flatten()
        .any(|id| !ways.contains_key(id));
    if absent
        || from.is_empty()
        || to.is_empty()
        || via_nodes.contains(&None)
        || (via_nodes.is_empty() && via_ways.is_empty())
    {
        return note(reasons::INCOMPLETE);
    }
    if (via_ways.is_empty() && via_nodes.len() > 1) || (only && to.len() > 1) {
        return note(reasons::MALFORMED);
    }
    if timed {
        note(reasons::TIMED_APPLIED);
    }
    // `no_entry` has several from-ways and `no_exit` several to-ways.
    for (from, to) in from
        .iter()
        .flat_map(|from| to.iter().map(move |to| (from, to)))
    {
        let legs = [from]
            .into_iter()
            .chain(&via_ways)
            .chain([to])
            .map(|&id| Leg {
                road: SourceId::Way(id),
                heading: Direction::Both,
            });
        let (source, via) = (
            SourceId::Relation(relation.id),
            via.filter(|_| via_ways.is_empty()),
        );
        collector.road_map.restrictions.push(Restriction {
            source,
            only,
            legs: legs.collect(),
            via,
        });
    }
}
