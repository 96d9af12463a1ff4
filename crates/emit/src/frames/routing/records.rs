//! The records of a route planning frame (KIWI §10.6, §10.7, §10.10).

use crate::frames::LinkIds;
use crate::frames::codes::RoadType;

/// A junction, or the end of a road.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Node {
    /// How many levels above this one hold the same node, 0 to 7.
    pub levels_above: u8,
    /// It lies on the edge of a parcel.
    pub on_parcel_edge: bool,
    /// It has a traffic signal.
    pub signal: bool,
    /// It is part of a roundabout.
    pub roundabout: bool,
}

/// One end of a link, as its node sees it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct LinkRecord {
    /// The node at the far end, numbered in its own region.
    pub node: u16,
    /// The region of that node: the frame's own, another, or [`Self::NO_REGION`].
    pub region: u16,
    /// The number of the link's cost record in this frame.
    pub cost: u16,
    /// Leaving by this record runs against the link's ascending ids.
    pub backward: bool,
    /// The number, at this node, of the record by which the same road goes on.
    pub continuation: Option<u8>,
    /// The direction on leaving the node, 0 to 359 degrees clockwise from north.
    pub bearing: u16,
}

impl LinkRecord {
    /// The link leads out of the data.
    pub const NO_REGION: u16 = 0xFFFF;
}

/// A restriction at a node. Entry and exit are numbers of the node's link records.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Regulation {
    /// The link to arrive by, or [`Self::ANY_LINK`].
    pub entry: u8,
    /// The link to leave by, or [`Self::ANY_LINK`].
    pub exit: u8,
    /// Bit 7: it applies to the move from entry to exit. Bits 6-0: the passage code.
    pub code: u8,
}

impl Regulation {
    /// Matches every link of the node.
    pub const ANY_LINK: u8 = 15;
    const ALWAYS_PROHIBITED: u8 = 0xFF;

    /// A turn that is never allowed.
    pub const fn ban(entry: u8, exit: u8) -> Self {
        Self {
            entry,
            exit,
            code: Self::ALWAYS_PROHIBITED,
        }
    }

    /// Whether it forbids, at all times, the move from `entry` to `exit`.
    pub fn bans(&self, entry: u8, exit: u8) -> bool {
        self.code == Self::ALWAYS_PROHIBITED
            && selects(self.entry, entry)
            && selects(self.exit, exit)
    }
}

fn selects(pattern: u8, link: u8) -> bool {
    pattern == link || pattern == Regulation::ANY_LINK
}

/// The cost of passing through a merged junction. Other makers write these; kiwic only reads them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct TurnCost {
    /// The link to arrive by, or [`Regulation::ANY_LINK`].
    pub entry: u8,
    /// The link to leave by, or [`Regulation::ANY_LINK`].
    pub exit: u8,
    /// The extra length.
    pub metres: u32,
    /// The extra time, in tenths of a second.
    pub deciseconds: Option<u32>,
}

impl TurnCost {
    /// Whether it is due on the move from `entry` to `exit`.
    pub fn applies(&self, entry: u8, exit: u8) -> bool {
        selects(self.entry, entry) && selects(self.exit, exit)
    }
}

/// What a link is and what it costs. Its two link records share it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct CostRecord {
    /// The map links that it runs along; forward is the ascending direction.
    pub ids: LinkIds,
    /// How many levels above this one hold the same link, 0 to 7.
    pub levels_above: u8,
    /// A toll is charged.
    pub toll: bool,
    /// It is a bypass.
    pub bypass: bool,
    /// Traffic signals along it, up to [`Self::MAX_SIGNALS`].
    pub signals: u16,
    /// It may be driven forward.
    pub open_forward: bool,
    /// It may be driven backward.
    pub open_backward: bool,
    /// The kind of road.
    pub road_type: RoadType,
    /// Its length. Stored exactly up to 4,093 m, then to the nearest 4 m, 16 m, 64 m.
    pub metres: u32,
    /// Its travel time in tenths of a second, rounded like the length.
    pub deciseconds: Option<u32>,
    /// The node at its forward end, or at the local end of a link between regions.
    pub node: u16,
}

impl CostRecord {
    /// The longest link with an exponent that other makers are known to use. Longer ones are
    /// written with greater exponents, which the field holds.
    pub const MAX_METRES: u32 = super::MAX_MANTISSA << 6;
    /// The same for the travel time.
    pub const MAX_DECISECONDS: u32 = Self::MAX_METRES;
    /// The most signals on one link.
    pub const MAX_SIGNALS: u16 = 511;

    /// A free two-way link with no time, whose forward end is node 0.
    pub fn new(ids: LinkIds, road_type: RoadType, metres: u32) -> Self {
        Self {
            ids,
            levels_above: 0,
            toll: false,
            bypass: false,
            signals: 0,
            open_forward: true,
            open_backward: true,
            road_type,
            metres,
            deciseconds: None,
            node: 0,
        }
    }

    /// Whether a link record with this `backward` flag may be left by.
    pub fn is_open(&self, backward: bool) -> bool {
        if backward {
            self.open_backward
        } else {
            self.open_forward
        }
    }
}
