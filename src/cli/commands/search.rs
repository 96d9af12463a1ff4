//! `kiwic search`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use kiwic_emit::Image;

use super::Outcome;
use crate::Error;
use crate::base::position::LonLat;
use crate::cli::console;
use crate::navigate::search::{Hit, Query, Results, SearchError, Searcher};

const EXAMPLES: &str = "\
Examples:
  kiwic search out \"Städtle 5, Vaduz\"
  kiwic search disc.iso \"12 baker st\" --near -0.15,51.52 --json
  kiwic search out --category fuel --near 9.52,47.14 --limit 3

Exit status 1 means that nothing was found.";

/// Find an address, a street, a town or a place in an image
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// An output folder, an ALLDATA.KWI or an .iso
    image: PathBuf,
    /// What to find, as a person would type it; without it, the nearest places are listed
    query: Vec<String>,
    /// Put nearer results first
    #[arg(long, value_name = "LON,LAT", allow_hyphen_values = true)]
    near: Option<LonLat>,
    /// Only places of this category, such as fuel, charging, parking, food, hotel or pharmacy
    #[arg(long, value_name = "NAME")]
    category: Option<String>,
    /// The most results
    #[arg(long, value_name = "N", default_value_t = Query::LIMIT)]
    limit: usize,
    /// Print JSON (see `kiwic schema search`)
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: Args) -> Result<Outcome, Error> {
    let query = Query {
        text: (!args.query.is_empty()).then(|| args.query.join(" ")),
        near: args.near.map(|near| [near.lon, near.lat]),
        category: args.category,
        limit: args.limit,
    };
    let image = Image::open(&args.image)?;
    let results = Searcher::new(&image).and_then(|mut searcher| searcher.search(&query));
    let results = results.map_err(|error| in_image(&args.image, error))?;
    let outcome = if results.is_empty() {
        Outcome::Negative
    } else {
        Outcome::Done
    };
    if args.json {
        console::print_json(&Results { results })?;
    } else if results.is_empty() {
        console::note(format_args!("nothing found"));
    } else {
        console::print_with(|out| write_hits(out, &results))?;
    }
    Ok(outcome)
}

/// Names the image in an error that is about it.
pub(super) fn in_image(path: &Path, error: SearchError) -> Error {
    match error {
        SearchError::BadQuery(_) => error.into(),
        _ => {
            let text = format!("{}: {error}", path.display());
            Error::new(Error::from(error).kind(), text)
        }
    }
}

fn write_hits(out: &mut dyn Write, hits: &[Hit]) -> io::Result<()> {
    for (hit, number) in hits.iter().zip(1..) {
        let category = hit.subcategory.as_ref().or(hit.category.as_ref());
        let mut remarks =
            category.map_or(hit.kind.to_string(), |it| it.replace(char::is_control, " "));
        remarks.extend(
            hit.distance_m
                .map(|metres| format!(", {}", console::distance(metres))),
        );
        let [lon, lat] = hit.position;
        writeln!(out, "{number:>3}. {hit} ({remarks})  {lon:.5},{lat:.5}")?;
    }
    Ok(())
}
