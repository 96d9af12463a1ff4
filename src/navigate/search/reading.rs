//! One way to read a query's words, and what it costs to take a word for another.

use super::extras::{self, Extra, has_digit, is_digits, is_letter};
use super::numbers::{SUFFIXES, is_mark, joined};
use super::words::equivalents;

/// What counts against a result. The one with the least sum is the best.
pub(super) mod cost {
    pub const ABBREVIATED: u32 = 2;
    /// "5" for "5th".
    pub const ORDINAL: u32 = 8;
    pub const UNFINISHED: u32 = 12;
    /// The same, of a word before the last.
    pub const CUT_SHORT: u32 = 20;
    pub const MISTYPED: u32 = 24;
    /// A space too many or too few, beside digits and elsewhere.
    pub const SPACING: [u32; 2] = [2, 18];
    /// For a word of the name that is not typed, and for each further one.
    pub const LEFT_OUT: [u32; 2] = [15, 3];
    pub const REORDERED: u32 = 6;
    /// The name is typed with other accents or punctuation.
    pub const RESPELLED: u32 = 1;
    pub const TOWN: u32 = 1;
    pub const POSTAL_CODE: u32 = 2;
    /// A place's street, number or category.
    pub const DETAIL: u32 = 3;
    pub const FILLER: u32 = 4;
    /// More than a missing number, so that a street that has the code wins over any house elsewhere.
    pub const UNKNOWN_CODE: u32 = 18;
    /// More, if a house is asked for: the start of its town may be all of another town's name.
    pub const UNFINISHED_TOWN: u32 = 4;
    /// For an end that is passed over, more than for a mistake in a place's name after its street
    /// and town; and for each further part of it, more than for knowing that part.
    pub const UNKNOWN_END: [u32; 2] = [MISTYPED + 6 * DETAIL + NEARBY_TOWN, NEARBY_TOWN + 1];
    /// For words that only name a country, state or island, so that a town of that name wins from
    /// afar. After a town they cost as little as a filler.
    pub const REGION: u32 = 10;
    /// The same for a country's code that the disc lacks, which may be the start of a name instead.
    pub const UNKNOWN_COUNTRY: u32 = UNFINISHED + 6;
    /// The same for two capitals after a town: less than for a name in that town that starts so.
    pub const UNKNOWN_STATE: u32 = UNFINISHED;
    /// For taking "#5" for a flat, where it may be a house that the street lacks.
    pub const MARKED_FLAT: u32 = 8;
    pub const NEARBY_TOWN: u32 = 10;
    /// Only a place's category is typed, or a street's postal code, and not its name.
    pub const UNNAMED: u32 = 10;
    pub const NUMBER_AMONG: u32 = 4;
    pub const NUMBER_NEIGHBOUR: u32 = 9;
    pub const NUMBER_MISSING: u32 = 10;
    /// A second number that is taken for part of the missing one, and not for a postal code.
    pub const SECOND_NUMBER: u32 = 12;
    /// The most that distance adds: it orders namesakes, but a better match of the words wins.
    pub const FAR: f64 = 8.0;
    /// For each namesake listed already, so that a station is not buried under streets.
    pub const REPEATED: f64 = 2.0;

    pub fn left_out(words: usize) -> u32 {
        words
            .checked_sub(1)
            .map_or(0, |further| LEFT_OUT[0] + LEFT_OUT[1] * further as u32)
    }

    pub fn distance(metres: f64) -> f64 {
        FAR * metres / (metres + 10_000.0)
    }
}

/// The class in the rank of a state or an island, which unlike a country says where to look.
pub(crate) const NARROW_REGION: u8 = 5;

/// The most words in a house's number or name.
const LONGEST_NUMBER: usize = 10;

pub(super) struct Word {
    pub text: String,
    pub equivalents: Vec<String>,
    /// The cost of taking it for the start of a word, if it may be.
    pub unfinished: Option<u32>,
    pub may_be_mistyped: bool,
    /// Such as "bis", after a number.
    is_suffix: bool,
    extra: Option<Extra>,
}

impl Word {
    pub fn is_number(&self) -> bool {
        self.text.starts_with(|it: char| it.is_ascii_digit())
    }

    pub fn may_start_code(&self) -> bool {
        self.extra == Some(Extra::Code)
    }

    /// The cost of passing it over, if it may be. `may_have_code` says whether the destination may
    /// have a postal code that the index lacks.
    pub fn cost_as_extra(&self, has_number: bool, may_have_code: bool) -> Option<u32> {
        match self.extra? {
            Extra::Filler => Some(cost::FILLER),
            Extra::Flat => Some(0),
            Extra::Extension => has_number.then_some(0),
            Extra::Code => may_have_code.then_some(cost::UNKNOWN_CODE),
            Extra::RestOfCode => may_have_code.then_some(cost::UNKNOWN_CODE / 2),
        }
    }

    /// Whether the index may have it for no entry that it is part of.
    pub fn is_optional(&self) -> bool {
        !is_house_term(&self.text) || self.extra.is_some() || self.is_suffix
    }

    /// The cost of taking it for this word of the index.
    pub fn cost(&self, other: &str) -> Option<u32> {
        if self.text == other {
            return Some(0);
        }
        if self.equivalents.iter().any(|it| it == other) {
            return Some(cost::ABBREVIATED);
        }
        let unfinished = match other.strip_prefix(&self.text) {
            Some("st" | "nd" | "rd" | "th") if self.is_number() => Some(cost::ORDINAL),
            Some(_) => self.unfinished,
            None => None,
        };
        let is_mistyped = || {
            self.text.len().abs_diff(other.len()) <= 4
                && strsim::osa_distance(&self.text, other) == 1
        };
        unfinished.or_else(|| (self.may_be_mistyped && is_mistyped()).then_some(cost::MISTYPED))
    }
}

/// Whether a word of a house's number is in the index. Numbers and single letters are not: nearly
/// every street would have them.
pub(crate) fn is_house_term(word: &str) -> bool {
    !has_digit(word) && !is_letter(word)
}

pub(super) struct Reading {
    pub words: Vec<Word>,
    /// What it took to get these words from the query.
    pub cost: u32,
    /// A space was put in or taken out, so two numbers may have been typed as one.
    pub is_respaced: bool,
    /// Each stretch of the words, as the house number that it would be.
    pub numbers: Vec<(std::ops::Range<usize>, String)>,
}

impl Reading {
    /// `typed` is the query in lower case.
    pub fn new((texts, typed): (&[String], &str), cost: u32, allows_mistakes: bool) -> Self {
        let extras = extras::of(texts);
        // Letters alone would stand for nearly every name.
        let has_word = texts.iter().any(|it| is_house_term(it) && it.len() > 3);
        let is_initial = |text: &str| {
            let mut dotted = typed.split_inclusive(['.', ' ', ',']);
            has_word && is_letter(text) && dotted.any(|it| it.strip_suffix('.') == Some(text))
        };
        let word = |(place, text): (usize, &String)| {
            let (length, is_last) = (text.chars().count(), place + 1 == texts.len());
            let unfinished = match () {
                _ if is_digits(text) => None,
                _ if is_last => Some(cost::UNFINISHED),
                _ => (length >= 3 || is_initial(text)).then_some(cost::CUT_SHORT),
            };
            // Alone, a short word with a mistake could be anything.
            let shortest = if texts.len() == 1 { 4 } else { 2 };
            Word {
                text: text.clone(),
                equivalents: equivalents(text),
                unfinished,
                is_suffix: SUFFIXES.contains(&text.as_str())
                    && texts[..place]
                        .last()
                        .is_some_and(|it| it.ends_with(|it: char| it.is_ascii_digit()))
                    || is_mark(text) && texts[..place].iter().any(|it| has_digit(it)),
                extra: extras[place],
                may_be_mistyped: allows_mistakes && !has_digit(text) && length >= shortest,
            }
        };
        let parted = extras::parted_by_mark(typed);
        let is_parted = |words: &[String]| {
            (parted.as_ref()).is_some_and(|pair| words.windows(2).any(|it| it == pair))
        };
        let starts = 0..texts.len();
        let spans = starts.flat_map(|start| {
            (start + 1..=texts.len().min(start + LONGEST_NUMBER)).map(move |end| start..end)
        });
        let number = |span: std::ops::Range<usize>| {
            (span.clone(), joined(texts[span].iter().map(String::as_str)))
        };
        Self {
            words: texts.iter().enumerate().map(word).collect(),
            cost,
            is_respaced: false,
            numbers: spans
                .filter(|span| span.len() < texts.len() && extras[span.start] != Some(Extra::Flat))
                .filter(|span| !is_parted(&texts[span.clone()]))
                .map(number)
                .collect(),
        }
    }

    /// Whether one of its words may stand for this one of the index.
    pub fn has(&self, other: &str) -> bool {
        self.words.iter().any(|word| word.cost(other).is_some())
    }

    /// Whether it may be a house's number and postal code, which need no street.
    pub fn has_two_numbers(&self) -> bool {
        self.words
            .iter()
            .filter(|word| has_digit(&word.text))
            .count()
            >= 2
    }
}
