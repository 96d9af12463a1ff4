//! What the sources give to the search index.

use bincode::{Decode, Encode};

use crate::{Class, Name, Position, ShortText, SourceId};

/// Where something is, in words. Absent parts are empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, Encode, Decode)]
pub struct Address {
    /// The house's number or name.
    pub number: ShortText,
    /// Its name, if it has a number too.
    pub house_name: ShortText,
    /// The street.
    pub street: ShortText,
    /// The postal code.
    pub postal_code: ShortText,
    /// The town.
    pub town: ShortText,
    /// The parts of the town that it lies in.
    pub districts: Name,
    /// The states or provinces that the town lies in.
    pub regions: Name,
}

impl Address {
    /// All that it says of where its street is. The town may be empty.
    pub fn localities(&self) -> impl Iterator<Item = &str> {
        let others = self.districts.spellings().chain(self.regions.spellings());
        std::iter::once(self.town.as_str()).chain(others)
    }
}

/// A place of interest.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Place {
    /// Every name that it is found under.
    pub name: Name,
    /// Such as `food`.
    pub category: ShortText,
    /// Such as `restaurant`; it may be empty.
    pub subcategory: ShortText,
}

/// What the inside of a boundary has in common.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub enum Zone {
    /// A town.
    Town {
        /// Its name.
        name: Name,
        /// Where boundaries overlap, the least decides.
        precedence: u32,
        /// It counts only if a town of its name lies in it.
        needs_namesake: bool,
    },
    /// A postal code.
    PostalCode(String),
}

/// One thing for the search index.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Listing {
    /// Where it came from.
    pub source: SourceId,
    /// Where it is, or its middle.
    pub at: Position,
    /// What it is.
    pub subject: Listed,
}

impl Listing {
    /// Whether it is anything but a label or a boundary. A store says that before each listing.
    pub(crate) fn is_site(&self) -> bool {
        matches!(self.subject, Listed::Site(..) | Listed::Range { .. })
    }
}

/// What a [`Listing`] is.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub enum Listed {
    /// A house, a place of interest, or both.
    Site(Address, Option<Place>),
    /// The numbers along one side of a centre line.
    Range {
        /// Their street, town and postal code.
        address: Address,
        /// The numbers at the line's start and end.
        numbers: [u32; 2],
        /// They are on the line's left.
        is_left: bool,
        /// The line.
        line: Vec<Position>,
    },
    /// The label of a town, of a part of one, or of a country, state or island.
    Label {
        /// Its name.
        name: Name,
        /// Its class.
        class: Class,
        /// Its population; 0 if unknown.
        importance: u32,
        /// It is outside the clip area, so it only gives its name to what lies near.
        is_clipped: bool,
    },
    /// A boundary.
    Boundary {
        /// What lies within.
        zone: Zone,
        /// Its outer and inner rings, closed.
        rings: Vec<Vec<Position>>,
        /// Its middle is outside the clip area, so it is not found itself.
        is_clipped: bool,
    },
}
