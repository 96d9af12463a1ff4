//! Estimates what a build must hold in memory, so that a budget too small is refused early.
//!
//! Node positions and the road graph stay in memory; everything else streams.

use crate::{Error, Resources, Result, RoadText, RoadTraits};

const MIB: u64 = 1 << 20;

/// The program and its threads' buffers.
const BASE: u64 = 16 * MIB;

/// Counts of what stays in memory.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Needs {
    pub vertices: u64,
    pub roads: u64,
    pub road_points: u64,
    pub text_bytes: u64,
    pub edges: u64,
}

impl Needs {
    /// Counts a road before noding, when its number of edges can only be guessed.
    pub fn add_road(&mut self, points: u64, traits: &RoadTraits, text: &RoadText) {
        self.roads += 1;
        self.road_points += points;
        self.text_bytes += (text.name.size() + text.number.len() + text.destination.len()) as u64;
        self.edges += if traits.drivable {
            (points - 1).min(2)
        } else {
            0
        };
    }

    pub fn add(&mut self, more: &Self) {
        self.vertices += more.vertices;
        self.roads += more.roads;
        self.road_points += more.road_points;
        self.text_bytes += more.text_bytes;
        self.edges += more.edges;
    }

    pub fn check(&self, resources: &Resources) -> Result<()> {
        let roads = 40 * self.roads + self.text_bytes;
        let reading = 12 * self.vertices + 16 * self.road_points + roads;
        let numbering = 12 * self.road_points + roads + 96 * self.edges;
        // The spill stores take their share on top.
        let needed = (BASE + reading.max(numbering)) * 8 / 7;
        match resources.memory {
            Some(budget) if budget < needed => Err(Error::Memory {
                budget_mib: budget / MIB,
                needed_mib: needed.div_ceil(MIB),
            }),
            _ => Ok(()),
        }
    }
}
