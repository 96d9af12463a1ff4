//! Compares the names and values of fields with lists of customary words.
//!
//! A list is a text of words parted by spaces, in which `*` stands for any start or end.

use std::cmp::Reverse;

use kiwic_ingest::{FieldSurvey, LayerSurvey};

/// Lists of words, each with its meaning. The first that fits wins.
pub(super) type Glossary = &'static [(&'static str, &'static str)];

/// In lower case and without accents on the commonest Latin letters.
fn plain_letters(text: &str) -> impl Iterator<Item = char> {
    text.chars()
        .flat_map(char::to_lowercase)
        .map(|letter| match letter {
            'à'..='å' => 'a',
            'ç' => 'c',
            'è'..='ë' => 'e',
            'ì'..='ï' => 'i',
            'ñ' => 'n',
            'ò'..='ö' | 'ø' => 'o',
            'ù'..='ü' => 'u',
            other => other,
        })
}

/// Only its letters and digits, in their plainest form.
pub(super) fn fold(text: &str) -> String {
    plain_letters(text)
        .filter(|c| c.is_alphanumeric())
        .collect()
}

/// Its folded words, also those of `HighSpeedRail`.
pub(super) fn words(text: &str) -> Vec<String> {
    let (mut spaced, mut before) = (String::new(), ' ');
    for letter in text.chars() {
        let is_break = letter.is_uppercase() && before.is_lowercase()
            || letter.is_ascii_digit() != before.is_ascii_digit();
        spaced.extend(is_break.then_some(' '));
        spaced.push(letter);
        before = letter;
    }
    let words = spaced.split(|c: char| !c.is_alphanumeric());
    words.filter(|word| !word.is_empty()).map(fold).collect()
}

fn fits(folded: &str, pattern: &str) -> bool {
    let core = pattern.trim_matches('*');
    match (pattern.starts_with('*'), pattern.ends_with('*')) {
        (true, true) => folded.contains(core),
        (true, false) => folded.ends_with(core),
        (false, true) => folded.starts_with(core),
        (false, false) => folded == core,
    }
}

/// Whether the whole text is in the list.
pub(super) fn is_one_of(text: &str, list: &str) -> bool {
    let folded = fold(text);
    list.split_whitespace()
        .any(|pattern| fits(&folded, pattern))
}

/// Whether one of its words, or two in a row, are in the list.
pub(super) fn has_word(text: &str, list: &str) -> bool {
    let words = words(text);
    let pairs = words.windows(2).map(<[String]>::concat);
    // Two words must not be taken for the start of a third.
    let exact = |pair: String| {
        list.split_whitespace()
            .any(|it| it.trim_end_matches('*') == pair)
    };
    words.iter().any(|word| is_one_of(word, list)) || pairs.into_iter().any(exact)
}

pub(super) fn look_up(text: &str, glossary: Glossary) -> Option<&'static str> {
    let found = glossary.iter().find(|(list, _)| has_word(text, list));
    found.map(|&(_, meaning)| meaning)
}

/// The filled fields whose names are in the list, in its order. A name may be cut to ten characters.
pub(super) fn called<'a>(
    layer: &'a LayerSurvey,
    list: &'a str,
) -> impl Iterator<Item = &'a FieldSurvey> {
    const CUT: usize = 10;
    list.split_whitespace().flat_map(|pattern| {
        filled(layer).filter(move |field| {
            let name = fold(&field.name);
            fits(&name, pattern)
                || field.name.len() == CUT && name.len() > 6 && pattern.starts_with(&name)
        })
    })
}

pub(super) fn filled(layer: &LayerSurvey) -> impl Iterator<Item = &FieldSurvey> {
    layer.fields.iter().filter(|field| field.filled > 0)
}

/// The share of the listed rows whose values pass the test.
pub(super) fn share(field: &FieldSurvey, test: impl Fn(&str) -> bool) -> f64 {
    let passing = field.values.iter().filter(|(value, _)| test(value));
    let all: u64 = field.values.values().sum();
    passing.map(|(_, rows)| rows).sum::<u64>() as f64 / all.max(1) as f64
}

/// The values with their rows, commonest first.
pub(super) fn commonest(field: &FieldSurvey) -> Vec<(&str, u64)> {
    let mut values: Vec<_> = field
        .values
        .iter()
        .map(|(value, &rows)| (value.as_str(), rows))
        .collect();
    values.sort_by_key(|&(_, rows)| Reverse(rows));
    values
}

/// The first of the items with the highest score.
pub(super) fn best<T>(scored: impl Iterator<Item = (f64, T)>) -> Option<T> {
    let first_highest = scored.reduce(|best, next| if next.0 > best.0 { next } else { best });
    first_highest.map(|(_, item)| item)
}

pub(super) fn means_yes(value: &str) -> bool {
    is_one_of(
        value,
        "yes y true t ja j wahr oui vrai si sim kylla tak да 是",
    ) || value == "1"
}

pub(super) fn means_no(value: &str) -> bool {
    is_one_of(
        value,
        "no n false nein falsch non faux nee nej nao ei nie нет 否",
    ) || value == "0"
}
