//! A coordinate system with nothing left to look up.

use super::shift::{Ellipsoid, Shift};

#[derive(Debug, PartialEq)]
pub(super) struct Definition {
    /// The projection with its ellipsoid, prime meridian, unit and axes, but without its datum.
    pub(super) parameters: Parameters,
    /// Degrees in one unit, if its coordinates are angles.
    pub(super) angle_unit: f64,
    /// That of the datum. A projection may work on a sphere instead.
    pub(super) ellipsoid: Ellipsoid,
    pub(super) datum: Datum,
    /// What in it other programs take in another sense, and the sense that holds here.
    pub(super) ambiguity: Option<String>,
}

#[derive(Debug, PartialEq)]
pub(super) enum Datum {
    /// By none, if it is as good as WGS 84.
    Shifted(Vec<Shift>),
    /// The register has it, but no shift for it. As in PROJ, none is applied.
    WithoutShift,
    /// What to call it.
    Unknown(String),
}

/// The words of a PROJ string. A flag's value is empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Parameters(Vec<(String, String)>);

impl Parameters {
    pub(super) fn parse(text: &str) -> Self {
        let words = text.split_whitespace().collect::<Vec<_>>().join(" ");
        let words = words
            .replace(", ", ",")
            .replace(" =", "=")
            .replace("= ", "=");
        let pairs = words
            .split(' ')
            .filter(|word| !word.is_empty())
            .map(|word| {
                let word = word.trim_start_matches('+');
                let (name, value) = word.split_once('=').unwrap_or((word, ""));
                (name.to_owned(), value.to_owned())
            });
        Self(pairs.collect())
    }

    pub(super) fn get(&self, name: &str) -> Option<&str> {
        let found = self.0.iter().find(|(known, _)| known == name);
        found.map(|(_, value)| value.as_str())
    }

    pub(super) fn number(&self, name: &str) -> Option<f64> {
        self.get(name)?.parse().ok()
    }

    pub(super) fn take(&mut self, name: &str) -> Option<String> {
        let value = self.get(name).map(String::from);
        self.0.retain(|(known, _)| known != name);
        value
    }

    pub(super) fn set(&mut self, name: &str, value: impl ToString) {
        self.take(name);
        self.0.push((name.into(), value.to_string()));
    }

    pub(super) fn set_all(&mut self, others: &Self) {
        for (name, value) in &others.0 {
            self.set(name, value);
        }
    }
}

impl std::fmt::Display for Parameters {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let word = |(name, value): &(String, String)| match value.as_str() {
            "" => format!("+{name}"),
            _ => format!("+{name}={value}"),
        };
        formatter.write_str(&self.0.iter().map(word).collect::<Vec<_>>().join(" "))
    }
}
