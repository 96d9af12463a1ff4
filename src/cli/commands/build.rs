//! `kiwic build`.

use super::Outcome;
use super::build_args::{MachineArgs, ProjectArgs, ReleaseArgs};
use crate::Error;

const EXAMPLES: &str = "\
Examples:
  kiwic build malta.osm.pbf -o out
  kiwic build roads.shp --as road --name STREET -o out
  kiwic build malta.osm.pbf -o malta.iso --set medium.size=cd --set volume.title=Malta
  kiwic build project.toml -o disc.iso --report report.json --strict --memory 2G";

/// Compile OpenStreetMap or GIS files into a disc
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    project: ProjectArgs,
    #[command(flatten)]
    release: ReleaseArgs,
    #[command(flatten)]
    machine: MachineArgs,
}

pub(crate) fn run(args: Args) -> Result<Outcome, Error> {
    let Args {
        project,
        release,
        machine,
    } = args;
    machine.run(Some(&release), |options| {
        crate::build(&project.project()?, &release.output, options)
    })
}
