//! The tables that stand beside a GMNS link table, and what they add to its source.

use std::path::{Path, PathBuf};

use super::built_in::Base;
use crate::read::gis::joins::side_table;
use crate::read::gis::tables::selection::{Selection, exists};
use crate::read::gis::values::wording::{excerpt, fold};
use crate::{
    AccessRules, BuiltIn, Join, JoinedGeometry, Profile, Resources, RestrictionTable,
    RestrictionType, Result, Source, SpeedUnit,
};

const COMPANIONS: [&str; 4] = ["config", "geometry", "node", "movement"];

/// The table of this name in the link table's folder.
fn beside(link: &Path, name: &str) -> Option<PathBuf> {
    Some(link.with_file_name(format!("{name}.csv"))).filter(|path| path.is_file())
}

/// The file `link.csv` that a source names, itself or by its folder, unless it is taken for something else.
fn link_table(source: &Source) -> Option<PathBuf> {
    let is_free = source.treat_as.is_none() && source.extends.is_none_or(|it| it == BuiltIn::Gmns);
    let is_chosen = source
        .layer
        .as_ref()
        .is_none_or(|name| name.eq_ignore_ascii_case("link"));
    let link = match source.path.is_dir() {
        true => source.path.join("link.csv"),
        false => source.path.clone(),
    };
    (is_free && is_chosen && link.ends_with("link.csv") && link.is_file()).then_some(link)
}

/// The files that are read with a source, if it is a network.
pub(crate) fn files(source: &Source) -> Vec<PathBuf> {
    let Some(link) = link_table(source) else {
        return Vec::new();
    };
    let companions = COMPANIONS.iter().filter_map(|name| beside(&link, name));
    companions.chain([link.clone()]).collect()
}

/// The source with the keys that its network's other tables stand for; `None` if it is no network.
pub(crate) fn completed(
    source: &Source,
    key: &str,
    project: &Profile,
    resources: &Resources,
) -> Result<Option<Source>> {
    let Some(path) = link_table(source) else {
        return Ok(None);
    };
    let mut source = Source {
        path,
        ..source.clone()
    };
    let mut links = side_table::open(&source, None, key, resources)?;
    if Base::choose(&mut links, &source, project)? != Some(Base::BuiltIn(BuiltIn::Gmns)) {
        return Ok(None);
    }
    source.extends = Some(BuiltIn::Gmns);
    let [config, shapes, nodes, movements] = COMPANIONS.map(|name| beside(&source.path, name));
    if let Some(config) = config {
        configure(&mut source, &config, key, resources)?;
    }
    let join = |path: &Path, key: &str, gives| Join {
        path: path.into(),
        key: key.into(),
        prefix: format!("{key}_"),
        gives: Some(gives),
        ..Join::default()
    };
    if source.joins.iter().all(|join| join.gives.is_none()) {
        if let Some(shapes) = shapes.filter(|_| exists(&links.fields, "geometry_id")) {
            source
                .joins
                .push(join(&shapes, "geometry_id", JoinedGeometry::Shape));
        }
        for (key, end) in [
            ("from_node_id", JoinedGeometry::Start),
            ("to_node_id", JoinedGeometry::End),
        ] {
            source.joins.extend(nodes.iter().map(|nodes| Join {
                table_key: Some("node_id".into()),
                geometry: vec!["x_coord".into(), "y_coord".into()],
                ..join(nodes, key, end)
            }));
        }
    }
    if let (None, Some(movements)) = (&source.roads.restrictions, movements) {
        source.roads.restriction_table = RestrictionTable {
            from: Some("ib_link_id".into()),
            to: Some("ob_link_id".into()),
            types: [("*".into(), RestrictionType::Allowed)].into(),
            ..RestrictionTable::default()
        };
        source.roads.restrictions = Some(movements);
    }
    Ok(Some(source))
}

/// What the `allowed_uses` of a move mean, if the source's table lists every move, as in GMNS.
pub(crate) fn uses_of_moves(source: &Source, project: &Profile) -> Result<Option<AccessRules>> {
    let others = source.roads.restriction_table.types.get("*");
    if source.extends != Some(BuiltIn::Gmns) || others != Some(&RestrictionType::Allowed) {
        return Ok(None);
    }
    let profile = Base::BuiltIn(BuiltIn::Gmns).profile()?;
    let profile = profile.overridden_by(project);
    Ok(Some(profile.overridden_by(&source.profile).access))
}

/// Takes the coordinate system and the unit of speed from the config table.
fn configure(source: &mut Source, config: &Path, key: &str, resources: &Resources) -> Result<()> {
    let table = side_table::open(&Source::new(config), Some("crs"), key, resources)?;
    let mut selection = Selection::new(&table.fields);
    let [crs, speed] = ["crs", "speed"].map(|name| selection.select(name));
    side_table::for_each_row(&table, &selection, |_, row| {
        let Ok(row) = row else { return Ok(()) };
        source.crs = source.crs.take().or(row.values.get(crs).map(String::from));
        let unit = row.values.get(speed).unwrap_or("kph");
        match fold(unit).as_str() {
            "mph" | "milesperhour" => source.roads.speed_unit = SpeedUnit::Mph,
            "kph" | "kmh" | "kmph" | "kmhr" | "kilometersperhour" => {}
            _ => {
                let unit = excerpt(unit);
                return Err(table.fault(format!("the unit of speed {unit} is neither mph nor kph")));
            }
        }
        Ok(())
    })
}
