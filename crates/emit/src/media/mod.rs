//! The files of a disc on the host: a folder or an ISO 9660 image.
//!
//! [`DiscFiles`] reads either form. Writing takes four steps, and the output changes only in the
//! last: [`Output::claim`] before any work, [`Contents::plan`] once the sizes are known,
//! [`DiscWriter`] for the bytes, and [`Staged::publish`].

mod contents;
mod date;
mod error;
mod files;
mod iso;
mod output;
mod ownership;
mod publish;
mod scratch;
mod settings;
#[cfg(test)]
mod tests;
mod writer;

pub use contents::{Contents, is_short_name};
pub use date::DiscDate;
pub use error::{Cause, MediaError};
pub use files::{DiscFile, DiscFiles};
pub use output::Output;
pub use scratch::{ScratchFolder, remove_temporary_files};
pub use settings::{Capacity, MediumSettings};
pub use writer::{Checksums, DiscWriter, Staged, WrittenFile};

/// The file that holds the data volume and every frame without a file of its own.
pub const MAIN_FILE: &str = "ALLDATA.KWI";
