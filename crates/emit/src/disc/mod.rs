//! The files of a disc as a folder or an ISO 9660 image holds them.

pub(crate) mod contents;
pub(crate) mod date;
pub(crate) mod error;
pub(crate) mod file;
pub(crate) mod files;
mod folder;
pub(crate) mod iso;
pub(crate) mod planned_file;
pub(crate) mod sector;
pub(crate) mod settings;
