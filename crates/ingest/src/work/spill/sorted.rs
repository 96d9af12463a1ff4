//! Reads a finished store back, merging its runs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Mutex;

use super::batch::{Batch, HEADER, header};
use crate::work::parallel::lock;
use crate::{Error, Result};

/// Small enough to share a town among threads, large enough to make handing over cheap.
const BATCH_SIZE: usize = 48 << 10;
const READ_SIZE: usize = 32 << 10;

enum Storage {
    Memory(Vec<u8>),
    File(Mutex<File>, PathBuf),
}

/// Records in the order of their keys. It can be read any number of times.
pub struct Sorted {
    storage: Storage,
    runs: Vec<Range<u64>>,
}

impl Sorted {
    pub(super) fn in_memory(bytes: Vec<u8>) -> Self {
        let whole = 0..bytes.len() as u64;
        Self {
            runs: Vec::from([whole]),
            storage: Storage::Memory(bytes),
        }
    }

    /// Sorted runs at these places in a file; errors name `path`.
    pub(crate) fn in_file(file: File, path: PathBuf, runs: Vec<Range<u64>>) -> Self {
        Self {
            storage: Storage::File(Mutex::new(file), path),
            runs,
        }
    }

    /// The size of all records; the batches' sizes add up to it.
    pub fn size(&self) -> u64 {
        self.runs.iter().map(|run| run.end - run.start).sum()
    }

    /// All records, in batches fit for [`parallel::ordered`](crate::parallel::ordered).
    /// Records with the same key share a batch.
    pub fn batches(&self) -> impl Iterator<Item = Result<Batch>> + Send {
        self.grouped(|key| key)
    }

    /// Like [`batches`](Self::batches), keeping neighbours with the same `group(key)` together.
    pub fn grouped(
        &self,
        group: impl Fn(u64) -> u64 + Send,
    ) -> impl Iterator<Item = Result<Batch>> + Send {
        self.parted(move |before, after| group(before) != group(after))
    }

    /// All records, in batches of bounded size whatever their keys.
    pub fn pieces(&self) -> impl Iterator<Item = Result<Batch>> + Send {
        self.parted(|_, _| true)
    }

    /// Batches that end between two keys only where `may_part` allows.
    pub(crate) fn parted(
        &self,
        may_part: impl Fn(u64, u64) -> bool + Send,
    ) -> impl Iterator<Item = Result<Batch>> + Send {
        let cursors = self.runs.iter().map(|run| Cursor {
            unread: run.clone(),
            buffer: Vec::new(),
            at: 0,
        });
        let mut merge = Merge {
            storage: &self.storage,
            cursors: cursors.collect(),
            heads: None,
        };
        std::iter::from_fn(move || match merge.next_batch(&may_part) {
            Ok(batch) => (!batch.is_empty()).then_some(Ok(batch)),
            Err(cause) => {
                merge.heads = Some(BinaryHeap::new());
                Some(Err(match &self.storage {
                    Storage::File(_, path) => Error::file(path)(cause),
                    Storage::Memory(_) => Error::Data(cause.to_string()),
                }))
            }
        })
    }

    /// Writes the records as one run.
    pub(crate) fn copy_to(
        &self,
        file: &mut impl Write,
        failed: impl Fn(io::Error) -> Error,
    ) -> Result<()> {
        self.parted(|_, _| true)
            .try_for_each(|batch| file.write_all(&batch?.bytes).map_err(&failed))
    }
}

struct Merge<'a> {
    storage: &'a Storage,
    cursors: Vec<Cursor>,
    /// The next key of each run that has one. Ties go to the earlier run.
    heads: Option<BinaryHeap<Reverse<(u64, usize)>>>,
}

impl Merge<'_> {
    fn next_batch(&mut self, may_part: impl Fn(u64, u64) -> bool) -> io::Result<Batch> {
        if self.heads.is_none() {
            let mut heads = BinaryHeap::new();
            for (run, cursor) in self.cursors.iter_mut().enumerate() {
                heads.extend(
                    cursor
                        .peek(self.storage)?
                        .map(|(key, _)| Reverse((key, run))),
                );
            }
            self.heads = Some(heads);
        }
        let heads = self.heads.get_or_insert_default();
        let mut batch = Batch {
            bytes: Vec::with_capacity(BATCH_SIZE + BATCH_SIZE / 4),
            count: 0,
        };
        let mut last_key = 0;
        while let Some(mut head) = heads.peek_mut() {
            let Reverse((key, run)) = *head;
            if batch.size() >= BATCH_SIZE && may_part(last_key, key) {
                break;
            }
            let cursor = &mut self.cursors[run];
            cursor.move_record(self.storage, &mut batch)?;
            last_key = key;
            match cursor.peek(self.storage)? {
                Some((key, _)) => *head = Reverse((key, run)),
                None => drop(PeekMut::pop(head)),
            }
        }
        Ok(batch)
    }
}

struct Cursor {
    unread: Range<u64>,
    buffer: Vec<u8>,
    at: usize,
}

impl Cursor {
    fn peek(&mut self, storage: &Storage) -> io::Result<Option<(u64, usize)>> {
        if self.at == self.buffer.len() && self.unread.is_empty() {
            return Ok(None);
        }
        self.fill(storage, HEADER).map(header)
    }

    fn move_record(&mut self, storage: &Storage, batch: &mut Batch) -> io::Result<()> {
        if let Some((_, size)) = self.peek(storage)? {
            batch.bytes.extend_from_slice(self.fill(storage, size)?);
            batch.count += 1;
            self.at += size;
        }
        Ok(())
    }

    /// The next `size` bytes of the run.
    fn fill(&mut self, storage: &Storage, size: usize) -> io::Result<&[u8]> {
        let held = self.buffer.len() - self.at;
        if held < size {
            let more = (self.unread.end - self.unread.start)
                .min((size - held).max(READ_SIZE) as u64) as usize;
            if held + more < size {
                return Err(io::Error::new(
                    io::ErrorKind::UnexpectedEof,
                    "a record is cut off",
                ));
            }
            self.buffer.drain(..self.at);
            self.buffer.resize(held + more, 0);
            self.at = 0;
            let target = &mut self.buffer[held..];
            match storage {
                Storage::Memory(bytes) => {
                    target.copy_from_slice(&bytes[self.unread.start as usize..][..more])
                }
                Storage::File(file, _) => {
                    let mut file = lock(file);
                    file.seek(SeekFrom::Start(self.unread.start))?;
                    file.read_exact(target)?;
                }
            }
            self.unread.start += more as u64;
        }
        Ok(&self.buffer[self.at..][..size])
    }
}
