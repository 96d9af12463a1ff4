//! Gathers the postings of each term, within the budget.

use kiwic_emit::index::{Posting, Term};
use kiwic_ingest::Resources;
use kiwic_ingest::spill::{TextBatch, TextSpill};
use rustc_hash::FxHashMap;

use super::terms::{TownTerms, Word};
use crate::Error;

/// The bytes of postings that are gathered at most before they are spilled.
const LARGEST_GATHERING: u64 = 16 << 20;
/// What a term takes in memory besides its postings.
const TERM_BYTES: u64 = 96;

pub(super) struct Postings<'a> {
    town_terms: &'a TownTerms,
    numbered: Vec<Vec<u8>>,
    spelled: FxHashMap<Term, Vec<u8>>,
    size: u64,
    budget: u64,
    /// It sorts the terms, and keeps each one's postings in the order of their coming.
    store: TextSpill,
}

impl<'a> Postings<'a> {
    pub fn new(town_terms: &'a TownTerms, resources: &Resources) -> Self {
        let share = resources.memory.map_or(u64::MAX, |memory| memory / 32);
        Self {
            town_terms,
            numbered: vec![Vec::new(); town_terms.all.len()],
            spelled: FxHashMap::default(),
            size: 0,
            budget: share.min(LARGEST_GATHERING),
            store: TextSpill::new(resources.spill()),
        }
    }

    /// Adds those of the entries that start at this offset.
    pub fn add(&mut self, postings: &[(Word, Posting)], offset: u32) -> Result<(), Error> {
        for &(word, mut posting) in postings {
            let list = match word {
                Word::Numbered(number) => &mut self.numbered[number as usize],
                Word::Spelled(term) => self.spelled.entry(term).or_default(),
            };
            if list.is_empty() {
                list.reserve(3 * Posting::SIZE);
                self.size += TERM_BYTES;
            } else {
                self.size += 2 * Posting::SIZE as u64;
            }
            // The writer refuses entries whose offsets do not fit.
            posting.entry = posting.entry.wrapping_add(offset);
            list.extend(posting.to_bytes());
        }
        if self.size > self.budget {
            self.spill()?;
        }
        Ok(())
    }

    fn spill(&mut self) -> Result<(), Error> {
        let lists = self.numbered.iter_mut().map(std::mem::take);
        let numbered = self.town_terms.all.iter().copied().zip(lists);
        let mut batch = TextBatch::default();
        for (term, bytes) in numbered.chain(self.spelled.drain()) {
            if !bytes.is_empty() {
                batch.push(term.bytes(), &bytes);
            }
        }
        self.size = 0;
        Ok(self.store.push(batch)?)
    }

    /// Under each term, one or more lists of postings as the file holds them.
    pub fn finish(mut self) -> Result<TextSpill, Error> {
        self.spill().map(|()| self.store)
    }
}
