//! Draws roads as one line where a coarser level's scale cannot part them.
//!
//! Roads are laid on a drawing one by one, the most important and longest first. Each point moves
//! onto a road that is already there, if one is close. Each step between two points then follows
//! the roads that are there, or else becomes a new one. Since every step becomes a path, and a
//! junction moves to one place for all its roads, roads that met still meet.

mod drawing;

use std::cmp::Reverse;

use drawing::{Drawing, Vertex};
use kiwic_ingest::{Bounds, Direction, Point, RoadClass, RoadTraits};
use rustc_hash::FxHashMap;

use crate::content::Link;
use crate::level::Blur;
use crate::shape::simplify::simplify_line;
use crate::shape::{is_on_edge, length};
use crate::stitch::{runs, stitch};

/// How far a road may move onto another, in pixels of the level's largest scale. A main road is
/// drawn about four wide.
const TWO_WAY_REACH: f64 = 2.0;
/// The same for carriageways, slip roads and roundabouts.
const ONE_WAY_REACH: f64 = 3.0;
/// A step follows roads that stay within this many times the reach of it.
const CORRIDOR: f64 = 1.5;
/// A run does not turn back, as where two carriageways join, or it would not meet itself.
const RIGHT_ANGLE: f64 = 0.0;

struct Merger {
    drawing: Drawing,
    group: Bounds,
    blur: Blur,
    /// Where the ends of the links laid so far went.
    nodes: FxHashMap<Point, Vertex>,
}

/// The links of one group, merged, stitched and simplified.
pub(crate) fn merge(links: Vec<Link>, group: Bounds, blur: Blur) -> Vec<Link> {
    if blur.pixel == 0.0 {
        return stitch(links, blur.tolerance);
    }
    let mut runs = runs(links, RIGHT_ANGLE);
    runs.sort_by_cached_key(|run| {
        let units: f64 = run.iter().map(|link| length(&link.points)).sum();
        (run[0].traits.class, Reverse(units as u64))
    });
    let mut merger = Merger {
        drawing: Drawing::new(blur.aspect),
        group,
        blur,
        nodes: FxHashMap::default(),
    };
    runs.into_iter().flatten().for_each(|link| merger.lay(link));
    stitch(merger.drawing.into_links(), blur.tolerance)
}

impl Merger {
    fn lay(&mut self, Link { traits, mut points }: Link) {
        simplify_line(&mut points, self.blur.tolerance / 2.0);
        let reach = self.blur.pixel
            * match traits.direction {
                _ if traits.class == RoadClass::Ferry => 0.0,
                Direction::Both => TWO_WAY_REACH,
                _ => ONE_WAY_REACH,
            };
        let path = self.path(&points, traits, reach);
        let ends = [0, path.len() - 1].map(|index| path[index]);
        for step in path.windows(2) {
            self.drawing
                .connect([step[0], step[1]], traits, CORRIDOR * reach);
        }
        // The next group knows nothing of this one, so a road must still reach the edge where it did.
        let mut two_way = traits;
        two_way.direction = Direction::Both;
        for (point, moved) in [points[0], points[points.len() - 1]].into_iter().zip(ends) {
            if is_on_edge(self.group, point) {
                let at_edge = self.drawing.vertex(point);
                self.drawing
                    .connect([moved, at_edge], two_way, CORRIDOR * reach);
            }
        }
    }

    /// Where the points of a link go.
    fn path(&mut self, points: &[Point], traits: RoadTraits, reach: f64) -> Vec<Vertex> {
        let [start, end] = [points[0], points[points.len() - 1]].map(|point| {
            let node = self.nodes.entry(point);
            *node.or_insert_with(|| self.drawing.node(point, reach))
        });
        // A slip road may loop in any direction. Any other road that is not parallel only crosses.
        let is_slip = traits.direction != Direction::Both
            && (points.iter()).all(|&point| self.drawing.has_road_near(point, reach));
        let mut path = Vec::with_capacity(points.len());
        path.push(start);
        let inner = points.windows(3).map(|bend| {
            let heading = (!is_slip).then_some([bend[0], bend[2]]);
            self.drawing.bend(bend[1], heading, reach)
        });
        for vertex in inner.chain([end]) {
            match path[..] {
                [.., last] if last == vertex => {}
                // A loop that has shrunk to a spur.
                [.., before, _] if before == vertex => _ = path.pop(),
                _ => path.push(vertex),
            }
        }
        path
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::shape::points;

    fn link(line: &[(i32, i32)], direction: Direction) -> Link {
        let mut traits = RoadTraits::new(RoadClass::Primary);
        traits.direction = direction;
        Link {
            traits,
            points: points(line),
        }
    }

    fn merged(links: Vec<Link>, side: i32) -> Vec<Link> {
        let group = Bounds {
            min: Point::default(),
            max: Point { x: side, y: side },
        };
        merge(
            links,
            group,
            Blur {
                aspect: 1.0,
                tolerance: 2.0,
                pixel: 5.0,
            },
        )
    }

    fn twins(gap: i32) -> Vec<Link> {
        vec![
            link(&[(100, 100), (500, 100), (900, 400)], Direction::Forward),
            link(
                &[(890, 393 + gap), (500, 100 + gap), (110, 100 + gap)],
                Direction::Forward,
            ),
        ]
    }

    #[test]
    fn close_carriageways_become_one_two_way_road_and_distant_ones_stay() {
        let one = link(&[(100, 100), (500, 100), (900, 400)], Direction::Both);
        assert_eq!(merged(twins(8), 4096), [one]);
        assert_eq!(merged(twins(40), 4096), twins(40));
    }

    #[test]
    fn a_road_that_passes_over_another_does_not_join_it() {
        let links = vec![
            link(&[(100, 500), (900, 500)], Direction::Both),
            link(&[(400, 300), (500, 505), (500, 700)], Direction::Both),
        ];
        assert_eq!(merged(links.clone(), 4096), links);
    }

    /// The points that can be reached from one.
    fn reached(links: &[Link], start: Point) -> Vec<Point> {
        let (mut reached, mut next) = (vec![start], 0);
        while let Some(&at) = reached.get(next) {
            for link in links {
                let ends = [link.points[0], link.points[link.points.len() - 1]];
                if ends.contains(&at) {
                    let new: Vec<_> = link
                        .points
                        .iter()
                        .filter(|it| !reached.contains(it))
                        .collect();
                    reached.extend(new);
                }
            }
            next += 1;
        }
        reached
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]

        #[test]
        fn a_tangle_of_roads_stays_in_one_piece(
            roads in prop::collection::vec((0..99_usize, (1..120, 1..120), (1..120, 1..120), any::<bool>()), 1..30)
        ) {
            let (mut nodes, mut links) = (vec![(60, 60)], vec![link(&[(60, 60), (3000, 3000)], Direction::Both)]);
            for (from, bend, end, is_one_way) in roads {
                let line = [nodes[from % nodes.len()], bend, end];
                if line[0] != bend && bend != end {
                    nodes.push(end);
                    links.push(link(&line, if is_one_way { Direction::Forward } else { Direction::Both }));
                }
            }
            let links = merged(links, 4096);
            let reached = reached(&links, Point { x: 3000, y: 3000 });
            prop_assert!(links.iter().all(|link| reached.contains(&link.points[0])));
        }
    }
}
