//! `kiwic init`.

use std::path::{Path, PathBuf};

use kiwic_ingest::{LayerSurvey, Resources, Source, has_side_file_name};

use super::Outcome;
use crate::Error;
use crate::base::result_file;
use crate::cli::console;
use crate::compile::init::like::OldDisc;
use crate::compile::init::{self, Entry};

const EXAMPLES: &str = "\
Examples:
  kiwic init roads.shp lakes.gpkg -o project.toml
  kiwic init streets.csv --crs EPSG:27700 --encoding windows-1252 > project.toml
  kiwic init malta.osm.pbf --like last-year.iso -o project.toml";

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
    /// Give the new disc the form of this one: its identities, metadata, grid, layout and other files
    #[arg(long, value_name = "IMAGE")]
    like: Option<PathBuf>,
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
    let old = args.like.as_deref().map(OldDisc::open).transpose()?;
    let mut entries = Vec::new();
    for path in &args.sources {
        let is_its_main_file = |other: &PathBuf| {
            !has_side_file_name(other) && other.with_extension("") == path.with_extension("")
        };
        if !(has_side_file_name(path) && args.sources.iter().any(is_its_main_file)) {
            entries.extend(entries_of(path, &args)?);
        }
    }
    if !entries.iter().any(Entry::has_geometry) {
        return Err(no_geometry(&entries));
    }
    let survey = |source: &Source| {
        kiwic_ingest::survey(source, &Resources::default())
            .ok()?
            .pop()
    };
    let written = |path: &Path| {
        let seen = match &args.output {
            Some(output) => seen_from(output, path)?,
            None => path.to_owned(),
        };
        seen.into_os_string().into_string().map_err(|_| {
            let path = path.display();
            Error::usage(format!(
                "{path}: a project file can hold only paths that are UTF-8"
            ))
        })
    };
    let file = args.output.as_deref().unwrap_or("project.toml".as_ref());
    if let Some(folder) = file.parent().filter(|_| old.is_some()) {
        // The draft's paths count from there, and it is read before it is written.
        std::fs::create_dir_all(folder).map_err(|cause| Error::writing(file, cause))?;
    }
    let mut draft = init::project(entries, survey, written)?;
    if let Some((old, path)) = old.as_ref().zip(args.like.as_deref()) {
        draft.like(old, &written(path)?, file)?;
    }
    match &args.output {
        None => console::print(&draft.text)?,
        Some(output) => {
            result_file::write(output, |out| out.write_all(draft.text.as_bytes()))?;
            console::note(format_args!(
                "wrote {0}; check its guesses, then run: kiwic build {0} -o out",
                output.display()
            ));
        }
    }
    if !draft.differences.is_empty() {
        console::note(format_args!(
            "Not carried:\n  {}",
            draft.differences.join("\n  ")
        ));
    }
    if !draft.decisions.is_empty() {
        console::note(format_args!(
            "To decide:\n  {}",
            draft.decisions.join("\n  ")
        ));
    }
    Ok(Outcome::Done)
}

/// The layers and tables of one file.
fn entries_of(path: &Path, args: &Args) -> Result<Vec<Entry>, Error> {
    let mut source = Source::new(path);
    source.crs.clone_from(&args.crs);
    source.encoding.clone_from(&args.encoding);
    source.geometry.clone_from(&args.geometry);
    let mut layers = kiwic_ingest::survey(&source, &Resources::default());
    // Among several files, some may be tables without the columns that `--geometry` names.
    if args.sources.len() > 1
        && matches!(&layers, Err(kiwic_ingest::Error::Setting { key, .. }) if key.ends_with("geometry"))
    {
        source.geometry.clear();
        layers = kiwic_ingest::survey(&source, &Resources::default());
    }
    let layers = layers.map_err(|error| match error {
        kiwic_ingest::Error::Setting { key, cause } => Error::usage(format!(
            "--{}: {cause}",
            key.rsplit('.').next().unwrap_or(&key)
        )),
        error => error.into(),
    })?;
    let is_among_others = layers.len() > 1;
    let entry = |layer: LayerSurvey| {
        let mut source = source.clone();
        source.layer = is_among_others.then(|| layer.name.clone());
        Entry::new(source, layer)
    };
    Ok(layers.into_iter().map(entry).collect())
}

fn no_geometry(entries: &[Entry]) -> Error {
    let described = entries.iter().map(|Entry { source, layer, .. }| {
        let columns: Vec<_> = layer
            .fields
            .iter()
            .map(|field| format!("`{}`", field.name))
            .collect();
        let cause = match (&layer.first_malformed, layer.rows) {
            (Some(first), 0) => format!("no row can be read ({first})"),
            (None, 0) => "it has no rows".into(),
            (_, rows) => format!("no row of {rows} has a geometry"),
        };
        format!(
            "{}: {cause}; its columns are {}",
            source.path.display(),
            columns.join(", ")
        )
    });
    Error::data(format!(
        "{}\nName the column that holds it with `--geometry`, or add the file that does",
        described.collect::<Vec<_>>().join("\n")
    ))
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
        .join(
            std::path::absolute(source)
                .unwrap_or_default()
                .file_name()
                .unwrap_or_default(),
        );
    let shared = from
        .components()
        .zip(to.components())
        .take_while(|(a, b)| a == b)
        .count();
    if shared <= 1 {
        return Ok(to);
    }
    let relative: PathBuf = from
        .components()
        .skip(shared)
        .map(|_| std::path::Component::ParentDir)
        .chain(to.components().skip(shared))
        .collect();
    Ok(if relative.as_os_str().is_empty() {
        ".".into()
    } else {
        relative
    })
}
