//! Moves features from degrees onto the lattice, on the right side of 180 degrees.

use super::Grid;
use crate::model::extent::{Course, Window};
use crate::{Bounds, Feature, Geometry, Point, Polygon, Position};

impl Grid {
    /// The feature on the lattice. A part that crosses the seam of a grid round the world
    /// appears once on each side; a part far from the coverage is left out.
    pub(crate) fn place(&self, feature: Feature<Position>) -> Feature {
        let Feature {
            source,
            class,
            max_level,
            importance,
            name,
            geometry,
        } = feature;
        let geometry = match geometry {
            Geometry::Point(position) => Geometry::Point(self.point(position)),
            Geometry::Lines(lines) => {
                let courses = lines.iter().map(|line| Course::of_line(line));
                Geometry::Lines(
                    courses
                        .flat_map(|course| {
                            self.turns(course.longitudes)
                                .map(move |turn| self.points(course, turn))
                        })
                        .collect(),
                )
            }
            Geometry::Areas(polygons) => Geometry::Areas(
                polygons
                    .iter()
                    .flat_map(|polygon| self.polygons(polygon))
                    .collect(),
            ),
        };
        Feature {
            source,
            class,
            max_level,
            importance,
            name,
            geometry,
        }
    }

    /// The part of the coverage that a window takes up.
    pub(crate) fn window(&self, window: Window) -> Bounds {
        let (whole, turns) = (
            self.bounds(),
            self.turns(window.longitudes).collect::<Vec<_>>(),
        );
        let corner = |end: usize| {
            let point = self.projection().point_at(
                window.longitudes[end] + turns.first().unwrap_or(&0),
                window.latitudes[end] as i32,
            );
            let x = if turns.len() > 1 {
                [0, whole.max.x][end]
            } else {
                point.x.clamp(0, whole.max.x)
            };
            Point {
                x,
                y: point.y.clamp(0, whole.max.y),
            }
        };
        Bounds {
            min: corner(0),
            max: corner(1),
        }
    }

    fn polygons<'a>(
        &'a self,
        polygon: &'a Polygon<Position>,
    ) -> impl Iterator<Item = Polygon> + 'a {
        let shell = Course::of_ring(&polygon.shell);
        self.turns(shell.longitudes).map(move |turn| {
            let hole = |ring: &Vec<Position>| {
                let hole = Course::of_ring(ring);
                let apart = shell.longitudes[0].midpoint(shell.longitudes[1])
                    - hole.longitudes[0].midpoint(hole.longitudes[1]);
                self.points(
                    hole,
                    turn + (apart + Position::HALF_TURN).div_euclid(Position::TURN)
                        * Position::TURN,
                )
            };
            Polygon {
                shell: self.points(shell, turn),
                holes: polygon.holes.iter().map(hole).collect(),
            }
        })
    }

    /// The whole turns that, added to these longitudes, bring them into the coverage.
    fn turns(&self, [low, high]: [i64; 2]) -> impl Iterator<Item = i64> + use<> {
        let [west, east] = self.longitudes();
        let touches = move |turn: &i64| low + turn <= east + 1 && high + turn >= west - 1;
        let enters = move |turn: &i64| low + turn < east && high + turn > west;
        let turns = [0, Position::TURN, -Position::TURN].into_iter();
        let only_touches = turns
            .clone()
            .find(touches)
            .filter(|_| !turns.clone().any(|turn| enters(&turn)));
        turns.filter(enters).chain(only_touches)
    }

    fn points(&self, course: Course, turn: i64) -> Vec<Point> {
        let projection = self.projection();
        course
            .positions()
            .map(|(lon, lat)| projection.point_at(lon + turn, lat))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Class, GridSettings, SourceId};

    fn path(degrees: &[[f64; 2]]) -> Vec<Position> {
        degrees
            .iter()
            .map(|&[lon, lat]| Position::from_degrees(lon, lat).unwrap())
            .collect()
    }

    fn square(west: f64, east: f64) -> Polygon<Position> {
        Polygon {
            shell: path(&[
                [west, 0.0],
                [east, 0.0],
                [east, 1.0],
                [west, 1.0],
                [west, 0.0],
            ]),
            holes: vec![],
        }
    }

    /// The west and east end of each placed part, in degrees from the coverage's west edge.
    fn spans(extent: [f64; 4], geometry: Geometry<Position>) -> Vec<[f64; 2]> {
        let grid = Grid::choose(
            &GridSettings::default(),
            Window::from_degrees(extent).unwrap(),
        )
        .unwrap();
        let parts = match grid
            .place(Feature::new(SourceId::Way(1), Class::Water, geometry))
            .geometry
        {
            Geometry::Lines(lines) => lines,
            Geometry::Areas(areas) => areas.into_iter().map(|area| area.shell).collect(),
            Geometry::Point(point) => vec![vec![point]],
        };
        let degrees = |x: Option<i32>| {
            (f64::from(x.unwrap()) * grid.parcel_width.degrees() / 4096.0 + grid.west.degrees())
                .round()
        };
        parts
            .iter()
            .map(|part| {
                [
                    degrees(part.iter().map(|p| p.x).min()),
                    degrees(part.iter().map(|p| p.x).max()),
                ]
            })
            .collect()
    }

    const PACIFIC: [f64; 4] = [177.0, 0.0, -177.0, 1.0];
    const WORLD: [f64; 4] = [-180.0, -90.0, 180.0, 90.0];

    #[test]
    fn a_line_from_179_east_to_179_west_is_two_degrees_long() {
        let line = || Geometry::Lines(vec![path(&[[179.0, 0.0], [-179.0, 1.0]])]);
        assert_eq!(spans(PACIFIC, line()), [[179.0, 181.0]]);
        assert_eq!(spans(WORLD, line()), [[179.0, 181.0], [-181.0, -179.0]]);
    }

    #[test]
    fn parts_on_each_side_of_180_degrees_stay_put() {
        let parts = || Geometry::Areas(vec![square(178.0, 180.0), square(-180.0, -178.0)]);
        assert_eq!(spans(PACIFIC, parts()), [[178.0, 180.0], [180.0, 182.0]]);
        assert_eq!(spans(WORLD, parts()), [[178.0, 180.0], [-180.0, -178.0]]);
    }

    #[test]
    fn a_box_round_the_world_stays_whole() {
        assert_eq!(
            spans(WORLD, Geometry::Areas(vec![square(-180.0, 180.0)])),
            [[-180.0, 180.0]]
        );
    }
}
