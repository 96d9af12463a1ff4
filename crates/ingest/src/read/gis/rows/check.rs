//! Refuses a source's settings that cannot work, and field names that its layers lack.

use crate::read::gis::geometry::crs::{Projector, Unusable};
use crate::read::gis::schemas::built_in::{Base, TAG_COLUMNS};
use crate::read::gis::schemas::overture::DERIVED_FIELDS;
use crate::read::gis::tables::layer::Layer;
use crate::read::gis::tables::selection::{exists, missing, mistaken};
use crate::read::gis::values::code_page::CodePage;
use crate::read::gis::values::wording::{excerpt, listed, unknown_field};
use crate::{
    BuiltIn, Error, JoinedGeometry, Profile, RestrictionTable, RestrictionType, Result, Source,
};

const MOST_SNAP_METRES: f64 = 100.0;

/// Checks what needs no file. `key` is the source's place in the project.
pub(crate) fn check_source(source: &Source, key: &str) -> Result<()> {
    let refuse = |name: &str, cause: String| Err(Error::setting(format!("{key}.{name}"), cause));
    let roads = &source.roads;
    let of_joins = source.joins.iter().enumerate();
    let of_joins =
        of_joins.map(|(place, join)| (format!("joins[{place}].encoding"), &join.encoding));
    for (name, label) in [("encoding".to_owned(), &source.encoding)]
        .into_iter()
        .chain(of_joins)
    {
        if let Some(label) = label
            .as_ref()
            .filter(|it| CodePage::from_label(it).is_none())
        {
            let (label, examples) = (excerpt(label), CodePage::EXAMPLES);
            return refuse(
                &name,
                format!("{label} is no known code page; use a label {examples}"),
            );
        }
    }
    if source.datum_shift.as_ref().is_some_and(|shift| {
        ![3, 7].contains(&shift.len()) || !shift.iter().all(|number| number.is_finite())
    }) {
        return refuse(
            "datum_shift",
            "must be three numbers (metres) or seven (metres, arc seconds, ppm)".into(),
        );
    }
    match source
        .crs
        .as_ref()
        .map(|crs| Projector::new(crs, source.datum_shift.as_deref()))
    {
        Some(Err(Unusable::Definition(cause))) => return refuse("crs", cause),
        Some(Err(Unusable::Datum(datum))) => return refuse("crs", unknown_shift(&datum)),
        _ => {}
    }
    let pairs = [
        (
            ("from_node", roads.from_node.is_some()),
            ("to_node", roads.to_node.is_some()),
        ),
        (
            ("from_z_level", roads.from_z_level.is_some()),
            ("to_z_level", roads.to_z_level.is_some()),
        ),
    ];
    let knows_ids = matches!(source.extends, Some(BuiltIn::Gmns | BuiltIn::OsOpenRoads));
    let mut kinds = roads.restriction_table.types.values();
    let giver = |part| {
        source
            .joins
            .iter()
            .position(|join| join.gives == Some(part))
    };
    let (start, end) = (giver(JoinedGeometry::Start), giver(JoinedGeometry::End));
    let needs = pairs
        .into_iter()
        .flat_map(|(a, b)| [(a, b), (b, a)])
        .chain([
            (
                ("restrictions", roads.restrictions.is_some()),
                ("id", roads.id.is_some() || knows_ids),
            ),
            (
                (
                    "restriction_table",
                    roads.restriction_table != RestrictionTable::default(),
                ),
                ("restrictions", roads.restrictions.is_some()),
            ),
            (
                (
                    "restriction_table.types",
                    kinds.any(|&kind| kind == RestrictionType::Allowed),
                ),
                ("from_node", roads.from_node.is_some() || knows_ids),
            ),
        ]);
    if let Some(((set, _), (missing, _))) = needs
        .into_iter()
        .find(|&((_, set), (_, other))| set && !other)
    {
        return refuse(
            &format!("roads.{set}"),
            format!("needs `roads.{missing}` too"),
        );
    }
    let conflicts = [
        (
            start.is_some() != end.is_some() || end < start,
            "joins",
            "one that gives the `start` needs a later one that gives the `end`",
        ),
        (
            source.geometry.len() > 2,
            "geometry",
            "must name one column with the geometry, or two with east and north",
        ),
        (
            !(0.0..=MOST_SNAP_METRES).contains(&roads.snap),
            "roads.snap",
            "must be from 0 to 100 metres",
        ),
        (
            source.treat_as.is_some() && source.extends.is_some_and(|base| base != BuiltIn::None),
            "as",
            "takes the place of a built-in profile, so it cannot stand with `extends`",
        ),
        (
            roads.z_level.is_some() && roads.from_z_level.is_some(),
            "roads.z_level",
            "cannot stand with `from_z_level` and `to_z_level`",
        ),
        (
            roads.from_node.is_some() && roads.split_at_crossings,
            "roads.split_at_crossings",
            "cannot stand with node ids, which alone decide what joins",
        ),
    ];
    if let Some((_, name, cause)) = conflicts.into_iter().find(|conflict| conflict.0) {
        return refuse(name, cause.into());
    }
    source.profile.check(&format!("{key}.profile"))
}

/// Refuses keys that an OpenStreetMap file would pass over. `as` and `name` may be meant for other sources.
pub(crate) fn check_osm_source(source: &Source, index: usize) -> Result<()> {
    let extends = source.extends.filter(|&base| base == BuiltIn::Osm);
    if *source
        == (Source {
            treat_as: source.treat_as,
            name: source.name.clone(),
            extends,
            is_first_drawing: source.is_first_drawing,
            ..Source::new(&source.path)
        })
    {
        return Ok(());
    }
    let cause = format!(
        "{} is OpenStreetMap data, which takes no key but `path`; rules for it go in the project's `profile`",
        source.path.display()
    );
    Err(Error::setting(format!("sources[{index}]"), cause))
}

pub(crate) fn unknown_shift(datum: &str) -> String {
    format!(
        "the shift from the datum of {datum} to WGS 84 is not known; set the source's `datum_shift` to its three or seven parameters, \
         such as [-87, -98, -121], or to [0, 0, 0] for none"
    )
}

/// The fields that a source's settings name, each with its key below the source.
pub(crate) fn named_fields(source: &Source) -> Vec<(String, &str)> {
    let roads = &source.roads;
    let keys = [
        ("name", &source.name),
        ("roads.id", &roads.id),
        ("roads.from_node", &roads.from_node),
        ("roads.to_node", &roads.to_node),
        ("roads.z_level", &roads.z_level),
        ("roads.from_z_level", &roads.from_z_level),
        ("roads.to_z_level", &roads.to_z_level),
    ];
    let plain = keys
        .into_iter()
        .filter_map(|(key, field)| Some((key.to_owned(), field.as_deref()?)));
    let backwards = roads.drawn_backwards.keys();
    let backwards = backwards.map(|name| (format!("roads.drawn_backwards.{name}"), name.as_str()));
    plain
        .chain(backwards)
        .chain(profile_fields(&source.profile))
        .collect()
}

/// The fields that a profile names, composed ones too.
pub(crate) fn profile_fields(profile: &Profile) -> Vec<(String, &str)> {
    let fields = &profile.fields;
    let lists = [
        ("name", &fields.name),
        ("number", &fields.number),
        ("house_number", &fields.house_number),
        ("street", &fields.street),
    ];
    let composed = lists.into_iter().flat_map(|(key, names)| {
        let names = names.iter().flatten().enumerate();
        names
            .filter(|(_, name)| name.contains('{') && !name.contains("{language}"))
            .map(move |(place, name)| (format!("profile.fields.{key}[{place}]"), name.as_str()))
    });
    profile.named_fields().into_iter().chain(composed).collect()
}

/// The fields that decide where cars may go, which a source names and one of its layers lacks.
pub(crate) fn lacking_road_fields(source: &Source, layer: &Layer) -> Vec<String> {
    let (roads, access) = (&source.roads, &source.profile.access);
    let single = [
        &roads.from_node,
        &roads.to_node,
        &roads.z_level,
        &roads.from_z_level,
        &roads.to_z_level,
    ];
    let lists =
        [&access.fields, &access.one_way_fields].map(|it| it.as_deref().unwrap_or_default());
    let all = single.map(Option::as_slice).into_iter().chain(lists);
    all.filter(|names| !names.iter().any(|name| has_field(layer, name)))
        .filter_map(|names| names.first().cloned())
        .collect()
}

fn has_field(layer: &Layer, name: &str) -> bool {
    exists(&layer.fields, name)
        || match Base::of(layer) {
            Some(Base::BuiltIn(BuiltIn::Overture)) => DERIVED_FIELDS.contains(&name),
            Some(Base::BuiltIn(BuiltIn::Osm)) => TAG_COLUMNS
                .iter()
                .any(|column| exists(&layer.fields, column)),
            _ => false,
        }
}

/// A key without the place in a list that it may end with.
fn list_of(key: &str) -> &str {
    let list = key.strip_suffix(']').and_then(|it| it.rsplit_once('['));
    list.map_or(key, |(list, _)| list)
}

/// Refuses two names that would read one column whose own name was cut.
fn check_cut_names(fields: &[(String, &str)], prefix: &str, layer: &Layer) -> Result<()> {
    let mut names: Vec<_> = fields
        .iter()
        .filter(|it| exists(&layer.fields, it.1))
        .collect();
    names.sort_by_key(|it| it.1);
    names.dedup_by_key(|it| it.1);
    for (place, (key, name)) in names.iter().enumerate() {
        // The names of one list stand in for each other.
        let is_rival = |other: &&&(String, &str)| list_of(&other.0) != list_of(key);
        for (_, other) in names[..place].iter().filter(is_rival) {
            if let Some(column) = mistaken(&layer.fields, [name, other]) {
                let [name, other, column] = [name, other, column].map(excerpt);
                let cause = format!(
                    "{name} and {other} both lead to the field {column} of {}; name them as the file does: {}",
                    layer.title(),
                    listed(&layer.fields)
                );
                return Err(Error::setting(format!("{prefix}{key}"), cause));
            }
        }
    }
    Ok(())
}

/// Every field must be in one of the layers. Each comes with its key below `prefix`.
pub(crate) fn check_fields(
    fields: &[(String, &str)],
    prefix: &str,
    layers: &mut [&mut Layer],
) -> Result<()> {
    (layers.iter()).try_for_each(|layer| check_cut_names(fields, prefix, layer))?;
    let unknown = |layers: &[&mut Layer]| {
        fields
            .iter()
            .find(|(_, name)| !layers.iter().any(|layer| has_field(layer, name)))
    };
    if unknown(layers).is_some() {
        layers
            .iter_mut()
            .try_for_each(|layer| layer.complete_fields())?;
    }
    let Some((key, name)) = unknown(layers) else {
        return Ok(());
    };
    let mut known: Vec<_> = layers
        .iter()
        .flat_map(|layer| layer.fields.clone())
        .collect();
    let mut place = layers[0].title();
    if layers.len() > 1 {
        known.sort();
        known.dedup();
        place += ", like every other layer,";
    }
    let name = missing(&known, name).unwrap_or(name);
    Err(Error::setting(
        format!("{prefix}{key}"),
        unknown_field(name, &place, &known),
    ))
}
