//! Works out what the tables without a geometry are to the layers of a delivery.

use kiwic_ingest::{BuiltIn, FieldSurvey, Join, LayerSurvey, Shape, Source};

use super::clues::{self, called, fold, is_one_of};
use super::numbers;
use super::page::{key, quoted};

/// The columns of a restriction table's first and last link.
const ENDS: [[&str; 2]; 4] = [
    [
        "from fromid fromlink* fromedge* fromroad flink*",
        "to toid tolink* toedge* toroad tlink*",
    ],
    ["inlink* stlink", "outlink* edlink"],
    ["lahdid", "kohdid"],
    ["vonlink vonkante", "nachlink nachkante"],
];
const KEYS: &str = "*id *key *code *nr *no";
/// Programs number the rows of any table so.
const ROW_NUMBERS: &str = "objectid* fid ogcfid gid oid rowid";

/// One layer or table, with the source that reads just it.
pub(crate) struct Entry {
    pub(crate) source: Source,
    pub(crate) layer: LayerSurvey,
    /// What was guessed of its further tables.
    pub(super) guesses: Vec<String>,
}

impl Entry {
    pub(crate) fn new(source: Source, layer: LayerSurvey) -> Self {
        let guesses = Vec::new();
        Self {
            source,
            layer,
            guesses,
        }
    }

    pub(super) fn is_osm_file(&self) -> bool {
        self.layer.name.is_empty()
    }

    pub(crate) fn has_geometry(&self) -> bool {
        self.is_osm_file() || self.layer.shape.is_some()
    }

    /// The file's name, and the layer's if it has several.
    pub(super) fn title(&self) -> String {
        let file = self
            .source
            .path
            .file_name()
            .unwrap_or(self.source.path.as_os_str());
        let layer = self
            .source
            .layer
            .iter()
            .map(|name| format!(" layer {name}"));
        format!("{}{}", file.display(), layer.collect::<String>()).replace(char::is_control, " ")
    }

    /// The columns with the links of a turn, if it is a table of restrictions.
    pub(super) fn turn_ends(&self) -> Option<[&FieldSurvey; 2]> {
        let first = |names| called(&self.layer, names).next();
        let (place, ends) = (0..)
            .zip(ENDS)
            .find_map(|(place, [from, to])| Some((place, [first(from)?, first(to)?])))?;
        // A layer of lines has `from` and `to` as well, but means its nodes.
        let is_of_links = place > 0 || is_one_of(&ends[0].name, "*link* *edge*");
        Some(ends)
            .filter(|_| self.layer.built_in.is_none() && (is_of_links || !self.has_geometry()))
    }

    /// Whether a GMNS link table reads this one of itself.
    fn serves(&self, links: &Self) -> bool {
        const COMPANIONS: &str = "config geometry node movement";
        links.layer.built_in == Some(BuiltIn::Gmns)
            && is_one_of(&self.layer.name, COMPANIONS)
            && self.source.path.parent() == links.source.path.parent()
    }

    fn take_restrictions(&mut self, table: &Self, [from, to]: [&FieldSurvey; 2]) -> bool {
        let id = numbers::link_id(&self.layer).filter(|_| self.layer.shape == Some(Shape::Line));
        let roads = &mut self.source.roads;
        let Some(id) = id.filter(|_| roads.restrictions.is_none()) else {
            return false;
        };
        (roads.id, roads.restrictions) = (Some(id.name.clone()), Some(table.source.path.clone()));
        let form = &mut roads.restriction_table;
        (form.from, form.to) = (Some(from.name.clone()), Some(to.name.clone()));
        form.layer.clone_from(&table.source.layer);
        form.times = called(&table.layer, "voimaika")
            .next()
            .map(|it| it.name.clone());
        self.guesses.push(format!(
            "{} is taken for turn restrictions between the ids in {}; a row without a known `type` of its own bans its move",
            quoted(&table.title()),
            key(&id.name)
        ));
        true
    }

    /// Joins the table by a key that both have, if any of its values meet.
    fn take_join(
        &mut self,
        table: &Self,
        survey: &impl Fn(&Source) -> Option<LayerSurvey>,
    ) -> bool {
        let keys = called(&table.layer, KEYS)
            .filter(|field| numbers::is_unique(field) && !is_one_of(&field.name, ROW_NUMBERS));
        let joined = keys.into_iter().find_map(|theirs| {
            let own =
                clues::filled(&self.layer).find(|own| fold(&own.name) == fold(&theirs.name))?;
            let (mut source, mut join) = (self.source.clone(), Join::default());
            (join.path, join.layer) = (table.source.path.clone(), table.source.layer.clone());
            join.key.clone_from(&own.name);
            source.joins.push(join);
            Some((survey(&source)?, source, key(&own.name)))
        });
        let Some((layer, source, key)) = joined else {
            return false;
        };
        (self.layer, self.source) = (layer, source);
        self.guesses.push(format!(
            "{} is joined by {key}; check that this is its key",
            quoted(&table.title())
        ));
        true
    }
}

/// The layers with the tables that they can use, and the tables that are left over.
/// `survey` describes the one layer of a source, unless it cannot be read.
pub(super) fn attach(
    entries: Vec<Entry>,
    survey: impl Fn(&Source) -> Option<LayerSurvey>,
) -> (Vec<Entry>, Vec<Entry>) {
    let is_served: Vec<_> = entries
        .iter()
        .map(|it| entries.iter().any(|links| it.serves(links)))
        .collect();
    let entries = entries
        .into_iter()
        .zip(is_served)
        .filter_map(|(it, is_served)| (!is_served).then_some(it));
    let (mut layers, mut tables): (Vec<_>, Vec<_>) =
        entries.partition(|entry| entry.has_geometry() && entry.turn_ends().is_none());
    // A join may bring the ids that restrictions use.
    tables.sort_by_key(|table| table.turn_ends().is_some());
    tables.retain(|table| {
        let mut is_used = false;
        for layer in layers.iter_mut().filter(|layer| !layer.is_osm_file()) {
            is_used |= match table.turn_ends() {
                Some(ends) => layer.take_restrictions(table, ends),
                None => layer.take_join(table, &survey),
            };
        }
        !is_used
    });
    (layers, tables)
}
