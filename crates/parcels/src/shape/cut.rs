//! Cuts lines and areas in two along a line of the lattice.
//!
//! Both halves get the very same crossing points, so pieces meet exactly across parcel edges.
//! By halving, the work for a continent grows with its points times the logarithm of its parcels.

use kiwic_ingest::{Bounds, Point};

use super::{Ring, edges, holds, outline, signed_area, tidy};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Axis {
    X,
    Y,
}

impl Axis {
    pub(crate) const BOTH: [Self; 2] = [Self::X, Self::Y];

    pub(crate) fn of(self, point: Point) -> i32 {
        match self {
            Self::X => point.x,
            Self::Y => point.y,
        }
    }

    fn other(self) -> Self {
        match self {
            Self::X => Self::Y,
            Self::Y => Self::X,
        }
    }

    /// The point with this coordinate on this axis, and `other` on the other.
    fn point(self, this: i32, other: i32) -> Point {
        match self {
            Self::X => Point { x: this, y: other },
            Self::Y => Point { x: other, y: this },
        }
    }
}

/// One half of what a [`Cut`] parts. It indexes a pair of halves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    /// West or south.
    Low,
    /// East or north. A line that runs along the cut belongs here.
    High,
}

/// The line on which one coordinate has one value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cut {
    pub(crate) axis: Axis,
    pub(crate) at: i32,
}

impl Cut {
    /// The roundest multiple of `spacing` inside the box; `None` if there is none.
    ///
    /// The choice depends on the lattice alone, so shapes that share an edge are cut alike.
    pub(crate) fn halving(bounds: Bounds, spacing: i32) -> Option<Self> {
        let roundest = |axis: Axis| {
            let (first, last) = (
                axis.of(bounds.min) / spacing,
                (axis.of(bounds.max) - 1) / spacing,
            );
            let bit = (first ^ last).checked_ilog2().filter(|_| first < last)?;
            Some((
                bit,
                Self {
                    axis,
                    at: (last >> bit << bit) * spacing,
                },
            ))
        };
        Axis::BOTH
            .into_iter()
            .filter_map(roundest)
            .max_by_key(|&(bit, _)| bit)
            .map(|(_, cut)| cut)
    }

    pub(crate) fn bounds(self, Bounds { min, max }: Bounds) -> [Bounds; 2] {
        let moved = |corner| self.axis.point(self.at, self.axis.other().of(corner));
        [
            Bounds {
                min,
                max: moved(max),
            },
            Bounds {
                min: moved(min),
                max,
            },
        ]
    }

    pub(crate) fn side_of(self, point: Point) -> Side {
        if self.axis.of(point) < self.at {
            Side::Low
        } else {
            Side::High
        }
    }

    /// The side that holds all the points, if one does.
    pub(crate) fn side_of_all(self, points: &[Point]) -> Option<Side> {
        let values = points.iter().map(|&point| self.axis.of(point));
        let (min, max) = values.fold((i32::MAX, i32::MIN), |(min, max), value| {
            (min.min(value), max.max(value))
        });
        if min >= self.at {
            Some(Side::High)
        } else {
            (max <= self.at).then_some(Side::Low)
        }
    }

    /// Where an edge passes from one side to the other, whichever way it runs.
    fn crossing(self, a: Point, b: Point) -> Option<Point> {
        let (low, high) = if self.axis.of(a) < self.axis.of(b) {
            (a, b)
        } else {
            (b, a)
        };
        if self.axis.of(low) >= self.at || self.axis.of(high) <= self.at {
            return None;
        }
        let across = |value: i32| i128::from(value) - i128::from(self.axis.of(low));
        let along = |point| i128::from(self.axis.other().of(point));
        let span = across(self.axis.of(high));
        let offset = (2 * (along(high) - along(low)) * across(self.at) + span).div_euclid(2 * span);
        Some(self.axis.point(self.at, (along(low) + offset) as i32))
    }

    /// Hands over the line's pieces in order, each with its side.
    pub(crate) fn line(self, line: Vec<Point>, mut piece: impl FnMut(Side, Vec<Point>)) {
        if let Some(side) = self.side_of_all(&line) {
            return piece(side, line);
        }
        let (mut side, mut run) = (None, vec![line[0]]);
        let mut from = line[0];
        for pair in line.windows(2) {
            for to in self.crossing(pair[0], pair[1]).into_iter().chain([pair[1]]) {
                let now = if self.side_of(from) == Side::Low {
                    Side::Low
                } else {
                    self.side_of(to)
                };
                if let Some(before) = side.replace(now).filter(|&before| before != now) {
                    piece(before, std::mem::replace(&mut run, vec![from]));
                }
                run.push(to);
                from = to;
            }
        }
        piece(side.unwrap_or(Side::High), run);
    }

    /// The area's halves (Sutherland and Hodgman). Their rings may run along the cut and back.
    pub(crate) fn area(self, rings: Vec<Ring>) -> [Vec<Ring>; 2] {
        let mut halves = [Vec::new(), Vec::new()];
        if let [ring] = &rings[..]
            && let Some(side) = self.side_of_all(ring)
        {
            halves[side as usize] = rings;
            return halves;
        }
        for ring in rings {
            if let Some(side) = self.side_of_all(&ring) {
                halves[side as usize].push(ring);
                continue;
            }
            let (mut low, mut high) = (Vec::new(), Vec::new());
            for (a, b) in edges(&ring) {
                for point in [a].into_iter().chain(self.crossing(a, b)) {
                    if self.axis.of(point) <= self.at {
                        low.push(point);
                    }
                    if self.axis.of(point) >= self.at {
                        high.push(point);
                    }
                }
            }
            for (half, mut ring) in halves.iter_mut().zip([low, high]) {
                if tidy(&mut ring) {
                    half.push(ring);
                }
            }
        }
        halves
    }
}

/// The four cuts round a box, each with the side that is inside.
fn fence(bounds: Bounds) -> impl Iterator<Item = (Cut, Side)> {
    Axis::BOTH.into_iter().flat_map(move |axis| {
        [(bounds.min, Side::High), (bounds.max, Side::Low)].map(|(corner, side)| {
            (
                Cut {
                    axis,
                    at: axis.of(corner),
                },
                side,
            )
        })
    })
}

/// The pieces of a line that lie in the box, its edges included.
pub(crate) fn clip_line(line: Vec<Point>, bounds: Bounds) -> Vec<Vec<Point>> {
    if line.iter().all(|&point| holds(bounds, point)) {
        return vec![line];
    }
    fence(bounds).fold(vec![line], |lines, (cut, inside)| {
        let mut kept = Vec::new();
        for line in lines {
            cut.line(line, |side, piece| {
                if side == inside || piece.iter().all(|&point| cut.axis.of(point) == cut.at) {
                    kept.push(piece);
                }
            });
        }
        kept
    })
}

/// The part of an area that lies in the box.
pub(crate) fn clip_area(rings: Vec<Ring>, bounds: Bounds) -> Vec<Ring> {
    if rings.iter().flatten().all(|&point| holds(bounds, point)) {
        return rings;
    }
    fence(bounds).fold(rings, |rings, (cut, inside)| {
        std::mem::take(&mut cut.area(rings)[inside as usize])
    })
}

/// Whether an area that was cut to this box covers all of it (`true`) or none; `None` if neither.
pub(crate) fn covers_evenly(rings: &[Ring], bounds: Bounds) -> Option<bool> {
    if rings.iter().any(|ring| ring.len() != 4) {
        return None;
    }
    let corners = outline(bounds);
    let mut winding = 0.0;
    for ring in rings {
        let area = signed_area(ring);
        if area == 0.0 || !corners.iter().all(|corner| ring.contains(corner)) {
            return None;
        }
        winding += area.signum();
    }
    Some(winding > 0.0)
}

#[cfg(test)]
mod tests {
    use super::super::{points, reversed, square};
    use super::*;

    const CUT: Cut = Cut {
        axis: Axis::X,
        at: 10,
    };

    fn pieces(line: &[(i32, i32)]) -> Vec<(Side, Vec<Point>)> {
        let mut pieces = Vec::new();
        CUT.line(points(line), |side, piece| pieces.push((side, piece)));
        pieces
    }

    fn between(min: (i32, i32), max: (i32, i32)) -> Bounds {
        Bounds {
            min: Point { x: min.0, y: min.1 },
            max: Point { x: max.0, y: max.1 },
        }
    }

    #[test]
    fn both_pieces_of_a_line_end_at_the_same_point_whichever_way_it_runs() {
        assert_eq!(
            pieces(&[(0, 0), (20, 5)]),
            [
                (Side::Low, points(&[(0, 0), (10, 3)])),
                (Side::High, points(&[(10, 3), (20, 5)]))
            ]
        );
        assert_eq!(pieces(&[(20, 5), (0, 0)])[0].1, points(&[(20, 5), (10, 3)]));
    }

    #[test]
    fn a_line_along_the_cut_belongs_to_the_east_and_one_that_touches_it_stays_whole() {
        assert_eq!(pieces(&[(10, 0), (10, 9)])[0].0, Side::High);
        assert_eq!(pieces(&[(0, 0), (10, 5), (0, 9)]).len(), 1);
    }

    #[test]
    fn halving_takes_the_roundest_line() {
        assert_eq!(
            Cut::halving(between((30, 50), (70, 70)), 10),
            Some(Cut {
                axis: Axis::X,
                at: 40
            })
        );
        assert_eq!(
            Cut::halving(between((30, 70), (70, 90)), 10),
            Some(Cut {
                axis: Axis::Y,
                at: 80
            })
        );
        assert_eq!(Cut::halving(between((30, 70), (40, 80)), 10), None);
    }

    #[test]
    fn a_box_inside_a_hole_is_evenly_empty_and_one_beside_it_evenly_full() {
        let rings = vec![square(0, 100), reversed(square(40, 80))];
        let cover = |bounds| covers_evenly(&clip_area(rings.clone(), bounds), bounds);
        assert_eq!(cover(between((50, 50), (60, 60))), Some(false));
        assert_eq!(cover(between((10, 10), (20, 20))), Some(true));
        assert_eq!(cover(between((30, 30), (60, 60))), None);
    }

    #[test]
    fn clipping_keeps_a_line_on_the_far_edge() {
        let line = points(&[(10, -5), (10, 5)]);
        assert_eq!(
            clip_line(line, between((0, 0), (10, 10))),
            [points(&[(10, 0), (10, 5)])]
        );
    }
}
