//! From encoded frames to the bytes of a disc.

pub(crate) mod grid;
pub(crate) mod index;
pub(crate) mod plan;
pub(crate) mod store;
