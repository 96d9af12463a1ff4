//! `kiwic init`.

use std::path::{Path, PathBuf};

use kiwic_ingest::{Resources, Source};

use super::Outcome;
use crate::Error;
use crate::base::result_file;
use crate::cli::console;
use crate::compile::init;

const EXAMPLES: &str = "\
Examples:
  kiwic init roads.shp lakes.gpkg -o project.toml
  kiwic init streets.csv --crs EPSG:27700 --encoding windows-1252 > project.toml";

/// Write a commented project file from the fields and values of the sources
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The files that the project is to compile
    #[arg(required = true, value_name = "SOURCE")]
    sources: Vec<PathBuf>,
    /// Write to this file, with paths that count from it, instead of to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Replace the output file if it exists
    #[arg(long, requires = "output")]
    force: bool,
    /// The coordinate system of the layers that lack one, or of all if none does
    #[arg(long)]
    crs: Option<String>,
    /// The code page, where the files name none or a wrong one
    #[arg(long, value_name = "LABEL")]
    encoding: Option<String>,
    /// The column with the geometry, or the two with east and north, where their names do not say
    #[arg(long, value_name = "COLUMN[,COLUMN]", value_delimiter = ',')]
    geometry: Vec<String>,
}

pub(crate) fn run(args: Args) -> Result<Outcome, Error> {
    if let Some(output) = args
        .output
        .as_ref()
        .filter(|output| output.is_file() && !args.force)
    {
        return Err(Error::usage(format!(
            "{} exists; give --force to replace it",
            output.display()
        )));
    }
    let mut surveyed = Vec::new();
    for path in &args.sources {
        let mut source = Source::new(path);
        (source.crs, source.encoding, source.geometry) = (
            args.crs.clone(),
            args.encoding.clone(),
            args.geometry.clone(),
        );
        let layers =
            kiwic_ingest::survey(&source, &Resources::default()).map_err(|error| match error {
                kiwic_ingest::Error::Setting { key, cause } => Error::usage(format!(
                    "--{}: {cause}",
                    key.rsplit('.').next().unwrap_or(&key)
                )),
                error => error.into(),
            })?;
        if let Some(output) = &args.output {
            source.path = seen_from(output, path)?;
        }
        if source.path.to_str().is_none() {
            return Err(Error::usage(format!(
                "{}: a project file can hold only paths that are UTF-8",
                path.display()
            )));
        }
        surveyed.push((source, layers));
    }
    let project = init::project(&surveyed);
    match &args.output {
        None => console::print(project.trim_end())?,
        Some(output) => {
            result_file::write(output, |out| out.write_all(project.as_bytes()))?;
            console::note(format_args!(
                "wrote {0}; check its guesses, then run: kiwic build {0} -o out",
                output.display()
            ));
        }
    }
    Ok(Outcome::Done)
}

/// The path by which a project file reaches a source: relative, unless they share only the root.
fn seen_from(project: &Path, source: &Path) -> Result<PathBuf, Error> {
    // Only the folders are resolved, since a link's own name finds a Shapefile's side files.
    let folder = |file: &Path| {
        let folder = std::path::absolute(file)?.with_file_name("");
        Ok(folder.canonicalize().unwrap_or(folder))
    };
    let from = folder(project).map_err(|cause| Error::writing(project, cause))?;
    let to = folder(source)
        .map_err(|cause| Error::reading(source, cause))?
        .join(source.file_name().unwrap_or_default());
    let shared = from
        .components()
        .zip(to.components())
        .take_while(|(a, b)| a == b)
        .count();
    if shared <= 1 {
        return Ok(to);
    }
    Ok(from
        .components()
        .skip(shared)
        .map(|_| std::path::Component::ParentDir)
        .chain(to.components().skip(shared))
        .collect())
}
