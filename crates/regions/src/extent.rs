//! Region boxes that can be joined without a thought for 180 degrees.

use kiwic_emit::{Angle, Bounds};

/// A box in eighths of a second, whose longitudes count east from the coverage's west edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Extent {
    south: Angle,
    north: Angle,
    west: i32,
    east: i32,
}

const TURN: i32 = Angle::FULL_TURN.eighths();

impl Extent {
    pub fn new(bounds: Bounds, coverage_west: Angle) -> Self {
        let west = (bounds.west.eighths() - coverage_west.eighths()).rem_euclid(TURN);
        Self {
            south: bounds.south,
            north: bounds.north,
            west,
            east: west + bounds.width().eighths(),
        }
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            south: self.south.min(other.south),
            north: self.north.max(other.north),
            west: self.west.min(other.west),
            east: self.east.max(other.east),
        }
    }

    pub fn bounds(self, coverage_west: Angle) -> Bounds {
        let [west, east] =
            [self.west, self.east].map(|east| Angle::from_eighths(coverage_west.eighths() + east));
        let (west, east) = match self.east - self.west {
            0 => (west.as_west_edge(), west.as_west_edge()),
            TURN.. => (Angle::HALF_TURN.as_west_edge(), Angle::HALF_TURN),
            _ => (west.as_west_edge(), east.as_east_edge()),
        };
        Bounds {
            south: self.south,
            west,
            north: self.north,
            east,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn union(coverage_west: f64, longitudes: [[f64; 2]; 2]) -> [f64; 2] {
        let coverage_west = Angle::from_degrees(coverage_west);
        let [a, b] = longitudes.map(|edges| {
            let [west, east] = edges.map(Angle::from_degrees);
            Extent::new(
                Bounds {
                    west,
                    east,
                    ..Bounds::default()
                },
                coverage_west,
            )
        });
        let [west, _, east, _] = a.union(b).bounds(coverage_west).degrees();
        [west, east]
    }

    #[test]
    fn boxes_are_joined_inside_the_coverage() {
        let either_side = [[-179.0, -178.0], [175.0, 176.0]];
        assert_eq!(union(170.0, either_side), [175.0, -178.0]);
        assert_eq!(union(-180.0, either_side), [-179.0, 176.0]);
        assert_eq!(
            union(-180.0, [[-180.0, 0.0], [0.0, 180.0]]),
            [-180.0, 180.0]
        );
        assert_eq!(union(0.0, [[5.0, 5.0]; 2]), [5.0, 5.0]);
    }
}
