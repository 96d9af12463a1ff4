//! The frames of a disc's parcels.

use std::collections::BTreeSet;

use kiwic_emit::frames::codes::{BackgroundSlot, NameSlot, RoadType, ScaleFlags, TypeCode};
use kiwic_emit::frames::{
    BackgroundFrame, Direction, FrameError, GuidanceFrame, Guide, Link, LinkIds, LocalBox,
    LocalPoint, Name, NameFrame, Placement, Road, RoadFrame, Shape,
};
use kiwic_emit::{Cell, Extent, PARCEL_UNITS};

use super::blueprint::{Blueprint, Point};
use super::network::LaidStreet;
use crate::Error;

pub(super) const STREET_TYPE: RoadType = RoadType::THROUGHWAY;

pub(super) const LAKE: Shape = Shape {
    slot: BackgroundSlot::WATER_AREA,
    type_code: TypeCode::LAKE,
    scales: ScaleFlags::first(1),
    underground: false,
    name: None,
};

/// What one main map frame covers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Tile {
    /// Which of the blueprint's levels.
    pub level: usize,
    pub cell: Cell,
    pub extent: Extent,
    /// The rows and columns of parts that its cell is divided into.
    pub parts: [u32; 2],
}

/// A tile's frames before they are encoded.
#[derive(Debug, Default)]
pub(super) struct Contents {
    pub roads: RoadFrame,
    pub background: BackgroundFrame,
    pub names: NameFrame,
    pub guidance: GuidanceFrame,
}

#[derive(Debug)]
pub(super) struct EncodedTile {
    pub tile: Tile,
    /// Road, background and name frame.
    pub map: [Vec<u8>; 3],
    pub guidance: Vec<u8>,
}

impl From<FrameError> for Error {
    fn from(error: FrameError) -> Self {
        Self::data(error)
    }
}

impl Tile {
    pub fn regular(level: usize, cell: Cell) -> Self {
        Self {
            level,
            cell,
            extent: Extent::Regular,
            parts: [1, 1],
        }
    }

    /// Its number among the parts of its cell.
    pub fn part(&self) -> Option<u32> {
        match self.extent {
            Extent::Part { row, column, .. } => {
                Some(u32::from(row) * self.parts[1] + u32::from(column))
            }
            _ => None,
        }
    }

    /// The south-west and north-east corner on its level's lattice.
    pub fn corners(&self) -> [Point; 2] {
        let (first, count) = match self.extent {
            Extent::Regular => ([0, 0], [1, 1]),
            Extent::Integrated { rows, columns } => ([0, 0], [columns, rows]),
            Extent::Part { row, column, .. } => ([column, row], [1, 1]),
        };
        let step = [self.parts[1], self.parts[0]].map(|parts| PARCEL_UNITS / parts);
        [[0, 0], count].map(|past| {
            [0, 1]
                .map(|axis| self.origin()[axis] + u32::from(first[axis] + past[axis]) * step[axis])
        })
    }

    /// Whether a cell of its level is, or has, a part of it.
    pub fn touches(&self, cell: Cell) -> bool {
        let size = self.extent.cells();
        (self.cell.row..self.cell.row + size.rows).contains(&cell.row)
            && (self.cell.column..self.cell.column + size.columns).contains(&cell.column)
    }

    fn origin(&self) -> Point {
        [self.cell.column, self.cell.row].map(|index| index * PARCEL_UNITS)
    }

    fn local(&self, point: Point) -> LocalPoint {
        let [x, y] = [0, 1].map(|axis| (point[axis] - self.origin()[axis]) as u16);
        LocalPoint::new(x, y)
    }

    /// What it holds of a stretch that runs east or north. Its south and west edges are its own.
    fn clip(&self, [from, to]: [Point; 2]) -> Option<[LocalPoint; 2]> {
        let [low, high] = self.corners();
        let inside = (0..2).all(|axis| {
            from[axis] < high[axis] && (to[axis] > low[axis] || from[axis] >= low[axis])
        });
        inside.then(|| {
            [from, to].map(|point| {
                self.local([0, 1].map(|axis| point[axis].clamp(low[axis], high[axis])))
            })
        })
    }
}

impl Blueprint {
    /// The given tiles, and on every level a regular one wherever else a street runs.
    pub fn all_tiles(&self, streets: &[LaidStreet]) -> Vec<Tile> {
        let mut tiles = self.tiles.clone();
        for level in 0..self.levels.len() {
            let scale = self.scale(level);
            let cells: BTreeSet<_> = streets
                .iter()
                .flat_map(LaidStreet::cells)
                .map(|cell| Cell::new(cell.row / scale, cell.column / scale))
                .collect();
            let free = |&cell: &Cell| {
                !self
                    .tiles
                    .iter()
                    .any(|tile| tile.level == level && tile.touches(cell))
            };
            tiles.extend(
                cells
                    .into_iter()
                    .filter(free)
                    .map(|cell| Tile::regular(level, cell)),
            );
        }
        tiles
    }

    /// Every tile has a lake and a label of its own, so no two have the same bytes.
    pub fn encode_tile(
        &self,
        tile: Tile,
        number: usize,
        streets: &[LaidStreet],
    ) -> Result<EncodedTile, Error> {
        let mut contents = Contents {
            roads: RoadFrame::new(LAKE.scales, self.listed_level(tile.level)),
            ..Contents::default()
        };
        streets
            .iter()
            .try_for_each(|street| self.draw_street(&tile, street, &mut contents))?;

        let [min, max] = tile.corners().map(|corner| tile.local(corner));
        let shore = 20 + number as u16 % 100;
        let lake =
            [(0, 0), (shore, 0), (0, shore)].map(|(x, y)| LocalPoint::new(max.x - x, max.y - y));
        contents.background.push_area(&LAKE, lake)?;
        let mut label = Vec::new();
        let text = format!("{} {number}", self.label);
        self.charset
            .encode(&text, &mut label)
            .map_err(|_| Error::data(format!("{} does not hold {text:?}", self.charset)))?;
        let middle = LocalPoint::new(min.x.midpoint(max.x), min.y.midpoint(max.y));
        contents.names.push(
            &Name::new(
                NameSlot::PLACE,
                TypeCode::MUNICIPALITY,
                LAKE.scales,
                Placement::Point(middle),
            ),
            &label,
        )?;
        if number == 0 {
            (self.fill)(&mut contents)?;
        }

        let mut encoded = EncodedTile {
            tile,
            map: Default::default(),
            guidance: Vec::new(),
        };
        contents
            .roads
            .encode(LocalBox { min, max }, &mut encoded.map[0])?;
        contents.background.encode(&mut encoded.map[1])?;
        contents.names.encode(&mut encoded.map[2])?;
        contents.guidance.encode(&mut encoded.guidance)?;
        Ok(encoded)
    }

    fn draw_street(
        &self,
        tile: &Tile,
        laid: &LaidStreet,
        contents: &mut Contents,
    ) -> Result<(), Error> {
        let (finest, scale) = (tile.level == 0, self.scale(tile.level));
        let routable = finest && self.network.routed;
        let road = Road {
            slot: STREET_TYPE.slot(),
            road_type: STREET_TYPE,
            toll: false,
            routable,
            in_routing_level: routable,
        };
        let direction = if laid.street.one_way {
            Direction::Forward
        } else {
            Direction::Both
        };
        for (id, &stretch) in (laid.ids.first..).zip(laid.points.array_windows()) {
            let Some(ends) = tile
                .clip(stretch.map(|point: Point| point.map(|units| units / scale)))
                .filter(|[from, to]| from != to)
            else {
                continue;
            };
            let link = Link {
                road,
                ids: finest.then_some(LinkIds::single(id)),
                direction,
                ..Link::default()
            };
            contents.roads.push_link(&link, ends)?;
            if finest {
                contents.guidance.push(
                    id,
                    &Guide {
                        name: laid.street.name,
                        ..Guide::default()
                    },
                )?;
            }
        }
        Ok(())
    }
}
