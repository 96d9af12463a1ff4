//! Tests of whole discs. Expected bytes come from the specification's tables or the commercial disc.

mod commercial_disc;
mod damage;
mod neighbours;
mod other_forms;
mod parcel_tables;
mod random_layouts;
mod refusals;
mod region_tables;
mod sample;
