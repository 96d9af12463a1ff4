//! The built-in profiles, and which of them knows a layer.

use crate::profile::{DRIVING, SPEEDS};
use crate::read::gis::tables::layer::Layer;
use crate::read::gis::tables::selection::exists;
use crate::read::gis::values::wording::fold;
use crate::{BuiltIn, Class, Kind, Profile, Result, RoadClass, Rule, Shape, TreatAs};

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

/// Where a layer's rules start from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Base {
    BuiltIn(BuiltIn),
    Whole(TreatAs),
}

impl Base {
    /// The base that knows the layer's fields.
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
                || has(&["subtype", "class", "names"]) =>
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
            Self::BuiltIn(BuiltIn::None) => "fields.name = ['name']",
            Self::Whole(_) => include_str!("../../../../profiles/whole_layer.toml"),
        })?;
        if let Self::Whole(whole) = self {
            profile.rules = whole_layer_rules(whole);
        }
        Ok(profile)
    }

    /// The field with each line's z-level.
    pub(crate) fn z_level(self) -> Option<&'static str> {
        matches!(self, Self::BuiltIn(BuiltIn::Osm | BuiltIn::Geofabrik)).then_some("layer")
    }
}

fn whole_layer_rules(whole: TreatAs) -> Vec<Rule> {
    /// Nothing tells large from small here, so these stay in sight on the coarse levels too.
    const COARSE: Option<i8> = Some(31);
    let rule = |class| Rule::new(Kind::Feature(class));
    match whole {
        TreatAs::Road => vec![Rule::new(Kind::Road(RoadClass::Local))],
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
        for base in [Osm, Geofabrik, Tiger, NaturalEarth, Overture]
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
