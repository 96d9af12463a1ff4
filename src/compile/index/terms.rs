//! The terms that lead to an entry.

use kiwic_emit::index::{Entry, EntryKind, Term};
use rustc_hash::FxHashMap;

use crate::navigate::search::reading::is_house_term;
use crate::navigate::search::words::{CATEGORY_MARK, Folded, REGION_MARK, folded_spellings};

/// Stands for a term that no name has, until the terms are sorted.
const CONTEXT: u8 = u8::MAX;

/// The terms of the names of towns, which many entries share.
#[derive(Default)]
pub(super) struct TownTerms(FxHashMap<Box<str>, Box<[Term]>>);

impl TownTerms {
    pub fn new<'a>(names: impl Iterator<Item = &'a str>) -> Self {
        let (mut known, mut terms) = (FxHashMap::default(), Terms::default());
        for name in names {
            known.entry(name.into()).or_insert_with(|| {
                terms.add_context(name);
                terms.0.drain(..).map(|(term, _)| term).collect()
            });
        }
        Self(known)
    }
}

/// Terms, each with its `name_words`.
#[derive(Default)]
pub(super) struct Terms(Vec<(Term, u8)>);

impl Terms {
    /// Appends an entry's terms in the form that [`unpacked`] reads.
    pub fn pack(&mut self, entry: &Entry, towns: &TownTerms, bytes: &mut Vec<u8>) {
        self.gather(entry, towns);
        // Any order brings equal terms together, and numbers compare more quickly than bytes.
        let start = |term: &Term| term.0.first_chunk().map(|&it| u64::from_ne_bytes(it));
        (self.0).sort_unstable_by(|a, b| start(&a.0).cmp(&start(&b.0)).then_with(|| a.cmp(b)));
        self.0.dedup_by_key(|term| term.0);
        for (term, name_words) in self.0.drain(..) {
            let (text, name_words) = (
                term.bytes(),
                if name_words == CONTEXT { 0 } else { name_words },
            );
            bytes.extend([name_words, text.len() as u8]);
            bytes.extend_from_slice(text);
        }
    }

    fn gather(&mut self, entry: &Entry, towns: &TownTerms) {
        let names = entry.names.iter().flat_map(|name| folded_spellings(name));
        if entry.kind == EntryKind::Region {
            return names
                .for_each(|name| self.add_marked(REGION_MARK, &name.words().collect::<String>()));
        }
        for name in names {
            let first = self.0.len();
            name.words().for_each(|word| self.add(word));
            let count = (self.0.len() - first).min(15) as u8;
            self.0[first..].iter_mut().for_each(|term| term.1 = count);
        }
        let context = [&entry.address].into_iter().chain(&entry.postal_codes);
        context.for_each(|text| self.add_context(text));
        let numbers = entry.houses.iter().map(|house| &house.number);
        for name in numbers.filter(|it| !it.bytes().all(|it| it.is_ascii_digit())) {
            (Folded::new(name).words().filter(|word| is_house_term(word)))
                .for_each(|word| self.add(word));
        }
        if entry.kind == EntryKind::Place {
            for category in ["", &entry.category, &entry.subcategory] {
                self.add_marked(CATEGORY_MARK, category);
            }
        }
        for town in [&entry.town].into_iter().chain(&entry.nearby) {
            match towns.0.get(town.as_str()) {
                Some(terms) => self.0.extend(terms.iter().map(|&term| (term, CONTEXT))),
                None => self.add_context(town),
            }
        }
    }

    fn add(&mut self, word: &str) {
        self.0.push((Term::of(word.as_bytes()), CONTEXT));
    }

    fn add_marked(&mut self, mark: char, word: &str) {
        let mut term = Term::of(word.as_bytes());
        term.0.rotate_right(1);
        term.0[0] = mark as u8;
        self.0.push((term, CONTEXT));
    }

    fn add_context(&mut self, text: &str) {
        if !text.is_empty() {
            folded_spellings(text).for_each(|it| it.words().for_each(|word| self.add(word)));
        }
    }
}

pub(super) fn unpacked(mut bytes: &[u8]) -> impl Iterator<Item = (Term, u8)> {
    std::iter::from_fn(move || {
        let &[name_words, length] = bytes.split_off(..2)? else {
            return None;
        };
        Some((Term::of(bytes.split_off(..length.into())?), name_words))
    })
}
