//! Tells which side of the road traffic keeps at a place.

use rustc_hash::FxHashMap;

use super::RoadMap;
use crate::{Direction, Position, Side};

/// West, south, east and north of boxes that lie mostly where traffic keeps left. They decide only
/// where no roundabout is near.
const KEEPS_LEFT: [[f64; 4]; 27] = [
    [-11.0, 49.9, 1.0, 61.0],       // Britain and Ireland
    [1.0, 51.05, 1.8, 53.0],        // Kent and East Anglia
    [-2.8, 49.1, -1.95, 49.8],      // Channel Islands
    [14.1, 35.7, 14.7, 36.2],       // Malta
    [32.2, 34.5, 34.7, 35.8],       // Cyprus
    [122.8, 24.0, 132.0, 33.0],     // South-west Japan
    [129.6, 33.0, 142.5, 37.0],     // Central Japan
    [136.0, 37.0, 146.0, 42.0],     // North Japan
    [139.3, 42.0, 146.0, 45.6],     // Hokkaido
    [113.8, 22.1, 114.5, 22.52],    // Hong Kong
    [113.52, 22.1, 113.61, 22.22],  // Macau
    [66.5, 5.5, 92.5, 29.0],        // South Asia
    [70.0, 29.0, 80.0, 35.0],       // Its north-west
    [98.5, 6.0, 102.3, 17.8],       // Thailand
    [95.0, -11.0, 141.0, 6.0],      // Malaysia and Indonesia
    [112.0, -48.0, 180.0, -23.0],   // Australia and New Zealand
    [112.0, -23.0, 163.0, -1.0],    // North Australia, New Guinea, the Solomons
    [172.0, -21.0, 180.0, 3.5],     // Fiji, Tuvalu, Kiribati
    [11.5, -35.0, 41.0, -17.5],     // Southern Africa
    [24.0, -17.5, 41.0, -13.5],     // Zambia and Malawi
    [31.0, -13.5, 41.0, 3.5],       // East Africa
    [57.0, -21.0, 58.0, -19.5],     // Mauritius
    [-59.8, 2.0, -54.1, 8.0],       // Guyana and Suriname
    [-78.5, 17.6, -76.1, 18.6],     // Jamaica
    [-79.3, 23.5, -74.0, 27.3],     // The Bahamas
    [-62.0, 10.0, -59.3, 14.2],     // Trinidad to Saint Lucia
    [-176.0, -22.0, -171.3, -13.0], // Tonga and Samoa
];

pub(super) struct Sides {
    stated: Option<Side>,
    /// For each square of one degree, how many more of its roundabouts' roads bend left than right.
    votes: FxHashMap<[i32; 2], i32>,
}

impl Sides {
    pub fn new(map: &RoadMap, stated: Option<Side>) -> Self {
        let mut votes = FxHashMap::default();
        for (road, record) in map.roads.records.iter().enumerate() {
            let sense = match record.traits.direction {
                _ if !record.traits.roundabout || !record.traits.drivable => continue,
                Direction::Both => continue,
                Direction::Forward => 1,
                Direction::Backward => -1,
            };
            let vertices = &map.roads.vertices[map.roads.span(road)];
            let at = |vertex: u32| map.positions[vertex as usize];
            let bends = vertices
                .windows(3)
                .map(|three| bend([three[0], three[1], three[2]].map(at)));
            *votes.entry(square(at(vertices[0]))).or_default() +=
                sense * bends.sum::<i32>().signum();
        }
        Self { stated, votes }
    }

    pub fn at(&self, position: Position) -> Side {
        let keeps_left = || match self.votes.get(&square(position)) {
            Some(&vote) if vote != 0 => vote < 0,
            _ => {
                let [lon, lat] = position.degrees();
                let holds = |&[west, south, east, north]: &[f64; 4]| {
                    (west..=east).contains(&lon) && (south..=north).contains(&lat)
                };
                KEEPS_LEFT.iter().any(holds)
            }
        };
        self.stated.unwrap_or_else(|| {
            if keeps_left() {
                Side::Left
            } else {
                Side::Right
            }
        })
    }
}

fn square(position: Position) -> [i32; 2] {
    [position.lon, position.lat].map(|angle| angle.div_euclid(Position::PER_DEGREE as i32))
}

/// 1 for a bend to the left, -1 for one to the right.
fn bend([a, b, c]: [Position; 3]) -> i32 {
    let north = |from: Position, to: Position| i64::from(to.lat) - i64::from(from.lat);
    (a.east_to(b) * north(b, c) - north(a, b) * b.east_to(c)).signum() as i32
}
