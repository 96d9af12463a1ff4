//! The place that a disc is going to.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::ownership::Survey;
use super::publish;
use super::scratch::{ScratchFolder, clear_leftovers};
use crate::disc::error::{Context, MediaError, Result};
use crate::disc::file::MAIN_FILE;
use crate::disc::files::parent_of;
use crate::disc::iso;

/// An output folder or `.iso` file that is known to be writable, with a temporary folder on the
/// same file system. Dropping it leaves the output as it was.
#[derive(Debug)]
pub struct Output {
    /// As the user wrote it, for messages.
    pub(super) given: PathBuf,
    /// Absolute, with links followed.
    pub(super) target: PathBuf,
    pub(super) is_iso: bool,
    scratch: ScratchFolder,
}

impl Output {
    /// Checks that a disc can be put at `path`, and clears what a killed build left there. The
    /// path names an ISO image if it ends in `.iso`, else a folder.
    pub fn claim(path: &Path) -> Result<Self> {
        let is_iso = iso::has_extension(path);
        let (existing, target) = resolve(path).cannot("write to", path)?;
        let scratch = if existing != target {
            scratch_in(&existing, path)?
        } else if is_iso {
            publish::check_iso(&target)?;
            scratch_in(parent_of(&target), path)?
        } else if target.is_dir() {
            scratch_for_folder(&target, path)?
        } else {
            return Err(MediaError::Foreign { path: path.into() });
        };
        Ok(Self {
            given: path.into(),
            target,
            is_iso,
            scratch,
        })
    }

    /// The first of these files of a disc whose place something foreign takes.
    #[doc(hidden)]
    pub fn first_foreign<'n>(&self, names: &[&'n str]) -> Option<&'n str> {
        let folder = Some(&self.target).filter(|it| it.is_dir())?;
        // While another build publishes, its files are links, which would pass for foreign.
        let _lock = publish::lock_and_recover(folder).ok()?;
        let survey = Survey::of(folder, None).ok()?;
        let is_foreign = |name: &&str| {
            let folder = name.split_once('/').map(|it| self.target.join(it.0));
            survey.foreign.contains(*name) || folder.is_some_and(|folder| folder.is_file())
        };
        names.iter().copied().find(is_foreign)
    }

    /// Where the new disc waits for its publication.
    pub(super) fn staging_path(&self) -> PathBuf {
        let name = if self.is_iso { "disc.iso" } else { "disc" };
        self.scratch.path().join(name)
    }
}

/// The longest part of `path` that exists, and the whole path, both with links followed.
fn resolve(path: &Path) -> io::Result<(PathBuf, PathBuf)> {
    let absolute = std::path::absolute(path)?;
    for ancestor in absolute.ancestors() {
        match fs::canonicalize(ancestor) {
            Ok(existing) => {
                let rest = absolute.components().skip(ancestor.components().count());
                let mut target = existing.clone();
                target.extend(rest);
                return Ok((existing, target));
            }
            // A link that leads nowhere is not ours to replace, and `..` needs its folder.
            Err(error) if ancestor.is_symlink() || ancestor.ends_with("..") => return Err(error),
            Err(error) if error.kind() == ErrorKind::NotFound => {}
            Err(error) => return Err(error),
        }
    }
    Err(ErrorKind::NotFound.into())
}

fn scratch_in(folder: &Path, given: &Path) -> Result<ScratchFolder> {
    clear_leftovers(folder);
    ScratchFolder::create_new(folder).cannot("write to", given)
}

/// Works beside a folder that holds nothing but our disc, so that even a kill leaves nothing else
/// in it, and inside any other.
fn scratch_for_folder(folder: &Path, given: &Path) -> Result<ScratchFolder> {
    let _lock = publish::lock_and_recover(folder)?;
    clear_leftovers(folder);
    clear_leftovers(parent_of(folder));
    let survey = Survey::of(folder, None)?;
    if survey.foreign.contains(MAIN_FILE) {
        let path = given.join(MAIN_FILE);
        return Err(MediaError::Foreign { path });
    }
    let mut scratch = ScratchFolder::create_new(folder).cannot("write to", given)?;
    if survey.foreign.is_empty() && !publish::is_working_directory(folder) {
        // This fails for a mount point or a read-only parent, where the inside serves as well.
        drop(scratch.move_to(parent_of(folder)));
    }
    Ok(scratch)
}
