//! Bytes that a project supplies and kiwic does not interpret.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::require;
use crate::{Error, Result};

/// Bytes that go on the disc as they are: `{ file = "table.bin" }` or `{ hex = "01 7F" }`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Opaque {
    /// The file that holds the bytes.
    File(PathBuf),
    /// The bytes in hexadecimal; spaces are free.
    Hex(String),
}

impl Opaque {
    pub(super) fn path(&self) -> Option<&Path> {
        match self {
            Self::File(path) => Some(path),
            Self::Hex(_) => None,
        }
    }

    pub(super) fn resolve_path(&mut self, folder: &Path) {
        if let Self::File(path) = self {
            *path = folder.join(&*path);
        }
    }

    /// The bytes, which must be whole words and at most `limit`.
    pub(crate) fn load(&self, key: &str, section: &'static str, limit: u64) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        match self {
            Self::Hex(text) => {
                bytes = parse_hex(text).ok_or_else(|| {
                    Error::setting(key, section, "`hex` must be pairs of hexadecimal digits")
                })?
            }
            Self::File(path) => {
                let read =
                    File::open(path).and_then(|file| file.take(limit + 1).read_to_end(&mut bytes));
                read.map_err(|error| {
                    Error::setting(
                        key,
                        section,
                        format!("cannot read {}: {error}", path.display()),
                    )
                })?;
            }
        }
        let size = bytes.len() as u64;
        require(size <= limit, key, section, || {
            format!("the content is larger than the limit of {limit} bytes")
        })?;
        require(size > 0 && size.is_multiple_of(2), key, section, || {
            format!("the content has {size} bytes, but must be one or more 2-byte words")
        })?;
        Ok(bytes)
    }
}

/// The bytes of hexadecimal text; white space is free.
pub(crate) fn parse_hex(text: &str) -> Option<Vec<u8>> {
    let digits = text
        .chars()
        .filter(|digit| !digit.is_whitespace())
        .map(|digit| digit.to_digit(16));
    let digits = digits.collect::<Option<Vec<u32>>>()?;
    let (pairs, []) = digits.as_chunks() else {
        return None;
    };
    Some(
        pairs
            .iter()
            .map(|[high, low]| (high << 4 | low) as u8)
            .collect(),
    )
}
