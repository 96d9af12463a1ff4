//! The island: which squares of a lattice it covers, and where its coast runs.
//!
//! Each square is a district with one town. Only the list of squares is kept; all else follows
//! from the seed and the square, so districts can be made in any order and on any thread.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::TAU;

use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};

use super::town::Town;
use crate::osm_output::Metres;

pub(super) const SQUARE_M: f64 = 5000.0;
/// What the roads between towns add to a district, on average.
const LINKS_BETWEEN_TOWNS: u64 = 5;
const COAST_STEP_M: f64 = 200.0;

/// Column and row; the capital's square is 0, 0.
pub(super) type Square = [i32; 2];

/// 0 runs east and 1 north.
pub(super) type Axis = usize;

pub(super) fn moved(mut square: Square, axis: Axis, steps: i32) -> Square {
    square[axis] += steps;
    square
}

pub(super) fn middle(square: Square) -> Metres {
    square.map(|index| f64::from(index) * SQUARE_M)
}

/// Independent streams of random numbers.
#[derive(Clone, Copy)]
pub(super) enum Topic {
    Outline,
    Coast,
    Warp,
    Town,
    Streets,
    Name,
    Roads,
    Nature,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Seed(pub u64);

impl Seed {
    pub fn dice(self, topic: Topic, square: Square) -> Rng {
        let stir = |state: u64, value: u64| Rng::with_seed(state ^ value).u64(..);
        let parts = [topic as u64, square[0] as u64, square[1] as u64];
        Rng::with_seed(parts.into_iter().fold(stir(self.0, 0), stir))
    }
}

/// A number from `low` to `high`.
pub(super) fn between(dice: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * dice.f64()
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Settled {
    pub square: Square,
    /// The neighbour that it was reached from. A road joins the two, which connects the island.
    pub parent: Square,
    /// The most links that its town may have.
    pub allowance: u64,
}

#[derive(Debug)]
pub(super) struct Land {
    pub seed: Seed,
    /// From south to north.
    pub districts: Vec<Settled>,
    index: FxHashMap<Square, usize>,
    /// Amplitude and phase of the second and each higher harmonic of the outline.
    harmonics: Vec<[f64; 2]>,
}

impl Land {
    /// Grows outward from the capital, within the outline, until it has about `links` links.
    pub fn grow(seed: Seed, links: u64) -> Self {
        let mut dice = seed.dice(Topic::Outline, [0, 0]);
        // No bay may be narrower than a few districts.
        let finest = (links.isqrt() / 14).clamp(4, 48) as u32;
        let harmonic = |k| {
            [
                between(&mut dice, 0.1, 0.34) / f64::from(k),
                dice.f64() * TAU,
            ]
        };
        let mut land = Self {
            seed,
            districts: Vec::new(),
            index: FxHashMap::default(),
            harmonics: (2..=finest).map(harmonic).collect(),
        };

        let mut frontier = BinaryHeap::from([Reverse((0, [0, 0], [0, 0]))]);
        let mut seen = FxHashSet::from_iter([[0, 0]]);
        let mut left = links;
        while let Some(Reverse((_, square, parent))) = frontier.pop() {
            let allowance = left.min(links / 3);
            let settled = Settled {
                square,
                parent,
                allowance,
            };
            land.districts.push(settled);
            left = left.saturating_sub(Town::new(seed, &settled).links() + LINKS_BETWEEN_TOWNS);
            if left < LINKS_BETWEEN_TOWNS {
                break;
            }
            for next in neighbours(square).filter(|next| seen.insert(*next)) {
                frontier.push(Reverse((
                    land.remoteness(middle(next)) as u64,
                    next,
                    square,
                )));
            }
        }
        land.districts
            .sort_by_key(|settled| (settled.square[1], settled.square[0]));
        land.index = land
            .districts
            .iter()
            .map(|settled| settled.square)
            .zip(0..)
            .collect();
        land
    }

    pub fn index_of(&self, square: Square) -> Option<usize> {
        self.index.get(&square).copied()
    }

    pub fn get(&self, square: Square) -> Option<&Settled> {
        self.index_of(square).map(|index| &self.districts[index])
    }

    pub fn has(&self, square: Square) -> bool {
        self.index.contains_key(&square)
    }

    /// Counter-clockwise, round every district.
    pub fn coast(&self) -> Vec<Metres> {
        let outer = self
            .districts
            .iter()
            .filter(|d| neighbours(d.square).any(|n| !self.has(n)));
        let samples = outer.flat_map(|settled| {
            let [x, y] = middle(settled.square);
            let offsets = [-0.5, -0.25, 0.0, 0.25, 0.5].map(|share| share * SQUARE_M);
            offsets
                .into_iter()
                .flat_map(move |dx| offsets.map(|dy| [x + dx, y + dy]))
        });
        let size = samples.map(|at| self.remoteness(at)).fold(0.0, f64::max);

        let count = (TAU * size / COAST_STEP_M) as u32;
        let mut dice = self.seed.dice(Topic::Coast, [0, 0]);
        let coves = [37.0, 17.0, 9.0, 4.0].map(|steps: f64| {
            let waves = (f64::from(count) / steps).round();
            (waves, 11.0 * steps, dice.f64() * TAU)
        });
        let point = |step| {
            let angle = TAU * f64::from(step) / f64::from(count);
            let cove = |&(waves, depth, phase): &(f64, f64, f64)| {
                depth * (1.0 + libm::sin(waves * angle + phase + libm::sin(3.0 * angle + phase)))
            };
            let radius = size * self.outline(angle) + coves.iter().map(cove).sum::<f64>();
            [radius * libm::cos(angle), radius * libm::sin(angle)]
        };
        (0..count).map(point).collect()
    }

    fn outline(&self, angle: f64) -> f64 {
        let wave = |(&[amplitude, phase], k): (&[f64; 2], u32)| {
            amplitude * libm::sin(f64::from(k) * angle + phase)
        };
        libm::exp(self.harmonics.iter().zip(2..).map(wave).sum())
    }

    /// The size of the smallest outline that holds the point.
    fn remoteness(&self, [x, y]: Metres) -> f64 {
        libm::hypot(x, y) / self.outline(libm::atan2(y, x))
    }
}

fn neighbours(square: Square) -> impl Iterator<Item = Square> {
    let steps = [(0, 1), (1, 1), (0, -1), (1, -1)];
    steps
        .into_iter()
        .map(move |(axis, steps)| moved(square, axis, steps))
}
