//! Writes the index's files from the sorted stores.

use kiwic_emit::IndexWriter;
use kiwic_emit::index::{Posting, RangeRecord, Term};
use kiwic_ingest::Resources;
use kiwic_ingest::spill::{Sorted, TextBatch, TextSpill, decode, decode_compact, text_and_value};
use rustc_hash::FxHashMap;

use super::output::PackedEntry;
use super::terms::{Packed, TownTerms, unpacked};
use crate::Error;

/// The bytes of postings that are gathered at most before they are spilled.
const LARGEST_GATHERING: u64 = 16 << 20;
/// What a term takes in memory besides its postings.
const TERM_BYTES: u64 = 96;

/// Gives `visit` each text of a store, with the values under it.
pub(super) fn each_group<T: for<'a> bincode::BorrowDecode<'a, ()>>(
    store: TextSpill,
    mut visit: impl FnMut(&[u8], Vec<T>) -> Result<(), Error>,
) -> Result<(), Error> {
    let (mut last, mut group) = (Vec::new(), Vec::new());
    store.drain(|record| {
        let (text, value) = text_and_value(record);
        if text != last && !group.is_empty() {
            visit(&last, std::mem::take(&mut group))?;
        }
        text.clone_into(&mut last);
        group.push(decode_compact(value)?);
        Ok::<_, Error>(())
    })?;
    if group.is_empty() {
        Ok(())
    } else {
        visit(&last, group)
    }
}

/// One name has one record for all towns. The largest street gives its centre, and of the others
/// only those without numbers keep theirs.
pub(super) fn write_streets(streets: TextSpill, writer: &mut IndexWriter) -> Result<(), Error> {
    each_group(
        streets,
        |key, mut namesakes: Vec<(u8, Vec<RangeRecord>)>| {
            namesakes.sort_by_key(|(rank, _)| *rank);
            let mut ranges = Vec::new();
            for (_, own) in namesakes {
                let is_needless = !ranges.is_empty() && own.len() > 1;
                ranges.extend(own.into_iter().skip(is_needless.into()));
            }
            ranges[1..].sort_by_key(|range| (range.area, range.numbers.map(|[a, b]| a.min(b))));
            Ok(writer.street(key, &ranges)?)
        },
    )
}

pub(super) fn write_places(places: TextSpill, writer: &mut IndexWriter) -> Result<(), Error> {
    places.drain(|record| {
        let (key, place) = text_and_value(record);
        Ok(writer.place(key, &decode_compact(place)?)?)
    })
}

pub(super) fn write_entries(entries: &Sorted, writer: &mut IndexWriter) -> Result<(), Error> {
    for batch in entries.pieces() {
        for (_, record) in batch?.records() {
            writer.entry(decode::<PackedEntry>(record)?.bytes)?;
        }
    }
    Ok(())
}

pub(super) fn write_postings(postings: TextSpill, writer: &mut IndexWriter) -> Result<(), Error> {
    postings.drain(|record| {
        let (term, bytes) = text_and_value(record);
        Ok(writer.postings(Term::of(term), decode_compact(bytes)?)?)
    })
}

/// The postings of each term. It needs no writer, so it runs while the entries are written.
pub(super) fn postings(
    entries: &Sorted,
    towns: &TownTerms,
    resources: &Resources,
) -> Result<TextSpill, Error> {
    let budget = resources
        .memory
        .map_or(u64::MAX, |memory| memory / 32)
        .min(LARGEST_GATHERING);
    let (mut spelled, mut size) = (FxHashMap::<Term, Vec<u8>>::default(), 0);
    let mut numbered = vec![Vec::new(); towns.all.len()];
    let mut postings = TextSpill::new(resources.spill());
    // The store sorts the terms, and keeps each one's postings in the order of their coming.
    let mut spill = |spelled: FxHashMap<Term, Vec<u8>>, numbered: &mut [Vec<u8>]| {
        let numbered = (towns.all.iter().copied()).zip(numbered.iter_mut().map(std::mem::take));
        let mut batch = TextBatch::default();
        for (term, bytes) in numbered.filter(|it| !it.1.is_empty()).chain(spelled) {
            batch.push(term.bytes(), &bytes);
        }
        postings.push(batch)
    };
    let mut offset = 0_u32;
    for batch in entries.pieces() {
        for (cell, record) in batch?.records() {
            let PackedEntry { bytes, rank, terms } = decode(record)?;
            let (entry, cell) = (offset, cell as u32);
            // The writer refuses entries whose offsets do not fit.
            offset = offset.wrapping_add(bytes.len() as u32);
            for (term, name_words) in unpacked(terms) {
                let list = match term {
                    Packed::Numbered(number) => &mut numbered[number],
                    Packed::Spelled(term) => spelled
                        .entry(term)
                        .or_insert_with(|| Vec::with_capacity(3 * Posting::SIZE)),
                };
                size += if list.is_empty() {
                    TERM_BYTES
                } else {
                    2 * Posting::SIZE as u64
                };
                list.extend(
                    Posting {
                        entry,
                        name_words,
                        rank,
                        cell,
                    }
                    .to_bytes(),
                );
            }
        }
        if size > budget {
            spill(std::mem::take(&mut spelled), &mut numbered)?;
            size = 0;
        }
    }
    spill(spelled, &mut numbered)?;
    Ok(postings)
}
