//! Labels: where they could stand, and which of them do.

pub(crate) mod anchors;
pub(crate) mod footprint;
pub(crate) mod placement;

use bincode::{BorrowDecode, Decode, Encode};
use kiwic_emit::frames::codes::{NameSlot, ScaleFlags, TypeCode};
use kiwic_ingest::{Class, NameRef, Point, RoadClass};

use crate::style::{point_slot, road_priority, route_number_priority, style};

/// What a label names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Encode, Decode)]
pub(crate) enum Subject {
    Point(Class),
    Area(Class),
    Line(Class),
    Road(RoadClass),
    RouteNumber(RoadClass),
}

impl Subject {
    pub(crate) fn priority(self) -> i8 {
        match self {
            Self::Point(class) | Self::Area(class) | Self::Line(class) => style(class).priority,
            Self::Road(class) => road_priority(class),
            Self::RouteNumber(class) => route_number_priority(class),
        }
    }

    pub(crate) fn codes(self) -> (NameSlot, TypeCode) {
        match self {
            Self::Point(class) => (point_slot(class), style(class).type_code),
            Self::Area(class) | Self::Line(class) => (NameSlot::AREA, style(class).type_code),
            Self::Road(_) => (NameSlot::ROAD, TypeCode::ROAD),
            Self::RouteNumber(_) => (NameSlot::ROUTE_NUMBER, TypeCode::ROUTE_NUMBER),
        }
    }

    /// Whether a label with the same text nearby most likely names the same thing.
    pub(crate) fn is_named_once(self) -> bool {
        !matches!(self, Self::Point(class) if class != Class::Island)
    }

    pub(crate) fn has_symbol(self) -> bool {
        self.codes().0 == NameSlot::SYMBOL
    }
}

/// A place where a label could stand, on one level's lattice.
#[derive(Clone, Debug, Encode, BorrowDecode)]
pub(crate) struct Candidate<'a> {
    pub(crate) subject: Subject,
    pub(crate) name: NameRef<'a>,
    pub(crate) at: Point,
    /// The way its text runs, clockwise from north; `None` for upright text.
    pub(crate) degrees: Option<u16>,
    /// How long the text may be, in units of the lattice's height, without outgrowing its subject.
    pub(crate) room: u32,
    /// Its rank among labels of the same priority.
    pub(crate) weight: u32,
}

/// A label that has its place.
#[derive(Clone, Debug)]
pub(crate) struct Label {
    pub(crate) subject: Subject,
    /// In the disc's character set.
    pub(crate) text: Vec<u8>,
    pub(crate) at: Point,
    pub(crate) degrees: Option<u16>,
    pub(crate) scales: ScaleFlags,
}

impl Label {
    /// Its text, if it names a road.
    pub(crate) fn road_name(&self) -> Option<&[u8]> {
        matches!(self.subject, Subject::Road(_)).then_some(&self.text)
    }
}
