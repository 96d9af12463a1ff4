//! Tests rows with conditions of the rule language.

use std::collections::BTreeMap;

use super::record::Values;
use super::selection::Selection;
use crate::profile::{Classifier, Form, Key};
use crate::{Kind, Patterns, Profile, Rule, TimedRestrictions};

pub(crate) struct Filter {
    classifier: Classifier,
    keys: Vec<(Key, usize)>,
}

impl Filter {
    /// Passes the rows in which every one of these fields matches.
    pub(crate) fn when(tests: &BTreeMap<String, Patterns>, selection: &mut Selection) -> Self {
        Self::any_of([[tests, &BTreeMap::new()]], selection)
    }

    /// Passes the rows that meet one of these conditions, each a `when` and an `unless`.
    pub(crate) fn any_of<'a>(
        conditions: impl IntoIterator<Item = [&'a BTreeMap<String, Patterns>; 2]>,
        selection: &mut Selection,
    ) -> Self {
        let rules = conditions.into_iter().map(|[when, unless]| Rule {
            when: when.clone(),
            unless: unless.clone(),
            ..Rule::new(Kind::Skip)
        });
        let profile = Profile {
            rules: rules.collect(),
            ..Profile::default()
        };
        let classifier = Classifier::new(&profile, None, TimedRestrictions::Always);
        let keys = classifier.keys();
        let keys = keys
            .map(|(key, name)| (key, selection.select(name)))
            .collect();
        Self { classifier, keys }
    }

    pub(crate) fn passes(&self, values: &Values) -> bool {
        let mut filled = self.classifier.values();
        for &(key, slot) in &self.keys {
            filled.set(key, values.get(slot).unwrap_or_default());
        }
        self.classifier
            .classify(&filled, Form::Line)
            .next()
            .is_some()
    }
}
