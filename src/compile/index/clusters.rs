//! Tells the streets that share a name apart, by where they lie.

use kiwic_ingest::{Grid, Point};
use smallvec::SmallVec;

use crate::base::sphere::DEGREE_M;

/// Things in squares of this side that touch are of one street.
const SQUARE_M: f64 = 200.0;
/// From the number of a square to that of its eastern neighbour.
const COLUMN: i64 = 1 << 32;

/// For each thing, given by its two ends, the first that is of the same street.
pub(super) fn clusters(things: &[[Point; 2]], grid: &Grid) -> Vec<usize> {
    if things.len() == 1 {
        return vec![0];
    }
    let unit_m = grid.parcel_height.degrees() * DEGREE_M / f64::from(Grid::UNITS);
    let side = ((SQUARE_M / unit_m) as i32).max(1);
    let mut parents: SmallVec<[_; 32]> = (0..things.len()).collect();
    // A square is one number, so that its northern neighbour is the next.
    let square =
        |end: Point| i64::from(end.x.div_euclid(side)) * COLUMN + i64::from(end.y.div_euclid(side));
    let mut squares = SmallVec::<[(i64, usize); 32]>::new();
    for (thing, ends) in things.iter().enumerate() {
        for square in ends.map(square) {
            match squares.last() {
                Some(&(last, other)) if last == square => join(&mut parents, other, thing),
                _ => squares.push((square, thing)),
            }
        }
    }
    squares.sort_unstable_by_key(|&(square, _)| square);
    squares.dedup_by(|later, first| {
        let is_same = later.0 == first.0;
        if is_same {
            join(&mut parents, later.1, first.1);
        }
        is_same
    });
    let mut eastern = &squares[..];
    for (place, &(square, thing)) in squares.iter().enumerate() {
        while eastern.first().is_some_and(|it| it.0 < square + COLUMN - 1) {
            eastern = &eastern[1..];
        }
        let north = squares.get(place + 1).filter(|it| it.0 == square + 1);
        let east = eastern.iter().take_while(|it| it.0 <= square + COLUMN + 1);
        east.chain(north)
            .for_each(|it| join(&mut parents, it.1, thing));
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
