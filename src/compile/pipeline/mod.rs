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
use runner::Early;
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

/// An edition's part of the OpenStreetMap sources.
pub(crate) struct Cutting {
    pub(crate) path: PathBuf,
    /// The input files as they were, and still are.
    pub(crate) inputs: Vec<FileDigest>,
}

/// The same, with a cutting in the place of the OpenStreetMap sources.
pub(crate) fn build_from(
    project: &Project,
    cutting: Option<Cutting>,
    output: &Path,
    options: &Options,
) -> Result<Report, Error> {
    let mut project = project.resolve()?;
    let hashed = use_cutting(&mut project, cutting);
    build_resolved(&project, &hashed, output, options).map_err(|error| project.locate(error))
}

/// Returns the inputs that were hashed for the cutting.
pub(crate) fn use_cutting(project: &mut Resolved, cutting: Option<Cutting>) -> Vec<FileDigest> {
    let (path, inputs) = cutting.map(|it| (it.path, it.inputs)).unzip();
    project.settings.cutting = path;
    inputs.unwrap_or_default()
}

fn build_resolved(
    project: &Resolved,
    hashed: &[FileDigest],
    output: &Path,
    options: &Options,
) -> Result<Report, Error> {
    let input_files = project.input_files();
    let release = Release::claim(output, &input_files, options)?;
    let mut runner = Runner::new(options)?;
    let settings = project.settings.clone();

    let dataset = runner.run(Stage::Ingest, |resources| ingest(&settings, resources))?;
    let geometry = kiwic_parcels::geometry(dataset.grid(), &settings.layout)?;
    let inputs = match options.report {
        Some(_) => runner.run(Stage::Checksums, |_| {
            FileDigest::of_inputs(&input_files, hashed)
        })?,
        None => Vec::new(),
    };

    let ((routing, region_frames), (map, parcel_frames), (search, index)) =
        regions_parcels_and_search(&dataset, &settings, &mut runner)?;

    let (grid, ingest) = (GridFacts::of(&dataset), dataset.statistics().clone());
    let content = Content {
        settings,
        inputs,
        grid,
        ingest,
        routing,
        map,
        search,
    };
    let frames = (vec![region_frames, parcel_frames], index);
    std::thread::scope(|scope| {
        // Freeing its temporary files takes a while.
        scope.spawn(|| drop(dataset));
        release.emit(content, &geometry, frames, runner)
    })
}

type Routing = (kiwic_regions::Statistics, FrameFile);
type Map = (kiwic_parcels::Statistics, FrameFile);
type Index = (index::Statistics, Option<FrameFile>);

/// Each has steps for one thread alone, so the index is built beside the others where the limits allow.
fn regions_parcels_and_search(
    dataset: &Dataset,
    settings: &Settings,
    runner: &mut Runner,
) -> Result<(Routing, Map, Index), Error> {
    std::thread::scope(|scope| {
        let mut early = None;
        let has_room = runner.may_start_early() && dataset.has_room_for_index();
        if has_room && without_index(settings).is_none() {
            let writer = FrameWriter::temporary(runner.scratch())?;
            let work = |resources: &_| index::build(dataset, true, resources, writer);
            early = Some(runner.start_early(scope, work)?);
        }
        let writer = FrameWriter::temporary(runner.scratch())?;
        let routing = runner.run(Stage::Regions, |resources| {
            regions(dataset, settings, resources, writer)
        })?;
        dataset.release_network();
        let writer = FrameWriter::temporary(runner.scratch())?;
        let map = runner.run(Stage::Parcels, |resources| {
            parcels(dataset, settings, Shard::WHOLE, resources, writer)
        })?;
        let index = search(dataset, settings, &map.0, early, runner)?;
        Ok((routing, map, index))
    })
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
) -> Result<Routing, Error> {
    let statistics = kiwic_regions::build(dataset, &settings.routing, resources, &mut writer)?;
    Ok((statistics, writer.finish()?))
}

pub(crate) fn parcels(
    dataset: &Dataset,
    settings: &Settings,
    shard: Shard,
    resources: &Resources,
    mut writer: FrameWriter,
) -> Result<Map, Error> {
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

/// Builds the search index, if the disc is to have kiwic's, for this map. An `early` one took
/// every path to be in the map.
pub(crate) fn search(
    dataset: &Dataset,
    settings: &Settings,
    map: &kiwic_parcels::Statistics,
    early: Option<Early<(index::Statistics, FrameFile)>>,
    runner: &mut Runner,
) -> Result<Index, Error> {
    if let Some(statistics) = without_index(settings) {
        return Ok((statistics, None));
    }
    let (statistics, frames) = runner.run(Stage::Search, |resources| {
        match early.filter(|_| has_all_paths(map)) {
            Some(early) => early.finish(resources),
            None => {
                let writer = FrameWriter::temporary(&resources.temp_dir)?;
                index::build(dataset, has_all_paths(map), resources, writer)
            }
        }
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
