//! Shows what is on a disc.

pub(crate) mod atlas;
pub(crate) mod diff;
pub(crate) mod export;
pub(crate) mod geo_box;
pub(crate) mod inspect;
pub(crate) mod other_files;
pub(crate) mod records;
pub(crate) mod render;
pub(crate) mod viewer;
