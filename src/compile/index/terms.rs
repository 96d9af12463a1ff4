//! The terms that lead to an entry.

use kiwic_emit::index::{Entry, EntryKind, Term};
use rustc_hash::FxHashMap;

use crate::navigate::search::reading::is_house_term;
use crate::navigate::search::words::{CATEGORY_MARK, Folded, REGION_MARK, folded_spellings};

/// The terms of the names of towns. Many entries share them, so they go by numbers.
#[derive(Default)]
pub(super) struct TownTerms {
    pub all: Vec<Term>,
    numbers: FxHashMap<Term, u32>,
    of_names: FxHashMap<Box<str>, Box<[u32]>>,
}

impl TownTerms {
    pub fn new<'a>(names: impl Iterator<Item = &'a str>) -> Self {
        let (mut towns, mut terms) = (Self::default(), Terms::default());
        for name in names {
            towns.of_names.entry(name.into()).or_insert_with(|| {
                terms.add_context(name);
                let number = |(term, _)| {
                    *towns.numbers.entry(term).or_insert_with(|| {
                        towns.all.push(term);
                        towns.all.len() as u32 - 1
                    })
                };
                terms.own.drain(..).map(number).collect()
            });
        }
        towns
    }
}

/// The `name_words` of a term that no name has, until the terms are sorted.
const CONTEXT: u8 = u8::MAX;
/// In the place of a packed term's length, it says that a number follows.
const NUMBERED: u8 = u8::MAX;

/// A term as it is read back.
pub(super) enum Packed {
    /// Its place in [`TownTerms::all`].
    Numbered(usize),
    Spelled(Term),
}

/// Terms, each with its `name_words`.
#[derive(Default)]
pub(super) struct Terms {
    own: Vec<(Term, u8)>,
    /// Each is a town's term's number above eight bits of `name_words`.
    numbered: Vec<u64>,
}

impl Terms {
    /// Appends an entry's terms in the form that [`unpacked`] reads.
    pub fn pack(&mut self, entry: &Entry<&str>, towns: &TownTerms, bytes: &mut Vec<u8>) {
        let stored = |name_words| if name_words == CONTEXT { 0 } else { name_words };
        self.gather(entry, towns);
        // Any order brings equal terms together, and numbers compare more quickly than bytes.
        let start = |term: &Term| term.0.first_chunk().map(|&it| u64::from_ne_bytes(it));
        (self.own).sort_unstable_by(|a, b| start(&a.0).cmp(&start(&b.0)).then_with(|| a.cmp(b)));
        self.own.dedup_by_key(|term| term.0);
        for (term, name_words) in self.own.drain(..) {
            if let Some(&number) = towns.numbers.get(&term) {
                self.numbered.push(numbered(number, name_words));
            } else {
                let text = term.bytes();
                bytes.extend([stored(name_words), text.len() as u8]);
                bytes.extend_from_slice(text);
            }
        }
        self.numbered.sort_unstable();
        self.numbered.dedup_by_key(|both| *both >> 8);
        for both in self.numbered.drain(..) {
            let [name_words, a, b, c, d, ..] = both.to_le_bytes();
            bytes.extend([stored(name_words), NUMBERED, a, b, c, d]);
        }
    }

    fn gather(&mut self, entry: &Entry<&str>, towns: &TownTerms) {
        let names = entry.names.iter().flat_map(|name| folded_spellings(name));
        if entry.kind == EntryKind::Region {
            return names
                .for_each(|name| self.add_marked(REGION_MARK, &name.words().collect::<String>()));
        }
        for name in names {
            let first = self.own.len();
            name.words().for_each(|word| self.add(word));
            let count = (self.own.len() - first).min(15) as u8;
            self.own[first..].iter_mut().for_each(|term| term.1 = count);
        }
        let context = [&entry.address].into_iter().chain(&entry.postal_codes);
        context.for_each(|text| self.add_context(text));
        let numbers = entry.houses.iter().map(|house| &house.number);
        for name in numbers.filter(|it| !it.bytes().all(|it| it.is_ascii_digit())) {
            (Folded::new(name).words().filter(|word| is_house_term(word)))
                .for_each(|word| self.add(word));
        }
        if entry.kind == EntryKind::Place {
            for category in ["", entry.category, entry.subcategory] {
                self.add_marked(CATEGORY_MARK, category);
            }
        }
        for town in [&entry.town].into_iter().chain(&entry.nearby) {
            match towns.of_names.get(*town) {
                Some(all) => (self.numbered).extend(all.iter().map(|&it| numbered(it, CONTEXT))),
                None => self.add_context(town),
            }
        }
    }

    fn add(&mut self, word: &str) {
        self.own.push((Term::of(word.as_bytes()), CONTEXT));
    }

    fn add_marked(&mut self, mark: char, word: &str) {
        let mut term = Term::of(word.as_bytes());
        term.0.rotate_right(1);
        term.0[0] = mark as u8;
        self.own.push((term, CONTEXT));
    }

    fn add_context(&mut self, text: &str) {
        if !text.is_empty() {
            folded_spellings(text).for_each(|it| it.words().for_each(|word| self.add(word)));
        }
    }
}

fn numbered(number: u32, name_words: u8) -> u64 {
    u64::from(number) << 8 | u64::from(name_words)
}

pub(super) fn unpacked(mut bytes: &[u8]) -> impl Iterator<Item = (Packed, u8)> {
    std::iter::from_fn(move || {
        let &[name_words, length] = bytes.split_off(..2)? else {
            return None;
        };
        let term = if length == NUMBERED {
            Packed::Numbered(u32::from_le_bytes(bytes.split_off(..4)?.try_into().ok()?) as usize)
        } else {
            Packed::Spelled(Term::of(bytes.split_off(..length.into())?))
        };
        Some((term, name_words))
    })
}
