//! `kiwic synth`.

use std::path::Path;

use super::Outcome;
use super::build_args::{MachineArgs, ReleaseArgs, SetArgs};
use crate::base::position::LonLat;
use crate::compile::osm_output::Format;
use crate::compile::pipeline::Runner;
use crate::{Country, Error};

const EXAMPLES: &str = "\
An output that ends in .osm.pbf or .osm gets the source data instead of a disc.

Examples:
  kiwic synth -o out
  kiwic synth --seed 7 --links 500 --at 180,-17 -o fiji.iso
  kiwic synth --links 5M -o country.osm.pbf";

/// Endings that promise source data in a form that is not written.
const OTHER_SOURCES: [&str; 10] = [
    "gz", "bz2", "xml", "o5m", "geojson", "json", "shp", "gpkg", "fgb", "csv",
];

/// Make up a country from a seed, as a disc or as source data
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Which country: the same seed gives the same bytes
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Its size in road links from junction to junction, such as 50, 10k or 5M
    #[arg(long, visible_alias = "size", value_name = "N", value_parser = count, default_value_t = Country::DEFAULT_LINKS)]
    links: u64,
    /// Where its capital lies [default: -40,35]
    #[arg(long, value_name = "LON,LAT", allow_hyphen_values = true)]
    at: Option<LonLat>,
    #[command(flatten)]
    release: ReleaseArgs,
    #[command(flatten)]
    set: SetArgs,
    #[command(flatten)]
    machine: MachineArgs,
}

pub(crate) fn run(args: Args) -> Result<Outcome, Error> {
    let Args {
        seed,
        links,
        at,
        release,
        set,
        machine,
    } = args;
    let centre = at.map_or(Country::DEFAULT_CENTRE, |at| [at.lon, at.lat]);
    let (country, output) = (
        Country::new(seed, links).centred_on(centre),
        &release.output,
    );
    if !names_source(output) {
        return machine.run(Some(&release), |options| {
            country.build_with(output, options, |project| set.apply(project))
        });
    }
    machine.run(Some(&release), |options| {
        if !set.is_empty() || options.report.is_some() || options.strict {
            return Err(Error::usage(
                "--set, --report and --strict are for a disc, not for source data",
            ));
        }
        Runner::new(options)?.install(|| country.write_source(output))?;
        Ok(format!("Wrote {}\n", output.display()))
    })
}

fn names_source(path: &Path) -> bool {
    let has = |extension| {
        path.extension()
            .is_some_and(|own| own.eq_ignore_ascii_case(extension))
    };
    Format::of(path).is_some() || OTHER_SOURCES.into_iter().any(has)
}

fn count(text: &str) -> Result<u64, &'static str> {
    let (digits, unit) = match text.char_indices().next_back() {
        Some((at, 'k' | 'K')) => (&text[..at], 1e3),
        Some((at, 'm' | 'M')) => (&text[..at], 1e6),
        _ => (text, 1.0),
    };
    let number = digits
        .parse::<f64>()
        .ok()
        .filter(|number| (0.0..1e12).contains(number));
    number
        .map(|number| (number * unit).round() as u64)
        .ok_or("expected a count such as 50, 10k or 2.5M")
}
