//! The route planning frames of a disc.

use std::collections::BTreeSet;

use kiwic_emit::frames::{
    CostRecord, LinkIds, LinkRecord, Node, NodeLattice, Regulation, RoutingFrame,
};
use kiwic_emit::{Bounds, Cell, Level};

use super::blueprint::Blueprint;
use super::network::{LaidStreet, Street};
use super::tile::STREET_TYPE;
use crate::Error;

const LEVELS: [i8; 2] = [2, 4];

/// The id of an invented maker at 1 N, 1 E, a data code and a payload.
const OTHER_MAKERS_FRAME: &[u8] = b"\x00\x70\x80\x00\x00\x70\x80\x00\x02\x00\x00\x01TESTdata";

#[derive(Debug)]
pub(super) struct EncodedRegion {
    pub level: Level,
    pub number: u16,
    pub bounds: Bounds,
    pub parent: Option<u16>,
    pub children: u16,
    pub frame: Vec<u8>,
    pub cells: Vec<Cell>,
}

/// The links of one routing level.
struct Graph<'a> {
    /// 0 for the lowest level.
    height: usize,
    streets: &'a [LaidStreet],
    /// The streets at each junction, with which of their ends is there.
    at_junction: Vec<Vec<(usize, usize)>>,
    /// The region of each junction that is on the level, and its number there.
    places: Vec<Option<(u16, u16)>>,
}

impl Blueprint {
    fn routing_levels(&self) -> impl Iterator<Item = Level> {
        let network = &self.network;
        let count = usize::from(network.routed && !network.streets.is_empty())
            + usize::from(network.main_streets > 0);
        LEVELS.into_iter().take(count).filter_map(Level::new)
    }

    /// The routing level whose regions the parcels of a map level list.
    pub fn listed_level(&self, map_level: usize) -> Option<Level> {
        self.routing_levels()
            .find(|level| map_level == 0 || level.number() >= self.levels[map_level].number)
    }

    pub fn encode_regions(&self, streets: &[LaidStreet]) -> Result<Vec<EncodedRegion>, Error> {
        let main_road = merged(&streets[..self.network.main_streets]);
        let lower_regions = self
            .network
            .junctions
            .iter()
            .map(|junction| junction.region + 1)
            .max()
            .unwrap_or(0);
        let mut regions: Vec<EncodedRegion> = Vec::new();
        for (height, level) in self.routing_levels().enumerate() {
            let graph = self.graph(
                height,
                if height == 0 {
                    streets
                } else {
                    main_road.as_slice()
                },
            );
            for number in 0..if height == 0 { lower_regions } else { 1 } {
                let (frame, bounds, cells) =
                    self.encode_region(&graph, number, main_road.as_ref())?;
                let parent = (height == 0 && main_road.is_some()).then_some(0);
                let children = regions.iter().filter(|_| height > 0);
                let bounds = children.fold(bounds, |bounds, child| bounds.joined(child.bounds));
                regions.push(EncodedRegion {
                    level,
                    number,
                    bounds,
                    parent,
                    children: lower_regions * height as u16,
                    frame,
                    cells,
                });
            }
        }
        Ok(regions)
    }

    fn graph<'a>(&self, height: usize, streets: &'a [LaidStreet]) -> Graph<'a> {
        let mut at_junction = vec![Vec::new(); self.network.junctions.len()];
        for (number, laid) in streets.iter().enumerate() {
            (0..2).for_each(|end| at_junction[laid.street.ends[end]].push((number, end)));
        }
        let mut counts = vec![0; at_junction.len()];
        let places = self
            .network
            .junctions
            .iter()
            .zip(&at_junction)
            .map(|(junction, streets)| {
                let region = if height == 0 { junction.region } else { 0 };
                let count = &mut counts[usize::from(region)];
                (!streets.is_empty()).then(|| (region, std::mem::replace(count, *count + 1)))
            });
        Graph {
            height,
            streets,
            places: places.collect(),
            at_junction,
        }
    }

    fn encode_region(
        &self,
        graph: &Graph,
        region: u16,
        main_road: Option<&LaidStreet>,
    ) -> Result<(Vec<u8>, Bounds, Vec<Cell>), Error> {
        let place = |junction: usize| graph.places[junction].unwrap_or((LinkRecord::NO_REGION, 0));
        let main_road = main_road.filter(|_| graph.height == 0);
        let mut frame = RoutingFrame::new(region);
        frame.highest_level = u8::from(self.network.main_streets > 0);

        let (mut costs, mut cells) = (vec![0; graph.streets.len()], BTreeSet::new());
        for (number, laid) in graph.streets.iter().enumerate() {
            let Some((_, node)) = laid
                .street
                .ends
                .into_iter()
                .rev()
                .map(place)
                .find(|place| place.0 == region)
            else {
                continue;
            };
            cells.extend(laid.cells());
            costs[number] = frame.push_cost(&CostRecord {
                levels_above: main_road
                    .is_some_and(|main| main.ids.contains(laid.ids.first))
                    .into(),
                open_backward: !laid.street.one_way,
                deciseconds: self.network.timed.then(|| laid.deciseconds()),
                node,
                ..CostRecord::new(laid.ids, STREET_TYPE, laid.metres)
            })?;
        }

        let junctions: Vec<_> = (0..graph.places.len())
            .filter(|&junction| place(junction).0 == region)
            .collect();
        let mut bans = self
            .network
            .bans
            .iter()
            .filter(|ban| graph.height == 0 && place(ban.junction).0 == region)
            .peekable();
        for &junction in &junctions {
            let streets = &graph.at_junction[junction];
            let record = |&(number, end): &(usize, usize)| {
                let laid = &graph.streets[number];
                let (region, node) = place(laid.street.ends[1 - end]);
                let bearing = if laid.points[0][0] == laid.points[1][0] {
                    0
                } else {
                    90
                } + 180 * end as u16;
                LinkRecord {
                    node,
                    region,
                    cost: costs[number],
                    backward: end == 1,
                    continuation: None,
                    bearing,
                }
            };
            let record_of = |street| {
                streets
                    .iter()
                    .take_while(|&&(number, _)| number != street)
                    .count() as u8
            };
            let here = std::iter::from_fn(|| bans.next_if(|ban| ban.junction == junction));
            let regulations: Vec<_> = here
                .map(|ban| Regulation::ban(record_of(ban.streets[0]), record_of(ban.streets[1])))
                .collect();
            let levels_above = main_road
                .is_some_and(|main| main.street.ends.contains(&junction))
                .into();
            frame.push_node(
                Node {
                    levels_above,
                    ..Node::default()
                },
                &streets.iter().map(record).collect::<Vec<_>>(),
                &regulations,
            )?;
        }

        let grid = self.grid();
        let lattice = NodeLattice {
            origin: grid.south_west,
            parcel_height: grid.parcel_height,
            parcel_width: grid.parcel_width,
        };
        let points: Vec<_> = junctions
            .iter()
            .map(|&junction| self.junction(junction).into())
            .collect();
        let bounds = frame.set_positions(&lattice, 1, &points)?;
        let mut bytes = Vec::new();
        frame.encode(&mut bytes)?;
        if self.network.extended {
            add_extended_frame(&mut bytes);
        }
        Ok((bytes, bounds, cells.into_iter().collect()))
    }
}

/// Streets that follow each other, as one link.
fn merged(streets: &[LaidStreet]) -> Option<LaidStreet> {
    let (first, last) = (streets.first()?, streets.last()?);
    let later_points = streets.iter().flat_map(|laid| &laid.points[1..]);
    Some(LaidStreet {
        street: Street {
            ends: [first.street.ends[0], last.street.ends[1]],
            ..first.street
        },
        points: [&first.points[0]]
            .into_iter()
            .chain(later_points)
            .copied()
            .collect(),
        ids: LinkIds {
            first: first.ids.first,
            last: last.ids.last,
        },
        metres: streets.iter().map(|laid| laid.metres).sum(),
    })
}

fn add_extended_frame(frame: &mut Vec<u8>) {
    const FIRST_EXTENDED_RECORD: usize = 8 + 9 * 6;
    let (offset, size) = (frame.len() as u32 / 2, OTHER_MAKERS_FRAME.len() as u16 / 2);
    frame[FIRST_EXTENDED_RECORD..][..6]
        .copy_from_slice(&[&offset.to_be_bytes()[..], &size.to_be_bytes()].concat());
    frame.extend_from_slice(OTHER_MAKERS_FRAME);
}
