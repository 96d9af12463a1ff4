//! A wrong key or value, in words that the file's author knows.

use std::fmt;

use super::key::{Key, Step};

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
