//! Smooth lines through the nodes of a drawing.

use crate::compile::osm_output::Metres;

/// Pieces between two nodes.
const STEPS: u8 = 8;

/// For each two neighbours of `nodes`, the points between them on a smooth curve. A line that
/// ends where it starts is smooth there too.
pub(super) fn between(nodes: &[Metres]) -> Vec<Vec<Metres>> {
    let last = nodes.len() - 1;
    let closed = last > 1 && nodes[0] == nodes[last];
    let heading = |index: usize| {
        let (before, after) = match index {
            _ if closed && (index == 0 || index == last) => (last - 1, 1),
            _ => (index.saturating_sub(1), last.min(index + 1)),
        };
        let (back, ahead) = (
            unit(nodes[before], nodes[index]),
            unit(nodes[index], nodes[after]),
        );
        unit([0.0; 2], [back[0] + ahead[0], back[1] + ahead[1]])
    };
    // Tangents as long as the piece itself keep a short piece beside a long one from looping.
    let piece = |index: usize| {
        let (from, to) = (nodes[index], nodes[index + 1]);
        let (leaving, arriving) = (heading(index), heading(index + 1));
        let length = distance(from, to);
        let hermite = |t: f64| {
            let u = 1.0 - t;
            [0, 1].map(|axis| {
                let bend = length * t * u * (u * leaving[axis] - t * arriving[axis]);
                from[axis] + (to[axis] - from[axis]) * t * t * (3.0 - 2.0 * t) + bend
            })
        };
        (1..STEPS)
            .map(|step| hermite(f64::from(step) / f64::from(STEPS)))
            .collect()
    };
    (0..last).map(piece).collect()
}

pub(super) fn distance(a: Metres, b: Metres) -> f64 {
    libm::hypot(b[0] - a[0], b[1] - a[1])
}

/// The direction from one point to another; zero if they are the same.
pub(super) fn unit(from: Metres, to: Metres) -> Metres {
    let length = distance(from, to).max(f64::MIN_POSITIVE);
    [0, 1].map(|axis| (to[axis] - from[axis]) / length)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn closed_curve_through_a_diamond_is_nearly_its_circle() {
        let diamond = [
            [100.0, 0.0],
            [0.0, 100.0],
            [-100.0, 0.0],
            [0.0, -100.0],
            [100.0, 0.0],
        ];
        for point in between(&diamond).concat() {
            assert!((distance([0.0; 2], point) - 100.0).abs() < 5.0, "{point:?}");
        }
    }
}
