//! `kiwic verify`.

use std::path::PathBuf;

use kiwic_emit::media::DiscFiles;
use kiwic_emit::{MadeBy, NotApplied, Rule};

use super::Outcome;
use crate::Error;
use crate::cli::console;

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
    /// Whether kiwic's own conventions bind the disc; by default the disc tells
    #[arg(long, value_enum, value_name = "WHO")]
    made_by: Option<Maker>,
    /// List the rules instead: id, section and description
    #[arg(long, conflicts_with_all = ["image", "json"])]
    rules: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Maker {
    Kiwic,
    Other,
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
    let made_by = args.made_by.map(|maker| match maker {
        Maker::Kiwic => MadeBy::Kiwic,
        Maker::Other => MadeBy::Other,
    });
    let verdict = kiwic_emit::verify_as(DiscFiles::open(&image)?, made_by)?;
    if args.json {
        console::print_json(&verdict)?;
    } else {
        console::print_with(|out| {
            verdict
                .faults
                .iter()
                .try_for_each(|fault| writeln!(out, "{fault}"))?;
            for alike in verdict.not_applied.chunk_by(|a, b| a.reason == b.reason) {
                let rules: Vec<_> = alike.iter().map(named).collect();
                writeln!(
                    out,
                    "not applied, since {}: {}",
                    alike[0].reason,
                    rules.join(", ")
                )?;
            }
            let left_out = verdict.not_applied.iter().filter(|it| it.part.is_none());
            match verdict.faults.len() {
                0 => writeln!(
                    out,
                    "{}: no faults under {} rules",
                    image.display(),
                    Rule::all().count() - left_out.count()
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

fn named(left_out: &NotApplied) -> String {
    match left_out.part {
        Some(part) => format!("{} {part}", left_out.rule.id),
        None => left_out.rule.id.into(),
    }
}
