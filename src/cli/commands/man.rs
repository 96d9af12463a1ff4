//! `kiwic man`.

use std::path::{Path, PathBuf};

use clap::CommandFactory;
use clap_mangen::Man;

use super::{Cli, Outcome};
use crate::Error;
use crate::base::result_file;
use crate::cli::console;

const EXAMPLES: &str = "\
Examples:
  kiwic man | man -l -
  kiwic man -o ~/.local/share/man/man1";

/// Print the manual page, or write one for every subcommand
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Write kiwic.1, kiwic-build.1 and so on into this folder
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
}

pub(crate) fn run(args: Args) -> Result<Outcome, Error> {
    let mut command = Cli::command().disable_help_subcommand(true);
    command.build();
    match args.output {
        Some(folder) => write_pages(&command, &folder)?,
        None => console::print_with(|out| Man::new(command).render(out))?,
    }
    Ok(Outcome::Done)
}

fn write_pages(command: &clap::Command, folder: &Path) -> Result<(), Error> {
    let page = Man::new(command.clone());
    result_file::write(&folder.join(page.get_filename()), |out| page.render(out))?;
    command
        .get_subcommands()
        .try_for_each(|inner| write_pages(inner, folder))
}
