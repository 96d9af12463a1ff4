//! `kiwic stage`.

use std::num::NonZeroU32;
use std::path::PathBuf;

use clap::ValueHint;
use kiwic_parcels::Shard;

use super::Outcome;
use super::build_args::{MachineArgs, ProjectArgs, ReleaseArgs};
use crate::Error;
use crate::cli::console;
use crate::compile::editions::{Editions, Slot, check_folder};
use crate::compile::stage;
use crate::compile::stage::WorkFolder;

const EXAMPLES: &str = "\
Examples:
  kiwic stage ingest project.toml --work work
  kiwic stage regions --work work
  kiwic stage parcels --work work --shard 1/2
  kiwic stage parcels --work work --shard 2/2
  kiwic stage search --work work
  kiwic stage emit --work work -o disc.iso";

const EDITION_EXAMPLES: &str = "\
Examples:
  kiwic stage cut project.toml --work work
  kiwic build project.toml --work work --edition north -o release
  kiwic build project.toml --work work --edition south -o release
  kiwic stage release project.toml -o release";

/// Run one stage of a build through a work folder, to spread it over machines
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(subcommand)]
    stage: Stage,
}

#[derive(clap::Subcommand)]
enum Stage {
    /// Decode the sources once for all editions, and print their names
    #[command(after_help = EDITION_EXAMPLES)]
    Cut {
        #[command(flatten)]
        project: ProjectArgs,
        #[command(flatten)]
        common: Common,
    },
    /// Read the sources, and keep them and the settings in the work folder
    #[command(after_help = EXAMPLES)]
    Ingest {
        #[command(flatten)]
        project: ProjectArgs,
        /// Read this one of the project's editions; its work folder is DIR/NAME of `stage cut`
        #[arg(long, value_name = "NAME")]
        edition: Option<String>,
        #[command(flatten)]
        common: Common,
    },
    /// Build the routing data; needs ingest
    #[command(after_help = EXAMPLES)]
    Regions {
        #[command(flatten)]
        common: Common,
    },
    /// Build the map, or one share of it; needs ingest
    #[command(after_help = EXAMPLES)]
    Parcels {
        /// Build only share I of N, counted from 1
        #[arg(long, value_name = "I/N", default_value = "1/1")]
        shard: Shard,
        #[command(flatten)]
        common: Common,
    },
    /// Build the search index, which emit does otherwise; needs ingest
    #[command(after_help = EXAMPLES)]
    Search {
        #[command(flatten)]
        common: Common,
    },
    /// Write the disc; needs regions and every share of parcels
    #[command(after_help = EXAMPLES)]
    Emit {
        #[command(flatten)]
        release: ReleaseArgs,
        /// The number of shares to expect [default: as found in the work folder]
        #[arg(long, value_name = "N")]
        shards: Option<NonZeroU32>,
        /// Publish the disc and its report as this edition of the release in the output folder
        #[arg(long, value_name = "NAME", conflicts_with = "report")]
        edition: Option<String>,
        #[command(flatten)]
        common: Common,
    },
    /// Check every disc of a release, write its record, and fail unless all editions are built
    #[command(after_help = EDITION_EXAMPLES)]
    Release {
        #[command(flatten)]
        project: ProjectArgs,
        #[command(flatten)]
        release: ReleaseArgs,
        /// Record that this edition's build failed; may be repeated
        #[arg(long, value_name = "NAME")]
        failed: Vec<String>,
        #[command(flatten)]
        machine: MachineArgs,
    },
}

#[derive(clap::Args)]
struct Common {
    /// The folder that the stages share
    #[arg(short, long, visible_alias = "work-dir", value_name = "DIR", value_hint = ValueHint::DirPath)]
    work: PathBuf,
    #[command(flatten)]
    machine: MachineArgs,
}

pub(crate) fn run(args: Args) -> Result<Outcome, Error> {
    match args.stage {
        Stage::Cut {
            project,
            common: Common { work, machine },
        } => {
            let mut names = String::new();
            let outcome = machine.run(None, |options| {
                let editions = project.project()?.editions()?;
                stage::cut(&editions, &WorkFolder(work), options)?;
                names.extend(editions.into_iter().map(|it| it.0 + "\n"));
                Ok("")
            })?;
            // They are the result, so `--quiet` does not hold them back.
            console::print(names).map(|()| outcome)
        }
        Stage::Ingest {
            project,
            edition,
            common: Common { work, machine },
        } => machine.run(None, |options| {
            let project = project.project()?;
            let one = edition.map(|name| project.edition(&name)).transpose()?;
            let (name, one) = one.unzip();
            stage::ingest((name, &one.unwrap_or(project)), &WorkFolder(work), options)
        }),
        Stage::Release {
            project,
            release,
            failed,
            machine,
        } => machine.run(Some(&release), |options| {
            Editions::new(&project.project()?, &release.output, options)?.finish(&failed)
        }),
        Stage::Regions {
            common: Common { work, machine },
        } => machine.run(None, |options| stage::regions(&WorkFolder(work), options)),
        Stage::Parcels {
            shard,
            common: Common { work, machine },
        } => machine.run(None, |options| {
            stage::parcels(&WorkFolder(work), shard, options)
        }),
        Stage::Search {
            common: Common { work, machine },
        } => machine.run(None, |options| stage::search(&WorkFolder(work), options)),
        Stage::Emit {
            release,
            shards,
            edition,
            common: Common { work, machine },
        } => machine.run(Some(&release), |options| {
            let (work, folder) = (WorkFolder(work), &release.output);
            let emit = |output: &_, options: &_| stage::emit(&work, shards, output, options);
            let Some(edition) = edition else {
                return emit(folder, options);
            };
            check_folder(folder)?;
            let name = &stage::edition_in(&work, &edition)?;
            Slot { folder, name }.fill(options, emit)
        }),
    }
}
