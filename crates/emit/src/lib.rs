//! thiserror.

pub mod media;
