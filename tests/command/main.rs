//! Tests of the whole command that need no outside tool and no real data.

#[path = "../support/mod.rs"]
mod support;

mod build;
mod conformance;
mod inspect;
mod layout;
mod project;
mod report;
mod stage;
mod usage;
mod verify;
