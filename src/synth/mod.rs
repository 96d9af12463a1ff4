//! Generated countries, from a seed and a size.

mod district;
mod highways;
mod island;
mod land;
mod motorways;
mod names;
mod nature;
mod projection;
mod streets;
#[cfg(test)]
mod tests;
mod town;

use std::fs::File;
use std::path::Path;

use self::island::Island;
use self::land::Seed;
use crate::osm_output::{self, Format};
use crate::pipeline::Runner;
use crate::{Error, Options, Project, Report};

/// A made-up island country: towns with street grids, one-ways and turn bans, joined by main roads
/// and motorways into one network, with a coast, lakes, woods and names.
///
/// The same seed, size and centre give the same bytes.
///
/// ```
/// # let folder = tempfile::tempdir().unwrap();
/// let country = kiwic::Country::new(7, 500).centred_on([180.0, -17.0]);
/// country.write_source(folder.path().join("country.osm.pbf"))?;
/// # Ok::<(), kiwic::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Country {
    seed: u64,
    links: u64,
    centre: [f64; 2],
}

impl Country {
    pub(crate) const DEFAULT_LINKS: u64 = 10_000;
    /// In the open Atlantic, where it hides no real country.
    pub(crate) const DEFAULT_CENTRE: [f64; 2] = [-40.0, 35.0];
    const MOST_LINKS: u64 = 100_000_000;

    /// A country with about this many links, the stretches of road from junction to junction:
    /// 1 to 100 million. The smallest is one town with 12.
    pub fn new(seed: u64, links: u64) -> Self {
        let centre = Self::DEFAULT_CENTRE;
        Self {
            seed,
            links,
            centre,
        }
    }

    /// Puts the capital at this longitude and latitude instead of 40° W, 35° N.
    #[must_use]
    pub fn centred_on(self, centre: [f64; 2]) -> Self {
        Self { centre, ..self }
    }

    /// Writes the country as OpenStreetMap data to a file whose name ends in `.pbf` or `.osm`.
    pub fn write_source(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        osm_output::write_file(&self.island()?, path.as_ref())
    }

    /// Builds a disc of the country. Each of `settings` is a `KEY=VALUE`, as for
    /// `kiwic build --set`.
    pub fn build(&self, output: impl AsRef<Path>, settings: &[&str]) -> Result<Report, Error> {
        let configure = |project: &mut Project| project.set_all(settings);
        self.build_with(output.as_ref(), &Options::default(), configure)
    }

    /// Builds from a temporary source, in a project that `configure` may change.
    pub(crate) fn build_with(
        &self,
        output: &Path,
        options: &Options,
        configure: impl FnOnce(&mut Project) -> Result<(), Error>,
    ) -> Result<Report, Error> {
        let (island, runner) = (self.island()?, Runner::new(options)?);
        let path = runner
            .scratch()
            .join(format!("country-{}.osm.pbf", self.seed));
        let full = |cause| kiwic_ingest::Error::Scratch {
            folder: runner.scratch().into(),
            cause,
        };
        let mut file = File::create(&path).map_err(full)?;
        let mut project = Project::from_sources([&path]);
        configure(&mut project)?;
        project.check()?;
        runner
            .install(|| osm_output::write(&island, Format::Pbf, &mut file))
            .map_err(full)?;
        crate::build(&project, output, options)
    }

    fn island(&self) -> Result<Island, Error> {
        let Self {
            seed,
            links,
            centre: centre @ [lon, lat],
        } = *self;
        if !(1..=Self::MOST_LINKS).contains(&links) {
            let most = Self::MOST_LINKS;
            return Err(Error::usage(format!(
                "a country has 1 to {most} links, not {links}"
            )));
        }
        if !(lon.abs() <= 180.0 && lat.abs() <= 90.0) {
            return Err(Error::usage(format!(
                "{lon},{lat} is not a longitude and a latitude"
            )));
        }
        Island::new(Seed(seed), links, centre).ok_or_else(|| {
            Error::usage(format!(
                "a country of {links} links at latitude {lat} would reach the pole; make it \
                 smaller or move it towards the equator"
            ))
        })
    }
}
