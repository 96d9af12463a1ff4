//! Fields and their units: writing them, reading them, and telling what is wrong with one.

pub(crate) mod buffer;
pub(crate) mod charset;
pub(crate) mod cursor;
pub(crate) mod fault;
pub(crate) mod file_name;
pub(crate) mod frame_rules;
pub(crate) mod index_rules;
pub(crate) mod limits;
pub(crate) mod overflow;
pub(crate) mod rules;
pub(crate) mod trace;
pub(crate) mod units;
