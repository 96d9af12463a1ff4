//! The `[routing]` table of a project.

use std::fmt::Display;
use std::ops::RangeInclusive;

use kiwic_ingest::Error;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The most routing levels that a build has.
pub(crate) const MAX_LEVELS: u8 = 4;

/// From a handful of junctions to the most that a region record can address (KIWI §9.2.1.1).
const REGION_SIZES: RangeInclusive<u32> = 512..=2_097_120;

/// How the road network is stored for route planning.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[schemars(rename = "RoutingSettings")]
#[non_exhaustive]
pub struct Settings {
    /// The number of routing levels, 1 to 4. They are numbered 2, 4, 6 and 8; level 2 holds every
    /// drivable road and each one above it fewer classes. A level without roads is left out.
    #[schemars(range(min = 1, max = MAX_LEVELS))]
    pub levels: u8,
    /// The most bytes that one region's frame takes, unless a single junction needs more. Smaller
    /// regions load faster but have more boundary nodes. The format's own limits always hold.
    #[schemars(range(min = *REGION_SIZES.start(), max = *REGION_SIZES.end()))]
    pub region_size: u32,
    /// Store each link's travel time. Without them, as on the commercial disc, a router has to
    /// guess speeds from road classes.
    pub travel_times: bool,
    /// Longitudes that no region of the lowest level crosses. For test discs.
    pub border_meridians: Vec<f64>,
    /// Latitudes that no region of the lowest level crosses. For test discs.
    pub border_parallels: Vec<f64>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            levels: MAX_LEVELS,
            region_size: 128 << 10,
            travel_times: true,
            border_meridians: Vec::new(),
            border_parallels: Vec::new(),
        }
    }
}

impl Settings {
    /// Refuses a value that is out of range, naming its key.
    pub fn check(&self) -> Result<(), Error> {
        within("levels", [self.levels], 1..=MAX_LEVELS)?;
        within("region_size", [self.region_size], REGION_SIZES)?;
        let (meridians, parallels) = (&self.border_meridians, &self.border_parallels);
        within("border_meridians", meridians, &-180.0..=&180.0)?;
        within("border_parallels", parallels, &-90.0..=&90.0)
    }
}

fn within<T: PartialOrd + Display>(
    key: &str,
    values: impl IntoIterator<Item = T>,
    range: RangeInclusive<T>,
) -> Result<(), Error> {
    match values.into_iter().find(|value| !range.contains(value)) {
        None => Ok(()),
        Some(value) => Err(Error::Setting {
            key: format!("routing.{key}"),
            cause: format!(
                "{value} is not between {} and {}",
                range.start(),
                range.end()
            ),
        }),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refusal(change: fn(&mut Settings)) -> String {
        let mut settings = Settings::default();
        assert!(settings.check().is_ok());
        change(&mut settings);
        settings.check().unwrap_err().to_string()
    }

    #[test]
    fn a_value_out_of_range_is_refused_with_its_key_and_limits() {
        assert_eq!(
            refusal(|s| s.levels = 5),
            "routing.levels: 5 is not between 1 and 4"
        );
        assert!(refusal(|s| s.region_size = 64).starts_with("routing.region_size: 64 "));
        assert!(refusal(|s| s.border_meridians = vec![1.0, f64::NAN]).contains("meridians: NaN"));
        assert!(refusal(|s| s.border_parallels = vec![91.0]).contains("parallels: 91"));
    }
}
