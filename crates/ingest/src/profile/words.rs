//! Looks up the values of a field in one of a profile's tables.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

pub(super) struct Words<T>(FxHashMap<String, T>);

impl<T: Copy> Words<T> {
    pub fn new(table: &BTreeMap<String, T>) -> Self {
        let entry = |(word, &meaning): (&String, &T)| (word.trim().to_ascii_lowercase(), meaning);
        Self(table.iter().map(entry).collect())
    }

    /// Letter case does not count, nor do the zeros that a column of reals puts after a code.
    pub fn get(&self, word: &str) -> Option<T> {
        let word = word.trim();
        let plain = || {
            let whole = word
                .split_once('.')
                .filter(|(_, rest)| rest.bytes().all(|b| b == b'0'));
            whole.map_or(word, |(whole, _)| whole).to_ascii_lowercase()
        };
        self.0.get(word).or_else(|| self.0.get(&plain())).copied()
    }

    /// The meaning of each value of a list such as `bus;taxi`; `None` for one that has none.
    pub fn each(&self, list: &str) -> impl Iterator<Item = Option<T>> + Clone {
        let words = list
            .split([';', ','])
            .filter(|word| !word.trim().is_empty());
        words.map(|word| self.get(word))
    }
}
