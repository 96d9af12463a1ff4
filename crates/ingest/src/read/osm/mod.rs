//! OpenStreetMap sources. All of a build's files share one id space, so they may overlap.
//!
//! Each file is decoded once, in parallel, into stores that sort by id. Relations then leave notes
//! for their members, and nodes, ways and relations are resolved in that order. So neither the
//! files' order nor that of their elements changes the result, and memory holds only what is kept.

mod addresses;
mod areas;
mod cutter;
mod cutting;
mod element;
mod files;
mod intake;
mod meaning;
mod multipolygon;
mod nesting;
mod node_table;
mod nodes;
mod pbf;
mod places;
mod protobuf;
mod records;
mod relations;
mod restriction;
mod restriction_tags;
mod store;
mod tags;
mod textual;
mod vertices;
mod ways;
mod whereabouts;

use addresses::Streets;
pub(crate) use cutter::{Area, cut};
pub(crate) use files::claims;
pub use files::has_osm_name;
use nodes::Known;
use relations::Mailboxes;
use store::Store;
use tags::Dialects;
pub(crate) use tags::profile;
use vertices::Vertices;

use super::collector::Collector;
use crate::work::progress::Progress;
use crate::{Resources, Result, Settings, Source};

/// Reads all of a build's OpenStreetMap files into the collector.
pub(crate) fn read(
    sources: &[&Source],
    settings: &Settings,
    resources: &Resources,
    progress: &Progress,
    collector: &mut Collector,
) -> Result<()> {
    if sources.is_empty() {
        return Ok(());
    }
    let dialects = &Dialects::new(settings, sources.len() < settings.sources.len())?;
    let mut store = Store::fill(resources, &mut collector.statistics, |take| {
        if let Some(path) = &settings.cutting {
            return cutting::read(path, dialects.tags(false), take);
        }
        let mut numbers = 0..;
        sources.iter().try_for_each(|source| {
            let file = (
                source.path.as_path(),
                dialects.tags(source.is_first_drawing),
            );
            files::read(file, &mut numbers, progress, &mut *take)
        })
    })?;

    let mut relations = resources.spill();
    let mailboxes = Mailboxes {
        nodes: &mut store.tagged_nodes,
        ways: &mut store.ways,
        relations: &mut relations,
    };
    let streets = relations::announce(&store.relations.finish()?, dialects, mailboxes)?;
    let (pages, interpolated) = (store.nodes.page_count(), store.interpolated.len());
    (collector.needs).add_index(pages, interpolated, streets.len());
    let ways = store.ways.finish()?;
    let known = Known {
        dialects,
        nodes: &store.nodes,
        streets: &Streets::new(streets, &ways, dialects)?,
    };
    let mut vertices = Vertices::new(known.nodes);
    let (places, houses) = nodes::resolve(
        (&store.tagged_nodes.finish()?, store.interpolated),
        known,
        &mut vertices,
        collector,
    )?;
    ways::resolve(
        &ways,
        (known, &places, &houses),
        (&mut vertices, &mut relations),
        (resources, progress),
        collector,
    )?;
    drop((ways, houses));
    areas::resolve(
        &relations.finish()?,
        (known, &places),
        &mut vertices,
        collector,
    )?;
    collector.check_budget(resources)?;
    vertices.finish(known.nodes, &mut collector.road_map)
}
