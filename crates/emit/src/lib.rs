//! Writes, reads and verifies KIWI V1.22 (JIS D 0810) navigation discs.
//!
//! Builders encode [`frames`] and push them into a [`FrameWriter`]. A [`Plan`] gives each its
//! address on a [`Geometry`], adds the management frames, and streams the disc to its [`media`].
//! [`Image`] reads a disc, and [`verify()`] lists every [`Rule`] that it breaks.
//!
//! ```
//! use kiwic_emit::media::DiscFiles;
//! use kiwic_emit::*;
//!
//! let level = Level::default();
//! let grid = Grid {
//!     south_west: Position::default(),
//!     parcel_height: Angle::from_degrees(1.0),
//!     parcel_width: Angle::from_degrees(1.0),
//!     parcels: Counts::new(4, 4),
//!     levels: vec![(level, 0)],
//! };
//! let settings = Settings::default();
//! let geometry = Geometry::resolve(&grid, &settings.layout)?;
//!
//! let mut frames = FrameWriter::temporary(&std::env::temp_dir())?;
//! let cell = Cell::new(1, 2);
//! frames.push_parcel(&ParcelEntry { level, cell, ..ParcelEntry::default() })?;
//! let plan = Plan::new(&geometry, &settings, vec![frames.finish()?])?;
//!
//! let files = DiscFiles::from_memory(plan.to_memory()?);
//! assert_eq!(verify(files.clone())?, []);
//! let parcel = Image::from_files(files)?.parcel_at(level, 2.5, 1.5)?;
//! assert_eq!(parcel.map(|parcel| parcel.cell), Some(cell));
//! # Ok::<(), Error>(())
//! ```

#![cfg_attr(not(test), warn(unused_crate_dependencies))]

mod codec;
mod disc;
mod error;
pub mod frames;
mod geometry;
mod image;
#[doc(hidden)]
pub mod index;
pub mod media;
mod records;
mod settings;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
mod verify;
mod write;

pub use codec::charset::{Charset, UnknownCharset};
pub use codec::fault::{Fault, Rule};
pub use codec::file_name::FileName;
pub use codec::overflow::Overflow;
pub use codec::trace::Field;
pub use codec::units::{Angle, Bounds, Level, MakerId, PARCEL_UNITS, Position};
pub use error::{Error, ErrorKind, Result};
pub use geometry::{
    Cell, ClassTables, Counts, Extent, FrameCounts, Geometry, Ground, LevelGeometry, Location,
};
#[doc(hidden)]
pub use image::form::{Form, FrameForm, RoutingForm};
pub use image::{Image, MapFrame, OpaqueFrame, Region, RegionLayout, RegionLevel};
pub use index::IndexCounts;
pub use records::map_header::{MapHeader, RegionId};
pub use records::metadata::Metadata;
pub use records::parcel_list::Parcel;
pub use records::pointer::{Pointer, Span};
pub use records::volume::{Identity, Volume, VolumeContents};
pub use settings::{
    BaseMap, CarrySettings, ClassSettings, LayoutSettings, LevelSettings, ListType, MakerField,
    ManagementHeader, Opaque, Payload, PayloadSlots, PracticalCode, RegionRecordType, Settings,
    TrafficConditions, VolumeSettings,
};
pub use verify::{MadeBy, NotApplied, Verdict, verify, verify_as};
pub use write::grid::Grid;
#[doc(hidden)]
pub use write::index::IndexWriter;
pub use write::plan::{FileSize, LevelSizes, ParcelSize, Plan, RegionSize, RoutingSizes, Sizes};
pub use write::store::{FrameFile, FrameWriter, ParcelEntry, RegionEntry};
