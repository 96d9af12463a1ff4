//! The `access` table of a profile: which fields say where a car may go, and what their values mean.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::words::Words;

/// How far a car may use a road, or pass a barrier.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Access {
    /// Not at all.
    Closed,
    /// Only to begin or end a trip.
    Destination,
    /// Freely.
    Open,
}

/// Whom a value of an access field lets in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Admits {
    /// Any car.
    Open,
    /// A car that begins or ends its trip there.
    Destination,
    /// The same, but it opens no track or path, and at a barrier it blocks.
    Private,
    /// Only other traffic, such as buses. In a list, the other values decide.
    Others,
    /// No car. In a list, the other values can admit only a car that begins or ends its trip.
    Closed,
}

/// What a value of a one-way field means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum OneWay {
    /// Traffic runs both ways.
    Both,
    /// Only in the order of the points.
    Forward,
    /// Only against the order of the points.
    Backward,
    /// Neither way.
    Closed,
    /// Each way at its own times.
    Reversible,
    /// As if no table had the value, although a built-in one does.
    Unknown,
}

/// The fields that say where a car may go. For each direction, the first that is filled decides.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct AccessRules {
    /// The access fields, most specific first. Each is also read with `:forward` or `:backward`, then `:conditional`, after its name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fields: Option<Vec<String>>,
    /// Whom each of their values lets in. Any other value allows no through traffic, and is counted.
    pub values: BTreeMap<String, Admits>,
    /// The one-way fields, most specific first. Each is also read with `:conditional` after its name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub one_way_fields: Option<Vec<String>>,
    /// What each of their values means. Any other value allows no through traffic, and is counted.
    pub one_way_values: BTreeMap<String, OneWay>,
    /// The fields that make a point of a road a barrier.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub barrier_fields: Option<Vec<String>>,
    /// How far each kind of barrier lets a car pass where no access field says. Any other kind blocks, and is counted.
    pub barriers: BTreeMap<String, Access>,
    /// A condition that holds one of these texts, spaces aside, is not about an ordinary car, unless `<` follows.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub not_for_cars: Option<Vec<String>>,
}

impl AccessRules {
    /// Tells whether a list of values lets cars in, as an empty one does; `None` if that hangs on
    /// an unknown value.
    pub(crate) fn admits_cars(&self) -> impl Fn(&str) -> Option<bool> + use<> {
        let words = Words::new(&self.values);
        move |list| {
            let mut meanings = words.each(list).peekable();
            let is_for_cars = |it| !matches!(it, Admits::Others | Admits::Closed);
            if meanings.peek().is_none() || meanings.clone().flatten().any(is_for_cars) {
                return Some(true);
            }
            meanings.all(|it| it.is_some()).then_some(false)
        }
    }

    /// Takes the lists that `later` has, and adds its values.
    pub(super) fn overlay(&mut self, later: &Self) {
        for (own, later) in [
            (&mut self.fields, &later.fields),
            (&mut self.one_way_fields, &later.one_way_fields),
            (&mut self.barrier_fields, &later.barrier_fields),
            (&mut self.not_for_cars, &later.not_for_cars),
        ] {
            if later.is_some() {
                own.clone_from(later);
            }
        }
        overlay_words(&mut self.values, &later.values);
        overlay_words(&mut self.one_way_values, &later.one_way_values);
        overlay_words(&mut self.barriers, &later.barriers);
    }
}

/// Letter case does not count, so `No` replaces `no`.
pub(super) fn overlay_words<T: Copy>(own: &mut BTreeMap<String, T>, later: &BTreeMap<String, T>) {
    for (word, &meaning) in later {
        own.insert(word.to_ascii_lowercase(), meaning);
    }
}

/// The disc cannot store times, so a timed restriction holds either always or never.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum TimedRestrictions {
    /// Apply it at all times: no route is ever illegal.
    #[default]
    Always,
    /// Leave it out: no route is ever needlessly long.
    Never,
}
