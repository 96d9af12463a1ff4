//! Finds a roomy point inside an area, for its label.

use kiwic_ingest::Point;
use smallvec::SmallVec;

use super::{Ring, bounds_of, edges, rounded};

/// Where rows are tried, as shares of the height, each with how much its place is liked.
const ROWS: [(f64, f64); 5] = [(0.5, 1.0), (0.35, 0.8), (0.65, 0.8), (0.2, 0.5), (0.8, 0.5)];

/// The middle of the widest stretch that a few rows find inside the area.
pub(crate) fn inner_point(rings: &[Ring]) -> Option<Point> {
    let bounds = bounds_of(rings.iter().flatten())?;
    let mut best = (0.0, None);
    let mut crossings = SmallVec::<[f64; 16]>::new();
    let width = f64::from(bounds.max.x) - f64::from(bounds.min.x);
    for (share, liking) in ROWS {
        // Not even the whole width would do better, here or in a row that is liked less.
        if best.0 > width * liking {
            break;
        }
        let y = rounded(f64::from(bounds.min.y) * (1.0 - share) + f64::from(bounds.max.y) * share);
        crossings.clear();
        let all = rings.iter().flat_map(|ring| edges(ring));
        all.filter(|(a, b)| (a.y <= y) != (b.y <= y))
            .for_each(|(a, b)| {
                let along = (f64::from(y) - f64::from(a.y)) / (f64::from(b.y) - f64::from(a.y));
                crossings.push(f64::from(a.x) * (1.0 - along) + f64::from(b.x) * along);
            });
        crossings.sort_unstable_by(f64::total_cmp);
        for stretch in crossings.chunks_exact(2) {
            let merit = (stretch[1] - stretch[0]) * liking;
            if merit > best.0 {
                best = (
                    merit,
                    Some(Point {
                        x: rounded(stretch[0].midpoint(stretch[1])),
                        y,
                    }),
                );
            }
        }
    }
    best.1
}

#[cfg(test)]
mod tests {
    use super::super::{reversed, square};
    use super::*;

    #[test]
    fn a_square_is_labelled_at_its_centre_and_a_lake_beside_its_island() {
        assert_eq!(inner_point(&[square(0, 100)]), Some(Point { x: 50, y: 50 }));
        assert_eq!(
            inner_point(&[square(0, 100), reversed(square(5, 90))]),
            Some(Point { x: 95, y: 50 })
        );
    }
}
