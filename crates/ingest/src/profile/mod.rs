//! The rule language: from a feature's fields to its class and attributes.

mod classifier;
mod condition;

use std::collections::BTreeMap;

pub(crate) use classifier::{Classifier, Form, Match};
pub use condition::Patterns;
pub(crate) use condition::{Key, Values};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Direction, Error, Kind, Result, Shape};

/// Rules that turn fields, such as OpenStreetMap tags or a layer's columns, into map content.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Profile {
    /// The first rule that matches a feature gives its class.
    pub rules: Vec<Rule>,
    /// Every adjustment that matches a road, or a point on one, applies, in order.
    pub adjustments: Vec<Adjustment>,
    /// The fields that hold names and other values.
    pub fields: Fields,
    /// The speed in km/h for a class of road where nothing else gives one.
    pub speeds: BTreeMap<Kind, u8>,
    /// The coarsest level for a class where its rule gives none.
    pub levels: BTreeMap<Kind, i8>,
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

/// Declares a table of optional keys, in which a later table overrides the keys that it sets.
macro_rules! overridable {
    ($(#[$about:meta])* $name:ident { $($(#[$doc:meta])* $key:ident: $type:ty,)* }) => {
        $(#[$about])*
        #[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
        #[serde(default, deny_unknown_fields)]
        #[non_exhaustive]
        pub struct $name { $($(#[$doc])* #[serde(skip_serializing_if = "Option::is_none")] pub $key: Option<$type>,)* }

        impl $name {
            pub(crate) fn overlay(&mut self, later: &Self) {
                $(if later.$key.is_some() { self.$key.clone_from(&later.$key); })*
            }
        }
    };
}

overridable! {
    /// Attributes of a road, or of a point on one.
    Attributes {
        /// Whether cars may use the road.
        car: bool,
        /// Which way traffic may run.
        direction: Direction,
        /// The speed of travel in km/h, where the road has no speed limit.
        speed: u8,
        /// How many routing levels above the lowest hold the road, 0 to 3.
        rank: u8,
        /// A toll is due.
        toll: bool,
        /// The road is on a bridge.
        bridge: bool,
        /// The road is in a tunnel.
        tunnel: bool,
        /// The road is part of a roundabout.
        roundabout: bool,
        /// The road is a slip road.
        ramp: bool,
        /// The point has traffic signals.
        signal: bool,
        /// The point blocks cars.
        barrier: bool,
        /// The point is an exit, whose number goes to the slip road that leaves it.
        exit: bool,
    }
}

overridable! {
    /// For each value, the fields to take it from; the first that is filled wins.
    Fields {
        /// The name, then its fallbacks for a character set that cannot hold it. `{language}` stands for the project's language.
        name: Vec<String>,
        /// The route number.
        number: Vec<String>,
        /// The destinations on the signpost.
        destination: Vec<String>,
        /// The destinations for a driver who follows the line; wins over `destination`.
        destination_forward: Vec<String>,
        /// The destinations for a driver who goes against the line; wins over `destination`.
        destination_backward: Vec<String>,
        /// The exit number.
        exit_number: Vec<String>,
        /// The speed limit: km/h, or a number followed by `mph` or `knots`.
        speed_limit: Vec<String>,
        /// A number that ranks labels of one class, such as a population.
        importance: Vec<String>,
    }
}

impl Profile {
    /// Reads one of the profiles that are compiled in.
    pub(crate) fn built_in(text: &str) -> Result<Self> {
        toml::from_str(text).map_err(|cause| {
            Error::setting("profile", format!("a built-in profile is broken: {cause}"))
        })
    }

    /// This profile with another laid over it, whose rules come first and adjustments last.
    pub(crate) fn overridden_by(mut self, later: &Self) -> Self {
        self.rules.splice(..0, later.rules.iter().cloned());
        self.adjustments.extend_from_slice(&later.adjustments);
        self.fields.overlay(&later.fields);
        self.speeds.extend(&later.speeds);
        self.levels.extend(&later.levels);
        self
    }

    /// The fields that it names, each with its key from `profile` on; but not those that vary by language.
    pub(crate) fn named_fields(&self) -> Vec<(String, &str)> {
        let rules = self
            .rules
            .iter()
            .enumerate()
            .map(|(index, rule)| (format!("rules[{index}]"), &rule.when, &rule.unless));
        let adjustments = self
            .adjustments
            .iter()
            .enumerate()
            .map(|(index, it)| (format!("adjustments[{index}]"), &it.when, &it.unless));
        let mut named = Vec::new();
        for (place, when, unless) in rules.chain(adjustments) {
            for (key, tests) in [("when", when), ("unless", unless)] {
                named.extend(
                    tests
                        .keys()
                        .map(|name| (format!("profile.{place}.{key}.{name}"), name.as_str())),
                );
            }
        }
        let Fields {
            name,
            number,
            destination,
            destination_forward,
            destination_backward,
            exit_number,
            speed_limit,
            importance,
        } = &self.fields;
        let lists = [
            ("name", name),
            ("number", number),
            ("destination", destination),
            ("destination_forward", destination_forward),
            ("destination_backward", destination_backward),
            ("exit_number", exit_number),
            ("speed_limit", speed_limit),
            ("importance", importance),
        ];
        for (key, names) in lists {
            let fixed = names
                .iter()
                .flatten()
                .enumerate()
                .filter(|(_, name)| !name.contains('{'));
            named
                .extend(fixed.map(|(index, name)| {
                    (format!("profile.fields.{key}[{index}]"), name.as_str())
                }));
        }
        named
    }

    /// Checks what the types cannot; `key` is where the profile stands in the project.
    pub(crate) fn check(&self, key: &str) -> Result<()> {
        let rules = self
            .rules
            .iter()
            .enumerate()
            .map(|(index, rule)| ("rules", index, &rule.set));
        let adjustments = self
            .adjustments
            .iter()
            .enumerate()
            .map(|(index, adjustment)| ("adjustments", index, &adjustment.set));
        for (list, index, set) in rules.chain(adjustments) {
            if set.rank > Some(3) {
                return Err(Error::setting(
                    format!("{key}.{list}[{index}].set.rank"),
                    "ranks run from 0 to 3",
                ));
            }
            if set.speed == Some(0) {
                return Err(Error::setting(
                    format!("{key}.{list}[{index}].set.speed"),
                    "must be above 0; to close a road, set `car = false`",
                ));
            }
        }
        match self
            .speeds
            .iter()
            .find(|&(kind, &speed)| speed == 0 || !matches!(kind, Kind::Road(_)))
        {
            Some((kind, _)) => Err(Error::setting(
                format!("{key}.speeds.{}", kind.name()),
                "only a class of road has a speed, and it is above 0",
            )),
            None => Ok(()),
        }
    }
}
