//! The bytes of one input, whether it is a plain file, a compressed one or a member of an archive.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crate::read::gis::values::limits;
use crate::{Error, Result};

const BUFFER: usize = 1 << 16;
/// The extensions of compressed files.
pub(crate) const PACKED: [&str; 2] = ["gz", "bz2"];

/// A file to read, as often as needed.
#[derive(Clone)]
pub(crate) struct Input {
    /// What messages call it; for a member, the archive's path and then the member's.
    label: PathBuf,
    path: PathBuf,
    size: u64,
    packing: Packing,
    /// How many archives it lies in.
    depth: u8,
    /// Removes a temporary copy when the last user lets go.
    _unpacked: Option<Arc<dyn Send + Sync>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Packing {
    Plain,
    Gzip,
    Bzip2,
}

/// How much of an input has been read.
#[derive(Clone)]
pub(crate) struct Gauge {
    read: Arc<AtomicU64>,
    size: u64,
}

impl Gauge {
    pub(crate) fn fraction(&self) -> f64 {
        self.read.load(Relaxed) as f64 / self.size.max(1) as f64
    }
}

impl Input {
    pub(crate) fn new(path: &Path) -> Result<Self> {
        let file = File::open(path).map_err(Error::file(path))?;
        let about = file.metadata().map_err(Error::file(path))?;
        if !about.is_file() {
            let cause = "is no plain file; a source is read more than once, so it cannot be a pipe";
            return Err(Error::in_source(path, cause));
        }
        let size = about.len();
        let mut magic = Vec::new();
        file.take(4)
            .read_to_end(&mut magic)
            .map_err(Error::file(path))?;
        let packing = match magic[..] {
            [0x1f, 0x8b, ..] => Packing::Gzip,
            [b'B', b'Z', b'h', b'1'..=b'9'] => Packing::Bzip2,
            _ => Packing::Plain,
        };
        Ok(Self {
            label: path.to_owned(),
            path: path.to_owned(),
            size,
            packing,
            depth: 0,
            _unpacked: None,
        })
    }

    /// A folder that is one data set, which only another program can read.
    pub(crate) fn folder(path: &Path) -> Self {
        Self {
            label: path.to_owned(),
            path: path.to_owned(),
            size: 0,
            packing: Packing::Plain,
            depth: 0,
            _unpacked: None,
        }
    }

    /// A file of this archive, copied to a temporary one.
    pub(crate) fn member(&self, name: &str, stream: impl Read, folder: &Path) -> Result<Self> {
        let label = self.label.join(name.trim_start_matches('/'));
        Ok(Self {
            depth: self.depth + 1,
            ..Self::unpack(label, stream, folder)?
        })
    }

    fn unpack(label: PathBuf, stream: impl Read, folder: &Path) -> Result<Self> {
        Self::written(label.clone(), folder, |file| {
            copy(stream, &label, file, folder)
        })
    }

    /// What `write` puts into a temporary file that lives as long as the result.
    pub(crate) fn written(
        label: PathBuf,
        folder: &Path,
        write: impl FnOnce(&mut File) -> Result<()>,
    ) -> Result<Self> {
        let mut file = temporary().tempfile_in(folder).map_err(no_room(folder))?;
        write(file.as_file_mut())?;
        let path = file.into_temp_path();
        let plain = Self::new(&path)?;
        Ok(Self {
            label,
            _unpacked: Some(Arc::new(path)),
            ..plain
        })
    }

    /// Unpacks files under their own names, for a program that finds one by the name of another.
    /// The result is the first of them, or if `as_folder`, the folder that holds them.
    pub(crate) fn laid_out(
        label: &Path,
        files: impl Iterator<Item = Result<Self>>,
        as_folder: bool,
        folder: &Path,
    ) -> Result<Self> {
        let root = temporary().tempdir_in(folder).map_err(no_room(folder))?;
        let path = root.path().join(unpacked_name(label));
        if as_folder {
            std::fs::create_dir(&path).map_err(no_room(folder))?;
        }
        let place = if as_folder { &path } else { root.path() };
        for input in files {
            let input = input?;
            let copied = place.join(unpacked_name(&input.label));
            let mut file = File::create(copied).map_err(no_room(folder))?;
            copy(input.open()?.0, &input.label, &mut file, folder)?;
        }
        Ok(Self {
            label: label.to_owned(),
            _unpacked: Some(Arc::new(root)),
            ..Self::folder(&path)
        })
    }

    /// Whether it lies on disk under its own name, as it is to be read.
    pub(crate) fn is_in_place(&self) -> bool {
        self.packing == Packing::Plain && self.path == self.label
    }

    /// The same content as a file that can be read at any offset.
    pub(crate) fn seekable(self, folder: &Path) -> Result<Self> {
        match self.packing {
            Packing::Plain => Ok(self),
            _ => Ok(Self {
                depth: self.depth,
                ..Self::unpack(self.label.clone(), self.open()?.0, folder)?
            }),
        }
    }

    pub(crate) fn label(&self) -> &Path {
        &self.label
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn depth(&self) -> u8 {
        self.depth
    }

    pub(crate) fn size(&self) -> u64 {
        self.size
    }

    pub(crate) fn stem_and_extension(&self) -> (String, String) {
        stem_and_extension(&self.label)
    }

    pub(crate) fn file(&self) -> Result<File> {
        File::open(&self.path).map_err(Error::file(&self.label))
    }

    /// The content from its start, unpacked on the way.
    pub(crate) fn open(&self) -> Result<(BufReader<Box<dyn Read>>, Gauge)> {
        let gauge = Gauge {
            read: Arc::default(),
            size: self.size,
        };
        let file = Gauged(self.file()?, gauge.clone());
        let stream: Box<dyn Read> = match self.packing {
            Packing::Plain => Box::new(file),
            Packing::Gzip => Box::new(Capped::new(
                flate2::read::MultiGzDecoder::new(file),
                self.size,
            )),
            Packing::Bzip2 => Box::new(Capped::new(
                bzip2::read::MultiBzDecoder::new(file),
                self.size,
            )),
        };
        Ok((BufReader::with_capacity(BUFFER, stream), gauge))
    }

    /// Up to so many bytes from the start of the content.
    pub(crate) fn head(&self, size: u64) -> Result<Vec<u8>> {
        let mut head = Vec::new();
        self.open()?
            .0
            .take(size)
            .read_to_end(&mut head)
            .map_err(|cause| self.unreadable(cause))?;
        Ok(head)
    }

    pub(crate) fn fault(&self, cause: impl ToString) -> Error {
        Error::in_source(&self.label, cause)
    }

    pub(crate) fn unreadable(&self, cause: io::Error) -> Error {
        unreadable(&self.label, cause)
    }
}

/// A file's name without the extension of its compression.
pub(crate) fn unpacked_name(path: &Path) -> &Path {
    let extension = path.extension().unwrap_or_default();
    let is_packed = PACKED
        .iter()
        .any(|packed| extension.eq_ignore_ascii_case(packed));
    Path::new(
        if is_packed {
            path.file_stem()
        } else {
            path.file_name()
        }
        .unwrap_or_default(),
    )
}

/// A file's name without its format's and compression's extensions, and the former in lower case.
pub(crate) fn stem_and_extension(path: &Path) -> (String, String) {
    let name = unpacked_name(path);
    let [stem, extension] =
        [name.file_stem(), name.extension()].map(|part| part.unwrap_or_default().to_string_lossy());
    (stem.into_owned(), extension.to_lowercase())
}

fn temporary() -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder.prefix("kiwic-");
    builder
}

pub(crate) fn no_room(folder: &Path) -> impl Fn(io::Error) -> Error {
    |cause| Error::Scratch {
        folder: folder.to_owned(),
        cause,
    }
}

/// Keeps the faults of the stream apart from those of the temporary folder.
fn copy(stream: impl Read, label: &Path, file: &mut File, folder: &Path) -> Result<()> {
    let mut stream = BufReader::with_capacity(BUFFER, stream);
    loop {
        let bytes = stream
            .fill_buf()
            .map_err(|cause| unreadable(label, cause))?;
        if bytes.is_empty() {
            return Ok(());
        }
        file.write_all(bytes).map_err(no_room(folder))?;
        let size = bytes.len();
        stream.consume(size);
    }
}

/// Only an error of the system is the machine's fault; any other comes from a decoder.
fn unreadable(label: &Path, cause: io::Error) -> Error {
    match cause.kind() {
        _ if cause.raw_os_error().is_some() => Error::file(label)(cause),
        io::ErrorKind::UnexpectedEof => Error::in_source(label, "the file is cut off"),
        _ => Error::in_source(label, cause),
    }
}

/// Appends exactly `size` bytes, growing the buffer only as they arrive.
pub(crate) fn read_exactly(
    stream: &mut impl BufRead,
    mut size: usize,
    buffer: &mut Vec<u8>,
) -> io::Result<()> {
    while size > 0 {
        let bytes = stream.fill_buf()?;
        let taken = bytes.len().min(size);
        if taken == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        buffer.extend_from_slice(&bytes[..taken]);
        stream.consume(taken);
        size -= taken;
    }
    Ok(())
}

/// Passes over exactly `size` bytes.
pub(crate) fn skip(stream: &mut impl Read, size: u64) -> io::Result<()> {
    let skipped = io::copy(&mut stream.take(size), &mut io::sink())?;
    if skipped == size {
        Ok(())
    } else {
        Err(io::ErrorKind::UnexpectedEof.into())
    }
}

struct Gauged(File, Gauge);

impl Read for Gauged {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = self.0.read(buffer)?;
        self.1.read.fetch_add(size as u64, Relaxed);
        Ok(size)
    }
}

/// Fails once a decompressor has given more than its input can plausibly hold.
pub(crate) struct Capped<R> {
    stream: R,
    left: u64,
}

impl<R> Capped<R> {
    pub(crate) fn new(stream: R, packed_size: u64) -> Self {
        Self {
            stream,
            left: limits::unpacked_bytes(packed_size),
        }
    }
}

impl<R: Read> Read for Capped<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = self.stream.read(buffer)?;
        self.left = self
            .left
            .checked_sub(size as u64)
            .ok_or_else(|| io::Error::other(limits::unpacks_too_far()))?;
        Ok(size)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_endless_stream_is_refused_at_the_limit() {
        let error =
            io::copy(&mut Capped::new(io::repeat(b' '), 1000), &mut io::sink()).unwrap_err();
        assert!(error.to_string().contains("limit of 64 MiB"), "{error}");
    }
}
