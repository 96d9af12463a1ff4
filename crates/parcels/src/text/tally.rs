//! Chooses the disc's character set.

use std::cmp::Reverse;
use std::sync::OnceLock;

use kiwic_emit::Charset;
use kiwic_ingest::NameRef;

use super::plain::cased;
use super::scripts::{is_latin, parts};
use super::speller::Speller;
use super::stand_ins::{Fit, fit};
use crate::{Statistics, TextSettings};

/// How one set does with the names beyond ASCII.
#[derive(Clone, Copy, Default)]
struct Score {
    /// Names of which it has every letter.
    exact: u64,
    /// Names that it holds, in their customary form if need be.
    held: u64,
    /// Names of which it holds the nearest letters, or the first of several scripts.
    nearly_held: u64,
}

/// How many of the names each set holds that the project allows.
#[derive(Default)]
pub(crate) struct Tally {
    names: u64,
    beyond_ascii: u64,
    scores: Vec<Score>,
}

fn candidates(settings: &TextSettings) -> impl Iterator<Item = Charset> {
    let legacy = Charset::legacy().filter(|_| settings.charset.is_none());
    settings.charset.into_iter().chain(legacy)
}

/// A bit for each legacy set that has a character, and for each that holds it in a customary form.
#[derive(Clone, Copy)]
struct Holders {
    exact: u64,
    held: u64,
}

impl Holders {
    /// Those that hold all of a text in the Latin script, which most names beyond ASCII are in.
    fn of_latin(text: &str) -> Option<Self> {
        /// Up to the end of Latin Extended Additional, and the punctuation after it.
        static KNOWN: [OnceLock<Option<Holders>>; 0x2070] = [const { OnceLock::new() }; _];
        let all = Self {
            exact: u64::MAX,
            held: u64::MAX,
        };
        text.chars()
            .filter(|it| !it.is_ascii())
            .try_fold(all, |so_far, character| {
                let own = (*KNOWN
                    .get(character as usize)?
                    .get_or_init(|| Self::of(character)))?;
                Some(Self {
                    exact: so_far.exact & own.exact,
                    held: so_far.held & own.held,
                })
            })
    }

    fn of(character: char) -> Option<Self> {
        let text = character.to_string();
        let bits = |worst| {
            let fits = Charset::legacy().map(|set| fit(set, &text).is_some_and(|fit| fit <= worst));
            fits.zip(0..)
                .map(|(fits, bit)| u64::from(fits) << bit)
                .sum()
        };
        is_latin(&text).then(|| Self {
            exact: bits(Fit::Letters),
            held: bits(Fit::Customary),
        })
    }
}

impl Tally {
    /// Counts names that every set holds.
    pub(crate) fn add_ascii(&mut self, count: u32) {
        self.names += u64::from(count);
    }

    pub(crate) fn add(&mut self, name: NameRef, settings: &TextSettings) {
        self.names += u64::from(!name.is_empty());
        if name.best().is_ascii() {
            return;
        }
        self.beyond_ascii += 1;
        let text = cased(name.best(), settings.upper_case);
        self.scores.resize(Charset::all().len(), Score::default());
        // Such a name has one part, and is never nearly held.
        if let Some(holders) = Holders::of_latin(&text).filter(|_| settings.charset.is_none()) {
            for (score, bit) in self.scores.iter_mut().zip(0..) {
                score.exact += holders.exact >> bit & 1;
                score.held += holders.held >> bit & 1;
            }
            return;
        }
        let first_part = (parts(name.best()).first()).map(|part| cased(part, settings.upper_case));
        for (score, charset) in self.scores.iter_mut().zip(candidates(settings)) {
            let whole = fit(charset, &text);
            let is_held = matches!(whole, Some(Fit::Letters | Fit::Customary));
            let holds_part = || {
                first_part
                    .as_ref()
                    .and_then(|it| fit(charset, it))
                    .is_some()
            };
            score.exact += u64::from(whole == Some(Fit::Letters));
            score.held += u64::from(is_held);
            score.nearly_held += u64::from(!is_held && (whole.is_some() || holds_part()));
        }
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        self.names += other.names;
        self.beyond_ascii += other.beyond_ascii;
        self.scores.resize(Charset::all().len(), Score::default());
        for (score, more) in self.scores.iter_mut().zip(&other.scores) {
            score.exact += more.exact;
            score.held += more.held;
            score.nearly_held += more.nearly_held;
        }
    }

    /// A speller for the first of the sets that do best. How well that is goes into `statistics`.
    pub(crate) fn speller(&self, settings: &TextSettings, statistics: &mut Statistics) -> Speller {
        let scores = self.scores.iter().copied();
        let (charset, score) = candidates(settings)
            .zip(scores.chain(std::iter::repeat(Score::default())))
            .min_by_key(|(_, score)| Reverse((2 * score.held + score.nearly_held, score.exact)))
            .unwrap_or_default();
        (statistics.charset, statistics.names) = (charset, self.names);
        statistics.names_outside_charset = self.beyond_ascii - score.held;
        Speller {
            charset,
            upper_case: settings.upper_case,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_of_latin_letters_agrees_with_fitting_whole_names() {
        for name in [
            "Ħamrun",
            "Brașov’s Café",
            "Łódź – Hà Nội",
            "e\u{301}ß",
            "ǅ·ª",
        ] {
            let holders = Holders::of_latin(name).unwrap();
            for (set, bit) in Charset::legacy().zip(0..) {
                let found = [holders.exact, holders.held].map(|sets| sets >> bit & 1 == 1);
                let whole = fit(set, name);
                assert_eq!(
                    found,
                    [whole == Some(Fit::Letters), whole.is_some()],
                    "{name}"
                );
            }
        }
        assert!(Holders::of_latin("Café Ж").is_none());
    }

    #[test]
    fn the_set_that_holds_the_most_names_is_chosen() {
        for (names, expected, outside) in [
            (&["Main Street", "St Mary’s"][..], "ISO 8859-1", 0),
            (&["Ħamrun", "Mġarr", "Café", "Москва"], "ISO 8859-3", 1),
            (&["Brașov", "Constanța"], "ISO 8859-16", 0),
            (&["Москва"], "ISO 8859-5", 0),
            (&["Қарағанды"], "ISO 8859-5", 1),
            (&["札幌駅", "すすきの"], "SJIS", 0),
            (&["合肥", "马鞍山"], "GBK", 0),
            (&["Oujda ⵡⵊⴷⴰ وجدة"], "ISO 8859-1", 1),
        ] {
            let (mut tally, settings) = (Tally::default(), TextSettings::default());
            (names.iter())
                .for_each(|name| tally.add(kiwic_ingest::Name::new([*name]).borrowed(), &settings));
            let mut statistics = Statistics::default();
            let chosen = tally.speller(&settings, &mut statistics).charset.name();
            assert_eq!(
                (chosen, statistics.names_outside_charset),
                (expected, outside)
            );
        }
    }
}
