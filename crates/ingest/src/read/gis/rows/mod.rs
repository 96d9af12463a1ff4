//! Turns the rows of a layer into features and centre lines.

pub(crate) mod attributes;
pub(crate) mod centre_lines;
pub(crate) mod check;
pub(crate) mod convert;
pub(crate) mod gaps;
mod listings;
pub(crate) mod plan;
