//! The Earth as a sphere, which is near enough to rank and tie destinations.

/// Longitude and latitude.
pub(crate) type Degrees = [f64; 2];

const RADIUS_M: f64 = 6_371_008.8;
/// The length of a degree of latitude.
pub(crate) const DEGREE_M: f64 = RADIUS_M * std::f64::consts::PI / 180.0;

/// Metres from the Earth's centre. Neighbours stay neighbours across 180 degrees and the poles.
pub(crate) fn in_space(position: Degrees) -> [f64; 3] {
    let [(sin_lon, cos_lon), (sin_lat, cos_lat)] = position.map(|it| libm::sincos(it.to_radians()));
    [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat].map(|share| share * RADIUS_M)
}

/// The straight distance between two points in space.
pub(crate) fn chord(a: [f64; 3], b: [f64; 3]) -> f64 {
    let squares = a.iter().zip(b).map(|(a, b)| (a - b) * (a - b));
    squares.sum::<f64>().sqrt()
}

/// The distance along the ground.
pub(crate) fn metres(a: Degrees, b: Degrees) -> f64 {
    2.0 * RADIUS_M * libm::asin((chord(in_space(a), in_space(b)) / (2.0 * RADIUS_M)).min(1.0))
}

/// The same longitude between -180 and 180 degrees.
pub(crate) fn wrapped(longitude: f64) -> f64 {
    if longitude.abs() <= 180.0 {
        return longitude;
    }
    longitude - 360.0 * (longitude / 360.0).round_ties_even()
}

/// The position at this share of a short step.
pub(crate) fn between(from: Degrees, to: Degrees, share: f64) -> Degrees {
    [
        wrapped(from[0] + share * wrapped(to[0] - from[0])),
        from[1] + share * (to[1] - from[1]),
    ]
}

/// The step that holds this share of a line's length, and the position there. The line has a point.
pub(crate) fn along(line: &[Degrees], share: f64) -> (usize, Degrees) {
    let aspect = libm::cos(line[0][1].to_radians());
    let length = |step: &[Degrees]| {
        let (east, north) = (
            aspect * wrapped(step[1][0] - step[0][0]),
            step[1][1] - step[0][1],
        );
        (east * east + north * north).sqrt()
    };
    let mut ahead = share * line.windows(2).map(length).sum::<f64>();
    for (index, step) in line.windows(2).enumerate() {
        if ahead < length(step) {
            return (index, between(step[0], step[1], ahead / length(step)));
        }
        ahead -= length(step);
    }
    (line.len().saturating_sub(2), line[line.len() - 1])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn distances_and_shares_take_the_short_way_across_180_degrees() {
        assert_eq!((metres([0.0, 0.0], [0.0, 90.0]) / 1e3).round(), 10_008.0);
        assert_eq!(metres([179.5, 0.0], [-179.5, 0.0]).round(), 111_195.0);
        assert_eq!(
            along(&[[179.0, 0.0], [-179.0, 0.0], [-179.0, 2.0]], 0.375),
            (0, [-179.5, 0.0])
        );
    }
}
