//! The project's `[parcels]` and `[text]` tables.

use kiwic_emit::Charset;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Error, Result};

/// The most parcels integrated along one side (KIWI §6.3.1.1).
pub(crate) const MOST_INTEGRATED: u8 = 8;

/// The part of a project that the tiler reads. Each field is a top-level table of the project file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// How the map is generalised and cut into parcels.
    pub parcels: ParcelSettings,
    /// How names are written.
    pub text: TextSettings,
}

/// How the map is generalised and cut into parcels.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ParcelSettings {
    /// The most bytes in one main map frame, at least 1024. A fuller parcel is divided, then thinned out.
    pub size_target: u32,
    /// The most sparse parcels that are integrated along each side: 1 (none), 2, 4 or 8.
    pub integration: u8,
    /// How far a line may move on the coarser levels, in units of 1/4096 of the level's parcel.
    pub tolerance: f64,
    /// The smallest area that the coarser levels show, in square units of the level.
    pub min_area: f64,
    /// What positions without a frame show. By default sea, if it covers most of the data's box.
    pub background: Option<Ground>,
    /// Parcels whose division or integration is fixed, whatever they hold.
    pub pins: Vec<Pin>,
}

impl Default for ParcelSettings {
    fn default() -> Self {
        Self {
            size_target: 128 << 10,
            integration: 4,
            tolerance: 4.0,
            min_area: 150.0,
            background: None,
            pins: Vec::new(),
        }
    }
}

/// What lies under everything else.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Ground {
    /// Dry land.
    #[default]
    Land,
    /// Open sea.
    Sea,
}

/// A parcel whose form is fixed. Give either `divide` or `integrate`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Pin {
    /// Longitude and latitude of any point in the parcel; for an integration, in its south-west member.
    pub at: [f64; 2],
    /// The parcel's level; the finest by default.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub level: Option<i8>,
    /// The division type, 1 to 3.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub divide: Option<u8>,
    /// Rows and columns to integrate, each 1 to 8. `[1, 1]` keeps the parcel regular.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub integrate: Option<[u8; 2]>,
}

/// How names are written.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct TextSettings {
    /// The disc's character set. By default the legacy set that holds the most names.
    pub charset: Option<Charset>,
    /// Write all text in capitals.
    pub upper_case: bool,
}

impl Settings {
    /// Refuses values that no data could make right.
    pub fn check(&self) -> Result<()> {
        let require = |holds: bool, key: &str, cause: &str| {
            if holds {
                Ok(())
            } else {
                Err(Error::setting(format!("parcels.{key}"), cause))
            }
        };
        let ParcelSettings {
            size_target,
            integration,
            tolerance,
            min_area,
            ref pins,
            ..
        } = self.parcels;
        let size_fits = (1024..=2_097_120).contains(&size_target);
        require(
            size_fits,
            "size_target",
            "must be from 1024 to 2097120 bytes (KIWI §6.3.1.1.1)",
        )?;
        let sides_fit = integration.is_power_of_two() && integration <= MOST_INTEGRATED;
        require(
            sides_fit,
            "integration",
            "must be 1, 2, 4 or 8 (KIWI §6.3.1.1)",
        )?;
        require(
            (0.0..=256.0).contains(&tolerance),
            "tolerance",
            "must be from 0 to 256 units",
        )?;
        require(min_area >= 0.0, "min_area", "must not be negative")?;
        for (index, pin) in pins.iter().enumerate() {
            let key = |field: &str| format!("pins[{index}]{field}");
            let on_earth = pin.at[0].abs() <= 180.0 && pin.at[1].abs() <= 90.0;
            require(
                on_earth,
                &key(".at"),
                "must be a longitude and a latitude in degrees",
            )?;
            require(
                pin.divide.is_some() != pin.integrate.is_some(),
                &key(""),
                "give either `divide` or `integrate`",
            )?;
            let type_exists = pin.divide.is_none_or(|number| (1..=3).contains(&number));
            require(
                type_exists,
                &key(".divide"),
                "division types are 1, 2 and 3 (KIWI §6.1.1 (18))",
            )?;
            let sides_fit = pin
                .integrate
                .iter()
                .flatten()
                .all(|side| (1..=MOST_INTEGRATED).contains(side));
            require(
                sides_fit,
                &key(".integrate"),
                "each side must be 1 to 8 parcels (KIWI §6.3.1.1)",
            )?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refusal(change: impl FnOnce(&mut ParcelSettings)) -> String {
        let mut settings = Settings::default();
        settings.check().unwrap();
        change(&mut settings.parcels);
        settings.check().unwrap_err().to_string()
    }

    #[test]
    fn a_refusal_names_the_key_and_the_limit() {
        assert!(
            refusal(|parcels| parcels.size_target = 1023)
                .starts_with("parcels.size_target: must be from 1024")
        );
        assert!(refusal(|parcels| parcels.integration = 16).starts_with("parcels.integration"));
        assert!(refusal(|parcels| parcels.tolerance = f64::NAN).starts_with("parcels.tolerance"));
        assert!(
            refusal(|parcels| parcels.pins.push(Pin::default()))
                .starts_with("parcels.pins[0]: give either")
        );
        let too_wide = Pin {
            integrate: Some([1, 9]),
            ..Pin::default()
        };
        assert!(
            refusal(|parcels| parcels.pins.push(too_wide))
                .contains("1 to 8 parcels (KIWI §6.3.1.1)")
        );
    }
}
