//! The bytes of one input, whether it is a plain file, a compressed one or a member of an archive.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use tempfile::TempPath;

use crate::read::gis::values::limits;
use crate::{Error, Result};

const BUFFER: usize = 1 << 16;

/// A file to read, as often as needed.
#[derive(Clone)]
pub(crate) struct Input {
    /// What messages call it; for a member, the archive's path and then the member's.
    label: PathBuf,
    path: PathBuf,
    size: u64,
    packing: Packing,
    _unpacked: Option<Arc<TempPath>>,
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
            let cause = "is a folder or a pipe; name files, or in a project a pattern such as `roads/*.shp`";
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
            _unpacked: None,
        })
    }

    /// Copies a stream to a temporary file that lives as long as the result.
    pub(crate) fn unpack(label: PathBuf, stream: impl Read, folder: &Path) -> Result<Self> {
        let no_room = |cause| Error::Scratch {
            folder: folder.to_owned(),
            cause,
        };
        let mut file = tempfile::Builder::new()
            .prefix("kiwic-")
            .tempfile_in(folder)
            .map_err(no_room)?;
        let mut stream = BufReader::with_capacity(BUFFER, stream);
        loop {
            let bytes = stream
                .fill_buf()
                .map_err(|cause| unreadable(&label, cause))?;
            if bytes.is_empty() {
                break;
            }
            file.write_all(bytes).map_err(no_room)?;
            let size = bytes.len();
            stream.consume(size);
        }
        let path = file.into_temp_path();
        let plain = Self::new(&path)?;
        Ok(Self {
            label,
            _unpacked: Some(Arc::new(path)),
            ..plain
        })
    }

    /// The same content as a file that can be read at any offset.
    pub(crate) fn seekable(self, folder: &Path) -> Result<Self> {
        match self.packing {
            Packing::Plain => Ok(self),
            _ => Self::unpack(self.label.clone(), self.open()?.0, folder),
        }
    }

    pub(crate) fn label(&self) -> &Path {
        &self.label
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn size(&self) -> u64 {
        self.size
    }

    /// The file's name without its format's and compression's extensions, and the former in lower case.
    pub(crate) fn stem_and_extension(&self) -> (String, String) {
        let text = |part: Option<&std::ffi::OsStr>| {
            part.unwrap_or_default().to_string_lossy().into_owned()
        };
        let mut name = self.label.clone();
        if ["gz", "bz2"].contains(&text(name.extension()).to_lowercase().as_str()) {
            name.set_extension("");
        }
        (
            text(name.file_stem()),
            text(name.extension()).to_lowercase(),
        )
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
