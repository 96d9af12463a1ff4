//! Turn restriction relations, as far as they bind a car.

use super::node_table::NodeTable;
use super::relations::{Element, Relation, Role};
use super::ways::MemberWays;
use crate::collector::Collector;
use crate::network::{Leg, Restriction};
use crate::profile::{Classifier, Key, Values};
use crate::reasons;
use crate::{Direction, Reason, Sample, SourceId, TimedRestrictions};

/// The modes that include a car, most specific first.
const CAR: [&str; 3] = ["motorcar", "motor_vehicle", "vehicle"];

/// What a restriction's tags demand of a car.
#[derive(Clone, Copy)]
pub(super) enum Order {
    Obey { only: bool, timed: bool },
    Ignore(Reason),
}

pub(super) struct RestrictionKeys {
    plain: Vec<Key>,
    conditional: Vec<Key>,
    times: [Key; 5],
    except: Key,
}

impl RestrictionKeys {
    pub fn new(classifier: &mut Classifier) -> Self {
        let names = || {
            CAR.iter()
                .map(|mode| format!("restriction:{mode}"))
                .chain(["restriction".into()])
        };
        Self {
            plain: names().map(|name| classifier.watch(&name)).collect(),
            conditional: names()
                .map(|name| classifier.watch(&(name + ":conditional")))
                .collect(),
            times: ["day_on", "hour_on", "date_on", "time", "opening_hours"]
                .map(|name| classifier.watch(name)),
            except: classifier.watch("except"),
        }
    }

    /// `kind` is the relation's `type`, which old data ends with the mode.
    pub fn read(&self, kind: &str, values: &Values, policy: TimedRestrictions) -> Order {
        let first = |keys: &[Key]| {
            keys.iter()
                .map(|&key| values.get(key))
                .find(|value| !value.is_empty())
        };
        let (plain, conditional) = (first(&self.plain), first(&self.conditional));
        let excepted = values
            .get(self.except)
            .split([';', ','])
            .any(|mode| CAR.contains(&mode.trim()));
        let other_mode = kind
            .split_once(':')
            .is_some_and(|(_, mode)| !CAR.contains(&mode));
        // A condition on size or weight singles out lorries.
        let on_lorries = |value: &&str| {
            ["weight", "length", "height", "width", "axleload"]
                .iter()
                .any(|word| value.contains(word))
        };
        // Semicolons part the clauses, and within brackets also the times of one clause.
        let clauses = conditional.into_iter().flat_map(|value| value.split(';'));
        let conditional = clauses
            .map(str::trim)
            .enumerate()
            .filter(|&(index, clause)| index == 0 || clause.contains('@'))
            .map(|(_, clause)| clause)
            .find(|clause| !on_lorries(clause));
        let Some(value) = plain.or(conditional).filter(|_| !excepted && !other_mode) else {
            return Order::Ignore(reasons::NOT_FOR_CARS);
        };
        let lifted_at_times = conditional.is_some_and(|value| value.starts_with("none"));
        let timed = plain.is_none() || lifted_at_times || first(&self.times).is_some();
        let only = value.starts_with("only_");
        if value.contains("_on_red") {
            Order::Ignore(reasons::NOT_FOR_CARS)
        } else if !only && !value.starts_with("no_") {
            Order::Ignore(reasons::MALFORMED)
        } else if timed && policy == TimedRestrictions::Never {
            Order::Ignore(reasons::TIMED_IGNORED)
        } else {
            Order::Obey { only, timed }
        }
    }
}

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
