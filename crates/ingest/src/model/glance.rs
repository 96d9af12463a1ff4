//! What a store says of a feature or a chain of roads before it is unpacked.

use bincode::{Decode, Encode};

use super::reach::Reach;
use crate::{Class, Feature, Geometry, Position};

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
impl Default for Glance {
    fn default() -> Self {
        Self {
            max_level: i8::MIN,
            names: 0,
            is_ascii: true,
        }
    }
}

impl Glance {
    /// Counts one more part.
    pub(crate) fn add(&mut self, max_level: i8, name: &[u8]) {
        self.max_level = self.max_level.max(max_level);
        self.names += u32::from(!name.is_empty());
        self.is_ascii &= name.is_ascii();
    }
}

impl Feature<Position> {
    pub(crate) fn head(&self) -> FeatureHead {
        let reach = match &self.geometry {
            Geometry::Point(at) => Reach::of([*at]),
            Geometry::Lines(lines) => Reach::of(lines.iter().flatten().copied()),
            Geometry::Areas(areas) => Reach::of(areas.iter().flat_map(|it| &it.shell).copied()),
        };
        let mut glance = Glance::default();
        glance.add(self.max_level, self.name.borrowed().0.as_bytes());
        (reach, self.class, glance)
    }
}
