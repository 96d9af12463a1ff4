//! What a box of one level holds, on that level's lattice, and how it is cut in two.

use std::ops::Range;

use bincode::{BorrowDecode, Decode, Encode};
use kiwic_ingest::packed::RoadRun;
use kiwic_ingest::{Bounds, Cell, Class, Grid, LinkId, Point, RoadTraits};

use crate::Ground;
use crate::labels::{Candidate, Label};
use crate::shape::cut::{Axis, Cut, Side};
use crate::shape::{Ring, outline, signed_area};

/// One record of the spill store: something that lies in one group of parcels.
#[derive(Encode, BorrowDecode)]
pub(crate) enum Piece<'a> {
    /// Links of the finest level.
    Road(RoadRun<'a>),
    /// A link of a coarser level, not yet simplified.
    Link(Link),
    Line(Line),
    Area(Area),
    /// The group's sea. A group without this piece has the default ground all over.
    Sea(Vec<Ring>),
    Label(Candidate<'a>),
    /// Nothing, in a group that is tiled all the same because it holds a pin.
    Pinned,
}

/// A road of a coarser level from one node to the next.
#[derive(Clone, Debug, PartialEq, Encode, Decode)]
pub(crate) struct Link {
    pub(crate) traits: RoadTraits,
    pub(crate) points: Vec<Point>,
}

/// A link of any level, or a part of one, whose points are among its group's.
#[derive(Clone)]
pub(crate) struct Stretch {
    pub(crate) traits: RoadTraits,
    pub(crate) finest: Option<Finest>,
    pub(crate) points: Range<u32>,
}

/// What a link has only on the finest level.
#[derive(Clone, Copy)]
pub(crate) struct Finest {
    pub(crate) id: LinkId,
    pub(crate) cell: Cell,
    /// Its road's place among the group's.
    pub(crate) road: u32,
}

/// The points of all stretches of a group.
#[derive(Default)]
pub(crate) struct Points(pub(crate) Vec<Point>);

impl Points {
    pub(crate) fn add(&mut self, points: &[Point]) -> Range<u32> {
        self.0.extend_from_slice(points);
        (self.0.len() - points.len()) as u32..self.0.len() as u32
    }

    pub(crate) fn of(&self, stretch: &Stretch) -> &[Point] {
        &self.0[stretch.points.start as usize..stretch.points.end as usize]
    }
}

#[derive(Clone, Debug, PartialEq, Encode, Decode)]
pub(crate) struct Line {
    pub(crate) class: Class,
    /// It is drawn only at the level's largest scale.
    pub(crate) is_detail: bool,
    pub(crate) points: Vec<Point>,
}

#[derive(Clone, Debug, Encode, Decode)]
pub(crate) struct Area {
    pub(crate) class: Class,
    /// The whole polygon's size in square units, so that all its pieces are ranked alike.
    pub(crate) size: u64,
    pub(crate) rings: Vec<Ring>,
}

#[derive(Clone, Default)]
pub(crate) struct Content {
    /// In the order in which they chain into multilinks.
    pub(crate) links: Vec<Stretch>,
    pub(crate) lines: Vec<Line>,
    /// In drawing order.
    pub(crate) areas: Vec<Area>,
    pub(crate) sea: Vec<Ring>,
    pub(crate) labels: Vec<Label>,
}

impl Content {
    /// Whether a position without a frame looks the same.
    pub(crate) fn is_blank(&self, bounds: Bounds, background: Ground) -> bool {
        let bare = self.links.is_empty()
            && self.lines.is_empty()
            && self.areas.is_empty()
            && self.labels.is_empty();
        // By area, because rings may cancel each other, as they do along the edge of the data.
        let sea = || self.sea.iter().map(|ring| signed_area(ring)).sum::<f64>();
        bare && match background {
            Ground::Land => sea() == 0.0,
            Ground::Sea => sea() == signed_area(&outline(bounds)),
        }
    }

    /// About how many bytes it takes in a frame.
    pub(crate) fn rough_size(&self) -> usize {
        let links = self.links.iter().map(|link| 20 + 2 * link.points.len());
        let rings = self
            .areas
            .iter()
            .flat_map(|area| &area.rings)
            .chain(&self.sea);
        let shapes = rings
            .chain(self.lines.iter().map(|line| &line.points))
            .map(|points| 12 + 2 * points.len());
        links
            .chain(shapes)
            .chain(self.labels.iter().map(|label| 16 + label.text.len()))
            .sum()
    }

    pub(crate) fn split(self, cut: Cut, all: &mut Points) -> [Self; 2] {
        let mut halves = cut.area(self.sea).map(|sea| Self {
            sea,
            ..Self::default()
        });
        let is_finest = self.links.first().is_some_and(|link| link.finest.is_some());
        [halves[0].links, halves[1].links] = if is_finest && cut.at % Grid::UNITS == 0 {
            // The routing graph ties a link to its cell, even where it runs along the edge.
            let index = |cell: Cell| {
                if cut.axis == Axis::X {
                    cell.column
                } else {
                    cell.row
                }
            };
            let is_high = |it: Finest| i32::from(index(it.cell)) * Grid::UNITS >= cut.at;
            parted(self.links, |link| link.finest.is_some_and(is_high))
        } else {
            cut_links(self.links, cut, all)
        };
        for line in self.lines {
            cut.line(line.points, |side, points| {
                halves[side as usize].lines.push(Line { points, ..line })
            });
        }
        for Area { class, size, rings } in self.areas {
            for (half, rings) in halves
                .iter_mut()
                .zip(cut.area(rings))
                .filter(|(_, rings)| !rings.is_empty())
            {
                half.areas.push(Area { class, size, rings });
            }
        }
        [halves[0].labels, halves[1].labels] =
            parted(self.labels, |label| cut.side_of(label.at) == Side::High);
        halves
    }
}

/// The low half keeps the list's memory.
fn parted<T>(mut items: Vec<T>, is_high: impl Fn(&T) -> bool) -> [Vec<T>; 2] {
    let count = items.iter().filter(|it| is_high(it)).count();
    if count == items.len() {
        return [Vec::new(), items];
    }
    let mut high = Vec::with_capacity(count);
    high.extend(items.extract_if(.., |it| is_high(it)).take(count));
    [items, high]
}

fn cut_links(links: Vec<Stretch>, cut: Cut, all: &mut Points) -> [Vec<Stretch>; 2] {
    let mut halves = [(); 2].map(|()| Vec::with_capacity(links.len()));
    for link in links {
        match cut.side_of_all(all.of(&link)) {
            Some(side) => halves[side as usize].push(link),
            None => cut.line(all.of(&link).to_vec(), |side, points| {
                let points = all.add(&points);
                halves[side as usize].push(Stretch { points, ..link })
            }),
        }
    }
    halves
}

#[cfg(test)]
mod tests {
    use geo::algorithm::bool_ops::FillRule;
    use geo::{Area as _, BooleanOps, MultiPolygon};
    use kiwic_ingest::Polygon;
    use proptest::prelude::*;

    use super::*;
    use crate::shape::repair::area_of;
    use crate::shape::simple_rings::RingMaker;
    use crate::shape::{holds, length, points};
    use crate::testing::{assert_simple, seeded};

    /// The content in squares of `side` units, eight by eight.
    fn tiled(content: Content, side: i32) -> Vec<(Bounds, Content)> {
        let mut waiting = vec![(
            Bounds {
                min: Point::default(),
                max: Point {
                    x: 8 * side,
                    y: 8 * side,
                },
            },
            content,
        )];
        let mut tiles = Vec::new();
        while let Some((bounds, content)) = waiting.pop() {
            match Cut::halving(bounds, side) {
                Some(cut) => waiting.extend(
                    cut.bounds(bounds)
                        .into_iter()
                        .zip(content.split(cut, &mut Points::default())),
                ),
                None => tiles.push((bounds, content)),
            }
        }
        tiles
    }

    /// A tile's side and some scribbles. Tiny tiles put many points on edges and corners.
    fn scribbles() -> impl Strategy<Value = (i32, Vec<Vec<Point>>)> {
        prop::sample::select(vec![4, 64, 4096]).prop_flat_map(|side| {
            let scribble = prop::collection::vec((0..=8 * side, 0..=8 * side), 3..10)
                .prop_map(|pairs| points(&pairs));
            (Just(side), prop::collection::vec(scribble, 1..4))
        })
    }

    fn to_geo(ring: &[Point]) -> MultiPolygon {
        geo::Polygon::new(
            ring.iter()
                .map(|point| (f64::from(point.x), f64::from(point.y)))
                .collect(),
            vec![],
        )
        .into()
    }

    proptest! {
        #![proptest_config(seeded(150))]

        #[test]
        fn cutting_keeps_a_lines_length_and_every_loose_end_has_its_partner((side, mut scribbles) in scribbles()) {
            let mut line = scribbles.swap_remove(0);
            line.dedup();
            prop_assume!(line.len() > 1);
            let content = Content { lines: vec![Line { class: Class::River, is_detail: false, points: line.clone() }], ..Content::default() };
            let (mut starts, mut ends, mut total) = (vec![line[line.len() - 1]], vec![line[0]], 0.0);
            for (bounds, tile) in tiled(content, side) {
                for Line { points, .. } in tile.lines {
                    prop_assert!(points.iter().all(|&point| holds(bounds, point)) && length(&points) > 0.0);
                    starts.push(points[0]);
                    ends.push(points[points.len() - 1]);
                    total += length(&points);
                }
            }
            prop_assert!((total - length(&line)).abs() <= 0.25 * starts.len() as f64, "{total} of {}", length(&line));
            starts.sort();
            ends.sort();
            prop_assert_eq!(starts, ends);
        }

        #[test]
        fn cutting_keeps_the_area_of_any_polygon_in_valid_rings((side, scribbles) in scribbles()) {
            let (shell, holes) = (scribbles[0].clone(), scribbles[1..].iter().map(|hole| hole[..3].to_vec()).collect::<Vec<_>>());
            let whole = to_geo(&shell).union_with_fill_rule(&MultiPolygon::empty(), FillRule::NonZero);
            let expected = holes.iter().fold(whole, |rest, hole| rest.difference(&to_geo(hole))).unsigned_area();
            let outline: f64 = holes.iter().chain([&shell]).map(|ring| length(&[&ring[..], &ring[..1]].concat())).sum();

            let (rings, _) = area_of(Polygon { shell, holes });
            let (mut maker, mut total) = (RingMaker::default(), 0.0);
            for (bounds, tile) in tiled(Content { sea: rings, ..Content::default() }, side) {
                let mut made = Vec::new();
                maker.make(tile.sea, &mut made);
                for ring in made {
                    assert_simple(&ring);
                    prop_assert!(ring.iter().all(|&point| holds(bounds, point)));
                    total += signed_area(&ring);
                }
            }
            prop_assert!((total - expected).abs() <= 0.5 * outline, "{total} of {expected}");
        }
    }
}
