//! Lengths and bearings of edges, on the WGS 84 ellipsoid.

use super::Vertex;
use crate::{Centimetres, Position};

/// A bearing aims this far along the road, so that one short kink does not decide it.
const SIGHT_METRES: f64 = 10.0;

/// Metres for one unit of longitude and of latitude near one latitude.
/// Edges are short enough for that to hold along them within a few parts in a million.
struct Scale([f64; 2]);

impl Scale {
    fn at(lat: i32) -> Self {
        const RADIUS: f64 = 6_378_137.0;
        const ECCENTRICITY_SQUARED: f64 = 0.006_694_379_990_14;
        let unit = (1.0 / Position::PER_DEGREE as f64).to_radians();
        let cos = (f64::from(lat) * unit).cos();
        let w_squared = 1.0 / (1.0 - ECCENTRICITY_SQUARED * (1.0 - cos * cos));
        let normal = RADIUS * unit * w_squared.sqrt();
        Self([
            normal * cos,
            normal * w_squared * (1.0 - ECCENTRICITY_SQUARED),
        ])
    }

    fn offset(&self, from: Position, to: Position) -> [f64; 2] {
        [
            from.east_to(to) as f64 * self.0[0],
            (f64::from(to.lat) - f64::from(from.lat)) * self.0[1],
        ]
    }

    fn bearing(&self, mut positions: impl Iterator<Item = Position>) -> u16 {
        let mut last = positions.next().unwrap_or_default();
        let (mut aim, mut ahead) = ([0.0; 2], SIGHT_METRES);
        for position in positions {
            let step = self.offset(std::mem::replace(&mut last, position), position);
            let metres = norm(step);
            let share = (ahead / metres).min(1.0);
            aim = [0, 1].map(|axis| aim[axis] + share * step[axis]);
            ahead -= metres;
            if ahead <= 0.0 {
                break;
            }
        }
        crate::bearing(aim[0], aim[1])
    }
}

fn norm([east, north]: [f64; 2]) -> f64 {
    (east * east + north * north).sqrt()
}

/// An edge's length, and its bearing on leaving each end.
pub(super) fn measure(vertices: &[Vertex], all: &[Position]) -> (Centimetres, [u16; 2]) {
    let positions = vertices.iter().map(|&vertex| all[vertex as usize]);
    let [first, last] = [0, vertices.len() - 1].map(|end| all[vertices[end] as usize].lat);
    let scale = Scale::at(first.midpoint(last));
    let metres: f64 = (positions.clone().zip(positions.clone().skip(1)))
        .map(|(from, to)| norm(scale.offset(from, to)))
        .sum();
    let forward = scale.bearing(positions.clone());
    let backward = match vertices.len() == 2 && metres > 0.0 {
        true => (forward + 180) % 360,
        false => scale.bearing(positions.rev()),
    };
    let bearings = [forward, backward];
    (Centimetres((metres * 100.0 + 0.5) as u32), bearings)
}

#[cfg(test)]
mod tests {
    use geo::{Distance, Geodesic};

    use super::*;

    #[test]
    fn lengths_agree_with_the_geodesic() {
        for [lon, lat] in [[14.5, 35.9], [179.95, -0.05], [-51.2, -70.0]] {
            let ends = [[lon, lat], [(lon + 180.1) % 360.0 - 180.0, lat + 0.08]];
            let [from, to] = ends.map(|[lon, lat]| Position::from_degrees(lon, lat).unwrap());
            let expected = Geodesic.distance(geo::Point::from(ends[0]), geo::Point::from(ends[1]));
            let measured = norm(Scale::at(from.lat.midpoint(to.lat)).offset(from, to));
            assert!(
                (measured - expected).abs() < 0.05,
                "{measured} against {expected}"
            );
        }
    }

    #[test]
    fn a_bearing_ends_at_its_sight_wherever_the_next_vertex_is() {
        // 9 m to the north, and then to the east.
        for east in [200, 90_000] {
            let line = [(0, 0), (0, 814), (east, 814)].map(|(lon, lat)| Position { lon, lat });
            assert_eq!(Scale::at(0).bearing(line.into_iter()), 6);
        }
    }

    #[test]
    fn bearings_run_clockwise_from_north() {
        let towards = |lon, lat| {
            Scale::at(0).bearing([Position::default(), Position { lon, lat }].into_iter())
        };
        assert_eq!(
            [
                towards(0, 9000),
                towards(9000, 0),
                towards(0, -9000),
                towards(-9000, 9060)
            ],
            [0, 90, 180, 315]
        );
    }
}
