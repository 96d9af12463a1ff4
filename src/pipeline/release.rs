//! The last stage: from frames to a published disc and its report.

use std::path::{Path, PathBuf};

use kiwic_emit::media::{Checksums, MAIN_FILE, Output};
use kiwic_emit::{FrameFile, Geometry, Plan};

use super::gates::{self, Refusal};
use super::{Content, Options, Report, Runner, Stage};
use crate::{Error, console, drawing, result_file};

/// The places that a build writes to, known to be writable.
pub(crate) struct Release {
    path: PathBuf,
    output: Output,
}

impl Release {
    /// Comes before any work, so that a build does not fail at its very end.
    pub(crate) fn claim(path: &Path, inputs: &[PathBuf], options: &Options) -> Result<Self, Error> {
        if let Some(report) = &options.report {
            let disc = [
                path.to_owned(),
                path.join(MAIN_FILE),
                path.join("METADATA.KWI"),
                path.join("SPEC.KWI"),
            ];
            let identity = |path: &Path| {
                path.canonicalize()
                    .or_else(|_| std::path::absolute(path))
                    .ok()
            };
            let target = identity(report);
            if inputs
                .iter()
                .chain(&disc)
                .any(|other| identity(other) == target)
            {
                return Err(Error::usage(format!(
                    "--report {} would replace an input or the disc",
                    report.display()
                )));
            }
            result_file::check_writable(report)?;
        }
        Ok(Self {
            path: path.to_owned(),
            output: Output::claim(path)?,
        })
    }

    /// Lays the frames out and, if the disc keeps its limits, writes and publishes it.
    pub(crate) fn emit(
        self,
        content: Content,
        geometry: &Geometry,
        frames: Vec<FrameFile>,
        mut runner: Runner,
    ) -> Result<Report, Error> {
        let options = runner.options;
        let checksums = if options.report.is_some() {
            Checksums::Compute
        } else {
            Checksums::Skip
        };
        let mut report = runner.run(Stage::Emit, |resources| {
            let settings = content.settings.for_emit();
            let sources = content.settings.sources.clone();
            let plan = Plan::new(geometry, &settings, frames)?;
            let mut report = Report::unpublished(
                self.path.display().to_string(),
                content,
                plan.sizes().clone(),
            );
            report.violations = gates::violations(&report, options.strict);
            if report.violations.is_empty() {
                let (total, mut done) = (report.size() as f64, 0);
                let staged = plan.write(self.output, checksums, &mut |bytes| {
                    done += bytes;
                    (resources.progress)(done as f64 / total);
                })?;
                drawing::check_routes(&sources, staged.path())?;
                report.outputs = staged.publish()?.into_iter().map(Into::into).collect();
                report.published = true;
            }
            Ok(report)
        })?;
        report.threads = runner.threads();
        report.stages = runner.times;
        if let Some(path) = &options.report {
            result_file::write(path, |out| console::write_json(out, &report))?;
        }
        if report.published {
            Ok(report)
        } else {
            Err(Error::data(Refusal(&report).to_string()))
        }
    }
}
