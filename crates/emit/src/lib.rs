//! Writes, reads and verifies KIWI V1.22 (JIS D 0810) navigation discs.

mod buffer;
mod charset;
mod cursor;
mod error;
mod fault;
pub mod frames;
mod geometry;
mod image;
pub mod media;
mod neighbours;
mod plan;
mod records;
mod rules;
mod settings;
mod store;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
mod trace;
mod units;
mod verify;

pub use charset::{Charset, UnknownCharset};
pub use error::{Error, ErrorKind, Overflow, Result};
pub use fault::{Fault, Rule};
pub use geometry::{
    Cell, ClassTables, Counts, Extent, FrameCounts, Geometry, Grid, LevelGeometry, Location,
};
pub use image::{Image, MapFrame, Region, RegionLayout, RegionLevel};
pub use plan::{FileSize, LevelSizes, ParcelSize, Plan, RegionSize, RoutingSizes, Sizes};
pub use records::map_header::{MapHeader, RegionId};
pub use records::metadata::Metadata;
pub use records::parcel_list::Parcel;
pub use records::pointer::{FileName, Pointer, Span};
pub use records::volume::{Identity, Volume, VolumeContents};
pub use settings::{
    BaseMap, LayoutSettings, LevelSettings, ListType, MakerField, ManagementHeader, Opaque,
    Payload, PayloadSlots, PracticalCode, RegionRecordType, Settings, TrafficConditions,
    VolumeSettings,
};
pub use store::{FrameFile, FrameWriter, Ground, ParcelEntry, RegionEntry};
pub use trace::Field;
pub use units::{Angle, Bounds, Level, MakerId, PARCEL_UNITS, Position};
pub use verify::verify;
