//! Dual carriageways along every eighth border between squares, where no town reaches.
//!
//! A stretch runs from one interchange with a main road to the next, two squares on, so every
//! carriageway begins and ends at a slip road. Traffic keeps right.

use super::district::{District, Port};
use super::highways::route_number;
use super::land::{Axis, Land, SQUARE_M, Square, middle, moved};
use super::names;
use crate::osm_output::{Metres, Tags, tag};

const SPACING: i32 = 8;
const STRETCH: i32 = 2;
/// From the middle of the motorway to that of a carriageway.
const HALF_WIDTH_M: f64 = 15.0;
/// From the crossing to where slip roads meet the carriageway, and the main road.
const SLIP_M: f64 = 450.0;
const TERMINAL_M: f64 = 170.0;
const BEND_STEP_M: f64 = 500.0;
/// The nodes of a carriageway in a cloverleaf, from the crossing.
const CLOVER_NODES_M: [f64; 4] = [-450.0, -70.0, 70.0, 450.0];

/// Whether a motorway may run between `square` and the next one along `axis`.
pub(super) fn is_corridor(square: Square, axis: Axis) -> bool {
    square[axis] % SPACING == 0
}

/// Whether a stretch starts at the road that leaves `square` along `axis`.
fn has_stretch(land: &Land, square: Square, axis: Axis) -> bool {
    let flanked = |step| {
        let beside = moved(square, 1 - axis, step);
        land.has(beside) && land.has(moved(beside, axis, 1))
    };
    is_corridor(square, axis) && square[1 - axis] % STRETCH == 0 && (0..=STRETCH).all(flanked)
}

/// A carriageway's view of the plane: metres ahead of a point, and to the right of it.
#[derive(Clone, Copy)]
struct Heading {
    origin: Metres,
    ahead: [f64; 2],
}

impl Heading {
    /// Across the road that leaves `square` along `axis`, from where it leaves.
    fn new(square: Square, axis: Axis, forward: bool) -> Self {
        let (mut origin, mut ahead) = (middle(square), [0.0; 2]);
        origin[axis] += SQUARE_M / 2.0;
        ahead[1 - axis] = if forward { 1.0 } else { -1.0 };
        Self { origin, ahead }
    }

    fn at(self, ahead: f64, right: f64) -> Metres {
        let [x, y] = self.ahead;
        [
            self.origin[0] + ahead * x + right * y,
            self.origin[1] + ahead * y - right * x,
        ]
    }
}

fn carriageway_tags(square: Square, axis: Axis) -> Tags {
    let number = route_number('M', square[axis] / SPACING, 1 - axis);
    vec![
        tag("highway", "motorway"),
        tag("oneway", "yes"),
        tag("ref", number),
    ]
}

fn slip_tags() -> Tags {
    vec![tag("highway", "motorway_link"), tag("oneway", "yes")]
}

/// Adds the interchange on the road that leaves the district along `axis`, if there is one, and
/// returns the two nodes that the road must pass, in order.
pub(super) fn add_interchange(district: &mut District, axis: Axis) -> Option<[(i64, Metres); 2]> {
    let (land, square) = (district.land, district.square);
    let behind = has_stretch(land, moved(square, 1 - axis, -STRETCH), axis);
    let ahead = has_stretch(land, square, axis);
    if !behind && !ahead {
        return None;
    }
    let mut terminals = [true, false].map(|forward| {
        let heading = Heading::new(square, axis, forward);
        let (arrives, departs) = if forward {
            (behind, ahead)
        } else {
            (ahead, behind)
        };
        let at = heading.at(0.0, TERMINAL_M);
        let terminal = district.node(at);
        let port = |joins| Port::Slip {
            axis,
            forward,
            joins,
        };
        let exit = arrives.then(|| {
            let number = (square[1 - axis] / STRETCH).rem_euclid(99) + 1;
            let tags = vec![
                tag("highway", "motorway_junction"),
                tag("ref", number.to_string()),
            ];
            let exit = district.port(port(false), heading.at(-SLIP_M, HALF_WIDTH_M), tags);
            let mut tags = slip_tags();
            tags.push(tag("destination", names::town(land.seed, square)));
            district.join(
                [exit, terminal],
                [heading.at(-250.0, 45.0), heading.at(-90.0, 150.0)],
                tags,
            );
            exit
        });
        let entry = departs.then(|| {
            let entry = district.port(port(true), heading.at(SLIP_M, HALF_WIDTH_M), Tags::new());
            let bends = [heading.at(90.0, 150.0), heading.at(250.0, 45.0)];
            district.join([terminal, entry], bends, slip_tags());
            entry
        });
        if let (Some(exit), Some(entry)) = (exit, entry) {
            let mut tags = carriageway_tags(square, axis);
            tags.push(tag("bridge", "yes"));
            district.way(vec![exit, entry], tags);
        }
        (terminal, at)
    });
    terminals.sort_by(|a, b| a.1[axis].total_cmp(&b.1[axis]));
    Some(terminals)
}

/// Adds the stretches that start in the district.
pub(super) fn add_stretches(district: &mut District) {
    let square = district.square;
    let present = [0, 1].map(|axis| has_stretch(district.land, square, axis));
    let clover = (present == [true; 2]).then(|| add_cloverleaf(district));
    for (index, (axis, forward)) in CARRIAGEWAYS.into_iter().enumerate() {
        if !present[axis] {
            continue;
        }
        let far = moved(square, 1 - axis, STRETCH);
        let (from, to) = if forward {
            (square, far)
        } else {
            (far, square)
        };
        let heading = Heading::new(from, axis, forward);
        let crossing = if forward {
            0.5 * SQUARE_M
        } else {
            1.5 * SQUARE_M
        };

        let mut nodes = vec![district.port_id(
            from,
            Port::Slip {
                axis,
                forward,
                joins: true,
            },
        )];
        let steps = (f64::from(STRETCH) * SQUARE_M / BEND_STEP_M) as u32;
        for ahead in (2..steps - 1).map(|step| f64::from(step) * BEND_STEP_M) {
            match clover.filter(|_| ahead == crossing) {
                Some(clover) => nodes.extend(clover[index]),
                None => nodes.push(district.node(heading.at(ahead, HALF_WIDTH_M))),
            }
        }
        nodes.push(district.port_id(
            to,
            Port::Slip {
                axis,
                forward,
                joins: false,
            },
        ));
        let mut tags = carriageway_tags(square, axis);
        // Every other motorway charges.
        tags.extend((square[axis] / SPACING % 2 != 0).then(|| tag("toll", "yes")));
        district.way(nodes, tags);
    }
}

/// Clockwise from eastbound: the axis of the roads that it crosses, and whether it runs forward.
const CARRIAGEWAYS: [(Axis, bool); 4] = [(1, true), (0, false), (1, false), (0, true)];

/// Adds the slip roads where two motorways cross, at the district's north-east corner, and
/// returns the nodes that each of [`CARRIAGEWAYS`] must pass.
fn add_cloverleaf(district: &mut District) -> [[i64; 4]; 4] {
    const RIGHT_TURN: [[f64; 2]; 3] = [[-340.0, 90.0], [-250.0, 250.0], [-90.0, 340.0]];
    const LOOP: [[f64; 2]; 5] = [
        [150.0, 30.0],
        [205.0, 100.0],
        [185.0, 185.0],
        [100.0, 205.0],
        [30.0, 150.0],
    ];
    let origin = middle(district.square).map(|at| at + SQUARE_M / 2.0);
    let headings = CARRIAGEWAYS.map(|(axis, forward)| Heading {
        origin,
        ..Heading::new(district.square, axis, forward)
    });
    let nodes = headings
        .map(|heading| CLOVER_NODES_M.map(|ahead| district.node(heading.at(ahead, HALF_WIDTH_M))));
    for (index, heading) in headings.into_iter().enumerate() {
        let (own, right, left) = (nodes[index], nodes[(index + 1) % 4], nodes[(index + 3) % 4]);
        let place = |[ahead, right]: [f64; 2]| heading.at(ahead, right);
        district.join([own[0], right[3]], RIGHT_TURN.map(place), slip_tags());
        district.join([own[2], left[1]], LOOP.map(place), slip_tags());
    }
    nodes
}
