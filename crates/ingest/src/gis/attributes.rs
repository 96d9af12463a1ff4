//! Brings a record's values into the form that the rules expect.

use std::collections::BTreeMap;

use super::plan::Plan;
use super::record::{Decoded, Values};
use crate::profile;

impl Plan<'_> {
    pub(super) fn tidy(&self, values: &mut Values) -> Decoded {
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
        for &(slot, unit) in &self.numbers {
            let is_plain =
                |text: &str| unit.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
            if let Some(number) = values
                .get(slot)
                .filter(|text| !is_plain(text))
                .and_then(number)
            {
                values.set_displayed(slot, format_args!("{number}{unit}"));
            }
        }
        Ok(())
    }

    pub(super) fn rule_values<'a>(&self, values: &'a Values) -> profile::Values<'a> {
        let mut filled = self.classifier.values();
        self.keys
            .iter()
            .filter_map(|&(key, slot)| Some((key, values.get(slot)?)))
            .for_each(|(key, value)| filled.set(key, value));
        filled
    }
}

/// A number in any locale. Three digits after a comma are thousands, as no speed or rank needs them.
pub(super) fn number(text: &str) -> Option<f64> {
    let parsed = text.parse().ok().or_else(|| {
        let plain: String = text
            .chars()
            .filter(|&c| !c.is_whitespace() && c != '\'')
            .map(|c| if c == '\u{2212}' { '-' } else { c })
            .collect();
        let (whole, fraction) = plain
            .rsplit_once(['.', ','])
            .filter(|(_, fraction)| fraction.len() != 3)
            .unwrap_or((&plain, "0"));
        format!("{}.{fraction}", whole.replace(['.', ','], ""))
            .parse()
            .ok()
    });
    parsed.filter(|number: &f64| number.is_finite())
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
    fn numbers_read_alike_in_every_locale() {
        for text in [
            "7206000",
            "7,206,000",
            "7.206.000",
            "7 206 000,0",
            "7'206'000",
            "7.206e6",
        ] {
            assert_eq!(number(text), Some(7_206_000.0), "{text}");
        }
        assert_eq!(
            [number("47,5"), number("30 mph"), number("none")],
            [Some(47.5), None, None]
        );
    }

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
