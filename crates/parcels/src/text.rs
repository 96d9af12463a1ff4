//! Chooses the disc's character set, and spells names in it.

use std::borrow::Cow;

use kiwic_emit::Charset;
use kiwic_emit::frames::NameFrame;
use kiwic_ingest::{Name, Notices, Reason, Sample};

use crate::{TextSettings, reasons};

/// How many of the names beyond ASCII each legacy set holds.
#[derive(Default)]
pub(crate) struct Tally(Vec<u64>);

impl Tally {
    pub(crate) fn add(&mut self, name: &Name, settings: &TextSettings) {
        if settings.charset.is_some() || name.best().is_ascii() {
            return;
        }
        let text = cased(name.best(), settings.upper_case);
        self.0.resize(Charset::legacy().len(), 0);
        for (count, charset) in self.0.iter_mut().zip(Charset::legacy()) {
            *count += u64::from(holds_letters(charset, &text));
        }
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        self.0.resize(Charset::legacy().len(), 0);
        self.0
            .iter_mut()
            .zip(&other.0)
            .for_each(|(count, more)| *count += more);
    }

    /// A speller for the project's set, or else for the first of those that hold the most names.
    pub(crate) fn speller(&self, settings: &TextSettings) -> Speller {
        let best = Charset::legacy()
            .zip(&self.0)
            .min_by_key(|&(_, count)| std::cmp::Reverse(count));
        let charset = settings
            .charset
            .or(best.map(|(charset, _)| charset))
            .unwrap_or_default();
        Speller {
            charset,
            upper_case: settings.upper_case,
        }
    }
}

/// A curly quote or a dash has a plain stand-in, and is no reason to change the set or the language.
fn holds_letters(charset: Charset, text: &str) -> bool {
    text.chars()
        .all(|character| charset.holds(character) || !character.is_alphabetic())
}

pub(crate) fn cased(text: &str, upper_case: bool) -> Cow<'_, str> {
    if upper_case {
        text.to_uppercase().into()
    } else {
        text.into()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Speller {
    pub(crate) charset: Charset,
    upper_case: bool,
}

/// A text that the character set holds.
pub(crate) struct Spelling<'a> {
    pub(crate) text: Cow<'a, str>,
    /// The preferred spelling, and why the text is another.
    change: Option<(&'a str, Reason)>,
}

impl Speller {
    /// The best spelling that the set holds, or else a transliteration.
    pub(crate) fn spell(self, name: &Name) -> Spelling<'_> {
        let best = cased(name.best(), self.upper_case);
        if self.charset.can_encode(&best) {
            return Spelling {
                text: best,
                change: None,
            };
        }
        let lacks_letters = !holds_letters(self.charset, &best);
        let mut others = name
            .spellings()
            .skip(1)
            .map(|other| cased(other, self.upper_case));
        match others.find(|other| lacks_letters && self.charset.can_encode(other)) {
            Some(text) => Spelling {
                text,
                change: Some((name.best(), reasons::NAME_FALLBACK)),
            },
            None => Spelling {
                text: self.transliterate(&best).into(),
                change: Some((name.best(), reasons::NAME_TRANSLITERATED)),
            },
        }
    }

    fn transliterate(self, text: &str) -> String {
        let mut spelled = String::with_capacity(text.len());
        for character in text.chars() {
            if self.charset.holds(character) {
                spelled.push(character);
            } else {
                spelled.push_str(&cased(
                    deunicode::deunicode_char(character).unwrap_or("?"),
                    self.upper_case,
                ));
            }
        }
        spelled
            .replace(char::is_control, " ")
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ")
    }

    /// The bytes of a label. Whatever was changed is counted at `position`.
    pub(crate) fn write(
        self,
        spelling: Spelling,
        position: impl Fn() -> [f64; 2],
        notices: &mut Notices,
    ) -> Vec<u8> {
        const ELLIPSIS: &[u8] = b"...";
        let mut count =
            |name: &str, reason| notices.add(reason, || Sample::new(name, Some(position())));
        if let Some((name, reason)) = spelling.change {
            count(name, reason);
        }
        let mut bytes = Vec::with_capacity(spelling.text.len());
        let mut append = |text: &str| {
            self.charset
                .encode(text, &mut bytes)
                .expect("a spelling holds only characters of the set");
            bytes.len()
        };
        if append(&spelling.text) > NameFrame::USUAL_TEXT_BYTES {
            count(&spelling.text, reasons::NAME_SHORTENED);
            let whole = bytes_of_whole_characters(
                self.charset,
                &spelling.text,
                NameFrame::USUAL_TEXT_BYTES - ELLIPSIS.len(),
            );
            bytes.splice(whole.., ELLIPSIS.iter().copied());
        }
        bytes
    }
}

/// The length of the text's longest start that takes at most `limit` bytes.
fn bytes_of_whole_characters(charset: Charset, text: &str, limit: usize) -> usize {
    let mut bytes = Vec::new();
    let ends = text.chars().map_while(|character| {
        charset
            .encode(character.encode_utf8(&mut [0; 4]), &mut bytes)
            .ok()?;
        (bytes.len() <= limit).then_some(bytes.len())
    });
    ends.last().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn chosen(names: &[&str]) -> &'static str {
        let (mut tally, settings) = (Tally::default(), TextSettings::default());
        names
            .iter()
            .for_each(|name| tally.add(&Name::new([*name]), &settings));
        tally.speller(&settings).charset.name()
    }

    /// The bytes of a label, and the reasons counted.
    fn written(spellings: &[&str], charset: &str, upper_case: bool) -> (Vec<u8>, Vec<String>) {
        let speller = Speller {
            charset: charset.parse().unwrap(),
            upper_case,
        };
        let mut notices = Notices::default();
        let bytes = speller.write(
            speller.spell(&Name::new(spellings.iter().copied())),
            || [0.0; 2],
            &mut notices,
        );
        (
            bytes,
            notices.iter().map(|(name, _)| name.to_owned()).collect(),
        )
    }

    #[test]
    fn the_set_that_holds_the_most_names_is_chosen() {
        assert_eq!(chosen(&["Main Street", "St Mary’s"]), "ISO 8859-1");
        assert_eq!(chosen(&["Ħamrun", "Mġarr", "Café", "Москва"]), "ISO 8859-3");
        assert_eq!(chosen(&["Москва"]), "ISO 8859-5");
        assert_eq!(chosen(&["札幌駅", "すすきの"]), "SJIS");
        assert_eq!(chosen(&["合肥", "马鞍山"]), "GBK");
    }

    #[test]
    fn a_name_outside_the_set_falls_back_on_another_language_and_then_on_a_transliteration() {
        assert_eq!(
            written(&["Москва", "Moscow"], "latin1", false),
            (b"Moscow".into(), vec!["name_fallback".into()])
        );
        assert_eq!(
            written(&["Москва", "Мәскәү"], "latin1", false),
            (b"Moskva".into(), vec!["name_transliterated".into()])
        );
        assert_eq!(
            written(&["l’Île", "The Island"], "latin1", false).0,
            b"l'\xCEle"
        );
    }

    #[test]
    fn capitals_are_those_of_the_language_and_of_the_transliteration() {
        assert_eq!(
            written(&["Straße é 北"], "latin1", true).0,
            b"STRASSE \xC9 BEI"
        );
    }

    #[test]
    fn a_long_name_is_shortened_between_characters() {
        let (bytes, reasons) = written(&[&"駅".repeat(45)], "sjis", false);
        assert_eq!(
            (bytes, reasons),
            (
                [b"\x89\x77".repeat(42), b"...".into()].concat(),
                vec!["name_shortened".into()]
            )
        );
    }
}
