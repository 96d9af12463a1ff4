//! An image's content, back as GIS data. One frame is in memory at a time.

mod geojson;
mod map;
mod routing;

use std::io::{self, Write};

use kiwic_emit::{Image, LevelGeometry};

use self::geojson::Collection;
use super::atlas;
use super::atlas::Sheet;
use super::geo_box::GeoBox;
use crate::Error;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Layer {
    /// One line for each link
    Roads,
    /// Water, greens and sites
    Areas,
    /// Rivers, railways and boundaries
    Lines,
    /// Labels and symbols
    Names,
    /// The outline of each frame
    Parcels,
    /// The box of each routing region
    Regions,
    /// The nodes and links of the routing graph
    Graph,
}

pub(crate) struct Selection<'a> {
    pub level: &'a LevelGeometry,
    pub layers: &'a [Layer],
    /// Only the parcels and regions that overlap it.
    pub area: Option<GeoBox>,
}

impl Selection<'_> {
    fn has(&self, layer: Layer) -> bool {
        self.layers.contains(&layer)
    }
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum ExportError {
    #[error(transparent)]
    Reading(#[from] Error),
    #[error(transparent)]
    Writing(#[from] io::Error),
}

impl From<kiwic_emit::Error> for ExportError {
    fn from(cause: kiwic_emit::Error) -> Self {
        Self::Reading(cause.into())
    }
}

/// Returns the number of features.
pub(crate) fn write(
    image: &Image,
    selection: &Selection,
    out: &mut dyn Write,
) -> Result<u64, ExportError> {
    let mut collection = Collection::begin(out)?;
    let area = selection.area.unwrap_or(GeoBox::WORLD);
    for sheet in Sheet::within(image, selection.level, &area)? {
        map::write(image, selection, &sheet, &mut collection)?;
    }
    if selection.has(Layer::Regions) || selection.has(Layer::Graph) {
        for region in atlas::regions(image, selection.level)? {
            let is_wanted = |area: GeoBox| {
                region
                    .bounds
                    .is_some_and(|bounds| area.overlaps(&bounds.into()))
            };
            if selection.area.is_none_or(is_wanted) {
                routing::write(image, selection, &region, &mut collection)?;
            }
        }
    }
    Ok(collection.finish()?)
}
