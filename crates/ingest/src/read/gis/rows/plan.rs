//! Everything that is decided about a layer before its first row is read.

use std::path::Path;

use super::check::unknown_shift;
use super::gaps::Watch;
use crate::profile::{Classifier, Key};
use crate::read::gis::geometry::crs::{Projector, Unusable};
use crate::read::gis::roads::topology::{IdHash, Mending};
use crate::read::gis::schemas::built_in::{Base, TAG_COLUMNS};
use crate::read::gis::schemas::{cut_tags, overture};
use crate::read::gis::tables::filter::Filter;
use crate::read::gis::tables::layer::Layer;
use crate::read::gis::tables::selection::{Selection, exists, find};
use crate::read::gis::values::numbers::plain_id;
use crate::read::gis::values::value_list;
use crate::read::gis::values::wording::fold;
use crate::{
    Adjustment, BuiltIn, OneWay, Profile, RestrictionType, Result, Settings, Source, SpeedUnit,
    TimedRestrictions, TreatAs,
};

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
    /// The fields that may hold a list of values, as in the exports of OSMnx.
    pub(crate) value_lists: Vec<(&'static str, usize)>,
    /// The slots that hold further OpenStreetMap tags.
    pub(crate) tag_lists: Vec<usize>,
    /// The slot of `oneway`, if only the customary letters say what its values mean.
    pub(crate) lettered_one_way: Option<usize>,
    pub(crate) watches: Vec<Watch>,
    /// The project does not say that the layer has no names.
    pub(crate) wants_names: bool,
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
    /// The source's file, if its node ids hold in it alone.
    node_scope: Option<(&'a Path, &'a Option<String>)>,
    pub(crate) lists_allowed_moves: bool,
    pub(crate) drawn_backwards: Option<Filter>,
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
        let own = applicable(&settings.profile, layer).overridden_by(&source.profile);
        let turning = own
            .adjustments
            .iter()
            .filter(|it| it.set.direction.is_some());
        let turning: Vec<_> = turning.collect();
        let mut selection = Selection::new(&layer.fields);
        selection.aliases = base
            .map(Base::habits)
            .transpose()?
            .unwrap_or_default()
            .aliases;
        let is_osm = base == Some(Base::BuiltIn(BuiltIn::Osm));
        let doubtful = if is_osm {
            doubtful_columns(layer, &own)
        } else {
            Vec::new()
        };
        selection.doubtful.clone_from(&doubtful);
        let known = profile.access.one_way_values.keys();
        let mut watches = Watch::of_directions(&turning, known, &mut selection);
        let watch = |column: usize| Watch::of_cut_name(&layer.fields[column], &mut selection);
        watches.extend(doubtful.into_iter().map(watch));
        if base == Some(Base::Whole(TreatAs::Road)) {
            let rules: Vec<_> = own.rules.iter().collect();
            watches.extend(Watch::of_class(&rules, &mut selection));
        }
        if own.access.one_way_fields.is_none() {
            leave_oneway_to(&turning, &mut profile);
        }
        let mut profile = profile.overridden_by(&own);
        if let Some(name) = &source.name {
            profile.fields.name = Some(vec![name.clone()]);
        }
        let classifier = Classifier::new(
            &profile,
            settings.language.as_deref(),
            settings.timed_restrictions,
        );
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
        let tag_lists = TAG_COLUMNS
            .iter()
            .filter(|column| is_osm && exists(&layer.fields, column))
            .map(|column| selection.select(column))
            .collect();
        let value_lists = (value_list::FIELDS.iter())
            .filter(|field| is_osm && exists(&layer.fields, field))
            .map(|field| (*field, selection.select(field)))
            .collect();
        let is_lettered = matches!(base, Some(Base::Whole(_)))
            && own.access.one_way_values.is_empty()
            && turning.is_empty();
        let deciding = [&profile.access.fields, &profile.access.one_way_fields];
        let deciding = deciding.into_iter().flatten().flatten();
        let deciding = deciding.map(|name| selection.select(name)).collect();
        selection.placeholders = (source.placeholders.clone(), deciding);
        // A word that the project's own rules look for is a value to them.
        let written = serde_json::json!(own).to_string().to_lowercase();
        let is_named =
            |word: &str| written.contains(&serde_json::json!(word.to_lowercase()).to_string());
        selection.null_words.retain(|word| !is_named(word));
        let lettered_one_way = (profile.access.one_way_fields.iter().flatten())
            .find(|name| is_lettered && fold(name) == "oneway")
            .map(|name| selection.select(name));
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
            value_lists,
            tag_lists,
            lettered_one_way,
            watches,
            wants_names: profile.fields.name.is_none_or(|names| !names.is_empty()),
            projector,
            has_crs,
            roads,
        })
    }
}

/// The columns of tags whose names say too little, and which the project does not name itself.
fn doubtful_columns(layer: &Layer, own: &Profile) -> Vec<usize> {
    let named = own.named_fields().into_iter();
    let named = Vec::from_iter(named.filter_map(|(_, name)| find(&layer.fields, name)));
    let is_doubtful =
        |column: &usize| cut_tags::is_doubtful(&layer.fields[*column]) && !named.contains(column);
    (0..layer.fields.len()).filter(is_doubtful).collect()
}

/// Where the project's own adjustments read the field `oneway`, a value that they and the table of
/// a plain layer pass over means two-way.
fn leave_oneway_to(adjustments: &[&Adjustment], base: &mut Profile) {
    let mut tested = adjustments
        .iter()
        .flat_map(|it| it.when.keys().chain(it.unless.keys()));
    if base.access.one_way_fields != Some(vec!["oneway".into()])
        || !tested.any(|field| fold(field) == "oneway")
    {
        return;
    }
    let one_ways = base
        .access
        .one_way_values
        .iter()
        .filter(|(_, way)| **way != OneWay::Both);
    let words: Vec<_> = one_ways.map(|(word, _)| word).collect();
    let others =
        serde_json::json!({ "unless": { "oneway": words }, "set": { "direction": "both" } });
    base.adjustments
        .splice(..0, serde_json::from_value(others).ok());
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
                    .any(|name| name.contains("{language}") || exists(&layer.fields, name))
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
        let backwards = Some(&roads.drawn_backwards).filter(|tests| !tests.is_empty());
        let drawn_backwards = backwards.map(|tests| Filter::when(tests, selection));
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
        let lists_allowed_moves =
            (roads.restriction_table.types.values()).any(|&kind| kind == RestrictionType::Allowed);
        let mending = Mending {
            snap_metres: roads.snap as f32,
            split: roads.split_at_crossings,
            own_node_ids: roads.own_node_ids,
            // GMNS and a list of moves go by the ids, however a link is drawn.
            swaps_ids: nodes.is_some()
                && !lists_allowed_moves
                && base != Some(Base::BuiltIn(BuiltIn::Gmns)),
            lifts_motorways: base == Some(Base::BuiltIn(BuiltIn::Tiger))
                && matches!(levels, Levels::None),
        };
        Self {
            link: slot(roads.id.as_deref()).zip(roads.restrictions.as_deref()),
            nodes,
            node_scope: roads.own_node_ids.then_some((&source.path, &source.layer)),
            lists_allowed_moves,
            drawn_backwards,
            levels,
            mending,
            overture,
            timed,
        }
    }

    pub(crate) fn node_id(&self, id: &str) -> IdHash {
        match self.node_scope {
            Some(scope) => IdHash::of((scope, plain_id(id))),
            None => IdHash::of(plain_id(id)),
        }
    }
}
