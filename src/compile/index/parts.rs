//! The roads, houses and ranges that share a street's name, so that they sort together.

use bincode::{Decode, Encode};
use kiwic_ingest::{Address, Cell, Name, Point, Position, RoadBatch, RoadClass, SourceId};

use super::output::Output;
use crate::Error;
use crate::navigate::search::words::key;

#[derive(Encode, Decode)]
pub(super) enum Part {
    Road(NamedRoad),
    House(House),
    Range(Range),
}

/// Links of one name that follow each other.
#[derive(Encode, Decode)]
pub(super) struct NamedRoad {
    pub name: Name,
    /// The spelling that it is sorted under.
    pub spelling: usize,
    pub links: Vec<Link>,
}

#[derive(Clone, Encode, Decode)]
pub(super) struct Link {
    pub id: u32,
    pub is_drivable: bool,
    pub cell: Cell,
    pub points: Vec<Point>,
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
    pub fn add_roads(&mut self, batch: &RoadBatch) -> Result<(), Error> {
        for chain in batch.chains() {
            let chain = chain?;
            let name = |link| {
                let road = chain.road(link);
                let is_street = !road.copy && road.traits.class != RoadClass::Ferry;
                Some(&road.text.name).filter(|name| is_street && !name.is_empty())
            };
            let links: Vec<_> = chain.links.iter().map(|link| (name(link), link)).collect();
            for run in links.chunk_by(|a, b| a.0 == b.0) {
                let Some(name) = run[0].0 else { continue };
                let mut keys = Vec::new();
                for (spelling, key) in name.spellings().map(key).enumerate() {
                    if keys.contains(&key) {
                        continue;
                    }
                    let links = run.iter().map(|&(_, link)| Link {
                        id: link.id.0,
                        is_drivable: chain.road(link).traits.drivable,
                        cell: link.cell,
                        points: chain.points(link).into(),
                    });
                    let (name, links) = (name.clone(), links.collect());
                    self.street_parts.push(
                        key.as_bytes(),
                        &Part::Road(NamedRoad {
                            name,
                            spelling,
                            links,
                        }),
                    );
                    keys.push(key);
                }
            }
        }
        Ok(())
    }
}
