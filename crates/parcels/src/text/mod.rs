//! Chooses the disc's character set, and spells names in it.

mod plain;
mod scripts;
mod speller;
mod stand_ins;
mod tally;
mod transliteration;

pub(crate) use plain::capitals;
pub(crate) use speller::Speller;
pub(crate) use tally::Tally;
