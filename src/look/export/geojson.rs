//! Writes a GeoJSON feature collection (RFC 7946), one feature at a time and one to a line.

use std::io::{self, Write};

use serde::Serialize;

use crate::base::position::LonLat;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Geometry {
    Point,
    LineString,
    /// One ring, open or closed, in either direction.
    Polygon,
}

pub(super) struct Collection<'a> {
    out: &'a mut dyn Write,
    features: u64,
    points: Vec<[f64; 2]>,
}

impl<'a> Collection<'a> {
    pub fn begin(out: &'a mut dyn Write) -> io::Result<Self> {
        out.write_all(br#"{"type":"FeatureCollection","features":["#)?;
        Ok(Self {
            out,
            features: 0,
            points: Vec::new(),
        })
    }

    /// `positions` must not jump at the antimeridian. They are moved by whole turns so that the
    /// westernmost lies between 180 W and 180 E.
    pub fn add(
        &mut self,
        geometry: Geometry,
        positions: impl IntoIterator<Item = LonLat>,
        properties: &impl Serialize,
    ) -> io::Result<()> {
        let points = &mut self.points;
        points.clear();
        points.extend(positions.into_iter().map(|at| [at.lon, at.lat]));
        let west = points
            .iter()
            .map(|point| rounded(point[0]))
            .fold(f64::MAX, f64::min);
        let turns = ((west + 180.0) / 360.0).floor();
        for [lon, lat] in points.iter_mut() {
            (*lon, *lat) = (rounded(*lon - 360.0 * turns), rounded(*lat));
        }
        let out = &mut *self.out;
        out.write_all(if self.features == 0 { b"\n" } else { b",\n" })?;
        out.write_all(br#"{"type":"Feature","properties":"#)?;
        serde_json::to_writer(&mut *out, properties)?;
        out.write_all(br#","geometry":"#)?;
        let shape = match (geometry, points.as_slice()) {
            (_, []) => None,
            (Geometry::Point, &[point, ..]) | (_, &[point]) => Some(Shape::Point(point)),
            (Geometry::LineString, _) => Some(Shape::LineString(points)),
            (Geometry::Polygon, _) => {
                close_counter_clockwise(points);
                Some(Shape::Polygon([points]))
            }
        };
        serde_json::to_writer(&mut *out, &shape)?;
        self.features += 1;
        out.write_all(b"}")
    }

    /// Returns the number of features.
    pub fn finish(self) -> io::Result<u64> {
        self.out.write_all(b"\n]}\n")?;
        Ok(self.features)
    }
}

#[derive(Serialize)]
#[serde(tag = "type", content = "coordinates")]
enum Shape<'a> {
    Point([f64; 2]),
    LineString(&'a [[f64; 2]]),
    Polygon([&'a [[f64; 2]]; 1]),
}

/// To a tenth of a millimetre. Coarser steps would let a point that lies a hair from an edge of its
/// own ring cross it.
fn rounded(degrees: f64) -> f64 {
    (degrees * 1e9).round() / 1e9 + 0.0
}

fn close_counter_clockwise(ring: &mut Vec<[f64; 2]>) {
    let [x, y] = ring[0];
    while ring.last() != Some(&[x, y]) || ring.len() < 4 {
        ring.push([x, y]);
    }
    let cross = |pair: &[[f64; 2]]| {
        (pair[0][0] - x) * (pair[1][1] - y) - (pair[1][0] - x) * (pair[0][1] - y)
    };
    if ring.windows(2).map(cross).sum::<f64>() < 0.0 {
        ring.reverse();
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    fn coordinates(geometry: Geometry, points: &[(f64, f64)]) -> Value {
        let mut text = Vec::new();
        let mut collection = Collection::begin(&mut text).unwrap();
        let positions = points.iter().map(|&(lon, lat)| LonLat { lon, lat });
        collection.add(geometry, positions, &()).unwrap();
        assert_eq!(collection.finish().unwrap(), 1);
        serde_json::from_slice::<Value>(&text).unwrap()["features"][0]["geometry"]["coordinates"]
            .take()
    }

    #[test]
    fn an_open_clockwise_ring_is_closed_and_turned() {
        let ring = coordinates(Geometry::Polygon, &[(0.0, 0.0), (0.0, 1.0), (1.0, 0.0)]);
        assert_eq!(
            ring,
            json!([[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [0.0, 0.0]]])
        );
    }

    #[test]
    fn a_line_east_of_the_antimeridian_gets_western_longitudes() {
        let line = coordinates(Geometry::LineString, &[(180.0, 1.0), (180.5, 1.0)]);
        assert_eq!(line, json!([[-180.0, 1.0], [-179.5, 1.0]]));
        let line = coordinates(Geometry::LineString, &[(180.0, 1.0), (179.5, 1.0)]);
        assert_eq!(line, json!([[180.0, 1.0], [179.5, 1.0]]));
    }
}
