//! Why something cannot go into a frame.

use super::LocalPoint;

/// A record or frame that the format cannot hold. A failed `push` leaves its frame as it was.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FrameError {
    /// A sub-frame is beyond its size field: divide the parcel or cut the region.
    #[error("the {frame} frame takes {bytes} bytes, limit {limit}")]
    TooLarge {
        /// Which sub-frame.
        frame: &'static str,
        /// What it would take.
        bytes: usize,
        /// What it may take.
        limit: usize,
    },
    /// An area needs more steps than one record holds: split the polygon.
    #[error("a ring of {steps} steps, limit {limit} (KIWI §7.3)")]
    RingTooLong {
        /// The steps, those inserted on long edges included.
        steps: usize,
        /// What a record holds.
        limit: usize,
    },
    /// A line without length, a ring without area or a link without two ends.
    #[error("a {0} with no extent")]
    Degenerate(&'static str),
    /// A point beyond the largest integrated parcel.
    #[error("the point ({}, {}) is outside every parcel", .0.x, .0.y)]
    PointOutOfRange(LocalPoint),
    /// A value that its field cannot hold.
    #[error("{field} is {value}, allowed {min} to {max}")]
    OutOfRange {
        /// The field.
        field: &'static str,
        /// The value given.
        value: i64,
        /// The least value that the field holds.
        min: i64,
        /// The greatest.
        max: i64,
    },
    /// An angle or size that its field cannot hold.
    #[error(transparent)]
    Overflow(#[from] crate::Overflow),
    /// Records that contradict each other.
    #[error("{0}")]
    Inconsistent(&'static str),
}

/// Refuses a value outside `range`.
pub(super) fn within<T: Copy + PartialOrd + TryInto<i64>>(
    field: &'static str,
    value: T,
    range: std::ops::RangeInclusive<T>,
) -> Result<(), FrameError> {
    if range.contains(&value) {
        return Ok(());
    }
    let wide = |value: T| value.try_into().unwrap_or(i64::MAX);
    Err(FrameError::OutOfRange {
        field,
        value: wide(value),
        min: wide(*range.start()),
        max: wide(*range.end()),
    })
}

/// Refuses a sub-frame that a size in words cannot describe.
pub(super) fn sub_frame_fits(frame: &'static str, bytes: usize) -> Result<(), FrameError> {
    let limit = super::MAX_SUB_FRAME_BYTES;
    if bytes > limit {
        return Err(FrameError::TooLarge {
            frame,
            bytes,
            limit,
        });
    }
    Ok(())
}

impl LocalPoint {
    #[inline]
    pub(super) fn checked(self) -> Result<Self, FrameError> {
        if self.x > Self::MAX || self.y > Self::MAX {
            return Err(FrameError::PointOutOfRange(self));
        }
        Ok(self)
    }
}
