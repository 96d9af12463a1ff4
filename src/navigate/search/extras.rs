//! The words of a query that a destination need not have: fillers, a flat, an unknown postal code.

use super::words::words;

/// Words that people put between the parts of a destination.
const FILLERS: [&str; 12] = [
    "the", "and", "in", "at", "near", "no", "nr", "number", "дом", "de", "du", "des",
];
/// These are fillers only before a number.
const NUMBER_SIGNS: [&str; 2] = ["n", "д"];
const FLATS: [&str; 7] = ["apt", "apartment", "flat", "unit", "suite", "ste", "кв"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extra {
    Filler,
    /// The number of a flat, after the word for one.
    Flat,
    /// The start of what looks like a postal code.
    Code,
    /// Its second part.
    RestOfCode,
    /// The four digits that may follow a ZIP code.
    Extension,
}

pub(super) fn has_digit(text: &str) -> bool {
    text.contains(|it: char| it.is_ascii_digit())
}

pub(super) fn is_digits(word: &str) -> bool {
    word.bytes().all(|it| it.is_ascii_digit())
}

/// Whether a word is one letter of an alphabet.
pub(super) fn is_letter(word: &str) -> bool {
    let mut letters = word.chars();
    let is_letter = |it: char| it.is_alphabetic() && it.len_utf8() <= 2;
    letters.next().is_some_and(is_letter) && letters.next().is_none()
}

/// Whether the text after a `#` starts with a number of two parts, such as "70-10".
fn is_twofold(marked: &str) -> bool {
    let parts = words(marked.split(',').next().unwrap_or_default());
    let is_short_number = |it: &String| it.len() <= 3 && is_digits(it);
    parts.iter().skip(1).take(2).any(is_short_number)
}

/// The text with its "#5" as a flat. "#70-10" is a house in Colombia, and a flat only after a
/// house's number, as in Singapore.
pub(super) fn with_marked_flat(text: &str) -> Option<String> {
    let (before, after) = text.split_once('#')?;
    if !is_twofold(after) {
        return Some(format!("{before} flat {after}"));
    }
    let has_house = before.starts_with(|it: char| it.is_ascii_digit());
    has_house.then(|| format!("{before} flat {}", after.replacen('-', "", 1)))
}

/// The words on both sides of the `#` in "Calle 26 #70-10", which no house's number spans.
pub(super) fn parted_by_mark(text: &str) -> Option<[String; 2]> {
    let (before, after) = text.split_once('#').filter(|it| is_twofold(it.1))?;
    Some([words(before).pop()?, words(after).into_iter().next()?])
}

/// A word with `9` for each digit and `a` for each other byte.
fn shape(word: &str) -> String {
    let kind = |byte: u8| if byte.is_ascii_digit() { '9' } else { 'a' };
    word.bytes().map(kind).collect()
}

/// What each word may be, if the destination lacks it.
pub(super) fn of(words: &[String]) -> Vec<Option<Extra>> {
    let numbers = words.iter().filter(|word| has_digit(word)).count();
    let mut extras = vec![None; words.len()];
    for (place, word) in words.iter().enumerate() {
        let next = words.get(place + 1).map_or("", String::as_str);
        let is_flat = FLATS.contains(&word.as_str()) && (has_digit(next) || is_letter(next));
        let (own, following) = match (shape(word).as_str(), shape(next).as_str()) {
            _ if extras[place].is_some() => continue,
            _ if is_flat => (Extra::Filler, Some(Extra::Flat)),
            _ if FILLERS.contains(&word.as_str()) => (Extra::Filler, None),
            _ if NUMBER_SIGNS.contains(&word.as_str()) && has_digit(next) => (Extra::Filler, None),
            // A number at the start is a house's.
            _ if place == 0 && is_digits(word) => continue,
            ("99999", "9999") => (Extra::Code, Some(Extra::Extension)),
            // British, Canadian and Dutch codes.
            ("a9" | "a99" | "aa9" | "aa99" | "a9a" | "aa9a", "9aa") | ("a9a", "9a9") => {
                (Extra::Code, Some(Extra::RestOfCode))
            }
            ("9999", "aa") if numbers > 1 => (Extra::Code, Some(Extra::RestOfCode)),
            ("9999" | "99999" | "999999" | "9999aa", _) => (Extra::Code, None),
            _ => continue,
        };
        extras[place] = Some(own);
        if following.is_some() {
            extras[place + 1] = following;
        }
    }
    // Without another number, "Unit 6" is the house.
    let is_house = |(word, extra): (&String, &Option<Extra>)| match extra {
        None => has_digit(word),
        Some(Extra::Code) => is_digits(word),
        Some(_) => false,
    };
    if !words.iter().zip(&extras).any(is_house) {
        for place in 1..words.len() {
            if extras[place] == Some(Extra::Flat) {
                extras[place - 1..=place].fill(None);
            }
        }
    }
    extras
}
