//! What follows the town in a query, such as a state or a country of which the disc knows nothing.

use kiwic_emit::index::Entry;

use super::extras::has_digit;
use super::hit::{Hit, Kind};
use super::words::{equivalents, spellings, words};

/// A county, a state, a postal code and a country.
const MOST_PARTS: usize = 4;

/// A query that is cut where its town may end.
pub(super) struct Cut<'a> {
    pub kept: &'a str,
    /// Those of its words that have no digit.
    words: Vec<String>,
    /// The code of a state or a country, if the tail starts with one.
    code: Option<&'a str>,
}

/// Such as "CO" or "USA".
fn is_code(word: &str) -> bool {
    (2..=3).contains(&word.len()) && word.bytes().all(|it| it.is_ascii_uppercase())
}

/// The cuts at a comma or before a code, the one that keeps most first.
pub(super) fn cuts(text: &str) -> impl Iterator<Item = Cut<'_>> {
    let cut = |(at, mark): (usize, &str)| {
        let (kept, tail) = (&text[..at], text[at + 1..].trim_start());
        let code = tail.split([' ', ',']).next().filter(|it| is_code(it));
        // Without a comma, "AVE" is part of the street.
        let is_bare_code = code.is_some_and(|it| equivalents(&it.to_lowercase()).is_empty());
        let is_cut = mark == "," || is_bare_code && !kept.ends_with([' ', ',']);
        let mut words = words(kept);
        words.retain(|word| !has_digit(word));
        (is_cut && !words.is_empty()).then_some(Cut { kept, words, code })
    };
    let marks = text.rmatch_indices([',', ' ']);
    marks.filter_map(cut).take(MOST_PARTS)
}

impl Cut<'_> {
    /// Whether the tail can only be about something larger than the town of a hit in this entry.
    /// Else it may name a street or another town, and the hit would be a namesake.
    pub fn ends_at_town_of(&self, hit: &Hit, entry: &Entry) -> bool {
        let is_other_state = |known: &String| {
            is_code(known)
                && self.code.is_some_and(|code| code.len() == known.len())
                && !self.words.contains(&known.to_lowercase())
        };
        if entry.nearby.iter().any(is_other_state) {
            return false;
        }
        if hit.kind == Kind::Town && spellings(&hit.name).contains(&self.words) {
            return self.code.is_some();
        }
        let name = words(&hit.name);
        let ends_query = |town: Vec<String>| {
            let count = |words: &[String]| {
                let runs = words.windows(town.len());
                runs.filter(|run| *run == town).count()
            };
            // The town in "Via Roma" is part of the name.
            !town.is_empty() && self.words.ends_with(&town) && count(&self.words) > count(&name)
        };
        let towns = hit.town.iter().chain(&entry.nearby);
        towns.flat_map(|it| spellings(it)).any(ends_query)
    }
}
