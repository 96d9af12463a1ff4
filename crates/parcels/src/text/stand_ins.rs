//! What stands in for a character that a set lacks, without a change of script.

use std::borrow::Cow;

use kiwic_emit::Charset;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::{compose, is_combining_mark};
use unicode_script::Script;

use super::plain::tidied;
use super::scripts::{self, script_of};

/// Other forms of the same letter, which users of the legacy sets have always written.
const CUSTOMARY: [(&str, &str); 3] = [
    // Romanian, and the Turkic alphabets that borrowed from it.
    ("șțȘȚ", "şţŞŢ"),
    // The dot between the words of a Chinese name.
    ("•‧・", "···"),
    // Japanese.
    ("𠮷〜−‖·•‧¥", "吉～－∥・・・￥"),
];
/// The same for Persian and Urdu, in a set that has their other letters.
const PERSIAN: (&str, &str) = ("یۀەۂۃ", "يههہة");

/// Letters, and the nearest of those that the sets for their script have. The first held is taken.
const NEAREST: [(&str, &str); 6] = [
    // Kazakh, Kyrgyz, Tatar, Bashkir, Uzbek, Tajik, Mongolian and their neighbours.
    ("әғқңөұүһҗҙҡҫҳҷҕҥӈӊӄҹҝӕ", "агкноуухжзксхчгнннкчга"),
    // Ukrainian, Serbian and Macedonian.
    ("ґієјљњћђџѕ", "гиейлнчдчз"),
    // Persian and Urdu.
    ("یکپچژگٹڈڑںھہےۀەۂۃ", "يكبجزكتدرنههيهههة"),
    // Pashto, Kurdish and Uyghur.
    ("ټډړږښګڼځڅېۍێڵڕۆۇۈۋڭ", "تدرزشكنجسيييلرووووك"),
    // The Maghreb.
    ("ڤڨڢڧڴݣٱ", "فقفقككا"),
    // Yiddish.
    ("װױײ", "ווי"),
];
/// Japanese print shows this for an ideograph that the type lacks.
const GETA: char = '〓';
/// Arrows, pictures and the like start here. Their names in English are no stand-ins.
const FIRST_PICTURE: char = '\u{2190}';

/// How well a set holds a text, best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    /// Every letter is there; a curly quote or a dash may need its plain stand-in.
    Letters,
    /// Some letters take another form, or lose marks that are optional.
    Customary,
    /// Some letters give way to the nearest of their script.
    Nearest,
}

fn find_in((from, to): (&str, &str), character: char) -> Option<char> {
    to.chars().nth(from.chars().position(|it| it == character)?)
}

/// Sends a stand-in for the character to `write`. The nearest to a Latin letter is its ASCII.
fn stand_in(charset: Charset, character: char, write: &mut impl FnMut(char)) -> Option<Fit> {
    let script = script_of(character);
    if script.is_some_and(|script| !has_script(charset, script)) {
        return None;
    }
    let held = |it: &char| charset.holds(*it);
    let persian = charset.holds('پ').then_some(PERSIAN);
    let mut customary = CUSTOMARY.into_iter().chain(persian);
    if let Some(other) = customary.find_map(|table| find_in(table, character).filter(held)) {
        write(other);
        return Some(script.map_or(Fit::Letters, |_| Fit::Customary));
    }
    if is_combining_mark(character) && !script.is_some_and(needs_its_marks) {
        return Some(Fit::Customary);
    }
    let Some(script) = script else {
        let plain = deunicode::deunicode_char(character).unwrap_or("?");
        let is_picture = character >= FIRST_PICTURE && plain.len() > 1 && has_letters(plain);
        plain.chars().filter(|_| !is_picture).for_each(write);
        return Some(Fit::Letters);
    };
    // Ligatures, and the full-width and presentation forms.
    if character.nfkc().all(|it| held(&it)) {
        character.nfkc().for_each(write);
        return Some(Fit::Customary);
    }
    match script {
        Script::Latin => deunicode::deunicode_char(character)?
            .chars()
            .for_each(write),
        Script::Han if is_japanese(charset) => write(GETA),
        _ => write(nearest(charset, character)?),
    }
    Some(Fit::Nearest)
}

fn has_script(charset: Charset, script: Script) -> bool {
    charset.holds(match script {
        Script::Latin => 'a',
        Script::Greek => 'α',
        Script::Cyrillic => 'ж',
        Script::Hebrew => 'א',
        Script::Arabic => 'ب',
        Script::Thai => 'ก',
        Script::Hangul => '가',
        Script::Han | Script::Hiragana | Script::Katakana => '中',
        _ => return false,
    })
}

/// Hebrew and Arabic are mostly written without their vowel marks.
fn needs_its_marks(script: Script) -> bool {
    !matches!(script, Script::Hebrew | Script::Arabic)
}

fn is_japanese(charset: Charset) -> bool {
    charset.holds('ｱ')
}

fn has_letters(text: &str) -> bool {
    text.contains(|it: char| it.is_ascii_alphabetic())
}

fn nearest(charset: Charset, letter: char) -> Option<char> {
    let held = |it: &char| charset.holds(*it);
    let listed = |letter: char| {
        let small = letter.to_lowercase().next()?;
        let other = NEAREST.iter().find_map(|&table| find_in(table, small))?;
        match small == letter {
            true => Some(other),
            false => other.to_uppercase().next(),
        }
        .filter(held)
    };
    let without_marks = || {
        let mut parts = letter.nfkd();
        let base = parts.next()?;
        // Modern Greek writes each of the three old accents as an acute.
        let acute = |mark| match mark {
            '\u{300}' | '\u{301}' | '\u{342}' => compose(base, '\u{301}').filter(held),
            _ => None,
        };
        let is_greek = script_of(base) == Some(Script::Greek);
        let marks: Vec<_> = parts.collect();
        let accented = marks.iter().copied().find_map(acute).filter(|_| is_greek);
        (accented
            .or(Some(base).filter(held))
            .or_else(|| listed(base)))
        .filter(|_| marks.iter().all(|&mark| is_combining_mark(mark)))
    };
    listed(letter).or_else(without_marks)
}

/// How well the set holds the text. `None` if it would have to be transliterated.
pub(super) fn fit(charset: Charset, text: &str) -> Option<Fit> {
    let (mut worst, mut gaps) = (Fit::Letters, 0);
    for character in text.chars().filter(|&it| !charset.holds(it)) {
        let fit = stand_in(charset, character, &mut |it| {
            gaps += usize::from(it == GETA)
        })?;
        worst = worst.max(fit);
    }
    if worst < Fit::Nearest {
        return Some(worst);
    }
    // A Latin name without its accents is a transliteration, and a name of gaps is none at all.
    let others = text.chars().filter_map(script_of);
    let others = others.filter(|&script| script != Script::Latin).count();
    (others > 0 && 3 * gaps <= others).then_some(worst)
}

/// A text that [`fit`]s, in characters of the set.
pub(super) fn fitted(charset: Charset, text: &str) -> Cow<'_, str> {
    if charset.can_encode(text) {
        return text.into();
    }
    let is_latin = |it: char| script_of(it) == Some(Script::Latin);
    let is_nearest = |it: char| stand_in(charset, it, &mut |_| {}) == Some(Fit::Nearest);
    let loses_accents =
        (text.chars()).any(|it| is_latin(it) && !charset.holds(it) && is_nearest(it));
    let is_all_latin = scripts::is_latin(text);
    let mut fitted = String::with_capacity(text.len());
    for character in text.chars() {
        if loses_accents && is_latin(character) {
            fitted.push_str(deunicode::deunicode_char(character).unwrap_or("?"));
        } else if charset.holds(character) {
            fitted.push(character);
        } else {
            // A sign such as № must not bring Latin letters into another script.
            let may_be_latin = is_all_latin || is_latin(character);
            stand_in(charset, character, &mut |it| {
                fitted.extend(Some(it).filter(|it| may_be_latin || !it.is_ascii_alphabetic()))
            });
        }
    }
    tidied(&fitted).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_letter_of_a_table_has_one_stand_in() {
        for (from, to) in CUSTOMARY.into_iter().chain([PERSIAN]).chain(NEAREST) {
            assert_eq!(from.chars().count(), to.chars().count(), "{from}");
        }
    }
}
