//! Compiles GIS data into KIWI V1.22 (JIS D 0810) car-navigation discs.
//!
//! A [`Project`] says what to compile, and [`build`] does what `kiwic build` does. To read or
//! verify a disc, use the `kiwic-emit` crate.

mod byte_size;
mod commands;
pub mod conformance;
mod console;
mod error;
mod init;
mod inspect;
mod pipeline;
mod position;
mod progress;
mod project;
mod result_file;
pub mod router;
mod schemas;
mod signals;
mod stage;
mod toml_file;

#[doc(hidden)]
pub use commands::main;
pub use error::{Error, ErrorKind};
pub use pipeline::{Options, ProgressHook, Report, Stage, build};
pub use project::Project;
