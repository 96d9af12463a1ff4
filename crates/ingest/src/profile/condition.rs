//! Tests on fields, compiled so that most rules are ruled out by one bit test.

use std::borrow::Cow;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::clauses::Clauses;
use super::quantity::Unit;
use crate::Name;
use crate::model::name::printable;

/// A value to match, or a list of which any may match. `"*"` is any value, `"A1*"` any that
/// starts so, `"*way"` any that ends so, `"*toll*"` any that holds this, `""` none, and `">= 5"`
/// (or `>`, `<`, `<=`) compares numbers. With `m` or `t` after the number, it compares sizes or
/// weights in any unit. Letter case is ignored.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(transparent)]
pub struct Patterns(OneOrMany);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(
    untagged,
    expecting = "expected a text, a number, true or false, or a list of them"
)]
#[schemars(inline)]
enum OneOrMany {
    One(Literal),
    Many(Vec<Literal>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
#[schemars(inline)]
enum Literal {
    // First, since each variant that does not fit costs an error message.
    Text(String),
    Flag(bool),
    Number(f64),
}

enum Pattern {
    Text(String),
    Prefix(String),
    Suffix(String),
    /// Never empty.
    Part(String),
    Range(std::ops::RangeInclusive<f64>, Option<Unit>),
}

impl Pattern {
    fn new(literal: &Literal) -> Self {
        let text = match literal {
            Literal::Flag(flag) => return Self::Text(flag.to_string()),
            Literal::Number(number) => return Self::Range(*number..=*number, None),
            Literal::Text(text) => text,
        };
        let (comparison, unit) = match (text.strip_suffix('m'), text.strip_suffix('t')) {
            (Some(rest), _) => (rest, Some(Unit::Metres)),
            (_, Some(rest)) => (rest, Some(Unit::Tonnes)),
            _ => (text.as_str(), None),
        };
        let bound = |sign: &str| comparison.strip_prefix(sign)?.trim().parse::<f64>().ok();
        let range = (bound(">=").map(|low| low..=f64::MAX))
            .or_else(|| bound(">").map(|low| low.next_up()..=f64::MAX))
            .or_else(|| bound("<=").map(|high| f64::MIN..=high))
            .or_else(|| bound("<").map(|high| f64::MIN..=high.next_down()));
        match (range, text.strip_suffix('*')) {
            (Some(range), _) => Self::Range(range, unit),
            (None, Some(prefix)) => match prefix.strip_prefix('*') {
                Some(part) if !part.is_empty() => Self::Part(part.into()),
                _ => Self::Prefix(prefix.into()),
            },
            (None, None) => match text.strip_prefix('*') {
                Some(suffix) => Self::Suffix(suffix.into()),
                None => Self::Text(text.clone()),
            },
        }
    }

    fn regard(&self) -> Regard {
        match self {
            Self::Text(text) | Self::Prefix(text) if text.is_empty() => Regard::Presence,
            _ => Regard::Value,
        }
    }

    fn matches(&self, value: &str) -> bool {
        match self {
            Self::Text(text) => value.eq_ignore_ascii_case(text),
            Self::Prefix(prefix) => {
                !value.is_empty()
                    && value
                        .get(..prefix.len())
                        .is_some_and(|start| start.eq_ignore_ascii_case(prefix))
            }
            Self::Suffix(suffix) => (value.len().checked_sub(suffix.len()))
                .and_then(|start| value.get(start..))
                .is_some_and(|end| end.eq_ignore_ascii_case(suffix)),
            Self::Part(part) => (value.as_bytes().windows(part.len()))
                .any(|window| window.eq_ignore_ascii_case(part.as_bytes())),
            Self::Range(range, None) => value.parse().is_ok_and(|number| range.contains(&number)),
            Self::Range(range, Some(unit)) => {
                !value.is_empty()
                    && unit
                        .read(value)
                        .is_some_and(|amount| range.contains(&amount))
            }
        }
    }
}

/// A field that the profile uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Key(u32);

impl Key {
    /// Its place among the profile's fields.
    pub fn number(self) -> usize {
        self.0 as usize
    }

    /// Keys may share a bit; the mask only rules out.
    fn bit(self) -> u64 {
        1 << (self.0 % u64::BITS)
    }
}

/// How much of a field is looked at.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Regard {
    /// Only whether it is empty.
    Presence,
    Value,
}

/// The names of the fields that a profile uses.
#[derive(Default)]
pub(super) struct Keys {
    pub names: Vec<String>,
    pub regards: Vec<Regard>,
    by_name: FxHashMap<Box<[u8]>, Key>,
    /// For the fields whose names end in `:conditional`.
    pub clauses: Clauses,
}

impl Keys {
    pub fn new(clauses: Clauses) -> Self {
        Self {
            clauses,
            ..Self::default()
        }
    }

    pub fn add(&mut self, name: &str) -> Key {
        self.add_for(name, Regard::Value)
    }

    fn add_for(&mut self, name: &str, regard: Regard) -> Key {
        let key = *self
            .by_name
            .entry(name.as_bytes().into())
            .or_insert_with(|| {
                self.names.push(name.into());
                self.regards.push(regard);
                Key(self.names.len() as u32 - 1)
            });
        self.regards[key.number()] = regard.max(self.regards[key.number()]);
        key
    }

    pub fn find(&self, name: &[u8]) -> Option<Key> {
        self.by_name.get(name).copied()
    }

    pub fn name(&self, key: Key) -> &str {
        &self.names[key.0 as usize]
    }

    pub fn all(&self) -> impl Iterator<Item = (Key, &str)> {
        (0..).map(Key).zip(self.names.iter().map(String::as_str))
    }

    pub fn values<'a>(&self) -> Values<'a> {
        Values {
            slots: vec![""; self.names.len()],
            filled: Vec::new(),
            mask: 0,
        }
    }
}

/// One feature's values of the fields that the profile uses. An absent field is empty.
pub(crate) struct Values<'a> {
    slots: Vec<&'a str>,
    filled: Vec<Key>,
    mask: u64,
}

impl<'a> Values<'a> {
    pub fn set(&mut self, key: Key, value: &'a str) {
        self.slots[key.0 as usize] = value.trim_ascii();
        self.filled.push(key);
        self.mask |= key.bit();
    }

    pub fn get(&self, key: Key) -> &'a str {
        self.slots[key.0 as usize]
    }

    /// The first of these fields that is filled.
    pub fn first(&self, keys: &[Key]) -> Option<(Key, &'a str)> {
        let mut values = keys.iter().map(|&key| (key, self.get(key)));
        values.find(|(_, value)| !value.is_empty())
    }

    /// The same as a text on one line, which is empty if none is.
    pub fn text<T: Default + From<Cow<'a, str>>>(&self, keys: &[Key]) -> T {
        (self.first(keys)).map_or_else(T::default, |(_, value)| printable(value).into())
    }

    /// The name whose spellings these fields hold.
    pub fn name(&self, keys: &[Key]) -> Name {
        let values = keys.iter().map(|&key| self.get(key));
        Name::new(values.filter(|value| !value.is_empty()))
    }

    pub fn filled(&self) -> impl Iterator<Item = (Key, &'a str)> {
        self.filled.iter().map(|&key| (key, self.get(key)))
    }

    pub fn is_empty(&self) -> bool {
        self.filled.is_empty()
    }

    /// Makes it ready for the next feature.
    pub fn clear(&mut self) {
        self.filled
            .drain(..)
            .for_each(|key| self.slots[key.0 as usize] = "");
        self.mask = 0;
    }
}

struct Test {
    key: Key,
    patterns: Vec<Pattern>,
    /// A conditional field also passes by the value of a clause that binds cars.
    clauses: Option<Clauses>,
}

impl Test {
    fn passes(&self, value: &str) -> bool {
        let matches = |value| self.patterns.iter().any(|pattern| pattern.matches(value));
        let in_clause = |clauses: &Clauses| {
            let mut values = clauses.values(value);
            values.any(|value| !value.is_empty() && matches(value))
        };
        matches(value) || !value.is_empty() && self.clauses.as_ref().is_some_and(in_clause)
    }
}

/// A rule's `when` and `unless`.
pub(super) struct Condition {
    needed: u64,
    when: Vec<Test>,
    unless: Vec<Test>,
}

impl Condition {
    pub fn new(
        when: &BTreeMap<String, Patterns>,
        unless: &BTreeMap<String, Patterns>,
        keys: &mut Keys,
    ) -> Self {
        let [when, unless] = [when, unless].map(|tests| {
            let test = |(name, Patterns(patterns)): (&String, &Patterns)| {
                let literals = match patterns {
                    OneOrMany::One(literal) => std::slice::from_ref(literal),
                    OneOrMany::Many(literals) => literals,
                };
                let patterns: Vec<_> = literals.iter().map(Pattern::new).collect();
                let regard = patterns.iter().map(Pattern::regard).max();
                let key = keys.add_for(name, regard.unwrap_or(Regard::Presence));
                let clauses = name.ends_with(":conditional").then(|| keys.clauses.clone());
                Test {
                    key,
                    patterns,
                    clauses,
                }
            };
            tests.iter().map(test).collect::<Vec<_>>()
        });
        let needed = when
            .iter()
            .filter(|test| !test.passes(""))
            .fold(0, |mask, test| mask | test.key.bit());
        Self {
            needed,
            when,
            unless,
        }
    }

    #[inline]
    pub fn holds(&self, values: &Values) -> bool {
        let passes = |test: &Test| test.passes(values.get(test.key));
        values.mask & self.needed == self.needed
            && self.when.iter().all(passes)
            && !self.unless.iter().any(passes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn holds(when: &str, value: Option<&str>) -> bool {
        let mut keys = Keys::default();
        let condition = Condition::new(
            &toml::from_str(&format!("f = {when}")).unwrap(),
            &BTreeMap::new(),
            &mut keys,
        );
        let mut values = keys.values();
        value
            .into_iter()
            .for_each(|value| values.set(keys.find(b"f").unwrap(), value));
        condition.holds(&values)
    }

    #[test]
    fn each_kind_of_pattern_matches_what_it_says() {
        for (when, matching, other) in [
            ("'yes'", Some("Yes"), Some("yes sir")),
            ("['a', 'b']", Some("b"), None),
            ("'*'", Some("x"), Some("")),
            ("''", None, Some("x")),
            ("'A1*'", Some("A15"), Some("Aé")),
            ("'*way'", Some("Highway"), Some("é")),
            ("'*toll*'", Some("M6 Toll é"), Some("tol")),
            ("'**'", Some("*x"), Some("x")),
            ("3", Some("3.0"), Some("three")),
            ("'> 5'", Some("5.1"), Some("5")),
            ("'<=5'", Some("5"), None),
            ("'< 1.8 m'", Some("5'10\""), Some("6'")),
            ("true", Some("TRUE"), Some("false")),
        ] {
            assert!(holds(when, matching) && !holds(when, other), "{when}");
        }
    }
}
