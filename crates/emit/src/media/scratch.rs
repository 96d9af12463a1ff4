//! Temporary folders that do not outlive a build, however it ends.
//!
//! A folder holds a lock file that its process keeps locked. The system drops the lock when the
//! process dies. A shared folder may keep its locks on each machine, though, so a free lock makes
//! a leftover only together with what the folder's name says of its [`Owner`].

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::owner::Owner;
use crate::disc::error::{Context, Result};

const PREFIX: &str = ".kiwic-tmp-";
const LOCK_FILE: &str = "kiwic.lock";
const CONTENT: &str = "files";
/// How often a step is tried that another process or thread can spoil.
const ATTEMPTS: usize = 16;
/// No build takes so long, so another machine's folder of this age is a leftover.
const LONGEST_BUILD: Duration = Duration::from_secs(7 * 24 * 3600);

static LIVE: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// A temporary folder. It is removed when dropped, by [`remove_temporary_files`], or, after a
/// kill, when the next one is created beside it.
#[derive(Debug)]
pub struct ScratchFolder {
    root: PathBuf,
    content: PathBuf,
    _lock: File,
}

impl ScratchFolder {
    /// Creates an empty folder below `parent`, and clears those that dead processes left there.
    pub fn create(parent: &Path) -> Result<Self> {
        clear_leftovers(parent);
        Self::create_new(parent).cannot("create a temporary folder in", parent)
    }

    /// The folder.
    pub fn path(&self) -> &Path {
        &self.content
    }

    pub(super) fn create_new(parent: &Path) -> io::Result<Self> {
        let mut live = hold_off_removal();
        let (root, lock) = create_locked(parent)?;
        live.push(root.clone());
        let content = root.join(CONTENT);
        let created = fs::create_dir(&content);
        drop(live);
        let folder = Self {
            root,
            content,
            _lock: lock,
        };
        created.map(|()| folder)
    }

    /// Moves the folder below `parent`; this works only within one mounted file system.
    pub(super) fn move_to(&mut self, parent: &Path) -> io::Result<()> {
        let mut live = hold_off_removal();
        let root = parent.join(self.root.file_name().unwrap_or_default());
        fs::rename(&self.root, &root)?;
        live.retain(|path| *path != self.root);
        live.push(root.clone());
        self.content = root.join(CONTENT);
        self.root = root;
        Ok(())
    }
}

impl Drop for ScratchFolder {
    fn drop(&mut self) {
        let mut live = hold_off_removal();
        remove(&self.root);
        live.retain(|path| *path != self.root);
    }
}

/// Removes every temporary file of this process, for a thread that has received a signal and is
/// about to end the process.
///
/// A publication under way is finished first. Afterwards, any thread that creates, drops or
/// publishes a temporary folder waits for ever, so the caller must exit.
pub fn remove_temporary_files() {
    let live = hold_off_removal();
    live.iter().for_each(|root| remove(root));
    std::mem::forget(live);
}

/// Keeps [`remove_temporary_files`] waiting while the guard lives.
pub(super) fn hold_off_removal() -> MutexGuard<'static, Vec<PathBuf>> {
    LIVE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the folders of dead processes. What cannot be removed is someone else's, and stays.
pub(super) fn clear_leftovers(parent: &Path) {
    for entry in fs::read_dir(parent).into_iter().flatten().flatten() {
        if !may_be_leftover(&entry) {
            continue;
        }
        let root = entry.path();
        match File::options().write(true).open(root.join(LOCK_FILE)) {
            Ok(lock) if lock.try_lock().is_ok() => remove(&root),
            Ok(_) => {}
            // Killed before the lock file was made, or after it was removed: empty either way.
            Err(_) => drop(fs::remove_dir(&root)),
        }
    }
}

fn may_be_leftover(entry: &fs::DirEntry) -> bool {
    let name = entry.file_name();
    let name = name.to_str().and_then(|name| name.strip_prefix(PREFIX));
    let Some((name, Ok(folder))) = name.map(|name| (name, entry.metadata())) else {
        return false;
    };
    let age = || folder.modified().ok()?.elapsed().ok();
    // The first release named no owner.
    let is_running = Owner::parse(name).map_or(Some(false), Owner::is_running);
    folder.is_dir() && is_running.map_or_else(|| age() > Some(LONGEST_BUILD), |it| !it)
}

/// Another process may clear the new folder before it is locked; then a fresh one is made.
fn create_locked(parent: &Path) -> io::Result<(PathBuf, File)> {
    // Asked first because tempfile's errors name the random path.
    fs::metadata(parent)?;
    for _ in 0..ATTEMPTS {
        let root = tempfile::Builder::new()
            .prefix(&format!("{PREFIX}{}", Owner::this_process()))
            .permissions(fs::Permissions::from_mode(0o700))
            .tempdir_in(parent)
            .map_err(|error| io::Error::from(error.kind()))?
            .keep();
        let lock = match File::create_new(root.join(LOCK_FILE)) {
            Ok(lock) => lock,
            Err(error) if error.kind() == ErrorKind::NotFound => continue,
            Err(error) => {
                remove(&root);
                return Err(error);
            }
        };
        // Where locks are not supported, nobody else can take this one either.
        let taken = matches!(lock.try_lock(), Err(TryLockError::WouldBlock));
        if !taken && lock.metadata()?.nlink() > 0 {
            return Ok((root, lock));
        }
    }
    Err(ErrorKind::ResourceBusy.into())
}

/// The lock file goes last, so that a removal that is cut short still leaves a known leftover.
fn remove(root: &Path) {
    let content = root.join(CONTENT);
    // After a signal, other threads may still be adding files.
    let emptied = (0..ATTEMPTS).any(|_| fs::remove_dir_all(&content).is_ok() || !content.exists());
    if emptied {
        drop(fs::remove_file(root.join(LOCK_FILE)));
        drop(fs::remove_dir(root));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::media::tests::names_in;

    #[test]
    fn dropped_folder_leaves_nothing() {
        let parent = tempfile::tempdir().unwrap();
        let scratch = ScratchFolder::create(parent.path()).unwrap();
        fs::write(scratch.path().join("spill"), "x").unwrap();
        drop(scratch);
        assert!(names_in(parent.path()).is_empty());
    }

    #[test]
    fn next_folder_clears_dead_ones_but_neither_live_nor_foreign_ones() {
        let parent = tempfile::tempdir().unwrap();
        let live = ScratchFolder::create(parent.path()).unwrap();
        let [dead, unborn, foreign] =
            ["dead", "unborn", "notes"].map(|name| parent.path().join(format!("{PREFIX}{name}")));
        fs::create_dir_all(dead.join(CONTENT).join("deep")).unwrap();
        fs::write(dead.join(LOCK_FILE), "").unwrap();
        fs::create_dir(&unborn).unwrap();
        fs::create_dir_all(foreign.join(CONTENT)).unwrap();

        let _next = ScratchFolder::create(parent.path()).unwrap();
        assert!(!dead.exists() && !unborn.exists());
        assert!(live.path().exists() && foreign.join(CONTENT).exists());
    }

    #[test]
    fn a_free_lock_does_not_make_a_leftover_of_a_running_or_another_machines_folder() {
        let parent = tempfile::tempdir().unwrap();
        let running = format!("{}x", Owner::this_process());
        let ended = format!("{}-ffffffff-1-x", running.split('-').next().unwrap());
        let names = [&running, "1-1-1-recent", "1-1-1-old", &ended];
        let folders = names.map(|name| parent.path().join(format!("{PREFIX}{name}")));
        for folder in &folders {
            fs::create_dir_all(folder.join(CONTENT)).unwrap();
            fs::write(folder.join(LOCK_FILE), "").unwrap();
        }
        let long_ago = std::time::SystemTime::now() - 2 * LONGEST_BUILD;
        (File::open(&folders[2]).unwrap().set_modified(long_ago)).unwrap();

        clear_leftovers(parent.path());
        assert_eq!(folders.map(|it| it.exists()), [true, true, false, false]);
    }
}
