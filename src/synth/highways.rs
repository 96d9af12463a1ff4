//! The roads between towns. A whole row or column of towns shares one class and one number.

use std::f64::consts::PI;

use fastrand::Rng;

use super::district::{District, Port};
use super::land::{Axis, Seed, Square, Topic, between, moved};
use super::town::Town;
use super::{motorways, names};
use crate::osm_output::{Metres, Tags, Text, tag};

/// Most important first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Highway {
    Primary,
    Secondary,
    Tertiary,
    Lane,
}

impl Highway {
    /// The class of the road that runs through `square` along `axis`.
    pub fn of(seed: Seed, square: Square, axis: Axis) -> Self {
        let line = square[1 - axis];
        match line.rem_euclid(4) {
            0 => Self::Primary,
            2 => Self::Secondary,
            _ if seed
                .dice(Topic::Roads, [line, i32::MAX - axis as i32])
                .bool() =>
            {
                Self::Tertiary
            }
            _ => Self::Lane,
        }
    }

    pub fn class_tag(self) -> (Text, Text) {
        tag(
            "highway",
            ["primary", "secondary", "tertiary", "unclassified"][self as usize],
        )
    }

    pub fn tags(self, square: Square, axis: Axis) -> Tags {
        let line = square[1 - axis];
        let number = match self {
            Self::Primary => Some(route_number('A', line / 4, axis)),
            Self::Secondary => Some(route_number('B', line.div_euclid(4), axis)),
            _ => None,
        };
        [self.class_tag()]
            .into_iter()
            .chain(number.map(|number| tag("ref", number)))
            .collect()
    }
}

/// Numbers rise with the distance from the capital; east-west routes have the odd ones.
pub(super) fn route_number(letter: char, line: i32, axis: Axis) -> String {
    let order = 2 * line.abs() - i32::from(line < 0);
    format!("{letter}{}", 2 * order + 1 + axis as i32)
}

/// Adds the roads to the next towns east and north.
pub(super) fn add(district: &mut District, town: &Town) {
    let (land, here) = (district.land, district.square);
    let mut dice = land.seed.dice(Topic::Roads, here);
    for axis in [0, 1] {
        let there = moved(here, axis, 1);
        let Some(neighbour) = land.get(there) else {
            continue;
        };
        let highway = Highway::of(land.seed, here, axis);
        let needed = neighbour.parent == here || land.get(here).is_some_and(|d| d.parent == there);
        if !needed && highway > Highway::Secondary && dice.u8(..100) < 45 {
            continue;
        }
        let far_town = Town::new(land.seed, neighbour);
        let gate = |square, town: &Town, forward| {
            let at = town.place(town.gate(axis, forward).map(f64::from));
            (district.port_id(square, Port::Gate { axis, forward }), at)
        };
        let (start, end) = (gate(here, town, true), gate(there, &far_town, false));
        let mut tags = highway.tags(here, axis);
        tags.push(tag("name", names::town(land.seed, there) + " Road"));

        let mut nodes = vec![start.0];
        let mut from = start.1;
        if let Some([near, far]) = motorways::add_interchange(district, axis) {
            nodes.extend(meander(&mut dice, from, near.1).map(|at| district.node(at)));
            nodes.extend([near.0, far.0]);
            from = far.1;
        }
        nodes.extend(meander(&mut dice, from, end.1).map(|at| district.node(at)));
        nodes.push(end.0);
        district.way(nodes, tags);
    }
}

/// The bends between two points.
fn meander(dice: &mut Rng, from: Metres, to: Metres) -> impl Iterator<Item = Metres> + use<> {
    let [dx, dy] = [to[0] - from[0], to[1] - from[1]];
    let steps = (libm::hypot(dx, dy) / 250.0).ceil();
    let waves =
        [(1.0, 0.05), (2.0, 0.04), (5.0, 0.012)].map(|(k, most)| (k, between(dice, -most, most)));
    (1..steps as u32).map(move |step| {
        let along = f64::from(step) / steps;
        let aside: f64 = waves
            .iter()
            .map(|(k, size)| size * libm::sin(k * PI * along))
            .sum();
        [
            from[0] + along * dx - aside * dy,
            from[1] + along * dy + aside * dx,
        ]
    })
}
