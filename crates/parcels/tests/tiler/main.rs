//! Builds small maps from OpenStreetMap XML, and reads them back from the verified image.

mod areas;
mod disc;
mod forms;
mod geometry;
mod labels;
mod roads;
mod scribbles;
mod scripts;
mod sea;
mod source;
mod street_names;
