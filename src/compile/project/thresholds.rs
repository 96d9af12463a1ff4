//! The `[thresholds]` table of a project.

use std::collections::BTreeMap;

use kiwic_emit::media::Capacity;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::base::mistake::{Mistake, suggestion};

/// Limits that a release must keep.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Thresholds {
    /// The most data faults of all kinds together. `--strict` allows none.
    pub(crate) max_faults: Option<u64>,
    /// The most cases of each notice, by the name that the summary gives it.
    pub(crate) max_notices: BTreeMap<String, u64>,
    /// The fewest roads and paths.
    pub(crate) min_roads: Option<u64>,
    /// The shortest drivable network, in kilometres.
    pub(crate) min_network_km: Option<f64>,
    /// The fewest turn restrictions applied.
    pub(crate) min_restrictions: Option<u64>,
    /// The most small parts of the network with no road to the rest.
    pub(crate) max_islands: Option<u64>,
    /// The most places that a car can enter but not leave, or leave but not enter.
    pub(crate) max_one_way_traps: Option<u64>,
    /// The smallest size of the disc's files together, without `medium.extra_files`, such as "300MiB".
    pub(crate) min_size: Option<Capacity>,
    /// The largest size of the same files.
    pub(crate) max_size: Option<Capacity>,
}

impl Thresholds {
    /// Refuses limits that no build could break.
    pub(super) fn check(&self) -> Result<(), Mistake> {
        let reasons = kiwic_ingest::reasons().chain(kiwic_parcels::REASONS.iter().copied());
        let reasons = reasons.chain(crate::compile::index::REASONS);
        let known: Vec<_> = reasons.map(|reason| reason.name()).collect();
        if let Some(name) = self
            .max_notices
            .keys()
            .find(|name| !known.contains(&name.as_str()))
        {
            let mistake = Mistake::new(
                &format!("thresholds.max_notices.{name}"),
                Mistake::UNKNOWN_KEY,
            );
            return Err(mistake.with_help(suggestion(name, &known)));
        }
        if self
            .min_network_km
            .is_some_and(|km| !(0.0..f64::INFINITY).contains(&km))
        {
            return Err(Mistake::new(
                "thresholds.min_network_km",
                "must be a length in kilometres",
            ));
        }
        Ok(())
    }
}
