//! Region borders that the project forces along meridians and parallels.

use kiwic_ingest::{Grid, Point, Position};

use super::graph::Graph;
use crate::Settings;

/// Lattice lines, sorted. A point on a line counts as east or north of it.
#[derive(Default)]
pub(crate) struct Borders {
    pub(super) meridians: Vec<i32>,
    pub(super) parallels: Vec<i32>,
}

impl Borders {
    pub fn new(settings: &Settings, grid: &Grid) -> Self {
        let point =
            |lon, lat| Position::from_degrees(lon, lat).map(|position| grid.point(position));
        let meridians = settings
            .border_meridians
            .iter()
            .filter_map(|&lon| Some(point(lon, 0.0)?.x));
        let parallels = settings
            .border_parallels
            .iter()
            .filter_map(|&lat| Some(point(0.0, lat)?.y));
        let mut borders = Self {
            meridians: meridians.collect(),
            parallels: parallels.collect(),
        };
        borders.meridians.sort_unstable();
        borders.parallels.sort_unstable();
        borders
    }

    pub(super) fn is_empty(&self) -> bool {
        self.meridians.is_empty() && self.parallels.is_empty()
    }

    /// How many borders lie west and south of a point.
    pub(super) fn tile(&self, point: Point) -> [usize; 2] {
        [
            self.meridians.partition_point(|&x| x <= point.x),
            self.parallels.partition_point(|&y| y <= point.y),
        ]
    }

    /// The sides of the middle one of the borders that run through a graph, if any does.
    pub(super) fn split(&self, graph: &Graph) -> Option<Vec<bool>> {
        if self.is_empty() {
            return None;
        }
        (0..2).find_map(|axis| {
            let tiles = || {
                graph
                    .vertices
                    .iter()
                    .map(|vertex| self.tile(vertex.point)[axis])
            };
            let (first, last) = (tiles().min()?, tiles().max()?);
            (first < last).then(|| tiles().map(|tile| tile > first.midpoint(last)).collect())
        })
    }
}
