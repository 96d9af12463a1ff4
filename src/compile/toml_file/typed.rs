//! Turns a table into its type, and serde's complaints into words that the file's author knows.

use serde::de::DeserializeOwned;

use crate::base::key::Key;
use crate::base::mistake::{Mistake, suggestion};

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

/// Turns a table into its type, or names the first key that does not fit.
pub(crate) fn deserialize<T: DeserializeOwned>(table: toml::Table) -> Result<T, Mistake> {
    serde_path_to_error::deserialize(toml::Value::Table(table))
        .map_err(|error| mistake(error.path().into(), error.inner().message()))
}

pub(super) fn mistake(key: Key, message: &str) -> Mistake {
    let (cause, help) = if let Some(rest) = message.strip_prefix("unknown field `") {
        (Mistake::UNKNOWN_KEY.to_owned(), choices(rest).1)
    } else if let Some(rest) = message.strip_prefix("unknown variant `") {
        let (given, help) = choices(rest);
        (format!("unknown value `{given}`"), help)
    } else {
        (reword(message), None)
    };
    Mistake { key, cause, help }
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
