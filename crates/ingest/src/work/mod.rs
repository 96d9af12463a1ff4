//! How the work is done: spilling, ordered parallel jobs, memory and progress.

pub(crate) mod coverage;
pub(crate) mod index_needs;
pub(crate) mod memory;
pub mod packed;
pub mod paged;
pub mod parallel;
pub(crate) mod progress;
pub(crate) mod resources;
pub mod spill;
