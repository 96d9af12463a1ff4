//! The polygon that a build is clipped to, and what lies inside it.

use geo::algorithm::bool_ops::FillRule;
use geo::orient::Direction;
use geo::{
    BooleanOps, BoundingRect, Coord, Intersects, LineString, MultiPolygon, Orient, Translate,
};
use rstar::primitives::Line;
use rstar::{AABB, RTree};

use super::extent::{Course, Hull, Window};
use crate::{Geometry, Polygon, Position};

/// A shape that crosses 180 degrees has longitudes beyond them, so each test is made thrice.
const TURNS: [f64; 3] = [0.0, Position::TURN as f64, -Position::TURN as f64];

/// In the unit of a [`Position`].
pub(crate) struct Outline {
    shape: MultiPolygon,
    edges: RTree<Line<[f64; 2]>>,
    pub window: Window,
    /// Those of the polygons that it was made from.
    pub corners: usize,
}

/// A ring on the plane, counterclockwise, and moved by whole turns to be near a longitude.
fn flat_ring(ring: &[Position], near: Option<f64>) -> geo::Polygon {
    let positions = Course::of_ring(ring).positions();
    let ring = positions.map(|(lon, lat)| (lon as f64, f64::from(lat)));
    let ring = geo::Polygon::new(ring.collect(), Vec::new()).orient(Direction::Default);
    let east = near
        .zip(middle(&ring))
        .map_or(0.0, |(near, own)| near - own);
    ring.translate((east / TURNS[1]).round() * TURNS[1], 0.0)
}

fn middle(ring: &geo::Polygon) -> Option<f64> {
    Some(ring.bounding_rect()?.center().x)
}

/// The shell less its holes, also where they overlap or reach out of it.
fn flat(area: &Polygon<Position>) -> MultiPolygon {
    let shell = flat_ring(&area.shell, None);
    let holes = area.holes.iter().map(|it| flat_ring(it, middle(&shell)));
    shell.difference_with_fill_rule(&MultiPolygon::from_iter(holes), FillRule::NonZero)
}

fn position(Coord { x, y }: Coord) -> Position {
    let (lon, lat) = (x.round() as i64, y.round() as i32);
    match lon.abs() <= Position::HALF_TURN {
        true => Position {
            lon: lon as i32,
            lat,
        },
        false => Position::wrapped(lon, lat),
    }
}

/// The position this fraction of the way along a segment.
fn along(start: Position, end: Position, share: f64) -> Position {
    position(Coord {
        x: f64::from(start.lon) + start.east_to(end) as f64 * share,
        y: f64::from(start.lat) + (f64::from(end.lat) - f64::from(start.lat)) * share,
    })
}

impl Outline {
    /// The areas less those that are marked as gaps. An area that lies in a gap which comes before
    /// it is kept, as an exclave. `None` if nothing is left.
    pub fn new(areas: &[(Polygon<Position>, bool)]) -> Option<Self> {
        let mut gaps = Vec::new();
        for (place, (gap, _)) in areas.iter().enumerate().filter(|it| it.1.1) {
            let ring = flat_ring(&gap.shell, None);
            let turned = TURNS.map(|turn| ring.translate(turn, 0.0));
            gaps.extend(
                turned
                    .into_iter()
                    .filter_map(|it| Some((place, it.bounding_rect()?, it))),
            );
        }
        let (mut kept, mut hull) = (Vec::new(), Hull::default());
        for (place, (area, _)) in areas.iter().enumerate().filter(|it| !it.1.1) {
            hull.add(Course::of_ring(&area.shell).window());
            let own = flat(area);
            let bounds = own.bounding_rect();
            let near = gaps
                .iter()
                .filter(|gap| bounds.is_some_and(|it| it.intersects(&gap.1)));
            let taken = near.filter(|gap| gap.0 > place || !own.difference(&gap.2).0.is_empty());
            let taken = MultiPolygon::from_iter(taken.map(|gap| gap.2.clone()));
            kept.push(own.difference_with_fill_rule(&taken, FillRule::NonZero));
        }
        let shape = geo::unary_union(&kept);
        let rings = shape
            .iter()
            .flat_map(|area| area.interiors().iter().chain([area.exterior()]));
        let edges = rings.flat_map(LineString::lines);
        let edges = edges.map(|edge| Line::new(edge.start.into(), edge.end.into()));
        let given = areas
            .iter()
            .flat_map(|(area, _)| area.holes.iter().chain([&area.shell]));
        Some(Self {
            corners: given.map(Vec::len).sum(),
            edges: RTree::bulk_load(edges.collect()),
            window: hull.window().filter(|_| !shape.0.is_empty())?,
            shape,
        })
    }

    fn edges_near(&self, a: [f64; 2], b: [f64; 2]) -> impl Iterator<Item = &Line<[f64; 2]>> {
        self.edges
            .locate_in_envelope_intersecting(AABB::from_corners(a, b))
    }

    fn contains(&self, point: Position) -> bool {
        TURNS.iter().any(|turn| {
            let (x, y) = (f64::from(point.lon) + turn, f64::from(point.lat));
            let is_north = |edge: &&Line<[f64; 2]>| {
                let ([ax, ay], [bx, by]) = (edge.from, edge.to);
                (ax <= x) != (bx <= x) && ay + (by - ay) * (x - ax) / (bx - ax) > y
            };
            self.edges_near([x, y], [x, TURNS[1]])
                .filter(is_north)
                .count()
                % 2
                == 1
        })
    }

    /// The fractions of a segment between which it lies inside, in order.
    pub fn spans(&self, start: Position, end: Position) -> Vec<[f64; 2]> {
        let (east, north) = (
            start.east_to(end) as f64,
            f64::from(end.lat) - f64::from(start.lat),
        );
        let mut cuts = vec![0.0, 1.0];
        for turn in TURNS {
            let (x, y) = (f64::from(start.lon) + turn, f64::from(start.lat));
            for edge in self.edges_near([x, y], [x + east, y + north]) {
                let ([ax, ay], [bx, by]) = (edge.from, edge.to);
                let slant = east * (by - ay) - north * (bx - ax);
                let own = ((ax - x) * (by - ay) - (ay - y) * (bx - ax)) / slant;
                let other = ((ax - x) * north - (ay - y) * east) / slant;
                cuts.extend(
                    (own > 0.0 && own < 1.0 && (0.0..=1.0).contains(&other)).then_some(own),
                );
            }
        }
        cuts.sort_by(f64::total_cmp);
        let mut spans: Vec<[f64; 2]> = Vec::new();
        for pair in cuts.windows(2).filter(|pair| pair[0] < pair[1]) {
            match spans.last_mut() {
                _ if !self.contains(along(start, end, pair[0].midpoint(pair[1]))) => {}
                Some(last) if last[1] == pair[0] => last[1] = pair[1],
                _ => spans.push([pair[0], pair[1]]),
            }
        }
        spans
    }

    /// What lies inside of a geometry, if anything.
    pub fn cut(&self, geometry: Geometry<Position>) -> Option<Geometry<Position>> {
        match geometry {
            Geometry::Point(point) => self.contains(point).then_some(Geometry::Point(point)),
            Geometry::Lines(lines) => {
                let lines: Vec<_> = lines.iter().flat_map(|line| self.cut_line(line)).collect();
                (!lines.is_empty()).then_some(Geometry::Lines(lines))
            }
            Geometry::Areas(areas) => {
                let areas: Vec<_> = areas
                    .into_iter()
                    .flat_map(|area| self.cut_area(area))
                    .collect();
                (!areas.is_empty()).then_some(Geometry::Areas(areas))
            }
        }
    }

    fn cut_line(&self, line: &[Position]) -> Vec<Vec<Position>> {
        let mut stretches: Vec<Vec<Position>> = Vec::new();
        for pair in line.windows(2) {
            for span in self.spans(pair[0], pair[1]) {
                let [enter, leave] = span.map(|share| along(pair[0], pair[1], share));
                match stretches.last_mut() {
                    _ if enter == leave => {}
                    Some(stretch) if stretch.last() == Some(&enter) => stretch.push(leave),
                    _ => stretches.push(vec![enter, leave]),
                }
            }
        }
        stretches
    }

    fn cut_area(&self, area: Polygon<Position>) -> Vec<Polygon<Position>> {
        if area.shell.is_empty() {
            return Vec::new();
        }
        let bounds = Course::of_ring(&area.shell).window();
        let is_near_edge = |turn: &f64| {
            let corner = |end: usize| {
                [
                    bounds.longitudes[end] as f64 + turn,
                    bounds.latitudes[end] as f64,
                ]
            };
            let [low, high] = [0, 1].map(corner);
            self.edges_near(low, high).next().is_some()
        };
        if !TURNS.iter().any(is_near_edge) {
            return Vec::from_iter(self.contains(area.shell[0]).then_some(area));
        }
        let whole = flat(&area);
        let cut = |turn: f64| {
            let common = self.shape.intersection(&whole.translate(turn, 0.0));
            common.translate(-turn, 0.0)
        };
        let ring = |ring: &LineString| ring.coords().copied().map(position).collect();
        let parts = TURNS.into_iter().filter(is_near_edge).flat_map(cut);
        let restored = parts.map(|part| Polygon {
            shell: ring(part.exterior()),
            holes: part.interiors().iter().map(ring).collect(),
        });
        restored.collect()
    }
}
