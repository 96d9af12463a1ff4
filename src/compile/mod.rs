//! From a project to a disc.

pub(crate) mod drawing;
pub(crate) mod editions;
pub(crate) mod index;
pub(crate) mod init;
pub(crate) mod osm_output;
pub(crate) mod pipeline;
pub(crate) mod project;
pub(crate) mod stage;
pub(crate) mod toml_file;
