//! The files of a disc on the host: a folder or an ISO 9660 image.
//!
//! [`DiscFiles`] reads either form. Writing takes three steps, and the output changes only in the
//! last: [`Output::claim`] before any work, [`Plan::write`](crate::Plan::write), and
//! [`Staged::publish`].

#[cfg(test)]
mod folder_tests;
mod output;
mod owner;
mod ownership;
mod publish;
mod scratch;
#[cfg(test)]
mod tests;
mod writer;

pub use output::Output;
pub use writer::{Checksums, Staged, WrittenFile};
// For kiwic's own packages.
#[doc(hidden)]
pub use {
    crate::disc::{
        contents::Contents,
        error::Cause,
        planned_file::{is_short_name, is_short_path},
    },
    scratch::{ScratchFolder, remove_temporary_files},
    writer::DiscWriter,
};

pub use crate::disc::date::DiscDate;
pub use crate::disc::error::MediaError;
pub use crate::disc::file::{DiscFile, MAIN_FILE};
pub use crate::disc::files::DiscFiles;
pub use crate::disc::settings::{Capacity, MediumSettings};
