//! `kiwic view`.

use std::path::PathBuf;

use super::Outcome;
use crate::Error;
use crate::cli::console;
use crate::look::viewer::Viewer;

const EXAMPLES: &str = "\
Examples:
  kiwic view out
  kiwic view malta.iso --port 9000";

const DEFAULT_PORT: u16 = 8722;

/// Serve a map of an image to a browser on this machine
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// An output folder, an ALLDATA.KWI or an .iso
    image: PathBuf,
    /// The port on 127.0.0.1; 0 takes any free one [default: 8722 if it is free, else any]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
}

pub(crate) fn run(args: Args) -> Result<Outcome, Error> {
    let image = super::open_map(&args.image)?;
    let name = args
        .image
        .file_name()
        .unwrap_or(args.image.as_os_str())
        .to_string_lossy();
    let bind = |port| Viewer::bind(&image, &name, port);
    let viewer = match args.port {
        Some(port) => bind(port)?,
        None => bind(DEFAULT_PORT).or_else(|_| bind(0))?,
    };
    console::print(format_args!("{}\n", viewer.url()))?;
    console::note("Open this address in a browser. Ctrl-C stops the server.");
    Err(viewer.serve())
}
