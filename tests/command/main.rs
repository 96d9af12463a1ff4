//! Tests of the whole command that need no outside tool and no real data.

#[path = "../support/mod.rs"]
mod support;

mod build;
mod conformance;
mod drawn_maps;
mod inspect;
mod layout;
mod mutation;
mod output_faults;
mod project;
mod report;
mod stage;
mod synth;
mod usage;
mod verify;
mod vendor;
