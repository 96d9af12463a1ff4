//! The elements of OpenStreetMap's data model, as files name them.

use bincode::{Decode, Encode};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode)]
pub(super) enum Element {
    Node,
    Way,
    Relation,
}

impl Element {
    pub fn named(name: &str) -> Self {
        match name {
            "node" => Self::Node,
            "way" => Self::Way,
            _ => Self::Relation,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode)]
pub(super) enum Role {
    Outer,
    Inner,
    From,
    Via,
    To,
    Unstated,
    /// A part of a route.
    Along,
    /// The node that names an area.
    Label,
    /// The road of a street's houses.
    Street,
    House,
    Other,
}

impl Role {
    pub fn named(name: &[u8]) -> Self {
        match name {
            b"outer" | b"exclave" => Self::Outer,
            b"inner" | b"enclave" => Self::Inner,
            b"from" => Self::From,
            b"via" => Self::Via,
            b"to" => Self::To,
            b"forward" | b"backward" | b"main" | b"route" => Self::Along,
            b"label" => Self::Label,
            b"street" => Self::Street,
            b"house" | b"address" => Self::House,
            b"" => Self::Unstated,
            _ => Self::Other,
        }
    }

    /// Whether such a way's tags stand for those of an untagged multipolygon.
    pub fn lends_tags(self) -> bool {
        matches!(self, Self::Outer | Self::Unstated)
    }
}

#[derive(Clone, Copy, Debug, Encode, Decode)]
pub(super) struct Member {
    pub element: Element,
    pub id: i64,
    pub role: Role,
}

/// An element's id, and which of its copies is the newest.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Identity {
    pub id: i64,
    /// Rises by two with each version, and by one for an editor's change, which keeps the version.
    /// 0 is a way of which only a relation gives the shape.
    pub revision: u64,
}

impl Identity {
    /// The version is 0 where the file has none.
    pub fn new(id: i64, version: u32) -> Self {
        let revision = 2 * u64::from(version) + 1;
        Self { id, revision }
    }

    pub fn is_edited(self) -> bool {
        self.revision > 0 && self.revision.is_multiple_of(2)
    }
}

/// A spill key that sorts as the id does.
pub(super) fn key_of(id: i64) -> u64 {
    id as u64 ^ 1 << 63
}

pub(super) fn id_of(key: u64) -> i64 {
    (key ^ 1 << 63) as i64
}
