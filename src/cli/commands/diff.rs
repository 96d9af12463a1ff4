//! `kiwic diff`.

use std::path::{Path, PathBuf};

use kiwic_emit::Image;

use super::Outcome;
use crate::Error;
use crate::cli::console;
use crate::look::diff;
use crate::look::diff::{Release, Text};

const EXAMPLES: &str = "\
Examples:
  kiwic diff last-release.iso out
  kiwic diff old new --json > changes.json
  kiwic diff --form makers-disc.iso new.iso

Exit status 0 means that the content, or with --form the form, is the same, 1 that it is not.";

const LISTED_BY_DEFAULT: usize = 10;

/// Show how the content or the form of two images differs
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The earlier image: an output folder, an ALLDATA.KWI or an .iso
    old: PathBuf,
    /// The later image
    new: PathBuf,
    /// Compare the form instead: identities, metadata, grid, layout, header records and other files
    #[arg(long, conflicts_with = "all")]
    form: bool,
    /// List every parcel and region that differs, not only the first ten of each level
    #[arg(long)]
    all: bool,
    /// Print everything as JSON; `kiwic schema diff` or `diff-form` describes it
    #[arg(long)]
    json: bool,
}

/// A fault names a file of the disc, which does not tell the two images apart.
fn open(path: &Path) -> Result<Image, Error> {
    super::open_map(path).map_err(|cause| match cause {
        kiwic_emit::Error::Malformed(_) => Error::data(format!("{}: {cause}", path.display())),
        _ => cause.into(),
    })
}

pub(crate) fn run(args: Args) -> Result<Outcome, Error> {
    let (old, new) = (open(&args.old)?, open(&args.new)?);
    let releases =
        [(&old, &args.old), (&new, &args.new)].map(|(image, name)| Release { image, name });
    if args.form {
        let difference = diff::form::compare(releases)?;
        match args.json {
            true => console::print_json(&difference)?,
            false => console::print(&difference)?,
        }
        return Ok(outcome(difference.equal));
    }
    let difference = diff::compare(releases)?;
    if args.json {
        console::print_json(&difference)?;
    } else {
        let most_listed = if args.all {
            usize::MAX
        } else {
            LISTED_BY_DEFAULT
        };
        console::print(Text {
            difference: &difference,
            most_listed,
        })?;
    }
    Ok(outcome(difference.equal))
}

fn outcome(equal: bool) -> Outcome {
    if equal {
        Outcome::Done
    } else {
        Outcome::Negative
    }
}
