//! Roads as they lie in spill stores, read in place.
//!
//! They are most of a build's data and pass through several stores, so each step copies their bytes
//! instead of decoding and encoding them again.

mod chain;
mod polyline;
mod road;
mod run;
mod text;
mod unread;

pub(crate) use chain::ChainWriter;
pub use chain::{ChainRef, PackedChain};
pub use polyline::Polyline;
pub use road::RoadRef;
pub use run::RoadRun;
pub use text::{Signs, TextRef};
