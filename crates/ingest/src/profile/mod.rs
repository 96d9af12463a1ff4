//! The rule language: from a feature's fields to its class and attributes.

mod access;
mod admission;
mod attributes;
mod classifier;
mod clauses;
mod condition;
mod driving;
mod limits;
mod population;
mod quantity;
mod search;
mod signs;
mod verdicts;
mod words;

use std::collections::BTreeMap;

pub use access::{Access, AccessRules, Admits, OneWay, TimedRestrictions};
pub use attributes::{Attributes, Fields};
pub(crate) use classifier::{Classifier, Form, Match};
pub(crate) use clauses::Clauses;
pub use condition::Patterns;
pub(crate) use condition::{Key, Values};
pub(crate) use driving::{RoadReading, SpotReading};
pub(crate) use quantity::Unit;
use rayon::prelude::*;
use schemars::JsonSchema;
pub(crate) use search::SideNumbers;
pub use search::{BoundaryKind, BoundaryRule, PlaceRule, word as category_word};
use serde::{Deserialize, Serialize};
pub(crate) use verdicts::Verdicts;

use crate::{Error, Kind, Result, Shape};

/// Where a car may go and how fast, in the words of OpenStreetMap, which other readers borrow.
pub(crate) const DRIVING: &str = include_str!("../../profiles/driving.toml");
/// How fast each class of road is at most, and the words that stand for speed limits.
pub(crate) const SPEEDS: &str = include_str!("../../profiles/speeds.toml");

/// Rules that turn fields, such as OpenStreetMap tags or a layer's columns, into map content.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Profile {
    /// The first rule that matches a feature gives its class.
    pub rules: Vec<Rule>,
    /// What holds for a road, or a point on one, unless its access and one-way fields say otherwise. All that match apply, in order.
    pub defaults: Vec<Adjustment>,
    /// The fields that say where a car may go, and what their values mean.
    pub access: AccessRules,
    /// Every adjustment that matches a road, or a point on one, applies, in order and after `access`.
    pub adjustments: Vec<Adjustment>,
    /// The fields that hold names and other values.
    pub fields: Fields,
    /// The speed in km/h for a class of road where nothing else gives one.
    pub speeds: BTreeMap<Kind, u8>,
    /// The speed in km/h that no speed limit raises a class of road above.
    pub top_speeds: BTreeMap<Kind, u8>,
    /// The speed limit in km/h that a word such as `urban` or `DE:rural` stands for; 0 if it says nothing.
    pub speed_words: BTreeMap<String, u8>,
    /// The coarsest level for a class where its rule gives none.
    pub levels: BTreeMap<Kind, i8>,
    /// The first that matches a point or an area makes it a place of interest in the search index.
    pub places: Vec<PlaceRule>,
    /// The areas that give their town or postal code to what lies in them. Where they overlap, the earlier rule wins.
    pub boundaries: Vec<BoundaryRule>,
}

/// Gives a class to the features that meet its conditions.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Rule {
    /// Every one of these fields must match.
    #[serde(default)]
    pub when: BTreeMap<String, Patterns>,
    /// None of these fields may match.
    #[serde(default)]
    pub unless: BTreeMap<String, Patterns>,
    /// Only source geometry of this shape; by default whatever the class can be made from.
    pub shape: Option<Shape>,
    /// The class to give, or `skip` to leave the feature out.
    pub class: Kind,
    /// The coarsest level that shows it, numbered as on the default grid; by default the class's own.
    pub level: Option<i8>,
    /// Attributes of a road that differ from its class's.
    #[serde(default)]
    pub set: Attributes,
    /// Go on to later rules too, so that one feature gives, say, an area and a label.
    #[serde(default)]
    pub also: bool,
}

impl Rule {
    /// A rule that gives this class to everything that it can be made from.
    pub fn new(class: Kind) -> Self {
        Self {
            when: BTreeMap::new(),
            unless: BTreeMap::new(),
            shape: None,
            class,
            level: None,
            set: Attributes::default(),
            also: false,
        }
    }
}

/// Changes the attributes of the roads that meet its conditions.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Adjustment {
    /// Every one of these fields must match.
    pub when: BTreeMap<String, Patterns>,
    /// None of these fields may match.
    pub unless: BTreeMap<String, Patterns>,
    /// The attributes to set.
    pub set: Attributes,
}

impl Profile {
    /// Reads one of the profiles that are compiled in.
    pub(crate) fn built_in(text: &str) -> Result<Self> {
        toml::from_str(text).map_err(|cause| {
            Error::setting("profile", format!("a built-in profile is broken: {cause}"))
        })
    }

    /// Reads several of them, each laid over those before it.
    pub(crate) fn layered(texts: &[&str]) -> Result<Self> {
        let layers: Vec<_> = texts.par_iter().map(|text| Self::built_in(text)).collect();
        let add = |own: Self, layer: Result<Self>| Ok(own.overridden_by(&layer?));
        layers.into_iter().try_fold(Self::default(), add)
    }

    /// This profile with another laid over it, whose rules come first and adjustments last.
    pub(crate) fn overridden_by(mut self, later: &Self) -> Self {
        self.rules.splice(..0, later.rules.iter().cloned());
        self.places.splice(..0, later.places.iter().cloned());
        self.boundaries
            .splice(..0, later.boundaries.iter().cloned());
        self.adjustments.extend_from_slice(&later.adjustments);
        self.defaults.extend_from_slice(&later.defaults);
        self.access.overlay(&later.access);
        self.top_speeds.extend(&later.top_speeds);
        access::overlay_words(&mut self.speed_words, &later.speed_words);
        // Who names the destinations has said what a sign holds.
        (self.fields.destination_street).take_if(|_| later.fields.destination.is_some());
        self.fields.overlay(&later.fields);
        self.speeds.extend(&later.speeds);
        self.levels.extend(&later.levels);
        self
    }

    /// Each rule, default and adjustment: its key, its `when` and `unless`, and what it sets.
    fn entries(
        &self,
    ) -> impl Iterator<Item = (String, [&BTreeMap<String, Patterns>; 2], &Attributes)> {
        let rules = (self.rules.iter().enumerate())
            .map(|(index, it)| (format!("rules[{index}]"), [&it.when, &it.unless], &it.set));
        let lists = [
            ("defaults", &self.defaults),
            ("adjustments", &self.adjustments),
        ];
        rules.chain(lists.into_iter().flat_map(|(key, list)| {
            let entries = list.iter().enumerate();
            entries.map(move |(index, it)| {
                (format!("{key}[{index}]"), [&it.when, &it.unless], &it.set)
            })
        }))
    }

    /// The fields that it names, each with its key from `profile` on; but not those that vary by language.
    pub(crate) fn named_fields(&self) -> Vec<(String, &str)> {
        let mut named = Vec::new();
        let places = (self.places.iter().enumerate())
            .map(|(index, it)| (format!("places[{index}]"), [&it.when, &it.unless]));
        let boundaries = (self.boundaries.iter().enumerate())
            .map(|(index, it)| (format!("boundaries[{index}]"), [&it.when, &it.unless]));
        let entries = self.entries().map(|(place, tests, _)| (place, tests));
        for (place, tests) in entries.chain(places).chain(boundaries) {
            for (key, tests) in ["when", "unless"].into_iter().zip(tests) {
                let names = tests.keys();
                named.extend(
                    names.map(|name| (format!("profile.{place}.{key}.{name}"), name.as_str())),
                );
            }
        }
        let access = vec![
            ("fields", &self.access.fields),
            ("one_way_fields", &self.access.one_way_fields),
        ];
        for (table, lists) in [("fields", self.fields.lists()), ("access", access)] {
            for (key, names) in lists {
                let names = names.iter().flatten().enumerate();
                let fixed = names.filter(|(_, name)| !name.contains('{'));
                named.extend(fixed.map(|(index, name)| {
                    (format!("profile.{table}.{key}[{index}]"), name.as_str())
                }));
            }
        }
        named
    }

    /// Each list that names fields of a source.
    pub(crate) fn field_lists_mut(&mut self) -> Vec<&mut Option<Vec<String>>> {
        let mut lists = self.fields.lists_mut();
        lists.extend([&mut self.access.fields, &mut self.access.one_way_fields]);
        lists
    }

    /// Lets each list of `base` follow this profile's own, if that has none of its fields and so is
    /// meant for other data.
    pub(crate) fn falling_back_on(mut self, mut base: Self) -> Self {
        let stem = |name: &String| name.split(':').next().map(String::from);
        for lists in self
            .field_lists_mut()
            .into_iter()
            .zip(base.field_lists_mut())
        {
            if let (Some(own), Some(usual)) = lists
                && !own.is_empty()
                && !own
                    .iter()
                    .any(|name| usual.iter().any(|it| stem(it) == stem(name)))
            {
                own.append(usual);
            }
        }
        self
    }

    /// Checks what the types cannot; `key` is where the profile stands in the project.
    pub(crate) fn check(&self, key: &str) -> Result<()> {
        const STANDSTILL: &str = "must be above 0; to close a road, set `car = false`";
        for (place, _, set) in self.entries() {
            let is_adjustment = place.starts_with("adjustments");
            let mistakes = [
                (set.rank > Some(3), "rank", "ranks run from 0 to 3"),
                (set.speed == Some(0), "speed", STANDSTILL),
                (set.top_speed == Some(0), "top_speed", STANDSTILL),
                (
                    set.timed.is_some() && !(is_adjustment && set.access.is_some()),
                    "timed",
                    "says when `access` holds, so it stands beside that in an adjustment",
                ),
                (
                    set.opened_by.is_some() && is_adjustment,
                    "opened_by",
                    "adjustments come after the access fields; set it in a rule or under `defaults`",
                ),
            ];
            if let Some((_, name, cause)) = mistakes.into_iter().find(|mistake| mistake.0) {
                return Err(Error::setting(format!("{key}.{place}.set.{name}"), cause));
            }
        }
        let is_blank = |rule: &PlaceRule| {
            rule.category
                .as_deref()
                .is_some_and(|it| category_word(it).is_empty())
        };
        if let Some(index) = self.places.iter().position(is_blank) {
            return Err(Error::setting(
                format!("{key}.places[{index}].category"),
                "must be a word, such as `fuel`",
            ));
        }
        for (table, speeds) in [("speeds", &self.speeds), ("top_speeds", &self.top_speeds)] {
            let mut speeds = speeds.iter();
            if let Some((kind, _)) =
                speeds.find(|&(kind, &speed)| speed == 0 || !matches!(kind, Kind::Road(_)))
            {
                return Err(Error::setting(
                    format!("{key}.{table}.{}", kind.name()),
                    "only a class of road has a speed, and it is above 0",
                ));
            }
        }
        Ok(())
    }
}
