//! Roads as the map shows them: attributes, text, and chains of numbered links.

use std::ops::Range;

use bincode::{Decode, Encode};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Cell, LinkId, Name, Point, RoadClass, SourceId};

/// Which way traffic may run, relative to the order of the points.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Hash,
    Encode,
    Decode,
    Serialize,
    Deserialize,
    JsonSchema,
)]
#[serde(rename_all = "snake_case")]
pub enum Direction {
    /// Both ways.
    #[default]
    Both,
    /// Only in the order of the points.
    Forward,
    /// Only against the order of the points.
    Backward,
}

impl Direction {
    /// The same rule for the points in the opposite order.
    pub fn reversed(self) -> Self {
        match self {
            Self::Both => Self::Both,
            Self::Forward => Self::Backward,
            Self::Backward => Self::Forward,
        }
    }

    /// Whether traffic may run along the points (`reversed` false) or against them.
    pub fn allows(self, reversed: bool) -> bool {
        self != if reversed {
            Self::Forward
        } else {
            Self::Backward
        }
    }
}

/// The side of the road that traffic keeps.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, Encode, Decode, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "snake_case")]
pub enum Side {
    /// As in Britain and Japan.
    Left,
    /// As in most of the world.
    Right,
}

/// What kind of road it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct RoadTraits {
    /// Its class.
    pub class: RoadClass,
    /// The coarsest map level that shows it; see [`GridLevel::shows`](crate::GridLevel::shows).
    pub max_level: i8,
    /// How many routing levels above the lowest hold it, 0 to 3.
    pub rank: u8,
    /// Which way traffic may run.
    pub direction: Direction,
    /// The speed of travel in km/h; never 0.
    pub speed: u8,
    /// Cars may use it, so it is in the [`Network`](crate::Network).
    pub drivable: bool,
    /// A toll is due.
    pub toll: bool,
    /// It is on a bridge.
    pub bridge: bool,
    /// It is in a tunnel.
    pub tunnel: bool,
    /// It is part of a roundabout.
    pub roundabout: bool,
    /// It is a slip road.
    pub ramp: bool,
    /// Cars may use it only to begin or end a trip.
    pub destination_only: bool,
    /// It is a ferry on rails.
    pub train: bool,
    /// The side that its traffic keeps; `None` on a road of a drawing of version 1, whose turns
    /// take no time.
    pub traffic_side: Option<Side>,
}

impl RoadTraits {
    /// The speed on a class that is closed to cars, where a rule opens it.
    const CRAWL: u8 = 10;

    /// A plain two-way road with its class's defaults.
    pub fn new(class: RoadClass) -> Self {
        Self {
            class,
            max_level: crate::Kind::Road(class).max_level(),
            rank: class.rank(),
            direction: Direction::Both,
            speed: class.speed().unwrap_or(Self::CRAWL),
            drivable: class.speed().is_some(),
            toll: false,
            bridge: false,
            tunnel: false,
            roundabout: false,
            ramp: false,
            destination_only: false,
            train: false,
            traffic_side: Some(Side::Right),
        }
    }
}

/// What a road is called and signed. Absent texts are empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Encode, Decode)]
#[non_exhaustive]
pub struct RoadText {
    /// Its name.
    pub name: Name,
    /// Its route numbers, parted by `;`.
    pub number: String,
    /// The destinations on its signpost, parted by `;`.
    pub destination: String,
    /// The signpost against the order of the points, where that is another.
    pub destination_backward: Option<String>,
    /// The number of the exit that it leaves by.
    pub exit_number: String,
    /// The name of that exit.
    pub exit_name: String,
    /// The exit is taken against the order of the points.
    pub exit_backward: bool,
}

impl RoadText {
    /// Whether there is more than a name and a number.
    pub(crate) fn has_signs(&self) -> bool {
        let texts = [&self.destination, &self.exit_number, &self.exit_name];
        texts.iter().any(|text| !text.is_empty())
            || self.destination_backward.is_some()
            || self.exit_backward
    }
}

/// A stretch of one source road inside a [`RoadChain`].
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
#[non_exhaustive]
pub struct Road {
    /// Where it came from.
    pub source: SourceId,
    /// Its attributes; the direction is relative to the chain, the rank is after promotion.
    pub traits: RoadTraits,
    /// Its texts.
    pub text: RoadText,
    /// It repeats another link's shape, as [`Edge::copy`](crate::Edge::copy) explains, so
    /// only the finest level needs it, and no label.
    pub copy: bool,
}

/// One link of the finest level: a piece of road inside one cell.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
#[non_exhaustive]
pub struct MapLink {
    /// Its id.
    pub id: LinkId,
    /// The cell that holds all its points, edges included.
    pub cell: Cell,
    /// Its index in [`RoadChain::roads`].
    pub road: u32,
    /// The coarsest map level of any other road that meets the chain at this link's start.
    pub junction_level: Option<i8>,
    pub(crate) points: Range<u32>,
}

/// Links with consecutive ids, each starting where the one before it ends.
///
/// On a grid round the whole world, a link may instead start on the opposite edge.
#[derive(Clone, Debug, Default, PartialEq, Eq, Encode, Decode)]
#[non_exhaustive]
pub struct RoadChain {
    /// The roads that the chain runs along, in order.
    pub roads: Vec<Road>,
    /// Its links, in order.
    pub links: Vec<MapLink>,
    pub(crate) points: Vec<Point>,
}

impl RoadChain {
    /// A link's points: two or more, and no two in a row alike unless it has no length.
    #[inline]
    pub fn points(&self, link: &MapLink) -> &[Point] {
        &self.points[link.points.start as usize..link.points.end as usize]
    }

    /// The road that a link belongs to.
    #[inline]
    pub fn road(&self, link: &MapLink) -> &Road {
        &self.roads[link.road as usize]
    }
}
