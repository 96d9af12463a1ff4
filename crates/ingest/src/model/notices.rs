//! Named counters of whatever was skipped or repaired, each with samples.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

const SAMPLES_KEPT: usize = 10;

/// Why something was skipped or changed.
#[derive(Clone, Copy, Debug)]
pub struct Reason {
    name: &'static str,
    description: &'static str,
    fault: bool,
}

impl Reason {
    /// A defect of the source data, on which a strict build fails.
    pub const fn fault(name: &'static str, description: &'static str) -> Self {
        Self {
            name,
            description,
            fault: true,
        }
    }

    /// The name that it is counted under.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What happened, and what was done about it.
    pub fn description(&self) -> &'static str {
        self.description
    }

    /// Something done to sound data that users should know of.
    pub const fn remark(name: &'static str, description: &'static str) -> Self {
        Self {
            name,
            description,
            fault: false,
        }
    }
}

/// One case of a [`Reason`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Sample {
    /// The source feature, such as `way 4711`.
    pub id: String,
    /// Longitude and latitude, where known.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub position: Option<[f64; 2]>,
}

impl Sample {
    /// A sample for this feature, at this longitude and latitude.
    pub fn new(id: impl Into<String>, position: Option<[f64; 2]>) -> Self {
        Self {
            id: id.into(),
            position,
        }
    }
}

/// How often one [`Reason`] occurred.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Notice {
    /// What happened, and what was done about it.
    pub description: String,
    /// Whether it is a defect of the data, on which a strict build fails.
    pub fault: bool,
    /// How often it happened.
    pub count: u64,
    /// The first few cases.
    pub samples: Vec<Sample>,
}

/// Everything that was skipped or repaired, by the name of its reason.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(transparent)]
pub struct Notices(BTreeMap<String, Notice>);

impl Notices {
    /// Counts one case; `sample` is called only for the first few.
    #[doc(hidden)]
    pub fn add(&mut self, reason: Reason, sample: impl FnOnce() -> Sample) {
        let Some(notice) = self.0.get_mut(reason.name) else {
            let (description, fault) = (reason.description.into(), reason.fault);
            self.0.insert(
                reason.name.into(),
                Notice {
                    description,
                    fault,
                    count: 1,
                    samples: vec![sample()],
                },
            );
            return;
        };
        notice.count += 1;
        if notice.samples.len() < SAMPLES_KEPT {
            notice.samples.push(sample());
        }
    }

    /// Adds the cases of a later piece of work.
    pub fn merge(&mut self, later: Self) {
        for (name, notice) in later.0 {
            if let Some(known) = self.0.get_mut(&name) {
                known.count += notice.count;
                known.samples.extend(notice.samples);
                known.samples.truncate(SAMPLES_KEPT);
            } else {
                self.0.insert(name, notice);
            }
        }
    }

    /// How often the named reason occurred.
    pub fn count(&self, name: &str) -> u64 {
        self.0.get(name).map_or(0, |notice| notice.count)
    }

    /// Each reason that occurred, by name.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Notice)> {
        self.0.iter().map(|(name, notice)| (name.as_str(), notice))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn merging_counts_every_case_and_keeps_the_earliest_samples() {
        let cases = |ids: std::ops::Range<u32>| {
            let mut notices = Notices::default();
            for id in ids {
                notices.add(Reason::fault("bent", "bent"), || {
                    Sample::new(id.to_string(), None)
                });
            }
            notices
        };
        let mut merged = cases(0..7);
        merged.merge(cases(7..30));
        assert_eq!(merged, cases(0..30));
        assert_eq!(merged.count("bent"), 30);
        assert_eq!(
            merged.iter().next().unwrap().1.samples.last().unwrap().id,
            "9"
        );
    }
}
