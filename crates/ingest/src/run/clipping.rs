//! Cuts the features that were read inside a polygon's box to the polygon itself.

use crate::model::extent::Hull;
use crate::model::outline::Outline;
use crate::model::reasons::OUTSIDE_CLIP;
use crate::read::collector::{Collector, Harvest};
use crate::read::listings;
use crate::work::parallel;
use crate::work::spill::{Batch, decode};
use crate::{Class, Feature, Position, Resources, Result, Sample};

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
            let feature: Feature<Position> = decode(bytes)?;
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
