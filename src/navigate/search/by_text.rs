//! Searches by text: first as it is typed, then allowing for a mistake, then without its end.

use std::ops::Range;

use kiwic_emit::Result;
use kiwic_emit::index::{EntryKind, Lookup};
use rustc_hash::FxHashMap;

use super::candidates;
use super::categories::Category;
use super::extras::{has_digit, with_marked_flat};
use super::hit::{Hit, Kind};
use super::matching::{Match, Target};
use super::query::Query;
use super::reading::{NARROW_REGION, Reading, cost};
use super::tails::{self, Cut};
use super::words::{REGION_MARK, is_unspaced, words};
use crate::base::sphere::{self, Degrees};

/// The entries that are read for one reading, beyond twice the limit.
const MOST_ENTRIES: usize = 400;
/// How far a candidate's estimate may be above its cost, as its street's rank is for an address.
const ESTIMATE_SLACK: f64 = 8.0;
/// With a match as good as this, no other reading is tried.
const GOOD_ENOUGH: u32 = cost::UNFINISHED + cost::RESPELLED;
/// The most words in the name of a country or state.
const LONGEST_REGION: usize = 5;
/// Addresses end with these, though an extract seldom holds its country's outline.
const COUNTRY_CODES: [&str; 3] = ["us", "usa", "uk"];
/// As "123 45" or "E1 6AN", without the space.
const SHORTEST_SPACED_CODE: usize = 5;
/// Enough entries to tell where a postal code is used.
const MOST_WITH_CODE: u32 = 1000;
/// Once so many typed words have been compared with entries, no other spacing is tried.
const MOST_COMPARED: usize = 50_000;

/// The words that are searched for, and what it took to get them from the query.
#[derive(Clone, Copy)]
struct Wording<'w> {
    words: &'w [String],
    cost: u32,
    is_respaced: bool,
    /// A region's name followed them.
    has_region: bool,
    /// Its middle, if it is a state or an island.
    middle: Option<Degrees>,
    /// Where the text was cut, if they are only its start.
    cut: Option<&'w Cut<'w>>,
}

pub(super) struct TextSearch<'a> {
    query: &'a Query,
    category: Option<&'a Category>,
    lookup: &'a mut Lookup,
    typed: String,
    compared: usize,
    /// Each with its whole cost, the least first.
    found: Vec<(f64, Match)>,
}

impl<'a> TextSearch<'a> {
    pub fn new(query: &'a Query, category: Option<&'a Category>, lookup: &'a mut Lookup) -> Self {
        Self {
            typed: query.text.as_deref().unwrap_or_default().to_lowercase(),
            compared: 0,
            query,
            category,
            lookup,
            found: Vec::new(),
        }
    }

    pub fn run(mut self, text: &str) -> Result<Vec<Hit>> {
        self.try_text(text, None, 0)?;
        for (cut, earlier) in tails::cuts(text).zip(0..) {
            let cost = match cut.is_before_state && !has_digit(text) {
                true => cost::UNKNOWN_STATE,
                false => cost::UNKNOWN_END[0] + earlier * cost::UNKNOWN_END[1],
            };
            if !self.has_within(cost) {
                self.try_text(cut.kept, Some(&cut), cost)?;
            }
        }
        Ok(self.into_hits())
    }

    fn has_within(&self, cost: u32) -> bool {
        self.found.iter().any(|(_, it)| it.cost <= cost)
    }

    fn try_text(&mut self, text: &str, cut: Option<&Cut>, cost: u32) -> Result<()> {
        let mut texts = vec![(words(text), cost)];
        texts.extend(with_marked_flat(text).map(|it| (words(&it), cost + cost::MARKED_FLAT)));
        let mut wordings = Vec::new();
        for &(ref words, cost) in &texts {
            let whole = Wording {
                words,
                cost,
                is_respaced: false,
                has_region: false,
                middle: None,
                cut,
            };
            wordings.push(whole);
            wordings.extend(self.without_region(whole)?);
        }
        for wording in &wordings {
            self.try_wording(wording, false)?;
        }
        if !self.has_within(cost + GOOD_ENOUGH) {
            for wording in &wordings {
                self.try_wording(wording, true)?;
                for (words, more) in self.respaced(wording.words)? {
                    let (words, cost) = (&words[..], wording.cost + more);
                    if self.compared < MOST_COMPARED {
                        self.try_wording(
                            &Wording {
                                words,
                                cost,
                                is_respaced: true,
                                ..*wording
                            },
                            false,
                        )?;
                    }
                }
            }
        }
        Ok(())
    }

    /// The words before the countries, states or islands that end the query, if any do.
    fn without_region<'w>(&mut self, whole: Wording<'w>) -> Result<Option<Wording<'w>>> {
        let words = whole.words;
        for kept in words.len().saturating_sub(LONGEST_REGION).max(1)..words.len() {
            let term = format!("{REGION_MARK}{}", words[kept..].concat());
            let namesakes = self.lookup.postings_of_word(term.as_bytes())?;
            let is_code =
                matches!(&words[kept..], [only] if COUNTRY_CODES.contains(&only.as_str()));
            let (cost, middle) = match self.lookup.postings(namesakes)?[..] {
                [] if is_code => (cost::UNKNOWN_COUNTRY, None),
                [] => continue,
                [only] if only.rank == NARROW_REGION => {
                    (cost::REGION, Some(self.lookup.cells.centre(only.cell)))
                }
                _ => (cost::REGION, None),
            };
            let rest = Wording {
                words: &words[..kept],
                ..whole
            };
            let own = Wording {
                cost: whole.cost + cost,
                has_region: true,
                middle,
                ..rest
            };
            return Ok(self.without_region(rest)?.or(Some(own)));
        }
        Ok(None)
    }

    /// The words with one space more or less, or without one character of a script that has none.
    fn respaced(&mut self, words: &[String]) -> Result<Vec<(Vec<String>, u32)>> {
        let mut wordings = Vec::new();
        let mut add = |span: Range<usize>, with: &[&str]| {
            let cost = if with.is_empty() {
                cost::MISTYPED
            } else {
                cost::SPACING[usize::from(!has_digit(&with.concat()))]
            };
            let mut words = words.to_vec();
            words.splice(span, with.iter().map(|&it| it.to_owned()));
            wordings.push((words, cost));
        };
        let is_character = |word: &String| word.starts_with(is_unspaced);
        let characters = words.iter().filter(|word| is_character(word)).count();
        let is_digit = |it: char| it.is_ascii_digit();
        for (place, word) in words.iter().enumerate() {
            if is_character(word) && characters > 2 {
                add(place..place + 1, &[]);
            }
            if let Some(next) = words.get(place + 1) {
                let whole = [word.as_str(), next].concat();
                // Two numbers make one only as a postal code: "1-3" is not 13.
                let is_known = match word.ends_with(is_digit) && next.starts_with(is_digit) {
                    true if whole.len() < SHORTEST_SPACED_CODE => false,
                    true => !self.lookup.postings_of_word(whole.as_bytes())?.is_empty(),
                    false => !self.lookup.terms_with(whole.as_bytes())?.is_empty(),
                };
                if is_known {
                    add(place..place + 2, &[&whole]);
                }
            }
            for (start, rest) in word.char_indices().skip(1).map(|it| word.split_at(it.0)) {
                // A house's number is in no term.
                let is_number =
                    |part: &str, other: &str| part.starts_with(is_digit) && !has_digit(other);
                if (is_number(start, rest)
                    || !self.lookup.postings_of_word(start.as_bytes())?.is_empty())
                    && (is_number(rest, start)
                        || !self.lookup.terms_with(rest.as_bytes())?.is_empty())
                {
                    add(place..place + 1, &[start, rest]);
                }
            }
        }
        Ok(wordings)
    }

    fn try_wording(&mut self, wording: &Wording, allows_mistakes: bool) -> Result<()> {
        let reading = &Reading {
            is_respaced: wording.is_respaced,
            ..Reading::new((wording.words, &self.typed), wording.cost, allows_mistakes)
        };
        let code = self.places_with_code(reading)?;
        let region = wording.middle.filter(|_| self.query.near.is_none());
        let (near, limit) = (self.query.near.or(region), self.query.limit);
        // No other wording pays for distance then, so this one gains by nearness instead.
        let lead = f64::from(region.is_some()) * cost::FAR;
        let postings = self.category.map(|category| category.postings.clone());
        let candidates = candidates::find(reading, (postings, near), self.lookup)?;
        for (estimate, offset) in candidates.into_iter().take(MOST_ENTRIES + 2 * limit) {
            if self
                .found
                .get(limit - 1)
                .is_some_and(|last| estimate - lead > last.0 + ESTIMATE_SLACK)
            {
                break;
            }
            self.compared += reading.words.len();
            let mut entry = self.lookup.entry(offset)?;
            if self
                .category
                .is_some_and(|category| !category.holds(&entry))
            {
                continue;
            }
            let target = Target::new(&entry, &self.typed, &code);
            let has_houses = matches!(entry.kind, EntryKind::Street | EntryKind::Houses);
            if has_houses && reading.words.len() > 1 && target.may_have_the_house(&entry, reading) {
                self.lookup.add_numbers(offset, &mut entry)?;
            }
            for found in target.matches(&entry, reading) {
                if (wording.cut).is_some_and(|cut| !cut.ends_at_town_of(&found.hit, &entry)) {
                    continue;
                }
                let is_town = wording.has_region && found.hit.kind == Kind::Town;
                let gain = f64::from(is_town) * f64::from(cost::REGION - cost::FILLER);
                self.add(found, near, lead + gain);
            }
        }
        Ok(())
    }

    /// Where some of the entries lie that have what may be the query's postal code.
    fn places_with_code(&mut self, reading: &Reading) -> Result<Vec<Degrees>> {
        let Some(word) = reading.words.iter().rfind(|word| word.may_start_code()) else {
            return Ok(Vec::new());
        };
        let all = self.lookup.postings_of_word(word.text.as_bytes())?;
        let some = self
            .lookup
            .postings(all.start..all.end.min(all.start + MOST_WITH_CODE))?;
        Ok(Vec::from_iter(
            some.iter().map(|it| self.lookup.cells.centre(it.cell)),
        ))
    }

    fn add(&mut self, found: Match, near: Option<Degrees>, lead: f64) {
        // The rank's high half counts as a cost does, and its low half only breaks ties.
        let (rank, tie) = (
            f64::from(found.rank >> 4),
            f64::from(found.rank & 0x0F) / 16.0,
        );
        let far = near.map(|near| cost::distance(sphere::metres(near, found.hit.position)));
        let whole = f64::from(found.cost) + rank + far.unwrap_or(tie) - lead;
        let same = self
            .found
            .iter()
            .position(|(_, known)| known.hit.repeats(&found.hit));
        match same {
            Some(place) if self.found[place].0 <= whole => return,
            Some(place) => drop(self.found.remove(place)),
            None => {}
        }
        let place = self.found.partition_point(|known| known.0 <= whole);
        self.found.insert(place, (whole, found));
    }

    fn into_hits(mut self) -> Vec<Hit> {
        if self.query.near.is_none() {
            let mut seen = FxHashMap::default();
            for (whole, Match { hit, .. }) in &mut self.found {
                let count = seen.entry((hit.kind, hit.name.clone())).or_insert(0.0_f64);
                *whole += cost::REPEATED * count.min(2.0);
                *count += 1.0;
            }
            self.found.sort_by(|a, b| a.0.total_cmp(&b.0));
        }
        let best = self.found.into_iter().take(self.query.limit);
        best.map(|(_, found)| found.hit).collect()
    }
}
