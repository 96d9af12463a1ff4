//! One entry of any of a segment's lists of rules.

use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::Direction;

#[derive(Default, Deserialize)]
pub(super) struct Rule {
    pub between: Option<[f64; 2]>,
    when: Option<When>,
    pub access_type: Option<String>,
    pub max_speed: Option<Speed>,
    pub value: Option<String>,
    pub values: Option<Vec<String>>,
    pub sequence: Option<Vec<Step>>,
    pub final_heading: Option<Direction>,
    pub variant: Option<String>,
    pub language: Option<String>,
    #[serde(rename = "ref")]
    pub number: Option<String>,
}

#[derive(Deserialize)]
pub(super) struct Speed {
    pub value: f64,
    pub unit: Option<String>,
}

#[derive(Deserialize)]
pub(super) struct Step {
    pub connector_id: String,
    pub segment_id: String,
}

#[derive(Deserialize)]
pub(super) struct When {
    pub during: Option<IgnoredAny>,
    pub heading: Option<Direction>,
    pub using: Option<Vec<String>>,
    pub recognized: Option<Vec<String>>,
    pub mode: Option<Vec<String>>,
    vehicle: Option<Vec<Size>>,
}

/// A condition on a vehicle's size or weight.
#[derive(Deserialize)]
pub(super) struct Size {
    pub dimension: Option<String>,
    pub comparison: Option<String>,
    pub value: Option<f64>,
    pub unit: Option<String>,
}

/// `None` for a list that is absent or empty.
pub(super) fn names_any(list: &Option<Vec<String>>, names: &[&str]) -> Option<bool> {
    list.as_ref()
        .filter(|list| !list.is_empty())
        .map(|list| list.iter().any(|name| names.contains(&name.as_str())))
}

impl When {
    /// Whether it names a mode that includes cars; `None` if it names no mode.
    pub fn names_cars(&self) -> Option<bool> {
        names_any(&self.mode, &["car", "motor_vehicle", "vehicle"])
    }

    pub fn sizes(&self) -> &[Size] {
        self.vehicle.as_deref().unwrap_or_default()
    }

    /// A condition on size or weight singles out lorries.
    pub fn covers_cars(&self) -> bool {
        self.names_cars() != Some(false) && self.sizes().is_empty()
    }

    /// Anyone may be on the way to a destination or a shop; not anyone has a permit or a delivery.
    pub fn covers_anyone(&self) -> bool {
        names_any(&self.using, &["at_destination", "as_customer"]) != Some(false)
            && names_any(&self.recognized, &[]).is_none()
    }
}

impl Rule {
    /// A route over the whole segment.
    pub fn numbered(number: &str) -> Self {
        Self {
            number: Some(number.into()),
            ..Self::default()
        }
    }

    /// Whether it keeps the road for car pools, at least at times.
    pub fn reserves_for_pools(&self) -> bool {
        self.access_type.as_deref() == Some("designated")
            && names_any(&self.when().mode, &["hov"]) == Some(true)
            && self.when().names_cars() == Some(false)
    }

    pub fn when(&self) -> &When {
        const ALWAYS: &When = &When {
            during: None,
            heading: None,
            using: None,
            recognized: None,
            mode: None,
            vehicle: None,
        };
        self.when.as_ref().unwrap_or(ALWAYS)
    }

    pub fn spans(&self, fraction: f64) -> bool {
        self.between
            .is_none_or(|[from, to]| (from..=to).contains(&fraction))
    }

    /// Whether it binds a car there at all times.
    pub fn holds_at(&self, fraction: f64) -> bool {
        self.spans(fraction) && self.when().covers_cars() && self.when().during.is_none()
    }

    pub fn denies(&self) -> bool {
        self.access_type.as_deref() == Some("denied")
    }
}
