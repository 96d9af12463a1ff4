//! What a turn takes. The format has no place for it at a plain junction, so only this router knows.

use kiwic_emit::frames::codes::RoadType;
use kiwic_emit::frames::{Node, TrafficSide};

/// Up to so many degrees, a car goes straight on; beyond the second, it all but turns back.
const STRAIGHT: f64 = 25.0;
const HAIRPIN: f64 = 155.0;

// Seconds for a right angle on the near side and across the oncoming traffic.
const NEAR_SIDE: f64 = 2.5;
const ACROSS: f64 = 5.0;
const GIVING_WAY: f64 = 1.5;
const AT_ROUNDABOUT: f64 = 0.5;
const TURNING_BACK: f64 = 20.0;

// Seconds of detour that a driver prefers to one more turn, to turning back, and to doing that
// among fast traffic.
const RATHER_THAN_TURN: f64 = 8.0;
const RATHER_THAN_TURN_BACK: f64 = 60.0;
const RATHER_THAN_TURN_IN_TRAFFIC: f64 = 900.0;

/// A move from one link to another.
pub(super) struct Turn {
    /// Degrees to the right, from -180 to 180.
    pub angle: f64,
    pub node: Node,
    /// More than two links meet there.
    pub is_junction: bool,
    /// The disc says that the road goes on this way.
    pub follows_road: bool,
    pub from: RoadType,
    pub to: RoadType,
    /// The most important road at the node.
    pub greatest: RoadType,
}

impl Turn {
    /// The seconds that it takes, and those that a driver would give on top to avoid it.
    pub fn seconds(&self, side: TrafficSide) -> (f64, f64) {
        let sharpness = self.angle.abs();
        let is_afloat = [self.from, self.to]
            .iter()
            .any(|road| [RoadType::FERRY, RoadType::CAR_TRAIN].contains(road));
        if is_afloat {
            return (0.0, 0.0);
        }
        if sharpness >= HAIRPIN && (self.is_junction || sharpness == 180.0) {
            let is_fast = [self.from, self.to]
                .iter()
                .all(|road| road.0 <= RoadType::FREEWAY_2.0);
            let reluctance = if is_fast {
                RATHER_THAN_TURN_IN_TRAFFIC
            } else {
                RATHER_THAN_TURN_BACK
            };
            return (TURNING_BACK, reluctance);
        }
        if !self.is_junction {
            return (0.0, 0.0);
        }
        if self.node.roundabout {
            return (AT_ROUNDABOUT, 0.0);
        }
        let gives_way = self.from.0 > self.greatest.0 && !self.node.signal;
        let waiting = if gives_way { GIVING_WAY } else { 0.0 };
        let share = ((sharpness - STRAIGHT) / (90.0 - STRAIGHT)).max(0.0);
        let crosses = (self.angle < 0.0) == (side == TrafficSide::Right);
        let turning = share * if crosses { ACROSS } else { NEAR_SIDE };
        let reluctance =
            if self.follows_road { 0.5 } else { 1.0 } * RATHER_THAN_TURN * share.min(1.0);
        (waiting + turning, reluctance)
    }
}
