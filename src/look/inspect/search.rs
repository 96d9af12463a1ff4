//! What a search index of kiwic's holds, from the heads of its files.

use std::collections::BTreeMap;
use std::fmt;

use kiwic_emit::{Error, Image, IndexCounts};
use schemars::JsonSchema;
use serde::Serialize;

use super::fact;

/// A search index that kiwic wrote.
#[derive(Serialize, JsonSchema)]
pub(super) struct SearchSummary {
    #[serde(flatten)]
    counts: IndexCounts,
    /// The bytes of each of its files.
    files: BTreeMap<String, u64>,
    /// What makes it unreadable, if anything does; the counts are then 0.
    fault: Option<String>,
}

impl SearchSummary {
    pub fn of(image: &Image) -> kiwic_emit::Result<Option<Self>> {
        let (counts, fault) = match image.lookup() {
            Ok(None) => return Ok(None),
            Ok(Some(lookup)) => (lookup.counts, None),
            Err(Error::Malformed(fault)) => (IndexCounts::default(), Some(fault.to_string())),
            Err(error) => return Err(error),
        };
        let files = image
            .index_files()
            .map(|file| (file.name().into(), file.size()));
        Ok(Some(Self {
            counts,
            files: files.collect(),
            fault,
        }))
    }
}

impl fmt::Display for SearchSummary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "\nSearch index")?;
        if let Some(fault) = &self.fault {
            fact(f, "broken", fault)?;
        } else {
            fact(f, "towns", self.counts.towns)?;
            fact(f, "streets", self.counts.streets)?;
            fact(f, "addresses", self.counts.addresses)?;
            fact(f, "number ranges", self.counts.ranges)?;
            fact(f, "places", self.counts.places)?;
        }
        fact(f, "bytes", self.files.values().sum::<u64>())
    }
}
