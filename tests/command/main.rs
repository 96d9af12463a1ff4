//! Tests of the whole command that need no outside tool and no real data.

#[path = "../support/mod.rs"]
mod support;

mod build;
mod conformance;
mod diff;
mod drawn_maps;
mod drawn_tiling;
mod editions;
mod export;
mod formats;
mod init;
mod inspect;
mod iso;
mod layout;
mod like;
mod map_content;
mod mutation;
mod output_faults;
mod overpass;
mod project;
mod released;
mod render;
mod report;
mod route;
mod search;
mod stage;
mod synth;
mod usage;
mod vendor;
mod verify;
mod view;
