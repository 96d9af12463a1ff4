//! Compiles GIS data into KIWI V1.22 (JIS D 0810) car-navigation discs.
//!
//! A [`Project`] says what to compile, and [`build`] does what `kiwic build` does. [`Fixture`] and
//! [`Country`] make up maps for tests. To read or verify a disc, use the `kiwic-emit` crate.

mod atlas;
mod byte_size;
mod commands;
pub mod conformance;
mod console;
mod diff;
mod drawing;
mod error;
mod export;
mod geo_box;
mod init;
mod inspect;
mod osm_output;
mod pipeline;
mod position;
mod progress;
mod project;
mod records;
mod render;
mod result_file;
pub mod router;
mod schemas;
mod signals;
mod stage;
mod synth;
mod toml_file;
mod viewer;

#[doc(hidden)]
pub use commands::main;
pub use drawing::Fixture;
pub use error::{Error, ErrorKind};
pub use pipeline::{Options, ProgressHook, Report, Stage, build};
pub use project::Project;
pub use synth::Country;
