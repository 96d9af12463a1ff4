//! Compares a reading with one entry: every word must be part of its name, or say where it is.

use std::ops::Range;

use kiwic_emit::index::{Entry, EntryKind, Spot};

use super::hit::{Hit, Kind, filled};
use super::numbers::{self, Fit};
use super::reading::{Reading, Word, cost};
use super::words::{spellings, words};
use crate::base::sphere::{self, Degrees};

/// How far from the places that are known to have a postal code another may have it.
const CODE_REACH_M: f64 = 3_000.0;

/// A result, and how good it is.
pub(super) struct Match {
    pub hit: Hit,
    /// What counts against its words.
    pub cost: u32,
    /// The entry's rank; an address has the best.
    pub rank: u8,
}

/// A word that is not of the name, and the cost of meaning it.
type Context = (String, u32);

/// The words of an entry.
pub(super) struct Target {
    /// Each spelling, and whether the query has it letter for letter.
    names: Vec<(Vec<String>, bool)>,
    context: Vec<Context>,
    /// Where the words of the category start in the context.
    category_start: usize,
    /// It may have the typed postal code, though the index does not say so.
    may_have_code: bool,
}

fn context_of(text: &str, cost: u32) -> impl Iterator<Item = Context> + use<> {
    spellings(text)
        .into_iter()
        .flatten()
        .map(move |word| (word, cost))
}

/// A street or a town may have more codes than the index knows, and a place only one. After the name
/// of a place, a number that is no code on the disc is more likely part of a name.
fn may_have_code(entry: &Entry, known: &[Degrees]) -> bool {
    let is_near = |&at: &Degrees| sphere::metres(at, entry.at.degrees()) <= CODE_REACH_M;
    match entry.kind {
        EntryKind::Place => entry.postal_codes.is_empty() && known.iter().any(is_near),
        EntryKind::PostalCode => false,
        _ => known.is_empty() || known.iter().any(is_near),
    }
}

impl Target {
    /// `typed` is the query in lower case, and `code` the places that have its postal code.
    pub fn new(entry: &Entry, typed: &str, code: &[Degrees]) -> Self {
        let spelled = |name: &String| {
            let is_typed = typed.contains(&name.to_lowercase());
            spellings(name)
                .into_iter()
                .map(move |words| (words, is_typed))
        };
        let mut context: Vec<_> = context_of(&entry.town, cost::TOWN).collect();
        context.extend(
            entry
                .nearby
                .iter()
                .flat_map(|it| context_of(it, cost::NEARBY_TOWN)),
        );
        context.extend(
            entry
                .postal_codes
                .iter()
                .flat_map(|it| context_of(it, cost::POSTAL_CODE)),
        );
        context.extend(context_of(&entry.address, cost::DETAIL));
        let category_start = context.len();
        let category = [&entry.category, &entry.subcategory]
            .into_iter()
            .flat_map(|it| words(it));
        context.extend(category.map(|word| (word, cost::DETAIL)));
        let mut names: Vec<_> = entry.names.iter().flat_map(spelled).collect();
        names.extend(names.is_empty().then(Default::default));
        Self {
            names,
            context,
            category_start,
            may_have_code: may_have_code(entry, code),
        }
    }

    /// Whether the houses are worth reading.
    pub fn may_have_the_house(&self, entry: &Entry, reading: &Reading) -> bool {
        let is_typed = |code: &String| spell_out(reading.words.iter(), code);
        self.is_named_in_part(reading)
            || reading.has_two_numbers() && entry.postal_codes.iter().any(is_typed)
    }

    fn is_named_in_part(&self, reading: &Reading) -> bool {
        (self.names.iter().flat_map(|name| &name.0)).any(|own| reading.has(own))
    }

    fn is_named_in_full(&self, reading: &Reading) -> bool {
        let mut names = self.names.iter().map(|name| &name.0);
        names.any(|name| !name.is_empty() && name.iter().all(|own| reading.has(own)))
    }

    /// The least cost of all words but those of `number`, for a house with this postal code and town.
    fn cost(
        &self,
        reading: &Reading,
        number: Range<usize>,
        [code, town]: [&str; 2],
    ) -> Option<u32> {
        let more: Vec<_> = context_of(code, 0).chain(context_of(town, 0)).collect();
        let words = reading.words.iter().enumerate();
        let words: Vec<_> = words
            .filter(|it| !number.contains(&it.0))
            .map(|it| it.1)
            .collect();
        // What is left of the query must be clear without its postal code.
        let may_have_code = self.may_have_code && code.is_empty() && self.is_named_in_full(reading);
        let outside_name = |word: &&Word| {
            let context = self.context.iter().chain(&more).enumerate();
            let costs = context.filter_map(|(place, (other, base))| {
                let own = word.cost(other)?;
                let is_category = (self.category_start..self.context.len()).contains(&place);
                let is_doubtful = own == cost::UNFINISHED && !number.is_empty();
                let base = base + u32::from(is_doubtful) * cost::UNFINISHED_TOWN;
                (own == 0 || !is_category).then_some((own + base, own, is_category))
            });
            let extra = word.cost_as_extra(!number.is_empty(), may_have_code);
            costs.chain(extra.map(|cost| (cost, 0, false))).min()
        };
        let outside: Vec<_> = words.iter().map(outside_name).collect();
        let has_code = reading.has_two_numbers() && spell_out(words.iter().copied(), code);
        let of_name = |(name, is_typed): &(Vec<String>, bool)| {
            let respelled = if *is_typed { 0 } else { cost::RESPELLED };
            Some(assign(&words, name, &outside, has_code)? + respelled)
        };
        Some(reading.cost + self.names.iter().filter_map(of_name).min()?)
    }

    /// The entry itself, and those of its houses that the reading names.
    pub fn matches(&self, entry: &Entry, reading: &Reading) -> Vec<Match> {
        let mut found = self.houses(entry, reading);
        let mut own = self.cost(reading, 0..0, ["", ""]);
        let is_doubtful = own.is_none_or(|cost| cost >= cost::UNKNOWN_CODE);
        if is_doubtful && found.is_empty() && entry.kind == EntryKind::Street {
            let is_number = |span: &Range<usize>| {
                let words = &reading.words[span.clone()];
                words.len() <= 2 && words[0].is_number() && words.iter().all(Word::is_optional)
            };
            let spans = reading
                .numbers
                .iter()
                .map(|it| it.0.clone())
                .filter(is_number);
            let without = |span: Range<usize>| {
                let more = reading.words[span.clone()][1..].iter().any(Word::is_number);
                let number = cost::NUMBER_MISSING + u32::from(more) * cost::SECOND_NUMBER;
                Some(self.cost(reading, span, ["", ""])? + number)
            };
            own = spans.filter_map(without).chain(own).min();
        }
        if let Some(cost) =
            own.filter(|_| !matches!(entry.kind, EntryKind::Houses | EntryKind::Region))
        {
            let (hit, rank) = (Hit::of(entry), entry.rank);
            found.push(Match { hit, cost, rank });
        }
        found
    }

    fn houses(&self, entry: &Entry, reading: &Reading) -> Vec<Match> {
        let mut found = Vec::new();
        let mut add = |span: &Range<usize>,
                       extra,
                       [number, postal_code, town]: [&str; 3],
                       [at, access]: [Spot; 2]| {
            let Some(rest) = self.cost(reading, span.clone(), [postal_code, town]) else {
                return;
            };
            let street = Hit::of(entry);
            let hit = Hit {
                kind: Kind::Address,
                name: match span.start {
                    0 => format!("{number} {}", street.name),
                    _ => format!("{} {number}", street.name),
                },
                town: filled(town).or(street.town.clone()),
                postal_code: filled(postal_code),
                position: at.degrees(),
                access: access.degrees(),
                ..street
            };
            let (cost, rank) = (rest + extra, 0);
            found.push(Match { hit, cost, rank });
        };
        for house in &entry.houses {
            let plain = numbers::plain(&house.number);
            for (span, typed) in &reading.numbers {
                let extra = match numbers::fit((&house.number, &plain), typed) {
                    None => continue,
                    Some(Fit::Exact) => 0,
                    Some(Fit::Among) => cost::NUMBER_AMONG,
                    Some(Fit::First) if reading.is_respaced || !self.is_named_in_part(reading) => {
                        continue;
                    }
                    Some(Fit::Neighbour | Fit::First) => cost::NUMBER_NEIGHBOUR,
                };
                add(
                    span,
                    extra,
                    [&house.number, &house.postal_code, &house.town],
                    [house.at, house.access],
                );
            }
        }
        for range in &entry.ranges {
            for (span, typed) in &reading.numbers {
                if let Some((number, share)) = numbers::in_range(range, typed) {
                    let line: Vec<_> = range.line.iter().map(|spot| spot.degrees()).collect();
                    let at = Spot::from_degrees(sphere::along(&line, share).1);
                    add(
                        span,
                        cost::NUMBER_AMONG,
                        [&number.to_string(), &range.postal_code, ""],
                        [at; 2],
                    );
                }
            }
        }
        // Where the very house is known, its neighbours are no answer.
        let least = found.iter().map(|it| it.cost).min().unwrap_or(0);
        found.retain(|it| it.cost < least + cost::NUMBER_AMONG);
        found
    }
}

/// Whether the words have all of a postal code.
fn spell_out<'a>(typed: impl Iterator<Item = &'a Word> + Clone, code: &str) -> bool {
    let parts = words(code);
    let is_typed = |part: &String| typed.clone().any(|word| word.text == *part);
    !parts.is_empty() && parts.iter().all(is_typed)
}

/// Gives each word a word of the name, the cheapest pairs first, or else its meaning outside the
/// name: the whole cost of that, the part of it that is for spelling, and whether it is a category.
/// With `has_code`, the words name a house without any of the name.
fn assign(
    words: &[&Word],
    name: &[String],
    outside: &[Option<(u32, u32, bool)>],
    has_code: bool,
) -> Option<u32> {
    let pairs = words.iter().enumerate().flat_map(|(typed, word)| {
        let own = name.iter().enumerate();
        own.filter_map(move |(own, other)| Some((word.cost(other)?, typed, own)))
    });
    let mut pairs: Vec<_> = pairs.collect();
    pairs.sort_unstable();
    let (mut taken, mut is_used) = (vec![None; words.len()], vec![false; name.len()]);
    for (cost, typed, own) in pairs {
        // A word that is a town's to the letter does not also start the name, as in "Vaduzer Weg".
        let is_better_outside = outside[typed].is_some_and(|it| it.0 + cost::left_out(1) < cost);
        if taken[typed].is_none() && !is_used[own] && !is_better_outside {
            (taken[typed], is_used[own]) = (Some((cost, own)), true);
        }
    }
    let (mut sum, mut mistakes, mut has_category) = (0, 0, false);
    for (taken, outside) in taken.iter().zip(outside) {
        let (whole, for_spelling, is_category) =
            taken.map(|it| (it.0, it.0, false)).or(*outside)?;
        sum += whole;
        mistakes += u32::from(for_spelling == cost::MISTYPED);
        has_category |= is_category;
    }
    let order: Vec<_> = taken.iter().flatten().map(|it| it.1).collect();
    let for_name = match order.len() {
        0 if has_category || has_code => cost::UNNAMED,
        0 => return None,
        typed => cost::left_out(name.len() - typed),
    };
    (mistakes <= 1).then(|| {
        sum + for_name
            + if order.is_sorted() {
                0
            } else {
                cost::REORDERED
            }
    })
}
