//! The roads of a disc, and the routes that are known to be best on them.

use std::f64::consts::PI;

use kiwic_emit::frames::LinkIds;
use kiwic_emit::{Cell, PARCEL_UNITS};

use super::blueprint::{Blueprint, Point};
use super::manifest::ExpectedRoute;

#[derive(Debug, Clone, Copy)]
pub(super) struct Junction {
    /// Counted from the site.
    pub at: Point,
    pub region: u16,
}

/// A straight road that runs east or north from one junction to another.
#[derive(Debug, Clone, Copy)]
pub(super) struct Street {
    pub ends: [usize; 2],
    pub name: &'static str,
    pub one_way: bool,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Ban {
    pub junction: usize,
    /// The street to arrive by, and the one that may not follow.
    pub streets: [usize; 2],
}

/// A route from one junction to another by these streets; by none if there is no route.
#[derive(Debug, Clone)]
pub(super) struct Trip {
    pub ends: [usize; 2],
    pub streets: Vec<usize>,
}

#[derive(Debug, Clone)]
pub(super) struct Network {
    pub junctions: Vec<Junction>,
    pub streets: Vec<Street>,
    pub bans: Vec<Ban>,
    pub trips: Vec<Trip>,
    /// So many streets, from the first on, are one link of a second routing level.
    pub main_streets: usize,
    pub first_id: u32,
    pub timed: bool,
    /// Whether there is route planning data at all.
    pub routed: bool,
    /// Whether each route planning frame has another maker's extended frame.
    pub extended: bool,
}

/// A street laid on the lattice.
#[derive(Debug, Clone)]
pub(super) struct LaidStreet {
    pub street: Street,
    /// Its ends, and between them each point where it crosses the edge of a finest parcel.
    pub points: Vec<Point>,
    /// One for each stretch between those points.
    pub ids: LinkIds,
    pub metres: u32,
}

impl LaidStreet {
    /// At 36 km/h, a metre takes a tenth of a second.
    pub fn deciseconds(&self) -> u32 {
        self.metres
    }

    /// The finest cells that it passes through.
    pub fn cells(&self) -> impl Iterator<Item = Cell> {
        self.points[..self.points.len() - 1]
            .iter()
            .map(|&[x, y]| Cell::new(y / PARCEL_UNITS, x / PARCEL_UNITS))
    }
}

impl Network {
    pub fn empty() -> Self {
        Self {
            junctions: Vec::new(),
            streets: Vec::new(),
            bans: Vec::new(),
            trips: Vec::new(),
            main_streets: 0,
            first_id: 1,
            timed: true,
            routed: true,
            extended: false,
        }
    }

    /// Two by two parcels. C to E is one-way, the turn from A by B to D is banned, and the street
    /// from F to G joins nothing. A, B, F and G are in region 0, the others in region 1.
    ///
    /// ```text
    ///       D-----E
    /// F--G  |     ^
    /// A-----B-----C
    /// ```
    pub fn town() -> Self {
        let [a, b, c, d, e, f, g] = [0, 1, 2, 3, 4, 5, 6];
        let [ab, bc, bd, ce, de] = [0, 1, 2, 3, 4];
        let junction = |x, y, region| Junction { at: [x, y], region };
        let street = |from, to, name| Street {
            ends: [from, to],
            name,
            one_way: false,
        };
        let trip = |from, to, streets: &[usize]| Trip {
            ends: [from, to],
            streets: streets.to_vec(),
        };
        Self {
            junctions: vec![
                junction(400, 1000, 0),
                junction(3000, 1000, 0),
                junction(6000, 1000, 1),
                junction(3000, 5000, 1),
                junction(6000, 5000, 1),
                junction(400, 3000, 0),
                junction(1400, 3000, 0),
            ],
            streets: vec![
                street(a, b, "High Street"),
                street(b, c, "High Street"),
                street(b, d, "Mill Lane"),
                Street {
                    one_way: true,
                    ..street(c, e, "East Road")
                },
                street(d, e, "North Road"),
                street(f, g, "Island Way"),
            ],
            bans: vec![Ban {
                junction: b,
                streets: [ab, bd],
            }],
            trips: vec![
                trip(a, c, &[ab, bc]),
                trip(a, d, &[ab, bc, ce, de]),
                trip(d, a, &[bd, ab]),
                trip(e, c, &[de, bd, bc]),
                trip(a, g, &[]),
            ],
            ..Self::empty()
        }
    }

    pub fn in_one_region(mut self) -> Self {
        self.junctions
            .iter_mut()
            .for_each(|junction| junction.region = 0);
        self
    }
}

impl Blueprint {
    pub fn junction(&self, number: usize) -> Point {
        [0, 1].map(|axis| self.origin()[axis] + self.network.junctions[number].at[axis])
    }

    /// Cuts the streets at the edges of the finest parcels, and numbers the pieces.
    pub fn lay_streets(&self) -> Vec<LaidStreet> {
        let mut next_id = self.network.first_id;
        let lay = |street: &Street| {
            let [from, to] = street.ends.map(|end| self.junction(end));
            let axis = usize::from(from[0] == to[0]);
            let edges =
                (from[axis] / PARCEL_UNITS + 1..to[axis].div_ceil(PARCEL_UNITS)).map(|index| {
                    let mut point = from;
                    point[axis] = index * PARCEL_UNITS;
                    point
                });
            let points: Vec<_> = [from].into_iter().chain(edges).chain([to]).collect();
            let ids = LinkIds {
                first: next_id,
                last: next_id + points.len() as u32 - 2,
            };
            next_id = ids.last + 1;
            LaidStreet {
                street: *street,
                points,
                ids,
                metres: metres(self.degrees(from), self.degrees(to)),
            }
        };
        self.network.streets.iter().map(lay).collect()
    }

    /// Follows a trip as it is written down: nothing here searches.
    pub fn expected_route(&self, streets: &[LaidStreet], trip: &Trip) -> ExpectedRoute {
        let (mut at, mut links) = (trip.ends[0], Vec::new());
        let taken = || trip.streets.iter().map(|&number| &streets[number]);
        for laid in taken() {
            let ids = (laid.ids.first..=laid.ids.last).map(i64::from);
            let forward = laid.street.ends[0] == at;
            if forward {
                links.extend(ids);
            } else {
                links.extend(ids.rev().map(|id| -id));
            }
            at = laid.street.ends[usize::from(forward)];
        }
        let exists = !trip.streets.is_empty();
        let [from, to] = trip.ends.map(|end| self.degrees(self.junction(end)));
        ExpectedRoute {
            from,
            to,
            distance_m: exists.then(|| taken().map(|laid| f64::from(laid.metres)).sum()),
            duration_s: (exists && self.network.timed)
                .then(|| f64::from(taken().map(LaidStreet::deciseconds).sum::<u32>()) / 10.0),
            links,
        }
    }
}

/// The length along a meridian or a parallel, on a sphere, as a cost record holds it exactly.
fn metres(from: [f64; 2], to: [f64; 2]) -> u32 {
    const METRES_PER_DEGREE: f64 = 6_371_008.8 * PI / 180.0;
    let degrees =
        (to[0] - from[0]).rem_euclid(360.0) * from[1].to_radians().cos() + (to[1] - from[1]);
    let metres = (degrees * METRES_PER_DEGREE).round().max(1.0) as u32;
    if metres < 4094 {
        metres
    } else {
        metres.next_multiple_of(256)
    }
}
