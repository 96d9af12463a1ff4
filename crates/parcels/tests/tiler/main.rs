//! Builds small maps from OpenStreetMap XML, and reads them back from the verified image.

mod disc;
mod forms;
mod geometry;
mod labels;
mod roads;
mod scribbles;
mod sea;
mod source;
