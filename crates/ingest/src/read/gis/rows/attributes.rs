//! Brings a record's values into the form that the rules expect.

use super::plan::Plan;
use crate::profile;
use crate::read::gis::tables::record::Values;
use crate::read::gis::values::flaw::Decoded;
use crate::read::gis::values::numbers::{count, decimal, is_digits};
use crate::read::gis::values::{tag_list, value_list};

impl Plan<'_> {
    /// Says whether its lists of tags could be read to their ends.
    pub(crate) fn tidy(&self, values: &mut Values) -> Decoded<bool> {
        let mut are_whole = true;
        for &list in &self.tag_lists {
            let mut scratch = String::new();
            let (pairs, is_whole) = tag_list::pairs(values.get(list).unwrap_or_default());
            are_whole &= is_whole;
            for (key, value) in pairs {
                if let Some((slot, _)) = self
                    .selection
                    .slot_of(&key, &mut scratch)
                    .filter(|&(slot, _)| values.get(slot).is_none())
                {
                    values.set(slot, &value)?;
                }
            }
        }
        for &(field, slot) in &self.value_lists {
            if let Some(value) = values
                .get(slot)
                .and_then(|text| value_list::as_tag(field, text))
            {
                values.set(slot, &value)?;
            }
        }
        let (speeds, unit) = &self.speeds;
        for &slot in speeds {
            let text = values
                .get(slot)
                .filter(|text| !(unit.is_empty() && is_digits(text)));
            if let Some(speed) = text.and_then(decimal) {
                values.set_displayed(slot, format_args!("{speed}{unit}"));
            }
        }
        for &slot in &self.counts {
            let marks = self.layer.format.grouping_marks();
            if let Some(number) = values
                .get(slot)
                .filter(|text| !is_digits(text))
                .and_then(|text| count(text, marks))
            {
                values.set_displayed(slot, number);
            }
        }
        Ok(are_whole)
    }

    pub(crate) fn rule_values<'a>(&self, values: &'a Values) -> profile::Values<'a> {
        let mut filled = self.classifier.values();
        self.keys
            .iter()
            .filter_map(|&(key, slot)| Some((key, values.get(slot)?)))
            .for_each(|(key, value)| filled.set(key, value));
        filled
    }
}
