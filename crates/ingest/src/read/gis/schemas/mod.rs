//! The published schemas that kiwic knows.

pub(crate) mod built_in;
pub(crate) mod cut_tags;
pub(crate) mod gmns;
pub(crate) mod overture;
