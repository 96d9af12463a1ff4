//! Brings a record's values into the form that the rules expect.

use std::collections::BTreeMap;

use super::plan::Plan;
use crate::profile;
use crate::read::gis::tables::record::{Record, Values};
use crate::read::gis::values::flaw::Decoded;
use crate::read::gis::values::numbers::{count, decimal, is_digits};

impl Plan<'_> {
    pub(crate) fn tidy(&self, Record { values, .. }: &mut Record) -> Decoded {
        for &list in &self.tag_lists {
            let mut scratch = String::new();
            for (key, value) in values.get(list).map(tags).unwrap_or_default() {
                if let Some((slot, _)) = self
                    .selection
                    .slot_of(&key, &mut scratch)
                    .filter(|&(slot, _)| values.get(slot).is_none())
                {
                    values.set(slot, &value)?;
                }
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
        Ok(())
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

/// The pairs of a JSON object, or of PostgreSQL's `"key"=>"value","key"=>"value"`.
fn tags(list: &str) -> Vec<(String, String)> {
    if let Ok(object) = serde_json::from_str::<BTreeMap<String, String>>(list) {
        return object.into_iter().collect();
    }
    let mut characters = list.chars();
    let mut quoted = || {
        characters.find(|&c| c == '"')?;
        let mut text = String::new();
        loop {
            match characters.next()? {
                '"' => return Some(text),
                '\\' => text.extend(characters.next()),
                other => text.push(other),
            }
        }
    };
    std::iter::from_fn(|| Some((quoted()?, quoted()?))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_notations_of_a_tag_list_give_its_pairs() {
        let pairs = [
            ("name".to_owned(), "The \"A\", road".to_owned()),
            ("oneway".into(), "yes".into()),
        ];
        assert_eq!(tags(r#""name"=>"The \"A\", road","oneway"=>"yes""#), pairs);
        assert_eq!(tags(r#"{"name":"The \"A\", road","oneway":"yes"}"#), pairs);
    }
}
