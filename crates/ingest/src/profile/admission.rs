//! Works out where a car may go, from the fields that a profile's `access` table names.

use super::access::{Access, AccessRules, Admits, OneWay};
use super::clauses::Clauses;
use super::condition::{Key, Keys, Values};
use super::words::Words;
use crate::Direction;
use crate::model::passage::Topic;

/// The access at the worst and at the best of times.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Span {
    pub least: Access,
    pub most: Access,
}

impl Span {
    pub const fn always(access: Access) -> Self {
        Self {
            least: access,
            most: access,
        }
    }

    /// What holds where both do: a closure can only close.
    pub fn and(self, other: Self) -> Self {
        Self {
            least: self.least.min(other.least),
            most: self.most.min(other.most),
        }
    }

    /// What holds where each does at its own times.
    fn or(self, other: Self) -> Self {
        Self {
            least: self.least.min(other.least),
            most: self.most.max(other.most),
        }
    }

    /// Forward and backward on a road that runs in this direction.
    pub fn along(direction: Direction) -> [Self; 2] {
        [false, true].map(|reversed| {
            if direction.allows(reversed) {
                OPEN
            } else {
                CLOSED
            }
        })
    }
}

const OPEN: Span = Span::always(Access::Open);
const CLOSED: Span = Span::always(Access::Closed);

/// The fields that were met on the way to a verdict.
#[derive(Default)]
pub(super) struct Findings {
    /// Fields with a value that no table knows.
    pub unknown: Vec<(Topic, Key)>,
    /// A field that says something else for certain times.
    pub timed: Option<Key>,
    /// An access field decided, not the class.
    pub is_stated: bool,
}

impl Findings {
    pub fn doubt(&mut self, topic: Topic, key: Option<Key>) {
        if self.unknown.iter().all(|&(known, _)| known != topic) {
            self.unknown.extend(key.map(|key| (topic, key)));
        }
    }
}

/// What holds where no access field says.
#[derive(Clone, Copy)]
pub(super) struct Implied {
    pub access: Access,
    /// How many of the access fields, from the most specific on, can open what is closed.
    pub openers: usize,
    pub is_barrier: bool,
}

/// One field that may decide.
#[derive(Clone, Copy)]
struct Field {
    key: Key,
    /// The place of its mode in the list.
    mode: usize,
    is_conditional: bool,
}

pub(super) struct Admission {
    /// For each direction, most specific first.
    access: [Vec<Field>; 2],
    one_way: Vec<Field>,
    barrier: Vec<Key>,
    values: Words<Admits>,
    one_way_values: Words<OneWay>,
    barriers: Words<Access>,
    clauses: Clauses,
}

impl Admission {
    pub fn new(rules: &AccessRules, keys: &mut Keys) -> Self {
        let mut fields = |names: &Option<Vec<String>>, directions: &[&str]| {
            let mut fields = Vec::new();
            for (mode, name) in names.iter().flatten().enumerate() {
                for direction in directions {
                    for (condition, is_conditional) in [(":conditional", true), ("", false)] {
                        let key = keys.add(&format!("{name}{direction}{condition}"));
                        fields.push(Field {
                            key,
                            mode,
                            is_conditional,
                        });
                    }
                }
            }
            fields
        };
        Self {
            access: [":forward", ":backward"].map(|own| fields(&rules.fields, &[own, ""])),
            one_way: fields(&rules.one_way_fields, &[""]),
            barrier: rules
                .barrier_fields
                .iter()
                .flatten()
                .map(|name| keys.add(name))
                .collect(),
            values: Words::new(&rules.values),
            one_way_values: Words::new(&rules.one_way_values),
            barriers: Words::new(&rules.barriers),
            clauses: keys.clauses.clone(),
        }
    }

    pub fn has_access_fields(&self) -> bool {
        !self.access[0].is_empty()
    }

    /// Forward and backward, by the access fields.
    pub fn access(&self, values: &Values, implied: Implied, findings: &mut Findings) -> [Span; 2] {
        self.access.each_ref().map(|fields| {
            // From the least specific on, so that each field knows what it overrides.
            let (mut span, mut unknown) = (Span::always(implied.access), None);
            for &field in fields.iter().rev() {
                let text = values.get(field.key);
                if text.is_empty()
                    || implied.access == Access::Closed && field.mode >= implied.openers
                {
                    continue;
                }
                unknown = unknown.filter(|_| field.is_conditional);
                let mut admit = |list| {
                    let (access, is_known) = self.admitted(list, implied, span.least);
                    if !is_known {
                        unknown = Some(field.key);
                    }
                    Span::always(access)
                };
                if field.is_conditional {
                    let widened = self.clauses.values(text).map(admit).fold(span, Span::or);
                    findings.timed = findings.timed.or((widened != span).then_some(field.key));
                    span = widened;
                } else {
                    span = admit(text);
                    findings.is_stated = true;
                }
            }
            findings.doubt(Topic::Access, unknown);
            span
        })
    }

    /// What a list of values allows, and whether all of them are known.
    fn admitted(&self, list: &str, implied: Implied, overridden: Access) -> (Access, bool) {
        let meanings = self.values.each(list);
        let one = |meaning| match meaning {
            Some(Admits::Open) => Access::Open,
            Some(Admits::Destination) => Access::Destination,
            Some(Admits::Private) if !implied.is_barrier => implied.access.min(Access::Destination),
            Some(_) => Access::Closed,
            None => overridden.min(Access::Destination),
        };
        let widest = meanings.clone().map(one).max().unwrap_or(overridden);
        let is_contradicted = meanings.clone().any(|it| it == Some(Admits::Closed));
        let ceiling = if is_contradicted {
            Access::Destination
        } else {
            Access::Open
        };
        (widest.min(ceiling), meanings.clone().all(|it| it.is_some()))
    }

    /// Forward and backward, by the one-way fields.
    pub fn one_way(
        &self,
        values: &Values,
        implied: Direction,
        findings: &mut Findings,
    ) -> [Span; 2] {
        let (mut spans, mut unknown) = (Span::along(implied), None);
        for &field in self.one_way.iter().rev() {
            let (text, overridden) = (values.get(field.key), spans);
            if text.is_empty() {
                continue;
            }
            unknown = unknown.filter(|_| field.is_conditional);
            let mut one = |meaning| match meaning {
                Some(OneWay::Both) => [OPEN; 2],
                Some(OneWay::Forward) => [OPEN, CLOSED],
                Some(OneWay::Backward) => [CLOSED, OPEN],
                Some(OneWay::Closed) => [CLOSED; 2],
                Some(OneWay::Reversible) => [OPEN.or(CLOSED); 2],
                Some(OneWay::Unknown) | None => {
                    unknown = Some(field.key);
                    overridden.map(|span| span.and(Span::always(Access::Destination)))
                }
            };
            let mut read = |list| {
                let each = self.one_way_values.each(list).map(&mut one);
                each.reduce(|a, b| both(a, b, Span::and))
                    .unwrap_or(overridden)
            };
            spans = match field.is_conditional {
                true => self
                    .clauses
                    .values(text)
                    .map(read)
                    .fold(spans, |a, b| both(a, b, Span::or)),
                false => read(text),
            };
            if spans != overridden && spans.iter().any(|span| span.least != span.most) {
                findings.timed = Some(field.key);
            }
        }
        findings.doubt(Topic::OneWay, unknown);
        spans
    }

    /// What the kind of a barrier allows; `None` if the point is none.
    pub fn barrier(&self, values: &Values, findings: &mut Findings) -> Option<Access> {
        let (key, kinds) = values.first(&self.barrier)?;
        let one = |kind: Option<Access>| {
            kind.unwrap_or_else(|| {
                findings.doubt(Topic::Barrier, Some(key));
                Access::Closed
            })
        };
        self.barriers.each(kinds).map(one).min()
    }
}

pub(super) fn both(a: [Span; 2], b: [Span; 2], join: fn(Span, Span) -> Span) -> [Span; 2] {
    [join(a[0], b[0]), join(a[1], b[1])]
}
