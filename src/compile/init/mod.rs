//! Drafts a commented project file from what the sources hold, and lists what is left to decide.
//!
//! A rule is active only where the meaning of its value is known; the others are comments.

mod classes;
mod clues;
mod destinations;
pub(crate) mod like;
mod names;
mod numbers;
mod page;
mod rules;
mod tables;
mod traffic;

use std::path::Path;

use kiwic_ingest::{BuiltIn, LayerSurvey, Shape, Source};

use self::page::{Page, key, quoted, rows, samples};
pub(crate) use self::tables::Entry;
use crate::Error;

const HEAD: &str = r#"# A kiwic project. Build it with: kiwic build FILE -o out
# Keys that are commented out are optional. `kiwic schema project` describes every key.
version = 1

# clip = [14.1, 35.7, 14.7, 36.2]  # keep only this box: west, south, east, north
# clip = "county.poly"             # or only the areas of this file
# language = "en"                  # prefer names in this language
"#;

/// How much a layer needs to be told its coordinate system, the least first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum NeedOfCrs {
    Stated,
    TakenForDegrees,
    Unusable,
}

impl NeedOfCrs {
    fn of(entry: &Entry) -> Self {
        if entry.layer.needs_crs {
            Self::Unusable
        } else if entry.layer.has_crs || entry.is_osm_file() {
            Self::Stated
        } else {
            Self::TakenForDegrees
        }
    }
}

/// The project for these layers and tables. `survey` describes the one layer of a source, and
/// `written` gives a path as the project is to hold it.
pub(crate) fn project(
    entries: Vec<Entry>,
    survey: impl Fn(&Source) -> Option<LayerSurvey>,
    written: impl Fn(&Path) -> Result<String, Error>,
) -> Result<Page, Error> {
    let mut page = Page {
        text: HEAD.into(),
        ..Page::default()
    };
    let (mut layers, unused) = tables::attach(entries, survey);
    let greatest_need = layers.iter().map(NeedOfCrs::of).max();
    // GDAL's copy of OpenStreetMap data has layers of bus routes and turn restrictions.
    let of_osm = layers
        .iter()
        .filter(|entry| entry.layer.built_in == Some(BuiltIn::Osm));
    let osm_files: Vec<_> = of_osm.map(|entry| entry.source.path.clone()).collect();
    let with_nodes = layers
        .iter()
        .filter(|entry| numbers::nodes(&entry.layer).is_some());
    let has_neighbours = with_nodes.count() > 1;
    for entry in &mut layers {
        let has_less_need = Some(NeedOfCrs::of(entry)) < greatest_need;
        let Entry { source, layer, .. } = entry;
        if osm_files.contains(&source.path)
            && layer.built_in.is_none()
            && layer.fields.iter().any(|field| field.name == "osm_id")
        {
            page.line(format_args!(
                "\n# The layer {} holds nothing for the map.",
                quoted(&layer.name)
            ));
            continue;
        }
        // A system given for the layers that lack one would misplace the others.
        source.crs.take_if(|_| has_less_need);
        page.source(entry, has_neighbours, &written)?;
    }
    for table in &unused {
        page.subject = table.title();
        page.line(format_args!("\n# {}", page.subject.clone()));
        page.decide(match (table.layer.rows, table.turn_ends()) {
            (0, _) if table.layer.malformed > 0 => "none of its rows can be read, and it is left out",
            (0, _) => "it has no rows, and is left out",
            (_, Some(_)) => "it looks like turn restrictions, but no road layer has link ids for it, and it is left out",
            _ => "no row has a geometry, and no layer shares a key that it has once, so it is left out; to use it, add it to a source's `joins`",
        });
        page.fields(&table.layer);
    }
    Ok(page)
}

impl Page {
    fn source(
        &mut self,
        entry: &Entry,
        has_neighbours: bool,
        written: &impl Fn(&Path) -> Result<String, Error>,
    ) -> Result<(), Error> {
        let Entry {
            source,
            layer,
            guesses,
        } = entry;
        self.subject = entry.title();
        self.line("\n[[sources]]");
        self.set("path", &written(&source.path)?);
        if entry.is_osm_file() {
            self.line("# OpenStreetMap data. Rules under [profile] come before the built-in ones.");
            return Ok(());
        }
        self.reading(source, layer);
        guesses.iter().for_each(|guess| self.decide(guess));
        let mut joins = Vec::new();
        for join in &source.joins {
            let table = join
                .layer
                .iter()
                .map(|name| format!(", layer = {}", quoted(name)));
            let (path, table) = (quoted(&written(&join.path)?), table.collect::<String>());
            joins.push(format!(
                "  {{ path = {path}{table}, key = {} }},\n",
                quoted(&join.key)
            ));
        }
        if !joins.is_empty() {
            self.line(format_args!("joins = [\n{}]", joins.concat()));
        }
        self.fields(layer);
        let mut is_guessed_road = false;
        match (layer.built_in, layer.treat_as, layer.shape) {
            // An agency's own layer may borrow TIGER's class codes, but TIGER has no one-ways.
            (Some(BuiltIn::Tiger), _, Some(Shape::Line)) if traffic::has_one_ways(layer) => {
                self.guesses_beside(BuiltIn::Tiger, layer);
                is_guessed_road = true;
            }
            (Some(built_in), ..) => self.built_in(built_in, layer),
            (_, Some(whole), _) => self.set("as", whole.name()),
            (.., Some(shape)) if self.addresses(layer, shape) => {}
            (.., Some(shape)) => is_guessed_road = self.guesses(layer, shape),
            _ => {}
        }
        let roads = &source.roads;
        if is_guessed_road || roads.restrictions.is_some() {
            self.line("\n[sources.roads]");
        }
        if is_guessed_road {
            self.topology(layer, has_neighbours);
        }
        if let (Some(id), Some(table)) = (&roads.id, &roads.restrictions) {
            self.set("id", id);
            self.set("restrictions", &written(table)?);
            let form = &roads.restriction_table;
            for (name, text) in [
                ("layer", &form.layer),
                ("from", &form.from),
                ("to", &form.to),
                ("times", &form.times),
            ] {
                text.iter()
                    .for_each(|text| self.set(&format!("restriction_table.{name}"), text));
            }
        } else if is_guessed_road {
            let id = numbers::link_id(layer).map_or("FIELD", |field| &field.name);
            self.line(
                "# Turn restrictions: a table with the link ids in the columns from, via and to.",
            );
            self.line(format_args!(
                "# id = {}\n# restrictions = \"restrictions.csv\"",
                quoted(id)
            ));
        }
        Ok(())
    }

    fn reading(&mut self, source: &Source, layer: &LayerSurvey) {
        for (name, text) in [
            ("layer", &source.layer),
            ("crs", &source.crs),
            ("encoding", &source.encoding),
        ] {
            text.iter().for_each(|text| self.set(name, text));
        }
        if !source.geometry.is_empty() {
            self.set_list("geometry", &source.geometry);
        }
        if source.crs.is_none() && layer.needs_crs {
            self.require("the coordinates are not degrees, and the file names no usable system.");
            self.line("# crs = \"EPSG:25832\"");
        }
        if source.crs.is_none() && layer.needs_datum_shift {
            self.require("the shift from this layer's datum to WGS 84 is not known.");
            self.line("# datum_shift = [0, 0, 0]");
        }
        for file in &layer.passed_over {
            self.decide(format_args!(
                "{} is not read; to use it, give it to `kiwic init` too",
                quoted(file)
            ));
        }
        if let Some(first) = &layer.first_malformed {
            let (count, first) = (rows(layer.malformed), first.replace(char::is_control, " "));
            self.decide(format_args!(
                "{count} cannot be read and will be left out, as a fault; the first is {first}"
            ));
        }
        if layer.without_geometry > 0 {
            let count = rows(layer.without_geometry);
            self.decide(format_args!(
                "{count} without a geometry will be left out, as a fault"
            ));
        }
    }

    fn fields(&mut self, layer: &LayerSurvey) {
        let shape = match layer.shape {
            Some(Shape::Point) => " of points",
            Some(Shape::Line) => " of lines",
            Some(Shape::Area) => " of areas",
            None => "",
        };
        let count = rows(layer.rows);
        self.line(format_args!(
            "# {count}{shape}. Fields, with the rows that fill each and some values:"
        ));
        for field in &layer.fields {
            let shown = samples(clues::commonest(field).into_iter().map(|(value, _)| value));
            self.line(format!("#   {} ({}) {shown}", key(&field.name), field.filled).trim_end());
        }
    }

    fn built_in(&mut self, built_in: BuiltIn, layer: &LayerSurvey) {
        self.line(
            "# A built-in profile knows these fields. Rules of your own come before its rules.",
        );
        self.set("extends", built_in.name());
        self.line("# profile.rules = [{ when.FIELD = \"VALUE\", class = \"skip\" }]");
        for gap in &layer.gaps {
            self.decide(gap.description());
        }
        if !layer.doubts.is_empty() {
            self.decide(format_args!(
                "the meaning of {} is not known; until `profile.access` has it, no route passes through those roads",
                samples(layer.doubts.iter().map(String::as_str))
            ));
        }
    }
}
