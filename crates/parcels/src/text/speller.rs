//! Spells a name in the disc's character set.

use std::borrow::Cow;

use kiwic_emit::Charset;
use kiwic_emit::frames::NameFrame;
use kiwic_ingest::{NameRef, Notices, Reason, Sample};

use super::plain::cased;
use super::scripts;
use super::stand_ins::{Fit, fit, fitted};
use super::transliteration::transliterated;
use crate::reasons;

#[derive(Clone, Copy)]
pub(crate) struct Speller {
    pub(crate) charset: Charset,
    pub(super) upper_case: bool,
}

/// A text that the character set holds.
pub(crate) struct Spelling<'a> {
    pub(crate) text: Cow<'a, str>,
    /// The preferred spelling, and why the text is another.
    change: Option<(&'a str, Reason)>,
}

impl Speller {
    /// The spelling that is nearest to the preferred one, among those that the set holds.
    pub(crate) fn spell(self, name: NameRef<'_>) -> Spelling<'_> {
        let best = cased(name.best(), self.upper_case);
        if self.charset.can_encode(&best) {
            return Spelling {
                text: best,
                change: None,
            };
        }
        let (text, reason) = self.respell(name);
        Spelling {
            // Stand-ins such as "ss" and "No" have small letters.
            text: match self.upper_case {
                true => text.to_ascii_uppercase().into(),
                false => text.into(),
            },
            change: Some((name.best(), reason)),
        }
    }

    fn respell(self, name: NameRef) -> (String, Reason) {
        let best = name.best();
        let mut parts = scripts::parts(best);
        // Every set holds ASCII, so any other part that fits is the one that the set was meant for.
        parts.sort_by_key(|part| part.is_ascii());
        let others = || name.spellings().skip(1);
        let first = |texts: &mut dyn Iterator<Item = &str>, worst, reason| {
            for text in texts {
                let text = cased(text, self.upper_case);
                if fit(self.charset, &text).is_some_and(|fit| fit <= worst) {
                    let text = fitted(self.charset, &text).into_owned();
                    return Some((text, reason)).filter(|(text, _)| !text.is_empty());
                }
            }
            None
        };
        let whole = |worst| first(&mut [best].into_iter(), worst, reasons::NAME_SUBSTITUTED);
        whole(Fit::Customary)
            .or_else(|| first(&mut parts.iter().copied(), Fit::Nearest, reasons::NAME_PART))
            .or_else(|| whole(Fit::Nearest))
            .or_else(|| first(&mut others(), Fit::Customary, reasons::NAME_FALLBACK))
            .unwrap_or_else(|| {
                // A Latin spelling loses only its accents, where another script would be guessed at.
                let mut all = parts.iter().copied().chain(name.spellings());
                let source = all.find(|text| scripts::is_latin(text));
                let text = transliterated(source.or(parts.first().copied()).unwrap_or(best));
                (text, reasons::NAME_TRANSLITERATED)
            })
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

    /// The bytes of a label, and the reasons counted.
    fn written(spellings: &[&str], charset: &str, upper_case: bool) -> (Vec<u8>, Vec<String>) {
        let speller = Speller {
            charset: charset.parse().unwrap(),
            upper_case,
        };
        let mut notices = Notices::default();
        let bytes = speller.write(
            speller.spell(kiwic_ingest::Name::new(spellings.iter().copied()).borrowed()),
            || [0.0; 2],
            &mut notices,
        );
        (
            bytes,
            notices.iter().map(|(name, _)| name.to_owned()).collect(),
        )
    }

    #[test]
    fn a_name_stays_in_one_script_or_is_transliterated_whole() {
        for (name, charset, expected, reason) in [
            ("کرمانشاهی", "cp1256", "کرمانشاهي", "name_substituted"),
            ("گرگان ۲", "arabic", "كركان 2", "name_substituted"),
            ("חֵיפָה־ג׳", "hebrew", "חיפה-ג'", "name_substituted"),
            ("Өскемен", "cyrillic", "Оскемен", "name_substituted"),
            ("Ҳисор ӯ", "cp1251", "Хисор у", "name_substituted"),
            ("Школа № 5 🏫", "koi8-r", "Школа 5", "name_substituted"),
            ("Ἀθῆναι", "greek", "Αθήναι", "name_substituted"),
            ("Iași", "latin2", "Iaşi", "name_substituted"),
            ("𠮷野家", "sjis", "吉野家", "name_substituted"),
            ("百¥市場", "sjis", "百￥市場", "name_substituted"),
            ("𩸽の浜", "sjis", "〓の浜", "name_substituted"),
            ("Hà Nội", "latin1", "Ha Noi", "name_transliterated"),
            ("Łódź", "latin1", "Lodz", "name_transliterated"),
            (
                "Кафе Milano",
                "latin1",
                "Kafe Milano",
                "name_transliterated",
            ),
            ("马鞍山", "euc-kr", "Ma An Shan", "name_transliterated"),
            ("서울", "latin1", "Seoul", "name_transliterated"),
            (
                "नागपुर दिल्ली",
                "latin1",
                "Nagapur Dilli",
                "name_transliterated",
            ),
            ("Fès ⴼⴰⵙ فاس", "latin1", "Fès", "name_part"),
            ("Oujda ⵡⵊⴷⴰ وجدة", "arabic", "وجدة", "name_part"),
            (
                "胡志明 Hồ Chí Minh",
                "latin1",
                "Ho Chi Minh",
                "name_transliterated",
            ),
        ] {
            let (bytes, reasons) = written(&[name], charset, false);
            let text = charset.parse::<Charset>().unwrap().decode(&bytes);
            assert_eq!((&*text, &*reasons[0]), (expected, reason));
        }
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
            b"STRASSE E BEI"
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
