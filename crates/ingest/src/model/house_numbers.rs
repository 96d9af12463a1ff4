//! The numbers that a range of houses holds, given by its first and its last.

/// How far apart the numbers between two are: if both are odd or both even, so are all.
pub fn step([first, last]: [u32; 2]) -> u32 {
    if first.abs_diff(last) % 2 == 0 { 2 } else { 1 }
}

/// The number of the house so many steps after the first.
pub fn nth(ends @ [first, last]: [u32; 2], steps: u32) -> u32 {
    match first <= last {
        true => first + steps * step(ends),
        false => first - steps * step(ends),
    }
}

/// Whether a house is known by words, rather than by a number with a letter or two.
pub fn is_name(number: &str) -> bool {
    number.chars().filter(|it| it.is_alphabetic()).count() > 2
}
