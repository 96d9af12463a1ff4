//! Turn restriction relations, as far as they bind a car.

use super::element::{Element, Role};
use super::node_table::{Finder, Place};
use super::relations::{MemberWays, Relation};
use super::restriction_tags::Order;
use crate::model::reasons;
use crate::network::{Leg, Restriction};
use crate::{Direction, Notices, Reason, Result, Sample, SourceId};

#[derive(Default)]
pub(super) struct Restrictions {
    /// The relations that were read.
    pub count: u64,
    /// Each with the node where its first leg is left, which has no vertex yet.
    pub found: Vec<(Restriction, Option<Place>)>,
}

impl Restrictions {
    pub fn add(
        &mut self,
        (relation, order): (&Relation, Order),
        ways: &MemberWays,
        nodes: &mut Finder,
        notices: &mut Notices,
    ) -> Result<()> {
        let via_nodes = members(relation, Role::Via, Element::Node).map(|id| nodes.find(id));
        let via_nodes = via_nodes.collect::<Result<Vec<_>>>()?;
        let at = via_nodes
            .first()
            .copied()
            .flatten()
            .map(|it| it.1.degrees());
        let via_nodes: Vec<_> = via_nodes.iter().map(|it| it.map(|it| it.0)).collect();
        self.count += 1;
        if let Some(reason) = self.obey((relation, order), ways, &via_nodes) {
            notices.add(reason, || {
                Sample::new(format!("relation {}", relation.id), at)
            });
        }
        Ok(())
    }

    /// Returns what is to be counted of the relation.
    fn obey(
        &mut self,
        (relation, order): (&Relation, Order),
        ways: &MemberWays,
        via_nodes: &[Option<Place>],
    ) -> Option<Reason> {
        let (only, timed) = match order {
            Order::Obey { only, timed } => (only, timed),
            Order::Ignore(reason) => return Some(reason),
        };
        let [from, via_ways, to] = [Role::From, Role::Via, Role::To]
            .map(|role| members(relation, role, Element::Way).collect::<Vec<_>>());
        let mut all = [&from, &via_ways, &to].into_iter().flatten();
        if all.any(|&id| ways.get(id).is_none())
            || from.is_empty()
            || to.is_empty()
            || via_nodes.contains(&None)
            || (via_nodes.is_empty() && via_ways.is_empty())
        {
            return Some(reasons::INCOMPLETE);
        }
        if (via_ways.is_empty() && via_nodes.len() > 1) || (only && to.len() > 1) {
            return Some(reasons::MALFORMED);
        }
        let via = via_nodes
            .first()
            .and_then(|it| it.filter(|_| via_ways.is_empty()));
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
            let restriction = Restriction {
                source: SourceId::Relation(relation.id),
                only,
                legs: legs.collect(),
                via: None,
            };
            self.found.push((restriction, via));
        }
        timed.then_some(reasons::TIMED_APPLIED)
    }
}

fn members(relation: &Relation, role: Role, element: Element) -> impl Iterator<Item = i64> {
    let members = relation.members.iter();
    (members.filter(move |it| (it.role, it.element) == (role, element))).map(|it| it.id)
}
