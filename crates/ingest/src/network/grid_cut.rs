//! Cuts a road at the edges of the finest parcels.

use crate::{Cell, Grid, Point};

const UNITS: i64 = Grid::UNITS as i64;

/// Calls `segment` with each piece of the polyline and the cell that holds it. A piece along an
/// edge belongs to the cell north or east of it. A polyline without length gives one such piece.
#[inline]
pub(super) fn cut(
    grid: &Grid,
    mut points: impl Iterator<Item = Point>,
    mut segment: impl FnMut(Cell, [Point; 2]),
) {
    let (max, wraps) = (grid.bounds().max, grid.wraps());
    let Some(first) = points.next() else { return };
    let (mut from, mut any) = (first, false);
    let placed = |from: Point, to: Point| {
        let middle = Point {
            x: (from.x + to.x) >> 1,
            y: (from.y + to.y) >> 1,
        };
        let shift = if wraps {
            middle.x.rem_euclid(max.x) - middle.x
        } else {
            0
        };
        let moved = |point: Point| Point {
            x: point.x + shift,
            ..point
        };
        (grid.cell(moved(middle)), [moved(from), moved(to)])
    };
    for to in points {
        // Most steps stay in their cell.
        if !wraps && from != to && ((from.x ^ to.x) | (from.y ^ to.y)) / Grid::UNITS == 0 {
            segment(grid.cell(from), [from, to]);
            (from, any) = (to, true);
            continue;
        }
        let turn = if wraps && (to.x - from.x).abs() > max.x / 2 {
            (from.x - to.x).signum() * max.x
        } else {
            0
        };
        let (mut start, end) = (
            from,
            Point {
                x: to.x + turn,
                ..to
            },
        );
        for stop in crossings(from, end).chain([end]) {
            if stop != start {
                let (cell, piece) = placed(std::mem::replace(&mut start, stop), stop);
                segment(cell, piece);
                any = true;
            }
        }
        from = to;
    }
    if !any {
        let (cell, piece) = placed(first, first);
        segment(cell, piece);
    }
}

/// Where a segment crosses grid lines, in order, each on the nearest lattice point.
#[inline]
fn crossings(from: Point, to: Point) -> impl Iterator<Item = Point> {
    let starts = [i64::from(from.x), i64::from(from.y)];
    let steps = [i64::from(to.x) - starts[0], i64::from(to.y) - starts[1]];
    // How far the next line is along each axis.
    let mut ahead =
        [0, 1].map(|axis| UNITS - (starts[axis] * steps[axis].signum()).rem_euclid(UNITS));
    std::iter::from_fn(move || {
        let axis = match [0, 1].map(|axis| ahead[axis] < steps[axis].abs()) {
            [false, false] => return None,
            [true, true] => usize::from(ahead[1] * steps[0].abs() < ahead[0] * steps[1].abs()),
            [_, vertical] => usize::from(vertical),
        };
        let (gone, whole) = (ahead[axis], steps[axis].abs());
        ahead[axis] += UNITS;
        let [x, y] = [0, 1].map(|axis| {
            (starts[axis] + (2 * steps[axis] * gone + whole).div_euclid(2 * whole)) as i32
        });
        Some(Point { x, y })
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;
    use crate::GridSettings;
    use crate::model::extent::Window;

    fn pieces(extent: [f64; 4], points: &[(i32, i32)]) -> Vec<(Cell, [Point; 2])> {
        let grid = Grid::choose(
            &GridSettings::default(),
            Window::from_degrees(extent).unwrap(),
        )
        .unwrap();
        let mut pieces = Vec::new();
        cut(
            &grid,
            points.iter().map(|&(x, y)| Point { x, y }),
            |cell, ends| pieces.push((cell, ends)),
        );
        pieces
    }

    const TOWN: [f64; 4] = [0.0, 0.0, 0.1, 0.1];

    #[test]
    fn a_road_along_an_edge_belongs_to_the_cell_north_of_it() {
        assert_eq!(
            pieces(TOWN, &[(10, 4096), (90, 4096)])[0].0,
            Cell { row: 1, column: 0 }
        );
    }

    #[test]
    fn a_road_over_the_seam_of_the_world_leaves_in_the_east_and_enters_in_the_west() {
        let east = 1024 * 4096;
        let found = pieces([-180.0, -90.0, 180.0, 90.0], &[(east - 10, 0), (30, 8)]);
        let spans: Vec<_> = found
            .iter()
            .map(|(cell, [from, to])| (cell.column, from.x, to.x, to.y))
            .collect();
        assert_eq!(spans, [(1023, east - 10, east, 2), (0, 0, 30, 8)]);
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]
        #[test]
        fn pieces_stay_in_their_cells_meet_exactly_and_keep_the_length(
            points in prop::collection::vec((0..17_i32, -2..3_i32, 0..17_i32, -2000..3_i32), 2..6)
        ) {
            let points: Vec<_> = points.iter().map(|(c, x, r, y)| ((c * 4096 + x).clamp(0, 65536), (r * 4096 + y).clamp(0, 65536))).collect();
            let found = pieces(TOWN, &points);
            for (cell, ends) in &found {
                for end in ends {
                    prop_assert!((0..=4096).contains(&(end.x - i32::from(cell.column) * 4096)));
                    prop_assert!((0..=4096).contains(&(end.y - i32::from(cell.row) * 4096)));
                }
            }
            prop_assert!(found.windows(2).all(|pair| pair[0].1[1] == pair[1].1[0]));
            let whole: f64 = points.windows(2).map(|p| f64::from(p[1].0 - p[0].0).hypot(f64::from(p[1].1 - p[0].1))).sum();
            let cut: f64 = found.iter().map(|(_, [a, b])| f64::from(b.x - a.x).hypot(f64::from(b.y - a.y))).sum();
            prop_assert!((cut - whole).abs() <= found.len() as f64 / 2.0);
        }
    }
}
