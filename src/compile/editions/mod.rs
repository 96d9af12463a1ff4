//! Builds the editions of a project into one folder. Each is published by itself, so one that
//! fails leaves its previous disc and all the others as they are.

mod record;
mod slot;
mod staleness;

use std::path::Path;

use record::Check;
pub(crate) use record::ReleaseRecord;
pub(crate) use slot::{Slot, is_image};
use staleness::Staleness;

use super::project::edition::stem;
use super::stage::WorkFolder;
use super::{pipeline, stage};
use crate::{Error, Options, Project};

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
        check_folder(folder)?;
        let editions = Self {
            all,
            folder,
            options,
        };
        editions.check_report().map(|()| editions)
    }

    fn slots(&self) -> impl Iterator<Item = (Slot<'_>, &Project)> + Clone {
        let folder = self.folder;
        (self.all.iter()).map(move |(name, project)| (Slot { folder, name }, project))
    }

    /// The copy of the record may take the place of no input and of no file of the release.
    fn check_report(&self) -> Result<(), Error> {
        let Some(report) = &self.options.report else {
            return Ok(());
        };
        self.slots().try_for_each(|(slot, project)| {
            let inputs = project.resolve().map(|it| it.input_files());
            let mut taken = inputs.unwrap_or_default();
            taken.extend(slot.notes().map(|it| it.0));
            taken.push(self.folder.join(record::CHECKSUMS));
            pipeline::check_report(report, &slot.disc(), &taken)
        })
    }

    /// Builds one edition, or else all. `work` is a folder that `stage cut` has filled.
    pub(crate) fn build(
        &self,
        only: Option<&str>,
        work: Option<WorkFolder>,
    ) -> Result<String, Error> {
        let chosen = (self.slots()).filter(|it| only.is_none_or(|name| name == it.0.name));
        for (slot, _) in chosen.clone() {
            slot.check_place()?;
        }
        let scratch = self.options.scratch_folder()?;
        let own_work = WorkFolder(scratch.path().into());
        if work.is_none() && only.is_none() {
            stage::cut(&self.all, &own_work, self.options)?;
        }
        let work = work.unwrap_or(own_work);
        let (mut summary, mut causes, mut kinds) = (String::new(), String::new(), Vec::new());
        for (slot, project) in chosen {
            let outcome = slot.fill(self.options, |output, options| {
                // If the job is killed from here on, the record says that this edition is unfinished.
                self.record()?;
                let cutting = work.of_edition(slot.name).cutting(project)?;
                pipeline::build_from(project, cutting, output, options)
            });
            match outcome {
                Ok(report) => summary += &format!("Edition {}\n{report}\n", slot.name),
                Err(error) => {
                    causes += &format!("edition {}: {error}\n", slot.name);
                    kinds.push(error.kind());
                }
            }
        }
        let state = self.hand_over(&self.record()?)?;
        match kinds.into_iter().max_by_key(|it| it.exit_status()) {
            Some(kind) => Err(Error::new(kind, causes + state.trim_end())),
            None => Ok(summary + &state),
        }
    }

    /// Ends a release whose editions were built one by one, and fails unless all of them are.
    pub(crate) fn finish(&self, failed: &[String]) -> Result<String, Error> {
        for name in failed {
            let slot = self.slots().find(|it| stem(it.0.name) == stem(name));
            let unknown = || Error::usage(format!("--failed {name}: there is no such edition"));
            let (slot, _) = slot.ok_or_else(unknown)?;
            slot.check_place()?;
            slot.note_failure("its build failed")?;
        }
        let mut record = ReleaseRecord::of(self.slots().map(|it| it.0), Check::AllFiles);
        let mut staleness = Staleness::default();
        for (slot, project) in self.slots() {
            record.object_to(slot.name, |faults| {
                let is_faulty = self.options.strict && faults > 0;
                let strict =
                    || is_faulty.then(|| format!("--strict allows no faults, but it has {faults}"));
                staleness.objection(slot, project).or_else(strict)
            });
        }
        record.write(self.folder)?;
        let (lacks, state) = (String::from_iter(record.lacks()), self.hand_over(&record)?);
        match lacks.is_empty() {
            true => Ok(state),
            false => Err(Error::data(lacks + state.trim_end())),
        }
    }

    /// Writes down which discs the folder now holds.
    fn record(&self) -> Result<ReleaseRecord, Error> {
        let look = || ReleaseRecord::of(self.slots().map(|it| it.0), Check::TouchedFiles);
        let mut record = look();
        // Another machine may have finished an edition, and its record been overwritten by this one.
        loop {
            record.write(self.folder)?;
            match look() {
                now if now == record => return Ok(record),
                now => record = now,
            }
        }
    }

    /// Writes the copy that `--report` asks for, and returns some lines about the release.
    fn hand_over(&self, record: &ReleaseRecord) -> Result<String, Error> {
        (self.options.report.iter()).try_for_each(|path| record.write_json(path))?;
        let strays = record.strays(self.folder).into_iter().map(|path| {
            let path = path.display();
            format!("{path} is no edition of this project, and has no checksum\n")
        });
        Ok(String::from_iter(strays) + &format!("{}: {record}\n", self.folder.display()))
    }
}

/// Refuses a place where no release can be, or where it would replace a file of the user's.
pub(crate) fn check_folder(folder: &Path) -> Result<(), Error> {
    if is_image(folder) {
        return Err(Error::usage(format!(
            "{}: editions go into a folder; to make one image, choose it with --edition",
            folder.display()
        )));
    }
    record::check_places(folder)
}
