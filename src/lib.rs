//! Compiles GIS data into KIWI V1.22 (JIS D 0810) car-navigation discs.

mod byte_size;
mod commands;
mod console;
mod error;
mod init;
mod position;
mod result_file;
pub mod router;
mod schemas;

#[doc(hidden)]
pub use commands::main;
pub use error::{Error, ErrorKind};
