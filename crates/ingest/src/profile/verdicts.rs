//! Remembers what the rules made of features, since most differ only in their names.

use rustc_hash::FxHashMap;

use super::classifier::{Classifier, Form, Match};
use super::condition::{Regard, Values};
use crate::Shape;

/// With so many kinds of feature known, all are forgotten.
const MOST_KEPT: usize = 2048;

/// What the rules make of a feature.
pub(crate) struct Verdict {
    /// What [`Classifier::classify`] gives.
    pub matches: Vec<Match>,
    /// A rule for places or boundaries holds.
    pub is_listed: bool,
    /// It is a line of which no rule makes anything, and would be an area if it closed.
    pub is_open_area: bool,
}

impl Verdict {
    fn new(classifier: &Classifier, values: &Values, form: Form) -> Self {
        let matches: Vec<_> = classifier.classify(values, form).collect();
        let is_area =
            |it| matches!(it, Match::Feature { class, .. } if class.shape() == Shape::Area);
        Self {
            is_listed: classifier.lister.rules.any_holds(values),
            is_open_area: form == Form::Line
                && matches.is_empty()
                && classifier.classify(values, Form::ClosedLine).any(is_area),
            matches,
        }
    }
}

/// The verdicts of one classifier.
#[derive(Default)]
pub(crate) struct Verdicts {
    /// By the form and all that the rules look at.
    places: FxHashMap<Box<[u8]>, usize>,
    verdicts: Vec<Verdict>,
    question: Vec<u8>,
}

impl Verdicts {
    pub fn of(&mut self, classifier: &Classifier, values: &Values, form: Form) -> &Verdict {
        self.question.clear();
        self.question.push(form as u8);
        for (key, value) in values.filled().filter(|(_, value)| !value.is_empty()) {
            let Some(regard) = classifier.regards.get(key.number()) else {
                continue;
            };
            self.question.extend((key.number() as u32).to_le_bytes());
            if *regard == Regard::Value {
                self.question.extend_from_slice(value.as_bytes());
            }
            // No text in UTF-8 has this byte.
            self.question.push(u8::MAX);
        }
        let place = self.places.get(&self.question[..]).copied();
        let place = place.unwrap_or_else(|| {
            if self.verdicts.len() == MOST_KEPT {
                self.verdicts.clear();
                self.places.clear();
            }
            self.places
                .insert(self.question[..].into(), self.verdicts.len());
            self.verdicts.push(Verdict::new(classifier, values, form));
            self.verdicts.len() - 1
        });
        &self.verdicts[place]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Profile, TimedRestrictions};

    #[test]
    fn a_verdict_is_shared_only_by_features_that_the_rules_cannot_tell_apart() {
        let rules = "fields.name = ['name', 'title']
            rules = [{ when.title = 'Lido', class = 'water' }, { when.name = '*', class = 'park' }]";
        let profile = Profile::built_in(rules).unwrap();
        let classifier = Classifier::new(&profile, None, TimedRestrictions::Always);
        let mut verdicts = Verdicts::default();
        for (key, value) in [
            ("name", "A"),
            ("name", "B"),
            ("name", " "),
            ("title", "Lido"),
            ("title", "C"),
        ] {
            for form in [Form::Area, Form::Line] {
                let mut values = classifier.values();
                values.set(classifier.key(key.as_bytes()).unwrap(), value);
                let fresh: Vec<_> = classifier.classify(&values, form).collect();
                assert_eq!(verdicts.of(&classifier, &values, form).matches, fresh);
            }
        }
        assert_eq!(verdicts.verdicts.len(), 8);
    }
}
