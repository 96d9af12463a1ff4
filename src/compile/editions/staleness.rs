//! Whether the disc in a release's folder is still what its project would build.

use std::collections::HashMap;
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use kiwic_emit::Settings as EmitSettings;
use serde::Deserialize;
use serde_json::{Value, json};

use super::slot::Slot;
use crate::compile::pipeline::FileDigest;
use crate::compile::project::Settings;
use crate::{ErrorKind, Project};

/// What an edition's report says that it was built from.
#[derive(Deserialize)]
struct Origin {
    settings: Value,
    /// The project file comes first.
    inputs: Vec<FileDigest>,
}

/// Compares editions with their projects, and hashes a source that they share only once.
#[derive(Default)]
pub(super) struct Staleness {
    hashes: HashMap<PathBuf, Option<String>>,
}

impl Staleness {
    /// Why the edition's disc is not that of its project. A file that this machine cannot see
    /// counts as unchanged.
    pub(super) fn objection(&mut self, slot: Slot, project: &Project) -> Option<String> {
        let wanted = match project.resolve() {
            Ok(resolved) => resolved.settings,
            Err(error) => return (error.kind() == ErrorKind::Usage).then(|| error.to_string()),
        };
        let origin: Origin = serde_json::from_slice(&fs::read(slot.report()).ok()?).ok()?;
        let (files, built) = (wanted.input_files(), slot.report().metadata().ok()?.mtime());
        let what = changed_key(&origin.settings, &wanted, &files)
            .or_else(|| self.changed_file(origin.inputs.get(1..)?, &files, built))?;
        Some(format!(
            "{what} has changed since it was built; build it again"
        ))
    }

    /// `built` is the report's time in seconds. A file that has not been touched since, and has its
    /// old path, is not hashed.
    fn changed_file(
        &mut self,
        inputs: &[FileDigest],
        files: &[PathBuf],
        built: i64,
    ) -> Option<String> {
        let mut unmatched = Vec::from_iter(inputs);
        for path in files {
            let Some(file) = path.metadata().ok().filter(fs::Metadata::is_file) else {
                continue;
            };
            let mut hash = || {
                let digest = || FileDigest::of(path).ok()?.sha256;
                self.hashes
                    .entry(path.clone())
                    .or_insert_with(digest)
                    .clone()
            };
            let is_same = |input: &&FileDigest| {
                let old = Path::new(&input.path);
                old.file_name() == path.file_name()
                    && input.size == file.len()
                    && (old.ends_with(path) && file.ctime() < built || hash() == input.sha256)
            };
            match unmatched.iter().position(is_same) {
                Some(place) => drop(unmatched.remove(place)),
                None => return Some(path.display().to_string()),
            }
        }
        let gone = unmatched
            .first()
            .filter(|_| files.iter().all(|it| it.exists()));
        gone.map(|input| input.path.clone())
    }
}

fn changed_key(old: &Value, wanted: &Settings, files: &[PathBuf]) -> Option<String> {
    let mut new = json!(wanted);
    // A date that the project does not state came from the environment of the build.
    if wanted.medium.date == EmitSettings::default().medium.effective_date().ok() {
        new["medium"]["date"] = old["medium"]["date"].clone();
    }
    let mut keys = new.as_object()?.iter();
    let (key, _) = keys.find(|(key, new)| !are_alike(&old[key], new, files))?;
    Some(format!("`{key}`"))
}

/// Equal, but for the paths of `files` and their folders, which depend on where a command ran.
fn are_alike(old: &Value, new: &Value, files: &[PathBuf]) -> bool {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            let is_kept = |(key, new)| {
                old.get::<String>(key)
                    .is_some_and(|old| are_alike(old, new, files))
            };
            old.len() == new.len() && new.iter().all(is_kept)
        }
        (Value::Array(old), Value::Array(new)) => {
            old.len() == new.len()
                && old
                    .iter()
                    .zip(new)
                    .all(|(old, new)| are_alike(old, new, files))
        }
        (Value::String(old), Value::String(new)) => {
            let names = [old, new].map(|it| Path::new(it).file_name());
            let is_path = || !new.is_empty() && files.iter().any(|it| it.starts_with(new));
            old == new || (names[0] == names[1] || names.contains(&None)) && is_path()
        }
        // Reading a number from JSON may change its last digit.
        (Value::Number(old), Value::Number(new)) => {
            let [old, new] = [old, new].map(|it| it.as_f64().unwrap_or_default());
            (old - new).abs() <= old.abs() * 1e-14
        }
        _ => old == new,
    }
}
