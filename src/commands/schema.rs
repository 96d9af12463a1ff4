//! `kiwic schema`.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;

use super::Outcome;
use crate::{Error, console, result_file, schemas};

const EXAMPLES: &str = "\
Examples:
  kiwic schema project > project.schema.json
  kiwic schema -o schemas";

/// Print the JSON Schema of a file that kiwic reads or writes
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The schema to print
    #[arg(required_unless_present = "output", conflicts_with = "output")]
    #[arg(value_parser = PossibleValuesParser::new(schemas::ALL.iter().map(|&(name, _)| name)))]
    name: Option<String>,
    /// Write all schemas into this folder
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
}

pub(crate) fn run(args: Args) -> Result<Outcome, Error> {
    for &(name, generate) in schemas::ALL {
        if let Some(folder) = &args.output {
            let path = folder.join(schemas::file_name(name));
            result_file::write(&path, |out| console::write_json(out, &generate()))?;
        } else if args.name.as_deref() == Some(name) {
            console::print_json(&generate())?;
        }
    }
    Ok(Outcome::Done)
}
