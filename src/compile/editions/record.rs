//! `release.json` and `SHA256SUMS`: what a folder of editions holds, by their reports.

use std::collections::BTreeSet;
use std::fs::Metadata;
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::{fmt, fs};

use kiwic_emit::media::{MAIN_FILE, MediaError};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::slot::{Slot, check_ours, is_image};
use crate::Error;
use crate::base::{json, result_file};
use crate::compile::pipeline::FileDigest;

const RECORD: &str = "release.json";
pub(super) const CHECKSUMS: &str = "SHA256SUMS";
const VERSION: u32 = 1;
const NOT_AS_REPORTED: &str = "its disc is not the one that its report describes; build it again";

/// The editions of a release, as they are in its folder.
#[derive(PartialEq, Serialize, JsonSchema)]
#[schemars(rename = "Release")]
pub(crate) struct ReleaseRecord {
    /// The version of this format.
    version: u32,
    /// Every edition of the project, in its order.
    editions: Vec<EditionRecord>,
}

#[derive(PartialEq, Serialize, JsonSchema)]
struct EditionRecord {
    /// The name of its folder or image.
    name: String,
    /// Why its last build failed. Its files are then those of an earlier one, if any.
    error: Option<String>,
    /// The files of its disc, by their paths from the release's folder; none if it has no disc.
    files: Vec<FileDigest>,
    /// The faults of the data that its report counts.
    faults: u64,
}

/// What is needed of an edition's report.
#[derive(Default, Deserialize)]
struct Reported {
    outputs: Vec<FileDigest>,
    faults: u64,
}

/// Which files are hashed again, to see that they are as their report says.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Check {
    AllFiles,
    /// Those that were touched after it.
    TouchedFiles,
}

impl EditionRecord {
    fn of(slot: Slot, check: Check) -> Self {
        let report = fs::read(slot.report()).unwrap_or_default();
        let Reported {
            outputs: mut files,
            faults,
        } = serde_json::from_slice(&report).unwrap_or_default();
        for file in files.iter_mut().filter(|_| !is_image(slot.name.as_ref())) {
            file.path = format!("{}/{}", slot.name, file.path);
        }
        let mut error = slot.failure();
        if !are_as_reported(slot, &files, check).unwrap_or(false) {
            files.clear();
            error = error.or_else(|| slot.disc().exists().then(|| NOT_AS_REPORTED.into()));
        }
        Self {
            name: slot.name.into(),
            error,
            files,
            faults,
        }
    }

    fn is_built(&self) -> bool {
        self.error.is_none() && !self.files.is_empty()
    }
}

fn are_as_reported(slot: Slot, files: &[FileDigest], check: Check) -> io::Result<bool> {
    let changed = |it: &Metadata| (it.ctime(), it.ctime_nsec());
    let report = fs::File::open(slot.report())?;
    let (reported, mut was_read) = (report.metadata()?, false);
    for file in files {
        let path = slot.folder.join(&file.path);
        let found = path.metadata()?;
        let is_touched = found.len() != file.size || changed(&found) >= changed(&reported);
        if is_touched || check == Check::AllFiles {
            if FileDigest::of(&path)?.sha256 != file.sha256 {
                return Ok(false);
            }
            was_read = true;
        }
    }
    if was_read {
        // This touches the report, which spares the next look the reading.
        let _ = report.set_modified(reported.modified()?);
    }
    Ok(true)
}

impl ReleaseRecord {
    pub(super) fn of<'a>(slots: impl Iterator<Item = Slot<'a>>, check: Check) -> Self {
        Self {
            version: VERSION,
            editions: slots.map(|it| EditionRecord::of(it, check)).collect(),
        }
    }

    /// Gives a built edition the error, if any, that `objection` makes of its number of faults.
    pub(super) fn object_to(&mut self, name: &str, objection: impl FnOnce(u64) -> Option<String>) {
        let mut built = self.editions.iter_mut().filter(|it| it.is_built());
        if let Some(edition) = built.find(|it| it.name == name) {
            edition.error = objection(edition.faults);
        }
    }

    /// A line for each edition that is not built.
    pub(super) fn lacks(&self) -> impl Iterator<Item = String> {
        self.editions.iter().filter(|it| !it.is_built()).map(|it| {
            let cause = it.error.as_deref().unwrap_or("it has no disc");
            format!("edition {}: {cause}\n", it.name)
        })
    }

    /// The folder's other discs, such as those of editions that were renamed.
    pub(super) fn strays(&self, folder: &Path) -> BTreeSet<PathBuf> {
        let is_listed = |path: &Path| self.editions.iter().any(|it| path.ends_with(&it.name));
        let is_disc = |path: &Path| is_image(path) || path.join(MAIN_FILE).exists();
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        let paths = entries.map(|it| it.path());
        paths.filter(|it| is_disc(it) && !is_listed(it)).collect()
    }

    pub(super) fn write_json(&self, path: &Path) -> Result<(), Error> {
        result_file::write(path, |out| json::write_json(out, self))
    }

    /// The record comes last, so that it has an error for as long as the checksums may be old.
    pub(super) fn write(&self, folder: &Path) -> Result<(), Error> {
        let own = folder.join(RECORD);
        if !own.exists() {
            self.write_json(&own)?;
        }
        result_file::write(&folder.join(CHECKSUMS), |out| {
            let mut files = self.editions.iter().flat_map(|it| &it.files);
            files.try_for_each(|FileDigest { path, sha256, .. }| {
                writeln!(out, "{}  {path}", sha256.as_deref().unwrap_or_default())
            })
        })?;
        self.write_json(&own)
    }
}

/// Checksums count as kiwic's only beside its record, which is there before them.
pub(super) fn check_places(folder: &Path) -> Result<(), Error> {
    let (record, checksums) = (folder.join(RECORD), folder.join(CHECKSUMS));
    if checksums.exists() && !record.exists() {
        return Err(MediaError::Foreign { path: checksums }.into());
    }
    check_ours(&record, "editions")?;
    result_file::check_writable(&record)
}

impl fmt::Display for ReleaseRecord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let done = self.editions.iter().filter(|it| it.is_built()).count();
        let all = self.editions.len();
        write!(
            f,
            "{done} of {all} editions are built; see {RECORD} and {CHECKSUMS}"
        )
    }
}
