//! What a worker makes for the index, on its way to the stores that sort it.

use bincode::{BorrowDecode, Decode, Encode};
use kiwic_emit::index::{Cells, Entry, EntryKind, IndexCounts, PlaceRecord, Spot};
use kiwic_ingest::spill::{Batch, TextBatch};
use kiwic_ingest::{Notices, Sample};

use super::reasons::TEXT_CUT;
use super::terms::{Terms, TownTerms};
use crate::Error;

/// An entry's rank: its class from 0, the best, to 15, and then its size.
pub(super) fn rank(class: u8, size: u64) -> u8 {
    class << 4 | 15_u32.saturating_sub(u64::BITS - size.leading_zeros()) as u8
}

/// An entry as the file holds it, and the terms that lead to it with their `name_words`.
#[derive(Encode, BorrowDecode)]
pub(super) struct PackedEntry<'a> {
    pub bytes: &'a [u8],
    pub rank: u8,
    pub terms: &'a [u8],
}

/// One use of a postal code.
#[derive(Encode, Decode)]
pub(super) struct PostalUse {
    pub area: u32,
    pub at: [f64; 2],
}

/// What all entries are made with.
pub(super) struct Common {
    /// A grid over the map and every listing.
    pub cells: Cells,
    pub town_terms: TownTerms,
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
    /// Those of the entry at hand.
    terms: Terms,
    packed_terms: Vec<u8>,
}

impl Output {
    pub fn add_entry(
        &mut self,
        mut entry: Entry<&str>,
        Common { cells, town_terms }: &Common,
    ) -> Result<(), Error> {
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
        self.packed_terms.clear();
        self.terms.pack(&entry, town_terms, &mut self.packed_terms);
        let packed = PackedEntry {
            bytes: &entry.to_bytes().map_err(|overflow| overflow.at(place()))?,
            rank: entry.rank >> 4,
            terms: &self.packed_terms,
        };
        self.counts.add(IndexCounts::of(&entry));
        self.entries
            .push(cells.number(entry.at.degrees()).into(), &packed);
        Ok(())
    }

    fn shorten(&mut self, entry: &mut Entry<&str>) {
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
            *text = self.cut(text, Entry::LONGEST_TEXT, entry.at);
        }
    }

    fn cut<'a>(&mut self, text: &'a str, longest: usize, at: Spot) -> &'a str {
        if text.len() <= longest {
            return text;
        }
        let start = || text.chars().take(30).collect::<String>() + "...";
        (self.notices).add(TEXT_CUT, || Sample::new(start(), Some(at.degrees())));
        &text[..text.floor_char_boundary(longest)]
    }

    /// A text as the files of chapter 11 hold it: upper-case ASCII, with single spaces.
    pub fn plain(&mut self, text: &str, at: Spot) -> String {
        let spelled = deunicode::deunicode_with_tofu_cow(text, "?");
        let parts = spelled.split(|it: char| !it.is_ascii_graphic() || it == '\\');
        let mut plain = String::with_capacity(spelled.len());
        for part in parts.filter(|part| !part.is_empty()) {
            plain.extend((!plain.is_empty()).then_some(' '));
            plain.push_str(part);
        }
        plain.make_ascii_uppercase();
        plain.truncate(self.cut(&plain, PlaceRecord::LONGEST_TEXT, at).len());
        plain
    }

    /// The same for a place's name, a backslash and its address.
    pub fn plain_with_address(&mut self, name: &str, address: &str, at: Spot) -> String {
        let mut whole = [name, "\\", &self.plain(address, at)].concat();
        whole.truncate(self.cut(&whole, PlaceRecord::LONGEST_TEXT, at).len());
        whole
    }
}
