//! Reads a finished store back, merging its runs.

use std::borrow::Borrow;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fs::File;
use std::io::{self, Write};
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::path::PathBuf;

use super::batch::{Batch, HEADER, header};
use super::held::Run;
use crate::{Error, Result};

/// Small enough to share a town among threads, large enough to make handing over cheap.
pub(super) const BATCH_SIZE: usize = 48 << 10;
const READ_SIZE: usize = 32 << 10;

enum Storage {
    Memory(Vec<Run>),
    File(File, PathBuf),
}

/// Records in the order of their keys. It can be read any number of times.
pub struct Sorted {
    storage: Storage,
    runs: Vec<Range<u64>>,
}

impl Sorted {
    pub(super) fn in_memory(runs: Vec<Run>) -> Self {
        Self {
            runs: runs.iter().map(|run| 0..run.size()).collect(),
            storage: Storage::Memory(runs),
        }
    }

    /// Sorted runs at these places in a file; errors name `path`.
    pub(crate) fn in_file(file: File, path: PathBuf, runs: Vec<Range<u64>>) -> Self {
        Self {
            storage: Storage::File(file, path),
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
        Self::merged(self, move |_, [before, after]| may_part(before, after))
    }

    /// The same for a store that is lent or given. `may_part` also gets the size of the batch.
    pub(super) fn merged(
        store: impl Borrow<Self> + Send,
        may_part: impl Fn(usize, [u64; 2]) -> bool + Send,
    ) -> impl Iterator<Item = Result<Batch>> + Send {
        let cursors = store.borrow().runs.iter().zip(0..);
        let cursors = cursors.map(|(run, number)| Cursor {
            number,
            end: run.end,
            left: run.end - run.start,
            buffer: Vec::new(),
            piece: 0,
            at: 0,
        });
        let mut merge = Merge {
            cursors: cursors.collect(),
            heads: None,
        };
        std::iter::from_fn(move || {
            let storage = &store.borrow().storage;
            match merge.next_batch(storage, &may_part) {
                Ok(batch) => (!batch.is_empty()).then_some(Ok(batch)),
                Err(cause) => {
                    merge.heads = Some(BinaryHeap::new());
                    Some(Err(match storage {
                        Storage::File(_, path) => Error::file(path)(cause),
                        Storage::Memory(_) => Error::Data(cause.to_string()),
                    }))
                }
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

struct Merge {
    cursors: Vec<Cursor>,
    /// The next key of each run that has one. Ties go to the earlier run.
    heads: Option<BinaryHeap<Reverse<(u64, usize)>>>,
}

impl Merge {
    fn next_batch(
        &mut self,
        storage: &Storage,
        may_part: impl Fn(usize, [u64; 2]) -> bool,
    ) -> io::Result<Batch> {
        if self.heads.is_none() {
            let mut heads = BinaryHeap::new();
            for (run, cursor) in self.cursors.iter_mut().enumerate() {
                heads.extend(cursor.peek(storage)?.map(|(key, _)| Reverse((key, run))));
            }
            self.heads = Some(heads);
        }
        let heads = self.heads.get_or_insert_default();
        let mut batch = Batch {
            bytes: Vec::with_capacity(BATCH_SIZE + BATCH_SIZE / 4),
            count: 0,
        };
        let mut last_key = 0;
        while let Some(&Reverse((key, run))) = heads.peek() {
            let is_full = |size, keys| size >= BATCH_SIZE && may_part(size, keys);
            if is_full(batch.size(), [last_key, key]) {
                break;
            }
            heads.pop();
            let (cursor, rival) = (&mut self.cursors[run], heads.peek().map(|head| head.0));
            let goes_on = |size, keys: [u64; 2]| {
                rival.is_none_or(|rival| (keys[1], run) < rival) && !is_full(size, keys)
            };
            let next = loop {
                last_key = cursor.move_records(storage, &mut batch, goes_on)?;
                match cursor.peek(storage)? {
                    Some((key, _)) if goes_on(batch.size(), [last_key, key]) => {}
                    next => break next,
                }
            };
            heads.extend(next.map(|(key, _)| Reverse((key, run))));
        }
        Ok(batch)
    }
}

struct Cursor {
    /// Its run's place among the store's.
    number: usize,
    /// Where the run ends, and how many of its bytes are still to be moved.
    end: u64,
    left: u64,
    /// What was read of a run in a file. One in memory is read in place, piece by piece.
    buffer: Vec<u8>,
    piece: usize,
    /// The place of the next record in either.
    at: usize,
}

impl Cursor {
    #[inline]
    fn peek(&mut self, storage: &Storage) -> io::Result<Option<(u64, usize)>> {
        if self.left == 0 {
            return Ok(None);
        }
        self.fill(storage, HEADER).map(header)
    }

    /// Moves the next record, and those after it that are read already and that `goes_on` accepts,
    /// given the batch's size and the keys on both sides. Returns the last key.
    fn move_records(
        &mut self,
        storage: &Storage,
        batch: &mut Batch,
        goes_on: impl Fn(usize, [u64; 2]) -> bool,
    ) -> io::Result<u64> {
        let (mut last, mut end) = self.peek(storage)?.unwrap_or_default();
        let held = self.fill(storage, end)?;
        batch.count += 1;
        while let Some((key, size)) = header(&held[end..])
            && size <= held.len() - end
            && goes_on(batch.size() + end, [last, key])
        {
            (last, end, batch.count) = (key, end + size, batch.count + 1);
        }
        batch.bytes.extend_from_slice(&held[..end]);
        self.at += end;
        self.left -= end as u64;
        Ok(last)
    }

    /// The next bytes of the run: at least `size`, and as many more as are at hand.
    #[inline]
    fn fill<'a>(&'a mut self, storage: &'a Storage, size: usize) -> io::Result<&'a [u8]> {
        let held = match storage {
            Storage::Memory(runs) => {
                let run = &runs[self.number];
                if run.piece(self.piece).is_some_and(|it| it.len() == self.at) {
                    (self.piece, self.at) = (self.piece + 1, 0);
                }
                run.piece(self.piece).unwrap_or_default()
            }
            Storage::File(file, _) => {
                if self.buffer.len() - self.at < size {
                    self.read(file, size)?;
                }
                &self.buffer
            }
        };
        let cut_off = || io::Error::new(io::ErrorKind::UnexpectedEof, "a record is cut off");
        Some(&held[self.at..])
            .filter(|it| it.len() >= size)
            .ok_or_else(cut_off)
    }

    fn read(&mut self, file: &File, size: usize) -> io::Result<()> {
        let held = self.buffer.len() - self.at;
        let wanted = self.left.min(size.max(held + READ_SIZE) as u64) as usize;
        self.buffer.copy_within(self.at.., 0);
        self.buffer.resize(wanted, 0);
        self.at = 0;
        file.read_exact_at(&mut self.buffer[held..], self.end - self.left + held as u64)
    }
}
