//! Sorts records by a text of any length, within a budget.
//!
//! The store sorts by eight bytes. Records that share them are sorted by whoever takes their batch,
//! or, if they are too many for one, go to another store under their next eight.

use std::iter::Peekable;

use bincode::Encode;

use super::sorted::BATCH_SIZE;
use super::{Batch, Sorted, Spill, codec};
use crate::Result;

const STEP: usize = size_of::<u64>();
const LARGEST_BATCH: usize = 4 * BATCH_SIZE;

/// Records, each behind the text that it sorts by.
#[derive(Debug, Default)]
pub struct TextBatch(Batch);

impl TextBatch {
    /// Appends a value under a text, which holds no zero byte.
    pub fn push(&mut self, text: &[u8], value: &impl Encode) {
        debug_assert!(!text.contains(&0));
        self.0.push_with(key(text, 0), |bytes| {
            bytes.extend_from_slice(text);
            bytes.push(0);
            codec::encode_compact(value, bytes);
        });
    }

    /// Each text, with the value that [`decode_compact`](super::decode_compact) reads. For a batch
    /// from [`TextSpill::batches`], they are in order.
    pub fn sorted(&self) -> Vec<(&[u8], &[u8])> {
        let mut records = Vec::with_capacity(self.0.count);
        let (mut start, mut all) = (0, self.0.records().peekable());
        while let Some((key, record)) = all.next() {
            records.push(text_and_value(record));
            if all.peek().is_none_or(|next| next.0 != key) {
                if !ends_text(key) {
                    records[start..].sort_by_key(|&(text, _)| text);
                }
                start = records.len();
            }
        }
        records
    }

    /// The records as they lie.
    pub fn packed(&self) -> &Batch {
        &self.0
    }
}

/// Texts that end within their key are equal.
fn ends_text(key: u64) -> bool {
    key as u8 == 0
}

fn text_and_value(record: &[u8]) -> (&[u8], &[u8]) {
    let end = memchr::memchr(0, record);
    end.map_or((record, &[]), |end| (&record[..end], &record[end + 1..]))
}

fn key(text: &[u8], depth: usize) -> u64 {
    let (rest, mut key) = (text.get(depth..).unwrap_or_default(), [0; STEP]);
    let length = rest.len().min(STEP);
    key[..length].copy_from_slice(&rest[..length]);
    u64::from_be_bytes(key)
}

/// Gathers [`TextBatch`]es. Records with equal texts keep their order.
pub struct TextSpill(Spill);

impl TextSpill {
    /// A store with this one's folder and budget.
    pub fn new(spill: Spill) -> Self {
        Self(spill)
    }

    /// Adds a batch after all those added before.
    pub fn push(&mut self, batch: TextBatch) -> Result<()> {
        self.0.push(batch.0)
    }

    /// Gives `visit` every text and value, in order.
    pub fn drain<E: From<crate::Error>>(
        self,
        mut visit: impl FnMut(&[u8], &[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        self.parted(false)?.try_for_each(|batch| {
            (batch?.sorted().into_iter()).try_for_each(|(text, value)| visit(text, value))
        })
    }

    /// All records in order, in batches that each hold all records of their texts.
    pub fn batches(self) -> Result<impl Iterator<Item = Result<TextBatch>> + Send> {
        self.parted(true)
    }

    fn parted(self, is_whole: bool) -> Result<impl Iterator<Item = Result<TextBatch>> + Send> {
        let mut reader = Reader {
            pattern: self.0.sibling(),
            is_whole,
            depths: Vec::new(),
        };
        reader.descend(self.0)?;
        Ok(std::iter::from_fn(move || reader.next().transpose()))
    }
}

impl Spill {
    fn sibling(&self) -> Self {
        Self::new(&self.folder, self.budget)
    }
}

struct Reader {
    pattern: Spill,
    /// The records of one text are never parted.
    is_whole: bool,
    /// The first is keyed by the start of the texts, and each next by the eight bytes that follow.
    depths: Vec<Depth>,
}

/// What is still to be read of one store.
struct Depth {
    put_back: Option<Batch>,
    batches: Peekable<Box<dyn Iterator<Item = Result<Batch>> + Send>>,
}

impl Depth {
    fn next(&mut self) -> Result<Option<Batch>> {
        let next = self.put_back.take().map(Ok);
        next.or_else(|| self.batches.next()).transpose()
    }

    fn goes_on_with(&mut self, key: u64) -> bool {
        let next = (self.put_back.as_ref()).or_else(|| self.batches.peek()?.as_ref().ok());
        next.and_then(|batch| batch.records().next())
            .is_some_and(|first| first.0 == key)
    }
}

impl Reader {
    fn descend(&mut self, store: Spill) -> Result<()> {
        let (largest, is_whole) = (LARGEST_BATCH.min(store.budget / 4), self.is_whole);
        let may_part = move |size, [before, after]: [u64; 2]| {
            before != after || size > largest && !(is_whole && ends_text(before))
        };
        let batches: Box<dyn Iterator<Item = _> + Send> =
            Box::new(Sorted::merged(store.finish()?, may_part));
        self.depths.push(Depth {
            put_back: None,
            batches: batches.peekable(),
        });
        Ok(())
    }

    fn next(&mut self) -> Result<Option<TextBatch>> {
        loop {
            let known = self.depths.len() * STEP;
            let Some(depth) = self.depths.last_mut() else {
                return Ok(None);
            };
            let Some(batch) = depth.next()? else {
                self.depths.pop();
                continue;
            };
            let last = batch.records().last().map_or(0, |record| record.0);
            if ends_text(last) || !depth.goes_on_with(last) {
                return Ok(Some(TextBatch(batch)));
            }
            let mut overflow = self.pattern.sibling();
            let before = move_deeper(&batch, (last, known), &mut overflow)?;
            while depth.goes_on_with(last)
                && let Some(batch) = depth.next()?
            {
                depth.put_back = move_deeper(&batch, (last, known), &mut overflow)?;
            }
            self.descend(overflow)?;
            if before.is_some() {
                return Ok(before.map(TextBatch));
            }
        }
    }
}

/// Stores the records with one key under the bytes after so many known ones. Returns any others.
fn move_deeper(
    batch: &Batch,
    (moved, known): (u64, usize),
    store: &mut Spill,
) -> Result<Option<Batch>> {
    let (mut deeper, mut others) = (Batch::default(), Batch::default());
    for (own, record) in batch.records() {
        let (target, key) = match own == moved {
            true => (&mut deeper, key(text_and_value(record).0, known)),
            false => (&mut others, own),
        };
        target.push_with(key, |bytes| bytes.extend_from_slice(record));
    }
    store.push(deeper)?;
    Ok((!others.is_empty()).then_some(others))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_budget_sorts_texts_with_long_common_starts_stably() {
        let text = |n: u32| {
            "RUE DE LA REPUBLIQUE "[..n as usize % 22].to_owned() + &"X".repeat(n as usize * 7 % 5)
        };
        // Most share one text, and the others are enough to fill several batches under one key.
        let text = |n: u32| {
            text(if n.is_multiple_of(3) {
                n * 7919 % 1009
            } else {
                20
            })
        };
        let records: Vec<_> = (0..60_000).map(|n| (text(n), n)).collect();
        let mut expected = records.clone();
        expected.sort_by(|a, b| a.0.cmp(&b.0));
        let record = |text: &[u8], value: &[u8]| -> (String, u32) {
            let text = String::from_utf8(text.into()).unwrap();
            (text, codec::decode_compact(value).unwrap())
        };
        for budget in [2_000, 30_000, 300_000, usize::MAX] {
            let [whole, parted] = [(); 2].map(|()| {
                let mut spill = TextSpill::new(Spill::new(&std::env::temp_dir(), budget));
                for chunk in records.chunks(50) {
                    let mut batch = TextBatch::default();
                    (chunk.iter()).for_each(|(text, n)| batch.push(text.as_bytes(), n));
                    spill.push(batch).unwrap();
                }
                spill
            });
            let mut found: Vec<(String, u32)> = Vec::new();
            for batch in whole.batches().unwrap() {
                let batch = batch.unwrap();
                let own = Vec::from_iter(batch.sorted().iter().map(|it| record(it.0, it.1)));
                assert!(found.last().is_none_or(|last| last.0 != own[0].0));
                found.extend(own);
            }
            assert!(found == expected, "in whole texts, within {budget}");
            found.clear();
            let keep = |text: &[u8], value: &[u8]| {
                found.push(record(text, value));
                Ok::<_, crate::Error>(())
            };
            parted.drain(keep).unwrap();
            assert!(found == expected, "in pieces, within {budget}");
        }
    }
}
