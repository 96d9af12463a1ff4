//! Telling the files that kiwic wrote from all others, with no list kept beside them.
//!
//! Each file gets an extended attribute that holds its name, size and time, so the mark lapses
//! when someone renames or rewrites the file. Copies lose the attribute, and some file systems
//! have none; there the data volume tells who made the disc, and the disc which files it has.

use std::collections::BTreeSet;
use std::fs::{self, File, Metadata};
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::Path;

use rustix::fs::{XattrFlags, fsetxattr, lgetxattr};
use rustix::io::Errno;

use crate::Image;
use crate::disc::error::{Context, Result};
use crate::disc::file::MAIN_FILE;
use crate::disc::planned_file::{folders_of, is_folder_name, is_short_name};
use crate::disc::sector::DEEPEST_FOLDER;

const ATTRIBUTE: &str = "user.kiwic";
const TEXT_FILES: [&str; 2] = ["METADATA.KWI", "SPEC.KWI"];

/// The field of the data volume that says who made the data (KIWI §5.1).
type Maker = [u8; 64];
const MAKER_OFFSET: u64 = 64;

/// Marks a finished file. A file system that cannot is no error.
pub(super) fn mark(file: &File, name: &str) {
    if let Ok(metadata) = file.metadata() {
        let value = mark_of(name, &metadata);
        let _ = fsetxattr(file, ATTRIBUTE, value.as_bytes(), XattrFlags::empty());
    }
}

fn mark_of(name: &str, metadata: &Metadata) -> String {
    format!(
        "{name} {} {}.{}",
        metadata.len(),
        metadata.mtime(),
        metadata.mtime_nsec()
    )
}

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Valid,
    Absent,
    Unsupported,
}

fn read_mark(path: &Path, name: &str, metadata: &Metadata) -> Mark {
    let mut value = [0_u8; 160];
    match lgetxattr(path, ATTRIBUTE, &mut value) {
        Ok(length) if value[..length] == *mark_of(name, metadata).as_bytes() => Mark::Valid,
        Err(Errno::NOTSUP) => Mark::Unsupported,
        _ => Mark::Absent,
    }
}

/// The files of a folder and its sub-folders, by who made them. A sub-folder that holds nothing
/// of ours is foreign.
#[derive(Debug, Default)]
pub(super) struct Survey {
    pub ours: BTreeSet<String>,
    pub foreign: BTreeSet<String>,
    /// Those of ours that have no mark.
    unmarked: Vec<String>,
}

impl Survey {
    /// `new_disc` is the folder of the disc that is to replace this one, once it is written.
    pub fn of(folder: &Path, new_disc: Option<&Path>) -> Result<Self> {
        let mut survey = Self::default();
        let mut unmarked = Vec::new();
        let mut main_mark = None;
        let mut folders = vec![String::new()];
        let mut sub_folders = Vec::new();
        while let Some(prefix) = folders.pop() {
            let path = folder.join(&prefix);
            let entries = match fs::read_dir(&path) {
                Err(_) if !prefix.is_empty() => continue,
                entries => entries.cannot("list", &path)?,
            };
            for entry in entries {
                let entry = entry.cannot("list", &path)?;
                let own_name = entry.file_name().to_string_lossy().into_owned();
                let name = format!("{prefix}{own_name}");
                let may_hold_ours =
                    is_folder_name(&own_name) && folders_of(&name).count() < DEEPEST_FOLDER;
                match entry.metadata() {
                    Ok(metadata) if metadata.is_dir() && may_hold_ours => {
                        folders.push(format!("{name}/"));
                        sub_folders.push(name);
                    }
                    Ok(metadata) if metadata.is_file() && is_short_name(&own_name) => {
                        let mark = read_mark(&entry.path(), &name, &metadata);
                        if name == MAIN_FILE {
                            main_mark = Some(mark);
                        }
                        if mark == Mark::Valid {
                            survey.ours.insert(name);
                        } else {
                            unmarked.push(name);
                        }
                    }
                    _ => drop(survey.foreign.insert(name)),
                }
            }
        }

        // Beside a marked disc, a file without a mark is the user's, even if the disc names it.
        let is_our_copy = main_mark.is_some_and(|mark| is_our_copy(folder, mark, new_disc));
        let disc_files = match is_our_copy {
            true => files_of_disc(folder),
            false => BTreeSet::new(),
        };
        let foreign: Vec<_>;
        (survey.unmarked, foreign) = unmarked
            .into_iter()
            .partition(|name| disc_files.contains(name));
        survey.ours.extend(survey.unmarked.iter().cloned());
        survey.foreign.extend(foreign);
        sub_folders.retain(|name| !survey.holds_ours(name));
        survey.foreign.extend(sub_folders);
        Ok(survey)
    }

    /// Whether a file of ours lies below this sub-folder.
    pub fn holds_ours(&self, sub_folder: &str) -> bool {
        let prefix = format!("{sub_folder}/");
        let next = self.ours.range(prefix.clone()..).next();
        next.is_some_and(|name| name.starts_with(&prefix))
    }

    /// Marks the files of a copied disc, so that those which the next disc keeps stay ours.
    pub fn adopt(&self, folder: &Path) {
        for name in self.unmarked.iter().filter(|&name| name != MAIN_FILE) {
            if let Ok(file) = File::open(folder.join(name)) {
                mark(&file, name);
            }
        }
    }
}

/// Whether a disc without a mark is one of kiwic's.
fn is_our_copy(folder: &Path, mark: Mark, new_disc: Option<&Path>) -> bool {
    let names_kiwic = |maker: Maker| maker.windows(5).any(|text| text == b"kiwic");
    let maker = maker_of(folder);
    match mark {
        Mark::Valid => false,
        _ if maker.is_some_and(names_kiwic) => true,
        // With no marks to go by, the same maker's disc counts as the previous release.
        Mark::Unsupported => new_disc.is_none_or(|new| maker == maker_of(new)),
        Mark::Absent => false,
    }
}

fn maker_of(folder: &Path) -> Option<Maker> {
    let mut maker = [0; 64];
    let file = File::open(folder.join(MAIN_FILE)).ok()?;
    file.read_exact_at(&mut maker, MAKER_OFFSET).ok()?;
    Some(maker)
}

/// A damaged disc gives only the basic files.
fn files_of_disc(folder: &Path) -> BTreeSet<String> {
    let named = Image::open(folder).and_then(|image| image.file_names());
    let basic = [MAIN_FILE].into_iter().chain(TEXT_FILES).map(String::from);
    basic.chain(named.unwrap_or_default()).collect()
}
