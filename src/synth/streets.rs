//! The streets of a town, with its one-ways, bans, park and name.
//!
//! Only east-west side streets are one-way, and every north-south street meets the main street,
//! so a car can get from any junction to any other.

use std::f64::consts::TAU;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::district::{District, Port};
use super::highways::Highway;
use super::land::{Axis, Topic};
use super::names;
use super::town::{Junction, Town, junction};
use crate::osm_output::{Member, Tags, tag};

/// Towns of this size have one-ways, bans, traffic lights and a park.
const BUSY: i32 = 4;
/// The side streets, this many blocks from the centre, that may not be entered by a left turn.
const BANNED: i32 = 2;

struct Streets<'a, 'b> {
    district: &'a mut District<'b>,
    town: &'a Town,
    dice: Rng,
    nodes: FxHashMap<Junction, i64>,
    /// Ways by their two last junctions at either end, the end first.
    ends: FxHashMap<[Junction; 2], i64>,
}

pub(super) fn add(district: &mut District, town: &Town) {
    let dice = district.land.seed.dice(Topic::Streets, district.square);
    let mut streets = Streets {
        district,
        town,
        dice,
        nodes: FxHashMap::default(),
        ends: FxHashMap::default(),
    };
    streets.add_junctions();
    streets.add_main_streets();
    streets.add_side_streets(0);
    streets.add_side_streets(1);
    if town.size() >= BUSY {
        streets.add_ban(-1);
        streets.add_ban(1);
    }
    streets.add_places();
}

impl Streets<'_, '_> {
    fn add_junctions(&mut self) {
        let town = self.town;
        for (axis, forward) in ARMS {
            let gate = town.gate(axis, forward);
            let at = town.place(gate.map(f64::from));
            let id = self
                .district
                .port(Port::Gate { axis, forward }, at, Tags::new());
            self.nodes.insert(gate, id);
        }
        for row in town.street(1, 0) {
            for column in town
                .street(0, row)
                .filter(|&column| [column, row] != [0, 0])
            {
                let mut tags = Tags::new();
                if town.size() >= BUSY && column * row == 0 && (column + row) % 3 == 0 {
                    tags.push(tag("highway", "traffic_signals"));
                }
                let at = town.place([column, row].map(f64::from));
                let add = || self.district.tagged_node(at, tags);
                self.nodes.entry([column, row]).or_insert_with(add);
            }
        }
    }

    fn add_main_streets(&mut self) {
        let square = self.district.square;
        let highways = [0, 1].map(|axis| Highway::of(self.district.land.seed, square, axis));
        let inner_ends = if self.town.size() > 2 && self.dice.u8(..3) == 0 {
            self.add_roundabout(highways[0].min(highways[1]))
        } else {
            [self.district.node(self.town.place([0.0; 2])); 4]
        };
        let names = [
            ["High Street", "Main Street"],
            ["Market Street", "Broadway"],
        ];
        let names = names.map(|choices| names::pick(&mut self.dice, &choices));
        for ((axis, forward), inner_end) in ARMS.into_iter().zip(inner_ends) {
            self.nodes.insert([0, 0], inner_end);
            let mut tags = highways[axis].tags(square, axis);
            tags.extend([tag("name", names[axis]), tag("maxspeed", "50")]);
            let gate = self.town.gate(axis, forward)[axis];
            let cut = (axis == 0).then_some(gate.signum() * BANNED);
            self.add_street(
                [gate.min(0), gate.max(0)],
                cut,
                |at| junction(axis, at, 0),
                tags,
            );
        }
    }

    /// Returns the node of each of [`ARMS`].
    fn add_roundabout(&mut self, highway: Highway) -> [i64; 4] {
        let corners = (0..12).map(|step| self.town.place(direction(step, 12).map(|d| 0.22 * d)));
        let mut ring: Vec<_> = corners.map(|at| self.district.node(at)).collect();
        let arms = [0, 3, 6, 9].map(|index| ring[index]);
        ring.push(ring[0]);
        self.district.way(
            ring,
            vec![highway.class_tag(), tag("junction", "roundabout")],
        );
        arms
    }

    fn add_side_streets(&mut self, axis: Axis) {
        let first_name = self.dice.u32(..1000);
        for (offset, number) in self.town.street(1 - axis, 0).zip(first_name..) {
            let street = self.town.street(axis, offset);
            if offset == 0 || street.start() == street.end() {
                continue;
            }
            let name = names::street(number, ["Street", "Avenue"][axis]);
            let is_collector = offset % 5 == 0;
            let class = if is_collector {
                "tertiary"
            } else {
                "residential"
            };
            let tags = vec![tag("highway", class), tag("name", name)];
            let (first, last) = street.into_inner();
            let at = |along| junction(axis, along, offset);
            if axis == 1 || self.town.size() < BUSY || offset.abs() > BUSY {
                let cut = (axis == 1 && offset.abs() == BANNED).then_some(0);
                self.add_street([first, last], cut, at, tags);
                continue;
            }
            // One-way only between streets that run on, so that no corner traps a car.
            let (west, east) = self
                .town
                .street(axis, offset + offset.signum())
                .into_inner();
            let mut oneway = tags.clone();
            oneway.push(tag("oneway", if offset % 2 == 0 { "yes" } else { "-1" }));
            for (ends, tags) in [
                ([first, west], tags.clone()),
                ([west, east], oneway),
                ([east, last], tags),
            ] {
                if ends[0] < ends[1] {
                    self.add_street(ends, None, at, tags);
                }
            }
        }
    }

    /// A restriction names whole ways, so a street is cut where one may apply.
    fn add_street(
        &mut self,
        [first, last]: [i32; 2],
        cut: Option<i32>,
        at: impl Fn(i32) -> Junction + Copy,
        tags: Tags,
    ) {
        if let Some(cut) = cut.filter(|&cut| self.town.size() >= BUSY && first < cut && cut < last)
        {
            self.add_street([first, cut], None, at, tags.clone());
            return self.add_street([cut, last], None, at, tags);
        }
        let nodes = (first..=last).map(|along| self.nodes[&at(along)]).collect();
        let way = self.district.way(nodes, tags);
        self.ends.insert([at(first), at(first + 1)], way);
        self.ends.insert([at(last), at(last - 1)], way);
    }

    /// No left turn for a car that comes into town from the west (-1) or the east (1).
    fn add_ban(&mut self, side: i32) {
        let via = [side * BANNED, 0];
        let way_to = |next: Junction| self.ends.get(&[via, next]).copied();
        if let (Some(from), Some(to)) = (way_to([via[0] + side, 0]), way_to([via[0], -side])) {
            let members = vec![
                ("from", Member::Way(from)),
                ("via", Member::Node(self.nodes[&via])),
                ("to", Member::Way(to)),
            ];
            let tags = vec![
                tag("type", "restriction"),
                tag("restriction", "no_left_turn"),
            ];
            self.district.relation(members, tags);
        }
    }

    fn add_places(&mut self) {
        let (town, square) = (self.town, self.district.square);
        let name = names::town(self.district.land.seed, square);
        let edge = (0..16).map(|step| town.edge(direction(step, 16)));
        self.district
            .ring(edge, vec![tag("landuse", "residential")]);
        if town.size() >= BUSY {
            let [column, row] = [(); 2].map(|()| names::pick(&mut self.dice, &[-2.0, 1.0]));
            let corners = [[0.1, 0.1], [0.9, 0.1], [0.9, 0.9], [0.1, 0.9]];
            let corners = corners.map(|[x, y]| town.place([column + x, row + y]));
            self.district.ring(
                corners,
                vec![tag("leisure", "park"), tag("name", format!("{name} Green"))],
            );
            self.district
                .tagged_node(town.place([2.5, 0.2]), vec![tag("amenity", "fuel")]);
        }
        let place = match town.size() {
            _ if square == [0, 0] => "city",
            8.. => "city",
            5.. => "town",
            2.. => "village",
            _ => "hamlet",
        };
        let population = town.links() * town.size() as u64 * 15;
        let mut tags = vec![
            tag("place", place),
            tag("name", name),
            tag("population", population.to_string()),
        ];
        tags.extend((square == [0, 0]).then(|| tag("capital", "yes")));
        self.district.tagged_node(town.place([0.4, 0.4]), tags);
    }
}

/// The main streets counter-clockwise from the east: axis, and whether it runs forward.
const ARMS: [(Axis, bool); 4] = [(0, true), (1, true), (0, false), (1, false)];

fn direction(step: u8, steps: u8) -> [f64; 2] {
    let (sin, cos) = libm::sincos(TAU * f64::from(step) / f64::from(steps));
    [cos, sin]
}
