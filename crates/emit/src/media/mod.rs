//! The files of a disc on the host: a folder or an ISO 9660 image.
//!
//! [`DiscFiles`] reads either form. Writing takes three steps, and the output changes only in the
//! last: [`Output::claim`] before any work, [`Plan::write`](crate::Plan::write), and
//! [`Staged::publish`].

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

pub use date::DiscDate;
pub use error::MediaError;
pub use files::{DiscFile, DiscFiles};
pub use output::Output;
pub use settings::{Capacity, MediumSettings};
pub use writer::{Checksums, Staged, WrittenFile};

// For kiwic's own packages.
#[doc(hidden)]
pub use {
    contents::{Contents, is_short_name},
    error::Cause,
    scratch::{ScratchFolder, remove_temporary_files},
    writer::DiscWriter,
};

/// The file that holds the data volume and every frame without a file of its own.
pub const MAIN_FILE: &str = "ALLDATA.KWI";
