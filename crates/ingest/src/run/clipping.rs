//! The clip area. Sources are read inside its box, and then cut to its polygon if it has one.

use crate::model::extent::{Hull, Window};
use crate::model::glance::FeatureHead;
use crate::model::outline::Outline;
use crate::model::reasons::OUTSIDE_CLIP;
use crate::read::collector::{Collector, Harvest};
use crate::read::{gis, listings};
use crate::work::parallel;
use crate::work::spill::{Batch, decode};
use crate::{Class, Feature, Position, Resources, Result, Sample, Settings};

pub(super) fn area(
    settings: &Settings,
    resources: &Resources,
) -> Result<(Option<Window>, Option<Outline>)> {
    let polygon = settings.clip_polygon.as_ref();
    let outline = polygon
        .map(|it| gis::clip_file::read(it, resources))
        .transpose()?;
    let window = match (&outline, settings.clip) {
        (Some(outline), None) => Some(outline.window),
        (_, edges) => edges
            .or(settings.grid.coverage())
            .and_then(Window::from_degrees),
    };
    Ok((window, outline))
}

pub(super) fn cut_features(
    collector: &mut Collector,
    outline: &Outline,
    resources: &Resources,
) -> Result<()> {
    let features = std::mem::replace(&mut collector.features, resources.spill()).finish()?;
    // The labels that are added again below are listed already.
    let listings = collector.listings.take();
    let statistics = &mut collector.statistics;
    (statistics.points, statistics.lines, statistics.areas) = (0, 0, 0);
    collector.extent = Hull::default();
    let (window, layers) = (collector.clip, collector.layers.clone());
    let cut = |batch: Batch| {
        let mut harvest = Harvest::new(window);
        for (_, bytes) in batch.records() {
            let (_, feature): (FeatureHead, Feature<Position>) = decode(bytes)?;
            // The sea is made from the whole shore, so that stays as it is.
            if matches!(feature.class, Class::Coastline | Class::Sea | Class::Land) {
                harvest.add(feature);
            } else if let Some(geometry) = outline.cut(feature.geometry) {
                harvest.add(Feature {
                    geometry,
                    ..feature
                });
            } else {
                let sample = || Sample::new(feature.source.describe(&layers), None);
                harvest.notices.add(OUTSIDE_CLIP, sample);
            }
        }
        Ok(harvest)
    };
    parallel::ordered(features.parted(|_, _| true), cut, |harvest| {
        collector.take(harvest)
    })?;
    collector.listings = listings
        .map(|all| listings::cut(all, outline, resources))
        .transpose()?;
    Ok(())
}
