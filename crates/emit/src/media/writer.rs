//! Streams the files of a disc, one after another, into a temporary folder or ISO image.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::num::NonZeroU64;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use super::{Output, ownership, publish};
use crate::disc::contents::Contents;
use crate::disc::error::{Context, MediaError, Result};
use crate::disc::planned_file::{PlannedFile, Source, folders_of};
use crate::disc::sector::SECTOR;

const BUFFER_SIZE: usize = 256 << 10;
/// The disk is given work after so many bytes, so that the sync at the end finds little left.
const WRITE_BACK_STEP: u64 = 1 << 20;
/// In a larger file, so many bytes before are named too. Those that have reached the disk leave the cache,
/// so that a large disc does not push out the frames that it is made from.
const WRITE_BACK_REACH: u64 = 32 << 20;
/// With more files than this, one sync of the file system is quicker than one for each file.
const MOST_FILES_SYNCED_SINGLY: usize = 32;

/// Whether to compute the SHA-256 of each file while it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Checksums {
    /// Compute them.
    Compute,
    /// Save the time.
    Skip,
}

/// A file of the output: one of a folder, or the ISO image.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WrittenFile {
    /// Its path within the disc's folder, or the name of the ISO image.
    pub name: String,
    /// Its size in bytes.
    pub size: u64,
    /// Its SHA-256 in lower-case hexadecimal, if asked for.
    pub sha256: Option<String>,
}

/// Takes the bytes of the planned files in their order, and copies the extra files by itself.
pub struct DiscWriter {
    contents: Contents,
    checksums: Checksums,
    /// How many files have been started.
    started: usize,
    position: u64,
    sink: Option<Sink>,
    /// Closed files that are on their way to the disk. Syncing them together saves round trips.
    unsynced: Vec<File>,
    written: Vec<WrittenFile>,
    output: Output,
}

/// A complete disc that has not yet replaced the output. Dropping it discards the disc.
#[derive(Debug)]
pub struct Staged {
    path: PathBuf,
    written: Vec<WrittenFile>,
    output: Output,
}

impl DiscWriter {
    pub(super) fn new(output: Output, contents: Contents, checksums: Checksums) -> Result<Self> {
        let path = output.staging_path();
        let mut sink = None;
        if output.is_iso {
            let name = output
                .given
                .file_name()
                .unwrap_or_default()
                .to_string_lossy();
            let mut iso = Sink::create(&path, &name, checksums).cannot("write", &output.given)?;
            iso.write(&contents.volume.head())
                .cannot("write", &output.given)?;
            sink = Some(iso);
        } else {
            for folder in folders(&contents) {
                fs::create_dir(path.join(folder)).cannot("write", &output.given)?;
            }
        }
        Ok(Self {
            contents,
            checksums,
            started: 0,
            position: 0,
            sink,
            unsynced: Vec::new(),
            written: Vec::new(),
            output,
        })
    }

    /// Ends the current file and starts the next of the plan, which must be `name`.
    pub fn start_file(&mut self, name: &str) -> Result<()> {
        self.end_file()?;
        if self
            .contents
            .files
            .get(self.started)
            .is_none_or(|next| next.name != name)
        {
            return Err(MediaError::Unplanned(format!(
                "{name} is not the next file"
            )));
        }
        self.started += 1;
        self.position = 0;
        if !self.output.is_iso {
            let path = self.output.staging_path().join(name);
            let sink = Sink::create(&path, name, self.checksums);
            self.sink = Some(sink.cannot("write", &self.output.given)?);
        }
        Ok(())
    }

    /// Appends to the current file. Small writes are buffered.
    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        let Some(sink) = self.sink.as_mut().filter(|_| self.started > 0) else {
            return Err(MediaError::Unplanned("no file is started".into()));
        };
        self.position += bytes.len() as u64;
        sink.write(bytes).cannot("write", &self.output.given)
    }

    /// The offset of the next byte in the current file.
    pub fn position(&self) -> u64 {
        self.position
    }

    /// Adds the extra files and makes everything durable.
    pub fn finish(mut self) -> Result<Staged> {
        while let Some(file) = self.contents.files.get(self.started) {
            self.copy_extra_file(&file.clone())?;
        }
        self.end_file()?;
        let path = self.output.staging_path();
        let synced = match self.sink.take() {
            Some(mut iso) => iso
                .pad_to(self.contents.volume.size())
                .and_then(|()| iso.close(&mut self.written)?.sync_all()),
            None => (self.unsynced.iter().try_for_each(File::sync_all))
                .and_then(|()| sync_folders(&path, &self.contents, self.syncs_singly())),
        };
        synced.cannot("write", &self.output.given)?;
        Ok(Staged {
            path,
            written: self.written,
            output: self.output,
        })
    }

    fn syncs_singly(&self) -> bool {
        !cfg!(target_os = "linux") || self.contents.files.len() <= MOST_FILES_SYNCED_SINGLY
    }

    fn end_file(&mut self) -> Result<()> {
        let Some(PlannedFile { name, size, .. }) = self.contents.files[..self.started].last()
        else {
            return Ok(());
        };
        if self.position != *size {
            let reason = format!("{name} has {} bytes, not {size}", self.position);
            return Err(MediaError::Unplanned(reason));
        }
        let given = &self.output.given;
        if let Some(sink) = self.sink.take_if(|_| !self.output.is_iso) {
            let file = sink.close(&mut self.written).cannot("write", given)?;
            ownership::mark(&file, name);
            if self.syncs_singly() {
                start_write_back(&file, size - size % WRITE_BACK_STEP, None);
                self.unsynced.push(file);
            }
            if self.unsynced.len() > MOST_FILES_SYNCED_SINGLY {
                let mut files = self.unsynced.drain(..);
                files
                    .try_for_each(|it| it.sync_all())
                    .cannot("write", given)?;
            }
        } else if let Some(iso) = &mut self.sink {
            iso.pad_to(iso.size.next_multiple_of(SECTOR))
                .cannot("write", given)?;
        }
        Ok(())
    }

    fn copy_extra_file(&mut self, planned: &PlannedFile) -> Result<()> {
        let Some(source) = &planned.source else {
            return Err(MediaError::Unplanned(format!(
                "{} is missing",
                planned.name
            )));
        };
        self.start_file(&planned.name)?;
        match source {
            Source::Host(path) => self.copy_from_host(path),
            Source::Disc(file) => (0..file.size()).step_by(BUFFER_SIZE).try_for_each(|start| {
                let length = (file.size() - start).min(BUFFER_SIZE as u64);
                self.write(&file.read(start, length as usize)?)
            }),
        }
    }

    fn copy_from_host(&mut self, source: &Path) -> Result<()> {
        let mut file = File::open(source).cannot("read", source)?;
        let mut buffer = vec![0; BUFFER_SIZE];
        loop {
            match file.read(&mut buffer).cannot("read", source)? {
                0 => return Ok(()),
                length => self.write(&buffer[..length])?,
            }
        }
    }
}

impl Staged {
    /// The new disc, as [`DiscFiles::open`](crate::disc::files::DiscFiles::open) takes it, for a last check.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The files that the output will have.
    pub fn files(&self) -> &[WrittenFile] {
        &self.written
    }

    /// Replaces the output in one step: whenever the process dies, either the old disc or the
    /// new one is there, whole.
    pub fn publish(self) -> Result<Vec<WrittenFile>> {
        if self.output.is_iso {
            publish::iso(&self.path, &self.output.target)?;
        } else {
            let names = self.written.iter().map(|file| file.name.clone()).collect();
            publish::folder(&self.path, &self.output.target, &names)?;
        }
        Ok(self.written)
    }
}

/// The root, as an empty path, and each sub-folder after its parent.
fn folders(contents: &Contents) -> BTreeSet<&str> {
    let files = contents.files.iter();
    let below = files.flat_map(|file| folders_of(&file.name));
    below.chain([""]).collect()
}

fn sync_folders(path: &Path, contents: &Contents, files_are_synced: bool) -> io::Result<()> {
    if !files_are_synced {
        #[cfg(target_os = "linux")]
        rustix::fs::syncfs(File::open(path)?)?;
    }
    (folders(contents).iter().rev())
        .try_for_each(|folder| publish::sync_directory(&File::open(path.join(folder))?))
}

/// Linux starts to write out pages that it is told are not needed. It is only a hint.
/// Without a length, it is for the rest of the file.
#[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
fn start_write_back(file: &File, start: u64, length: Option<NonZeroU64>) {
    #[cfg(target_os = "linux")]
    let _ = rustix::fs::fadvise(file, start, length, rustix::fs::Advice::DontNeed);
}

/// One file of the host.
struct Sink {
    name: String,
    file: BufWriter<File>,
    hasher: Option<Sha256>,
    size: u64,
}

impl Sink {
    fn create(path: &Path, name: &str, checksums: Checksums) -> io::Result<Self> {
        Ok(Self {
            name: name.into(),
            file: BufWriter::with_capacity(BUFFER_SIZE, File::create_new(path)?),
            hasher: (checksums == Checksums::Compute).then(Sha256::new),
            size: 0,
        })
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        if let Some(hasher) = &mut self.hasher {
            hasher.update(bytes);
        }
        let before = self.size;
        self.size += bytes.len() as u64;
        self.file.write_all(bytes)?;
        let [from, to] = [before, self.size].map(|size| size - size % WRITE_BACK_STEP);
        if from < to {
            let start = from.checked_sub(WRITE_BACK_REACH).unwrap_or(from);
            self.file.flush()?;
            start_write_back(self.file.get_ref(), start, NonZeroU64::new(to - start));
        }
        Ok(())
    }

    fn pad_to(&mut self, size: u64) -> io::Result<()> {
        self.write(&vec![0; (size - self.size) as usize])
    }

    fn close(self, written: &mut Vec<WrittenFile>) -> io::Result<File> {
        let hex = |hasher: Sha256| hex::encode(hasher.finalize());
        written.push(WrittenFile {
            name: self.name,
            size: self.size,
            sha256: self.hasher.map(hex),
        });
        self.file
            .into_inner()
            .map_err(io::IntoInnerError::into_error)
    }
}

impl Output {
    /// Starts to write `contents` into the temporary folder.
    pub fn writer(self, contents: &Contents, checksums: Checksums) -> Result<DiscWriter> {
        DiscWriter::new(self, contents.clone(), checksums)
    }
}
