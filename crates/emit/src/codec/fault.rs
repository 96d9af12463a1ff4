//! A rule of the format, and one place where an image breaks it.

use std::fmt;

use schemars::JsonSchema;
use serde::{Serialize, Serializer};

/// One thing that `verify` checks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Rule {
    /// A name that never changes, such as `reserved-bits`.
    pub id: &'static str,
    /// The section of KIWI V1.22 that states the rule.
    pub section: &'static str,
    /// What holds in a sound image, as one sentence.
    pub description: &'static str,
}

impl Serialize for Rule {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.id)
    }
}

/// Declares one constant for each rule, and `ALL`, which lists them.
macro_rules! declare_rules {
    ($($name:ident = $id:literal, $section:literal, $description:literal;)*) => {
        $(pub(crate) const $name: $crate::Rule =
            $crate::Rule { id: $id, section: $section, description: $description };)*
        pub(crate) const ALL: &[$crate::Rule] = &[$($name),*];
    };
}
pub(crate) use declare_rules;

/// One place where an image breaks a rule.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, JsonSchema, thiserror::Error)]
#[non_exhaustive]
pub struct Fault {
    /// The id of the broken rule.
    #[schemars(with = "String")]
    pub rule: Rule,
    /// The way from the header to the record, such as `level 0 > block 14 > parcel 286`.
    pub path: String,
    /// The file of the disc that holds the field.
    pub file: String,
    /// Bytes from the start of that file to the field.
    pub offset: u64,
    /// What was found and what was expected.
    pub message: String,
}

impl Fault {
    pub(crate) fn new(rule: Rule, file: &str, offset: u64, message: impl Into<String>) -> Self {
        Self {
            rule,
            path: String::new(),
            file: file.to_owned(),
            offset,
            message: message.into(),
        }
    }

    /// Puts a step in front of the path.
    pub(crate) fn within(mut self, step: impl fmt::Display) -> Self {
        prepend_step(&mut self.path, &step);
        self
    }
}

pub(crate) fn prepend_step(path: &mut String, step: &dyn fmt::Display) {
    let step = step.to_string();
    if !step.is_empty() {
        *path = if path.is_empty() {
            step
        } else {
            format!("{step} > {path}")
        };
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.file.is_empty() {
            write!(f, "{} ", self.file)?;
        }
        write!(f, "at byte {}: ", self.offset)?;
        if !self.path.is_empty() {
            write!(f, "{}: ", self.path)?;
        }
        write!(
            f,
            "{} [{}, KIWI {}]",
            self.message, self.rule.id, self.rule.section
        )
    }
}
