//! What the router answers; `kiwic route --json` prints it.

use schemars::JsonSchema;
use serde::Serialize;

/// A legal way to drive from one position to another.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Route {
    /// Its length in metres, from the routing data.
    pub distance_m: f64,
    /// Its travel time in seconds. Where the image stores no times, speeds follow the road class.
    pub duration_s: f64,
    /// Its shape on the finest map level, from road to road.
    pub geometry: LineString,
    /// What the driver does, from departure to arrival.
    pub steps: Vec<Step>,
    /// How far the requested start and destination are from the route's ends, in metres.
    pub snap_distance_m: [f64; 2],
    /// How many regions the search needed.
    pub regions_read: usize,
}

/// A GeoJSON line.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[serde(tag = "type")]
#[schemars(extend("required" = ["type", "coordinates"]), transform = describe_type)]
#[non_exhaustive]
pub struct LineString {
    /// Longitude and latitude of each point; at least two.
    pub coordinates: Vec<[f64; 2]>,
}

/// schemars leaves out the tag of a struct.
fn describe_type(schema: &mut schemars::Schema) {
    if let Some(properties) = schema.get_mut("properties") {
        properties["type"] = serde_json::json!({ "const": "LineString" });
    }
}

/// One manoeuvre and the drive up to the next.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Step {
    /// The step as an English sentence.
    pub instruction: String,
    /// What to do.
    pub maneuver: Maneuver,
    /// The name of the road that is taken; empty if it has none.
    pub name: String,
    /// Its route numbers, parted by `;`.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub route_number: String,
    /// The destinations on the signpost, parted by `;`.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub destination: String,
    /// The number of the motorway exit.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub exit_number: String,
    /// The name of the motorway exit.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub exit_name: String,
    /// The number or name of the road that a slip road without name or signpost leads to.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub leads_to: String,
    /// The further names that the road takes before the next step.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub via: Vec<String>,
    /// Which exit of a roundabout is taken, counted from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub roundabout_exit: Option<u32>,
    /// A toll is due on some of the step.
    pub toll: bool,
    /// Some of the step is on roads that only begin or end a trip.
    pub destination_only: bool,
    /// The ferry is a train that carries cars.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub train: bool,
    /// Longitude and latitude of the manoeuvre.
    pub position: [f64; 2],
    /// Metres to the next step.
    pub distance_m: f64,
    /// Seconds to the next step.
    pub duration_s: f64,
}

/// What a step begins with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Maneuver {
    /// Set off.
    Depart,
    /// Go straight on where the road turns away, forks in three or becomes a slip road, or leave a ferry.
    Continue,
    /// Take the left branch of a fork.
    KeepLeft,
    /// Take the right branch of a fork.
    KeepRight,
    /// Turn left by less than 50 degrees.
    SlightLeft,
    /// Turn right by less than 50 degrees.
    SlightRight,
    /// Turn left.
    Left,
    /// Turn right.
    Right,
    /// Turn left by more than 130 degrees.
    SharpLeft,
    /// Turn right by more than 130 degrees.
    SharpRight,
    /// Turn back.
    UTurn,
    /// Enter a roundabout, and leave it unless the route ends there.
    Roundabout,
    /// Take a slip road on the left.
    RampLeft,
    /// Take a slip road on the right.
    RampRight,
    /// Join a road from a slip road.
    Merge,
    /// Board a ferry or a car train.
    Ferry,
    /// Stop.
    Arrive,
}
