//! The batches that a store holds in memory, and the order of their records.

use super::batch::{Batch, HEADER, header};

/// Neighbours with one key are sorted as one piece, up to this size.
const JOINED_SIZE: usize = 16 << 10;
const BLOCK_SIZE: usize = 120 << 10;

/// One or more whole records. It knows its size, so that copying it need not wait for its header.
struct Piece {
    key: u64,
    start: usize,
    batch: u32,
    /// Without the header of the first record.
    size: u32,
}

/// Batches in the order of their coming.
#[derive(Default)]
pub(super) struct Held {
    batches: Vec<Batch>,
    /// The memory that they take, and their number of records.
    room: usize,
    records: usize,
    /// Those of all batches, once the records are out of order. They are listed while a batch is
    /// still in the cache.
    pieces: Vec<Piece>,
    /// The first and the last key, if the records are in order.
    pub ascending: Option<[u64; 2]>,
}

impl Held {
    /// What [`Self::ascending`] would be with one more batch.
    pub fn ascending_with(&self, batch: &Batch) -> Option<[u64; 2]> {
        match self.ascending {
            _ if self.batches.is_empty() => batch.ascending_keys(),
            Some([first, end]) => (batch.ascending_keys())
                .and_then(|[next, last]| (end <= next).then_some([first, last])),
            None => None,
        }
    }

    /// `ascending` is what [`Self::ascending_with`] gave, and `budget` is the store's.
    pub fn push(&mut self, batch: Batch, ascending: Option<[u64; 2]>, budget: usize) {
        self.ascending = ascending;
        self.records += batch.count;
        self.keep(batch, BLOCK_SIZE.min(budget / 16));
        if self.ascending.is_none() {
            self.list_pieces();
        }
    }

    /// Small batches share blocks of one size. Thousands of odd sizes would slow the allocator down.
    fn keep(&mut self, mut batch: Batch, block_size: usize) {
        let size = batch.size();
        if let Some(last) = self
            .batches
            .last_mut()
            .filter(|it| it.bytes.capacity() - it.size() >= size)
        {
            last.bytes.extend_from_slice(&batch.bytes);
            last.count += batch.count;
            return;
        }
        if size <= block_size / 4 {
            let own = std::mem::replace(&mut batch.bytes, Vec::with_capacity(block_size));
            batch.bytes.extend_from_slice(&own);
        } else {
            batch.bytes.shrink_to_fit();
        }
        self.room += batch.bytes.capacity();
        self.batches.push(batch);
    }

    /// Goes on from where the last piece ends.
    fn list_pieces(&mut self) {
        let last = self.pieces.last();
        let (first, mut start) = last.map_or((0, 0), |it| {
            (it.batch, it.start + HEADER + it.size as usize)
        });
        for (bytes, batch) in self.batches[first as usize..]
            .iter()
            .map(|it| &it.bytes)
            .zip(first..)
        {
            while let Some((key, size)) = header(&bytes[start..]) {
                let may_join = |last: &&mut Piece| {
                    start > 0 && last.key == key && last.size as usize + size <= JOINED_SIZE
                };
                match self.pieces.last_mut().filter(may_join) {
                    Some(last) => last.size += size as u32,
                    None => self.pieces.push(Piece {
                        key,
                        start,
                        batch,
                        size: (size - HEADER) as u32,
                    }),
                }
                start += size;
            }
            start = 0;
        }
    }

    /// What they take in memory, with the room for sorting them.
    pub fn cost(&self) -> usize {
        let pieces = match self.ascending {
            Some(_) => self.records,
            None => self.pieces.len(),
        };
        self.room + pieces * size_of::<Piece>() * 3 / 2
    }

    /// Orders the records by key, stably, and leaves them where they are.
    pub fn sort(self) -> Run {
        let Self {
            batches,
            ascending,
            mut pieces,
            room,
            ..
        } = self;
        if ascending.is_some() {
            return Run {
                batches,
                room,
                keys: ascending,
                pieces: None,
            };
        }

        pieces.sort_by_key(|piece| piece.key);
        pieces.shrink_to_fit();
        let keys = (pieces.first().zip(pieces.last())).map(|(first, last)| [first.key, last.key]);
        Run {
            batches,
            room,
            keys,
            pieces: Some(pieces),
        }
    }
}

/// Sorted records in memory.
pub(super) struct Run {
    batches: Vec<Batch>,
    /// The memory that they take.
    pub room: usize,
    /// The first and the last key, if there is any record.
    pub keys: Option<[u64; 2]>,
    /// None if the batches are in order as they are.
    pieces: Option<Vec<Piece>>,
}

impl Run {
    pub fn size(&self) -> u64 {
        self.batches.iter().map(|batch| batch.size() as u64).sum()
    }

    /// One or more whole records. All pieces in a row are the run.
    #[inline]
    pub fn piece(&self, number: usize) -> Option<&[u8]> {
        let Some(pieces) = &self.pieces else {
            return Some(&self.batches.get(number)?.bytes);
        };
        let piece = pieces.get(number)?;
        let bytes = &self.batches[piece.batch as usize].bytes;
        Some(&bytes[piece.start..][..HEADER + piece.size as usize])
    }
}
