//! The batches that a store holds in memory, and the order of their records.

use super::batch::{Batch, header};

/// A record's place is its batch's number above so many bits of its offset.
const OFFSET_BITS: u32 = 40;

/// Batches in the order of their coming.
#[derive(Default)]
pub(super) struct Held {
    batches: Vec<Batch>,
    /// What they take in memory, with the room for sorting them.
    pub cost: usize,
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
        self.cost += batch.size() + batch.count * 3 * size_of::<u64>();
        self.batches.push(batch);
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
            batches, ascending, ..
        } = self;
        if ascending.is_some() {
            return Run {
                batches,
                keys: ascending,
                places: None,
            };
        }
        let mut records = Vec::with_capacity(batches.iter().map(|batch| batch.count).sum());
        for (batch, number) in batches.iter().zip(0_u64..) {
            let mut place = number << OFFSET_BITS;
            for (key, record) in batch.framed() {
                records.push((key, place));
                place += record.len() as u64;
            }
        }
        records.sort_by_key(|&(key, _)| key);
        let keys = (records.first().zip(records.last())).map(|(first, last)| [first.0, last.0]);
        let places = Some(records.iter().map(|&(_, place)| place).collect());
        Run {
            batches,
            keys,
            places,
        }
    }
}

/// Sorted records in memory.
pub(super) struct Run {
    batches: Vec<Batch>,
    /// The first and the last key, if there is any record.
    pub keys: Option<[u64; 2]>,
    /// Those of the records, unless the batches are in order as they are.
    places: Option<Vec<u64>>,
}

impl Run {
    pub fn size(&self) -> u64 {
        self.batches.iter().map(|batch| batch.size() as u64).sum()
    }

    /// One or more whole records. All pieces in a row are the run.
    #[inline]
    pub fn piece(&self, number: usize) -> Option<&[u8]> {
        let Some(places) = &self.places else {
            return Some(&self.batches.get(number)?.bytes);
        };
        let place = places.get(number)?;
        let batch = &self.batches[(place >> OFFSET_BITS) as usize];
        let rest = &batch.bytes[(place & ((1 << OFFSET_BITS) - 1)) as usize..];
        Some(&rest[..header(rest)?.1])
    }
}
