//! `kiwic completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Cli, Outcome};
use crate::Error;
use crate::cli::console;

const EXAMPLES: &str = "\
Examples:
  kiwic completions bash > ~/.local/share/bash-completion/completions/kiwic
  kiwic completions fish > ~/.config/fish/completions/kiwic.fish";

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The shell to complete for
    shell: Shell,
}

pub(crate) fn run(args: Args) -> Result<Outcome, Error> {
    // The generator panics on a closed pipe, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "kiwic", &mut script);
    console::print_with(|out| out.write_all(&script))?;
    Ok(Outcome::Done)
}
