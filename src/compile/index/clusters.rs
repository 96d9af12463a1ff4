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
    in_squares(things, ((SQUARE_M / unit_m) as i32).max(1))
}

fn in_squares(things: &[[Point; 2]], side: i32) -> Vec<usize> {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clusters_are_those_that_comparing_every_pair_gives() {
        let mut random = fastrand::Rng::with_seed(18);
        for _ in 0..200 {
            let mut point = || Point {
                x: random.i32(-100..100),
                y: random.i32(-100..100),
            };
            let things: Vec<_> = (0..12).map(|_| [point(), point()]).collect();
            let near = |a: i32, b: i32| a.div_euclid(10).abs_diff(b.div_euclid(10)) <= 1;
            let touch = |a: usize, b: usize| {
                things[a]
                    .iter()
                    .any(|a| things[b].iter().any(|b| near(a.x, b.x) && near(a.y, b.y)))
            };
            let mut firsts: Vec<_> = (0..things.len()).collect();
            for thing in (0..things.len()).cycle().take(things.len().pow(2)) {
                let touching = (0..things.len()).filter(|&other| touch(thing, other));
                firsts[thing] = touching.map(|other| firsts[other]).min().unwrap();
            }
            assert_eq!(in_squares(&things, 10), firsts);
        }
    }
}
