//! The stage before all others: one decoding of the sources for all editions of a release.

use std::path::Path;

use super::folder::{Stamp, WorkFolder};
use super::inputs::Input;
use super::part::{Flaw, Part};
use crate::compile::drawing::is_drawing;
use crate::compile::pipeline::{Cutting, Runner, sha256};
use crate::compile::project::edition::stem;
use crate::{Error, Options, Project, Stage};

impl WorkFolder {
    /// The folder of one edition within that of a release.
    pub(crate) fn of_edition(&self, name: &str) -> Self {
        Self(self.0.join(stem(name)))
    }

    /// The edition's cutting, if the folder has one. It must be of this project.
    pub(crate) fn cutting(&self, project: &Project) -> Result<Option<Cutting>, Error> {
        if !self.has(Part::Cutting) {
            return Ok(None);
        }
        let stamp: Stamp<Vec<Input>> = self.open(Part::Cutting, None)?;
        let cause = match stamp.facts.iter().find(|input| input.has_changed()) {
            Some(input) => format!("{} has changed", input.digest.path),
            None if stamp.build != identity(&reading(project)?) => "the project has changed".into(),
            None => {
                let inputs = stamp.facts.into_iter().map(|input| input.digest).collect();
                let path = self.data_path(Part::Cutting);
                return Ok(Some(Cutting { path, inputs }));
            }
        };
        Err(Part::Cutting.refuse(self.data_path(Part::Cutting), Flaw::Stale(cause)))
    }
}

/// What a project reads, and how, with the same paths in any directory.
fn reading(project: &Project) -> Result<kiwic_ingest::Settings, Error> {
    Ok(super::resolve_absolute(project)?.settings.for_ingest())
}

fn identity(settings: &kiwic_ingest::Settings) -> String {
    sha256(format!("{settings:?}").as_bytes())
}

/// Leaves a cutting in the folder of each edition that can share its sources with another. An
/// edition with a mistake is passed over, so that it fails alone when it is built.
pub(crate) fn cut(
    editions: &[(String, Project)],
    work: &WorkFolder,
    options: &Options,
) -> Result<(), Error> {
    let folders: Vec<_> = editions.iter().map(|it| work.of_edition(&it.0)).collect();
    let mut drafts = Vec::new();
    for ((_, project), folder) in editions.iter().zip(&folders) {
        folder.forget(Part::Cutting)?;
        let has_no_drawing =
            |it: &kiwic_ingest::Settings| !it.sources.iter().any(|it| is_drawing(&it.path));
        if let Some(settings) = reading(project).ok().filter(has_no_drawing) {
            drafts.push((settings, folder.draft(Part::Cutting)?));
        }
    }
    let mut paths: Vec<_> = drafts.iter().flat_map(|it| it.0.input_files()).collect();
    paths.sort();
    paths.dedup();
    let mut runner = Runner::new(options)?;
    // Hashed first, so that a source that changes while it is read makes the cuttings stale.
    let inputs = runner.run(Stage::Checksums, |_| Input::all(&paths, &[]))?;
    let builds: Vec<_> = drafts
        .iter()
        .map(|it| (it.0.clone(), it.1.path.as_path()))
        .collect();
    let done = runner.run(Stage::Cut, |resources| {
        Ok(kiwic_ingest::cut(&builds, resources)?)
    })?;
    for (_, (settings, draft)) in drafts
        .into_iter()
        .enumerate()
        .filter(|it| done.contains(&it.0))
    {
        let own = settings.input_files();
        let is_own = |input: &&Input| own.iter().any(|it| it == Path::new(&input.digest.path));
        draft.commit(&Stamp {
            build: identity(&settings),
            times: runner.times.clone(),
            facts: inputs.iter().filter(is_own).collect::<Vec<_>>(),
        })?;
    }
    Ok(())
}
