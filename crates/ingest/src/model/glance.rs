//! What a store says of a feature or a chain of roads before it is unpacked.

use bincode::{Decode, Encode};

use super::reach::Reach;
use crate::{Bounds, Class, Feature, Geometry, Name, Point, Position, RoadChain};

/// Enough to tell whether a share of the map, or the search index, needs the whole record.
#[derive(Clone, Copy, Encode, Decode)]
pub struct Glance {
    /// The coarsest map level that shows any of it.
    pub max_level: i8,
    /// How many of its parts have a name.
    pub names: u32,
    /// Whether all of those are ASCII.
    pub is_ascii: bool,
}

/// What stands before a feature: its box, its class and the glance.
pub(crate) type FeatureHead = (Reach, Class, Glance);
/// What stands before a chain: its box, its number of links and the glance.
pub(crate) type ChainHead = (Option<Bounds>, u32, Glance);

impl Glance {
    fn of<'a>(parts: impl IntoIterator<Item = (i8, &'a Name)>) -> Self {
        let mut glance = Self {
            max_level: i8::MIN,
            names: 0,
            is_ascii: true,
        };
        for (max_level, name) in parts {
            glance.max_level = glance.max_level.max(max_level);
            glance.names += u32::from(!name.is_empty());
            glance.is_ascii &= name.is_ascii();
        }
        glance
    }
}

impl Feature<Position> {
    pub(crate) fn head(&self) -> FeatureHead {
        let reach = match &self.geometry {
            Geometry::Point(at) => Reach::of([*at]),
            Geometry::Lines(lines) => Reach::of(lines.iter().flatten().copied()),
            Geometry::Areas(areas) => Reach::of(areas.iter().flat_map(|it| &it.shell).copied()),
        };
        (
            reach,
            self.class,
            Glance::of([(self.max_level, &self.name)]),
        )
    }
}

impl RoadChain {
    pub(crate) fn head(&self) -> ChainHead {
        let corner = |pick: fn(i32, i32) -> i32| {
            self.points.iter().copied().reduce(|a, b| Point {
                x: pick(a.x, b.x),
                y: pick(a.y, b.y),
            })
        };
        let bounds = (corner(i32::min).zip(corner(i32::max))).map(|(min, max)| Bounds { min, max });
        let roads = self
            .roads
            .iter()
            .map(|it| (it.traits.max_level, &it.text.name));
        (bounds, self.links.len() as u32, Glance::of(roads))
    }
}
