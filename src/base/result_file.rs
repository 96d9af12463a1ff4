//! A single result file, such as a picture or a report, that appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use kiwic_emit::media::ScratchFolder;

use crate::Error;

/// Creates or replaces the file at `path` with what `write` produces.
pub(crate) fn write(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    try_write(path, |out| {
        write(out).map_err(|cause| Error::writing(path, cause))
    })
}

/// Like [`write()`], for content that can fail for reasons of its own.
pub(crate) fn try_write(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<(), Error>,
) -> Result<(), Error> {
    let failed = |cause| Error::writing(path, cause);
    let fill = |file: &File| {
        let mut out = BufWriter::with_capacity(1 << 16, file);
        write(&mut out)?;
        out.flush().map_err(failed)
    };
    // A rename would replace a pipe or a device, such as /dev/stdout, instead of feeding it.
    if fs::metadata(path).is_ok_and(|found| !found.is_file()) {
        return fill(&File::create(path).map_err(failed)?);
    }
    let target = target_of(path).map_err(failed)?;
    let folder = target.parent().unwrap_or(&target);
    fs::create_dir_all(folder).map_err(failed)?;
    let scratch = ScratchFolder::create(folder)?;
    let draft = scratch.path().join("draft");
    let file = File::create_new(&draft).map_err(failed)?;
    fill(&file)?;
    file.sync_all()
        .and_then(|()| fs::rename(&draft, &target))
        .map_err(failed)
}

/// A file that is absent already is no error.
pub(crate) fn remove(path: &Path) -> Result<(), Error> {
    match fs::remove_file(path) {
        Err(cause) if cause.kind() != io::ErrorKind::NotFound => Err(Error::writing(path, cause)),
        _ => Ok(()),
    }
}

/// Fails where [`write()`] is bound to, and leaves no trace.
pub(crate) fn check_writable(path: &Path) -> Result<(), Error> {
    let failed = |cause| Error::writing(path, cause);
    match fs::metadata(path) {
        Ok(found) if found.is_dir() => Err(failed(io::ErrorKind::IsADirectory.into())),
        Ok(found) if !found.is_file() => Ok(()),
        _ => {
            let target = target_of(path).map_err(failed)?;
            let folder = target.ancestors().skip(1).find(|folder| folder.exists());
            tempfile::tempfile_in(folder.unwrap_or(&target))
                .map(drop)
                .map_err(|cause| failed(cause.kind().into()))
        }
    }
}

/// A symbolic link stays, and the file that it names is replaced.
fn target_of(path: &Path) -> io::Result<PathBuf> {
    fs::canonicalize(path).or_else(|_| std::path::absolute(path))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("report.json");
        write(&path, |out| out.write_all(b"old")).unwrap();
        let error = write(&path, |out| {
            out.write_all(b"half")?;
            Err(io::ErrorKind::StorageFull.into())
        });
        assert_eq!(error.unwrap_err().kind(), crate::ErrorKind::Machine);
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
