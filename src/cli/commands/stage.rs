//! `kiwic stage`.

use std::num::NonZeroU32;
use std::path::PathBuf;

use clap::ValueHint;
use kiwic_parcels::Shard;

use super::Outcome;
use super::build_args::{MachineArgs, ProjectArgs, ReleaseArgs};
use crate::Error;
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

/// Run one stage of a build through a work folder, to spread it over machines
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(subcommand)]
    stage: Stage,
}

#[derive(clap::Subcommand)]
enum Stage {
    /// Read the sources, and keep them and the settings in the work folder
    #[command(after_help = EXAMPLES)]
    Ingest {
        #[command(flatten)]
        project: ProjectArgs,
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
        #[command(flatten)]
        common: Common,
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
        Stage::Ingest {
            project,
            common: Common { work, machine },
        } => machine.run(None, |options| {
            stage::ingest(&project.project()?, &WorkFolder(work), options)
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
            common: Common { work, machine },
        } => machine.run(Some(&release), |options| {
            stage::emit(&WorkFolder(work), shards, &release.output, options)
        }),
    }
}
