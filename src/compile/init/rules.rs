//! Drafts the keys and rules of a layer that no built-in profile knows.

use std::collections::BTreeSet;

use kiwic_ingest::{BuiltIn, FieldSurvey, LayerSurvey, Shape};

use super::clues::commonest;
use super::page::{Page, key, quoted, rows, samples};
use super::traffic::{self, Codes};
use super::{classes, destinations, names, numbers};

/// The values that stand for themselves in a rule, commonest first.
fn plain_values(field: &FieldSurvey) -> impl Iterator<Item = (&str, u64)> {
    let values = commonest(field).into_iter();
    values.filter(|(value, _)| !value.starts_with(['<', '>']) && !value.ends_with('*'))
}

impl Page {
    /// Returns whether the layer holds roads.
    pub(super) fn guesses(&mut self, layer: &LayerSurvey, shape: Shape) -> bool {
        let whole = classes::whole(
            layer,
            shape,
            traffic::has_one_ways(layer) && !numbers::speeds(layer).is_empty(),
        );
        let categories = destinations::category_field(layer).filter(|_| shape == Shape::Point);
        let whole = match whole {
            None | Some("place") if categories.is_some() => Some("poi"),
            whole => whole,
        };
        let field = classes::field(layer, shape);
        let found = |field: &FieldSurvey| {
            let values = field.values.keys();
            values
                .filter_map(|value| classes::class(field, value, shape))
                .collect::<Vec<_>>()
        };
        let mut found = field.map(found).unwrap_or_default();
        let is_road = whole == Some("road");
        // Without evidence for roads, a "major" line is no primary road.
        found.retain(|class| is_road || !classes::is_road(class));
        let is_mixed = is_road
            && found
                .iter()
                .any(|class| ["railway", "river", "stream", "canal", "boundary"].contains(class));
        self.line("# The rest is guessed from the names of fields and values: check it.");
        self.line("# What a feature is if no rule matches: road, water, park, boundary, railway, place or any class.");
        match whole.filter(|_| !is_mixed) {
            Some("path") => {
                self.decide(
                    "the lines are taken for footpaths; if cars may use them, set `as` to \"road\"",
                );
                self.set("as", "path");
            }
            Some(whole) => {
                if !classes::is_plainly_named(layer, whole) {
                    self.decide("only a word of the layer's name says what it holds; check `as`");
                }
                self.set("as", whole);
            }
            None if shape == Shape::Point => {
                self.decide("nothing says what the points are, so they are taken for towns; if they are not, change `as`");
                self.set("as", "place");
            }
            None => {
                if found.is_empty() {
                    self.require("nothing says what the layer holds; set `as`, or write rules");
                }
                self.line("# as = \"CLASS\"");
            }
        }
        self.names_and_numbers(layer, is_road, shape);
        if let Some(categories) = categories {
            self.places(layer, categories);
        }
        self.rules(field, shape, is_road, whole.filter(|_| !is_mixed));
        if is_road {
            self.unread_fields(layer, field);
            self.adjustments(layer);
            self.access(layer);
        }
        is_road
    }

    /// For roads whose classes a built-in profile knows, but not their other fields.
    pub(super) fn guesses_beside(&mut self, built_in: BuiltIn, layer: &LayerSurvey) {
        self.line("# A built-in profile knows the classes. The rest is guessed: check it.");
        self.set("extends", built_in.name());
        self.names_and_numbers(layer, true, Shape::Line);
        self.adjustments(layer);
        self.access(layer);
    }

    fn names_and_numbers(&mut self, layer: &LayerSurvey, is_road: bool, shape: Shape) {
        self.names(layer, is_road, shape);
        self.line("\n[sources.profile]");
        let others = match is_road {
            true => [("number", names::number(layer))],
            false => [("importance", numbers::importance(layer))],
        };
        let speeds = numbers::speeds(layer).into_iter().filter(|_| is_road);
        for (role, field) in others
            .into_iter()
            .chain(speeds.map(|(role, field)| (role, Some(field))))
        {
            match field {
                Some(field) => self.set_list(&format!("fields.{role}"), [&field.name]),
                None => self.line(format_args!("# fields.{role} = [\"FIELD\"]")),
            }
        }
        if is_road {
            self.number_ranges(layer);
        }
    }

    fn names(&mut self, layer: &LayerSurvey, is_road: bool, shape: Shape) {
        let name = names::name(layer, is_road);
        match &name {
            Some(name) => {
                if !name.is_sure {
                    self.decide(format_args!(
                        "the names are taken from {}; check that `name` is right",
                        quoted(&name.key)
                    ));
                }
                self.set("name", &name.key);
            }
            None => {
                if is_road || shape == Shape::Point {
                    self.decide("no field with names was found; set `name`, or `fields.name = []` if there is none");
                }
                self.line("# name = \"FIELD\"  # or several, as \"{PREFIX} {NAME} {TYPE}\"");
            }
        }
        let fields = name
            .into_iter()
            .flat_map(|name| name.fields)
            .chain(names::number(layer));
        let values = fields.flat_map(|field| field.values.keys());
        let placeholders: BTreeSet<_> = values
            .filter(|value| names::is_placeholder(value))
            .collect();
        if !placeholders.is_empty() {
            self.set_list("placeholders", placeholders);
        }
    }

    /// One entry of a list, commented out where its effect is not known.
    fn entry(&mut self, field: &FieldSurvey, (value, count): (&str, u64), effect: Option<String>) {
        let mark = if effect.is_some() { "" } else { "# " };
        let (name, value) = (key(&field.name), quoted(value));
        let effect = effect.unwrap_or("class = \"CLASS\"".into());
        self.line(format_args!(
            "  {mark}{{ when.{name} = {value}, {effect} }},  # {}",
            rows(count)
        ));
    }

    fn rules(
        &mut self,
        field: Option<&FieldSurvey>,
        shape: Shape,
        is_road: bool,
        whole: Option<&str>,
    ) {
        self.line("# The first rule that matches gives the class; \"skip\" leaves a feature out.");
        let Some(field) = field else {
            if is_road {
                self.decide("no field with classes was found, so every line is a minor road that cars may use");
            }
            return self.line("rules = [\n  # { when.FIELD = \"VALUE\", class = \"skip\" },\n]");
        };
        let class = |value| {
            classes::class(field, value, shape).filter(|it| is_road || !classes::is_road(it))
        };
        let unknown = plain_values(field)
            .map(|(value, _)| value)
            .filter(|&value| class(value).is_none());
        let unknown = samples(unknown);
        let fate = match whole {
            Some("road") => Some("minor roads that cars may use"),
            Some(_) => None,
            None => Some("left out"),
        };
        if let Some(fate) = fate.filter(|_| !unknown.is_empty()) {
            let name = key(&field.name);
            self.decide(format_args!(
                "the class of {name} = {unknown} is not known; without rules, those rows are {fate}"
            ));
        }
        self.line("rules = [");
        for value in plain_values(field) {
            let effect = class(value.0).map(|class| {
                let attribute = classes::attribute(value.0).filter(|_| classes::is_road(class));
                let attribute = attribute
                    .map(|it| format!(", set.{it}"))
                    .unwrap_or_default();
                format!("class = \"{class}\"{attribute}")
            });
            self.entry(field, value, effect);
        }
        self.line("]");
    }

    /// Names the fields, other than that of the classes, that may mark lines as no roads.
    fn unread_fields(&mut self, layer: &LayerSurvey, classes: Option<&FieldSurvey>) {
        for (field, what) in classes::other_marks(layer) {
            if classes.is_none_or(|it| it.name != field.name) {
                let name = key(&field.name);
                self.decide(format_args!(
                    "{name} may mark {what}; if it does, put a rule for them first"
                ));
            }
        }
    }

    fn adjustments(&mut self, layer: &LayerSurvey) {
        let owners = Vec::from_iter(traffic::private_owners(layer));
        for Codes { field, .. } in &owners {
            let name = key(&field.name);
            self.decide(format_args!("roads whose {name} is private get no through traffic; add an `unless` for any toll roads among them"));
        }
        self.line("# Every adjustment that matches a road applies.\nadjustments = [");
        for Codes { field, values } in traffic::flags(layer).chain(owners) {
            for (value, count, effect) in values {
                if let Some(effect) = effect {
                    self.entry(field, (value, count), Some(format!("set.{effect}")));
                }
            }
        }
        self.line("]");
    }

    fn access(&mut self, layer: &LayerSurvey) {
        self.line("\n[sources.profile.access]");
        self.line(
            "# A direction is forward (the way that the line is drawn), backward, both or closed.",
        );
        let directions = traffic::directions(layer);
        match (
            &directions,
            traffic::doubtful_direction(layer, directions.as_ref()),
        ) {
            (Some(codes), other) => {
                if let Some(other) = other.filter(|_| !codes.has(&["backward"])) {
                    let name = key(&other.name);
                    self.decide(format_args!("every one-way is taken to run the way that it is drawn; check whether {name} says otherwise"));
                }
                if let Some(flag) = traffic::contradicting_flag(layer, codes) {
                    let [name, flag] = [codes.field, flag.field].map(|it| key(&it.name));
                    self.decide(format_args!(
                        "{name} and {flag} disagree on which roads are one-way; check which holds"
                    ));
                }
                let is_all_known = codes.values.iter().all(|value| value.2.is_some());
                if is_all_known && !codes.has(&["forward", "backward"]) {
                    let name = key(&codes.field.name);
                    self.decide(format_args!(
                        "{name} makes no road one-way; check that this is so"
                    ));
                }
                let flag = traffic::flag_behind(layer, codes);
                let all = Vec::from_iter([codes].into_iter().chain(&flag));
                // A plain layer knows letters such as N and F, so a comment would not do.
                self.codes(&all, ["one_way_fields", "one_way_values"], ("", "unknown"));
            }
            (None, doubtful) => {
                let hint = doubtful.map(|field| format!(" (is it {}?)", key(&field.name)));
                let hint = hint.unwrap_or_default();
                self.decide(format_args!(
                    "no field with directions was found{hint}, so every road is two-way"
                ));
                self.line("# one_way_fields = [\"FIELD\"]\n# one_way_values.VALUE = \"forward\"");
            }
        }
        let access = traffic::access(layer);
        if let Some(codes) = &access {
            self.line("# Access is open, destination, private, others (than cars) or closed.");
            self.codes(&[codes], ["fields", "values"], ("# ", "ACCESS"));
        }
        if let Some(field) = traffic::doubtful_access(layer, access.as_ref()) {
            self.decide(format_args!(
                "{} may close roads to cars, but is not read; if it does, name it in `fields` and its values in `values`",
                key(&field.name)
            ));
        }
    }

    /// The deciding fields and the table of their values. `blank` is the start of the line, and the
    /// meaning, for a value that is not known.
    fn codes(&mut self, all: &[&Codes], [list, table]: [&str; 2], blank: (&str, &str)) {
        for Codes { field, values } in all {
            let unknown = values.iter().filter(|value| value.2.is_none());
            let unknown = samples(unknown.map(|value| value.0));
            if !unknown.is_empty() {
                self.decide(format_args!(
                    "the meaning of {} = {unknown} is not known; until `{table}` gives it, no route passes through those roads",
                    key(&field.name)
                ));
            }
        }
        self.set_list(list, all.iter().map(|codes| &codes.field.name));
        // The table is asked for each part of a list such as `bus, taxi`, in any letter case.
        let mut seen = BTreeSet::new();
        for &(value, count, meaning) in all.iter().flat_map(|codes| &codes.values) {
            let parts = value.split([',', ';']).map(str::trim);
            for part in parts.filter(|part| seen.insert(part.to_ascii_lowercase())) {
                let (mark, meaning) = meaning.map_or(blank, |meaning| ("", meaning));
                self.line(format_args!(
                    "{mark}{table}.{} = \"{meaning}\"  # {}",
                    quoted(part),
                    rows(count)
                ));
            }
        }
    }

    /// The keys under `roads` that the fields suggest.
    pub(super) fn topology(&mut self, layer: &LayerSurvey, has_neighbours: bool) {
        self.line("# Lines join where they share a vertex, or where their node ids are equal if those are named.");
        let (nodes, end_levels) = (numbers::nodes(layer), numbers::end_levels(layer));
        for (keys, fields) in [
            (["from_node", "to_node"], nodes),
            (["from_z_level", "to_z_level"], end_levels),
        ] {
            for (key, field) in keys.iter().zip(fields.into_iter().flatten()) {
                self.set(key, &field.name);
            }
        }
        if nodes.is_some() && has_neighbours {
            self.decide("its node ids are taken to count across all sources; if it numbers its own, set `own_node_ids`");
            self.line("# own_node_ids = true");
        }
        match numbers::z_level(layer) {
            _ if end_levels.is_some() => {}
            Some(field) => {
                if !numbers::is_mostly_on_the_ground(layer, field) {
                    let name = key(&field.name);
                    self.decide(format_args!("lines that differ in {name} do not join; if it holds no heights, remove `z_level`"));
                }
                self.set("z_level", &field.name);
            }
            None => self.line("# z_level = \"FIELD\"          # so that a bridge is no junction"),
        }
        if let Some(&(_, field)) = numbers::speeds(layer).first() {
            let (is_mph, evidence) = numbers::is_in_mph(layer, field);
            let (unit, other) = if is_mph {
                ("mph", "kmh")
            } else {
                ("kmh", "mph")
            };
            if let Some(evidence) = evidence {
                let name = key(&field.name);
                self.decide(format_args!("{name} is taken to be in {unit}, as {evidence}; if it is in {other}, change `speed_unit`"));
            }
            if field.values.contains_key(numbers::NO_LIMIT) {
                let (name, code) = (key(&field.name), numbers::NO_LIMIT);
                self.decide(format_args!("{name} = {code} is taken for a speed; if it is a code, add an adjustment that sets `top_speed`"));
            }
            self.set("speed_unit", unit);
        }
        self.line("# snap = 1.0                 # close gaps of up to so many metres");
        self.line("# split_at_crossings = true  # for lines that cross without a shared vertex");
    }
}
