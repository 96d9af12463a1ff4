//! The `[carry]` table of a project.

use std::path::{Path, PathBuf};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::disc::files::DiscFiles;

/// What every build copies from an older disc. `kiwic init --like` drafts it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct CarrySettings {
    /// The older disc: a folder, an ALLDATA.KWI or an .iso. A metadata statement that both discs make keeps its spacing and its order there.
    pub from: Option<PathBuf>,
    /// Its files to copy untouched, by their paths on the disc, such as "COVERAGE/AUC.BMP".
    pub files: Vec<String>,
    /// Its management header records to keep, from 4 to 48. One that names a file needs that file in `files`. Of one in ALLDATA.KWI only the bytes that the record counts are copied.
    pub headers: Vec<u8>,
}

impl CarrySettings {
    /// Makes a relative path count from `folder`, the project file's.
    pub fn resolve_paths(&mut self, folder: &Path) {
        self.from = self.from.take().map(|path| folder.join(path));
    }

    /// The files of the host that the copies are read from.
    #[doc(hidden)]
    pub fn input_files(&self) -> Vec<PathBuf> {
        let Some(Ok(disc)) = self.from.as_deref().map(DiscFiles::open) else {
            return Vec::new();
        };
        let basic = ["ALLDATA.KWI", "METADATA.KWI", "SPEC.KWI"];
        (basic
            .into_iter()
            .chain(self.files.iter().map(String::as_str)))
        .filter_map(|name| Some(disc.file(name)?.host_path()?.to_owned()))
        .collect()
    }
}
