//! What ingest makes of its sources: classes, features, roads, units and notices.

pub(crate) mod bearing;
pub(crate) mod class;
pub(crate) mod error;
pub(crate) mod extent;
pub(crate) mod feature;
pub(crate) mod glance;
pub mod house_numbers;
pub(crate) mod listing;
pub(crate) mod name;
pub(crate) mod notices;
pub(crate) mod outline;
mod pair_bytes;
pub(crate) mod passage;
pub(crate) mod reach;
pub(crate) mod reasons;
pub(crate) mod road;
mod road_bytes;
pub(crate) mod row_reasons;
pub(crate) mod short_text;
pub(crate) mod statistics;
pub(crate) mod units;
pub(crate) mod z_order;
