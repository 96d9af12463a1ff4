//! The attributes that rules set, and the fields that a profile takes values from.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::access::Access;
use crate::Direction;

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
        /// Narrows what cars may do; it never opens anything.
        access: Access,
        /// In an adjustment: `access` holds only at certain times.
        timed: bool,
        /// In a rule or a default: the least specific access field that can open what is closed, or `""` for none.
        opened_by: String,
        /// Which way traffic may run.
        direction: Direction,
        /// The speed of travel in km/h, where the road has no speed limit.
        speed: u8,
        /// The speed in km/h that no speed limit raises it above. Adjustments can only lower it.
        top_speed: u8,
        /// Seconds lost at the point, or in getting on and off the road.
        delay: u16,
        /// How many routing levels above the lowest hold the road, 0 to 3.
        rank: u8,
        /// A toll is due.
        toll: bool,
        /// The road is on a bridge.
        bridge: bool,
        /// The road is in a tunnel.
        tunnel: bool,
        /// The road is part of a roundabout, or the point is a mini roundabout.
        roundabout: bool,
        /// The road is a slip road.
        ramp: bool,
        /// The ferry is a train that carries cars.
        train: bool,
        /// The point has traffic signals.
        signal: bool,
        /// The point blocks cars.
        barrier: bool,
        /// The point is an exit, whose number and name go to the road that branches off.
        exit: bool,
    }
}

/// Declares [`Fields`], and ways to go through all of its lists.
macro_rules! field_lists {
    ($(#[$about:meta])* $name:ident { $($(#[$doc:meta])* $key:ident: $type:ty,)* }) => {
        overridable! { $(#[$about])* $name { $($(#[$doc])* $key: $type,)* } }

        impl $name {
            pub(super) fn lists(&self) -> Vec<(&'static str, &Option<Vec<String>>)> {
                vec![$((stringify!($key), &self.$key),)*]
            }

            pub(super) fn lists_mut(&mut self) -> Vec<&mut Option<Vec<String>>> {
                vec![$(&mut self.$key,)*]
            }
        }
    };
}

field_lists! {
    /// For each value, the fields to take it from; the first that is filled wins.
    Fields {
        /// The name, then its fallbacks for a character set that cannot hold it. `{language}` stands for the project's language.
        name: Vec<String>,
        /// The route number.
        number: Vec<String>,
        /// The destinations on the signpost: the way that traffic runs, or along the line of a two-way road.
        destination: Vec<String>,
        /// The destinations for a driver who follows the line; wins over `destination`.
        destination_forward: Vec<String>,
        /// The destinations for a driver who goes against the line; wins over `destination`.
        destination_backward: Vec<String>,
        /// Its streets; `destination` clears the default.
        destination_street: Vec<String>,
        /// The road numbers on the signpost, which stand before its destinations.
        destination_number: Vec<String>,
        /// Those for a driver who follows the line; wins over `destination_number`.
        destination_number_forward: Vec<String>,
        /// Those for a driver who goes against the line; wins over `destination_number`.
        destination_number_backward: Vec<String>,
        /// The exit number.
        exit_number: Vec<String>,
        /// The speed limit: km/h, a number followed by `mph` or `knots`, or one of `speed_words`.
        speed_limit: Vec<String>,
        /// The limit for a driver who follows the line; wins over `speed_limit`.
        speed_limit_forward: Vec<String>,
        /// The limit for a driver who goes against the line; wins over `speed_limit`.
        speed_limit_backward: Vec<String>,
        /// The zone that implies a limit where none is stated: a country and one of `speed_words`, as `DE:urban`.
        speed_zone: Vec<String>,
        /// The time that a ferry takes: minutes, `HH:MM`, `HH:MM:SS` or as in ISO 8601.
        duration: Vec<String>,
        /// A number that ranks labels of one class, such as a population.
        importance: Vec<String>,
        /// Further names that a place or a town's boundary is found under. All that are filled count.
        other_names: Vec<String>,
        /// The number or name of a house. A point or an area that has one is an address. Later fields may add its name.
        house_number: Vec<String>,
        /// The street of an address or a place.
        street: Vec<String>,
        /// The block of an address without a street, as in Japan.
        block_number: Vec<String>,
        /// The parts of the name of that block's area.
        block_area: Vec<String>,
        /// The postal code.
        postal_code: Vec<String>,
        /// The town, where no boundary gives one.
        town: Vec<String>,
        /// The suburbs or districts that a query may name.
        district: Vec<String>,
        /// The states or provinces that a query may name.
        region: Vec<String>,
        /// The kind of a place of interest.
        category: Vec<String>,
        /// On an OpenStreetMap way between houses, which numbers lie on it: `odd`, `even`, `all`, `alphabetic` or a step.
        interpolation: Vec<String>,
        /// The house number on the left at a centre line's start.
        left_from: Vec<String>,
        /// That on the left at its end.
        left_to: Vec<String>,
        /// That on the right at its start.
        right_from: Vec<String>,
        /// That on the right at its end.
        right_to: Vec<String>,
        /// The street of the numbers on the left; by default the line's name.
        left_street: Vec<String>,
        /// That of the numbers on the right.
        right_street: Vec<String>,
        /// The postal code on the left; wins over `postal_code`.
        left_postal_code: Vec<String>,
        /// The postal code on the right; wins over `postal_code`.
        right_postal_code: Vec<String>,
    }
}
