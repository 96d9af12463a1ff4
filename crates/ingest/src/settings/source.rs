//! The settings of one input file.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::str::FromStr;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Serialize};

use super::tables::{Join, RestrictionTable};
use crate::{Kind, Patterns, Profile};

/// One input file. Every key but `path` is for GIS layers, not for OpenStreetMap files.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Source {
    /// The file or folder, or a pattern such as `roads/*.shp`, relative to the project file.
    pub path: PathBuf,
    /// The one layer to read from a GeoPackage, workbook, archive or folder. All of them by default.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub layer: Option<String>,
    /// The coordinate reference system, as `EPSG:27700`, a PROJ string or WKT. By default the file's own, or else degrees on WGS 84.
    #[serde(
        default,
        skip_serializing_if = "Option::is_none",
        deserialize_with = "code_or_text"
    )]
    #[schemars(with = "Option<CodeOrText>")]
    pub crs: Option<String>,
    /// The shift from the datum to WGS 84: three translations in metres, or these, three rotations in arc seconds and a scale in ppm, as in PROJ's `towgs84`. By default the datum's usual one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub datum_shift: Option<Vec<f64>>,
    /// The code page of a Shapefile, CSV or GeoJSON file, such as `windows-1252` or `CP932`. By default the file's own, or else UTF-8.
    #[serde(
        default,
        skip_serializing_if = "Option::is_none",
        deserialize_with = "code_or_text"
    )]
    #[schemars(with = "Option<CodeOrText>")]
    pub encoding: Option<String>,
    /// The columns of a CSV or Parquet file that hold the geometry: one with WKT or WKB, or two with east and north. By default those with a customary name.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub geometry: Vec<String>,
    /// What every feature is that no rule of the project matches: `road`, `water`, `park`, `boundary`, `railway`, `place`, any class, or for the search index alone `address`, `poi` or `town_area`. It takes the place of a built-in profile.
    #[serde(default, rename = "as", skip_serializing_if = "Option::is_none")]
    pub treat_as: Option<TreatAs>,
    /// The field that holds names, or several composed as `{NAME} {TYPE}`. By default the profile's, or else one called `name`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// Values that mean "empty", besides `NULL` and its like. They do not count in access and one-way fields.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub placeholders: Vec<String>,
    /// Tables that give the rows further fields, or their geometry.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub joins: Vec<Join>,
    /// The built-in profile to start from. By default the one that knows the layer's fields.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub extends: Option<BuiltIn>,
    /// Rules for this source alone. They come before those of the project and of the built-in profile.
    #[serde(default)]
    pub profile: Profile,
    /// How centre lines become a network.
    #[serde(default)]
    pub roads: RoadSettings,
    /// The file stands for a drawing of version 1, whose roads keep the meaning that they had.
    #[doc(hidden)]
    #[serde(skip)]
    pub is_first_drawing: bool,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected a text or a number")]
#[schemars(inline)]
enum CodeOrText {
    Text(String),
    Code(u32),
}

fn code_or_text<'de, D: serde::Deserializer<'de>>(
    input: D,
) -> std::result::Result<Option<String>, D::Error> {
    Ok(Option::deserialize(input)?.map(|value| match value {
        CodeOrText::Text(text) => text,
        CodeOrText::Code(code) => code.to_string(),
    }))
}

impl Source {
    /// A source whose format and profile are told from its content.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            ..Self::default()
        }
    }
}

/// How a layer's centre lines become a network. By default they join wherever they share a vertex.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct RoadSettings {
    /// The field with the link ids that the restriction table uses.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    /// The field with the id of the node at a line's start. With `to_node`, lines join only where these ids are equal.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from_node: Option<String>,
    /// The field with the id of the node at a line's end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub to_node: Option<String>,
    /// The node ids hold in this source alone, so it joins other sources where their ends touch.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub own_node_ids: bool,
    /// A row that matches these patterns has its line drawn from its end to its start, and is turned round.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub drawn_backwards: BTreeMap<String, Patterns>,
    /// The field with a whole line's z-level. Lines that cross on different levels do not join; a bridge still joins the road that it ends on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub z_level: Option<String>,
    /// The field with the z-level at a line's start. With `to_z_level`, lines join only where their levels are equal.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from_z_level: Option<String>,
    /// The field with the z-level at a line's end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub to_z_level: Option<String>,
    /// Move an end that touches nothing onto a road within this many metres, at most 100.
    pub snap: f64,
    /// Make a junction wherever two lines on one z-level cross without a shared vertex.
    pub split_at_crossings: bool,
    /// The unit of speed limits that are bare numbers.
    pub speed_unit: SpeedUnit,
    /// A table of turn restrictions in any format, with the columns `from`, `to`, and perhaps `via`, `type`, `direction` and `times`, relative to the project file.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub restrictions: Option<PathBuf>,
    /// That table's own names for its columns and kinds of restriction.
    pub restriction_table: RestrictionTable,
}

/// The unit of a speed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SpeedUnit {
    /// Kilometres an hour.
    #[default]
    Kmh,
    /// Miles an hour.
    Mph,
}

/// A profile that is compiled in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum BuiltIn {
    /// OpenStreetMap tags, also as the columns of a layer.
    Osm,
    /// Geofabrik's OpenStreetMap Shapefiles.
    Geofabrik,
    /// The US Census Bureau's TIGER/Line files.
    Tiger,
    /// Natural Earth.
    NaturalEarth,
    /// Overture Maps.
    Overture,
    /// No rules at all.
    None,
    /// Ordnance Survey's OS Open Roads.
    OsOpenRoads,
    /// IGN's BD TOPO.
    BdTopo,
    /// The link table of a GMNS network, with the tables beside it.
    Gmns,
}

impl BuiltIn {
    /// The name that a project file uses.
    pub fn name(self) -> &'static str {
        match self {
            Self::Osm => "osm",
            Self::Geofabrik => "geofabrik",
            Self::Tiger => "tiger",
            Self::NaturalEarth => "natural_earth",
            Self::Overture => "overture",
            Self::None => "none",
            Self::OsOpenRoads => "os_open_roads",
            Self::BdTopo => "bd_topo",
            Self::Gmns => "gmns",
        }
    }
}

/// What a whole layer is taken for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "&'static str")]
#[non_exhaustive]
pub enum TreatAs {
    /// Minor through roads.
    Road,
    /// Named places.
    Place,
    /// Features of this class. `water` also makes rivers of lines.
    Class(Kind),
    /// Addresses for the search index.
    Address,
    /// Places of interest for the search index.
    Poi,
    /// The boundaries of towns, for the search index.
    TownArea,
}

impl TreatAs {
    const USUAL: [&str; 9] = [
        "road",
        "water",
        "park",
        "boundary",
        "railway",
        "place",
        "address",
        "poi",
        "town_area",
    ];

    fn all() -> impl Iterator<Item = Self> {
        [
            Self::Road,
            Self::Place,
            Self::Address,
            Self::Poi,
            Self::TownArea,
        ]
        .into_iter()
        .chain(
            Kind::all()
                .filter(|&kind| kind != Kind::Skip)
                .map(Self::Class),
        )
    }

    /// The name that a project file uses.
    pub fn name(self) -> &'static str {
        match self {
            Self::Road => "road",
            Self::Place => "place",
            Self::Class(kind) => kind.name(),
            Self::Address => "address",
            Self::Poi => "poi",
            Self::TownArea => "town_area",
        }
    }
}

impl FromStr for TreatAs {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        Self::all()
            .find(|known| known.name().eq_ignore_ascii_case(name))
            .ok_or_else(|| {
                // Worded as serde words it, so that callers' suggestions work on it too.
                let others = Self::all()
                    .map(Self::name)
                    .filter(|name| !Self::USUAL.contains(name));
                let known: Vec<_> = Self::USUAL
                    .into_iter()
                    .chain(others)
                    .map(|name| format!("`{name}`"))
                    .collect();
                format!(
                    "unknown variant `{name}`, expected one of {}",
                    known.join(", ")
                )
            })
    }
}

impl TryFrom<String> for TreatAs {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        name.parse()
    }
}

impl From<TreatAs> for &'static str {
    fn from(kind: TreatAs) -> Self {
        kind.name()
    }
}

impl JsonSchema for TreatAs {
    fn schema_name() -> Cow<'static, str> {
        "TreatAs".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({ "type": "string", "enum": Self::all().map(Self::name).collect::<Vec<_>>() })
    }
}
