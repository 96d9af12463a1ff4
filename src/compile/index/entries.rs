//! Gives entries the names of the towns round them, and their terms.
//!
//! They come in the order of their cells, so neighbours share that work and the towns stay in the cache.

use kiwic_emit::index::{Entry, EntryKind, Posting};
use kiwic_ingest::Notices;
use kiwic_ingest::spill::{Batch, decode_compact};
use rustc_hash::FxHashMap;

use super::output::cut;
use super::terms::{Terms, TownTerms, Word};
use super::towns::{Surroundings, Towns};
use crate::Error;

/// With so many surroundings known, all are forgotten.
const MOST_KEPT: usize = 2048;

/// Some entries as the file holds them.
#[derive(Default)]
pub(super) struct Finished {
    pub bytes: Vec<u8>,
    /// Their offsets count from the start of `bytes`.
    pub postings: Vec<(Word, Posting)>,
    pub notices: Notices,
}

/// The names of some towns, sorted, and the numbers of their terms and of the own town's.
struct Context<'a> {
    nearby: Vec<&'a str>,
    terms: Vec<u32>,
}

/// One thread's work on entries.
pub(super) struct Finisher<'a> {
    towns: &'a Towns,
    town_terms: &'a TownTerms,
    contexts: FxHashMap<Surroundings, Context<'a>>,
    terms: Terms,
}

impl<'a> Finisher<'a> {
    pub fn new(towns: &'a Towns, town_terms: &'a TownTerms) -> Self {
        Self {
            towns,
            town_terms,
            contexts: FxHashMap::default(),
            terms: Terms::default(),
        }
    }

    pub fn finish(&mut self, entries: &Batch) -> Result<Finished, Error> {
        let mut finished = Finished {
            bytes: Vec::with_capacity(3 * entries.size()),
            postings: Vec::with_capacity(entries.size() / 4),
            ..Finished::default()
        };
        for (cell, record) in entries.records() {
            self.add(decode_compact(record)?, cell as u32, &mut finished)?;
        }
        Ok(finished)
    }

    fn add(&mut self, entry: Entry<&str>, cell: u32, out: &mut Finished) -> Result<(), Error> {
        if self.contexts.len() == MOST_KEPT {
            self.contexts.clear();
        }
        let (mut entry, towns) = (entry, self.towns);
        let town = Towns::of_area(entry.area);
        entry.town = towns.name(town);
        let surroundings = towns.surroundings(entry.at.degrees(), town);
        let context = self.contexts.entry(surroundings).or_insert_with(|| {
            let mut nearby = Vec::from_iter(towns.spellings(surroundings));
            nearby.sort_unstable();
            nearby.dedup();
            let terms = self.town_terms.of_all(&nearby);
            nearby.retain(|&name| name != towns.name(town));
            Context { nearby, terms }
        });
        // A region is found by its own name alone.
        let has_context = entry.kind != EntryKind::Region;
        let stated = std::mem::replace(&mut entry.nearby, context.nearby.clone());
        for name in stated.into_iter().filter(|&name| name != entry.town) {
            if let Err(place) = entry.nearby.binary_search(&name) {
                entry.nearby.insert(place, name);
                self.terms.add_context(if has_context { name } else { "" });
            }
        }
        shorten(&mut entry, &mut out.notices);

        let offset = out.bytes.len() as u32;
        entry.write(&mut out.bytes).map_err(|overflow| {
            let name = entry.names.first().unwrap_or(&entry.category);
            overflow.at(format!("search index > {name}"))
        })?;
        self.terms.add_entry(&entry);
        let of_towns = if has_context { &context.terms[..] } else { &[] };
        (self.terms).drain(self.town_terms, of_towns, |word, name_words| {
            let posting = Posting {
                entry: offset,
                name_words,
                rank: entry.rank >> 4,
                cell,
            };
            out.postings.push((word, posting));
        });
        Ok(())
    }
}

fn shorten(entry: &mut Entry<&str>, notices: &mut Notices) {
    let lists = [&mut entry.names, &mut entry.nearby, &mut entry.postal_codes];
    let own = [
        &mut entry.town,
        &mut entry.category,
        &mut entry.subcategory,
        &mut entry.address,
    ];
    let houses = entry.houses.iter_mut();
    let houses = houses.flat_map(|it| [&mut it.number, &mut it.postal_code, &mut it.town]);
    let ranges = entry.ranges.iter_mut().map(|range| &mut range.postal_code);
    let texts = lists.into_iter().flatten().chain(own);
    (texts.chain(houses).chain(ranges))
        .for_each(|text| *text = cut(text, Entry::LONGEST_TEXT, entry.at, notices));
}
