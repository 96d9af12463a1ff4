//! A profile compiled for use on many features.

use super::clauses::Clauses;
use super::condition::{Condition, Key, Keys, Regard, Values};
use super::driving::{Driving, RoadReading, RoadRule, SpotReading};
use super::search::ListRules;
use super::search::Lister;
use super::signs::Signs;
use super::{Profile, TimedRestrictions, population};
use crate::{Class, Direction, Kind, Name, RoadText, Shape};

/// The geometry that a source offers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Point,
    Line,
    /// An OpenStreetMap way that ends where it starts: a line or an area, as its tags decide.
    ClosedLine,
    Area,
}

impl Form {
    fn is(self, shape: Shape) -> bool {
        matches!(
            (self, shape),
            (Self::Point, Shape::Point)
                | (Self::Line | Self::ClosedLine, Shape::Line)
                | (Self::Area | Self::ClosedLine, Shape::Area)
        )
    }

    /// An area also gives a label at its middle, and a border along its outline.
    fn can_make(self, kind: Kind) -> bool {
        match kind {
            Kind::Skip => true,
            Kind::Road(_) => self.is(Shape::Line),
            Kind::Feature(class) if class.is_border() => self != Self::Point,
            Kind::Feature(class) => {
                self.is(class.shape()) || (class.shape() == Shape::Point && self.is(Shape::Area))
            }
        }
    }
}

/// What a rule made of a feature.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Match {
    Road(RoadReading),
    Feature { class: Class, max_level: i8 },
    Skip,
}

struct CompiledRule {
    condition: Condition,
    /// Whether it applies to each [`Form`].
    forms: [bool; 4],
    outcome: Outcome,
    also: bool,
}

enum Outcome {
    Road(RoadRule),
    Other(Match),
}

pub(crate) struct Classifier {
    keys: Keys,
    /// How much of each field decides what a feature is. Those that come later do not.
    pub(super) regards: Vec<Regard>,
    rules: Vec<CompiledRule>,
    driving: Driving,
    signs: Signs,
    pub lister: Lister,
    name: Vec<Key>,
    number: Vec<Key>,
    exit_number: Vec<Key>,
    importance: Vec<Key>,
}

/// A code as it is typed, as tags spell it, and without its country: `zh-hant_tw` is also
/// `zh-Hant-TW` and `zh-Hant`.
fn language_codes(typed: &str) -> Vec<String> {
    let cased = |(place, part): (usize, &str)| match (place, part.len()) {
        (1.., 2) => part.to_ascii_uppercase(),
        (1.., 4) if part.is_ascii() => {
            part[..1].to_ascii_uppercase() + &part[1..].to_ascii_lowercase()
        }
        _ => part.to_ascii_lowercase(),
    };
    let parts: Vec<_> = typed.split(['-', '_']).enumerate().map(cased).collect();
    let has_country = parts.len() > 1 && parts[parts.len() - 1].len() == 2;
    let general = &parts[..parts.len() - usize::from(has_country)];
    let mut codes = vec![typed.into(), parts.join("-"), general.join("-")];
    codes.dedup();
    codes
}

impl Classifier {
    pub fn new(profile: &Profile, language: Option<&str>, timed: TimedRestrictions) -> Self {
        const LANGUAGE: &str = "{language}";
        let mut keys = Keys::new(Clauses::new(&profile.access));
        let rule = |rule: &super::Rule| CompiledRule {
            condition: Condition::new(&rule.when, &rule.unless, &mut keys),
            forms: [Form::Point, Form::Line, Form::ClosedLine, Form::Area].map(|form| {
                form.can_make(rule.class) && rule.shape.is_none_or(|shape| form.is(shape))
            }),
            outcome: match rule.class {
                Kind::Road(class) => Outcome::Road(RoadRule::new(class, rule, profile)),
                Kind::Feature(class) => {
                    let level = rule.level.or(profile.levels.get(&rule.class).copied());
                    let max_level = level.unwrap_or(rule.class.max_level());
                    Outcome::Other(Match::Feature { class, max_level })
                }
                Kind::Skip => Outcome::Other(Match::Skip),
            },
            also: rule.also,
        };
        let rules = profile.rules.iter().map(rule).collect();
        let driving = Driving::new(profile, timed, &mut keys);
        let list_rules = ListRules::new(profile, &mut keys);
        let regards = keys.regards.clone();
        let codes = language.map(language_codes).unwrap_or_default();
        let keys_of = |keys: &mut Keys, names: &Option<Vec<String>>| {
            let filled = |name: &String| match name.contains(LANGUAGE) {
                true => (codes.iter().map(|code| name.replace(LANGUAGE, code))).collect(),
                false => vec![name.clone()],
            };
            let all = names.iter().flatten().flat_map(filled);
            all.map(|name| keys.add(&name)).collect()
        };
        let lister = Lister::new(list_rules, &profile.fields, &mut keys, keys_of);
        let mut field = |names: &Option<Vec<String>>| keys_of(&mut keys, names);
        Self {
            regards,
            lister,
            name: field(&profile.fields.name),
            number: field(&profile.fields.number),
            exit_number: field(&profile.fields.exit_number),
            importance: field(&profile.fields.importance),
            signs: Signs::new(&profile.fields, field),
            rules,
            driving,
            keys,
        }
    }

    /// Keeps those meanings of version 1 drawings that a profile cannot state.
    pub fn serve_first_drawings(&mut self) {
        self.driving.serve_first_drawings();
    }

    /// Makes a field available to the caller, whether or not a rule uses it.
    pub fn watch(&mut self, name: &str) -> Key {
        self.keys.add(name)
    }

    /// The key of a field, if the profile uses it.
    pub fn key(&self, name: &[u8]) -> Option<Key> {
        self.keys.find(name)
    }

    /// Every field that the profile uses.
    pub fn keys(&self) -> impl Iterator<Item = (Key, &str)> {
        self.keys.all()
    }

    /// Room for one feature's values at a time.
    pub fn values<'a>(&self) -> Values<'a> {
        self.keys.values()
    }

    /// What the rules make of a feature: nothing if none matches, several after `also`.
    pub fn classify<'a>(
        &'a self,
        values: &'a Values,
        form: Form,
    ) -> impl Iterator<Item = Match> + 'a {
        let mut rules = self.rules.iter();
        std::iter::from_fn(move || {
            let rule =
                rules.find(|rule| rule.forms[form as usize] && rule.condition.holds(values))?;
            if !rule.also {
                rules = [].iter();
            }
            Some(match &rule.outcome {
                Outcome::Road(rule) => Match::Road(self.driving.road(values, rule, &self.keys)),
                Outcome::Other(found) => found.clone(),
            })
        })
    }

    /// The first road that the rules make of a line.
    pub fn road(&self, values: &Values) -> Option<RoadReading> {
        self.classify(values, Form::Line)
            .find_map(|found| match found {
                Match::Road(reading) => Some(reading),
                _ => None,
            })
    }

    /// What a point means to a car, if it lies on a road.
    pub fn spot(&self, values: &Values) -> SpotReading {
        self.driving.spot(values, &self.keys)
    }

    pub fn name(&self, values: &Values) -> Name {
        values.name(&self.name)
    }

    /// The texts of a road on which traffic runs in this direction.
    pub fn road_text(&self, values: &Values, direction: Direction) -> RoadText {
        let [forward, backward] =
            [false, true].map(|back| self.signs.read(values, direction, back));
        let exit_number: String = values.text(&self.exit_number);
        RoadText {
            name: self.name(values),
            number: values.text(&self.number),
            destination_backward: (!backward.bytes().eq(forward.bytes())).then_some(backward),
            destination: forward,
            exit_backward: !exit_number.is_empty() && direction == Direction::Backward,
            exit_number,
            exit_name: String::new(),
        }
    }

    pub fn importance(&self, values: &Values) -> u32 {
        population::read(first_filled(values, &self.importance)).map_or(0, |number| number as u32)
    }
}

fn first_filled<'a>(values: &Values<'a>, keys: &[Key]) -> &'a str {
    values.first(keys).map_or("", |(_, value)| value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_project_s_rules_come_first_and_also_goes_on() {
        let base = "rules = [{ when.kind = 'lake', class = 'water' }, { class = 'park' }]";
        let project = "rules = [{ when.kind = 'lake', class = 'landmark', level = 4, also = true }]\nlevels.water = 2";
        let profile = Profile::built_in(base)
            .unwrap()
            .overridden_by(&Profile::built_in(project).unwrap());
        let classifier = Classifier::new(&profile, None, TimedRestrictions::Always);
        let mut values = classifier.values();
        values.set(classifier.key(b"kind").unwrap(), "lake");
        let expected = [
            Match::Feature {
                class: Class::Landmark,
                max_level: 4,
            },
            Match::Feature {
                class: Class::Water,
                max_level: 2,
            },
        ];
        assert_eq!(
            classifier.classify(&values, Form::Area).collect::<Vec<_>>(),
            expected
        );
        assert_eq!(classifier.classify(&values, Form::Line).count(), 0);
    }
}
