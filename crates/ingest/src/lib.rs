//! Reads GIS sources into classified features and a numbered road network.
//!
//! [`ingest`] turns the sources named in [`Settings`] into a [`Dataset`]: everything on one
//! integer lattice, with the roads noded, cut at the finest grid and numbered. This crate knows
//! no KIWI byte.

#![cfg_attr(not(test), warn(unused_crate_dependencies))]

mod grid;
mod model;
mod network;
mod profile;
mod read;
mod run;
mod settings;
mod work;

pub use grid::{Grid, GridLevel, GridSettings};
pub use model::class::{Class, Kind, RoadClass, Shape};
pub use model::error::{Blame, Error, Result};
pub use model::feature::{Feature, Geometry, Polygon, SourceId};
pub use model::name::Name;
pub use model::notices::{Notice, Notices, Sample};
pub use model::road::{Direction, MapLink, Road, RoadChain, RoadText, RoadTraits, Side};
pub use model::statistics::{Fragment, Statistics};
pub use model::units::{Bounds, Cell, Centimetres, Eighths, LinkId, Milliseconds, Point, Position};
pub use network::{Edge, Network, Node, Traversal, TurnBan};
pub use profile::{
    Access, AccessRules, Adjustment, Admits, Attributes, BoundaryKind, BoundaryRule, Fields,
    OneWay, Patterns, PlaceRule, Profile, Rule, TimedRestrictions,
};
pub use run::batches::{FeatureBatch, RoadBatch};
pub use run::dataset::Dataset;
pub use run::ingest;
pub use settings::source::{BuiltIn, RoadSettings, Source, SpeedUnit, TreatAs};
pub use settings::tables::{Join, JoinedGeometry, RestrictionTable, RestrictionType};
pub use settings::{SearchSettings, Settings};
pub use work::resources::Resources;
// For kiwic's own packages.
#[doc(hidden)]
pub use {
    model::house_numbers,
    model::listing::{Address, Listed, Listing, Place, Zone},
    model::{bearing::bearing, glance::Glance, name::NameRef, z_order::z_order},
    model::{notices::Reason, reasons::reasons, short_text::ShortText},
    network::PagedNetwork,
    profile::category_word,
    read::gis::{FieldSurvey, LayerSurvey, has_side_file_name, survey},
    read::osm::has_osm_name,
    run::batches::{ListingBatch, PackedFeature},
    run::cuttings::cut,
    run::density::Weight,
    work::{packed, paged, parallel, spill},
};
