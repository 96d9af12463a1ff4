//! The groups of options that every command which builds a disc shares.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::ValueHint;

use super::Outcome;
use crate::base::byte_size::ByteSize;
use crate::cli::progress::Style;
use crate::cli::{console, overdraft};
use crate::{Error, Options, Project};

/// Beyond this, starting the threads takes longer than any of them could save.
const MOST_THREADS: i64 = 1024;

#[derive(clap::Args)]
#[group(skip)]
pub(super) struct ProjectArgs {
    /// Source files, a project file (.toml), or both
    #[arg(required = true, value_name = "SOURCE|PROJECT", value_hint = ValueHint::FilePath)]
    inputs: Vec<PathBuf>,
    /// Take every feature of the GIS sources as this class: road, water, park, boundary, railway, place, or any other
    #[arg(long = "as", value_name = "CLASS")]
    class: Option<String>,
    /// The field of the GIS sources that holds names
    #[arg(long, value_name = "FIELD")]
    name: Option<String>,
    #[command(flatten)]
    set: SetArgs,
}

#[derive(clap::Args)]
#[group(skip)]
pub(super) struct SetArgs {
    /// Give any project key a value, such as volume.title=Malta; may be repeated
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value)]
    set: Vec<(String, String)>,
}

#[derive(clap::Args)]
#[group(skip)]
pub(super) struct ReleaseArgs {
    /// The folder to write the disc into, or a disc image if it ends in .iso
    #[arg(short, long, value_name = "OUT")]
    pub(super) output: PathBuf,
    /// Write a JSON report with checksums, counts, faults, sizes and times
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Fail on any fault in the data, instead of skipping and counting it
    #[arg(long)]
    strict: bool,
}

#[derive(clap::Args)]
#[group(skip)]
pub(super) struct MachineArgs {
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=MOST_THREADS))]
    threads: Option<u16>,
    /// The most memory to hold, such as 512M or 4G
    #[arg(long, value_name = "SIZE")]
    memory: Option<ByteSize>,
    /// The folder for temporary files [default: $TMPDIR, else /tmp]
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    temp_dir: Option<PathBuf>,
    /// How to show progress on standard error
    #[arg(long, value_name = "STYLE", default_value = "auto")]
    progress: Style,
    /// Print nothing but errors
    #[arg(short, long)]
    quiet: bool,
}

fn key_and_value(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text
        .split_once('=')
        .ok_or("expected KEY=VALUE, such as volume.title=Malta")?;
    Ok((key.trim().to_owned(), value.trim().to_owned()))
}

impl ProjectArgs {
    pub(super) fn project(&self) -> Result<Project, Error> {
        let mut project = Project::from_inputs(&self.inputs)?;
        for (key, value) in [("as", &self.class), ("name", &self.name)] {
            value
                .iter()
                .try_for_each(|value| project.set_on_sources(key, value))?;
        }
        self.set.apply(&mut project)?;
        Ok(project)
    }
}

impl SetArgs {
    pub(super) fn is_empty(&self) -> bool {
        self.set.is_empty()
    }

    pub(super) fn apply(&self, project: &mut Project) -> Result<(), Error> {
        self.set
            .iter()
            .try_for_each(|(key, value)| project.set(key, value).map(drop))
    }
}

impl MachineArgs {
    /// Does a job with these options, and prints the summary that it returns.
    pub(super) fn run<Summary: std::fmt::Display>(
        self,
        release: Option<&ReleaseArgs>,
        job: impl FnOnce(&Options) -> Result<Summary, Error>,
    ) -> Result<Outcome, Error> {
        let style = if self.quiet && self.progress == Style::Auto {
            Style::None
        } else {
            self.progress
        };
        let options = Options {
            threads: self
                .threads
                .and_then(|threads| NonZeroUsize::new(threads.into())),
            memory: self.memory.map(|size| size.0),
            temp_dir: self.temp_dir,
            strict: release.is_some_and(|release| release.strict),
            report: release.and_then(|release| release.report.clone()),
            progress: style.hook(),
        };
        let result = job(&options);
        // This clears the bar, which must be gone before anything is printed.
        drop(options);
        if let (Some(budget), true) = (self.memory, result.is_ok()) {
            overdraft::warn(budget, style);
        }
        match result {
            Ok(_) if self.quiet => {}
            Ok(summary) => console::print(summary)?,
            Err(error) if style == Style::Json => {
                let status = error.kind().exit_status();
                console::note(
                    serde_json::json!({"event": "error", "status": status, "message": error.to_string()}),
                );
                return Ok(Outcome::Failed(error.kind()));
            }
            Err(error) => return Err(error),
        }
        Ok(Outcome::Done)
    }
}
