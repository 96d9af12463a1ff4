//! Tells the streets that share a name apart, by where they lie.

use kiwic_ingest::{Grid, Point};
use rustc_hash::FxHashMap;

use crate::base::sphere::DEGREE_M;

/// Things in squares of this side that touch are of one street.
const SQUARE_M: f64 = 200.0;

/// For each thing, given by its two ends, the first that is of the same street.
pub(super) fn clusters(things: &[[Point; 2]], grid: &Grid) -> Vec<usize> {
    if things.len() == 1 {
        return vec![0];
    }
    let unit_m = grid.parcel_height.degrees() * DEGREE_M / f64::from(Grid::UNITS);
    let side = ((SQUARE_M / unit_m) as i32).max(1);
    let mut parents: Vec<_> = (0..things.len()).collect();
    let mut squares = FxHashMap::with_capacity_and_hasher(things.len(), Default::default());
    for (thing, ends) in things.iter().enumerate() {
        for [x, y] in ends.map(|end| [end.x.div_euclid(side), end.y.div_euclid(side)]) {
            if let Some(&known) = squares.get(&[x, y]) {
                join(&mut parents, known, thing);
                continue;
            }
            for square in (-1..=1).flat_map(|east| (-1..=1).map(move |north| [x + east, y + north]))
            {
                if let Some(&known) = squares.get(&square) {
                    join(&mut parents, known, thing);
                }
            }
            squares.insert([x, y], thing);
        }
    }
    (0..things.len())
        .map(|thing| root(&mut parents, thing))
        .collect()
}

fn join(parents: &mut [usize], a: usize, b: usize) {
    let (a, b) = (root(parents, a), root(parents, b));
    parents[a.max(b)] = a.min(b);
}

fn root(parents: &mut [usize], mut thing: usize) -> usize {
    while parents[thing] != thing {
        parents[thing] = parents[parents[thing]];
        thing = parents[thing];
    }
    thing
}
