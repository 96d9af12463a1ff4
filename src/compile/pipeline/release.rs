//! The last stage: from frames to a published disc and its report.

use std::path::{Path, PathBuf};

use kiwic_emit::media::{Capacity, Checksums, MediaError, Output, is_short_path};
use kiwic_emit::{FrameFile, Geometry, Plan};

use super::gates::{self, Refusal};
use super::{Content, Options, Report, Runner, Stage};
use crate::Error;
use crate::base::paths::identity;
use crate::base::{json, result_file};
use crate::compile::{drawing, index};

/// The places that a build writes to, known to be writable.
pub(crate) struct Release {
    path: PathBuf,
    output: Output,
}

impl Release {
    /// Comes before any work, so that a build does not fail at its very end.
    pub(crate) fn claim(path: &Path, inputs: &[PathBuf], options: &Options) -> Result<Self, Error> {
        if let Some(report) = &options.report {
            check_report(report, path, inputs)?;
        }
        Ok(Self {
            path: path.to_owned(),
            output: Output::claim(path)?,
        })
    }

    /// Lays the frames out and, if the disc keeps its limits, writes and publishes it.
    pub(crate) fn emit(
        self,
        mut content: Content,
        geometry: &Geometry,
        (frames, index): (Vec<FrameFile>, Option<FrameFile>),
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
            let mut plan = Plan::new(geometry, &settings, frames)?;
            if let Some(index) = index {
                add_index(&mut plan, index, &self.output, &mut content)?;
            }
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
                drawing::check_expectations(&sources, staged.path())?;
                report.outputs = staged.publish()?.into_iter().map(Into::into).collect();
                report.published = true;
            }
            Ok(report)
        })?;
        report.threads = runner.threads();
        report.stages = runner.times;
        if let Some(path) = &options.report {
            result_file::write(path, |out| json::write_json(out, &report))?;
        }
        if report.published {
            Ok(report)
        } else {
            Err(Error::data(Refusal(&report).to_string()))
        }
    }
}

/// An index that the project does not ask for gives way to the user's own files, to the medium and
/// to the size threshold.
fn add_index(
    plan: &mut Plan,
    index: FrameFile,
    output: &Output,
    content: &mut Content,
) -> Result<(), Error> {
    let settings = &content.settings;
    if settings.search.enabled.is_some() {
        return Ok(plan.add_index(index, &settings.for_emit(), None)?);
    }
    if let Some(name) = output.first_foreign(&kiwic_emit::index::FILES) {
        content.search = index::Statistics::left_out(format!("the output has a foreign {name}"));
        return Ok(());
    }
    let most = settings.thresholds.max_size.map(Capacity::bytes);
    let limit = match plan.add_index(index, &settings.for_emit(), most) {
        Err(kiwic_emit::Error::Media(MediaError::MediumFull { .. })) => "medium.size",
        Err(kiwic_emit::Error::Media(MediaError::FileTooLarge { .. })) => "medium.max_file_size",
        Err(kiwic_emit::Error::Unwritable { .. }) => "thresholds.max_size",
        outcome => return Ok(outcome?),
    };
    content.search = index::Statistics::left_out(format!("{limit} leaves no room for it"));
    Ok(())
}

/// Refuses a place for the report that cannot be written, or that something else needs.
pub(crate) fn check_report(report: &Path, output: &Path, inputs: &[PathBuf]) -> Result<(), Error> {
    if is_in_the_way(report, output, inputs) {
        return Err(Error::usage(format!(
            "--report {} would replace an input, a disc or a file of one",
            report.display()
        )));
    }
    result_file::check_writable(report)
}

/// Whether a report at this path could replace an input, any disc, or a file of the new one.
fn is_in_the_way(report: &Path, output: &Path, inputs: &[PathBuf]) -> bool {
    let (report, output) = (identity(report), identity(output));
    let extension = report.extension().unwrap_or_default().to_ascii_lowercase();
    // An extra file has the name of its input.
    let name = report.file_name().unwrap_or_default();
    let is_namesake = |input: &PathBuf| {
        input
            .file_name()
            .is_some_and(|it| it.eq_ignore_ascii_case(name))
    };
    let may_be_taken = |path: &str| {
        is_short_path(path)
            && (!path.contains('/')
                || kiwic_emit::index::FILES.contains(&path)
                || inputs.iter().any(is_namesake))
    };
    let on_disc = report.strip_prefix(&output).ok().and_then(Path::to_str);
    extension == "kwi"
        || extension == "iso"
        || report == output
        || on_disc.is_some_and(may_be_taken)
        || inputs.iter().any(|input| identity(input) == report)
}
