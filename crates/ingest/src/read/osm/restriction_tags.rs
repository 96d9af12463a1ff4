//! What the tags of a turn restriction demand of a car.

use crate::model::reasons;
use crate::profile::{Classifier, Key, Values};
use crate::{Reason, TimedRestrictions};

/// The modes that include a car, most specific first.
const CAR: [&str; 3] = ["motorcar", "motor_vehicle", "vehicle"];

/// What a restriction's tags demand of a car.
#[derive(Clone, Copy)]
pub(super) enum Order {
    Obey { only: bool, timed: bool },
    Ignore(Reason),
}

pub(super) struct RestrictionKeys {
    plain: Vec<Key>,
    conditional: Vec<Key>,
    times: [Key; 5],
    except: Key,
}

impl RestrictionKeys {
    pub fn new(classifier: &mut Classifier) -> Self {
        let names = || {
            CAR.iter()
                .map(|mode| format!("restriction:{mode}"))
                .chain(["restriction".into()])
        };
        Self {
            plain: names().map(|name| classifier.watch(&name)).collect(),
            conditional: names()
                .map(|name| classifier.watch(&(name + ":conditional")))
                .collect(),
            times: ["day_on", "hour_on", "date_on", "time", "opening_hours"]
                .map(|name| classifier.watch(name)),
            except: classifier.watch("except"),
        }
    }

    /// `kind` is the relation's `type`, which old data ends with the mode.
    pub fn read(&self, kind: &str, values: &Values, policy: TimedRestrictions) -> Order {
        let first = |keys: &[Key]| {
            keys.iter()
                .map(|&key| values.get(key))
                .find(|value| !value.is_empty())
        };
        let binds = |value: &&str| !value.contains("_on_red");
        let plain = first(&self.plain).filter(binds);
        let excepted = values
            .get(self.except)
            .split([';', ','])
            .any(|mode| CAR.contains(&mode.trim()));
        let other_mode = kind
            .split_once(':')
            .is_some_and(|(_, mode)| !CAR.contains(&mode));
        // A condition on size or weight singles out lorries, unless it is an upper bound.
        let on_lorries = |value: &&str| {
            let sizes = ["weight", "length", "height", "width", "axleload"];
            sizes.iter().any(|word| value.contains(word))
                && (value.contains('>') || !value.contains('<'))
        };
        let clauses = (self.conditional.iter())
            .flat_map(|&key| clauses_of(values.get(key)).enumerate())
            .filter(|&(index, clause)| index == 0 && !clause.is_empty() || clause.contains('@'))
            .map(|(_, clause)| clause)
            .filter(|clause| !on_lorries(clause) && binds(clause));
        let is_lifting = |clause: &&str| clause.starts_with("none");
        let conditional = clauses.clone().min_by_key(is_lifting);
        let Some(value) = plain.or(conditional).filter(|_| !excepted && !other_mode) else {
            return Order::Ignore(reasons::NOT_FOR_CARS);
        };
        let lifted_at_times = clauses.clone().any(|clause| is_lifting(&clause));
        let timed = plain.is_none() || lifted_at_times || first(&self.times).is_some();
        let only = value.starts_with("only_");
        if !only && !value.starts_with("no_") {
            Order::Ignore(reasons::MALFORMED)
        } else if timed && policy == TimedRestrictions::Never {
            Order::Ignore(reasons::TIMED_IGNORED)
        } else {
            Order::Obey { only, timed }
        }
    }
}

/// Semicolons part the clauses, but within brackets only the times of one clause.
fn clauses_of(text: &str) -> impl Iterator<Item = &str> + Clone {
    // A bracket that is never closed must not swallow the later clauses.
    let heeds_brackets = text.matches('(').count() == text.matches(')').count();
    let mut depth = 0;
    let is_end = move |character| {
        depth += i32::from(character == '(') - i32::from(character == ')');
        character == ';' && (depth == 0 || !heeds_brackets)
    };
    text.split(is_end).map(str::trim)
}
