//! What every wing needs.

pub(crate) mod byte_size;
pub(crate) mod error;
pub(crate) mod json;
pub(crate) mod key;
pub(crate) mod mistake;
pub(crate) mod paths;
pub(crate) mod position;
pub(crate) mod result_file;
pub(crate) mod sphere;
