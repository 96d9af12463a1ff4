//! How centre lines join, and the turns between them.

pub(crate) mod restriction_table;
pub(crate) mod topology;
