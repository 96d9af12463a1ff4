//! `kiwic build`.

use std::path::PathBuf;

use super::Outcome;
use super::build_args::{MachineArgs, ProjectArgs, ReleaseArgs};
use crate::Error;
use crate::compile::editions::{Editions, is_image};
use crate::compile::pipeline;
use crate::compile::stage::WorkFolder;

const EXAMPLES: &str = "\
Examples:
  kiwic build malta.osm.pbf -o out
  kiwic build roads.shp --as road --name STREET -o out
  kiwic build malta.osm.pbf -o malta.iso --set medium.size=cd --set volume.title=Malta
  kiwic build project.toml -o disc.iso --report report.json --strict --memory 2G
  kiwic build europe.toml -o release --edition alps";

/// Compile OpenStreetMap or GIS files into a disc
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    project: ProjectArgs,
    #[command(flatten)]
    release: ReleaseArgs,
    /// Build only this one of the project's editions
    #[arg(long, value_name = "NAME")]
    edition: Option<String>,
    /// Read the editions' sources from the folder that `kiwic stage cut` filled
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    work: Option<PathBuf>,
    #[command(flatten)]
    machine: MachineArgs,
}

pub(crate) fn run(args: Args) -> Result<Outcome, Error> {
    let Args {
        project,
        release,
        edition,
        work,
        machine,
    } = args;
    machine.run(Some(&release), |options| {
        let (project, output, work) = (project.project()?, &release.output, work.map(WorkFolder));
        match edition.map(|name| project.edition(&name)).transpose()? {
            None if work.is_none() && project.editions()?.is_empty() => {
                Ok(crate::build(&project, output, options)?.to_string())
            }
            Some((name, one)) if is_image(output) => {
                let cutting = work.map_or(Ok(None), |it| it.of_edition(&name).cutting(&one))?;
                Ok(pipeline::build_from(&one, cutting, output, options)?.to_string())
            }
            one => {
                Editions::new(&project, output, options)?.build(one.as_ref().map(|it| &*it.0), work)
            }
        }
    })
}
