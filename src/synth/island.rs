//! A whole generated country, piece by piece.

use super::district::{District, first_id};
use super::land::{Land, SQUARE_M, Seed};
use super::projection::Projection;
use super::town::Town;
use super::{highways, motorways, names, nature, streets};
use crate::osm_output::{Elements, Map, Metres, Node, Tags, Way, tag};

/// About one full PBF block of nodes.
const DISTRICTS_IN_PIECE: usize = 48;
/// OSM allows a way 2,000 nodes.
const COAST_WAY_SEGMENTS: usize = 1000;

pub(super) struct Island {
    land: Land,
    coast: Vec<Metres>,
    projection: Projection,
}

impl Island {
    /// `None` if it would reach a pole.
    pub fn new(seed: Seed, links: u64, centre: [f64; 2]) -> Option<Self> {
        let land = Land::grow(seed, links);
        let (coast, projection) = (land.coast(), Projection::new(seed, centre));
        projection.clears_poles(&coast).then_some(Self {
            land,
            coast,
            projection,
        })
    }

    fn add_district(&self, index: usize, into: &mut Elements) {
        let town = Town::new(self.land.seed, &self.land.districts[index]);
        let mut district = District::new(&self.land, index);
        streets::add(&mut district, &town);
        highways::add(&mut district, &town);
        motorways::add_stretches(&mut district);
        nature::add(&mut district);
        district.finish(into);
    }

    fn coast_and_name(&self) -> Elements {
        let first = first_id(self.land.districts.len());
        let node = |(&at, id)| Node {
            id,
            at,
            tags: Tags::new(),
        };
        let mut nodes: Vec<_> = self.coast.iter().zip(first..).map(node).collect();
        let ring: Vec<_> = nodes.iter().map(|node| node.id).chain([first]).collect();
        let way = |(start, id): (usize, i64)| Way {
            id,
            nodes: ring[start..]
                .iter()
                .take(COAST_WAY_SEGMENTS + 1)
                .copied()
                .collect(),
            tags: vec![tag("natural", "coastline")],
        };
        let ways = (0..nodes.len())
            .step_by(COAST_WAY_SEGMENTS)
            .zip(first..)
            .map(way)
            .collect();
        nodes.push(Node {
            id: first + nodes.len() as i64,
            at: [0.3 * SQUARE_M, -0.4 * SQUARE_M],
            tags: vec![
                tag("place", "country"),
                tag("name", names::country(self.land.seed)),
            ],
        });
        Elements {
            nodes,
            ways,
            relations: Vec::new(),
        }
    }
}

impl Map for Island {
    fn piece_count(&self) -> usize {
        self.land.districts.len().div_ceil(DISTRICTS_IN_PIECE) + 1
    }

    fn piece(&self, index: usize) -> Elements {
        if index + 1 == self.piece_count() {
            return self.coast_and_name();
        }
        let mut elements = Elements::default();
        let districts = index * DISTRICTS_IN_PIECE..self.land.districts.len();
        for district in districts.take(DISTRICTS_IN_PIECE) {
            self.add_district(district, &mut elements);
        }
        elements
    }

    fn position(&self, at: Metres) -> [f64; 2] {
        self.projection.position(at)
    }
}
