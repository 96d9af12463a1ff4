//! Positions and stretches along a line.

use crate::Position;

/// The position at this share of a line's length.
pub(crate) fn along(line: &[Position], share: f64) -> Option<Position> {
    locate(line, share).map(|(_, at)| at)
}

/// The part of a line between two shares of its length.
pub(super) fn stretch(line: &[Position], shares: [f64; 2]) -> Vec<Position> {
    let [Some((first, start)), Some((last, end))] = shares.map(|it| locate(line, it)) else {
        return Vec::new();
    };
    [&[start], &line[first..last], &[end]].concat()
}

/// The same as [`along`], after the number of the line's positions that come before it.
fn locate(line: &[Position], share: f64) -> Option<(usize, Position)> {
    let aspect = line.first()?.degrees()[1].to_radians().cos();
    let step = |pair: &[Position]| {
        [
            pair[0].east_to(pair[1]) as f64,
            f64::from(pair[1].lat - pair[0].lat),
        ]
    };
    let length = |[east, north]: [f64; 2]| (east * aspect).hypot(north);
    let mut ahead = share * line.windows(2).map(step).map(length).sum::<f64>();
    for (pair, passed) in line.windows(2).zip(1..) {
        let (step, length) = (step(pair), length(step(pair)));
        if ahead < length {
            let [east, north] = step.map(|whole| (whole * ahead / length).round());
            let (lon, lat) = (
                i64::from(pair[0].lon) + east as i64,
                pair[0].lat + north as i32,
            );
            return Some((passed, Position::wrapped(lon, lat)));
        }
        ahead -= length;
    }
    Some(((line.len() - 1).max(1), *line.last()?))
}
