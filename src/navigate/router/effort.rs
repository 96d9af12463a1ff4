//! What driving a link takes, and the one number that the search adds up.

use kiwic_emit::frames::codes::RoadType;
use kiwic_emit::frames::{CostRecord, TurnCost};

use super::Metric;

/// The measure that is minimised, with the other one in the low bits to break ties.
pub(super) type Cost = i64;

const TIE_BREAK_BITS: u32 = 20;

/// More than any route takes, in either measure.
const LAST_RESORT: Cost = 1 << 28;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Effort {
    pub metres: u32,
    pub deciseconds: u32,
    /// The deciseconds that a driver would give to avoid it, which pass on no clock.
    pub reluctance: u32,
    /// It enters roads that only begin or end a trip.
    pub leaves_through_roads: bool,
}

impl Effort {
    pub fn of_link(link: &CostRecord) -> Self {
        Self::new(link.metres, link.deciseconds, link.road_type)
    }

    /// Passing through a merged junction onto a road of this type.
    pub fn of_turn(turn: &TurnCost, road_type: RoadType) -> Self {
        Self::new(turn.metres, turn.deciseconds, road_type)
    }

    fn new(metres: u32, deciseconds: Option<u32>, road_type: RoadType) -> Self {
        let guess = || (f64::from(metres) * 36.0 / usual_speed(road_type)).round() as u32;
        Self {
            metres,
            deciseconds: deciseconds.unwrap_or_else(guess),
            ..Self::default()
        }
    }

    pub fn cost(self, by: Metric) -> Cost {
        let (first, second) = match by {
            Metric::Time => (
                self.deciseconds.saturating_add(self.reluctance),
                self.metres,
            ),
            Metric::Distance => (self.metres, self.deciseconds),
        };
        let first = Cost::from(first) + LAST_RESORT * Cost::from(self.leaves_through_roads);
        (first << TIE_BREAK_BITS) + Cost::from(second)
    }
}

/// In km/h: the default speed of the road class that kiwic writes as this type.
fn usual_speed(road_type: RoadType) -> f64 {
    match road_type {
        RoadType::FREEWAY_1 => 110.0,
        RoadType::FREEWAY_2 => 85.0,
        RoadType::HIGHWAY => 65.0,
        RoadType::THROUGHWAY => 55.0,
        RoadType::LOCAL => 40.0,
        RoadType::FRONTAGE => 35.0,
        RoadType::SLOW => 25.0,
        RoadType::FERRY => 20.0,
        RoadType::CAR_TRAIN => 60.0,
        _ => 15.0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_link_without_a_time_is_driven_at_its_types_speed() {
        assert_eq!(Effort::new(1000, None, RoadType::SLOW).deciseconds, 1440);
        assert_eq!(Effort::new(1000, Some(7), RoadType::SLOW).deciseconds, 7);
    }

    #[test]
    fn the_other_measure_only_breaks_ties() {
        let cost = |metres, deciseconds| {
            Effort {
                metres,
                deciseconds,
                ..Effort::default()
            }
            .cost(Metric::Distance)
        };
        assert!(cost(100, 9000) < cost(101, 1));
        assert!(cost(100, 1) < cost(100, 2));
    }
}
