//! Words what a segment's rules say of one place as plain fields, most of them OpenStreetMap's.

use std::borrow::Cow;

use super::rule::{Rule, names_any};
use crate::Direction::{self, Backward, Forward};
use crate::profile::Unit;

/// The fields that [`Rules::fields_at`] fills.
pub(crate) const DERIVED_FIELDS: [&str; 23] = [
    "access:forward",
    "access:backward",
    "motor_vehicle:forward",
    "motor_vehicle:backward",
    "motor_vehicle:forward:conditional",
    "motor_vehicle:backward:conditional",
    "car_access",
    "foot",
    "maxheight",
    "maxwidth",
    "maxlength",
    "maxweight",
    "speed_limit",
    "speed_limit:forward",
    "speed_limit:backward",
    "surface",
    "service",
    "route_numbers",
    "is_bridge",
    "is_tunnel",
    "is_link",
    "is_under_construction",
    "is_abandoned",
];

pub(super) struct Rules {
    pub access: Vec<Rule>,
    pub speeds: Vec<Rule>,
    /// Flags and subclasses.
    pub flags: Vec<Rule>,
    pub surfaces: Vec<Rule>,
    pub routes: Vec<Rule>,
}

impl Rules {
    /// The fractions of the segment at which something changes for a car.
    pub fn changes(&self) -> impl Iterator<Item = f64> {
        let lists = [
            &self.access,
            &self.speeds,
            &self.flags,
            &self.surfaces,
            &self.routes,
        ];
        let rules = lists.into_iter().flatten();
        let for_cars = rules
            .filter(|rule| rule.when().names_cars() != Some(false) || rule.reserves_for_pools());
        for_cars.flat_map(|rule| rule.between).flatten()
    }

    /// The values of [`DERIVED_FIELDS`] at a fraction of the segment.
    pub fn fields_at(&self, at: f64) -> [Cow<'_, str>; DERIVED_FIELDS.len()] {
        let words = [Forward, Backward].map(|heading| self.access(at, heading));
        let mut here = self.access.iter().filter(|rule| rule.holds_at(at));
        let names_cars = here.any(|rule| rule.when().names_cars() == Some(true));
        let by_mode = if names_cars { words } else { [""; 2] };
        let mut allowed = self.access.iter().filter(|rule| !rule.denies());
        let names_walkers =
            allowed.any(|rule| names_any(&rule.when().mode, &["foot", "bicycle"]) == Some(true));
        let flags = || {
            let rules = self.flags.iter().filter(|rule| rule.holds_at(at));
            rules.flat_map(|rule| rule.values.iter().flatten().chain(&rule.value))
        };
        let has = |names: &[&str]| match flags().any(|flag| names.contains(&flag.as_str())) {
            true => "true".into(),
            false => "false".into(),
        };
        let surface = self.surfaces.iter().rfind(|rule| rule.holds_at(at));
        let service =
            flags().find(|flag| ["driveway", "parking_aisle", "alley"].contains(&flag.as_str()));
        [
            words[0].into(),
            words[1].into(),
            by_mode[0].into(),
            by_mode[1].into(),
            self.timed_access(at, Forward).into(),
            self.timed_access(at, Backward).into(),
            car_access(words, names_cars).into(),
            if names_walkers { "yes" } else { "" }.into(),
            self.largest(at, "height").into(),
            self.largest(at, "width").into(),
            self.largest(at, "length").into(),
            self.largest(at, "weight").into(),
            self.speed_limit(at, None).into(),
            self.speed_limit(at, Some(Forward)).into(),
            self.speed_limit(at, Some(Backward)).into(),
            surface
                .and_then(|rule| rule.value.as_deref())
                .unwrap_or_default()
                .into(),
            service.map_or("", String::as_str).into(),
            self.route_numbers(at).into(),
            has(&["is_bridge"]),
            has(&["is_tunnel"]),
            has(&["is_link", "link"]),
            has(&["is_under_construction"]),
            has(&["is_abandoned"]),
        ]
    }

    /// Whether the road is kept for car pools, always or only at times.
    fn is_for_pools(&self, at: f64, heading: Direction, is_timed: bool) -> bool {
        self.access.iter().any(|rule| {
            let when = rule.when();
            rule.reserves_for_pools()
                && rule.spans(at)
                && when.heading.is_none_or(|own| own == heading)
                && when.during.is_some() == is_timed
        })
    }

    fn route_numbers(&self, at: f64) -> String {
        let mut numbers = Vec::new();
        let here = self.routes.iter().filter(|route| route.spans(at));
        for number in here.filter_map(|route| route.number.as_deref()) {
            if !numbers.contains(&number) {
                numbers.push(number);
            }
        }
        numbers.join(";")
    }

    /// Of the rules that match, the last decides; but one for both headings does not lift a one-way.
    fn access(&self, at: f64, heading: Direction) -> &'static str {
        let verdict = |heading: Option<Direction>| {
            let rules = self.access.iter();
            let own = rules.filter(|rule| rule.holds_at(at) && rule.when().heading == heading);
            own.fold("", after)
        };
        match (verdict(Some(heading)), verdict(None)) {
            ("", "") if self.is_for_pools(at, heading, false) => "no",
            ("", word) | (word, _) => word,
        }
    }

    /// As a conditional tag: `no @ times`.
    fn timed_access(&self, at: f64, heading: Direction) -> String {
        let timed = self.access.iter().filter(|rule| {
            let when = rule.when();
            let is_this_way = when.heading.is_none_or(|own| own == heading);
            rule.spans(at) && when.covers_cars() && when.during.is_some() && is_this_way
        });
        // Times at which only others get in leave the road as it is.
        let words = timed
            .filter(|rule| rule.when().covers_anyone())
            .map(|rule| after("", rule));
        let for_pools = self.is_for_pools(at, heading, true) && self.access(at, heading).is_empty();
        words
            .chain(for_pools.then_some("no"))
            .map(|word| format!("{word} @ times"))
            .collect::<Vec<_>>()
            .join("; ")
    }

    fn largest(&self, at: f64, dimension: &str) -> String {
        let denials = self.access.iter().filter(|rule| {
            let when = rule.when();
            rule.denies()
                && rule.spans(at)
                && when.names_cars() != Some(false)
                && when.during.is_none()
        });
        let limits = denials.filter_map(|rule| {
            let [size] = rule.when().sizes() else {
                return None;
            };
            let is_ceiling = size.comparison.as_deref()?.starts_with("greater_than");
            let unit = size.unit.as_deref().unwrap_or_default();
            (is_ceiling && size.dimension.as_deref()? == dimension).then_some((size.value?, unit))
        });
        let common = if dimension == "weight" {
            Unit::Tonnes
        } else {
            Unit::Metres
        };
        let amount = |limit: &String| common.read(limit).unwrap_or(f64::MAX);
        let limits = limits.map(|(value, unit)| format!("{value} {unit}"));
        limits
            .min_by(|a, b| amount(a).total_cmp(&amount(b)))
            .unwrap_or_default()
    }

    fn speed_limit(&self, at: f64, heading: Option<Direction>) -> String {
        let rules = self.speeds.iter().filter(|rule| {
            rule.holds_at(at) && rule.when().covers_anyone() && rule.when().heading == heading
        });
        let last = rules.filter_map(|rule| rule.max_speed.as_ref()).next_back();
        last.map_or_else(String::new, |speed| {
            format!(
                "{} {}",
                speed.value,
                speed.unit.as_deref().unwrap_or_default()
            )
        })
    }
}

/// The access value once this rule has had its say.
fn after(before: &'static str, rule: &Rule) -> &'static str {
    let when = rule.when();
    let has_purpose = names_any(&when.using, &[]).is_some();
    let is_private = names_any(
        &when.recognized,
        &["as_private", "as_permitted", "as_employee"],
    ) == Some(true);
    match (rule.denies(), when.covers_anyone()) {
        (true, true) => "no",
        (true, false) => before,
        (false, true) if has_purpose => "destination",
        (false, true) => "yes",
        // Overture writes a private road as open to its owners, and no more.
        (false, false) if is_private && before != "destination" => "private",
        (false, false) if before.is_empty() => "no",
        (false, false) => before,
    }
}

/// Which way the public may drive, for a project's own rules.
fn car_access(words: [&str; 2], names_cars: bool) -> &'static str {
    match words.map(|word| ["no", "private"].contains(&word)) {
        [true, true] => "no",
        [false, true] => "forward",
        [true, false] => "backward",
        _ if names_cars && !words.contains(&"") => "yes",
        _ => "",
    }
}
