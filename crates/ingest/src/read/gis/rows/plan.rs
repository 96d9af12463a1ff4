//! Everything that is decided about a layer before its first row is read.

use std::path::Path;

use super::check::unknown_shift;
use crate::profile::{Classifier, Key};
use crate::read::gis::geometry::crs::{Projector, Unusable};
use crate::read::gis::roads::topology::Mending;
use crate::read::gis::schemas::built_in::{Base, TAG_COLUMNS};
use crate::read::gis::schemas::overture;
use crate::read::gis::tables::layer::Layer;
use crate::read::gis::tables::selection::{Selection, exists};
use crate::{BuiltIn, Profile, Result, Settings, Source, SpeedUnit, TimedRestrictions};

/// What coordinates are taken for when nothing says.
pub(crate) const DEGREES: &str = "EPSG:4326";

pub(crate) struct Plan<'a> {
    pub(crate) layer: &'a Layer,
    /// The layer's number in [`SourceId::Row`](crate::SourceId::Row).
    pub(crate) number: u32,
    pub(crate) base: Option<Base>,
    pub(crate) selection: Selection,
    pub(crate) classifier: Classifier,
    /// The slot of each field that the profile uses.
    pub(crate) keys: Vec<(Key, usize)>,
    /// The slots that hold speed limits, and the unit to give those that have none.
    pub(crate) speeds: (Vec<usize>, &'static str),
    /// The slots that hold a label's importance.
    pub(crate) counts: Vec<usize>,
    /// The slots that hold further OpenStreetMap tags.
    pub(crate) tag_lists: Vec<usize>,
    /// The slot of `oneway`, if only the customary letters say what its values mean.
    pub(crate) lettered_one_way: Option<usize>,
    pub(crate) projector: Projector,
    /// The file or the project says what the coordinates are.
    pub(crate) has_crs: bool,
    pub(crate) roads: RoadPlan<'a>,
}

/// The slots and settings that say how roads join.
pub(crate) struct RoadPlan<'a> {
    /// The link id, and the restriction table that uses it.
    pub(crate) link: Option<(usize, &'a Path)>,
    pub(crate) nodes: Option<[usize; 2]>,
    pub(crate) levels: Levels,
    pub(crate) mending: Mending,
    pub(crate) overture: Option<overture::Columns>,
    pub(crate) timed: TimedRestrictions,
}

#[derive(Clone, Copy)]
pub(crate) enum Levels {
    None,
    /// One for the whole line. A field that only the built-in profile names may hold anything.
    Whole {
        slot: usize,
        lenient: bool,
    },
    Ends([usize; 2]),
}

/// The base that the source names, or else the one that knows the layer.
pub(crate) fn base_of(layer: &mut Layer, source: &Source) -> Result<Option<Base>> {
    let named = source
        .treat_as
        .map(Base::Whole)
        .or(source.extends.map(Base::BuiltIn));
    if named.is_none() && Base::of(layer).is_none() && source.profile.rules.is_empty() {
        layer.complete_fields()?;
    }
    Ok(named.or_else(|| Base::of(layer)))
}

pub(crate) fn projector(layer: &Layer, source: &Source) -> Result<Projector> {
    let crs = source
        .crs
        .as_deref()
        .or(layer.crs.as_deref())
        .unwrap_or(DEGREES);
    Projector::new(crs, source.datum_shift.as_deref()).map_err(|unusable| match unusable {
        Unusable::Datum(datum) => layer.fault(unknown_shift(&datum)),
        Unusable::Definition(cause) => layer.fault(format!("its coordinate system cannot be used: {cause}; set the source's `crs`, such as \"EPSG:25832\"")),
    })
}

impl<'a> Plan<'a> {
    pub(crate) fn new(
        (layer, number): (&'a Layer, u32),
        base: Option<Base>,
        source: &'a Source,
        settings: &Settings,
    ) -> Result<Self> {
        let mut profile = base.unwrap_or(Base::BuiltIn(BuiltIn::None)).profile()?;
        // The project's choice of a class's level must beat that of a built-in rule for a whole layer.
        if let Some(Base::Whole(_)) = base {
            let is_chosen = |class| {
                [&settings.profile, &source.profile]
                    .iter()
                    .any(|profile| profile.levels.contains_key(&class))
            };
            profile
                .rules
                .iter_mut()
                .filter(|rule| is_chosen(rule.class))
                .for_each(|rule| rule.level = None);
        }
        let mut profile = profile
            .overridden_by(&applicable(&settings.profile, layer))
            .overridden_by(&source.profile);
        if let Some(name) = &source.name {
            profile.fields.name = Some(vec![name.clone()]);
        }
        let classifier = Classifier::new(
            &profile,
            settings.language.as_deref(),
            settings.timed_restrictions,
        );
        let mut selection = Selection::new(&layer.fields);
        let keys = classifier
            .keys()
            .map(|(key, name)| (key, selection.select(name)))
            .collect();
        let speed_unit = if source.roads.speed_unit == SpeedUnit::Mph {
            " mph"
        } else {
            ""
        };
        let mut slots = |lists: &[&Option<Vec<String>>]| {
            let names = lists.iter().copied().flatten().flatten();
            names.map(|name| selection.select(name)).collect()
        };
        let fields = &profile.fields;
        let speeds = slots(&[
            &fields.speed_limit,
            &fields.speed_limit_forward,
            &fields.speed_limit_backward,
        ]);
        let counts = slots(&[&fields.importance]);
        let is_osm = base == Some(Base::BuiltIn(BuiltIn::Osm));
        let tag_lists = TAG_COLUMNS
            .iter()
            .filter(|column| is_osm && exists(&layer.fields, column))
            .map(|column| selection.select(column))
            .collect();
        let mut own_adjustments = settings
            .profile
            .adjustments
            .iter()
            .chain(&source.profile.adjustments);
        let is_lettered = matches!(base, Some(Base::Whole(_)))
            && profile.access.one_way_fields.is_none()
            && !own_adjustments.any(|adjustment| adjustment.set.direction.is_some());
        let lettered_one_way = is_lettered.then(|| selection.select("oneway"));
        let roads = RoadPlan::new(source, base, settings.timed_restrictions, &mut selection);
        let (projector, has_crs) = (
            projector(layer, source)?,
            source.crs.is_some() || layer.crs.is_some(),
        );
        Ok(Self {
            layer,
            number,
            base,
            selection,
            classifier,
            keys,
            speeds: (speeds, speed_unit),
            counts,
            tag_lists,
            lettered_one_way,
            projector,
            has_crs,
            roads,
        })
    }
}

/// The project's profile without the lists of fields that this layer has none of, so that naming
/// one layer's name field does not take the names from all others.
fn applicable(profile: &Profile, layer: &Layer) -> Profile {
    let mut profile = profile.clone();
    for list in profile.field_lists_mut() {
        list.take_if(|names| {
            !names.is_empty()
                && !names
                    .iter()
                    .any(|name| name.contains('{') || exists(&layer.fields, name))
        });
    }
    profile
}

impl<'a> RoadPlan<'a> {
    fn new(
        source: &'a Source,
        base: Option<Base>,
        timed: TimedRestrictions,
        selection: &mut Selection,
    ) -> Self {
        let roads = &source.roads;
        let overture = (base == Some(Base::BuiltIn(BuiltIn::Overture)))
            .then(|| overture::Columns::select(selection));
        let mut slot = |name: Option<&str>| name.map(|name| selection.select(name));
        let mut pair = |from: &Option<String>, to: &Option<String>| {
            Some([slot(from.as_deref())?, slot(to.as_deref())?])
        };
        let (nodes, ends) = (
            pair(&roads.from_node, &roads.to_node),
            pair(&roads.from_z_level, &roads.to_z_level),
        );
        let levels = match (
            ends,
            slot(roads.z_level.as_deref().or(base.and_then(Base::z_level))),
        ) {
            (Some(ends), _) => Levels::Ends(ends),
            (None, Some(slot)) => Levels::Whole {
                slot,
                lenient: roads.z_level.is_none(),
            },
            (None, None) => Levels::None,
        };
        let mending = Mending {
            snap_metres: roads.snap as f32,
            split: roads.split_at_crossings,
        };
        Self {
            link: slot(roads.id.as_deref()).zip(roads.restrictions.as_deref()),
            nodes,
            levels,
            mending,
            overture,
            timed,
        }
    }
}
