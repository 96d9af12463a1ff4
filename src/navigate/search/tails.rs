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
    /// The tail is two letters, and beyond them only codes and numbers.
    pub is_before_state: bool,
}

/// Such as "CO" or "USA".
fn is_code(word: &str) -> bool {
    (2..=3).contains(&word.len()) && word.bytes().all(|it| it.is_ascii_uppercase())
}

/// The cuts at a comma or before a code, the one that keeps most first.
pub(super) fn cuts(text: &str) -> impl Iterator<Item = Cut<'_>> {
    let cut = |(at, mark): (usize, &str)| {
        let (kept, tail) = (&text[..at], text[at + 1..].trim_start());
        let mut parts = tail.split([' ', ',']).filter(|it| !it.is_empty());
        let code = parts.next().filter(|it| is_code(it));
        let is_before_state =
            code.is_some_and(|it| it.len() == 2) && parts.all(|it| is_code(it) || has_digit(it));
        // Without a comma, "AVE" is part of the street.
        let is_bare_code = code.is_some_and(|it| equivalents(&it.to_lowercase()).is_empty());
        let is_cut = mark == "," || is_bare_code && !kept.ends_with([' ', ',']);
        let mut words = words(kept);
        words.retain(|word| !has_digit(word));
        (is_cut && !words.is_empty()).then_some(Cut {
            kept,
            words,
            code,
            is_before_state,
        })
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
                && self
                    .code
                    .is_some_and(|code| code.len() == known.len() && code != known)
                && !self.words.contains(&known.to_lowercase())
        };
        if entry.nearby.iter().any(is_other_state) {
            return false;
        }
        if hit.kind == Kind::Town {
            return self.is_before_state && spellings(&hit.name).contains(&self.words);
        }
        let towns = hit.town.iter().chain(&entry.nearby);
        let mut towns = towns
            .flat_map(|it| spellings(it))
            .filter(|it| !it.is_empty());
        towns.any(|town| (self.words.strip_suffix(&town[..])).is_some_and(|it| names(it, entry)))
    }
}

/// Whether the words have all of an entry's name. "Via Roma" is not any Via in Roma.
fn names(typed: &[String], entry: &Entry) -> bool {
    let is_typed = |own: &String| {
        has_digit(own)
            || typed
                .iter()
                .any(|it| it == own || equivalents(it).contains(own))
    };
    let mut names = entry.names.iter().flat_map(|it| spellings(it));
    !typed.is_empty() && names.any(|name| name.iter().all(is_typed))
}
