//! The scripts of a name, and its parts where it says the same in several of them.

use unicode_script::{Script, UnicodeScript};

/// What stands between the languages of a name, besides space.
const SEPARATORS: [char; 13] = [
    '/', '|', ';', '-', '–', '—', '·', ',', '(', ')', '（', '）', '／',
];
/// A part has at least this many letters, an ideograph counting as two.
const SHORTEST_PART: usize = 3;
/// Up to this many capitals are an abbreviation or a numeral inside the name.
const LONGEST_ABBREVIATION: usize = 4;

/// The script of a letter; `None` for digits, punctuation and whatever else all scripts share.
pub(super) fn script_of(character: char) -> Option<Script> {
    if character.is_ascii() {
        return character.is_ascii_alphabetic().then_some(Script::Latin);
    }
    let is_mark = unicode_normalization::char::is_combining_mark(character);
    Some(character.script())
        .filter(|script| !matches!(script, Script::Common | Script::Inherited))
        .filter(|_| character.is_alphabetic() || is_mark)
}

pub(super) fn is_latin(text: &str) -> bool {
    (text.chars().filter_map(script_of)).all(|script| script == Script::Latin)
}

/// Japanese writes three scripts as one.
fn writing_of(character: char) -> Option<Script> {
    script_of(character).map(|script| match script {
        Script::Hiragana | Script::Katakana | Script::Bopomofo => Script::Han,
        other => other,
    })
}

fn is_gap(character: char) -> bool {
    character.is_whitespace() || SEPARATORS.contains(&character)
}

/// The parts of a name such as `Rabat الرباط`, one for each script. A name in one script has none,
/// and nor has one that only borrows a word from another, such as `JR札幌駅` or `Кафе Milano`.
pub(super) fn parts(name: &str) -> Vec<&str> {
    let mut starts: Vec<(usize, Script)> = Vec::new();
    let (mut word_start, mut is_in_word) = (0, false);
    for (at, character) in name.char_indices() {
        if is_gap(character) {
            (word_start, is_in_word) = (at + character.len_utf8(), false);
        } else if let Some(script) = writing_of(character) {
            if starts.last().is_none_or(|last| last.1 != script) {
                if is_in_word || starts.iter().any(|known| known.1 == script) {
                    return Vec::new();
                }
                starts.push((if starts.is_empty() { 0 } else { word_start }, script));
            }
            is_in_word = true;
        }
    }
    if starts.len() < 2 {
        return Vec::new();
    }
    let ends = starts[1..].iter().map(|next| next.0).chain([name.len()]);
    let pieces: Vec<_> = (starts.iter().zip(ends))
        .map(|(start, end)| &name[start.0..end])
        .collect();
    let parts: Vec<_> = pieces.iter().map(|piece| trimmed(piece)).collect();
    let is_separated = pieces
        .iter()
        .zip(&parts)
        .any(|(it, part)| it.trim() != *part);
    let is_european = |script| matches!(script, Script::Latin | Script::Cyrillic | Script::Greek);
    // These three transliterate well enough to show whether the parts say the same.
    let may_be_one_name = !is_separated && starts.iter().all(|start| is_european(start.1));
    let are_names = parts.iter().all(|part| is_a_name(part));
    match are_names && (!may_be_one_name || sound_alike(parts[0], parts[1])) {
        true => parts,
        false => Vec::new(),
    }
}

/// Without the separators round it, but with a closing bracket of its own.
fn trimmed(piece: &str) -> &str {
    let start = piece.trim_start_matches(is_gap);
    let part = start.trim_end_matches(is_gap);
    let is_open = part.matches('(').count() > part.matches(')').count();
    match is_open && start[part.len()..].starts_with(')') {
        true => &start[..=part.len()],
        false => part,
    }
}

fn is_a_name(part: &str) -> bool {
    let weight = |script| 1 + usize::from(matches!(script, Script::Han | Script::Hangul));
    let letters: usize = part.chars().filter_map(writing_of).map(weight).sum();
    let is_in_capitals = part.contains(char::is_uppercase) && !part.contains(char::is_lowercase);
    letters >= SHORTEST_PART && !(is_in_capitals && letters <= LONGEST_ABBREVIATION)
}

/// Whether a word of each starts with the same two letters.
fn sound_alike(a: &str, b: &str) -> bool {
    let [a, b] = [a, b].map(|part| deunicode::deunicode(part).to_lowercase());
    let mut starts = a.split(is_gap).filter_map(|word| word.get(..2));
    starts.any(|start| b.split(is_gap).any(|word| word.starts_with(start)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_in_several_languages_has_a_part_for_each_script() {
        for (name, expected) in [
            ("Fès ⴼⴰⵙ فاس", &["Fès", "ⴼⴰⵙ", "فاس"][..]),
            ("香港 Hong Kong", &["香港", "Hong Kong"]),
            ("東京タワー (Tokyo Tower)", &["東京タワー", "Tokyo Tower"]),
            (
                "Κέρκυρα / Corfu (Old Town)",
                &["Κέρκυρα", "Corfu (Old Town)"],
            ),
            (
                "Улица Ленина Lenin Street",
                &["Улица Ленина", "Lenin Street"],
            ),
            ("Rue 20 زنقة 20", &["Rue 20", "زنقة 20"]),
        ] {
            assert_eq!(parts(name), expected);
        }
    }

    #[test]
    fn a_borrowed_word_or_letter_makes_no_part() {
        for name in [
            "JR札幌駅",
            "G3 京台高速",
            "улица Петра III",
            "Кафе Milano",
            "Bruxelles - Brussel",
        ] {
            assert_eq!(parts(name), [""; 0], "{name}");
        }
    }
}
