//! Whether the disc in a release's folder is still what its project would build.

use std::collections::HashMap;
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::{Value, json};

use super::slot::Slot;
use crate::Project;
use crate::compile::pipeline::FileDigest;

/// What an edition's report says that it was built from.
#[derive(Deserialize)]
struct Origin {
    settings: Value,
    inputs: Vec<FileDigest>,
}

/// Compares editions with their projects, and hashes a source that they share only once.
#[derive(Default)]
pub(super) struct Staleness {
    hashes: HashMap<PathBuf, Option<String>>,
}

impl Staleness {
    /// The key or the file that has changed since the edition was built. What this machine cannot
    /// see has not.
    pub(super) fn change(&mut self, slot: Slot, project: &Project) -> Option<String> {
        let Origin { settings, inputs } =
            serde_json::from_slice(&fs::read(slot.report()).ok()?).ok()?;
        let wanted = project.resolve().ok()?.settings;
        let files = wanted.input_files();
        let mut now = json!(wanted);
        // The date may have come from the environment of the build.
        now["medium"]["date"] = settings["medium"]["date"].clone();
        let mut keys = now.as_object()?.iter();
        if let Some((key, _)) = keys.find(|it| !are_alike(&settings[it.0], it.1)) {
            return Some(format!("`{key}`"));
        }
        let built = slot.report().metadata().ok()?.mtime();
        let changed = files
            .into_iter()
            .find(|path| self.has_changed(path, &inputs, built));
        changed.map(|path| path.display().to_string())
    }

    /// `built` is the report's time in seconds; a file that is older is not hashed.
    fn has_changed(&mut self, path: &Path, inputs: &[FileDigest], built: i64) -> bool {
        let Some(file) = path.metadata().ok().filter(fs::Metadata::is_file) else {
            return false;
        };
        let mut hash = || {
            let digest = || FileDigest::of(path).ok()?.sha256;
            self.hashes
                .entry(path.into())
                .or_insert_with(digest)
                .clone()
        };
        !inputs.iter().any(|input| {
            Path::new(&input.path).file_name() == path.file_name()
                && input.size == file.len()
                && (file.ctime() < built || hash() == input.sha256)
        })
    }
}

/// Equal, but for the folders of paths, which depend on where a command ran.
fn are_alike(old: &Value, new: &Value) -> bool {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            let is_kept = |(key, new)| {
                old.get::<String>(key)
                    .is_some_and(|old| are_alike(old, new))
            };
            old.len() == new.len() && new.iter().all(is_kept)
        }
        (Value::Array(old), Value::Array(new)) => {
            old.len() == new.len() && old.iter().zip(new).all(|(old, new)| are_alike(old, new))
        }
        (Value::String(old), Value::String(new)) => {
            Path::new(old).file_name() == Path::new(new).file_name()
        }
        // Reading a number from JSON may change its last digit.
        (Value::Number(old), Value::Number(new)) => {
            let [old, new] = [old, new].map(|it| it.as_f64().unwrap_or_default());
            (old - new).abs() <= old.abs() * 1e-14
        }
        _ => old == new,
    }
}
