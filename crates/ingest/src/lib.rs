//! Reads GIS sources into classified features and a numbered road network.
//!
//! [`ingest`] turns the sources named in [`Settings`] into a [`Dataset`]: everything on one
//! integer lattice, with the roads noded, cut at the finest grid and numbered. This crate knows
//! no KIWI byte.

mod class;
mod collector;
mod dataset;
mod error;
mod extent;
mod feature;
mod gis;
mod grid;
mod memory;
mod network;
mod notices;
mod osm;
#[doc(hidden)]
pub mod pipeline;
mod profile;
mod progress;
mod reasons;
mod road;
mod settings;
mod source;
mod sources;
#[doc(hidden)]
pub mod spill;
mod units;

pub use class::{Class, Kind, RoadClass, Shape};
pub use dataset::{Dataset, FeatureBatch, RoadBatch, Statistics};
pub use error::{Blame, Error, Result};
pub use feature::{Feature, Geometry, Name, Polygon, SourceId};
pub use grid::{Grid, GridLevel, GridSettings};
pub use network::{Edge, Fragment, Network, Node, Traversal, TurnBan};
pub use notices::{Notice, Notices, Sample};
pub use profile::{Adjustment, Attributes, Fields, Patterns, Profile, Rule};
pub use road::{Direction, MapLink, Road, RoadChain, RoadText, RoadTraits};
pub use settings::{Resources, Settings, TimedRestrictions};
pub use source::{BuiltIn, RoadSettings, Source, SpeedUnit, TreatAs};
pub use sources::ingest;
pub use units::{Bounds, Cell, Centimetres, Eighths, LinkId, Milliseconds, Point, Position};

// For kiwic's own packages, as are the modules `pipeline` and `spill`.
#[doc(hidden)]
pub use {
    gis::{FieldSurvey, LayerSurvey, survey},
    notices::Reason,
    reasons::reasons,
};
