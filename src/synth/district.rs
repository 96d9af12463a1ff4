//! The elements of one square, with ids that its neighbours can work out.

use std::f64::consts::TAU;

use fastrand::Rng;

use super::land::{Axis, Land, Square};
use crate::osm_output::{Elements, Member, Metres, Node, Relation, Tags, Way};

/// The ids that each district has for each kind of element; the largest city uses a tenth.
pub(super) const IDS: i64 = 10_000;
const PORTS: i64 = 12;

/// A node at which a road of another district may end.
#[derive(Clone, Copy)]
pub(super) enum Port {
    /// The end of a main street; `forward` is the east or north one.
    Gate { axis: Axis, forward: bool },
    /// Where a slip road leaves or joins a carriageway, at the interchange on the road that leaves
    /// the district along `axis`.
    Slip {
        axis: Axis,
        forward: bool,
        joins: bool,
    },
}

impl Port {
    fn number(self) -> i64 {
        match self {
            Self::Gate { axis, forward } => axis as i64 * 2 + i64::from(forward),
            Self::Slip {
                axis,
                forward,
                joins,
            } => 4 + axis as i64 * 4 + i64::from(forward) * 2 + i64::from(joins),
        }
    }
}

pub(super) struct District<'a> {
    pub land: &'a Land,
    pub square: Square,
    first_id: i64,
    plain_nodes: i64,
    elements: Elements,
}

impl<'a> District<'a> {
    pub fn new(land: &'a Land, index: usize) -> Self {
        Self {
            land,
            square: land.districts[index].square,
            first_id: first_id(index),
            plain_nodes: 0,
            elements: Elements::default(),
        }
    }

    pub fn finish(mut self, into: &mut Elements) {
        assert!(
            PORTS + self.plain_nodes <= IDS,
            "a district has run out of ids"
        );
        self.elements.nodes.sort_by_key(|node| node.id);
        into.nodes.append(&mut self.elements.nodes);
        into.ways.append(&mut self.elements.ways);
        into.relations.append(&mut self.elements.relations);
    }

    /// The id of a port of any district.
    pub fn port_id(&self, square: Square, port: Port) -> i64 {
        let index = self
            .land
            .index_of(square)
            .expect("roads lead only to districts");
        first_id(index) + port.number()
    }

    pub fn port(&mut self, port: Port, at: Metres, tags: Tags) -> i64 {
        let id = self.first_id + port.number();
        self.elements.nodes.push(Node { id, at, tags });
        id
    }

    pub fn node(&mut self, at: Metres) -> i64 {
        self.tagged_node(at, Tags::new())
    }

    pub fn tagged_node(&mut self, at: Metres, tags: Tags) -> i64 {
        let id = self.first_id + PORTS + self.plain_nodes;
        self.plain_nodes += 1;
        self.elements.nodes.push(Node { id, at, tags });
        id
    }

    pub fn way(&mut self, nodes: Vec<i64>, tags: Tags) -> i64 {
        let id = self.first_id + self.elements.ways.len() as i64;
        self.elements.ways.push(Way { id, nodes, tags });
        id
    }

    /// A way between two known nodes, through new ones.
    pub fn join(
        &mut self,
        [from, to]: [i64; 2],
        bends: impl IntoIterator<Item = Metres>,
        tags: Tags,
    ) -> i64 {
        let bends = bends.into_iter().map(|at| self.node(at));
        let nodes = [from].into_iter().chain(bends).chain([to]).collect();
        self.way(nodes, tags)
    }

    pub fn ring(&mut self, corners: impl IntoIterator<Item = Metres>, tags: Tags) -> i64 {
        let mut nodes: Vec<_> = corners.into_iter().map(|at| self.node(at)).collect();
        nodes.push(nodes[0]);
        self.way(nodes, tags)
    }

    pub fn relation(&mut self, members: Vec<(&'static str, Member)>, tags: Tags) {
        let id = self.first_id + self.elements.relations.len() as i64;
        self.elements.relations.push(Relation { id, members, tags });
    }
}

pub(super) fn first_id(index: usize) -> i64 {
    (index as i64 + 1) * IDS
}

/// An uneven round outline, whose distance from `centre` is from 0.4 to 1 times `radius`.
pub(super) fn blob(
    dice: &mut Rng,
    centre: Metres,
    radius: f64,
) -> impl Iterator<Item = Metres> + use<> {
    const CORNERS: u8 = 24;
    let waves = [(2.0, 0.14), (3.0, 0.1), (5.0, 0.06)].map(|(k, size)| (k, size, dice.f64() * TAU));
    (0..CORNERS).map(move |corner| {
        let angle = TAU * f64::from(corner) / f64::from(CORNERS);
        let wave = |&(k, size, phase): &(f64, f64, f64)| size * libm::sin(k * angle + phase);
        let reach = radius * (0.7 + waves.iter().map(wave).sum::<f64>());
        let (sin, cos) = libm::sincos(angle);
        [centre[0] + reach * cos, centre[1] + reach * sin]
    })
}
