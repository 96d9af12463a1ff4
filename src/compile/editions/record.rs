//! `release.json` and `SHA256SUMS`: what a folder of editions holds, by their reports.

use std::collections::BTreeMap;
use std::io::BufReader;
use std::path::Path;
use std::{fmt, fs};

use kiwic_emit::media::MediaError;
use schemars::JsonSchema;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use super::{is_image, report_path};
use crate::Error;
use crate::base::{json, result_file};
use crate::compile::pipeline::FileDigest;

const RECORD: &str = "release.json";
pub(super) const CHECKSUMS: &str = "SHA256SUMS";
const VERSION: u32 = 1;

/// The editions of a release, as they are in its folder.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Release")]
pub(crate) struct ReleaseRecord {
    /// The version of this format.
    version: u32,
    /// Every edition of the project, in its order.
    editions: Vec<EditionRecord>,
}

#[derive(Serialize, JsonSchema)]
struct EditionRecord {
    /// The name of its folder or image.
    name: String,
    /// Why this run did not build it. Its files are then those of an earlier run, if any.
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

impl ReleaseRecord {
    pub(super) fn of<'a>(
        folder: &Path,
        names: impl Iterator<Item = &'a str>,
        failures: &[(&str, Error)],
    ) -> Self {
        let edition = |name: &str| {
            let report = fs::read(report_path(folder, name)).unwrap_or_default();
            let Reported {
                mut outputs,
                faults,
            } = serde_json::from_slice(&report).unwrap_or_default();
            for file in outputs.iter_mut().filter(|_| !is_image(name.as_ref())) {
                file.path = format!("{name}/{}", file.path);
            }
            if !outputs.iter().all(|it| folder.join(&it.path).is_file()) {
                outputs.clear();
            }
            let failure = failures.iter().find(|it| it.0 == name);
            EditionRecord {
                name: name.into(),
                error: failure.map(|it| it.1.to_string()),
                files: outputs,
                faults,
            }
        };
        Self {
            version: VERSION,
            editions: names.map(edition).collect(),
        }
    }

    /// `copy` is one more place for the record.
    pub(super) fn write(&self, folder: &Path, copy: Option<&Path>) -> Result<(), Error> {
        let own = folder.join(RECORD);
        let mut paths = [own.as_path()].into_iter().chain(copy);
        paths.try_for_each(|path| result_file::write(path, |out| json::write_json(out, self)))?;
        result_file::write(&folder.join(CHECKSUMS), |out| {
            let mut files = self.editions.iter().flat_map(|it| &it.files);
            files.try_for_each(|FileDigest { path, sha256, .. }| {
                writeln!(out, "{}  {path}", sha256.as_deref().unwrap_or_default())
            })
        })
    }
}

/// Checksums count as kiwic's only beside its record, which is written first.
pub(super) fn check_places(folder: &Path) -> Result<(), Error> {
    let (record, checksums) = (folder.join(RECORD), folder.join(CHECKSUMS));
    if checksums.exists() && !record.exists() {
        return Err(MediaError::Foreign { path: checksums }.into());
    }
    check_ours(&record, "editions")?;
    result_file::check_writable(&record)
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

impl fmt::Display for ReleaseRecord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_done = |it: &&EditionRecord| it.error.is_none() && !it.files.is_empty();
        let (done, all) = (
            self.editions.iter().filter(is_done).count(),
            self.editions.len(),
        );
        write!(
            f,
            "{done} of {all} editions are built; see {RECORD} and {CHECKSUMS}"
        )
    }
}
