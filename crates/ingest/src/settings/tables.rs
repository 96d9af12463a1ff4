//! The further tables of a delivery: those joined to a source, and those of turn restrictions.

use std::collections::BTreeMap;
use std::path::PathBuf;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::Patterns;

/// A table whose fields or geometry a source's rows take, by key.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Join {
    /// The table's file, in any format, relative to the project file.
    pub path: PathBuf,
    /// The table, where the file holds several.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub layer: Option<String>,
    /// The field of the source, or of an earlier join, that holds the key.
    pub key: String,
    /// The field of the table that holds the key. By default it has the same name.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub table_key: Option<String>,
    /// Only the table's rows that match these patterns count.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub when: BTreeMap<String, Patterns>,
    /// Put before the names of the table's fields. Without it, a field of the source hides one of the same name.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub prefix: String,
    /// What the table's geometry is to a row that has none. By default it is not used.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gives: Option<JoinedGeometry>,
    /// The table's columns that hold the geometry, as for a source.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub geometry: Vec<String>,
    /// The table's code page. By default the source's `encoding`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub encoding: Option<String>,
}

/// What a row takes of a joined table's geometry.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum JoinedGeometry {
    /// All of it.
    Shape,
    /// The point at which a straight line starts.
    Start,
    /// The point at which that line ends.
    End,
}

/// How to read a table of turn restrictions. A column that is not named here is found by its customary name.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct RestrictionTable {
    /// The table, where the file holds several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub layer: Option<String>,
    /// The column with the first link.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from: Option<String>,
    /// The column with the links between the first and the last.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub via: Option<String>,
    /// The column with the last link.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub to: Option<String>,
    /// The column that says what kind of restriction a row is.
    #[serde(rename = "type", skip_serializing_if = "Option::is_none")]
    pub kind: Option<String>,
    /// The column with the way that the first link is driven.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub direction: Option<String>,
    /// The column that is filled where a restriction holds only at times.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub times: Option<String>,
    /// What the supplier's codes in the `type` column mean; `"*"` stands for any other value, or none.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub types: BTreeMap<String, RestrictionType>,
}

/// What a row of a restriction table says of its move.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum RestrictionType {
    /// It is banned.
    No,
    /// Every other move is banned.
    Only,
    /// It is one of the moves allowed from its first link at that node; those without a row are banned. Needs node ids.
    Allowed,
    /// Nothing that binds a car.
    Skip,
}
