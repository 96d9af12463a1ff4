//! House numbers, as sources write them and as people type them.

use kiwic_emit::index::NumberRange;
use kiwic_ingest::house_numbers::step;

use super::words::words;

/// A pair such as "10-14" is a run of houses only if it is no longer than this.
const LONGEST_RUN: u32 = 200;

/// The words that count houses with one number, as letters do.
pub(super) const SUFFIXES: [&str; 3] = ["bis", "ter", "quater"];

/// Words within a number, each with the form in which it is compared.
const MARKS: [[&str; 2]; 7] = [
    ["корпус", "к"],
    ["корп", "к"],
    ["строение", "с"],
    ["стр", "с"],
    ["番", ""],
    ["地", ""],
    ["号", ""],
];

/// Whether a word may be part of a house's number, once that has begun.
pub(super) fn is_mark(word: &str) -> bool {
    MARKS.iter().any(|mark| mark[0] == word)
}

/// How well a house's number answers one that was typed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fit {
    Exact,
    /// The house has several numbers, and this is one.
    Among,
    /// They differ only in what follows the digits.
    Neighbour,
    /// A door or the end of a run is typed after it.
    First,
}

/// Words as one text, so that "12 A" is "12a"; only digits are kept apart. A Cyrillic or Greek
/// letter becomes the Latin one that it is typed as.
pub(super) fn joined<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    let is_digit = |it: char| it.is_ascii_digit();
    words.into_iter().fold(String::new(), |text, word| {
        let mark = MARKS
            .iter()
            .find(|it| it[0] == word && text.contains(is_digit));
        let word = mark.map_or(word, |mark| mark[1]);
        let gap = if text.ends_with(is_digit) && word.starts_with(is_digit) {
            "-"
        } else {
            ""
        };
        let mut text = text + gap;
        text.extend(word.chars().map(latin));
        text
    })
}

fn latin(letter: char) -> char {
    let is_alphabet = ('\u{370}'..'\u{500}').contains(&letter);
    match is_alphabet
        .then(|| deunicode::deunicode_char(letter))
        .flatten()
    {
        Some(own) if own.len() == 1 => own.as_bytes()[0].into(),
        _ => letter,
    }
}

/// Whether what follows the digits only tells one house from its neighbours.
fn is_suffix(rest: &str) -> bool {
    rest.chars().count() <= 1 || SUFFIXES.contains(&rest)
}

pub(super) fn plain(number: &str) -> String {
    joined(words(number).iter().map(String::as_str))
}

/// The digits that a text starts with, and the rest.
fn leading(text: &str) -> Option<(u32, &str)> {
    let (digits, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    Some((
        digits.parse().ok().filter(|&number| number < u32::MAX)?,
        rest,
    ))
}

/// One number or run of a list: its two ends, and whether they are all that it says.
fn run(part: &str) -> Option<([u32; 2], bool)> {
    let text = plain(part);
    let (first, rest) = leading(&text)?;
    Some(match rest.strip_prefix('-').and_then(leading) {
        Some((last, rest))
            if part.contains(['-', '–'])
                && (first..=first.saturating_add(LONGEST_RUN)).contains(&last) =>
        {
            ([first, last], rest.is_empty())
        }
        _ => ([first; 2], rest.is_empty()),
    })
}

/// The runs of whole numbers in a house's number, and whether they say all of it.
pub(crate) fn runs(number: &str) -> (Vec<[u32; 2]>, bool) {
    let parts: Vec<_> = number.split([';', ',']).map(run).collect();
    let is_whole = parts.iter().all(|part| part.is_some_and(|it| it.1));
    (
        parts.into_iter().flatten().map(|it| it.0).collect(),
        is_whole,
    )
}

fn holds(ends @ [first, last]: [u32; 2], number: u32) -> bool {
    (first.min(last)..=first.max(last)).contains(&number)
        && number.abs_diff(first) % step(ends) == 0
}

/// The share of a range's line at which a number lies. Each house has an equal stretch.
pub(crate) fn share(ends @ [first, last]: [u32; 2], number: u32) -> f64 {
    let steps = |to: u32| f64::from(to.abs_diff(first) / step(ends));
    (steps(number) + 0.5) / (steps(last) + 1.0)
}

/// `own` is what [`plain`] makes of `number`, and `typed` is [`joined`].
pub(super) fn fit((number, own): (&str, &str), typed: &str) -> Option<Fit> {
    if own == typed {
        return Some(Fit::Exact);
    }
    let (wanted, rest) = leading(typed)?;
    if !is_suffix(rest) {
        // A longer second number could be a postal code.
        let (second, more) = leading(rest.strip_prefix('-')?)?;
        let is_pair = more.is_empty() && (second < 100 || second.abs_diff(wanted) <= 20);
        return (is_pair && leading(own)? == (wanted, "")).then_some(Fit::First);
    }
    let is_list = number.contains([';', ',', '/', '-', '–']);
    let mut parts = number.split([';', ',', '/']);
    let is_part = |part| {
        plain(part) == typed
            || rest.is_empty() && run(part).is_some_and(|it| it.1 && holds(it.0, wanted))
    };
    if is_list && parts.any(is_part) {
        return Some(Fit::Among);
    }
    (leading(own)?.0 == wanted).then_some(Fit::Neighbour)
}

/// Where on a range's line a typed number lies, if the range has it.
pub(super) fn in_range(range: &NumberRange, typed: &str) -> Option<(u32, f64)> {
    let (number, rest) = leading(typed)?;
    (is_suffix(rest) && holds(range.numbers, number))
        .then(|| (number, share(range.numbers, number)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_typed_number_fits_a_house_with_several_or_with_a_letter() {
        for (number, typed, expected) in [
            ("11 a", "11A", Some(Fit::Exact)),
            ("10-14", "10 - 14", Some(Fit::Exact)),
            ("10-14", "12", Some(Fit::Among)),
            ("10-14", "11", None),
            ("76, 76a", "76a", Some(Fit::Among)),
            ("7b", "7", Some(Fit::Neighbour)),
            ("1", "1 bis", Some(Fit::Neighbour)),
            ("5б", "5b", Some(Fit::Exact)),
            ("1-2", "12", None),
            ("70", "7", None),
            ("1", "1-3", Some(Fit::First)),
            ("1", "1 9490", None),
            ("4 с3", "4 стр. 3", Some(Fit::Exact)),
            ("1\u{2010}23", "1番地23号", Some(Fit::Exact)),
            ("1\u{2010}23", "5", None),
        ] {
            assert_eq!(
                fit((number, &plain(number)), &plain(typed)),
                expected,
                "{number} {typed}"
            );
        }
    }

    #[test]
    fn only_digits_fit_the_street_file() {
        assert_eq!(runs("3;10-14"), (vec![[3, 3], [10, 14]], true));
        assert_eq!(runs("12a"), (vec![[12, 12]], false));
        assert_eq!(runs("60/62"), (vec![[60, 60]], false));
        for number in ["Villa Rosa", "99999999999"] {
            assert_eq!(runs(number), (Vec::new(), false));
        }
    }
}
