//! What a worker makes for the index, on its way to the stores that sort it.

use bincode::{Decode, Encode};
use kiwic_emit::index::{Cells, Entry, EntryKind, IndexCounts, PlaceRecord, Spot, Term};
use kiwic_ingest::spill::{Batch, TextBatch};
use kiwic_ingest::{Notices, Sample};
use rustc_hash::FxHashMap;

use super::reasons::TEXT_CUT;
use crate::Error;
use crate::navigate::search::reading::is_house_term;
use crate::navigate::search::words::{CATEGORY_MARK, REGION_MARK, spellings, words};

/// An entry's rank: its class from 0, the best, to 15, and then its size.
pub(super) fn rank(class: u8, size: u64) -> u8 {
    class << 4 | 15_u32.saturating_sub(u64::BITS - size.leading_zeros()) as u8
}

/// An entry as the file holds it, and the terms that lead to it with their `name_words`.
#[derive(Encode, Decode)]
pub(super) struct PackedEntry {
    pub bytes: Vec<u8>,
    pub rank: u8,
    pub terms: Vec<([u8; Term::SIZE], u8)>,
}

/// One use of a postal code.
#[derive(Encode, Decode)]
pub(super) struct PostalUse {
    pub area: u32,
    pub at: [f64; 2],
}

#[derive(Default)]
pub(super) struct Output {
    /// By their cell.
    pub entries: Batch,
    /// Roads, houses and ranges, by the key of their street.
    pub street_parts: TextBatch,
    /// The records of the street file and of the place file, by their keys.
    pub street_records: TextBatch,
    pub place_records: TextBatch,
    pub postal_codes: TextBatch,
    pub counts: IndexCounts,
    pub notices: Notices,
    /// The terms of the names of towns, which many entries share.
    town_terms: FxHashMap<String, Vec<Term>>,
}

impl Output {
    pub fn add_entry(&mut self, mut entry: Entry, cells: &Cells) -> Result<(), Error> {
        self.shorten(&mut entry);
        if entry.kind != EntryKind::PostalCode {
            let (area, at) = (entry.area, entry.at.degrees());
            for code in &entry.postal_codes {
                self.postal_codes
                    .push(code.as_bytes(), &PostalUse { area, at });
            }
        }
        let place = || {
            format!(
                "search index > {}",
                entry.names.first().unwrap_or(&entry.category)
            )
        };
        let packed = PackedEntry {
            bytes: entry.to_bytes().map_err(|overflow| overflow.at(place()))?,
            rank: entry.rank >> 4,
            terms: terms(&entry, &mut self.town_terms),
        };
        self.counts.add(IndexCounts::of(&entry));
        self.entries
            .push(cells.number(entry.at.degrees()).into(), &packed);
        Ok(())
    }

    fn shorten(&mut self, entry: &mut Entry) {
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
        for text in lists
            .into_iter()
            .flatten()
            .chain(own)
            .chain(houses)
            .chain(ranges)
        {
            self.cut(text, Entry::LONGEST_TEXT, entry.at);
        }
    }

    fn cut(&mut self, text: &mut String, longest: usize, at: Spot) {
        if text.len() > longest {
            text.truncate(text.floor_char_boundary(longest));
            let start = || text.chars().take(30).collect::<String>() + "...";
            self.notices
                .add(TEXT_CUT, || Sample::new(start(), Some(at.degrees())));
        }
    }

    /// A text as the files of chapter 11 hold it: upper-case ASCII, with single spaces.
    pub fn plain(&mut self, text: &str, at: Spot) -> String {
        let spelled = deunicode::deunicode_with_tofu_cow(text, "?");
        let parts = spelled.split(|it: char| !it.is_ascii_graphic() || it == '\\');
        let parts: Vec<_> = parts.filter(|part| !part.is_empty()).collect();
        let mut plain = parts.join(" ").to_ascii_uppercase();
        self.cut(&mut plain, PlaceRecord::LONGEST_TEXT, at);
        plain
    }

    /// The same for a place's name, a backslash and its address.
    pub fn plain_with_address(&mut self, name: &str, address: &str, at: Spot) -> String {
        let mut whole = format!("{name}\\{}", self.plain(address, at));
        self.cut(&mut whole, PlaceRecord::LONGEST_TEXT, at);
        whole
    }
}

fn terms(
    entry: &Entry,
    of_towns: &mut FxHashMap<String, Vec<Term>>,
) -> Vec<([u8; Term::SIZE], u8)> {
    /// Stands for a term that no name has, until the terms are sorted.
    const CONTEXT: u8 = u8::MAX;
    let mut terms = Vec::with_capacity(16);
    let mut add = |word: &str, name_words| terms.push((Term::of(word.as_bytes()).0, name_words));
    let names = entry.names.iter().flat_map(|name| spellings(name));
    if entry.kind == EntryKind::Region {
        names.for_each(|name| add(&format!("{REGION_MARK}{}", name.concat()), CONTEXT));
    } else {
        for name in names {
            name.iter()
                .for_each(|word| add(word, name.len().min(15) as u8));
        }
        let context = [&entry.address].into_iter().chain(&entry.postal_codes);
        context
            .flat_map(|text| spellings(text))
            .flatten()
            .for_each(|word| add(&word, CONTEXT));
        let named = entry
            .houses
            .iter()
            .filter(|it| !it.number.bytes().all(|it| it.is_ascii_digit()));
        let house_words = named.flat_map(|house| words(&house.number));
        house_words
            .filter(|word| is_house_term(word))
            .for_each(|word| add(&word, CONTEXT));
    }
    if entry.kind == EntryKind::Place {
        for category in ["", &entry.category, &entry.subcategory] {
            add(&format!("{CATEGORY_MARK}{category}"), CONTEXT);
        }
    }
    let towns = [&entry.town].into_iter().chain(&entry.nearby);
    for town in towns.filter(|_| entry.kind != EntryKind::Region) {
        if !of_towns.contains_key(town) {
            let words = spellings(town).into_iter().flatten();
            of_towns.insert(
                town.clone(),
                words.map(|it| Term::of(it.as_bytes())).collect(),
            );
        }
        terms.extend(of_towns[town].iter().map(|term| (term.0, CONTEXT)));
    }
    terms.sort_unstable();
    terms.dedup_by_key(|term| term.0);
    terms
        .iter_mut()
        .filter(|term| term.1 == CONTEXT)
        .for_each(|term| term.1 = 0);
    terms
}
