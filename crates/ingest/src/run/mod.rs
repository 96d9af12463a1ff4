//! Runs ingest: reads every source, chooses the grid, and builds the network.

pub(crate) mod batches;
mod clipping;
pub(crate) mod cuttings;
pub(crate) mod dataset;
pub(crate) mod density;
mod stage_file;

use crate::read::collector::Collector;
use crate::read::{gis, osm};
use crate::work::progress::Progress;
use crate::{Dataset, Error, Grid, Resources, Result, Settings, Statistics, network};

/// Reads the sources into a dataset, on the threads of the current rayon pool.
///
/// The result depends only on the settings and the sources' content.
pub fn ingest(settings: &Settings, resources: &Resources) -> Result<Dataset> {
    settings.check()?;
    let paths = settings.sources.iter().map(|source| source.path.as_path());
    let progress = Progress::new(paths, resources);
    let (clip, outline) = clipping::area(settings, resources)?;
    let mut collector = Collector::new(settings, clip, resources);
    collector.needs.clip_points = outline.as_ref().map_or(0, |it| it.corners as u64);
    let mut osm_sources = Vec::new();
    let mut gis_sources = Vec::new();
    for (index, source) in settings.sources.iter().enumerate() {
        if osm::claims(&source.path)? {
            gis::check_osm_source(source, index)?;
            osm_sources.push(source);
        } else {
            gis_sources.push((index, source));
        }
    }
    // OpenStreetMap goes first: its node table becomes the start of the list of vertices.
    osm::read(&osm_sources, settings, resources, &progress, &mut collector)?;
    gis::read(&gis_sources, settings, resources, &progress, &mut collector)?;
    collector.finish()?;
    if let Some(outline) = &outline {
        clipping::cut_features(&mut collector, outline, resources)?;
    }

    let Collector {
        clip,
        features,
        listings,
        mut extent,
        road_map,
        layers,
        mut statistics,
        has_room_for_index,
        needs,
        ..
    } = collector;
    let (search_bytes, tiling_bytes) = (needs.search_bytes(), needs.tiling_bytes());
    drop(needs);
    let road_map = network::prepare(
        road_map,
        (clip, outline.as_ref()),
        &layers,
        &mut extent,
        &mut statistics.notices,
    )?;
    let features = features.finish()?;
    let listings = listings.unwrap_or_else(|| resources.spill()).finish()?;
    let extent = extent.window().ok_or_else(|| {
        nothing_kept(settings, [clip.is_some(), listings.size() > 0], &statistics)
    })?;
    let grid = Grid::choose(&settings.grid, extent)?;
    let context = network::Context {
        grid: &grid,
        layers: &layers,
        driving_side: settings.driving_side,
        resources,
        progress: &progress,
    };
    let (network, roads) = network::build(&road_map, &context, &mut statistics)?;
    let bounds = clip.map_or(grid.bounds(), |clip| grid.window(clip));
    Ok(Dataset {
        bounds,
        data_bounds: grid.window(extent),
        extent: Some(extent),
        has_room_for_index,
        search_bytes,
        tiling_bytes,
        density: Default::default(),
        grid,
        layers,
        network: network.into(),
        statistics,
        features,
        roads,
        listings,
    })
}

fn nothing_kept(
    settings: &Settings,
    [clipped, has_listings]: [bool; 2],
    statistics: &Statistics,
) -> Error {
    let files: Vec<_> = settings
        .sources
        .iter()
        .map(|source| source.path.display().to_string())
        .collect();
    let lacks_nodes = statistics
        .notices
        .count(crate::model::reasons::MISSING_NODES.name())
        > 0;
    let no_match = |remedy| {
        format!(
            "no feature with a position matches a rule; {remedy} under [profile] in a project file"
        )
    };
    let cause = match () {
        _ if lacks_nodes => "the ways come without their nodes".into(),
        _ if clipped => {
            no_match("check `clip` (west, south, east, north) and `grid`, or add rules")
        }
        _ if has_listings => {
            "addresses and places serve only the search; add a source of roads".into()
        }
        _ => no_match("add rules"),
    };
    Error::Data(format!(
        "{}: nothing to put on the map: {cause}",
        files.join(", ")
    ))
}
