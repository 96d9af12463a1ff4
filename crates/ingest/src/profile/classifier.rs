//! A profile compiled for use on many features.

use super::condition::{Condition, Key, Keys, Values};
use super::{Attributes, Profile};
use crate::model::feature::printable;
use crate::{Class, Kind, Name, RoadClass, RoadText, RoadTraits, Shape};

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
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Match {
    Road(RoadTraits),
    Feature { class: Class, max_level: i8 },
    Skip,
}

struct CompiledRule {
    condition: Condition,
    /// Whether it applies to each [`Form`].
    forms: [bool; 4],
    kind: Kind,
    max_level: i8,
    set: Attributes,
    also: bool,
}

pub(crate) struct Classifier {
    keys: Keys,
    rules: Vec<CompiledRule>,
    adjustments: Vec<(Condition, Attributes)>,
    name: Vec<Key>,
    number: Vec<Key>,
    destination: Vec<Key>,
    destination_forward: Vec<Key>,
    destination_backward: Vec<Key>,
    exit_number: Vec<Key>,
    speed_limit: Vec<Key>,
    importance: Vec<Key>,
}

impl Classifier {
    pub fn new(profile: &Profile, language: Option<&str>) -> Self {
        const LANGUAGE: &str = "{language}";
        let mut keys = Keys::default();
        let rule = |rule: &super::Rule| CompiledRule {
            condition: Condition::new(&rule.when, &rule.unless, &mut keys),
            forms: [Form::Point, Form::Line, Form::ClosedLine, Form::Area].map(|form| {
                form.can_make(rule.class) && rule.shape.is_none_or(|shape| form.is(shape))
            }),
            kind: rule.class,
            max_level: rule
                .level
                .or(profile.levels.get(&rule.class).copied())
                .unwrap_or(rule.class.max_level()),
            set: Attributes {
                speed: rule.set.speed.or(profile.speeds.get(&rule.class).copied()),
                ..rule.set.clone()
            },
            also: rule.also,
        };
        let rules = profile.rules.iter().map(rule).collect();
        let adjustments = profile
            .adjustments
            .iter()
            .map(|it| {
                (
                    Condition::new(&it.when, &it.unless, &mut keys),
                    it.set.clone(),
                )
            })
            .collect();
        let mut field = |names: &Option<Vec<String>>| {
            let usable = names
                .iter()
                .flatten()
                .filter(|name| language.is_some() || !name.contains(LANGUAGE));
            usable
                .map(|name| keys.add(&name.replace(LANGUAGE, language.unwrap_or_default())))
                .collect()
        };
        Self {
            name: field(&profile.fields.name),
            number: field(&profile.fields.number),
            destination: field(&profile.fields.destination),
            destination_forward: field(&profile.fields.destination_forward),
            destination_backward: field(&profile.fields.destination_backward),
            exit_number: field(&profile.fields.exit_number),
            speed_limit: field(&profile.fields.speed_limit),
            importance: field(&profile.fields.importance),
            rules,
            adjustments,
            keys,
        }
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
            Some(match rule.kind {
                Kind::Road(class) => Match::Road(self.road(values, class, rule)),
                Kind::Feature(class) => Match::Feature {
                    class,
                    max_level: rule.max_level,
                },
                Kind::Skip => Match::Skip,
            })
        })
    }

    /// The attributes after every adjustment that matches.
    pub fn adjusted(&self, values: &Values, mut set: Attributes) -> Attributes {
        self.adjustments
            .iter()
            .filter(|(condition, _)| condition.holds(values))
            .for_each(|(_, later)| set.overlay(later));
        set
    }

    fn road(&self, values: &Values, class: RoadClass, rule: &CompiledRule) -> RoadTraits {
        let (set, plain) = (
            self.adjusted(values, rule.set.clone()),
            RoadTraits::new(class),
        );
        RoadTraits {
            class,
            max_level: rule.max_level,
            rank: set.rank.unwrap_or(plain.rank),
            direction: set.direction.unwrap_or_default(),
            speed: self
                .speed_limit
                .iter()
                .find_map(|&key| speed(values.get(key)))
                .or(set.speed)
                .unwrap_or(plain.speed),
            drivable: set.car.unwrap_or(plain.drivable),
            toll: set.toll.unwrap_or_default(),
            bridge: set.bridge.unwrap_or_default(),
            tunnel: set.tunnel.unwrap_or_default(),
            roundabout: set.roundabout.unwrap_or_default(),
            ramp: set.ramp.unwrap_or_default(),
        }
    }

    pub fn name(&self, values: &Values) -> Name {
        Name::new(
            self.name
                .iter()
                .map(|&key| values.get(key))
                .filter(|value| !value.is_empty()),
        )
    }

    pub fn road_text(&self, values: &Values) -> RoadText {
        let text = |keys: &[Key]| printable(first_filled(values, keys)).into_owned();
        let signs = [&self.destination_forward, &self.destination_backward];
        let [forward, backward] = signs.map(|keys| match first_filled(values, keys) {
            "" => text(&self.destination),
            _ => text(keys),
        });
        RoadText {
            name: self.name(values),
            number: text(&self.number),
            destination_backward: (!backward.bytes().eq(forward.bytes())).then_some(backward),
            destination: forward,
            exit_number: text(&self.exit_number),
        }
    }

    pub fn importance(&self, values: &Values) -> u32 {
        first_filled(values, &self.importance)
            .parse::<f64>()
            .map_or(0, |number| number as u32)
    }
}

fn first_filled<'a>(values: &Values<'a>, keys: &[Key]) -> &'a str {
    keys.iter()
        .map(|&key| values.get(key))
        .find(|value| !value.is_empty())
        .unwrap_or_default()
}

/// A speed limit in km/h. Words such as `none`, and the 0 that layers use for unknown, are none.
fn speed(text: &str) -> Option<u8> {
    let (number, unit) = text.split_at(
        text.find(|c: char| !c.is_ascii_digit() && c != '.')
            .unwrap_or(text.len()),
    );
    let number: f64 = number.parse().ok()?;
    let factor = match unit.trim_start().get(..3) {
        Some(unit) if unit.eq_ignore_ascii_case("mph") => 1.609_344,
        Some(unit) if unit.eq_ignore_ascii_case("kno") => 1.852,
        _ => 1.0,
    };
    Some((number * factor).round())
        .filter(|speed| (1.0..=250.0).contains(speed))
        .map(|speed| speed as u8)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn speed_limits_are_read_in_each_unit() {
        let read = [
            "50", "30 mph", "30MPH", "10 knots", "50;30", "none", "0", "999", "",
        ]
        .map(speed);
        assert_eq!(
            read,
            [
                Some(50),
                Some(48),
                Some(48),
                Some(19),
                Some(50),
                None,
                None,
                None,
                None
            ]
        );
    }

    #[test]
    fn a_project_s_rules_come_first_and_also_goes_on() {
        let base = "rules = [{ when.kind = 'lake', class = 'water' }, { class = 'park' }]";
        let project = "rules = [{ when.kind = 'lake', class = 'landmark', level = 4, also = true }]\nlevels.water = 2";
        let profile = Profile::built_in(base)
            .unwrap()
            .overridden_by(&Profile::built_in(project).unwrap());
        let classifier = Classifier::new(&profile, None);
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
