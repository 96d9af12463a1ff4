//! The size and shape of a town: a turned grid of junctions within a rounded outline.

use std::ops::RangeInclusive;

use super::land::{Axis, Seed, Settled, Topic, between, middle};
use crate::osm_output::Metres;

/// With the longest block, this keeps a town 600 m from the edge of its square.
const LONGEST_REACH: i32 = 10;
const MOST_OFF_CENTRE_M: f64 = 600.0;
/// How far the outline runs beyond the last junction of a main street, in blocks.
const FRINGE: f64 = 0.6;

/// Blocks east and north of the centre.
pub(super) type Junction = [i32; 2];

pub(super) struct Town {
    /// Blocks from the centre to the end of each main street: by axis, then back and forward.
    reach: [[i32; 2]; 2],
    centre: Metres,
    block_m: [f64; 2],
    /// Sine and cosine of the angle that the grid is turned by.
    turn: (f64, f64),
    /// How much the streets bow.
    bow: f64,
}

impl Town {
    pub fn new(seed: Seed, settled: &Settled) -> Self {
        let square = settled.square;
        let mut dice = seed.dice(Topic::Town, square);
        let is_capital = square == [0, 0];
        // Towns grow where main roads cross.
        let on_lattice = |step: i32| square.iter().all(|index| index % step == 0);
        let size = match dice.u8(..100) {
            _ if is_capital => LONGEST_REACH,
            ..40 if on_lattice(4) => dice.i32(8..LONGEST_REACH),
            ..70 if on_lattice(2) => dice.i32(5..=7),
            ..75 => dice.i32(2..=4),
            _ => 1,
        };
        let off_centre = if is_capital { 0.0 } else { MOST_OFF_CENTRE_M };
        let mut town = Self {
            reach: [[(); 2]; 2].map(|arms| arms.map(|()| size - dice.i32(0..=size / 3))),
            centre: middle(square).map(|at| at + between(&mut dice, -off_centre, off_centre)),
            block_m: [(); 2].map(|()| between(&mut dice, 80.0, 110.0)),
            turn: libm::sincos(between(&mut dice, -0.35, 0.35)),
            bow: between(&mut dice, -0.012, 0.012),
        };
        while town.size() > 1 && town.links() > settled.allowance {
            let limit = town.size() - 1;
            town.reach = town.reach.map(|arms| arms.map(|arm| arm.min(limit)));
        }
        town
    }

    /// The longest main street, in blocks from the centre.
    pub fn size(&self) -> i32 {
        self.reach.into_iter().flatten().fold(0, i32::max)
    }

    pub fn links(&self) -> u64 {
        let blocks = |axis: Axis| {
            let streets = self
                .street(1 - axis, 0)
                .map(move |at| self.street(axis, at));
            streets.map(|street| (street.end() - street.start()) as u64)
        };
        blocks(0).chain(blocks(1)).sum()
    }

    /// The junctions of the street that runs along `axis`, `offset` blocks from the main street.
    pub fn street(&self, axis: Axis, offset: i32) -> RangeInclusive<i32> {
        let inside = |along: &i32| self.contains(junction(axis, *along, offset));
        let length = |sign: i32| (1..).map(|along| sign * along).take_while(inside).count() as i32;
        -length(-1)..=length(1)
    }

    pub fn gate(&self, axis: Axis, forward: bool) -> Junction {
        let reach = self.reach[axis][usize::from(forward)];
        junction(axis, if forward { reach } else { -reach }, 0)
    }

    /// Where a point of the grid lies; it need not be a junction.
    pub fn place(&self, [column, row]: [f64; 2]) -> Metres {
        let x = (column + self.bow * row * row) * self.block_m[0];
        let y = (row - self.bow * column * column) * self.block_m[1];
        let (sin, cos) = self.turn;
        [
            self.centre[0] + x * cos - y * sin,
            self.centre[1] + x * sin + y * cos,
        ]
    }

    /// The edge of the built-up area in the direction of a unit vector.
    pub fn edge(&self, direction: [f64; 2]) -> Metres {
        self.place([0, 1].map(|axis| direction[axis] * (self.radius(axis, direction[axis]) + 0.3)))
    }

    pub fn contains(&self, junction: Junction) -> bool {
        let share = |axis: Axis| {
            let along = f64::from(junction[axis]);
            along / self.radius(axis, along)
        };
        share(0) * share(0) + share(1) * share(1) <= 1.0
    }

    fn radius(&self, axis: Axis, side: f64) -> f64 {
        f64::from(self.reach[axis][usize::from(side > 0.0)]) + FRINGE
    }
}

pub(super) fn junction(axis: Axis, along: i32, offset: i32) -> Junction {
    if axis == 0 {
        [along, offset]
    } else {
        [offset, along]
    }
}
