//! Finds the boundaries that hold a position.

use std::ops::ControlFlow;

use kiwic_ingest::Position;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{Envelope, RTree, RTreeObject};
use smallvec::SmallVec;

use crate::base::sphere::{Degrees, wrapped};

/// A band of latitude has about so many corners.
const CORNERS_OF_A_BAND: usize = 16;
/// The most rows, and columns, of an outline's raster.
const FINEST_RASTER: usize = 96;

/// Closed rings. What lies in an odd number of them is inside.
pub(super) struct Outline {
    /// Longitudes count from here, so that an outline across 180 degrees is in one piece.
    meridian: f64,
    corners: Vec<Position>,
    bounds: Rectangle<Degrees>,
    /// For each band of latitude, the corners at which an edge that crosses it starts.
    bands: Vec<Vec<u32>>,
    /// For each cell of a square raster over the box, whether it is inside, unless an edge is near.
    cells: Vec<Option<bool>>,
    side: usize,
}

impl Outline {
    pub fn new(rings: &[Vec<Position>]) -> Option<Self> {
        let corners = rings.concat();
        let meridian = corners.first()?.degrees()[0];
        let points: Vec<_> = corners
            .iter()
            .map(|it| east_of(meridian, it.degrees()))
            .collect();
        let mut outline = Self {
            meridian,
            bounds: Rectangle::from_aabb(rstar::AABB::from_points(&points)),
            bands: vec![Vec::new(); corners.len().div_ceil(CORNERS_OF_A_BAND).min(1 << 10)],
            cells: Vec::new(),
            side: (2 * corners.len().isqrt()).min(FINEST_RASTER),
            corners,
        };
        let mut is_near_edge = vec![false; outline.side * outline.side];
        let mut start: usize = 0;
        for ring in rings {
            for edge in (start..start + ring.len()).skip(1) {
                let [a, b] = [edge - 1, edge].map(|corner| outline.band(points[corner][1]));
                let bands = &mut outline.bands[a.min(b)..=a.max(b)];
                bands.iter_mut().for_each(|band| band.push(edge as u32 - 1));
                let [a, b] = [edge - 1, edge].map(|corner| outline.cell(points[corner]));
                for row in a[1].min(b[1])..=a[1].max(b[1]) {
                    is_near_edge[row * outline.side..][a[0].min(b[0])..=a[0].max(b[0])].fill(true);
                }
            }
            start += ring.len();
        }
        outline.cells = outline.raster(&is_near_edge);
        Some(outline)
    }

    /// Cells in a row with no edge between them are all inside, or all outside.
    fn raster(&self, is_near_edge: &[bool]) -> Vec<Option<bool>> {
        let (lower, upper) = (self.bounds.lower(), self.bounds.upper());
        let mut cells = Vec::with_capacity(is_near_edge.len());
        for run in is_near_edge
            .chunks(self.side)
            .flat_map(|row| row.chunk_by(|a, b| a == b))
        {
            let cell = [cells.len() % self.side, cells.len() / self.side];
            let share = |axis: usize| (cell[axis] as f64 + 0.5) / self.side as f64;
            let centre = [0, 1].map(|axis| lower[axis] + share(axis) * (upper[axis] - lower[axis]));
            let is_inside = (!run[0]).then(|| self.surrounds(centre));
            cells.extend(std::iter::repeat_n(is_inside, run.len()));
        }
        cells
    }

    /// The column and the row of a point in the box.
    fn cell(&self, point: Degrees) -> [usize; 2] {
        let (lower, upper) = (self.bounds.lower(), self.bounds.upper());
        let share = |axis: usize| (point[axis] - lower[axis]) / (upper[axis] - lower[axis]);
        [0, 1].map(|axis| ((share(axis) * self.side as f64) as usize).min(self.side - 1))
    }

    fn band(&self, latitude: f64) -> usize {
        let (south, north) = (self.bounds.lower()[1], self.bounds.upper()[1]);
        let band = (latitude - south) / (north - south) * self.bands.len() as f64;
        (band as usize).min(self.bands.len() - 1)
    }

    pub fn contains(&self, position: Degrees) -> bool {
        let point = east_of(self.meridian, position);
        self.bounds.envelope().contains_point(&point) && {
            let [column, row] = self.cell(point);
            self.cells[row * self.side + column].unwrap_or_else(|| self.surrounds(point))
        }
    }

    /// The same by counting edges, for a point whose longitude counts from the meridian.
    fn surrounds(&self, [x, y]: Degrees) -> bool {
        // Most edges of a band lie a unit or more to one side, which whole numbers tell quickly.
        let lat = (y * 1e7) as i32;
        let crosses = |&&start: &&u32| {
            let [a, b] = [0, 1].map(|step| self.corners[start as usize + step]);
            if a.lat.min(b.lat) > lat + 1 || a.lat.max(b.lat) < lat - 1 {
                return false;
            }
            let ends = [a, b].map(Position::degrees);
            (ends[0][1] > y) != (ends[1][1] > y) && {
                let [[ax, ay], [bx, by]] = ends.map(|end| east_of(self.meridian, end));
                x < ax + (y - ay) / (by - ay) * (bx - ax)
            }
        };
        self.bands[self.band(y)].iter().filter(crosses).count() % 2 == 1
    }
}

fn east_of(meridian: f64, [lon, lat]: Degrees) -> Degrees {
    [meridian + wrapped(lon - meridian), lat]
}

/// Outlines, each with a value.
pub(super) struct Boundaries<T> {
    /// The one that wins comes first.
    areas: Vec<(Outline, T)>,
    boxes: RTree<GeomWithData<Rectangle<Degrees>, usize>>,
}

impl<T> Boundaries<T> {
    /// Where they overlap, the least precedence wins, and then the smallest.
    pub fn new(mut areas: Vec<(u32, Outline, T)>) -> Self {
        let size = |outline: &Outline| outline.bounds.envelope().area();
        areas.sort_by(|a, b| a.0.cmp(&b.0).then(size(&a.1).total_cmp(&size(&b.1))));
        let boxes = areas.iter().enumerate();
        let boxes = boxes.map(|(place, area)| GeomWithData::new(area.1.bounds, place));
        Self {
            boxes: RTree::bulk_load(boxes.collect()),
            areas: areas.into_iter().map(|area| (area.1, area.2)).collect(),
        }
    }

    pub fn at(&self, position: Degrees) -> Option<&T> {
        self.at_each(&[position]).next()?
    }

    /// The same for positions near each other, which share one search of the tree.
    pub fn at_each<'a>(&'a self, positions: &[Degrees]) -> impl Iterator<Item = Option<&'a T>> {
        let mut near = SmallVec::<[usize; 8]>::new();
        let around = rstar::AABB::from_points(positions);
        for turn in [0.0, -360.0, 360.0] {
            let [lower, upper] =
                [around.lower(), around.upper()].map(|[lon, lat]| [lon + turn, lat]);
            let turned = rstar::AABB::from_corners(lower, upper);
            if self.boxes.root().envelope().intersects(&turned) {
                let _: ControlFlow<()> =
                    self.boxes
                        .locate_in_envelope_intersecting_int(turned, |it| {
                            near.push(it.data);
                            ControlFlow::Continue(())
                        });
            }
        }
        near.sort_unstable();
        positions.iter().map(move |&position| {
            let mut areas = near.iter().map(|&place| &self.areas[place]);
            Some(&areas.find(|area| area.0.contains(position))?.1)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn square([west, south]: Degrees, side: f64) -> Vec<Position> {
        let corners = [
            [0.0, 0.0],
            [side, 0.0],
            [side, side],
            [0.0, side],
            [0.0, 0.0],
        ];
        let position =
            |[x, y]: Degrees| Position::from_degrees(wrapped(west + x), south + y).unwrap();
        corners.map(position).into()
    }

    #[test]
    fn the_raster_of_a_star_says_what_its_edges_say() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut corner = |step: u32| {
            let (radius, (north, east)) = (
                0.5 + 0.2 * random.f64(),
                f64::from(step).to_radians().sin_cos(),
            );
            Position::from_degrees(9.0 + radius * east, 45.0 + radius * north).unwrap()
        };
        let mut ring: Vec<_> = (0..360).map(&mut corner).collect();
        ring.push(ring[0]);
        let star = Outline::new(&[ring, square([8.9, 44.9], 0.2)]).unwrap();
        assert!(
            [None, Some(false), Some(true)]
                .iter()
                .all(|it| star.cells.contains(it))
        );
        for _ in 0..20_000 {
            let at = [8.2, 44.2].map(|least| least + 1.6 * random.f64());
            assert_eq!(star.contains(at), star.surrounds(at), "{at:?}");
        }
    }

    #[test]
    fn an_enclave_across_180_degrees_is_not_part_of_the_town_round_it() {
        let town = Outline::new(&[square([179.0, 0.0], 2.0), square([179.9, 0.9], 0.2)]).unwrap();
        let county = Outline::new(&[square([178.0, -1.0], 4.0)]).unwrap();
        let areas = Boundaries::new(vec![(1, county, "county"), (0, town, "town")]);
        let found =
            [[-179.5, 0.5], [179.5, 1.5], [-179.95, 1.0], [0.0, 0.0]].map(|at| areas.at(at));
        assert_eq!(found, [Some(&"town"), Some(&"town"), Some(&"county"), None]);
    }
}
