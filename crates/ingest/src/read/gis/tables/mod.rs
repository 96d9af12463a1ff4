//! Layers, their rows and their fields, whatever the format.

pub(crate) mod chunk;
pub(crate) mod filter;
pub(crate) mod input;
pub(crate) mod layer;
pub(crate) mod record;
pub(crate) mod selection;
pub(crate) mod text;
