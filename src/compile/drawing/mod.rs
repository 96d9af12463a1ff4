//! Drawn maps: small test maps in one TOML file, with the layout and the routes that they expect.
//!
//! A drawing becomes OpenStreetMap data, so that it takes the same way as any real source.

mod curve;
mod expectation;
mod file;
mod in_build;
mod mistake;
mod pins;
mod plan;
mod searches;
mod tags;
#[cfg(test)]
mod tests;
mod translate;

use std::collections::BTreeSet;
use std::path::Path;

use kiwic_emit::Image;

use self::expectation::Expectation;
pub(crate) use self::file::FixtureFile;
pub(crate) use self::in_build::{
    DrawnPins, check_expectations, is_drawing, pin_layout, replace_sources,
};
use self::mistake::{Checked, Mistake};
use self::pins::Pins;
use self::plan::Plan;
use self::searches::ExpectedSearch;
use super::osm_output;
use super::osm_output::{Elements, Map, Member, Metres};
use super::toml_file::TomlFile;
use crate::Error;
use crate::navigate::router::Router;
use crate::navigate::search::{SearchError, Searcher};

const VERSION: i64 = 2;
/// What a fixture without a file is called in messages.
pub(crate) const UNNAMED: &str = "fixture.toml";

/// A drawn map: letters as nodes, tables of roads, bans and areas, and optionally a pinned layout
/// and expected routes and searches. `docs/fixtures.md` describes the format.
///
/// ```
/// let fixture = kiwic::Fixture::parse(
///     r#"
/// fixture = 2
/// origin = [14.51, 35.91]
/// scale = 50
/// drawing = '''
/// A---B---C
///     |
///     D
/// '''
/// roads = [{ nodes = "ABC", name = "High Street" }, { nodes = "BD", oneway = true }]
/// routes = [{ path = "ABD", distance_m = 300 }, { from = "D", to = "A", exists = false }]
/// "#,
/// )?;
/// # let folder = tempfile::tempdir().unwrap();
/// fixture.build(folder.path().join("disc.iso"), &["layout.parcel_list_type=1"])?;
/// # Ok::<(), kiwic::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Fixture {
    pub(crate) file: TomlFile,
    /// In version 1, a limit is the speed, turns and signals are free, and every road is a through road.
    is_first_version: bool,
    plan: Plan,
    elements: Elements,
    pins: Pins,
    expectations: Vec<Expectation>,
    searches: Vec<ExpectedSearch>,
    road_nodes: BTreeSet<char>,
}

impl Fixture {
    /// Reads a fixture file. An error shows the mistake at its line and column.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::from_file(TomlFile::read(path.as_ref())?)
    }

    /// Reads the text of a fixture file.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::from_file(TomlFile::parse(UNNAMED.as_ref(), text.into())?)
    }

    /// Longitude and latitude of a node of the drawing.
    pub fn position(&self, node: char) -> Option<[f64; 2]> {
        self.plan.nodes.get(&node).map(|&at| self.plan.position(at))
    }

    /// Writes the map as OpenStreetMap data to a file whose name ends in `.pbf` or `.osm`.
    pub fn write_source(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        osm_output::write_file(
            &Numbered {
                fixture: self,
                after: 0,
            },
            path.as_ref(),
        )
    }

    fn from_file(file: TomlFile) -> Result<Self, Error> {
        // Asked first, since a newer fixture may have keys that this version does not know.
        let version = file
            .table()
            .get("fixture")
            .and_then(toml::Value::as_integer);
        if !version.is_some_and(|version| (1..=VERSION).contains(&version)) {
            let cause = format!("this kiwic reads versions 1 to {VERSION} of the fixture format");
            let help = format!("a drawn map starts with `fixture = {VERSION}`");
            return Err(
                file.show(&crate::base::mistake::Mistake::new("fixture", cause).with_help(help))
            );
        }
        let stated = file.deserialize_with_spans()?;
        Self::new(&file, &stated)
            .map_err(|mistake| file.error(&mistake.message, Some(mistake.span), None))
    }

    fn new(file: &TomlFile, stated: &FixtureFile) -> Checked<Self> {
        let plan = Plan::new(stated, file.text())?;
        let is_first_version = stated.version == 1;
        let expectations = stated
            .routes
            .iter()
            .map(|route| Expectation::new(route, &plan, is_first_version));
        Ok(Self {
            file: file.clone(),
            is_first_version,
            elements: translate::translate(stated, &plan)?,
            pins: Pins::new(stated, &plan)?,
            expectations: expectations.collect::<Checked<_>>()?,
            searches: (stated.searches.iter())
                .map(|search| ExpectedSearch::new(search, &plan))
                .collect::<Checked<_>>()?,
            road_nodes: stated
                .roads
                .iter()
                .flat_map(|road| road.nodes.chars())
                .filter(|c| !c.is_whitespace())
                .collect(),
            plan,
        })
    }

    /// Each expected route that the image does not have, shown at its place in the file.
    fn unmet_routes(&self, image: &Image) -> Result<Vec<String>, Error> {
        let mut router = Router::new(image);
        let mut unmet = Vec::new();
        for expectation in &self.expectations {
            let found = match router.route(&expectation.request(&self.plan)) {
                Err(error) if !error.is_answer() => return Err(error.into()),
                answer => answer,
            };
            if let Err(Mistake { span, message }) =
                expectation.compare(found, &self.plan, &self.road_nodes)
            {
                unmet.push(self.file.error(&message, Some(span), None).to_string());
            }
        }
        Ok(unmet)
    }

    /// The same for each expected search.
    fn unmet_searches(&self, image: &Image) -> Result<Vec<String>, Error> {
        let mut unmet = Vec::new();
        for search in &self.searches {
            let found = match Searcher::new(image).and_then(|mut it| it.search(&search.query)) {
                Err(error @ SearchError::Index(_)) => return Err(error.into()),
                Err(why) => Err(why.to_string()),
                Ok(mut hits) => Ok(hits.pop()),
            };
            if let Err(Mistake { span, message }) = search.compare(found, &self.plan) {
                unmet.push(self.file.error(&message, Some(span), None).to_string());
            }
        }
        Ok(unmet)
    }
}

/// A fixture whose ids start after a number.
struct Numbered<'a> {
    fixture: &'a Fixture,
    after: i64,
}

impl Map for Numbered<'_> {
    fn piece_count(&self) -> usize {
        1
    }

    fn piece(&self, _: usize) -> Elements {
        let mut map = self.fixture.elements.clone();
        let nodes = map.nodes.iter_mut().map(|node| &mut node.id);
        let ways = map
            .ways
            .iter_mut()
            .flat_map(|way| way.nodes.iter_mut().chain([&mut way.id]));
        let relations = map.relations.iter_mut().flat_map(|relation| {
            let members = relation
                .members
                .iter_mut()
                .map(|(_, Member::Node(id) | Member::Way(id))| id);
            members.chain([&mut relation.id])
        });
        nodes
            .chain(ways)
            .chain(relations)
            .for_each(|id| *id += self.after);
        map
    }

    fn position(&self, at: Metres) -> [f64; 2] {
        self.fixture.plan.position(at)
    }
}
