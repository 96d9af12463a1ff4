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

    /// The numbers of the terms of some towns' names, ascending.
    pub fn of_all(&self, names: &[&str]) -> Vec<u32> {
        let known = names.iter().filter_map(|&name| self.of_names.get(name));
        let mut numbers: Vec<_> = known.flatten().copied().collect();
        numbers.sort_unstable();
        numbers.dedup();
        numbers
    }
}

/// The `name_words` of a term that no name has, until the terms are sorted.
const CONTEXT: u8 = u8::MAX;

/// A term, by its number if it is a town's.
#[derive(Clone, Copy)]
pub(super) enum Word {
    /// Its place in [`TownTerms::all`].
    Numbered(u32),
    Spelled(Term),
}

/// The terms of one entry, each with its `name_words`.
#[derive(Default)]
pub(super) struct Terms {
    own: Vec<(Term, u8)>,
    /// The numbers of those that are towns' terms too.
    numbered: Vec<u32>,
}

impl Terms {
    /// Gives `visit` each term once, and those of the `context`'s numbers that are not among them.
    pub fn drain(&mut self, towns: &TownTerms, context: &[u32], mut visit: impl FnMut(Word, u8)) {
        // Any order brings equal terms together, and numbers compare more quickly than bytes.
        let start = |term: &Term| term.0.first_chunk().map(|&it| u64::from_ne_bytes(it));
        (self.own).sort_unstable_by(|a, b| start(&a.0).cmp(&start(&b.0)).then_with(|| a.cmp(b)));
        self.own.dedup_by_key(|term| term.0);
        self.numbered.clear();
        for (term, name_words) in self.own.drain(..) {
            let number = towns.numbers.get(&term).copied();
            self.numbered.extend(number);
            let word = number.map_or(Word::Spelled(term), Word::Numbered);
            visit(word, if name_words == CONTEXT { 0 } else { name_words });
        }
        let others = context.iter().filter(|it| !self.numbered.contains(it));
        others.for_each(|&number| visit(Word::Numbered(number), 0));
    }

    /// Adds all but those of its towns.
    pub fn add_entry(&mut self, entry: &Entry<&str>) {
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

    pub fn add_context(&mut self, text: &str) {
        if !text.is_empty() {
            folded_spellings(text).for_each(|it| it.words().for_each(|word| self.add(word)));
        }
    }
}
