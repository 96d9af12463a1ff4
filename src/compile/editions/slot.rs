//! The files of one edition in a release's folder: its disc, its report, and why it last failed.

use std::collections::BTreeMap;
use std::fs;
use std::io::BufReader;
use std::path::{Path, PathBuf};

use kiwic_emit::media::MediaError;
use serde::de::IgnoredAny;
use serde_json::Value;

use crate::base::{json, result_file};
use crate::compile::project::edition::stem;
use crate::{Error, Options, Report};

const REFUSED: &str = "refused.json";
const FAILED: &str = "failed.json";
const ERROR_KEY: &str = "kiwic_error";
/// Stands until a build has ended, so it is what a killed one leaves.
const UNFINISHED: &str = "its build has not finished";

#[derive(Clone, Copy)]
pub(crate) struct Slot<'a> {
    pub(crate) folder: &'a Path,
    pub(crate) name: &'a str,
}

impl Slot<'_> {
    pub(super) fn disc(self) -> PathBuf {
        self.folder.join(self.name)
    }

    pub(super) fn report(self) -> PathBuf {
        self.beside("json")
    }

    fn beside(self, ending: &str) -> PathBuf {
        self.folder.join(format!("{}.{ending}", stem(self.name)))
    }

    /// The files beside the disc, each with a key that tells it from a file of the user's.
    pub(super) fn notes(self) -> [(PathBuf, &'static str); 3] {
        [
            (self.report(), "tool_version"),
            (self.beside(REFUSED), "tool_version"),
            (self.beside(FAILED), ERROR_KEY),
        ]
    }

    pub(super) fn check_place(self) -> Result<(), Error> {
        (self.notes().iter()).try_for_each(|(path, key)| check_ours(path, key))
    }

    /// Why the last build failed, whichever process ran it.
    pub(super) fn failure(self) -> Option<String> {
        let note: Value = serde_json::from_slice(&fs::read(self.beside(FAILED)).ok()?).ok()?;
        Some(note[ERROR_KEY].as_str()?.into())
    }

    pub(super) fn note_failure(self, cause: &str) -> Result<(), Error> {
        let note = serde_json::json!({ ERROR_KEY: cause });
        result_file::write(&self.beside(FAILED), |out| json::write_json(out, &note))
    }

    /// Has `build` write the disc. Its report stays beside it, and that of a refused one gets
    /// another name.
    pub(crate) fn fill(
        self,
        options: &Options,
        build: impl FnOnce(&Path, &Options) -> Result<Report, Error>,
    ) -> Result<Report, Error> {
        self.check_place()?;
        self.note_failure(UNFINISHED)?;
        let outcome = self.build_and_report(options, build);
        match &outcome {
            Ok(_) => result_file::remove(&self.beside(FAILED))?,
            // The first cause matters more than that it cannot be noted.
            Err(error) => _ = self.note_failure(&error.to_string()),
        }
        outcome
    }

    fn build_and_report(
        self,
        options: &Options,
        build: impl FnOnce(&Path, &Options) -> Result<Report, Error>,
    ) -> Result<Report, Error> {
        let (refused, scratch) = (self.beside(REFUSED), options.scratch_folder()?);
        result_file::remove(&refused)?;
        let (mut options, draft) = (options.clone(), scratch.path().join("report.json"));
        options.report = Some(draft.clone());
        let outcome = build(&self.disc(), &options);
        if let Ok(report) = fs::read(&draft) {
            let path = outcome.as_ref().map_or(refused, |_| self.report());
            result_file::write(&path, |out| out.write_all(&report))?;
        }
        outcome
    }
}

/// Refuses a file that is not a JSON object with this key.
pub(super) fn check_ours(path: &Path, key: &str) -> Result<(), Error> {
    let Ok(file) = fs::File::open(path) else {
        return Ok(());
    };
    match serde_json::from_reader::<_, BTreeMap<String, IgnoredAny>>(BufReader::new(file)) {
        Ok(keys) if keys.contains_key(key) => Ok(()),
        _ => Err(MediaError::Foreign { path: path.into() }.into()),
    }
}

pub(crate) fn is_image(output: &Path) -> bool {
    output
        .extension()
        .is_some_and(|it| it.eq_ignore_ascii_case("iso"))
}
