//! Reads a road's speed limits and its duration.

use super::condition::{Key, Keys, Values};
use super::words::Words;
use super::{Profile, quantity};
use crate::model::passage::{Passage, Topic};

pub(super) struct Limits {
    /// For each direction: its own fields, then those for both.
    stated: [Vec<Key>; 2],
    zones: Vec<Key>,
    duration: Vec<Key>,
    words: Words<u8>,
    /// Of a list such as `50;30`, take the first value and not the lowest.
    pub takes_first: bool,
}

impl Limits {
    pub fn new(profile: &Profile, keys: &mut Keys) -> Self {
        let fields = &profile.fields;
        let mut list = |names: &Option<Vec<String>>| -> Vec<Key> {
            names.iter().flatten().map(|name| keys.add(name)).collect()
        };
        let common = list(&fields.speed_limit);
        let own = [&fields.speed_limit_forward, &fields.speed_limit_backward];
        Self {
            stated: own.map(|own| [list(own), common.clone()].concat()),
            zones: list(&fields.speed_zone),
            duration: list(&fields.duration),
            words: Words::new(&profile.speed_words),
            takes_first: false,
        }
    }

    /// The limit in km/h for one direction. `doubt` hears of each field that cannot be read.
    pub fn speed(
        &self,
        values: &Values,
        reversed: bool,
        mut doubt: impl FnMut(Topic, Key),
    ) -> Option<u8> {
        for &key in &self.stated[usize::from(reversed)] {
            let text = values.get(key);
            if text.is_empty() {
                continue;
            }
            let parts = text
                .split([';', '|'])
                .take(if self.takes_first { 1 } else { usize::MAX });
            let read = parts.filter_map(|part| quantity::speed(part).or_else(|| self.word(part)));
            match read.min() {
                Some(0) => {}
                Some(limit) => return Some(limit),
                // Layers write 0 and below for unknown.
                None if text.starts_with(['0', '-']) => {}
                None => doubt(Topic::SpeedLimit, key),
            }
        }
        let zones = self.zones.iter().map(|&key| values.get(key));
        zones
            .filter(|text| text.contains(':'))
            .find_map(|text| self.word(text))
            .filter(|&limit| limit > 0)
    }

    /// A word such as `DE:zone:30` is looked up with its country, then without.
    fn word(&self, text: &str) -> Option<u8> {
        let text = text.trim().to_ascii_lowercase().replace("zone:", "zone");
        let without_country = || self.words.get(text.split_once(':')?.1);
        self.words.get(&text).or_else(without_country)
    }

    /// In the unit of [`Passage::duration`].
    pub fn duration(&self, values: &Values, mut doubt: impl FnMut(Topic, Key)) -> u16 {
        let Some((key, text)) = values.first(&self.duration) else {
            return 0;
        };
        let units = |seconds: f64| (seconds / f64::from(Passage::DURATION_SECONDS)).ceil() as u64;
        let read = quantity::duration(text).and_then(|seconds| u16::try_from(units(seconds)).ok());
        read.unwrap_or_else(|| {
            doubt(Topic::Duration, key);
            0
        })
    }
}
