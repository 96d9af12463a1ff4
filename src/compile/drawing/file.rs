//! The fixture file as it is written. The doc comments become its schema.

use std::collections::BTreeMap;
use std::ops::Deref;

use kiwic_ingest::Kind;
use schemars::JsonSchema;
use serde::Deserialize;
use toml::Spanned;

use super::mistake::Span;
use crate::navigate::router::Metric;
use crate::navigate::search;

/// A value that knows its place in the file.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(transparent)]
#[schemars(inline)]
pub(super) struct Placed<T>(#[schemars(with = "T")] Spanned<T>);

impl<T> Placed<T> {
    pub fn span(&self) -> Span {
        self.0.span()
    }
}

impl<T> Deref for Placed<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.get_ref()
    }
}

pub(super) type Letters = Placed<String>;
pub(super) type RawTags = BTreeMap<String, String>;

/// A map drawn in text, with the layout and the routes that its disc must have.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(title = "kiwic fixture")]
pub(crate) struct FixtureFile {
    /// The version of this file format: 2, or 1 for the older meaning of roads. This key tells a fixture from a project.
    #[serde(rename = "fixture")]
    #[schemars(range(min = 1, max = 2))]
    pub(super) version: u32,
    /// Longitude and latitude of the anchor, in degrees.
    pub(super) origin: Placed<[f64; 2]>,
    /// The node that lies at the origin. By default it is the south-west corner of the box round
    /// all nodes.
    pub(super) anchor: Option<Letters>,
    /// Metres from one character to the next: one number, or [across, down].
    pub(super) scale: Placed<Scale>,
    /// The map, north up. Each letter or digit, of any script, is a node and stands once. Other
    /// characters are only for the eye.
    pub(super) drawing: Placed<String>,
    /// Roads and ferries. They meet where they list the same node.
    #[serde(default)]
    pub(super) roads: Vec<Road>,
    /// Signals, barriers and motorway exits.
    #[serde(default)]
    pub(super) nodes: Vec<Node>,
    /// Turn bans.
    #[serde(default)]
    pub(super) bans: Vec<Ban>,
    /// Rivers, railways, boundaries and coastlines.
    #[serde(default)]
    pub(super) lines: Vec<Line>,
    /// Water, parks and other areas.
    #[serde(default)]
    pub(super) areas: Vec<Area>,
    /// Places and points of interest.
    #[serde(default)]
    pub(super) labels: Vec<Label>,
    /// Houses, for the search index.
    #[serde(default)]
    pub(super) addresses: Vec<Address>,
    /// Places of interest, for the search index.
    #[serde(default)]
    pub(super) places: Vec<Place>,
    /// Parcels that are divided or integrated whatever they hold.
    #[serde(default)]
    pub(super) parcels: Vec<Parcel>,
    /// Borders that no region of the lowest routing level crosses.
    #[serde(default)]
    pub(super) region_borders: Vec<RegionBorder>,
    /// Routes that the build checks on the new disc before it replaces the output.
    #[serde(default)]
    pub(super) routes: Vec<Placed<Route>>,
    /// Searches that the build checks in the same way.
    #[serde(default)]
    pub(super) searches: Vec<Placed<Search>>,
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(
    untagged,
    expecting = "a scale is metres a character: one number, or [across, down]"
)]
pub(super) enum Scale {
    Square(f64),
    Oblong([f64; 2]),
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Road {
    /// Its nodes in order, such as "ABC". Spaces are ignored.
    pub nodes: Letters,
    /// A road class; "residential" by default.
    pub class: Option<Placed<Kind>>,
    /// Its name.
    pub name: Option<String>,
    /// Its route number.
    pub number: Option<String>,
    /// The destination on its signpost.
    pub destination: Option<String>,
    /// Drivable only in the order of its nodes. By default only a roundabout is.
    pub oneway: Option<bool>,
    /// Whether cars may use it. By default they may use all but a track or a path.
    pub car: Option<bool>,
    /// The speed limit in km/h.
    pub speed_limit: Option<std::num::NonZeroU8>,
    /// A slip road; its class is tertiary or higher.
    #[serde(default)]
    pub ramp: bool,
    /// A roundabout, or a part of one.
    #[serde(default)]
    pub roundabout: bool,
    /// A toll is due.
    #[serde(default)]
    pub toll: bool,
    /// On a bridge.
    #[serde(default)]
    pub bridge: bool,
    /// In a tunnel.
    #[serde(default)]
    pub tunnel: bool,
    /// A smooth curve through the nodes instead of straight lines.
    #[serde(default)]
    pub curved: bool,
    /// OpenStreetMap tags, which win over those that the other keys stand for.
    #[serde(default)]
    pub tags: RawTags,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Node {
    /// The node.
    pub at: Letters,
    /// It has traffic lights.
    #[serde(default)]
    pub signal: bool,
    /// Cars cannot pass it.
    #[serde(default)]
    pub barrier: bool,
    /// It is the motorway exit of this number.
    pub exit_number: Option<String>,
    /// OpenStreetMap tags, which win over those that the other keys stand for.
    #[serde(default)]
    pub tags: RawTags,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Ban {
    /// Three or more nodes that a car may not pass in this order, each next to the one before on
    /// a road. "ABA" bans a U-turn at B.
    pub path: Letters,
    /// The opposite: a car that enters the path must follow it.
    #[serde(default)]
    pub only: bool,
    /// OpenStreetMap tags of the restriction, such as `except`.
    #[serde(default)]
    pub tags: RawTags,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Line {
    /// Its nodes in order. A coastline has the land on its left.
    pub nodes: Letters,
    /// A class of line, such as "river", "railway" or "coastline".
    pub class: Placed<Kind>,
    /// Its name.
    pub name: Option<String>,
    /// A smooth curve through the nodes instead of straight lines.
    #[serde(default)]
    pub curved: bool,
    /// OpenStreetMap tags, which win over those that the other keys stand for.
    #[serde(default)]
    pub tags: RawTags,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Area {
    /// Its corners, either way round; the first need not be repeated.
    pub nodes: Letters,
    /// The corners of each hole in it.
    #[serde(default)]
    pub holes: Vec<Letters>,
    /// A class of area, such as "water", "park" or "forest". "land" is an island in the sea.
    pub class: Placed<Kind>,
    /// Its name.
    pub name: Option<String>,
    /// A smooth curve through the corners instead of straight lines.
    #[serde(default)]
    pub curved: bool,
    /// OpenStreetMap tags, which win over those that the other keys stand for.
    #[serde(default)]
    pub tags: RawTags,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Label {
    /// The node where it stands.
    pub at: Letters,
    /// Its text.
    pub name: String,
    /// A class of point, such as "city", "station" or "landmark"; "town" by default.
    pub class: Option<Placed<Kind>>,
    /// OpenStreetMap tags, which win over those that the other keys stand for.
    #[serde(default)]
    pub tags: RawTags,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Parcel {
    /// A node in the parcel; for an integration, in its south-west member.
    pub at: Letters,
    /// The parcel's level; the finest by default.
    pub level: Option<i8>,
    /// The division type, 1 to 3.
    pub divide: Option<Placed<u8>>,
    /// Rows and columns to integrate, each 1 to 8. [1, 1] keeps the parcel regular.
    pub integrate: Option<Placed<[u8; 2]>>,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct RegionBorder {
    /// Two nodes, such as "BC". The border is the meridian or the parallel halfway between them,
    /// whichever parts them more squarely.
    pub between: Letters,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Route {
    /// The start, the destination, and between them every node of a road that the route passes
    /// over, such as "ABED".
    pub path: Option<Letters>,
    /// The start, where `path` is not given.
    pub from: Option<Letters>,
    /// The destination, where `path` is not given.
    pub to: Option<Letters>,
    /// What the route has least of.
    #[serde(default)]
    pub by: Metric,
    /// False if there must be no route.
    pub exists: Option<Placed<bool>>,
    /// The names of the roads that it takes, in order. Unnamed roads are left out.
    pub roads: Option<Placed<Vec<String>>>,
    /// Its length in metres.
    pub distance_m: Option<Placed<f64>>,
    /// Its travel time in seconds.
    pub duration_s: Option<Placed<f64>>,
    /// By what share length and time may differ; 0.02 by default.
    pub tolerance: Option<Placed<f64>>,
}

/// A text, which may be written as a number.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected a text or a whole number")]
#[schemars(inline)]
pub(super) enum Code {
    Text(String),
    Number(u32),
}

impl std::fmt::Display for Code {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Text(text) => text.fmt(f),
            Self::Number(number) => number.fmt(f),
        }
    }
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Address {
    /// The node where it stands.
    pub at: Letters,
    /// Its number, such as 12 or "12a".
    pub number: Code,
    /// The name of its street.
    pub street: String,
    /// Its postal code.
    pub postal_code: Option<Code>,
    /// Its town; by default the nearest label's.
    pub town: Option<String>,
    /// OpenStreetMap tags, which win over those that the other keys stand for.
    #[serde(default)]
    pub tags: RawTags,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Place {
    /// The node where it stands.
    pub at: Letters,
    /// A built-in category, such as "fuel", "food" or "hotel".
    pub category: Placed<String>,
    /// Its name. Only some categories, such as "fuel" and "parking", are kept without one.
    pub name: Option<String>,
    /// OpenStreetMap tags, which win over those that the other keys stand for.
    #[serde(default)]
    pub tags: RawTags,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Search {
    /// The text to search for.
    pub query: Option<String>,
    /// The node to search near.
    pub near: Option<Letters>,
    /// The category to search in.
    pub category: Option<String>,
    /// False if nothing may be found.
    pub exists: Option<Placed<bool>>,
    /// The node at which the best result lies, to half a character.
    pub at: Option<Letters>,
    /// The kind of the best result.
    pub kind: Option<Placed<search::Kind>>,
    /// Its name.
    pub name: Option<Placed<String>>,
    /// Its town.
    pub town: Option<Placed<String>>,
}
