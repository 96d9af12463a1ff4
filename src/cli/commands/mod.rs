//! The command line: one module a subcommand.

mod build;
mod build_args;
mod completions;
mod diff;
mod export;
mod fixtures;
mod init;
mod inspect;
mod man;
mod render;
mod route;
mod route_end;
mod schema;
mod search;
mod stage;
mod synth;
pub(crate) mod verify;
mod view;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use super::{console, signals};
use crate::{Error, ErrorKind};

const AFTER_HELP: &str = "\
Examples:
  kiwic build malta.osm.pbf -o out
  kiwic verify out
  kiwic render out -o malta.png
  kiwic search out \"Republic Street, Valletta\"
  kiwic route out --from 14.51,35.90 --to 14.40,35.89

Exit status:
  0  done
  1  the data or the image is at fault, images differ, or there is no route or no result
  2  wrong usage or project file
  3  the machine failed (disk, permissions)";

/// Opens an image for a command that has use for its map even if the routing data is broken.
fn open_map(path: &std::path::Path) -> kiwic_emit::Result<kiwic_emit::Image> {
    let image = kiwic_emit::Image::open(path)?;
    if let Some(fault) = image.routing_fault() {
        let path = path.display();
        console::note(format_args!(
            "warning: {path}: the routing data is broken and left out: {fault}"
        ));
    }
    Ok(image)
}

/// Compiles GIS data into KIWI V1.22 (JIS D 0810) car-navigation discs
#[derive(Parser)]
#[command(name = "kiwic", version, after_help = AFTER_HELP, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

/// Each subcommand's help is the doc comment of its `Args`.
#[derive(Subcommand)]
enum Command {
    Build(build::Args),
    Verify(verify::Args),
    Inspect(inspect::Args),
    Init(init::Args),
    Search(search::Args),
    Route(route::Args),
    Synth(synth::Args),
    Stage(stage::Args),
    Fixtures(fixtures::Args),
    Render(render::Args),
    View(view::Args),
    Export(export::Args),
    Diff(diff::Args),
    Schema(schema::Args),
    Completions(completions::Args),
    Man(man::Args),
}

impl Command {
    fn run(self) -> Result<Outcome, Error> {
        match self {
            Self::Build(args) => build::run(args),
            Self::Init(args) => init::run(args),
            Self::Search(args) => search::run(args),
            Self::Route(args) => route::run(args),
            Self::Synth(args) => synth::run(args),
            Self::Stage(args) => stage::run(args),
            Self::Verify(args) => verify::run(args),
            Self::Inspect(args) => inspect::run(args),
            Self::Fixtures(args) => fixtures::run(args),
            Self::Render(args) => render::run(args),
            Self::View(args) => view::run(args),
            Self::Export(args) => export::run(args),
            Self::Diff(args) => diff::run(args),
            Self::Schema(args) => schema::run(args),
            Self::Completions(args) => completions::run(args),
            Self::Man(args) => man::run(args),
        }
    }
}

/// How a command that ran to its end turned out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Outcome {
    Done,
    /// The answer, already printed, is no: there are faults or differences, or there is no route.
    Negative,
    /// An error that the command has told in a form of its own.
    Failed(ErrorKind),
}

/// Runs the `kiwic` command on the arguments of this process.
pub fn main() -> ExitCode {
    let command = Cli::parse().command;
    match signals::clean_up_on_termination().and_then(|()| command.run()) {
        Ok(Outcome::Done) => ExitCode::SUCCESS,
        Ok(Outcome::Negative) => ErrorKind::Data.exit_status().into(),
        Ok(Outcome::Failed(kind)) => kind.exit_status().into(),
        Err(error) => {
            console::note(format_args!("error: {error}"));
            error.kind().exit_status().into()
        }
    }
}

/// Runs a command without ending or changing the process. Only cargo-fuzz builds it.
#[cfg(fuzzing)]
pub fn succeeds(words: impl Iterator<Item = std::path::PathBuf>) -> bool {
    let cli = Cli::parse_from(["kiwic".into()].into_iter().chain(words));
    matches!(cli.command.run(), Ok(Outcome::Done))
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn the_argument_definitions_are_consistent() {
        Cli::command().debug_assert();
    }

    #[test]
    fn the_help_of_every_subcommand_shows_examples() {
        for command in Cli::command().get_subcommands_mut() {
            let help = command.render_long_help().to_string();
            assert!(help.contains("Examples:"), "{}", command.get_name());
        }
    }

    #[test]
    fn every_position_option_takes_a_western_longitude() {
        let position =
            clap::builder::ValueParser::from(clap::value_parser!(crate::base::position::LonLat));
        for command in Cli::command().get_subcommands() {
            for option in command.get_arguments() {
                if option.get_value_parser().type_id() == position.type_id() {
                    let name = format!("{} {}", command.get_name(), option.get_id());
                    assert!(option.is_allow_hyphen_values_set(), "{name}");
                }
            }
        }
    }
}
