//! `kiwic inspect`.

use std::fmt::Display;
use std::path::PathBuf;

use kiwic_emit::Level;
use kiwic_emit::media::DiscFiles;
use serde::Serialize;

use super::Outcome;
use crate::Error;
use crate::base::position::LonLat;
use crate::cli::console;
use crate::look::inspect::{Dump, Lookup, Summary};

const EXAMPLES: &str = "\
Examples:
  kiwic inspect out
  kiwic inspect out --at 14.51,35.90
  kiwic inspect disc.iso --hex
  kiwic inspect out --at -122.68,45.52 --level 2 --hex --json";

/// Show an image's headers, the way to one position, or its bytes field by field
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// An output folder, an ALLDATA.KWI or an .iso
    image: PathBuf,
    /// Show the way from the header down to the parcel and the region at this position
    #[arg(long, value_name = "LON,LAT", allow_hyphen_values = true)]
    at: Option<LonLat>,
    /// Follow the way on this map level only [default: all; with --hex, the finest]
    #[arg(long, value_name = "N", requires = "at", allow_negative_numbers = true)]
    level: Option<i8>,
    /// Label the bytes: those of the headers, or with --at those on the way and of its frames
    #[arg(long)]
    hex: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: Args) -> Result<Outcome, Error> {
    if args.hex && args.at.is_none() {
        // Comes first, since the bytes matter most where a header is too broken to open.
        print(
            &Dump::of_headers(&DiscFiles::open(&args.image)?)?,
            args.json,
        )?;
    }
    let image = super::open_map(&args.image)?;
    let levels = image.geometry().levels();
    let level = args.level.map(|number| {
        Level::new(number)
            .filter(|&level| image.geometry().level(level).is_some())
            .ok_or_else(|| {
                let known: Vec<_> = levels.iter().map(|level| level.level.to_string()).collect();
                Error::usage(format!(
                    "{} has no level {number}, only {}",
                    args.image.display(),
                    known.join(", ")
                ))
            })
    });
    let level = level.transpose()?;
    match (args.at, args.hex) {
        (None, false) => print(&Summary::of(&image)?, args.json),
        (None, true) => Ok(()),
        (Some(position), false) => print(&Lookup::new(&image, position, level)?, args.json),
        (Some(position), true) => {
            let level = level.or(levels.first().map(|finest| finest.level));
            print(
                &Dump::of_lookup(&image, &Lookup::new(&image, position, level)?)?,
                args.json,
            )
        }
    }?;
    Ok(Outcome::Done)
}

fn print(answer: &(impl Serialize + Display), json: bool) -> Result<(), Error> {
    if json {
        console::print_json(answer)
    } else {
        console::print(answer)
    }
}
