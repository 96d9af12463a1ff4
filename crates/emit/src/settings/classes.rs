//! The display class tables of a project (KIWI §6.1.1.1).

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::require;
use crate::frames::ClassKind;
use crate::{ClassTables, Result};

/// The class code of each display class slot, in drawing order. A table that is left out is the commercial disc's.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ClassSettings {
    /// Up to 16 codes, among them 3 to 8, 11 to 13 and 15.
    pub road: Option<Vec<u16>>,
    /// Up to 32 codes, among them 11, 24 to 26 and 28 to 31.
    pub background: Option<Vec<u16>>,
    /// Up to 32 codes, among them 2, 4, 5, 8, 14 and 15.
    pub name: Option<Vec<u16>>,
}

impl ClassSettings {
    fn given(&self) -> [Option<&Vec<u16>>; 3] {
        [&self.road, &self.background, &self.name].map(Option::as_ref)
    }

    pub(super) fn check(&self, table: &str) -> Result<()> {
        for (kind, codes) in ClassKind::ALL.into_iter().zip(self.given()) {
            let Some(codes) = codes else { continue };
            let key = format!("{table}.{}", kind.name);
            require(codes.len() <= kind.most, &key, "6.1.1.1", || {
                format!("the limit is {} classes", kind.most)
            })?;
            let missing = kind.missing_from(codes);
            require(missing.is_empty(), &key, "6.1.1.1", || {
                format!("kiwic draws in the classes {missing:?}, which the table lacks")
            })?;
        }
        Ok(())
    }

    /// A level's tables: its `own`, else these, else the usual ones.
    pub(crate) fn tables(&self, own: Option<&Self>) -> ClassTables {
        let [road, background, name] = [0, 1, 2].map(|index| {
            let given = own
                .and_then(|own| own.given()[index])
                .or(self.given()[index]);
            given.map_or(ClassKind::ALL[index].usual.into(), Vec::clone)
        });
        ClassTables {
            road,
            background,
            name,
        }
    }
}
