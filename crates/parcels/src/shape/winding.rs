//! Winding numbers of many points in one pass over the edges.

use kiwic_ingest::Point;

use super::{Ring, edges, turn};

/// Points sorted from south to north, so that an edge visits only those beside it.
pub(crate) struct Probes(Vec<Point>);

impl Probes {
    pub(crate) fn new(mut points: Vec<Point>) -> Self {
        points.sort_unstable_by_key(|point| (point.y, point.x));
        Self(points)
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    /// The points that the rings wind round counter-clockwise no more often than clockwise.
    pub(crate) fn outside<'a>(&self, rings: impl IntoIterator<Item = &'a Ring>) -> Vec<Point> {
        let probes = self.0.iter().zip(self.windings(rings));
        probes
            .filter(|probe| probe.1 <= 0)
            .map(|probe| *probe.0)
            .collect()
    }

    /// How often the rings wind counter-clockwise round each point.
    pub(crate) fn windings<'a>(&self, rings: impl IntoIterator<Item = &'a Ring>) -> Vec<i32> {
        let mut windings = vec![0; self.0.len()];
        for ring in rings {
            // The number of points south of the current vertex changes little from edge to edge.
            let mut south = ring
                .first()
                .map_or(0, |first| self.0.partition_point(|point| point.y < first.y));
            for (a, b) in edges(ring) {
                while let Some(&point) = self.0.get(south).filter(|point| point.y < b.y) {
                    windings[south] += i32::from(turn(a, b, point) > 0);
                    south += 1;
                }
                while let Some(&point) = self.0[..south].last().filter(|point| point.y >= b.y) {
                    south -= 1;
                    windings[south] -= i32::from(turn(a, b, point) < 0);
                }
            }
        }
        windings
    }
}

#[cfg(test)]
mod tests {
    use super::super::{points, reversed, square};
    use super::*;

    #[test]
    fn a_clockwise_ring_takes_one_from_the_points_inside_it() {
        let probes = Probes::new(points(&[(5, 5), (50, 40), (55, 55), (-5, 70), (50, 120)]));
        let rings = [
            square(0, 100),
            reversed(points(&[(55, 40), (70, 55), (55, 70), (40, 55)])),
        ];
        assert_eq!(probes.windings(&rings), [1, 1, 0, 0, 0]);
    }
}
