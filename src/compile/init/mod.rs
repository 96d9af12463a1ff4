//! Writes a commented project file from what the sources hold. It builds as it is, unless a
//! layer lacks something that cannot be guessed, such as its coordinate system.

mod guess;

use std::cmp::Reverse;
use std::fmt::Display;

use kiwic_ingest::{BuiltIn, FieldSurvey, LayerSurvey, Shape, Source};
use toml::Value;

const HEAD: &str = r#"# A kiwic project. Build it with: kiwic build FILE -o out
# Keys that are commented out are optional. `kiwic schema project` describes every key.
version = 1

# clip = [14.1, 35.7, 14.7, 36.2]  # keep only this box: west, south, east, north
# language = "en"                  # prefer names in this language
"#;
const SAMPLE_VALUES: usize = 5;

/// The project for these sources, each with the survey of its layers.
pub(crate) fn project(sources: &[(Source, Vec<LayerSurvey>)]) -> String {
    let mut page = Page(HEAD.into());
    let is_crs_missing = sources
        .iter()
        .flat_map(|(_, layers)| layers)
        .any(|layer| layer.needs_crs);
    for (source, layers) in sources {
        // GDAL's copy of OpenStreetMap data has layers of bus routes and turn restrictions.
        let is_osm = layers
            .iter()
            .any(|layer| layer.built_in == Some(BuiltIn::Osm));
        for layer in layers {
            if is_osm
                && layer.built_in.is_none()
                && layer.fields.iter().any(|field| field.name == "osm_id")
            {
                page.line(format_args!(
                    "\n# The layer {} holds nothing for the map.",
                    quoted(&layer.name)
                ));
                continue;
            }
            // A system given for the layers that lack one would misplace the others.
            let mut source = source.clone();
            source.crs.take_if(|_| is_crs_missing && !layer.needs_crs);
            page.source(&source, layer, layers.len() > 1);
        }
    }
    page.0
}

struct Page(String);

/// As TOML, on one line.
fn quoted(text: &str) -> String {
    // JSON's escapes are TOML's too, but for the delete character.
    serde_json::Value::from(text)
        .to_string()
        .replace('\u{7f}', "\\u007f")
}

fn sample(value: &str) -> String {
    const LONGEST: usize = 20;
    let cut = value
        .char_indices()
        .nth(LONGEST)
        .map(|(end, _)| format!("{}~", &value[..end]));
    quoted(cut.as_deref().unwrap_or(value))
}

fn key(name: &str) -> String {
    let is_bare = !name.is_empty()
        && name
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    if is_bare { name.into() } else { quoted(name) }
}

fn rows(count: u64) -> String {
    if count == 1 {
        "1 row".into()
    } else {
        format!("{count} rows")
    }
}

/// The values that stand for themselves in a rule, commonest first.
fn plain_values(field: &FieldSurvey) -> Vec<(&str, u64)> {
    let all = field
        .values
        .iter()
        .map(|(value, &count)| (value.as_str(), count));
    let mut values: Vec<_> = all
        .filter(|(value, _)| !value.starts_with(['<', '>']) && !value.ends_with('*'))
        .collect();
    values.sort_by_key(|&(_, count)| Reverse(count));
    values
}

impl Page {
    fn line(&mut self, text: impl Display) {
        self.0 += &format!("{text}\n");
    }

    fn set(&mut self, name: &str, text: &str) {
        self.line(format_args!("{name} = {}", quoted(text)));
    }

    fn source(&mut self, source: &Source, layer: &LayerSurvey, among_others: bool) {
        self.line("\n[[sources]]");
        self.set("path", &source.path.to_string_lossy());
        if layer.name.is_empty() {
            return self.line(
                "# OpenStreetMap data. Rules under [profile] come before the built-in ones.",
            );
        }
        if among_others {
            self.set("layer", &layer.name);
        }
        self.reading(source, layer);
        self.fields(layer);
        match (layer.built_in, layer.treat_as, layer.shape) {
            (Some(built_in), ..) => self.built_in(built_in),
            (_, Some(whole), _) => self.set("as", whole.name()),
            (.., Some(shape)) => self.guesses(layer, shape),
            _ => {}
        }
    }

    fn reading(&mut self, source: &Source, layer: &LayerSurvey) {
        for (name, text) in [("crs", &source.crs), ("encoding", &source.encoding)] {
            text.iter().for_each(|text| self.set(name, text));
        }
        if !source.geometry.is_empty() {
            self.line(format_args!(
                "geometry = {}",
                Value::from(source.geometry.clone())
            ));
        }
        if source.crs.is_none() && layer.needs_crs {
            self.line("# REQUIRED: the coordinates are not degrees, and the file names no usable system.\n# crs = \"EPSG:25832\"");
        }
        if source.crs.is_none() && layer.needs_datum_shift {
            self.line("# REQUIRED: the shift from this layer's datum to WGS 84 is not known.\n# datum_shift = [0, 0, 0]");
        }
    }

    fn fields(&mut self, layer: &LayerSurvey) {
        let shape = match layer.shape {
            Some(Shape::Point) => " of points",
            Some(Shape::Line) => " of lines",
            Some(Shape::Area) => " of areas",
            None => "",
        };
        self.line(format_args!(
            "# {}{shape}. Fields, with the rows that fill each and some values:",
            rows(layer.rows)
        ));
        for field in &layer.fields {
            let values = plain_values(field);
            let mut shown: Vec<_> = values
                .iter()
                .take(SAMPLE_VALUES)
                .map(|(value, _)| sample(value))
                .collect();
            shown.extend((field.has_more || values.len() > SAMPLE_VALUES).then(|| "...".into()));
            self.line(
                format!(
                    "#   {} ({}) {}",
                    key(&field.name),
                    field.filled,
                    shown.join(", ")
                )
                .trim_end(),
            );
        }
    }

    fn built_in(&mut self, built_in: BuiltIn) {
        self.line(
            "# A built-in profile knows these fields. Rules of your own come before its rules.",
        );
        self.set("extends", built_in.name());
        self.line("# profile.rules = [{ when.FIELD = \"VALUE\", class = \"skip\" }]");
    }

    fn guesses(&mut self, layer: &LayerSurvey, shape: Shape) {
        let whole = guess::whole(layer, shape);
        self.line("# The rest is guessed from the names of fields and values: check it.");
        self.line("# What a feature is if no rule matches: road, water, park, boundary, railway, place or any class.");
        self.set("as", whole);
        match guess::field(layer, guess::NAME) {
            Some(field) => self.set("name", &field.name),
            None => self.line("# name = \"FIELD\""),
        }
        self.line("\n[sources.profile]");
        let roles: &[_] = if whole == "road" {
            &[("number", guess::NUMBER), ("speed_limit", guess::SPEED)]
        } else {
            &[("importance", guess::IMPORTANCE)]
        };
        for (role, names) in roles {
            match guess::field(layer, names) {
                Some(field) => self.line(format_args!("fields.{role} = [{}]", quoted(&field.name))),
                None => self.line(format_args!("# fields.{role} = [\"FIELD\"]")),
            }
        }
        self.rules(layer, whole, shape);
        if whole == "road" {
            self.adjustments(layer);
            self.roads(layer);
        }
    }

    /// One entry of a list, commented out where its meaning is not known.
    fn entry(
        &mut self,
        field: &FieldSurvey,
        (value, count): (&str, u64),
        effect: String,
        is_known: bool,
    ) {
        let mark = if is_known { "" } else { "# " };
        self.line(format_args!(
            "  {mark}{{ when.{} = {}, {effect} }},  # {}",
            key(&field.name),
            quoted(value),
            rows(count)
        ));
    }

    fn rules(&mut self, layer: &LayerSurvey, whole: &str, shape: Shape) {
        self.line("# The first rule that matches gives the class; \"skip\" leaves a feature out.\nrules = [");
        match guess::class_field(layer, shape) {
            None => self.line("  # { when.FIELD = \"VALUE\", class = \"skip\" },"),
            Some(field) => {
                for value in plain_values(field) {
                    let class = guess::class(field, value.0, whole, shape);
                    self.entry(
                        field,
                        value,
                        format!("class = \"{}\"", class.unwrap_or("skip")),
                        class.is_some(),
                    );
                }
            }
        }
        self.line("]");
    }

    fn adjustments(&mut self, layer: &LayerSurvey) {
        self.line("# Every adjustment that matches a road applies. \"forward\" is the way that its line is drawn.\nadjustments = [");
        match guess::code_field(layer, guess::ONE_WAY) {
            None => self.line("  # { when.FIELD = \"VALUE\", set.direction = \"forward\" },"),
            Some(field) => {
                for value in plain_values(field) {
                    let direction = guess::direction(field, value.0);
                    self.entry(
                        field,
                        value,
                        format!("set.direction = \"{}\"", direction.unwrap_or("forward")),
                        direction.is_some(),
                    );
                }
            }
        }
        for flag in ["toll", "bridge", "tunnel", "ramp", "roundabout"] {
            let Some(field) =
                guess::code_field(layer, &[&format!("{flag}*"), &format!("is{flag}")])
            else {
                continue;
            };
            for value in plain_values(field)
                .into_iter()
                .filter(|value| guess::means_yes(value.0))
            {
                self.entry(field, value, format!("set.{flag} = true"), true);
            }
        }
        self.line("]");
    }

    fn roads(&mut self, layer: &LayerSurvey) {
        self.line("\n[sources.roads]\n# Lines join where they share a vertex, or where their node ids are equal if those are named.");
        let end_levels = guess::pair(layer, guess::END_LEVELS);
        for (keys, fields) in [
            (["from_node", "to_node"], guess::pair(layer, guess::NODES)),
            (["from_z_level", "to_z_level"], end_levels),
        ] {
            keys.iter()
                .zip(fields.into_iter().flatten())
                .for_each(|(key, field)| self.set(key, &field.name));
        }
        match guess::field(layer, guess::Z_LEVEL) {
            _ if end_levels.is_some() => {}
            Some(field) => self.set("z_level", &field.name),
            None => self.line("# z_level = \"FIELD\"          # so that a bridge is no junction"),
        }
        if guess::field(layer, guess::SPEED)
            .is_some_and(|field| field.name.to_lowercase().contains("mph"))
        {
            self.set("speed_unit", "mph");
        }
        self.line("# snap = 1.0                 # close gaps of up to so many metres");
        self.line("# split_at_crossings = true  # for lines that cross without a shared vertex");
        self.line(
            "# Turn restrictions: a CSV table with the link ids in the columns from, via and to.",
        );
        self.line(format_args!(
            "# id = {}",
            quoted(guess::field(layer, guess::ID).map_or("FIELD", |field| &field.name))
        ));
        self.line("# restrictions = \"restrictions.csv\"");
    }
}
