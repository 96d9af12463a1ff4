//! Builds the editions of a project into one folder. Each is published by itself, so one that
//! fails leaves its previous disc and all the others as they are.

mod record;

use std::fs;
use std::path::{Path, PathBuf};

pub(crate) use record::ReleaseRecord;

use super::project::edition::stem;
use super::stage::WorkFolder;
use super::{pipeline, stage};
use crate::base::result_file;
use crate::{Error, Options, Project, Report};

/// A project with editions, and the folder that they go into.
pub(crate) struct Editions<'a> {
    all: Vec<(String, Project)>,
    folder: &'a Path,
    options: &'a Options,
}

impl<'a> Editions<'a> {
    pub(crate) fn new(
        project: &Project,
        folder: &'a Path,
        options: &'a Options,
    ) -> Result<Self, Error> {
        let all = project.editions()?;
        if all.is_empty() {
            return Err(Error::usage("the project has no [[editions]]"));
        }
        if is_image(folder) {
            return Err(Error::usage(format!(
                "{}: editions go into a folder; to make one image, choose it with --edition",
                folder.display()
            )));
        }
        let editions = Self {
            all,
            folder,
            options,
        };
        editions.check_places().map(|()| editions)
    }

    /// No file of the release may take the place of one of the user's.
    fn check_places(&self) -> Result<(), Error> {
        record::check_places(self.folder)?;
        for (name, project) in &self.all {
            let own = report_path(self.folder, name);
            record::check_ours(&own, "tool_version")?;
            if let Some(report) = &self.options.report {
                let mut taken = project
                    .resolve()
                    .map(|it| it.input_files())
                    .unwrap_or_default();
                taken.extend([own, self.folder.join(record::CHECKSUMS)]);
                pipeline::check_report(report, &self.folder.join(name), &taken)?;
            }
        }
        Ok(())
    }

    /// Builds one edition, or else all. `work` is a folder that `stage cut` has filled.
    pub(crate) fn build(
        &self,
        only: Option<&str>,
        work: Option<WorkFolder>,
    ) -> Result<String, Error> {
        let scratch = self.options.scratch_folder()?;
        let own_work = WorkFolder(scratch.path().into());
        if work.is_none() && only.is_none() {
            stage::cut(&self.all, &own_work, self.options)?;
        }
        let (work, mut summary, mut failures) =
            (work.unwrap_or(own_work), String::new(), Vec::new());
        for (name, project) in self
            .all
            .iter()
            .filter(|it| only.is_none_or(|name| name == it.0))
        {
            match self.build_one(name, project, &work.of_edition(name), scratch.path()) {
                Ok(report) => summary += &format!("Edition {name}\n{report}\n"),
                Err(error) => failures.push((name.as_str(), error)),
            }
        }
        let record = self.record(&failures)?;
        let Some(kind) = failures
            .iter()
            .map(|it| it.1.kind())
            .max_by_key(|it| it.exit_status())
        else {
            return Ok(summary + &record);
        };
        let causes = failures
            .iter()
            .map(|(name, error)| format!("edition {name}: {error}\n"));
        Err(Error::new(
            kind,
            causes.collect::<String>() + record.trim_end(),
        ))
    }

    /// The report of a disc stays beside it, so that of a refused build gets another name.
    fn build_one(
        &self,
        name: &str,
        project: &Project,
        work: &WorkFolder,
        scratch: &Path,
    ) -> Result<Report, Error> {
        let (mut options, draft) = (self.options.clone(), report_path(scratch, name));
        options.report = Some(draft.clone());
        let output = self.folder.join(name);
        let outcome = pipeline::build_from(project, work.cutting(project)?, &output, &options);
        let refused = self.folder.join(format!("{}.refused.json", stem(name)));
        // It tells of an earlier build, and is usually absent.
        let _ = fs::remove_file(&refused);
        if let Ok(report) = fs::read(&draft) {
            let path = outcome
                .as_ref()
                .map_or(refused, |_| report_path(self.folder, name));
            result_file::write(&path, |out| out.write_all(&report))?;
        }
        outcome
    }

    /// Describes the discs that the folder now holds, and returns a line about them.
    pub(crate) fn record(&self, failures: &[(&str, Error)]) -> Result<String, Error> {
        let names = self.all.iter().map(|it| it.0.as_str());
        let record = ReleaseRecord::of(self.folder, names, failures);
        record.write(self.folder, self.options.report.as_deref())?;
        Ok(format!("{}: {record}\n", self.folder.display()))
    }
}

pub(crate) fn is_image(output: &Path) -> bool {
    output
        .extension()
        .is_some_and(|it| it.eq_ignore_ascii_case("iso"))
}

fn report_path(folder: &Path, name: &str) -> PathBuf {
    folder.join(format!("{}.json", stem(name)))
}
