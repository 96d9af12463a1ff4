//! What a source says of driving along a road or past a point, until the network is built.

use bincode::{Decode, Encode};

use super::reasons;
use crate::{Reason, RoadTraits};

/// A road as the profile read it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode)]
pub(crate) struct SourceRoad {
    pub traits: RoadTraits,
    pub passage: Passage,
}

/// What the network turns into edges and their times.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Encode, Decode)]
pub(crate) struct Passage {
    /// The way back along a two-way road, where it is not like the way forth.
    pub backward: Option<Carriageway>,
    /// The time for the whole road in units of [`Self::DURATION_SECONDS`]; 0 to go by its speed.
    pub duration: u16,
    /// Seconds lost in getting on and off.
    pub delay: u16,
}

impl Passage {
    pub const DURATION_SECONDS: u32 = 10;
}

/// What may differ between a road's two directions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode)]
pub(crate) struct Carriageway {
    pub speed: u8,
    pub destination_only: bool,
}

/// What a point on a road means to a car.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Encode, Decode)]
pub(crate) struct Spot {
    pub signal: bool,
    pub roundabout: bool,
    pub blocks: bool,
    pub destination_only: bool,
    /// Seconds lost in passing.
    pub delay: u16,
}

/// A value that the profile could not take at its word.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub(crate) struct Doubt {
    pub topic: Topic,
    /// The field and its value, as `access=foo`; empty if no one field is to blame.
    pub quote: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode)]
pub(crate) enum Topic {
    Access,
    OneWay,
    Barrier,
    BarrierOneWay,
    TimedApplied,
    TimedIgnored,
    SpeedLimit,
    Duration,
    Ferry,
}

impl Doubt {
    pub fn new(topic: Topic, field: &str, value: &str) -> Self {
        const LONGEST: usize = 80;
        let value: String = value.chars().take(LONGEST).collect();
        let quote = super::name::printable(&format!("{field}={value}")).into_owned();
        Self { topic, quote }
    }

    pub fn unquoted(topic: Topic) -> Self {
        let quote = String::new();
        Self { topic, quote }
    }

    pub fn reason(&self) -> Reason {
        match self.topic {
            Topic::Access => reasons::UNKNOWN_ACCESS,
            Topic::OneWay => reasons::UNKNOWN_ONE_WAY,
            Topic::Barrier => reasons::UNKNOWN_BARRIER,
            Topic::BarrierOneWay => reasons::ONE_WAY_BARRIER,
            Topic::TimedApplied => reasons::TIMED_ACCESS_APPLIED,
            Topic::TimedIgnored => reasons::TIMED_ACCESS_IGNORED,
            Topic::SpeedLimit => reasons::NO_SPEED,
            Topic::Duration => reasons::NO_DURATION,
            Topic::Ferry => reasons::FERRY_ASSUMED,
        }
    }

    /// The id of a sample: the feature, then what it says.
    pub fn about(&self, feature: String) -> String {
        match self.quote.as_str() {
            "" => feature,
            quote => format!("{feature}: {quote}"),
        }
    }
}
