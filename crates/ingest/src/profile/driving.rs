//! From a road's or a point's fields to what they mean to a car.
//!
//! The rule and the defaults say what holds where no field does. The access and one-way fields
//! override that, and the adjustments have the last word.

use super::access::{Access, TimedRestrictions};
use super::admission::{Admission, Findings, Implied, Span, both};
use super::condition::{Condition, Key, Keys, Values};
use super::limits::Limits;
use super::{Adjustment, Attributes, Profile};
use crate::model::passage::{Carriageway, Doubt, Passage, SourceRoad, Spot, Topic};
use crate::{Direction, Kind, RoadClass, RoadTraits};

/// A ferry that takes no cars is shown no further out than this, unless the profile says.
const PASSENGER_FERRY_LEVEL: i8 = 2;

/// Attributes, with the name in `opened_by` turned into a count of fields.
#[derive(Clone, Default)]
struct Effect {
    set: Attributes,
    openers: Option<usize>,
}

impl Effect {
    fn new(set: &Attributes, profile: &Profile) -> Self {
        let mut set = set.clone();
        let openers = set.opened_by.take().map(|last| {
            let mut fields = profile.access.fields.iter().flatten();
            fields
                .position(|name| *name == last)
                .map_or(0, |place| place + 1)
        });
        Self { set, openers }
    }

    fn overlay(&mut self, later: &Self) {
        self.set.overlay(&later.set);
        self.openers = later.openers.or(self.openers);
    }

    fn implied(&self, usual: Access, is_barrier: bool) -> Implied {
        let by_flag = |open| if open { Access::Open } else { Access::Closed };
        let access = self.set.car.map_or(usual, by_flag);
        Implied {
            access: access.min(self.set.access.unwrap_or(access)),
            openers: self.openers.unwrap_or(usize::MAX),
            is_barrier,
        }
    }
}

/// What a rule says of the roads that it matches.
pub(super) struct RoadRule {
    class: RoadClass,
    level: Option<i8>,
    effect: Effect,
}

impl RoadRule {
    pub fn new(class: RoadClass, rule: &super::Rule, profile: &Profile) -> Self {
        let mut effect = Effect::new(&rule.set, profile);
        let set = &mut effect.set;
        let stated = set.speed.or(profile.speeds.get(&rule.class).copied());
        let top = profile.top_speeds.get(&rule.class).copied();
        set.top_speed = set
            .top_speed
            .or(top.map(|top| top.max(stated.unwrap_or(0))));
        set.speed = stated;
        let level = rule.level.or(profile.levels.get(&rule.class).copied());
        Self {
            class,
            level,
            effect,
        }
    }
}

/// A road, and what had to be assumed of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct RoadReading {
    pub road: SourceRoad,
    /// An access field says whether cars may use it, not only its class.
    pub is_stated: bool,
    /// An adjustment or a condition has changed what the access fields say.
    pub is_limited: bool,
    pub doubts: Vec<Doubt>,
}

/// The same for a point.
#[derive(Default)]
pub(crate) struct SpotReading {
    pub spot: Spot,
    pub is_exit: bool,
    pub doubts: Vec<Doubt>,
}

/// What holds while the adjustments are applied.
struct State {
    set: Attributes,
    access: [Span; 2],
    one_way: [Span; 2],
    findings: Findings,
}

impl State {
    fn adjust(&mut self, later: &Attributes) {
        let mut settle = |topics: &[Topic]| {
            self.findings
                .unknown
                .retain(|(own, _)| !topics.contains(own))
        };
        if let Some(direction) = later.direction {
            self.one_way = Span::along(direction);
            settle(&[Topic::OneWay]);
        }
        if let Some(is_open) = later.car {
            settle(&[Topic::Access, Topic::Barrier]);
            self.findings.is_stated = true;
            self.set_car(is_open);
        }
        if let Some(least) = later.access {
            let most = if later.timed == Some(true) {
                Access::Open
            } else {
                least
            };
            self.access = self.access.map(|span| span.and(Span { least, most }));
        }
        let top = self
            .set
            .top_speed
            .map(|top| top.max(later.speed.unwrap_or(0)));
        self.set.overlay(later);
        self.set.top_speed = top.into_iter().chain(later.top_speed).min();
    }

    /// Opening a road that is open one way leaves it a one-way.
    fn set_car(&mut self, is_open: bool) {
        let is_shut = |spans: &[Span; 2]| spans.iter().all(|span| span.least == Access::Closed);
        let was_shut = is_shut(&self.access);
        self.access = self.access.map(|span| {
            let opens = is_open && (was_shut || span.least != Access::Closed);
            Span::always(if opens { Access::Open } else { Access::Closed })
        });
        if is_open && is_shut(&self.one_way) {
            self.one_way = Span::along(Direction::Both);
        }
    }
}

pub(super) struct Driving {
    defaults: Vec<(Condition, Effect)>,
    adjustments: Vec<(Condition, Effect)>,
    admission: Admission,
    limits: Limits,
    timed: TimedRestrictions,
    is_first_drawing: bool,
}

impl Driving {
    pub fn new(profile: &Profile, timed: TimedRestrictions, keys: &mut Keys) -> Self {
        let mut compile = |list: &[Adjustment]| {
            let one = |it: &Adjustment| {
                (
                    Condition::new(&it.when, &it.unless, keys),
                    Effect::new(&it.set, profile),
                )
            };
            list.iter().map(one).collect()
        };
        Self {
            defaults: compile(&profile.defaults),
            adjustments: compile(&profile.adjustments),
            admission: Admission::new(&profile.access, keys),
            limits: Limits::new(profile, keys),
            timed,
            is_first_drawing: false,
        }
    }

    /// Keeps those meanings of version 1 drawings that a profile cannot state.
    pub fn serve_first_drawings(&mut self) {
        (self.is_first_drawing, self.limits.takes_first) = (true, true);
    }

    pub fn road(&self, values: &Values, rule: &RoadRule, keys: &Keys) -> RoadReading {
        let (plain, mut effect) = (RoadTraits::new(rule.class), rule.effect.clone());
        matching(&self.defaults, values).for_each(|later| effect.overlay(later));
        let usual = if plain.drivable {
            Access::Open
        } else {
            Access::Closed
        };
        let (mut findings, is_ferry) = (Findings::default(), rule.class == RoadClass::Ferry);
        let is_implied = effect.set.car.is_some();
        let direction = effect.set.direction.unwrap_or_default();
        let mut state = State {
            access: self
                .admission
                .access(values, effect.implied(usual, false), &mut findings),
            one_way: self.admission.one_way(values, direction, &mut findings),
            set: effect.set,
            findings,
        };
        let stated = state.access;
        matching(&self.adjustments, values).for_each(|later| state.adjust(&later.set));
        let is_limited = state.access != stated || stated.iter().any(|it| it.least != it.most);
        let spans = both(state.access, state.one_way, Span::and);
        let access = spans.map(|span| self.at_all_times(span));
        let drivable = access != [Access::Closed; 2];
        let lanes = if drivable {
            access
        } else {
            state.one_way.map(|span| span.least)
        };
        let direction = match lanes.map(|access| access != Access::Closed) {
            [true, false] => Direction::Forward,
            [false, true] => Direction::Backward,
            _ => Direction::Both,
        };

        let State {
            set,
            mut findings,
            access: by_fields,
            ..
        } = state;
        let mut doubt = |topic, key| findings.doubt(topic, drivable.then_some(key));
        let mut carriageway = |reversed: bool| {
            let speed = self
                .limits
                .speed(values, reversed, &mut doubt)
                .or(set.speed);
            Carriageway {
                speed: speed
                    .unwrap_or(plain.speed)
                    .min(set.top_speed.unwrap_or(u8::MAX)),
                destination_only: access[usize::from(reversed)] == Access::Destination,
            }
        };
        let own = carriageway(direction == Direction::Backward);
        let backward = (drivable && direction == Direction::Both).then(|| carriageway(true));
        let passage = Passage {
            backward: backward.filter(|&backward| backward != own),
            duration: if is_ferry {
                self.limits.duration(values, doubt)
            } else {
                0
            },
            delay: set.delay.unwrap_or_default(),
        };
        let usual_level = match is_ferry && !drivable {
            true => PASSENGER_FERRY_LEVEL,
            false => Kind::Road(rule.class).max_level(),
        };
        let traits = RoadTraits {
            class: rule.class,
            max_level: rule.level.unwrap_or(usual_level),
            rank: set.rank.unwrap_or(plain.rank),
            direction,
            speed: own.speed,
            drivable,
            toll: set.toll.unwrap_or_default(),
            bridge: set.bridge.unwrap_or_default(),
            tunnel: set.tunnel.unwrap_or_default(),
            roundabout: set.roundabout.unwrap_or_default(),
            ramp: set.ramp.unwrap_or_default(),
            destination_only: own.destination_only,
            train: is_ferry && set.train.unwrap_or_default(),
            traffic_side: plain.traffic_side.filter(|_| !self.is_first_drawing),
        };
        if by_fields.iter().all(|span| span.most == Access::Closed) {
            findings
                .unknown
                .retain(|&(topic, _)| topic == Topic::Access);
        }
        let is_stated = findings.is_stated;
        let mut doubts = self.doubts(findings, &spans, values, keys);
        if is_ferry && drivable && !is_stated && !is_implied && self.admission.has_access_fields() {
            doubts.push(Doubt::unquoted(Topic::Ferry));
        }
        RoadReading {
            road: SourceRoad { traits, passage },
            is_stated,
            is_limited,
            doubts,
        }
    }

    pub fn spot(&self, values: &Values, keys: &Keys) -> SpotReading {
        let (mut effect, mut findings) = (Effect::default(), Findings::default());
        matching(&self.defaults, values).for_each(|later| effect.overlay(later));
        let mut last = effect.clone();
        matching(&self.adjustments, values).for_each(|later| last.overlay(later));
        let kind = match last.set.barrier {
            Some(true) => Some(Access::Closed),
            Some(false) => Some(Access::Open),
            None => self.admission.barrier(values, &mut findings),
        };
        let (mut access, mut doubts) = (Access::Open, Vec::new());
        if let Some(kind) = kind {
            let mut state = State {
                access: self
                    .admission
                    .access(values, effect.implied(kind, true), &mut findings),
                one_way: Span::along(Direction::Both),
                set: Attributes::default(),
                findings,
            };
            matching(&self.adjustments, values).for_each(|later| state.adjust(&later.set));
            let span = state.access[0].and(state.access[1]);
            if state.findings.is_stated {
                state
                    .findings
                    .unknown
                    .retain(|&(topic, _)| topic != Topic::Barrier);
            }
            access = self.at_all_times(span);
            doubts = self.doubts(state.findings, &[span], values, keys);
            if state
                .access
                .iter()
                .any(|&own| self.at_all_times(own) != access)
            {
                doubts.push(Doubt::unquoted(Topic::BarrierOneWay));
            }
        }
        SpotReading {
            spot: Spot {
                signal: last.set.signal.unwrap_or_default(),
                roundabout: last.set.roundabout.unwrap_or_default(),
                blocks: access == Access::Closed,
                destination_only: access == Access::Destination,
                delay: last.set.delay.unwrap_or_default(),
            },
            is_exit: last.set.exit.unwrap_or_default(),
            doubts,
        }
    }

    fn at_all_times(&self, span: Span) -> Access {
        match self.timed {
            TimedRestrictions::Always => span.least,
            TimedRestrictions::Never => span.most,
        }
    }

    fn doubts(
        &self,
        findings: Findings,
        spans: &[Span],
        values: &Values,
        keys: &Keys,
    ) -> Vec<Doubt> {
        let quote = |topic, key: Key| Doubt::new(topic, keys.name(key), values.get(key));
        let unknown = findings.unknown.iter();
        let mut doubts: Vec<_> = unknown.map(|&(topic, key)| quote(topic, key)).collect();
        if spans.iter().any(|span| span.least != span.most) {
            let topic = match self.timed {
                TimedRestrictions::Always => Topic::TimedApplied,
                TimedRestrictions::Never => Topic::TimedIgnored,
            };
            doubts.push(
                findings
                    .timed
                    .map_or(Doubt::unquoted(topic), |key| quote(topic, key)),
            );
        }
        doubts
    }
}

fn matching<'a>(
    list: &'a [(Condition, Effect)],
    values: &'a Values,
) -> impl Iterator<Item = &'a Effect> {
    let held = list.iter().filter(|(condition, _)| condition.holds(values));
    held.map(|(_, effect)| effect)
}
