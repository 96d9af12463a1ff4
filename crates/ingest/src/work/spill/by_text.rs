//! Sorts records by a text of any length, within a budget.
//!
//! The store sorts by eight bytes. Records that share them are sorted in memory, or, if they are
//! too many, go to another store under their next eight.

use bincode::Encode;

use super::{Batch, Sorted, Spill, codec};
use crate::Result;

const STEP: usize = size_of::<u64>();
const BATCH_SIZE: usize = 48 << 10;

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
}

/// The text of a sorted record, and the value that [`decode_compact`](super::decode_compact) reads.
pub fn text_and_value(record: &[u8]) -> (&[u8], &[u8]) {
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

    /// Gives `visit` every record, in order; see [`text_and_value`].
    pub fn drain<E: From<crate::Error>>(
        self,
        mut visit: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        drain(self.0, 0, &mut visit)
    }

    /// The records in order, under one key for each text.
    pub fn finish(self) -> Result<Sorted> {
        let (mut ranked, mut batch) = (self.0.sibling(), Batch::default());
        let (mut rank, mut last) = (0, Vec::new());
        self.drain(|record| {
            let (text, _) = text_and_value(record);
            if text != last {
                text.clone_into(&mut last);
                rank += 1;
            }
            batch.push_with(rank, |bytes| bytes.extend_from_slice(record));
            match batch.size() > BATCH_SIZE {
                true => ranked.push(std::mem::take(&mut batch)),
                false => Ok(()),
            }
        })?;
        ranked.push(batch)?;
        ranked.finish()
    }
}

impl Spill {
    fn sibling(&self) -> Self {
        Self::new(&self.folder, self.budget)
    }
}

type Visit<'a, E> = &'a mut dyn FnMut(&[u8]) -> Result<(), E>;

fn drain<E: From<crate::Error>>(spill: Spill, depth: usize, visit: Visit<E>) -> Result<(), E> {
    let mut group = Group {
        pattern: spill.sibling(),
        depth: depth + STEP,
        held: Batch::default(),
        overflow: None,
    };
    let (sorted, mut last) = (spill.finish()?, None);
    for batch in sorted.pieces() {
        for (key, record) in batch?.records() {
            if last.replace(key) != Some(key) {
                group.finish(visit)?;
            }
            // Texts that end within the key are equal.
            match key as u8 {
                0 => visit(record)?,
                _ => group.add(record)?,
            }
        }
    }
    group.finish(visit)
}

/// The records whose texts are equal up to `depth`.
struct Group {
    pattern: Spill,
    depth: usize,
    held: Batch,
    overflow: Option<Spill>,
}

impl Group {
    fn add(&mut self, record: &[u8]) -> Result<()> {
        let key = key(text_and_value(record).0, self.depth);
        self.held
            .push_with(key, |bytes| bytes.extend_from_slice(record));
        if self.held.size() > self.pattern.budget / 4 {
            let overflow = self.overflow.get_or_insert_with(|| self.pattern.sibling());
            overflow.push(std::mem::take(&mut self.held))?;
        }
        Ok(())
    }

    fn finish<E: From<crate::Error>>(&mut self, visit: Visit<E>) -> Result<(), E> {
        if let Some(mut overflow) = self.overflow.take() {
            overflow.push(std::mem::take(&mut self.held))?;
            return drain(overflow, self.depth, visit);
        }
        if self.held.count < 2 {
            self.held.records().try_for_each(|it| visit(it.1))?;
        } else {
            let mut records = Vec::with_capacity(self.held.count);
            records.extend((self.held.records()).map(|(key, it)| (key, text_and_value(it).0, it)));
            records.sort_by_key(|&(key, text, _)| (key, text));
            records.into_iter().try_for_each(|it| visit(it.2))?;
        }
        self.held.bytes.clear();
        self.held.count = 0;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_budget_sorts_texts_with_long_common_starts_stably() {
        let text = |n: u32| {
            "RUE DE LA REPUBLIQUE "[..n as usize % 22].to_owned() + &"X".repeat(n as usize * 7 % 5)
        };
        let records: Vec<_> = (0..2000).map(|n| (text(n * 7919 % 1009), n)).collect();
        let mut expected = records.clone();
        expected.sort_by(|a, b| a.0.cmp(&b.0));
        for budget in [2_000, 30_000, usize::MAX] {
            let mut spill = TextSpill::new(Spill::new(&std::env::temp_dir(), budget));
            for chunk in records.chunks(50) {
                let mut batch = TextBatch::default();
                chunk
                    .iter()
                    .for_each(|(text, n)| batch.push(text.as_bytes(), n));
                spill.push(batch).unwrap();
            }
            let mut found: Vec<(String, u32)> = Vec::new();
            for batch in spill.finish().unwrap().batches() {
                for (_, record) in batch.unwrap().records() {
                    let (text, value) = text_and_value(record);
                    let text = String::from_utf8(text.into()).unwrap();
                    found.push((text, codec::decode_compact(value).unwrap()));
                }
            }
            assert_eq!(found, expected);
        }
    }
}
