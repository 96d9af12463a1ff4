//! `kiwic schema`.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;

use super::Outcome;
use crate::Error;
use crate::base::json::write_json;
use crate::base::result_file;
use crate::cli::{console, schemas};
use crate::compile::project;

const EXAMPLES: &str = "\
Examples:
  kiwic schema project > project.schema.json
  kiwic schema -o schemas
  kiwic schema --keys";

/// Print the JSON Schema of a file that kiwic reads or writes
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[group(required = true, multiple = false)]
pub(crate) struct Args {
    /// The schema to print
    #[arg(value_parser = PossibleValuesParser::new(schemas::ALL.iter().map(|&(name, _)| name)))]
    name: Option<String>,
    /// Write all schemas into this folder
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Print every project key with its default and meaning, as Markdown
    #[arg(long)]
    keys: bool,
}

pub(crate) fn run(args: Args) -> Result<Outcome, Error> {
    if args.keys {
        console::print(project::keys::reference())?;
    }
    for &(name, generate) in schemas::ALL {
        if let Some(folder) = &args.output {
            let path = folder.join(schemas::file_name(name));
            result_file::write(&path, |out| write_json(out, &generate()))?;
        } else if args.name.as_deref() == Some(name) {
            console::print_json(&generate())?;
        }
    }
    Ok(Outcome::Done)
}
