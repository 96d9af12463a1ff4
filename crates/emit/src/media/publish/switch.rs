//! Replaces several files at once in a folder that must itself stay where it is.
//!
//! Each name that changes first becomes a symbolic link to `.kiwic-switch/current/NAME`, while
//! `current` leads to hard links of the old files. One rename turns `current` to the new files.
//! Then each link is replaced by the file behind it. Only the turn changes what any name reads
//! as, and the last phase, run alone, tidies up after a kill on either side of it.
//!
//! Sub-folders stay where they are too, and their files change in the same way.

use std::collections::BTreeSet;
use std::fs;
use std::io::{self, ErrorKind};
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use super::sync_path;
use crate::disc::error::{Context, MediaError, Result};
use crate::disc::file::MAIN_FILE;
use crate::disc::planned_file::folders_of;

const SWITCH: &str = ".kiwic-switch";
const CURRENT: &str = "current";
const OLD: &str = "old";
const NEW: &str = "new";
/// Where a link is made before it is renamed into place.
const SPARE: &str = "spare";

/// One call to the system; a process can die between any two.
#[derive(Debug)]
enum Step {
    CreateFolder(PathBuf),
    Rename(PathBuf, PathBuf),
    HardLink(PathBuf, PathBuf),
    Symlink { text: PathBuf, at: PathBuf },
    RemoveFile(PathBuf),
    RemoveFolder(PathBuf),
    RemoveFolderIfEmpty(PathBuf),
    Sync(PathBuf),
}

impl Step {
    fn run(&self) -> io::Result<()> {
        match self {
            Self::CreateFolder(path) => fs::create_dir(path),
            Self::Rename(from, to) => fs::rename(from, to),
            Self::HardLink(from, to) => fs::hard_link(from, to),
            Self::Symlink { text, at } => symlink(text, at),
            Self::RemoveFile(path) => fs::remove_file(path),
            Self::RemoveFolder(path) => fs::remove_dir_all(path),
            Self::RemoveFolderIfEmpty(path) => match fs::remove_dir(path) {
                Err(_) if fs::read_dir(path)?.next().is_some() => Ok(()),
                result => result,
            },
            Self::Sync(path) => sync_path(path),
        }
    }
}

/// Gives each of `names` in `folder` the file of that name in `staged`, or none if there is none.
pub(super) fn replace(staged: &Path, folder: &Path, names: &BTreeSet<String>) -> Result<()> {
    let switch = folder.join(SWITCH);
    if switch.symlink_metadata().is_ok() {
        return Err(MediaError::Foreign { path: switch });
    }
    let turned = turn(staged, folder, names).iter().try_for_each(Step::run);
    let lacks_links = |error: &io::Error| {
        matches!(
            error.kind(),
            ErrorKind::Unsupported | ErrorKind::PermissionDenied
        ) && staged.exists()
    };
    let settled = settle(folder);
    match turned {
        Err(error) if lacks_links(&error) => without_links(staged, folder, names, error),
        _ => turned.and(settled).cannot("replace the disc in", folder),
    }
}

/// A first disc needs no links: it does not exist until its main file does.
fn without_links(
    staged: &Path,
    folder: &Path,
    names: &BTreeSet<String>,
    error: io::Error,
) -> Result<()> {
    if names.iter().any(|name| folder.join(name).exists()) {
        let path = folder.into();
        return Err(MediaError::NoLinks { path, error });
    }
    let bring = |name: &str| Step::Rename(staged.join(name), folder.join(name));
    let others = names.iter().filter(|name| *name != MAIN_FILE);
    let sub_folders = || sub_folders(names).into_iter().map(|name| folder.join(name));
    let sync = || Step::Sync(folder.into());
    let mut steps = (sub_folders().filter(|path| !path.exists()))
        .map(Step::CreateFolder)
        .chain(others.map(|name| bring(name)))
        .chain(sub_folders().map(Step::Sync))
        .chain([sync(), bring(MAIN_FILE), sync()]);
    steps
        .try_for_each(|step| step.run())
        .cannot("write to", folder)
}

/// Turns every link of a switch into the file that it leads to, and removes the switch.
pub(super) fn settle(folder: &Path) -> io::Result<()> {
    settling(folder)?.iter().try_for_each(Step::run)
}

fn turn(staged: &Path, folder: &Path, names: &BTreeSet<String>) -> Vec<Step> {
    let switch = folder.join(SWITCH);
    let link = |text: PathBuf, at: PathBuf| {
        let spare = switch.join(SPARE);
        [
            Step::Symlink {
                text,
                at: spare.clone(),
            },
            Step::Rename(spare, at),
        ]
    };
    let mut steps = vec![
        Step::CreateFolder(switch.clone()),
        Step::CreateFolder(switch.join(OLD)),
    ];
    steps.extend(link(OLD.into(), switch.join(CURRENT)));
    let sub_folders = sub_folders(names);
    let below = |root: PathBuf| sub_folders.iter().map(move |name| root.join(name));
    // These also tell `settle` which sub-folders to look at.
    steps.extend(below(switch.join(OLD)).map(Step::CreateFolder));
    for name in names.iter().filter(|name| folder.join(name).exists()) {
        steps.push(Step::HardLink(
            folder.join(name),
            switch.join(OLD).join(name),
        ));
    }
    steps.push(Step::Rename(staged.into(), switch.join(NEW)));
    steps.extend(below(switch.join(OLD)).map(Step::Sync));
    steps.extend([switch.join(OLD), switch.clone(), folder.into()].map(Step::Sync));
    let missing = below(folder.into()).filter(|path| !path.exists());
    steps.extend(missing.map(Step::CreateFolder));
    for name in names {
        steps.extend(link(link_text(name.as_ref()), folder.join(name)));
    }
    steps.extend(below(folder.into()).map(Step::Sync));
    steps.push(Step::Sync(folder.into()));
    steps.extend(link(NEW.into(), switch.join(CURRENT)));
    steps.push(Step::Sync(switch));
    steps
}

fn settling(folder: &Path) -> io::Result<Vec<Step>> {
    let switch = folder.join(SWITCH);
    if !is_switch(&switch) {
        return Ok(Vec::new());
    }
    let mut steps = Vec::new();
    settle_links(folder, Path::new(""), &mut steps)?;
    steps.push(Step::RemoveFolder(switch));
    Ok(steps)
}

/// The steps for one sub-folder, or for the root if `within` is empty.
fn settle_links(root: &Path, within: &Path, steps: &mut Vec<Step>) -> io::Result<()> {
    let switch = root.join(SWITCH);
    for entry in fs::read_dir(root.join(within))? {
        let entry = entry?;
        let (name, kind) = (within.join(entry.file_name()), entry.file_type()?);
        if kind.is_dir() && switch.join(OLD).join(&name).is_dir() {
            settle_links(root, &name, steps)?;
            steps.push(Step::RemoveFolderIfEmpty(entry.path()));
        } else if kind.is_symlink() && fs::read_link(entry.path())? == link_text(&name) {
            let file = switch.join(CURRENT).join(name);
            steps.push(match file.try_exists()? {
                true => Step::Rename(file, entry.path()),
                false => Step::RemoveFile(entry.path()),
            });
        }
    }
    steps.push(Step::Sync(root.join(within)));
    Ok(())
}

/// The folders that lead to `names`, each after its parent.
fn sub_folders(names: &BTreeSet<String>) -> BTreeSet<&str> {
    names.iter().flat_map(|name| folders_of(name)).collect()
}

fn is_switch(path: &Path) -> bool {
    let is_part = |entry: io::Result<fs::DirEntry>| {
        entry.is_ok_and(|entry| {
            [CURRENT, OLD, NEW, SPARE]
                .iter()
                .any(|n| entry.file_name() == *n)
        })
    };
    !path.is_symlink() && fs::read_dir(path).is_ok_and(|mut entries| entries.all(is_part))
}

fn link_text(name: &Path) -> PathBuf {
    let root: PathBuf = name.iter().skip(1).map(|_| "..").collect();
    root.join(SWITCH).join(CURRENT).join(name)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::media::tests::{Files, files, paths_in, readable_files};

    fn fill(folder: &Path, files: &Files) {
        fs::create_dir(folder).unwrap();
        for (name, bytes) in files {
            let path = folder.join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, bytes).unwrap();
        }
    }

    #[test]
    fn death_after_any_step_leaves_one_whole_disc_which_the_next_build_keeps() {
        let old = files(&[
            (MAIN_FILE, "old"),
            ("BOTH.KWI", "1"),
            ("GONE.KWI", "2"),
            ("IDX/BOTH.IDX", "5"),
            ("IDX/notes", "m"),
            ("GONE/DEEP/A", "6"),
            ("notes", "n"),
        ]);
        let new = files(&[
            (MAIN_FILE, "new"),
            ("BOTH.KWI", "3"),
            ("MORE.KWI", "4"),
            ("IDX/BOTH.IDX", "7"),
            ("IDX/notes", "m"),
            ("MORE/DEEP/A", "8"),
            ("notes", "n"),
        ]);
        let names = old.keys().chain(new.keys());
        let names = (names.filter(|name| !name.ends_with("notes")).cloned()).collect();
        let mut outcomes = Vec::new();
        for lifetime in 0.. {
            let root = tempfile::tempdir().unwrap();
            let (staged, folder) = (root.path().join("staged"), root.path().join("out"));
            fill(&folder, &old);
            fill(&staged, &new);
            let mut left = lifetime;
            let mut run = |steps: Vec<Step>| {
                for step in steps.iter().take(left) {
                    step.run().unwrap();
                    left -= 1;
                }
            };
            run(turn(&staged, &folder, &names));
            run(settling(&folder).unwrap());

            let seen = readable_files(&folder);
            assert!(
                seen == old || seen == new,
                "after {lifetime} steps: {seen:?}"
            );
            settle(&folder).unwrap();
            assert_eq!(readable_files(&folder), seen);
            assert!(paths_in(&folder).iter().eq(seen.keys()));
            assert!(seen.keys().all(|name| !folder.join(name).is_symlink()));
            outcomes.push(seen == new);
            if left > 0 {
                break;
            }
        }
        outcomes.dedup();
        assert_eq!(outcomes, [false, true]);
    }

    #[test]
    fn without_links_a_first_disc_is_written_but_an_old_one_is_not_risked() {
        let root = tempfile::tempdir().unwrap();
        let disc = files(&[(MAIN_FILE, "main"), ("SPEC.KWI", "spec"), ("IDX/A", "a")]);
        let names = disc.keys().cloned().collect();
        let [first, second, folder] = ["first", "second", "out"].map(|n| root.path().join(n));
        fill(&first, &disc);
        fill(&second, &files(&[(MAIN_FILE, "1"), ("SPEC.KWI", "2")]));
        fill(&folder, &Files::new());
        let publish = |from| without_links(from, &folder, &names, ErrorKind::Unsupported.into());

        publish(&first).unwrap();
        assert!(matches!(publish(&second), Err(MediaError::NoLinks { .. })));
        assert_eq!(readable_files(&folder), disc);
    }
}
