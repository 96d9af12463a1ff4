//! Finds the entries that may answer a reading, from the postings alone.

use std::ops::Range;

use kiwic_emit::Result;
use kiwic_emit::index::{Lookup, Posting, Term};
use rustc_hash::FxHashMap;

use super::extras::has_digit;
use super::reading::{Reading, Word, cost};
use super::words::CATEGORY_MARK;
use crate::base::sphere::{self, Degrees};

/// The most postings that are read for one word.
const MOST_POSTINGS: u32 = 400_000;
/// So many postings are as much to read as one entry.
const POSTINGS_OF_A_PAGE: usize = 128;
/// An entry that has a typed postal code is read before its namesakes, however far away it is.
const CODE_LEAD: f64 = 12.0;
const SHORTEST_CODE: usize = 3;

/// The postings that a word may stand for, each with its cost.
#[derive(Default)]
struct Lists {
    /// The flag marks those of a category.
    parts: Vec<(Range<u32>, u32, bool)>,
    is_optional: bool,
    may_be_code: bool,
}

impl Lists {
    fn of(word: &Word, lookup: &mut Lookup) -> Result<Self> {
        let own = lookup.postings_of_word(word.text.as_bytes())?;
        let mut parts = vec![(own.clone(), 0, false)];
        for other in &word.equivalents {
            parts.push((
                lookup.postings_of_word(other.as_bytes())?,
                cost::ABBREVIATED,
                false,
            ));
        }
        let category = format!("{CATEGORY_MARK}{}", word.text);
        parts.push((
            lookup.postings_of_word(category.as_bytes())?,
            cost::DETAIL,
            true,
        ));
        if let Some(cost) = word.unfinished {
            let terms = lookup.terms_with(word.text.as_bytes())?;
            parts.push((own.end..lookup.postings_of(terms)?.end, cost, false));
        }
        if word.may_be_mistyped {
            for term in one_mistake_from(&word.text, lookup)? {
                parts.push((lookup.postings_of(term..term + 1)?, cost::MISTYPED, false));
            }
        }
        Ok(Self {
            parts,
            is_optional: word.is_optional(),
            may_be_code: has_digit(&word.text) && word.text.len() >= SHORTEST_CODE,
        })
    }

    fn size(&self) -> usize {
        self.parts.iter().map(|part| part.0.len()).sum()
    }

    /// Gives `visit` the cheapest postings first, and stops at the limit.
    fn read(&self, lookup: &mut Lookup, mut visit: impl FnMut(Posting, u32, bool)) -> Result<()> {
        let mut left = MOST_POSTINGS;
        for (numbers, cost, is_category) in self.parts.iter().filter(|part| !part.0.is_empty()) {
            let count = left.min(numbers.len() as u32);
            left -= count;
            for posting in lookup.postings(numbers.start..numbers.start + count)? {
                visit(posting, *cost, *is_category);
            }
        }
        Ok(())
    }
}

/// The terms that one wrong, missing, extra or swapped character makes of a word. The terms are
/// walked as a tree, so that only characters which occur are tried.
fn one_mistake_from(word: &str, lookup: &mut Lookup) -> Result<Vec<u32>> {
    let (mut found, mut among) = (Vec::new(), lookup.terms_with(b"")?);
    let mut try_word = |lookup: &mut Lookup, among: Range<u32>, parts: &[&str]| {
        let term = Term::of(parts.concat().as_bytes());
        lookup
            .terms_among(among, term, term)
            .map(|terms| found.extend(terms))
    };
    let starting = |lookup: &mut Lookup, among, start: &str| {
        lookup.terms_among(
            among,
            Term::of(start.as_bytes()),
            Term::last_with(start.as_bytes()),
        )
    };
    let cuts = word.char_indices().map(|it| it.0).chain([word.len()]);
    for (start, rest) in cuts
        .take_while(|&cut| cut < Term::SIZE)
        .map(|cut| word.split_at(cut))
    {
        among = starting(lookup, among, start)?;
        let (own, after) = first_character(rest);
        let (next, later) = first_character(after);
        try_word(lookup, among.clone(), &[start, after])?;
        try_word(lookup, among.clone(), &[start, next, own, later])?;
        let mut left = among.clone();
        while !left.is_empty() {
            let term = lookup.term(left.start)?.unwrap_or_default();
            let tail = term.bytes().get(start.len()..).unwrap_or_default();
            let (other, _) = first_character(tail.utf8_chunks().next().map_or("", |it| it.valid()));
            let mut branch = left.start..left.start + 1;
            if !other.is_empty() {
                branch.end = branch
                    .end
                    .max(starting(lookup, left.clone(), &[start, other].concat())?.end);
                try_word(lookup, branch.clone(), &[start, other, after])?;
                try_word(lookup, branch.clone(), &[start, other, rest])?;
            }
            left.start = branch.end;
        }
    }
    found.sort_unstable();
    found.dedup();
    Ok(found)
}

fn first_character(text: &str) -> (&str, &str) {
    text.split_at(text.chars().next().map_or(0, char::len_utf8))
}

struct Candidate {
    first: Posting,
    cost: u32,
    /// The words that a name has, and the fewest words in such a name.
    in_name: usize,
    name_words: u8,
    has_category: bool,
    has_code: bool,
    /// For the word at hand: its least cost, and whether a name has it.
    pending: Option<(u32, bool)>,
}

impl Candidate {
    fn new(first: Posting) -> Self {
        Self {
            first,
            cost: 0,
            in_name: 0,
            name_words: u8::MAX,
            has_category: false,
            has_code: false,
            pending: None,
        }
    }

    fn note(&mut self, posting: Posting, cost: u32, is_category: bool) {
        let (least, is_in_name) = self.pending.unwrap_or((cost, false));
        self.pending = Some((least.min(cost), is_in_name || posting.name_words > 0));
        self.has_category |= is_category;
        if posting.name_words > 0 {
            self.name_words = self.name_words.min(posting.name_words);
        }
    }
}

/// The offsets of entries, each with about the least that it can cost, the cheapest first.
/// `category` holds the postings of the category that they must have.
pub(super) fn find(
    reading: &Reading,
    (category, near): (Option<Range<u32>>, Option<Degrees>),
    lookup: &mut Lookup,
) -> Result<Vec<(f64, u32)>> {
    let mut all = Vec::new();
    for word in &reading.words {
        let lists = Lists::of(word, lookup)?;
        if !lists.is_optional && lists.size() == 0 {
            return Ok(Vec::new());
        }
        all.push(lists);
    }
    all.extend(category.map(|postings| Lists {
        parts: vec![(postings, 0, false)],
        ..Lists::default()
    }));
    all.sort_by_key(|lists| (lists.is_optional, lists.size()));
    let is_all_optional = all.iter().all(|lists| lists.is_optional);
    let (mut found, mut unread) = (FxHashMap::<u32, Candidate>::default(), 0);
    for (place, lists) in all.iter().enumerate() {
        let adds = place == 0 || is_all_optional;
        if !adds && lists.size() > (found.len() * POSTINGS_OF_A_PAGE).min(MOST_POSTINGS as usize) {
            unread += 1;
            continue;
        }
        lists.read(lookup, |posting, cost, is_category| {
            if adds {
                found
                    .entry(posting.entry)
                    .or_insert(Candidate::new(posting));
            }
            if let Some(candidate) = found.get_mut(&posting.entry) {
                candidate.note(posting, cost, is_category);
            }
        })?;
        found.retain(|_, candidate| match candidate.pending.take() {
            Some((cost, is_in_name)) => {
                candidate.cost += if lists.is_optional { 0 } else { cost };
                candidate.has_code |= lists.may_be_code && cost == 0;
                candidate.in_name += usize::from(is_in_name);
                true
            }
            None => lists.is_optional,
        });
    }
    let has_two_numbers = reading.has_two_numbers();
    let estimate = |candidate: Candidate| {
        let for_name = match candidate.in_name {
            0 if unread > 0 || candidate.has_category => cost::UNNAMED,
            // These are many, and must not crowd out any whose name is typed.
            0 if candidate.has_code && has_two_numbers => {
                cost::UNNAMED + cost::left_out(1) + CODE_LEAD as u32
            }
            0 => return None,
            typed => {
                cost::left_out(usize::from(candidate.name_words).saturating_sub(typed + unread))
            }
        };
        let Posting {
            entry, rank, cell, ..
        } = candidate.first;
        let far = near.map(|near| cost::distance(sphere::metres(near, lookup.cells.centre(cell))));
        let whole = reading.cost + candidate.cost + for_name + u32::from(rank);
        let lead = f64::from(candidate.has_code) * CODE_LEAD;
        Some((f64::from(whole) + far.unwrap_or(0.0) - lead, entry))
    };
    let mut ranked: Vec<_> = found.into_values().filter_map(estimate).collect();
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    Ok(ranked)
}
