//! Background features and labels: everything that is not a road.

use bincode::{Decode, Encode};

use crate::{Class, Name, Point};

/// Where a feature came from; [`Dataset::describe`](crate::Dataset::describe) puts it in words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Encode, Decode)]
#[non_exhaustive]
pub enum SourceId {
    /// An OpenStreetMap node.
    Node(i64),
    /// An OpenStreetMap way.
    Way(i64),
    /// An OpenStreetMap relation.
    Relation(i64),
    /// A row or feature of a GIS layer.
    Row {
        /// The layer's number in this build.
        layer: u32,
        /// The row's number as the file's users count it.
        row: u64,
    },
}

impl SourceId {
    pub(crate) fn describe(self, layers: &[String]) -> String {
        let title = match self {
            Self::Row { layer, .. } => layers.get(layer as usize),
            _ => None,
        };
        self.describe_in(title.map_or("layer", String::as_str))
    }

    /// The same for one who knows the title of its layer.
    pub(crate) fn describe_in(self, title: &str) -> String {
        match self {
            Self::Node(id) => format!("node {id}"),
            Self::Way(id) => format!("way {id}"),
            Self::Relation(id) => format!("relation {id}"),
            Self::Row { row, .. } => format!("{title} row {row}"),
        }
    }
}

/// A shell and its holes as the source drew them: wound either way, and perhaps invalid.
///
/// Each ring repeats its first point at the end.
#[derive(Clone, Debug, Default, PartialEq, Eq, Encode, Decode)]
pub struct Polygon<P = Point> {
    /// The outer ring.
    pub shell: Vec<P>,
    /// The inner rings.
    pub holes: Vec<Vec<P>>,
}

/// The shape of a feature.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub enum Geometry<P = Point> {
    /// A label's place.
    Point(P),
    /// One or more polylines.
    Lines(Vec<Vec<P>>),
    /// One or more polygons.
    Areas(Vec<Polygon<P>>),
}

/// One classified feature. It may reach outside [`Dataset::bounds`](crate::Dataset::bounds).
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
#[non_exhaustive]
pub struct Feature<P = Point> {
    /// Where it came from.
    pub source: SourceId,
    /// What it is. The geometry always has the class's shape.
    pub class: Class,
    /// The coarsest level that shows it; see [`GridLevel::shows`](crate::GridLevel::shows).
    pub max_level: i8,
    /// Its weight among labels of the same class, such as a population; 0 if unknown.
    pub importance: u32,
    /// Its name.
    pub name: Name,
    /// Its shape.
    pub geometry: Geometry<P>,
}

impl<P> Feature<P> {
    /// A nameless feature, shown on its class's usual levels.
    pub fn new(source: SourceId, class: Class, geometry: Geometry<P>) -> Self {
        let max_level = crate::Kind::Feature(class).max_level();
        Self {
            source,
            class,
            max_level,
            importance: 0,
            name: Name::default(),
            geometry,
        }
    }
}
