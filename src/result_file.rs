//! A single result file, such as a picture or a report, that appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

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
    // A symbolic link stays, and the file that it names is replaced.
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path));
    let target = target.map_err(failed)?;
    let folder = target.parent().unwrap_or(&target);
    fs::create_dir_all(folder).map_err(failed)?;
    let draft = tempfile::Builder::new()
        .prefix(".kiwic-draft-")
        .make_in(folder, |name| File::create_new(name))
        .map_err(failed)?;
    fill(draft.as_file())?;
    draft.as_file().sync_all().map_err(failed)?;
    draft.persist(&target).map_err(|kept| failed(kept.error))?;
    Ok(())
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
