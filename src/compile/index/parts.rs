//! The roads, houses and ranges that share a street's name, so that they sort together.

use bincode::{BorrowDecode, Decode, Encode};
use kiwic_ingest::spill::Polyline;
use kiwic_ingest::{
    Address, Cell, Grid, MapLink, Name, Point, Position, RoadBatch, RoadChain, RoadClass, SourceId,
};

use super::output::Output;
use super::towns::Towns;
use crate::Error;
use crate::base::sphere::{self, Degrees};
use crate::navigate::search::words::key;

#[derive(Encode, BorrowDecode)]
pub(super) enum Part<'a> {
    Road(NamedRoad<'a>),
    House(House),
    Range(Range),
}

/// Links of one name that follow each other.
#[derive(Encode, BorrowDecode)]
pub(super) struct NamedRoad<'a> {
    pub name: Name,
    /// The spelling that it is sorted under.
    pub spelling: usize,
    pub links: Vec<Link<'a>>,
}

#[derive(Encode, BorrowDecode)]
pub(super) struct Link<'a> {
    pub id: u32,
    pub is_drivable: bool,
    pub cell: Cell,
    /// The [code](Towns::area) of the town whose boundary holds its middle.
    pub area: u32,
    pub points: Polyline<'a>,
}

impl Link<'_> {
    pub fn ends(&self) -> [Point; 2] {
        [0, self.points.count() - 1].map(|index| self.points.at(index))
    }

    pub fn middle(&self, grid: &Grid) -> Degrees {
        let [a, b] = self.middle_step().map(|it| grid.degrees(it));
        sphere::between(a, b, 0.5)
    }

    /// The ends of the step in its middle.
    pub fn middle_step(&self) -> [Point; 2] {
        [1, 0].map(|before| self.points.at(self.points.count() / 2 - before))
    }
}

#[derive(Encode, Decode)]
pub(super) struct House {
    pub source: SourceId,
    pub at: Position,
    pub address: Address,
}

#[derive(Encode, Decode)]
pub(super) struct Range {
    /// It stands at the middle of the line, and has no number.
    pub house: House,
    pub numbers: [u32; 2],
    pub is_left: bool,
    pub line: Vec<Position>,
}

impl Output {
    pub fn add_roads(
        &mut self,
        batch: &RoadBatch,
        grid: &Grid,
        towns: &Towns,
    ) -> Result<(), Error> {
        let mut chain = RoadChain::default();
        for packed in batch.packed() {
            match packed? {
                nameless if nameless.glance.names == 0 => continue,
                named => named.unpack(&mut chain)?,
            }
            let name = |link: &MapLink| {
                let road = chain.road(link);
                let is_street = !road.copy && road.traits.class != RoadClass::Ferry;
                Some(&road.text.name).filter(|name| is_street && !name.is_empty())
            };
            for run in chain
                .links
                .chunk_by(|a, b| a.road == b.road || name(a) == name(b))
            {
                let Some(name) = name(&run[0]) else { continue };
                let links = run.iter().map(|link| {
                    let mut link = Link {
                        id: link.id.0,
                        is_drivable: chain.road(link).traits.drivable,
                        cell: link.cell,
                        area: 0,
                        points: Polyline::Plain(chain.points(link)),
                    };
                    link.area = Towns::area(towns.by_boundary(link.middle(grid)));
                    link
                });
                self.add_road(name, links.collect());
            }
        }
        Ok(())
    }

    /// Stores a road under the key of each of its spellings.
    fn add_road(&mut self, name: &Name, links: Vec<Link>) {
        let mut part = Part::Road(NamedRoad {
            name: name.clone(),
            spelling: 0,
            links,
        });
        let keys: Vec<_> = name.spellings().map(key).collect();
        for (spelling, key) in keys.iter().enumerate() {
            if let Part::Road(road) = &mut part
                && !keys[..spelling].contains(key)
            {
                road.spelling = spelling;
                self.street_parts.push(key.as_bytes(), &part);
            }
        }
    }
}
