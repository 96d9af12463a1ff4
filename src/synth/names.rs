//! Made-up names of places and streets.

use fastrand::Rng;

use super::land::{Seed, Square, Topic};

#[rustfmt::skip]
const STEMS: &[&str] = &[
    "Al", "Ash", "Bel", "Birch", "Brad", "Cal", "Clay", "Cold", "Dal", "Dun", "East", "Elm",
    "Fair", "Fern", "Glen", "Green", "Hal", "Hazel", "High", "Kel", "Kings", "Lang", "Lin",
    "Mar", "Mill", "Nor", "Oak", "Pen", "Raven", "Red", "Rose", "Sand", "Stan", "Stone", "Thorn",
    "Wal", "West", "White", "Win", "Wool",
];
#[rustfmt::skip]
const MIDDLES: &[&str] = &["", "", "", "", "", "", "", "en", "er", "ing", "is", "o"];
#[rustfmt::skip]
const ENDINGS: &[&str] = &[
    "borough", "bourne", "bridge", "brook", "bury", "by", "combe", "cote", "dale", "field",
    "ford", "gate", "ham", "holm", "hurst", "ley", "mere", "minster", "stead", "stow", "thorpe",
    "ton", "wick", "worth",
];
#[rustfmt::skip]
const STREETS: &[&str] = &[
    "Abbey", "Acacia", "Alder", "Bakery", "Beech", "Bell", "Brewery", "Castle", "Cedar",
    "Chapel", "Cherry", "Chestnut", "Church", "College", "Cooper", "Crown", "Dairy", "Dove",
    "Forge", "Foundry", "Garden", "Granary", "Hawthorn", "Heron", "Holly", "Juniper", "Lark",
    "Laurel", "Linden", "Maple", "Mason", "Meadow", "Mulberry", "Orchard", "Park", "Poplar",
    "Pottery", "Quarry", "Rowan", "Saddler", "School", "Spring", "Swan", "Tannery", "Tower",
    "Vine", "Walnut", "Weaver", "Well", "Willow", "Wren", "Yew",
];

pub(super) fn pick<T: Copy>(dice: &mut Rng, choices: &[T]) -> T {
    // Not `usize`, whose draws differ between 32 and 64 bits.
    choices[dice.u32(..choices.len() as u32) as usize]
}

pub(super) fn town(seed: Seed, square: Square) -> String {
    let mut dice = seed.dice(Topic::Name, square);
    [STEMS, MIDDLES, ENDINGS]
        .map(|parts| pick(&mut dice, parts))
        .concat()
}

pub(super) fn country(seed: Seed) -> String {
    let mut dice = seed.dice(Topic::Name, [i32::MAX; 2]);
    [STEMS, &["andia", "ovia", "onia", "eland", "imark"]]
        .map(|parts| pick(&mut dice, parts))
        .concat()
}

/// Consecutive numbers give different names, as many as any town has parallel streets.
pub(super) fn street(number: u32, kind: &str) -> String {
    /// Shares no factor with the length of the list, and hides its alphabetical order.
    const STRIDE: usize = 19;
    [STREETS[number as usize * STRIDE % STREETS.len()], " ", kind].concat()
}
