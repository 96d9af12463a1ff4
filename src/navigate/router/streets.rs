//! The drivable links of an image's finest map level, read one parcel at a time.

use std::sync::Arc;

use kiwic_emit::frames::codes::RoadType;
use kiwic_emit::frames::{CostRecord, Direction, Guide, GuideDetail, Link, TrafficSide};
use kiwic_emit::{Image, Level, RegionId, Result};
use rustc_hash::FxHashMap;

use super::ground::{self, Degrees};
use super::lattice::{Cell, Lattice, Point, UNITS};
use super::road::Road;

/// Between two routes, the parcels are dropped once there are more than this.
const TILES_KEPT: usize = 1024;

/// One link id's piece of road.
pub(super) struct MapLink {
    pub id: u32,
    /// At least two.
    pub points: Vec<Point>,
    /// As seen going forward.
    pub road: Road,
    pub tunnel: bool,
    pub bridge: bool,
    destination_backward: String,
    exit_backward: bool,
    direction: Direction,
}

impl MapLink {
    fn new(
        id: u32,
        link: &Link,
        (guide, detail): (Guide, GuideDetail),
        points: Vec<Point>,
    ) -> Self {
        let road = Road {
            name: guide.name.into(),
            route_number: guide.route_number.into(),
            destination: guide.destination.into(),
            exit_number: guide.exit_number.into(),
            exit_name: detail.exit_name.into(),
            class: if detail.minor {
                RoadType::PRIVATE
            } else {
                link.road.road_type
            }
            .0,
            ramp: guide.ramp,
            roundabout: guide.roundabout,
            ..plain_road(link.road.road_type, link.road.toll)
        };
        Self {
            id,
            points,
            road,
            destination_backward: guide.destination_backward.into(),
            direction: link.direction,
            tunnel: link.tunnel,
            bridge: link.bridge,
            exit_backward: detail.exit_backward,
        }
    }

    pub fn ends(&self) -> [Point; 2] {
        [self.points[0], self.points[self.points.len() - 1]]
    }

    pub fn metres(&self, lattice: &Lattice) -> f64 {
        let length =
            |pair: &[Point]| ground::distance(lattice.degrees(pair[0]), lattice.degrees(pair[1]));
        self.points.windows(2).map(length).sum()
    }

    /// Whether both are the same piece of road, as a restriction's copy and its original are.
    pub fn doubles(&self, other: &Self) -> bool {
        let [start, end] = self.ends();
        if ![[start, end], [end, start]].contains(&other.ends()) {
            return false;
        }
        // Points that are inserted on long steps are rounded, so the shapes may differ by a unit.
        let boxes = self.extent().into_iter().zip(other.extent());
        boxes
            .into_iter()
            .all(|(own, other)| own.abs_diff(other) <= 1)
    }

    /// The reach of the points along both axes and both diagonals.
    fn extent(&self) -> [i32; 8] {
        let reach = |(east, north): (i32, i32)| {
            self.points
                .iter()
                .map(|&[x, y]| east * x + north * y)
                .max()
                .unwrap_or(0)
                / (east.abs() + north.abs())
        };
        [
            (1, 0),
            (1, 1),
            (0, 1),
            (-1, 1),
            (-1, 0),
            (-1, -1),
            (0, -1),
            (1, -1),
        ]
        .map(reach)
    }
}

fn plain_road(road_type: RoadType, toll: bool) -> Road {
    Road {
        class: road_type.0,
        toll,
        destination_only: road_type == RoadType::PRIVATE,
        ferry: [RoadType::FERRY, RoadType::CAR_TRAIN].contains(&road_type),
        train: road_type == RoadType::CAR_TRAIN,
        ..Road::default()
    }
}

/// A map link and the way that it is driven.
#[derive(Clone)]
pub(super) struct Stretch {
    pub link: Arc<MapLink>,
    backward: bool,
}

impl Stretch {
    /// Stands in for a routing link that the map does not show.
    pub fn straight(link: &CostRecord, ends: [Point; 2]) -> Self {
        let (id, road) = (link.ids.first, plain_road(link.road_type, link.toll));
        let link = MapLink {
            id,
            points: ends.into(),
            road,
            destination_backward: String::new(),
            direction: Direction::Both,
            tunnel: false,
            bridge: false,
            exit_backward: false,
        };
        Self {
            link: Arc::new(link),
            backward: false,
        }
    }

    pub fn start(&self) -> Point {
        self.link.ends()[usize::from(self.backward)]
    }

    pub fn end(&self) -> Point {
        self.link.ends()[usize::from(!self.backward)]
    }

    pub fn line(&self, lattice: &Lattice) -> impl Iterator<Item = Degrees> {
        let points = &self.link.points;
        (0..points.len()).map(|index| {
            lattice.degrees(
                points[if self.backward {
                    points.len() - 1 - index
                } else {
                    index
                }],
            )
        })
    }

    pub fn road(&self) -> Road {
        let mut road = self.link.road.clone();
        if self.backward {
            road.destination.clone_from(&self.link.destination_backward);
        }
        if self.link.direction == Direction::Both && self.backward != self.link.exit_backward {
            road.exit_number.clear();
            road.exit_name.clear();
        }
        road
    }

    fn is_open(&self) -> bool {
        let own_way = if self.backward {
            Direction::Backward
        } else {
            Direction::Forward
        };
        [Direction::Both, own_way].contains(&self.link.direction)
    }
}

/// The drivable links of one regular parcel, whatever frames it is stored in.
#[derive(Default)]
pub(super) struct Tile {
    /// In the order of their ids.
    pub links: Vec<Arc<MapLink>>,
    pub regions: Vec<RegionId>,
    pub traffic: Option<TrafficSide>,
    /// Where the roads begin that a driver sees but may not take, such as a busway: the first
    /// two points of each.
    closed_mouths: Vec<[Point; 2]>,
    /// Both ends of every link, sorted: the point, the link's index and whether it is its last.
    ends: Vec<(Point, usize, bool)>,
}

pub(super) struct Streets<'i> {
    image: &'i Image,
    level: Level,
    pub lattice: Lattice,
    tiles: FxHashMap<Cell, Tile>,
}

impl<'i> Streets<'i> {
    /// `None` if the image has no map.
    pub fn new(image: &'i Image) -> Option<Self> {
        let finest = image.geometry().levels().first()?;
        Some(Self {
            image,
            level: finest.level,
            lattice: Lattice::of(finest)?,
            tiles: FxHashMap::default(),
        })
    }

    pub fn begin_route(&mut self) {
        if self.tiles.len() > TILES_KEPT {
            self.tiles.clear();
        }
    }

    pub fn tile(&mut self, cell: Cell) -> Result<&Tile> {
        if !self.tiles.contains_key(&cell) {
            let tile = self.read(cell)?;
            self.tiles.insert(cell, tile);
        }
        Ok(&self.tiles[&cell])
    }

    fn read(&self, cell: Cell) -> Result<Tile> {
        let (mut tile, mut pieces) = (Tile::default(), Vec::new());
        let meets_cell = |points: &[Point]| {
            (0..2).all(|axis| {
                let low = cell[axis] * UNITS;
                points.iter().any(|point| point[axis] >= low)
                    && points.iter().any(|point| point[axis] <= low + UNITS)
            })
        };
        let parcels = self.image.parcels_of_cell(
            self.level,
            kiwic_emit::Cell {
                column: cell[0] as u32,
                row: cell[1] as u32,
            },
        )?;
        for parcel in parcels.iter().filter(|parcel| parcel.map.is_some()) {
            let (header, roads) = self.image.roads(parcel)?;
            let guidance = self.image.guidance(parcel)?.unwrap_or_default();
            let origin = [parcel.cell.column, parcel.cell.row].map(|index| index as i32 * UNITS);
            tile.regions.extend(header.regions);
            tile.traffic = tile.traffic.or(guidance.traffic_side());
            let is_path = |link: &Link| link.road.road_type.0 > RoadType::PRIVATE.0;
            let is_routed = |link: &Link| link.road.routable && link.road.in_routing_level;
            for (link, points) in roads
                .links()
                .filter(|(link, _)| is_routed(link) || !is_path(link))
            {
                let points: Vec<Point> = points
                    .iter()
                    .map(|point| {
                        [
                            origin[0] + i32::from(point.x),
                            origin[1] + i32::from(point.y),
                        ]
                    })
                    .collect();
                if !is_routed(&link) {
                    tile.closed_mouths.extend(mouths(&points, link.direction));
                } else if let Some(ids) = link.ids.filter(|_| meets_cell(&points)) {
                    pieces.push(MapLink::new(
                        ids.first,
                        &link,
                        (
                            guidance.get(ids.first).unwrap_or_default(),
                            guidance.detail(ids.first),
                        ),
                        points,
                    ));
                }
            }
        }
        tile.regions
            .sort_unstable_by_key(|region| (region.level, region.number));
        tile.regions.dedup();
        pieces.sort_by_key(|piece| piece.id);
        let mut pieces = pieces.into_iter().peekable();
        while let Some(mut link) = pieces.next() {
            let mut lines = vec![link.points];
            lines.extend(
                std::iter::from_fn(|| pieces.next_if(|piece| piece.id == link.id))
                    .map(|piece| piece.points),
            );
            link.points = join(lines);
            tile.ends.extend(
                link.ends()
                    .into_iter()
                    .zip([false, true])
                    .map(|(point, last)| (point, tile.links.len(), last)),
            );
            tile.links.push(Arc::new(link));
        }
        tile.ends.sort_unstable();
        Ok(tile)
    }

    /// The links with these ids, the first of which starts at `from` and each other where the one
    /// before it ends. Ids that the map lacks are passed over.
    pub fn follow(
        &mut self,
        ids: impl Iterator<Item = u32>,
        backward: bool,
        mut from: Point,
    ) -> Result<Vec<Stretch>> {
        let mut stretches = Vec::new();
        for id in ids {
            for (cell, _) in self.lattice.touching(from) {
                let links = &self.tile(cell)?.links;
                if let Ok(index) = links.binary_search_by_key(&id, |link| link.id) {
                    let stretch = Stretch {
                        link: Arc::clone(&links[index]),
                        backward,
                    };
                    from = stretch.end();
                    stretches.push(stretch);
                    break;
                }
            }
        }
        Ok(stretches)
    }

    /// How many roads that are closed to cars branch off a stretch, other than at its start.
    pub fn closed_exits(&mut self, stretch: &Stretch) -> Result<u32> {
        let mut count = 0;
        for &point in stretch
            .link
            .points
            .iter()
            .filter(|&&point| point != stretch.start())
        {
            count += u32::from(!self.closed_arms(point)?.is_empty());
        }
        Ok(count)
    }

    /// The bearings of the roads that leave a point and are closed to cars.
    pub fn closed_arms(&mut self, point: Point) -> Result<Vec<f64>> {
        let lattice = self.lattice;
        let Some((cell, point)) = lattice.touching(point).next() else {
            return Ok(Vec::new());
        };
        let mouths = self.tile(cell)?.closed_mouths.iter();
        let here = mouths.filter(|mouth| mouth[0] == point);
        Ok(here
            .filter_map(|mouth| ground::bearing(mouth.map(|it| lattice.degrees(it))))
            .collect())
    }

    /// The direction in which a road sets off. A short link is followed into its road's next
    /// one, or else while there is one way on.
    pub fn bearing(&mut self, first: &Stretch) -> Result<Option<f64>> {
        /// Links of no length could otherwise lead round for ever.
        const MOST_LINKS: usize = 8;
        let (mut line, mut last) = (Vec::new(), first.clone());
        for _ in 0..MOST_LINKS {
            line.extend(last.line(&self.lattice));
            if ground::length(&line) >= ground::SIGHT_M {
                break;
            }
            let mut onward = self.exits(last.end())?;
            onward.retain(|it| !it.link.doubles(&last.link));
            let is_own = |it: &Stretch| {
                it.link.id.abs_diff(last.link.id) == 1 && it.link.road.name == last.link.road.name
            };
            if onward.iter().any(is_own) {
                onward.retain(is_own);
            }
            match onward.pop() {
                Some(only) if onward.iter().all(|it| it.link.doubles(&only.link)) => last = only,
                _ => break,
            }
        }
        Ok(ground::bearing(line))
    }

    /// The links by which traffic may leave a point.
    pub fn exits(&mut self, point: Point) -> Result<Vec<Stretch>> {
        let mut exits = Vec::new();
        for (cell, point) in self.lattice.touching(point) {
            let Tile { links, ends, .. } = self.tile(cell)?;
            let here = ends[ends.partition_point(|end| end.0 < point)..]
                .iter()
                .take_while(|end| end.0 == point);
            let stretches = here.map(|&(_, index, backward)| Stretch {
                link: Arc::clone(&links[index]),
                backward,
            });
            exits.extend(stretches.filter(Stretch::is_open));
        }
        Ok(exits)
    }
}

/// The steps by which one could turn into a closed road, which is not split where it crosses others.
fn mouths(points: &[Point], direction: Direction) -> impl Iterator<Item = [Point; 2]> {
    let forward = points.windows(2).map(|step| [step[0], step[1]]);
    let backward = forward.clone().rev().map(|[from, to]| [to, from]);
    // A one-way road may come in where it crosses, so only its start counts.
    let count = |own| match direction {
        Direction::Both => points.len(),
        _ => usize::from(direction == own),
    };
    (forward.take(count(Direction::Forward))).chain(backward.take(count(Direction::Backward)))
}

/// Puts the pieces of a link that was divided among frames back in order.
fn join(mut pieces: Vec<Vec<Point>>) -> Vec<Point> {
    let end = |piece: &Vec<Point>| piece[piece.len() - 1];
    let is_first = |piece: &Vec<Point>| {
        let starting = pieces.iter().filter(|other| other[0] == piece[0]).count();
        starting > pieces.iter().filter(|other| end(other) == piece[0]).count()
    };
    let first = pieces.iter().position(is_first).unwrap_or(0);
    // Hierholzer's walk, because a link may pass one point of an edge twice.
    let (mut trail, mut done) = (vec![pieces.swap_remove(first)], Vec::new());
    while let Some(last) = trail.last() {
        match pieces.iter().position(|piece| piece[0] == end(last)) {
            Some(next) => trail.push(pieces.swap_remove(next)),
            None => done.extend(trail.pop()),
        }
    }
    let mut pieces = done.into_iter().rev().chain(pieces);
    let mut line = pieces.next().unwrap_or_default();
    for piece in pieces {
        line.extend(&piece[usize::from(piece[0] == end(&line))..]);
    }
    line
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pieces_are_joined_end_to_start_even_where_they_pass_a_point_twice() {
        let pieces = vec![
            vec![[2, 0], [3, 0]],
            vec![[1, 0], [2, 0]],
            vec![[1, 0], [1, 1], [1, 0]],
            vec![[0, 0], [1, 0]],
        ];
        assert_eq!(
            join(pieces),
            [[0, 0], [1, 0], [1, 1], [1, 0], [2, 0], [3, 0]]
        );
    }

    #[test]
    fn a_reversed_copy_doubles_a_link_but_a_crescent_does_not() {
        let link =
            |points: &[Point]| MapLink::new(1, &Link::default(), Default::default(), points.into());
        let street = link(&[[0, 0], [50, 50], [100, 100]]);
        assert!(street.doubles(&link(&[[100, 100], [33, 34], [0, 0]])));
        assert!(!street.doubles(&link(&[[0, 0], [40, 60], [100, 100]])));
        assert!(!street.doubles(&link(&[[0, 0], [50, 50]])));
    }
}
