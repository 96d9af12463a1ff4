//! A whole build in one process: ingest, regions, parcels, search, emit.

mod digest;
mod gates;
mod options;
mod release;
mod report;
mod runner;
mod summary;

use std::path::{Path, PathBuf};

pub(crate) use digest::{FileDigest, sha256};
use kiwic_emit::{FrameFile, FrameWriter};
use kiwic_ingest::{Dataset, Resources};
use kiwic_parcels::Shard;
pub use options::{Options, ProgressHook, Stage};
pub(crate) use release::{Release, check_report};
pub use report::Report;
pub(crate) use report::{Content, GridFacts, StageTime};
pub(crate) use runner::Runner;

use super::project::{Resolved, Settings};
use super::{drawing, index};
use crate::{Error, Project};

/// Compiles a project into `output`: a folder, or a disc image if its name ends in `.iso`.
///
/// The output changes in one step, once the new disc is complete. The same project and sources
/// always give the same bytes.
///
/// ```no_run
/// let project = kiwic::Project::from_sources(["malta.osm.pbf"]);
/// let report = kiwic::build(&project, "malta.iso", &kiwic::Options::default())?;
/// println!("{report}");
/// # Ok::<(), kiwic::Error>(())
/// ```
pub fn build(
    project: &Project,
    output: impl AsRef<Path>,
    options: &Options,
) -> Result<Report, Error> {
    build_from(project, None, output.as_ref(), options)
}

/// The same, with a cutting in the place of the OpenStreetMap sources.
pub(crate) fn build_from(
    project: &Project,
    cutting: Option<PathBuf>,
    output: &Path,
    options: &Options,
) -> Result<Report, Error> {
    let mut project = project.resolve()?;
    project.settings.cutting = cutting;
    build_resolved(&project, output, options).map_err(|error| project.locate(error))
}

fn build_resolved(project: &Resolved, output: &Path, options: &Options) -> Result<Report, Error> {
    let input_files = project.input_files();
    let release = Release::claim(output, &input_files, options)?;
    let mut runner = Runner::new(options)?;
    let settings = project.settings.clone();

    let mut dataset = runner.run(Stage::Ingest, |resources| ingest(&settings, resources))?;
    let geometry = kiwic_parcels::geometry(dataset.grid(), &settings.layout)?;
    let inputs = match options.report {
        Some(_) => runner.run(Stage::Checksums, |_| FileDigest::of_inputs(&input_files))?,
        None => Vec::new(),
    };

    let writer = FrameWriter::temporary(runner.scratch())?;
    let (routing, region_frames) = runner.run(Stage::Regions, |resources| {
        regions(&dataset, &settings, resources, writer)
    })?;
    dataset.release_network();

    let writer = FrameWriter::temporary(runner.scratch())?;
    let (map, parcel_frames) = runner.run(Stage::Parcels, |resources| {
        parcels(&dataset, &settings, Shard::WHOLE, resources, writer)
    })?;

    let (search, index) = search(&dataset, &settings, &map, &mut runner)?;

    let (grid, ingest) = (GridFacts::of(&dataset), dataset.statistics().clone());
    drop(dataset);
    let content = Content {
        settings,
        inputs,
        grid,
        ingest,
        routing,
        map,
        search,
    };
    release.emit(
        content,
        &geometry,
        (vec![region_frames, parcel_frames], index),
        runner,
    )
}

pub(crate) fn ingest(settings: &Settings, resources: &Resources) -> Result<Dataset, Error> {
    let mut settings = settings.for_ingest();
    drawing::replace_sources(&mut settings.sources, &resources.temp_dir)?;
    Ok(kiwic_ingest::ingest(&settings, resources)?)
}

pub(crate) fn regions(
    dataset: &Dataset,
    settings: &Settings,
    resources: &Resources,
    mut writer: FrameWriter,
) -> Result<(kiwic_regions::Statistics, FrameFile), Error> {
    let statistics = kiwic_regions::build(dataset, &settings.routing, resources, &mut writer)?;
    Ok((statistics, writer.finish()?))
}

pub(crate) fn parcels(
    dataset: &Dataset,
    settings: &Settings,
    shard: Shard,
    resources: &Resources,
    mut writer: FrameWriter,
) -> Result<(kiwic_parcels::Statistics, FrameFile), Error> {
    let geometry = kiwic_parcels::geometry(dataset.grid(), &settings.layout)?;
    let statistics = kiwic_parcels::build(
        dataset,
        &settings.for_parcels(),
        &geometry,
        shard,
        resources,
        &mut writer,
    )?;
    Ok((statistics, writer.finish()?))
}

/// Builds the search index, if the disc is to have kiwic's, for this map.
pub(crate) fn search(
    dataset: &Dataset,
    settings: &Settings,
    map: &kiwic_parcels::Statistics,
    runner: &mut Runner,
) -> Result<(index::Statistics, Option<FrameFile>), Error> {
    if let Some(statistics) = without_index(settings) {
        return Ok((statistics, None));
    }
    let writer = FrameWriter::temporary(runner.scratch())?;
    let (statistics, frames) = runner.run(Stage::Search, |resources| {
        index::build(dataset, has_all_paths(map), resources, writer)
    })?;
    Ok((statistics, Some(frames)))
}

/// What the report says of the search index, if the settings leave it out.
pub(crate) fn without_index(settings: &Settings) -> Option<index::Statistics> {
    match settings.search.is_wanted() {
        true => settings
            .for_emit()
            .index_obstacle()
            .map(index::Statistics::left_out),
        false => Some(index::Statistics::default()),
    }
}

pub(crate) fn has_all_paths(map: &kiwic_parcels::Statistics) -> bool {
    map.notices.count(kiwic_parcels::THINNED_PATH.name()) == 0
}
