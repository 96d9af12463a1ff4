//! A whole name in ASCII, letter by letter.

use unicode_script::Script;

use super::plain::tidied;
use super::scripts::script_of;

/// A dot under a consonant, for a sound of another language.
const NUKTA: u32 = 0x3C;

/// The scripts of India, from Devanagari to Malayalam, have like letters at like places.
fn indic_place(character: char) -> Option<u32> {
    ('\u{900}'..'\u{D80}')
        .contains(&character)
        .then_some(character as u32 % 0x80)
}

/// An Indic consonant is spoken with an a, unless a sign replaces that or the word ends.
fn has_inherent_vowel(letter: char, next: Option<char>) -> bool {
    matches!(indic_place(letter), Some(0x15..=0x39 | NUKTA | 0x58..=0x5F))
        && matches!(next.and_then(indic_place), Some(0x01..=0x39 | 0x58..=0x5F))
}

pub(super) fn transliterated(text: &str) -> String {
    let mut spelled = String::with_capacity(text.len());
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        let plain = deunicode::deunicode_char(character).unwrap_or("?");
        let has_case = character.is_lowercase() || character.is_uppercase();
        if has_case || script_of(character).is_none_or(|script| script == Script::Latin) {
            spelled.push_str(plain);
            continue;
        }
        // The tables tell sounds apart by capitals and doubled letters, which a map does not.
        let mut plain = plain.to_ascii_lowercase().replace(['`', '@'], "'");
        match (indic_place(character), &*plain) {
            (Some(NUKTA), _) | (Some(_), "aa" | "ii" | "uu" | "ee" | "oo") => _ = plain.pop(),
            (Some(_), "tt" | "tth" | "dd" | "ddh" | "nn" | "ll" | "rr") => _ = plain.remove(0),
            (Some(_), "ss") => plain = "sh".into(),
            _ => {}
        }
        if has_inherent_vowel(character, characters.peek().copied()) {
            plain.push('a');
        }
        let is_in_word = spelled.ends_with(|it: char| it.is_alphabetic() || it == '\'');
        if let Some(first) = plain.get_mut(..1).filter(|_| !is_in_word) {
            first.make_ascii_uppercase();
        }
        spelled.push_str(&plain);
    }
    tidied(&spelled)
}
