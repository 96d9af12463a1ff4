//! Background features and labels: everything that is not a road.

use bincode::{Decode, Encode};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::{Class, Point};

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

/// A name and its fallbacks in other languages, best first.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Encode, Decode)]
pub struct Name(String);

impl Name {
    /// Control characters never reach a name, so one can part the spellings.
    const SEPARATOR: char = '\u{1f}';

    /// A name from its spellings, best first. Blank and repeated ones are left out.
    pub fn new<'a>(spellings: impl IntoIterator<Item = &'a str>) -> Self {
        let mut name = Self::default();
        for spelling in spellings {
            let spelling = printable(spelling);
            if !spelling.is_empty() && name.spellings().all(|known| known != spelling) {
                if !name.is_empty() {
                    name.0.push(Self::SEPARATOR);
                }
                name.0.push_str(&spelling);
            }
        }
        name
    }

    /// The preferred spelling; empty if there is no name.
    #[inline]
    pub fn best(&self) -> &str {
        self.spellings().next().unwrap_or_default()
    }

    /// Every spelling, best first.
    pub fn spellings(&self) -> impl Iterator<Item = &str> {
        let mut rest = self.0.as_str();
        std::iter::from_fn(move || {
            let end = rest
                .bytes()
                .position(|byte| byte == Self::SEPARATOR as u8)
                .unwrap_or(rest.len());
            let spelling = (!rest.is_empty()).then(|| &rest[..end]);
            rest = rest.get(end + 1..).unwrap_or_default();
            spelling
        })
    }

    pub(crate) fn is_ascii(&self) -> bool {
        self.0.is_ascii()
    }

    pub(crate) fn size(&self) -> usize {
        self.0.len()
    }

    /// Whether there is no name.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// The text on one line, composed, and without the space around it.
pub(crate) fn printable(text: &str) -> std::borrow::Cow<'_, str> {
    // These bytes make the letters below the loose accents, without any control or odd space.
    let is_plain = |byte| matches!(byte, b' '..=b'~' | 0x80..=0xBF | 0xC3..=0xCB);
    if text.bytes().fold(true, |all, byte| all & is_plain(byte)) {
        return text.trim_ascii().into();
    }
    let text = text.trim_matches(|c: char| c.is_whitespace() || c.is_control());
    let is_odd_space = |c: char| c.is_control() || c == '\u{a0}';
    // No character set but UTF-8 has the loose accents that macOS saves.
    if text.contains(is_odd_space) || !(text.is_ascii() || is_nfc(text)) {
        text.replace(is_odd_space, " ").nfc().collect()
    } else {
        text.into()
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_keeps_each_spelling_once_and_on_one_line() {
        let name = Name::new(["", " Ħamrun ", "Ħamrun", "Ham\u{1f}run\n"]);
        assert_eq!(name.spellings().collect::<Vec<_>>(), ["Ħamrun", "Ham run"]);
        assert_eq!(name.best(), "Ħamrun");
    }
}
