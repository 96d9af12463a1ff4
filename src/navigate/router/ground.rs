//! Lengths and directions over short distances. The route's own length comes from the image.

/// Longitude and latitude.
pub(super) type Degrees = [f64; 2];

/// A bearing is taken over this many metres, so that the lattice's rounding does not sway it.
pub(super) const SIGHT_M: f64 = 15.0;

/// Metres in a degree of longitude and of latitude on the WGS 84 ellipsoid.
pub(super) fn metres_per_degree(latitude: f64) -> [f64; 2] {
    const EQUATOR: f64 = 111_319.490_8;
    const ECCENTRICITY_SQUARED: f64 = 0.006_694_380;
    let (sin, cos) = latitude.to_radians().sin_cos();
    let flattening = 1.0 - ECCENTRICITY_SQUARED * sin * sin;
    let normal = EQUATOR / flattening.sqrt();
    [
        normal * cos,
        normal * (1.0 - ECCENTRICITY_SQUARED) / flattening,
    ]
}

/// The same angle between -180 and 180 degrees.
pub(super) fn signed(angle: f64) -> f64 {
    angle - 360.0 * (angle / 360.0).round()
}

/// Metres east and north.
fn offset(from: Degrees, to: Degrees) -> [f64; 2] {
    let [east, north] = metres_per_degree(from[1].midpoint(to[1]));
    [east * signed(to[0] - from[0]), north * (to[1] - from[1])]
}

pub(super) fn distance(from: Degrees, to: Degrees) -> f64 {
    let [east, north] = offset(from, to);
    east.hypot(north)
}

pub(super) fn length(line: &[Degrees]) -> f64 {
    line.windows(2).map(|pair| distance(pair[0], pair[1])).sum()
}

/// Degrees clockwise from north in which a line sets off; `None` if it goes nowhere.
pub(super) fn bearing(line: impl IntoIterator<Item = Degrees>) -> Option<f64> {
    let mut line = line.into_iter();
    let mut last = line.next()?;
    let (mut east, mut north, mut ahead) = (0.0, 0.0, SIGHT_M);
    for point in line {
        let step = offset(last, point);
        let metres = step[0].hypot(step[1]);
        let share = (ahead / metres).min(1.0);
        east += share * step[0];
        north += share * step[1];
        (last, ahead) = (point, ahead - metres);
        if ahead <= 0.0 {
            break;
        }
    }
    (ahead < SIGHT_M).then(|| f64::atan2(east, north).to_degrees().rem_euclid(360.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_degree_has_its_published_length() {
        assert_eq!(
            metres_per_degree(0.0).map(f64::round),
            [111_319.0, 110_574.0]
        );
        assert_eq!(
            metres_per_degree(45.0).map(f64::round),
            [78_847.0, 111_132.0]
        );
    }

    #[test]
    fn the_short_way_leads_across_180_degrees() {
        let line = [[179.9995, 0.0], [-179.9995, 0.0]];
        assert_eq!(length(&line).round(), 111.0);
        assert_eq!(bearing(line), Some(90.0));
    }

    #[test]
    fn a_bearing_looks_past_a_kink_but_not_past_a_corner() {
        let line = [
            [0.0, 0.0],
            [0.000_005, 0.0],
            [0.000_005, 0.001],
            [-0.01, 0.001],
        ];
        assert_eq!(bearing(line).map(f64::round), Some(2.0));
        assert_eq!(bearing([[1.0, 1.0]; 2]), None);
    }
}
