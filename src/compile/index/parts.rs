//! The roads, houses and ranges that share a street's name, so that they sort together.

use bincode::{BorrowDecode, Decode, Encode};
use kiwic_ingest::packed::{ChainRef, Polyline};
use kiwic_ingest::{
    Address, Grid, MapLink, NameRef, Point, Position, RoadBatch, RoadClass, SourceId,
};
use smallvec::SmallVec;

use super::output::Output;
use super::towns::Towns;
use crate::Error;
use crate::base::sphere::{self, Degrees};
use crate::navigate::search::words::key;

/// A shorter link hardly runs into another town than that of its middle.
const LONG_LINK_M: f64 = 200.0;

#[derive(Encode, BorrowDecode)]
pub(super) enum Part<'a> {
    Road(NamedRoad<'a>),
    House(Box<House>),
    Range(Box<Range>),
}

/// Links of one name that follow each other.
#[derive(Encode, BorrowDecode)]
pub(super) struct NamedRoad<'a> {
    pub name: NameRef<'a>,
    /// The spelling that it is sorted under.
    pub spelling: usize,
    pub links: Vec<Link<'a>>,
}

#[derive(Encode, BorrowDecode)]
pub(super) struct Link<'a> {
    pub id: u32,
    pub is_drivable: bool,

    /// The [code](Towns::area) of the town whose boundary holds its middle.
    pub area: u32,
    /// The same for the ends of a long link, which may run into other towns; else 0.
    pub other_areas: [u32; 2],
    pub points: Polyline<'a>,
}

pub(super) fn middle(line: Polyline, grid: &Grid) -> Degrees {
    let [a, b] = middle_step(line);
    sphere::between(grid.degrees(a), grid.degrees(b), 0.5)
}

/// The ends of the step in a line's middle.
pub(super) fn middle_step(line: Polyline) -> [Point; 2] {
    [line.at(line.count() / 2 - 1), line.at(line.count() / 2)]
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
        let mut chain = ChainRef::default();
        let mut probes = Vec::new();
        let unit_m = grid.parcel_height.degrees() * sphere::DEGREE_M / f64::from(Grid::UNITS);
        let long = (LONG_LINK_M / unit_m) as u32;
        let far_ends = |line: Polyline| {
            Some(line.ends()).filter(|[a, b]| a.x.abs_diff(b.x).max(a.y.abs_diff(b.y)) > long)
        };
        for packed in batch.packed() {
            match packed? {
                nameless if nameless.glance.names == 0 => continue,
                named => named.unpack(&mut chain)?,
            }
            let name = |link: &MapLink| {
                let road = chain.road(link);
                let is_street = !road.copy && road.traits.class != RoadClass::Ferry;
                Some(road.text.name).filter(|name| is_street && !name.is_empty())
            };
            for run in chain
                .links
                .chunk_by(|a, b| a.road == b.road || name(a) == name(b))
            {
                let Some(name) = name(&run[0]) else { continue };
                probes.clear();
                for line in run.iter().map(|link| chain.points(link)) {
                    probes.push(middle(line, grid));
                    probes.extend(
                        far_ends(line)
                            .into_iter()
                            .flatten()
                            .map(|it| grid.degrees(it)),
                    );
                }
                let mut areas = towns.by_boundaries(&probes).map(Towns::area);
                let links = run.iter().map(|link| {
                    let (points, mut next) = (chain.points(link), || areas.next().unwrap_or(0));
                    Link {
                        id: link.id.0,
                        is_drivable: chain.road(link).traits.drivable,
                        area: next(),
                        other_areas: far_ends(points).map_or([0; 2], |ends| ends.map(|_| next())),
                        points,
                    }
                });
                self.add_road(name, links.collect());
            }
        }
        Ok(())
    }

    /// Stores a road under the key of each of its spellings.
    fn add_road(&mut self, name: NameRef, links: Vec<Link>) {
        let mut part = Part::Road(NamedRoad {
            name,
            spelling: 0,
            links,
        });
        let keys: SmallVec<[_; 2]> = name.spellings().map(key).collect();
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
