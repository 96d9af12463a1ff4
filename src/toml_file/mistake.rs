//! A wrong key or value, in words that the file's author knows.

use std::fmt;

use serde::de::DeserializeOwned;

use super::key::{Key, Step};

/// Serde's words and TOML's.
const WORDING: [(&str, &str); 14] = [
    ("missing field", "missing key"),
    ("invalid type: map", "found a table"),
    ("invalid type: sequence", "found a list"),
    ("invalid type: unit variant", "found a string"),
    ("invalid type:", "found"),
    ("invalid value:", "found"),
    ("expected a sequence", "expected a list in [brackets]"),
    ("expected a map", "expected a table"),
    ("expected path string", "expected a file name in quotes"),
    ("expected f64", "expected a number"),
    ("expected u8", "expected a whole number from 0 to 255"),
    ("expected i8", "expected a whole number from -128 to 127"),
    ("expected u16", "expected a whole number from 0 to 65535"),
    (
        "expected u32",
        "expected a whole number from 0 to 4294967295",
    ),
];

/// What is wrong at one key.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Mistake {
    pub(crate) key: Key,
    pub(crate) cause: String,
    pub(crate) help: Option<String>,
}

impl Mistake {
    pub(crate) const UNKNOWN_KEY: &str = "unknown key";

    pub(crate) fn new(key: &str, cause: impl Into<String>) -> Self {
        let key = Key::parse(key).unwrap_or_else(|| Key(vec![Step::Name(key.to_owned())]));
        Self {
            key,
            cause: cause.into(),
            help: None,
        }
    }

    pub(crate) fn with_help(self, help: impl Into<String>) -> Self {
        Self {
            help: Some(help.into()),
            ..self
        }
    }

    pub(super) fn from_serde(key: Key, message: &str) -> Self {
        let (cause, help) = if let Some(rest) = message.strip_prefix("unknown field `") {
            (Self::UNKNOWN_KEY.to_owned(), choices(rest).1)
        } else if let Some(rest) = message.strip_prefix("unknown variant `") {
            let (given, help) = choices(rest);
            (format!("unknown value `{given}`"), help)
        } else {
            (reword(message), None)
        };
        Self { key, cause, help }
    }
}

impl fmt::Display for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.key.0.is_empty() {
            write!(f, "{}: ", self.key)?;
        }
        f.write_str(&self.cause)?;
        self.help.iter().try_for_each(|help| write!(f, "; {help}"))
    }
}

impl std::error::Error for Mistake {}

/// Turns a table into its type, or names the first key that does not fit.
pub(crate) fn deserialize<T: DeserializeOwned>(table: toml::Table) -> Result<T, Mistake> {
    serde_path_to_error::deserialize(toml::Value::Table(table))
        .map_err(|error| Mistake::from_serde(error.path().into(), error.inner().message()))
}

/// The one of `known` that `given` is most likely a slip for.
pub(crate) fn closest<'a>(
    given: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let given = given.to_lowercase().replace(['-', ' '], "_");
    let likeness = |name: &str| {
        let spelling = strsim::normalized_damerau_levenshtein(&given, name);
        let is_part =
            given.len() >= 4 && name.len() >= 4 && (name.contains(&given) || given.contains(name));
        if is_part { spelling.max(0.6) } else { spelling }
    };
    let scored = known.into_iter().map(|name| (likeness(name), name));
    let best = scored.reduce(|best, next| if next.0 > best.0 { next } else { best })?;
    (best.0 >= 0.6).then_some(best.1)
}

/// Names the closest of `known`, or else all of them.
pub(crate) fn suggestion(given: &str, known: &[&str]) -> String {
    match closest(given, known.iter().copied()) {
        Some(name) => format!("did you mean `{name}`?"),
        None => format!("choose from {}", known.join(", ")),
    }
}

/// Splits serde's "name`, expected one of `a`, `b`" into the name and a suggestion.
fn choices(message: &str) -> (&str, Option<String>) {
    let (given, rest) = message.split_once("`, ").unwrap_or((message, ""));
    let known: Vec<_> = rest.split('`').skip(1).step_by(2).collect();
    (
        given,
        (!known.is_empty()).then(|| suggestion(given, &known)),
    )
}

fn reword(message: &str) -> String {
    let message = match message.trim_end().rsplit_once("expected struct ") {
        Some((found, _)) => format!("{found}expected a table"),
        None => message
            .trim_end()
            .replace("expected u64", "expected a whole number from 0 up"),
    };
    WORDING.iter().fold(message, |message, (serde, toml)| {
        message.replace(serde, toml)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Debug, Default, serde::Deserialize)]
    #[serde(default, deny_unknown_fields)]
    struct Table {
        speed: u8,
        sides: Vec<Side>,
        inner: Option<Box<Table>>,
    }

    #[derive(Debug, serde::Deserialize)]
    #[serde(rename_all = "snake_case")]
    enum Side {
        Left,
        Right,
    }

    #[test]
    fn mistakes_name_their_key_and_what_to_write() {
        for (text, expected) in [
            (
                "inner.sped = 1",
                "inner.sped: unknown key; did you mean `speed`?",
            ),
            (
                "colour = 1",
                "colour: unknown key; choose from speed, sides, inner",
            ),
            (
                "sides = ['left', 'Rigth']",
                "sides[1]: unknown value `Rigth`; did you mean `right`?",
            ),
            (
                "speed = 300",
                "speed: found integer `300`, expected a whole number from 0 to 255",
            ),
            (
                "inner = true",
                "inner: found boolean `true`, expected a table",
            ),
        ] {
            let mistake = deserialize::<Table>(text.parse().unwrap()).unwrap_err();
            assert_eq!(mistake.to_string(), expected);
        }
    }
}
