//! Walks counter-clockwise round the edge of a box.

use std::collections::BTreeSet;

use kiwic_ingest::{Bounds, Point};

use super::{distance, outline, step};

#[derive(Clone, Copy)]
pub(crate) struct Perimeter(pub(crate) Bounds);

impl Perimeter {
    /// The point of the edge that is nearest to a point inside.
    pub(crate) fn nearest(self, point: Point) -> Point {
        let Bounds { min, max } = self.0;
        let feet = [
            Point { y: min.y, ..point },
            Point { x: max.x, ..point },
            Point { y: max.y, ..point },
            Point { x: min.x, ..point },
        ];
        let gap = |foot: &Point| step(point, *foot).0.abs() + step(point, *foot).1.abs();
        feet.into_iter().min_by_key(gap).unwrap_or(point)
    }

    pub(crate) fn distance(self, point: Point) -> f64 {
        distance(point, self.nearest(point))
    }

    /// How far the walk from the south-west corner to this point of the edge is.
    fn place(self, point: Point) -> i64 {
        let (east, north) = step(self.0.min, point);
        if north == 0 || point.x == self.0.max.x {
            east + north
        } else {
            self.length() - east - north
        }
    }

    /// Pairs each line's end on the edge with the first free start that the walk from it reaches.
    /// Lines are given and returned by index.
    pub(crate) fn pair(
        self,
        starts: &[(usize, Point)],
        ends: &[(usize, Point)],
    ) -> Vec<(usize, usize)> {
        let mut free: BTreeSet<_> = starts
            .iter()
            .map(|&(index, start)| (self.place(start), index))
            .collect();
        let follower = |&(index, end): &(usize, Point)| {
            let start = *free.range((self.place(end), 0)..).next().or(free.first())?;
            free.remove(&start);
            Some((index, start.1))
        };
        ends.iter().filter_map(follower).collect()
    }

    /// The corners passed on the way from one point of the edge to another.
    pub(crate) fn corners_between(self, from: Point, to: Point) -> Vec<Point> {
        let ahead = |point| (self.place(point) - self.place(from)).rem_euclid(self.length());
        let mut corners = outline(self.0);
        corners.retain(|&corner| ahead(corner) < ahead(to));
        corners.sort_by_key(|&corner| ahead(corner));
        corners
    }

    fn length(self) -> i64 {
        let (width, height) = step(self.0.min, self.0.max);
        (2 * (width + height)).max(1)
    }
}
