//! Directions in whole degrees, which a table gives more quickly than an arc tangent.

use std::sync::LazyLock;

/// For each degree up to 45, the tangent from which it is rounded up.
static HALFWAY: LazyLock<[f64; 46]> =
    LazyLock::new(|| std::array::from_fn(|degrees| (degrees as f64 + 0.5).to_radians().tan()));

/// The direction of a step, from 0 to 359 clockwise from north. One without length points north.
#[inline]
pub fn bearing(east: f64, north: f64) -> u16 {
    let (across, along) = (east.abs(), north.abs());
    let tangent = across.min(along) / across.max(along).max(f64::MIN_POSITIVE);
    // Within a tenth of a degree of the arc tangent.
    let rough = (tangent * (45.0 + (1.0 - tangent) * (14.02 + 3.8 * tangent))) as u16;
    let off_axis = rough + u16::from(tangent >= HALFWAY[usize::from(rough)]);
    let mirrored =
        |is_so: bool, sum: u16, degrees: u16| if is_so { sum - degrees } else { degrees };
    let in_quarter = mirrored(across > along, 90, off_axis);
    mirrored(east < 0.0, 360, mirrored(north < 0.0, 180, in_quarter)) % 360
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_step_has_the_bearing_that_the_arc_tangent_gives() {
        for (east, north) in (-150..=150).flat_map(|x| (-150..=150).map(move |y| (x, y))) {
            let (east, north) = (f64::from(east), f64::from(north));
            let expected = east.atan2(north).to_degrees().round().rem_euclid(360.0);
            assert_eq!(f64::from(bearing(east, north)), expected, "{east} {north}");
        }
    }
}
