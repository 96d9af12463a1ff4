//! Tests of the whole command that need no outside tool and no real data.

#[path = "../support/mod.rs"]
mod support;

mod usage;
