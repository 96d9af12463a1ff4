//! What the tags of a turn restriction demand of a car.

use crate::model::reasons;
use crate::profile::{Classifier, Clauses, Key, Values};
use crate::{AccessRules, Reason, TimedRestrictions};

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
    clauses: Clauses,
}

impl RestrictionKeys {
    pub fn new(classifier: &mut Classifier, access: &AccessRules) -> Self {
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
            clauses: Clauses::new(access),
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
            .is_some_and(|(_, mode)| mode != "conditional" && !CAR.contains(&mode));
        let clauses = (self.conditional.iter())
            .flat_map(|&key| self.clauses.values(values.get(key)))
            .filter(binds);
        let clauses = Vec::from_iter(clauses);
        let is_lifting = |clause: &&str| clause.starts_with("none");
        let conditional = clauses.iter().copied().min_by_key(is_lifting);
        let Some(value) = plain.or(conditional).filter(|_| !excepted && !other_mode) else {
            return Order::Ignore(reasons::NOT_FOR_CARS);
        };
        let lifted_at_times = clauses.iter().any(is_lifting);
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
