//! The contents of main map, route guidance and route planning frames (KIWI chapters 7, 8, 10).
//!
//! Each kind of frame is one flat model that serves writing and reading. A builder keeps one for
//! each thread and repeats `clear`, `push_*`, `encode`; `size` is exact and free at any moment.
//!
//! ```
//! use kiwic_emit::frames::codes::{BackgroundSlot, ScaleFlags, TypeCode};
//! use kiwic_emit::frames::{BackgroundFrame, LocalPoint, Shape};
//!
//! let lake = Shape {
//!     slot: BackgroundSlot::WATER_AREA,
//!     type_code: TypeCode::LAKE,
//!     scales: ScaleFlags::first(3),
//!     ..Shape::default()
//! };
//! let mut frame = BackgroundFrame::default();
//! frame.push_area(&lake, [(0, 0), (90, 0), (0, 45)].map(|(x, y)| LocalPoint::new(x, y)))?;
//! let mut bytes = Vec::new();
//! frame.encode(&mut bytes)?;
//! assert_eq!(bytes.len(), frame.size());
//! # Ok::<(), kiwic_emit::frames::FrameError>(())
//! ```

mod background;
mod class_slots;
pub mod codes;
mod context;
mod error;
pub(crate) mod guidance;
mod link_id;
mod name;
mod parts;
mod point;
mod put;
mod road;
mod routing;
#[cfg(test)]
mod testing;

pub use background::{BackgroundFrame, Shape, ShapeKind};
#[doc(hidden)]
pub use class_slots::{ClassKind, ClassSlots};
pub(crate) use context::MapContext;
pub use error::FrameError;
pub use guidance::{GuidanceFrame, Guide, GuideDetail, TrafficSide};
pub use link_id::LinkIds;
pub use name::{Name, NameFrame, NameOffset, Placement};
pub use point::{LocalBox, LocalPoint};
pub use road::{Direction, Link, Multilink, Road, RoadFrame};
pub use routing::{
    CostRecord, LinkRecord, Node, NodeLattice, Regulation, RoutingCounts, RoutingFrame, TurnCost,
};
pub(crate) use routing::{RoutingLayout, RoutingPlaces};

/// The largest road, background, name or routing sub-frame: a size in words, short of all ones.
pub const MAX_SUB_FRAME_BYTES: usize = 131_068;

/// The largest multilink, shape or name record: a size in words of 12 bits.
pub const MAX_RECORD_BYTES: usize = 8190;
