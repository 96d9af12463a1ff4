//! Finds the boundaries that hold a position.

use kiwic_ingest::Position;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{Envelope, RTree, RTreeObject};

use crate::base::sphere::{Degrees, wrapped};

/// A band of latitude has about so many corners.
const CORNERS_OF_A_BAND: usize = 16;

/// Closed rings. What lies in an odd number of them is inside.
pub(super) struct Outline {
    /// Longitudes count from here, so that an outline across 180 degrees is in one piece.
    meridian: f64,
    corners: Vec<Position>,
    bounds: Rectangle<Degrees>,
    /// For each band of latitude, the corners at which an edge that crosses it starts.
    bands: Vec<Vec<u32>>,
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
            corners,
        };
        let mut start: usize = 0;
        for ring in rings {
            for edge in (start..start + ring.len()).skip(1) {
                let [a, b] = [edge - 1, edge].map(|corner| outline.band(points[corner][1]));
                let bands = &mut outline.bands[a.min(b)..=a.max(b)];
                bands.iter_mut().for_each(|band| band.push(edge as u32 - 1));
            }
            start += ring.len();
        }
        Some(outline)
    }

    fn band(&self, latitude: f64) -> usize {
        let (south, north) = (self.bounds.lower()[1], self.bounds.upper()[1]);
        let band = (latitude - south) / (north - south) * self.bands.len() as f64;
        (band as usize).min(self.bands.len() - 1)
    }

    pub fn contains(&self, position: Degrees) -> bool {
        let [x, y] = east_of(self.meridian, position);
        let crosses = |&&start: &&u32| {
            let ends = [0, 1].map(|step| self.corners[start as usize + step].degrees());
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

    pub fn at(&self, position @ [lon, lat]: Degrees) -> Option<&T> {
        let turns = [[lon, lat], [lon - 360.0_f64.copysign(lon), lat]].into_iter();
        let near = turns.flat_map(|point| self.boxes.locate_all_at_point(point).map(|it| it.data));
        let mut near: Vec<_> = near.collect();
        near.sort_unstable();
        let place = (near.into_iter()).find(|&place| self.areas[place].0.contains(position))?;
        Some(&self.areas[place].1)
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
    fn an_enclave_across_180_degrees_is_not_part_of_the_town_round_it() {
        let town = Outline::new(&[square([179.0, 0.0], 2.0), square([179.9, 0.9], 0.2)]).unwrap();
        let county = Outline::new(&[square([178.0, -1.0], 4.0)]).unwrap();
        let areas = Boundaries::new(vec![(1, county, "county"), (0, town, "town")]);
        let found =
            [[-179.5, 0.5], [179.5, 1.5], [-179.95, 1.0], [0.0, 0.0]].map(|at| areas.at(at));
        assert_eq!(found, [Some(&"town"), Some(&"town"), Some(&"county"), None]);
    }
}
