//! Writes, reads and verifies KIWI V1.22 (JIS D 0810) navigation discs.

mod buffer;
mod charset;
mod cursor;
mod error;
mod fault;
pub mod frames;
pub mod media;
mod rules;
#[cfg(test)]
mod testing;
mod trace;
mod units;

pub use charset::{Charset, UnknownCharset};
pub use error::{Error, ErrorKind, Overflow, Result};
pub use fault::{Fault, Rule};
pub use trace::Field;
pub use units::{Angle, Bounds, Level, MakerId, PARCEL_UNITS, Position};
