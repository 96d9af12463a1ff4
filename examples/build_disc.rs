//! Builds an ISO image from Rust, with a setting changed and progress shown.
//!
//! ```sh
//! cargo run --example build_disc -- malta.osm.pbf malta.iso
//! ```

use std::process::ExitCode;
use std::sync::Arc;

use kiwic::{Error, Options, Project, Report};

fn build(source: &str, output: &str) -> Result<Report, Error> {
    let mut project = Project::from_sources([source]);
    project
        .set("volume.title", "Built from Rust")?
        .set("medium.size", "cd")?;

    let mut options = Options::default();
    options.memory = Some(512 << 20);
    options.progress = Some(Arc::new(|stage, done| {
        if done == 1.0 {
            eprintln!("{stage} is done");
        }
    }));
    kiwic::build(&project, output, &options)
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [source, output] = &arguments[..] else {
        eprintln!("usage: build_disc SOURCE OUTPUT");
        return ExitCode::from(2);
    };
    match build(source, output) {
        Ok(report) => {
            println!(
                "{} bytes, {} faults in the data",
                report.size(),
                report.faults()
            );
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error}");
            error.kind().exit_status().into()
        }
    }
}
