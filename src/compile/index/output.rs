//! What a worker makes for the index, on its way to the stores that sort it.

use bincode::{Decode, Encode};
use kiwic_emit::index::{Cells, Entry, EntryKind, IndexCounts, PlaceRecord, Spot};
use kiwic_ingest::spill::{Batch, TextBatch};
use kiwic_ingest::{Notices, Sample};

use super::reasons::TEXT_CUT;

/// An entry's rank: its class from 0, the best, to 15, and then its size.
pub(super) fn rank(class: u8, size: u64) -> u8 {
    class << 4 | 15_u32.saturating_sub(u64::BITS - size.leading_zeros()) as u8
}

/// One use of a postal code.
#[derive(Encode, Decode)]
pub(super) struct PostalUse {
    pub area: u32,
    pub at: [f64; 2],
}

#[derive(Default)]
pub(super) struct Output {
    /// By their cell, and still without their surroundings.
    pub entries: Batch,
    /// Roads, houses and ranges, by the key of their street.
    pub street_parts: TextBatch,
    /// The records of the street file and of the place file, by their keys.
    pub street_records: TextBatch,
    pub place_records: TextBatch,
    pub postal_codes: TextBatch,
    pub counts: IndexCounts,
    pub notices: Notices,
}

/// At most so many bytes of a text; a cut is counted.
pub(super) fn cut<'a>(text: &'a str, longest: usize, at: Spot, notices: &mut Notices) -> &'a str {
    if text.len() <= longest {
        return text;
    }
    let start = || text.chars().take(30).collect::<String>() + "...";
    notices.add(TEXT_CUT, || Sample::new(start(), Some(at.degrees())));
    &text[..text.floor_char_boundary(longest)]
}

impl Output {
    pub fn add_entry(&mut self, mut entry: Entry<&str>, cells: &Cells) {
        if entry.kind != EntryKind::PostalCode && !entry.postal_codes.is_empty() {
            self.add_postal_uses(&mut entry);
        }
        self.counts.add(IndexCounts::of(&entry));
        (self.entries).push_compact(cells.number(entry.at.degrees()).into(), &entry);
    }

    /// A long street has several codes, and each lies where a house has it. They are sorted.
    fn add_postal_uses(&mut self, entry: &mut Entry<&str>) {
        let mut spots = vec![entry.at; entry.postal_codes.len()];
        let of_ranges = (entry.ranges.iter())
            .filter_map(|it| Some((it.postal_code, *it.line.get(it.line.len() / 2)?)));
        for (code, at) in of_ranges.chain(entry.houses.iter().map(|it| (it.postal_code, it.at))) {
            if let Ok(place) = entry.postal_codes.binary_search(&code) {
                spots[place] = at;
            }
        }
        for (code, spot) in entry.postal_codes.iter_mut().zip(spots) {
            *code = cut(code, Entry::LONGEST_TEXT, spot, &mut self.notices);
            let (area, at) = (entry.area, spot.degrees());
            (self.postal_codes).push(code.as_bytes(), &PostalUse { area, at });
        }
    }

    /// A text as the files of chapter 11 hold it: upper-case ASCII, with single spaces.
    pub fn plain(&mut self, text: &str, at: Spot) -> String {
        let spelled = match text.is_ascii() {
            true => text.into(),
            false => deunicode::deunicode_with_tofu_cow(text, "?"),
        };
        let (mut plain, mut is_after_gap) = (String::with_capacity(spelled.len()), false);
        for byte in spelled.bytes() {
            let is_gap = !byte.is_ascii_graphic() || byte == b'\\';
            if !is_gap {
                if is_after_gap && !plain.is_empty() {
                    plain.push(' ');
                }
                plain.push(byte.to_ascii_uppercase().into());
            }
            is_after_gap = is_gap;
        }
        plain.truncate(cut(&plain, PlaceRecord::LONGEST_TEXT, at, &mut self.notices).len());
        plain
    }

    /// The same for a place's name, a backslash and its address.
    pub fn plain_with_address(&mut self, name: &str, address: &str, at: Spot) -> String {
        let mut whole = [name, "\\", &self.plain(address, at)].concat();
        whole.truncate(cut(&whole, PlaceRecord::LONGEST_TEXT, at, &mut self.notices).len());
        whole
    }
}
