//! The built-in profiles, and which of them knows a layer.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::profile::{DRIVING, SPEEDS};
use crate::read::gis::tables::layer::Layer;
use crate::read::gis::tables::selection::exists;
use crate::read::gis::values::wording::fold;
use crate::{
    BuiltIn, Class, Error, Kind, Profile, Result, RoadClass, RoadSettings, Rule, Shape, Source,
    TreatAs,
};

/// The keys that make an OpenStreetMap element something to draw.
const OSM_KEYS: [&str; 10] = [
    "highway",
    "railway",
    "waterway",
    "natural",
    "landuse",
    "leisure",
    "amenity",
    "place",
    "admin_level",
    "aeroway",
];
/// Columns that hold all other tags: GDAL's as `"key"=>"value"`, other tools' as JSON.
pub(crate) const TAG_COLUMNS: [&str; 3] = ["other_tags", "all_tags", "tags"];

const ADDRESSES: &str = include_str!("../../../../profiles/addresses.toml");
const POINTS_OF_INTEREST: &str = include_str!("../../../../profiles/points_of_interest.toml");

/// Where a layer's rules start from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Base {
    BuiltIn(BuiltIn),
    Whole(TreatAs),
    /// Only its fields suggest addresses or places of interest, so only its points are taken so.
    Suggested(TreatAs),
}

/// What a schema implies besides its rules: the table `source` of its file.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Habits {
    /// What other editions call a field.
    pub(crate) aliases: BTreeMap<String, Vec<String>>,
    placeholders: Vec<String>,
    roads: RoadSettings,
}

impl Habits {
    /// The source with what it leaves unsaid filled in, as far as the layer has the fields.
    pub(crate) fn fill_in(self, source: &Source, layer: &Layer) -> Source {
        let (mut source, usual) = (source.clone(), self.roads);
        source.placeholders.extend(self.placeholders);
        let roads = &mut source.roads;
        let has = |name: &Option<String>| name.as_ref().is_some_and(|it| exists(&layer.fields, it));
        let is_free = roads.from_node.is_none() && !roads.split_at_crossings;
        if is_free && has(&usual.from_node) && has(&usual.to_node) {
            (roads.from_node, roads.to_node) = (usual.from_node, usual.to_node);
        }
        roads.id = roads.id.take().or(usual.id);
        if roads.drawn_backwards.is_empty() {
            roads.drawn_backwards = usual.drawn_backwards;
        }
        source
    }
}

impl Base {
    /// The base that the source names, or else the one that knows the layer.
    pub(crate) fn choose(
        layer: &mut Layer,
        source: &Source,
        project: &Profile,
    ) -> Result<Option<Self>> {
        let named = source
            .treat_as
            .map(Self::Whole)
            .or(source.extends.map(Self::BuiltIn));
        if named.is_none() && Self::of(layer).is_none() && source.profile.rules.is_empty() {
            layer.complete_fields()?;
        }
        // Who wrote rules for a supplier's layer has said what to keep of it.
        let mut tested = project.rules.iter().flat_map(|rule| rule.when.keys());
        let has_rules = !source.profile.rules.is_empty()
            || tested.any(|name| exists(&layer.fields, name))
            || project.rules.iter().any(|rule| rule.when.is_empty());
        let of_supplier = || Self::of_supplier(layer).filter(|_| !has_rules);
        let of_destinations = || Self::of_destinations(layer).filter(|_| !has_rules);
        Ok(named
            .or_else(|| Self::of(layer))
            .or_else(of_supplier)
            .or_else(of_destinations))
    }

    /// A layer of addresses or of places of interest, by its customary fields.
    fn of_destinations(layer: &Layer) -> Option<Self> {
        let fields = Self::Whole(TreatAs::Poi).profile().ok()?.fields;
        let has = |names: &Option<Vec<String>>| {
            names.iter().flatten().any(|it| exists(&layer.fields, it))
        };
        // `type` and its like also stand in layers of anything else.
        let has_category = ["category", "poi_type"]
            .iter()
            .any(|it| exists(&layer.fields, it));
        match () {
            _ if has(&fields.name) && has_category => Some(Self::Suggested(TreatAs::Poi)),
            _ if has(&fields.house_number) && has(&fields.street) => {
                Some(Self::Suggested(TreatAs::Address))
            }
            _ => None,
        }
    }

    fn of_supplier(layer: &Layer) -> Option<Self> {
        let has = |names: &[&str]| names.iter().all(|name| exists(&layer.fields, name));
        Some(Self::BuiltIn(match () {
            _ if has(&["formOfWay", "function"]) || has(&["formOfWay", "roadFunction"]) => {
                BuiltIn::OsOpenRoads
            }
            _ if has(&["ROAD_MTFCC"]) => BuiltIn::Tiger,
            _ if has(&["NATURE", "IMPORTANCE", "SENS"])
                || has(&["ID", "PREC_PLANI"])
                || has(&["ID", "ORIGIN_NOM"])
                || has(&["cleabs"]) =>
            {
                BuiltIn::BdTopo
            }
            _ if has(&["link_id", "from_node_id", "to_node_id"])
                && ["directed", "dir_flag", "free_speed", "geometry_id"]
                    .iter()
                    .any(|it| has(&[it])) =>
            {
                BuiltIn::Gmns
            }
            _ => return None,
        }))
    }

    /// The rules and the habits of a supplier's schema.
    fn supplier_file(self) -> Result<Option<(Profile, Habits)>> {
        let text = match self {
            Self::BuiltIn(BuiltIn::OsOpenRoads) => {
                include_str!("../../../../profiles/os_open_roads.toml")
            }
            Self::BuiltIn(BuiltIn::BdTopo) => include_str!("../../../../profiles/bd_topo.toml"),
            Self::BuiltIn(BuiltIn::Gmns) => include_str!("../../../../profiles/gmns.toml"),
            _ => return Ok(None),
        };
        let read = || {
            let mut table: toml::Table = toml::from_str(text)?;
            let habits = table
                .remove("source")
                .map(toml::Value::try_into)
                .transpose()?;
            Ok(Some((table.try_into()?, habits.unwrap_or_default())))
        };
        read().map_err(|cause: toml::de::Error| {
            Error::setting("profile", format!("a built-in profile is broken: {cause}"))
        })
    }

    pub(crate) fn habits(self) -> Result<Habits> {
        let mut habits = self.supplier_file()?.unwrap_or_default().1;
        if self == Self::BuiltIn(BuiltIn::Tiger) {
            // As the layer of address ranges calls it.
            (habits.aliases).insert("MTFCC".into(), vec!["ROAD_MTFCC".into()]);
        }
        Ok(habits)
    }

    /// The base that knows the layer's fields, whatever rules the project has.
    pub(crate) fn of(layer: &Layer) -> Option<Self> {
        let has = |names: &[&str]| names.iter().all(|name| exists(&layer.fields, name));
        let any = |names: &[&str]| names.iter().any(|name| has(&[name]));
        // The sea and land polygons made from OpenStreetMap's coastline have only a name to go by.
        let is_coast = |name: &str| {
            fold(&layer.name).contains(name)
                && layer
                    .fields
                    .iter()
                    .all(|field| ["x", "y", "fid"].contains(&fold(field).as_str()))
        };
        Some(Self::BuiltIn(match () {
            _ if has(&["subtype", "connectors"])
                || has(&["id", "version", "sources"])
                || has(&["subtype", "class", "names"])
                || has(&["names"]) && any(&["categories", "taxonomy"])
                || has(&["address_levels", "street"]) =>
            {
                BuiltIn::Overture
            }
            _ if has(&["fclass"]) && any(&["osm_id", "code", "oneway"]) => BuiltIn::Geofabrik,
            _ if any(&["MTFCC", "CFCC"]) => BuiltIn::Tiger,
            _ if any(&["featurecla", "featureclass"])
                || has(&["continent"]) && any(&["iso_a2", "iso_a3"]) =>
            {
                BuiltIn::NaturalEarth
            }
            _ if any(&OSM_KEYS)
                || any(&TAG_COLUMNS[..2])
                || has(&["tags"]) && any(&["osm_id", "feature_id"]) =>
            {
                BuiltIn::Osm
            }
            _ if is_coast("waterpolygons") => {
                return Some(Self::Whole(TreatAs::Class(Kind::Feature(Class::Sea))));
            }
            _ if is_coast("landpolygons") => {
                return Some(Self::Whole(TreatAs::Class(Kind::Feature(Class::Land))));
            }
            _ => return None,
        }))
    }

    pub(crate) fn profile(self) -> Result<Profile> {
        let mut profile = Profile::built_in(match self {
            Self::BuiltIn(BuiltIn::Osm) => return crate::read::osm::profile(),
            Self::BuiltIn(BuiltIn::Geofabrik) => {
                return Profile::layered(&[
                    SPEEDS,
                    include_str!("../../../../profiles/geofabrik.toml"),
                ]);
            }
            Self::BuiltIn(BuiltIn::Tiger) => include_str!("../../../../profiles/tiger.toml"),
            Self::BuiltIn(BuiltIn::NaturalEarth) => {
                include_str!("../../../../profiles/natural_earth.toml")
            }
            Self::BuiltIn(BuiltIn::Overture) => {
                return Profile::layered(&[
                    SPEEDS,
                    DRIVING,
                    include_str!("../../../../profiles/overture.toml"),
                ]);
            }
            Self::BuiltIn(BuiltIn::OsOpenRoads | BuiltIn::BdTopo | BuiltIn::Gmns) => {
                return Ok(self.supplier_file()?.unwrap_or_default().0);
            }
            Self::BuiltIn(BuiltIn::None) => "fields.name = ['name']",
            Self::Suggested(whole) => return Self::Whole(whole).profile(),
            Self::Whole(TreatAs::Address) => ADDRESSES,
            Self::Whole(TreatAs::Poi) => return Profile::layered(&[ADDRESSES, POINTS_OF_INTEREST]),
            Self::Whole(TreatAs::TownArea) => {
                "fields.name = ['name_{language}', 'name']\nboundaries = [{}]"
            }
            Self::Whole(_) => include_str!("../../../../profiles/whole_layer.toml"),
        })?;
        if let Self::Whole(whole) = self {
            profile.rules = whole_layer_rules(whole);
        }
        Ok(profile)
    }

    /// The field with each line's z-level.
    pub(crate) fn z_level(self) -> Option<&'static str> {
        match self {
            Self::BuiltIn(BuiltIn::Osm | BuiltIn::Geofabrik) => Some("layer"),
            Self::BuiltIn(BuiltIn::BdTopo) => Some("POS_SOL"),
            _ => None,
        }
    }
}

fn whole_layer_rules(whole: TreatAs) -> Vec<Rule> {
    /// Nothing tells large from small here, so these stay in sight on the coarse levels too.
    const COARSE: Option<i8> = Some(31);
    let rule = |class| Rule::new(Kind::Feature(class));
    match whole {
        TreatAs::Road => vec![Rule::new(Kind::Road(RoadClass::Local))],
        TreatAs::Address | TreatAs::Poi | TreatAs::TownArea => Vec::new(),
        TreatAs::Place => vec![Rule {
            level: COARSE,
            ..rule(Class::Town)
        }],
        TreatAs::Class(Kind::Feature(Class::Water)) => vec![
            rule(Class::Water),
            Rule {
                shape: Some(Shape::Line),
                ..rule(Class::River)
            },
        ],
        TreatAs::Class(Kind::Feature(Class::Boundary)) => vec![
            Rule {
                level: COARSE,
                also: true,
                ..rule(Class::Boundary)
            },
            Rule {
                level: COARSE,
                shape: Some(Shape::Area),
                ..rule(Class::State)
            },
        ],
        TreatAs::Class(kind) => vec![Rule::new(kind)],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_built_in_profile_is_valid() {
        use BuiltIn::*;
        for base in [
            Osm,
            Geofabrik,
            Tiger,
            NaturalEarth,
            Overture,
            OsOpenRoads,
            BdTopo,
            Gmns,
        ]
        .map(Base::BuiltIn)
        .into_iter()
        .chain([Base::Whole(TreatAs::Road)])
        {
            let profile = base.profile().unwrap();
            profile.check("profile").unwrap();
            assert!(
                !profile.rules.is_empty() && profile.fields.name.is_some(),
                "{base:?}"
            );
        }
    }
}
