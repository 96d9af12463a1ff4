//! Replaces an output with a staged disc in one step.
//!
//! | The output is | The step |
//! |---|---|
//! | absent, or an ISO image | a rename |
//! | a folder in which only `ALLDATA.KWI` changes | a rename of that file |
//! | a folder that holds only our disc | an exchange of the two folders |
//! | any other folder | the turn of one link: see [`switch`] |

mod switch;

use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::io::{self, BufRead, BufReader, ErrorKind};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use rustix::fs::{CWD, RenameFlags, renameat_with};

use super::ownership::Survey;
use super::scratch::hold_off_removal;
use crate::disc::error::{Context, MediaError, Result};
use crate::disc::file::MAIN_FILE;
use crate::disc::files::parent_of;
use crate::disc::iso;
use crate::disc::planned_file::folders_of;

/// A publication takes moments, so a lock held this long is not another build's.
const LONGEST_WAIT: Duration = Duration::from_secs(120);

/// Refuses to replace anything but our own image or an empty file, such as `mktemp` makes.
pub(super) fn check_iso(target: &Path) -> Result<()> {
    match fs::metadata(target) {
        Ok(old) if !(old.is_file() && (old.len() == 0 || iso::is_ours(target))) => {
            Err(MediaError::Foreign {
                path: target.into(),
            })
        }
        _ => Ok(()),
    }
}

pub(super) fn iso(staged: &Path, target: &Path) -> Result<()> {
    let _uninterrupted = hold_off_removal();
    check_iso(target)?;
    fs::create_dir_all(parent_of(target)).cannot("create", parent_of(target))?;
    rename_durably(staged, target).cannot("replace", target)
}

pub(super) fn folder(staged: &Path, target: &Path, names: &BTreeSet<String>) -> Result<()> {
    if !target.exists() {
        let _uninterrupted = hold_off_removal();
        fs::create_dir_all(parent_of(target)).cannot("create", parent_of(target))?;
        match rename_durably(staged, target) {
            // Another build was quicker.
            Err(_) if staged.exists() && target.is_dir() => {}
            result => return result.cannot("create", target),
        }
    }

    let _lock = lock_and_recover(target)?;
    let survey = Survey::of(target, Some(staged))?;
    let changed = changed_names(staged, target, names, &survey)?;
    survey.adopt(target);
    let _uninterrupted = hold_off_removal();
    if changed.iter().eq([MAIN_FILE]) {
        let path = target.join(MAIN_FILE);
        return rename_durably(&staged.join(MAIN_FILE), &path).cannot("replace", &path);
    }
    if survey.foreign.is_empty() && !is_working_directory(target) {
        // The staged folder becomes the output, so it takes over the lock.
        let _next_lock = lock(staged)?;
        if exchange(staged, target).is_ok() {
            return bring_back(staged, target, "", &survey)
                .and_then(|()| sync_path(parent_of(target)))
                .cannot("replace", target);
        }
    }
    switch::replace(staged, target, &changed)
}

/// Takes the lock of an output folder, and completes or undoes a publication that was killed.
pub(super) fn lock_and_recover(folder: &Path) -> Result<File> {
    let lock = lock(folder)?;
    switch::settle(folder).cannot("write to", folder)?;
    Ok(lock)
}

/// The lock is on the folder itself, so that it needs no file in it.
fn lock(folder: &Path) -> Result<File> {
    let start = Instant::now();
    while start.elapsed() < LONGEST_WAIT {
        let handle = File::open(folder).cannot("open", folder)?;
        match handle.try_lock() {
            Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(10)),
            // The previous holder may have exchanged the folder for another.
            _ if !is_same_file(handle.metadata(), fs::metadata(folder)) => {}
            _ => return Ok(handle),
        }
    }
    Err(MediaError::Locked {
        path: folder.into(),
    })
}

/// Exchanging this folder would leave the user's shell in one that no longer exists.
pub(super) fn is_working_directory(folder: &Path) -> bool {
    is_same_file(fs::metadata("."), fs::metadata(folder))
}

fn is_same_file(a: io::Result<fs::Metadata>, b: io::Result<fs::Metadata>) -> bool {
    matches!((a, b), (Ok(a), Ok(b)) if (a.dev(), a.ino()) == (b.dev(), b.ino()))
}

/// The names to add, replace or remove. A file that already has the right bytes stays, whoever
/// made it; the main file is always replaced, so that its time is that of the build.
fn changed_names(
    staged: &Path,
    target: &Path,
    names: &BTreeSet<String>,
    survey: &Survey,
) -> Result<BTreeSet<String>> {
    let mut changed: BTreeSet<_> = survey.ours.difference(names).cloned().collect();
    for name in names {
        let old = target.join(name);
        if name != MAIN_FILE && have_same_bytes(&old, &staged.join(name)).unwrap_or(false) {
            continue;
        }
        // Asked of the file system, which may ignore case.
        if !survey.ours.contains(name) && old.symlink_metadata().is_ok() {
            return Err(MediaError::Foreign { path: old });
        }
        let is_no_folder = |path: &PathBuf| path.symlink_metadata().is_ok_and(|it| !it.is_dir());
        let mut folders = folders_of(name).map(|folder| target.join(folder));
        if let Some(path) = folders.find(is_no_folder) {
            return Err(MediaError::Foreign { path });
        }
        changed.insert(name.clone());
    }
    Ok(changed)
}

fn have_same_bytes(old: &Path, new: &Path) -> io::Result<bool> {
    let metadata = fs::metadata(old)?;
    if !metadata.is_file() || metadata.len() != fs::metadata(new)?.len() {
        return Ok(false);
    }
    let mut old = BufReader::with_capacity(1 << 17, File::open(old)?);
    let mut new = BufReader::with_capacity(1 << 17, File::open(new)?);
    loop {
        let (a, b) = (old.fill_buf()?, new.fill_buf()?);
        let length = a.len().min(b.len());
        if length == 0 || a[..length] != b[..length] {
            return Ok(a.is_empty() && b.is_empty());
        }
        old.consume(length);
        new.consume(length);
    }
}

/// Fails, with nothing changed, where the system cannot do it or the owner would change.
fn exchange(staged: &Path, target: &Path) -> io::Result<()> {
    let old = fs::metadata(target)?;
    if old.uid() != fs::metadata(staged)?.uid() {
        return Err(ErrorKind::PermissionDenied.into());
    }
    std::os::unix::fs::chown(staged, None, Some(old.gid()))?;
    fs::set_permissions(staged, old.permissions())?;
    Ok(renameat_with(
        CWD,
        staged,
        CWD,
        target,
        RenameFlags::EXCHANGE,
    )?)
}

/// Brings back whatever was put into the old folder since the survey.
fn bring_back(old: &Path, target: &Path, prefix: &str, survey: &Survey) -> io::Result<()> {
    for entry in fs::read_dir(old.join(prefix))? {
        let entry = entry?;
        let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if survey.holds_ours(&name) {
            bring_back(old, target, &format!("{name}/"), survey)?;
        } else if !survey.ours.contains(&name) {
            let folder = target.join(prefix);
            fs::create_dir_all(&folder)?;
            fs::rename(entry.path(), folder.join(entry.file_name()))?;
        }
    }
    Ok(())
}

fn rename_durably(from: &Path, to: &Path) -> io::Result<()> {
    fs::rename(from, to)?;
    sync_path(parent_of(to))
}

fn sync_path(folder: &Path) -> io::Result<()> {
    sync_directory(&File::open(folder)?)
}

/// Some network file systems cannot sync a directory, and have no need to.
pub(super) fn sync_directory(folder: &File) -> io::Result<()> {
    match folder.sync_all() {
        Err(e) if matches!(e.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported) => Ok(()),
        result => result,
    }
}
