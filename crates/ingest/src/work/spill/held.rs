//! The batches that a store holds in memory, and the order of their records.

use super::batch::{Batch, HEADER};

/// Neighbours with one key are sorted as one piece, up to this size.
const JOINED_SIZE: usize = 16 << 10;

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
    /// Their size, and their number of records.
    bytes: usize,
    records: usize,
    /// Those of all batches, once the records are out of order. They are listed while a batch is
    /// still in the cache.
    pieces: Vec<Piece>,
    /// The first and the last key, if the records are in order.
    pub ascending: Option<[u64; 2]>,
}

impl Held {
    pub fn push(&mut self, batch: Batch) {
        self.ascending = match self.ascending {
            _ if self.batches.is_empty() => batch.ascending_keys(),
            Some([first, end]) => (batch.ascending_keys())
                .and_then(|[next, last]| (end <= next).then_some([first, last])),
            None => None,
        };
        self.bytes += batch.size();
        self.records += batch.count;
        self.batches.push(batch);
        if self.ascending.is_none() {
            let listed = self.pieces.last().map_or(0, |last| last.batch + 1);
            (listed..self.batches.len() as u32).for_each(|number| self.list_pieces(number));
        }
    }

    fn list_pieces(&mut self, batch: u32) {
        let mut start = 0;
        for (key, record) in self.batches[batch as usize].framed() {
            let may_join = |last: &&mut Piece| {
                start > 0 && last.key == key && last.size as usize + record.len() <= JOINED_SIZE
            };
            match self.pieces.last_mut().filter(may_join) {
                Some(last) => last.size += record.len() as u32,
                None => self.pieces.push(Piece {
                    key,
                    start,
                    batch,
                    size: (record.len() - HEADER) as u32,
                }),
            }
            start += record.len();
        }
    }

    /// What they take in memory, with the room for sorting them.
    pub fn cost(&self) -> usize {
        let pieces = match self.ascending {
            Some(_) => self.records,
            None => self.pieces.len(),
        };
        self.bytes + pieces * size_of::<Piece>() * 3 / 2
    }

    /// Frees the spare room of the batch that came last.
    pub fn trim(&mut self) {
        self.batches
            .last_mut()
            .into_iter()
            .for_each(|it| it.bytes.shrink_to_fit());
    }

    /// Orders the records by key, stably, and leaves them where they are.
    pub fn sort(self) -> Run {
        let Self {
            batches,
            ascending,
            mut pieces,
            ..
        } = self;
        if ascending.is_some() {
            return Run {
                batches,
                keys: ascending,
                pieces: None,
            };
        }

        pieces.sort_by_key(|piece| piece.key);
        pieces.shrink_to_fit();
        let keys = (pieces.first().zip(pieces.last())).map(|(first, last)| [first.key, last.key]);
        Run {
            batches,
            keys,
            pieces: Some(pieces),
        }
    }
}

/// Sorted records in memory.
pub(super) struct Run {
    batches: Vec<Batch>,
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
