//! `kiwic fixtures`.

use std::path::PathBuf;

use super::Outcome;
use crate::Error;
use crate::cli::console;
use crate::fixtures::conformance;

const EXAMPLES: &str = "\
Examples:
  kiwic fixtures -o suite
  kiwic inspect suite/valid/across-180
  kiwic verify suite/broken/ring-closed";

/// Write the conformance suite: small valid and broken discs, with the expected answers
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The folder for manifest.json and the discs
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
}

pub(crate) fn run(args: Args) -> Result<Outcome, Error> {
    let fixtures = conformance::write_suite(&args.output)?.fixtures;
    let broken = fixtures
        .iter()
        .filter(|entry| entry.breaks.is_some())
        .count();
    let lookups: usize = fixtures
        .iter()
        .map(|entry| entry.expect.lookups.len())
        .sum();
    let routes: usize = fixtures.iter().map(|entry| entry.expect.routes.len()).sum();
    console::print(format_args!(
        "{}: {} valid discs with {lookups} look-ups and {routes} routes, {broken} broken discs\n",
        args.output.display(),
        fixtures.len() - broken
    ))?;
    Ok(Outcome::Done)
}
