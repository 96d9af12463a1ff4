//! `kiwic verify`.

use std::path::PathBuf;

use kiwic_emit::Rule;
use kiwic_emit::media::DiscFiles;

use super::Outcome;
use crate::Error;
use crate::cli::console;
use crate::cli::verdict::Verdict;

const EXAMPLES: &str = "\
Examples:
  kiwic verify out
  kiwic verify disc.iso --json
  kiwic verify --rules";

/// Check an image against the format, and list every fault
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// An output folder, an ALLDATA.KWI or an .iso
    #[arg(required_unless_present = "rules")]
    image: Option<PathBuf>,
    /// Print the faults as JSON
    #[arg(long)]
    json: bool,
    /// List the rules instead: id, section and description
    #[arg(long, conflicts_with_all = ["image", "json"])]
    rules: bool,
}

pub(crate) fn run(args: Args) -> Result<Outcome, Error> {
    let Some(image) = args.image else {
        console::print_with(|out| {
            Rule::all().try_for_each(|rule| {
                writeln!(out, "{:24}{:11}{}", rule.id, rule.section, rule.description)
            })
        })?;
        return Ok(Outcome::Done);
    };
    let verdict = Verdict {
        faults: kiwic_emit::verify(DiscFiles::open(&image)?)?,
    };
    if args.json {
        console::print_json(&verdict)?;
    } else {
        console::print_with(|out| {
            verdict
                .faults
                .iter()
                .try_for_each(|fault| writeln!(out, "{fault}"))?;
            match verdict.faults.len() {
                0 => writeln!(
                    out,
                    "{}: no faults under {} rules",
                    image.display(),
                    Rule::all().count()
                ),
                1 => writeln!(out, "{}: 1 fault", image.display()),
                count => writeln!(out, "{}: {count} faults", image.display()),
            }
        })?;
    }
    Ok(if verdict.faults.is_empty() {
        Outcome::Done
    } else {
        Outcome::Negative
    })
}
