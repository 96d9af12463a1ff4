//! The link numbers that the map, the routing graph and guidance share.

use super::FrameError;
use super::error::within;

/// The map links numbered `first` to `last`, both included.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LinkIds {
    /// The id of the first link.
    pub first: u32,
    /// The id of the last.
    pub last: u32,
}

impl LinkIds {
    /// The greatest id. 0 is reserved, and the next number means "undecided".
    pub const MAX_ID: u32 = 0x3FFF_FFFE;
    /// The most ids in one run that are safe if a reader takes the difference as signed.
    pub const MAX_RUN: u32 = 32_768;

    /// A single link.
    pub const fn single(id: u32) -> Self {
        Self {
            first: id,
            last: id,
        }
    }

    /// Whether `id` is in the run.
    pub fn contains(&self, id: u32) -> bool {
        (self.first..=self.last).contains(&id)
    }

    pub(super) fn check(self) -> Result<(), FrameError> {
        within("a link id", self.first, 1..=Self::MAX_ID)?;
        let last = (self.first + u32::from(u16::MAX)).min(Self::MAX_ID);
        within("the last link id of a run", self.last, self.first..=last)
    }

    /// The stored pair, without the direction class in the top two bits.
    pub(super) fn from_stored(first: u32, difference: u16) -> Self {
        let first = first & 0x3FFF_FFFF;
        Self {
            first,
            last: first + u32::from(difference),
        }
    }
}
