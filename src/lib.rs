//! Compiles GIS data into KIWI V1.22 (JIS D 0810) car-navigation discs.
//!
//! A [`Project`] says what to compile, and [`build`] does what `kiwic build` does. [`Fixture`] and
//! [`Country`] make up maps for tests. To read or verify a disc, use the `kiwic-emit` crate.

#![cfg_attr(not(test), warn(unused_crate_dependencies))]

mod base;
mod cli;
mod compile;
mod fixtures;
mod look;
mod navigate;

pub use base::error::{Error, ErrorKind};
#[doc(hidden)]
pub use cli::commands::main;
#[cfg(fuzzing)]
pub use cli::commands::succeeds;
pub use compile::drawing::Fixture;
pub use compile::pipeline::{Options, ProgressHook, Report, Stage, build};
pub use compile::project::Project;
pub use fixtures::conformance;
pub use fixtures::synth::Country;
pub use navigate::{router, search};
