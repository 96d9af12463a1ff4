//! From text to the words that are compared. The index and the query go through the same steps.

use std::sync::OnceLock;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;
use unicode_script::{Script, UnicodeScript};

/// What starts the term of a category, and of the name of a country, state or island.
pub(crate) const CATEGORY_MARK: char = '#';
pub(crate) const REGION_MARK: char = '@';

/// A text in lower case and without accents, ready to be split into words.
pub(crate) struct Folded(String);

impl Folded {
    pub fn new(text: &str) -> Self {
        let folded = match text.is_ascii() {
            true => text.to_ascii_lowercase(),
            false => folded_by_table(text).unwrap_or_else(|| folded(text)),
        };
        if !folded.contains('\'') {
            return Self(folded);
        }
        let kept = folded
            .char_indices()
            .filter(|&(at, it)| it != '\'' || !is_possessive(&folded[at + 1..]));
        Self(kept.map(|(_, character)| character).collect())
    }

    /// In a script that is written without spaces, each character is a word.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        let is_in_word = |it: char| match it.is_ascii() {
            true => it.is_ascii_alphanumeric(),
            false => it.is_alphanumeric() || is_combining_mark(it),
        };
        let (mut rest, is_ascii) = (self.0.as_str(), self.0.is_ascii());
        std::iter::from_fn(move || {
            if is_ascii {
                return take_ascii_word(&mut rest);
            }
            rest = rest.trim_start_matches(|it| !is_in_word(it) && !is_unspaced(it));
            let first = rest.chars().next()?;
            let end = match is_unspaced(first) {
                true => Some(first.len_utf8()),
                false => rest.find(|it| !is_in_word(it) || is_unspaced(it)),
            };
            let word;
            (word, rest) = rest.split_at(end.unwrap_or(rest.len()));
            Some(word)
        })
    }

    fn to_words(&self) -> Vec<String> {
        self.words().map(String::from).collect()
    }
}

/// Most names are ASCII once folded, and bytes are quicker to walk than characters.
#[inline]
fn take_ascii_word<'a>(rest: &mut &'a str) -> Option<&'a str> {
    let start = &rest[rest.bytes().position(|it| it.is_ascii_alphanumeric())?..];
    let end = start.bytes().position(|it| !it.is_ascii_alphanumeric());
    let word;
    (word, *rest) = start.split_at(end.unwrap_or(start.len()));
    Some(word)
}

/// The words of a text: in lower case, without accents and punctuation.
pub(crate) fn words(text: &str) -> Vec<String> {
    Folded::new(text).to_words()
}

/// "Mary's" is one word, and "l'Église" two.
fn is_possessive(after_apostrophe: &str) -> bool {
    let rest = after_apostrophe.strip_prefix('s');
    rest.is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
}

pub(super) fn is_unspaced(character: char) -> bool {
    use Script::{Han, Hiragana, Katakana, Khmer, Lao, Myanmar, Thai};
    character >= '\u{E00}'
        && matches!(
            character.script(),
            Han | Hiragana | Katakana | Thai | Lao | Khmer | Myanmar
        )
}

/// The same as [`folded`], for a text whose letters each fold to ASCII whatever stands beside them.
fn folded_by_table(text: &str) -> Option<String> {
    /// Up to the end of Latin Extended-B.
    static LATIN: [OnceLock<Option<String>>; 0x250] = [const { OnceLock::new() }; _];
    let mut whole = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_ascii() {
            whole.push(character.to_ascii_lowercase());
        } else {
            let fold = || Some(folded(&character.to_string())).filter(|it| it.is_ascii());
            whole.push_str(LATIN.get(character as usize)?.get_or_init(fold).as_ref()?);
        }
    }
    Some(whole)
}

fn folded(text: &str) -> String {
    /// From a katakana letter to its hiragana.
    const KANA_STEP: u32 = 0x60;
    let mut folded = String::with_capacity(text.len());
    let lowered = text
        .replace(['´', '’', '‘', 'ʼ', 'ʻ'], "'")
        .nfkd()
        .flat_map(char::to_lowercase)
        .collect::<String>();
    for character in lowered.chars() {
        match character {
            // Accents, the vowel points of Hebrew and Arabic, and what only shapes a word.
            '\u{300}'..='\u{36F}'
            | '\u{591}'..='\u{5BD}'
            | '\u{5C1}'..='\u{5C2}'
            | '\u{64B}'..='\u{65F}' => {}
            '\u{640}' | '\u{670}' | '\u{AD}' | '\u{200C}'..='\u{200F}' | 'ー' => {}
            'ς' => folded.push('σ'),
            'ァ'..='ヶ' => folded.extend(char::from_u32(character as u32 - KANA_STEP)),
            _ if character.is_ascii() => folded.push(character),
            // Letters with a stroke, ligatures, and the digits of other scripts.
            _ if character.script() == Script::Latin
                || (character.is_numeric() && character.script() != Script::Han) =>
            {
                let plain = deunicode::deunicode_char(character).unwrap_or_default();
                folded.extend(plain.chars().map(|it| it.to_ascii_lowercase()));
            }
            _ => folded.push(character),
        }
    }
    folded.nfc().collect()
}

/// The words of a name as it is written, and as it is typed on a keyboard that lacks its letters.
pub(crate) fn spellings(name: &str) -> Vec<Vec<String>> {
    folded_spellings(name).map(|it| it.to_words()).collect()
}

/// The same, before they are split.
pub(crate) fn folded_spellings(name: &str) -> impl Iterator<Item = Folded> {
    const WRITTEN_OUT: [(char, &str); 5] = [
        ('ä', "ae"),
        ('ö', "oe"),
        ('ü', "ue"),
        ('å', "aa"),
        ('ø', "oe"),
    ];
    let own = Folded::new(name);
    if name.is_ascii() {
        return [Some(own), None, None].into_iter().flatten();
    }
    let mut letters = name
        .chars()
        .filter(|it| !it.is_ascii())
        .flat_map(char::to_lowercase);
    let written_out = letters
        .any(|letter| WRITTEN_OUT.iter().any(|it| it.0 == letter))
        .then(|| {
            let write_out =
                |text: String, &(letter, pair): &(char, &str)| text.replace(letter, pair);
            Folded::new(&WRITTEN_OUT.iter().fold(name.to_lowercase(), write_out))
        });
    let is_latin = own.0.is_ascii() || own.words().all(str::is_ascii);
    let latin =
        (!is_latin).then(|| Folded::new(&deunicode::deunicode(name).replace(['\'', '`'], "")));
    [Some(own), written_out, latin].into_iter().flatten()
}

/// Words that stand for each other, the shortest last.
const ABBREVIATIONS: &[&[&str]] = &[
    &["street", "str", "st"],
    &["saint", "st"],
    &["sankt", "st"],
    &["strasse", "str"],
    &["sainte", "ste"],
    &["road", "rd"],
    &["avenue", "ave", "av"],
    &["avenida", "avda", "av"],
    &["boulevard", "blvd", "bd"],
    &["drive", "dr"],
    &["doctor", "dr"],
    &["doktor", "dr"],
    &["lane", "ln"],
    &["place", "pl"],
    &["platz", "pl"],
    &["plaza", "pl"],
    &["piazza", "pza"],
    &["square", "sq"],
    &["court", "ct"],
    &["close", "cl"],
    &["crescent", "cres"],
    &["terrace", "terr", "ter"],
    &["gardens", "gdns"],
    &["circle", "cir"],
    &["highway", "hwy"],
    &["parkway", "pkwy", "pky"],
    &["freeway", "fwy"],
    &["expressway", "expy"],
    &["trail", "trl"],
    &["alley", "aly"],
    &["mount", "mt"],
    &["fort", "ft"],
    &["great", "gt"],
    &["centre", "center", "ctr"],
    &["station", "stn"],
    &["north", "n"],
    &["south", "s"],
    &["east", "e"],
    &["west", "w"],
    &["northeast", "ne"],
    &["northwest", "nw"],
    &["southeast", "se"],
    &["southwest", "sw"],
    &["first", "1st"],
    &["second", "2nd"],
    &["third", "3rd"],
    &["fourth", "4th"],
    &["fifth", "5th"],
    &["sixth", "6th"],
    &["seventh", "7th"],
    &["eighth", "8th"],
    &["ninth", "9th"],
    &["tenth", "10th"],
    &["route", "rte"],
    &["chemin", "ch"],
    &["impasse", "imp"],
    &["rua", "r"],
    &["rue", "r"],
    &["calle", "c"],
    &["santa", "sta"],
    &["ulica", "ul"],
    &["ulitsa", "ul"],
    &["улица", "ул"],
    &["проспект", "просп", "пр"],
    &["переулок", "пер"],
    &["площадь", "пл"],
    &["шоссе", "ш"],
];

/// The same for the ends of compounds, as in "Landstr."
const ENDINGS: [[&str; 2]; 3] = [["strasse", "str"], ["straat", "str"], ["platz", "pl"]];

/// A Cyrillic word in its customary Latin letters, as the index has it: with "i" for "y" beside a vowel.
fn as_indexed(word: &str) -> Option<String> {
    const PAIRS: [[&str; 2]; 9] = [
        ["ya", "ia"],
        ["yu", "iu"],
        ["yo", "io"],
        ["ye", "e"],
        ["yy", "yi"],
        ["iy", "ii"],
        ["ay", "ai"],
        ["ey", "ei"],
        ["oy", "oi"],
    ];
    let respell = |word: String, [own, other]: [&str; 2]| word.replace(own, other);
    let word = word
        .contains('y')
        .then(|| PAIRS.into_iter().fold(word.into(), respell))?;
    Some(
        word.strip_suffix("sky")
            .map_or(word.clone(), |stem| format!("{stem}skii")),
    )
}

/// The other words that a word may stand for.
pub(super) fn equivalents(word: &str) -> Vec<String> {
    let groups = ABBREVIATIONS.iter().filter(|group| group.contains(&word));
    let whole = groups.flat_map(|group| group.iter().map(|&other| other.to_owned()));
    let endings = ENDINGS
        .iter()
        .flat_map(|&[long, short]| [(long, short), (short, long)]);
    let compounds =
        endings.filter_map(|(own, other)| Some(word.strip_suffix(own)?.to_owned() + other));
    let mut others: Vec<_> = whole
        .chain(compounds)
        .chain(as_indexed(word))
        .filter(|other| other != word)
        .collect();
    others.sort();
    others.dedup();
    others
}

/// What all ways to write one street's or town's name have in common.
pub(crate) fn key(name: &str) -> String {
    static SHORTEST: std::sync::LazyLock<rustc_hash::FxHashMap<&str, &str>> =
        std::sync::LazyLock::new(|| {
            let groups = ABBREVIATIONS.iter().filter_map(|group| group.split_last());
            groups
                .flat_map(|(&short, longer)| longer.iter().map(move |&long| (long, short)))
                .collect()
        });
    let mut key = String::with_capacity(name.len());
    for word in Folded::new(name).words() {
        let split = |[long, short]: [&'static str; 2]| {
            let without = |ending: &str| {
                (word.bytes().next_back() == ending.bytes().next_back())
                    .then(|| word.strip_suffix(ending))?
            };
            Some((without(long).or_else(|| without(short))?, short))
        };
        let (stem, last) = ENDINGS.into_iter().find_map(split).unwrap_or(("", word));
        key.push_str(stem);
        key.push_str(SHORTEST.get(last).unwrap_or(&last));
    }
    key
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_lose_case_accents_and_punctuation_in_every_script() {
        for (text, expected) in [
            ("St. Mary’s Rd", "st marys rd"),
            ("Triq l-Għajn, ŻEBBUĠ", "triq l ghajn zebbug"),
            ("Rue de l'Église 3", "rue de l eglise 3"),
            ("STRAẞE Łódź İstanbul", "strasse lodz istanbul"),
            ("ΟΔΌΣ Οδός Ёлки", "οδοσ οδοσ елки"),
            ("北６条ガスト", "北 6 条 が す と"),
            ("شَارِع ١٢", "شارع 12"),
            ("서울 हिन्दी", "서울 हिन्दी"),
        ] {
            assert_eq!(words(text).join(" "), expected);
        }
    }

    #[test]
    fn the_table_folds_pairs_of_latin_letters_as_the_whole_text_is_folded() {
        let letters = || ('\u{80}'..'\u{250}').chain(['A', 's', '\'']);
        let pairs =
            letters().flat_map(|a| letters().step_by(7).map(move |b| String::from_iter([a, b])));
        let by_table: Vec<_> = pairs
            .filter_map(|it| Some((folded_by_table(&it)?, it)))
            .collect();
        assert!(by_table.len() > 20_000);
        assert!(by_table.iter().all(|(quick, text)| *quick == folded(text)));
    }

    #[test]
    fn spellings_of_one_street_share_their_key_and_others_do_not() {
        assert_eq!(key("Saint John's Street"), key("St Johns St."));
        assert_eq!(key("Feldkircher Straße"), key("Feldkircherstr."));
        assert_ne!(key("John Street"), key("John Road"));
    }
}
