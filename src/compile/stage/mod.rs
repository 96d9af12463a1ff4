//! A build in stages, which may run on different machines that share a folder.

mod cut;
mod folder;
mod inputs;
mod part;

use std::num::NonZeroU32;
use std::path::{Path, PathBuf};

pub(crate) use cut::cut;
use folder::Stamp;
pub(crate) use folder::WorkFolder;
use inputs::Input;
use kiwic_emit::{FrameFile, FrameWriter};
use kiwic_ingest::{Dataset, Resources};
use kiwic_parcels::Shard;
use part::{Flaw, Part};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::pipeline::{Content, FileDigest, GridFacts, Release, Runner, sha256};
use super::project::edition::stem;
use super::project::{Resolved, Settings};
use super::{index, pipeline};
use crate::{Error, Options, Project, Report, Stage};

/// What the later stages need to know, so that they take no project of their own.
#[derive(Serialize, Deserialize)]
struct Origin {
    settings: Settings,
    inputs: Vec<Input>,
    edition: Option<String>,
}

type ShardStamp = Stamp<kiwic_parcels::Statistics>;

/// `edition` is the name of the one that the project stands for.
pub(crate) fn ingest(
    (edition, project): (Option<String>, &Project),
    work: &WorkFolder,
    options: &Options,
) -> Result<String, Error> {
    let mut resolved = resolve_absolute(project)?;
    let hashed = pipeline::use_cutting(&mut resolved, work.cutting(project)?);
    ingest_resolved((edition, &resolved), &hashed, work, options)
        .map_err(|error| resolved.locate(error))
}

/// Later stages may run in another directory.
fn resolve_absolute(project: &Project) -> Result<Resolved<'_>, Error> {
    let here = std::env::current_dir().map_err(|cause| Error::reading(".".as_ref(), cause))?;
    let mut project = project.resolve()?;
    project.make_absolute(&here);
    Ok(project)
}

fn ingest_resolved(
    (edition, project): (Option<String>, &Resolved),
    hashed: &[FileDigest],
    work: &WorkFolder,
    options: &Options,
) -> Result<String, Error> {
    let (draft, mut runner) = (work.draft(Part::Dataset)?, Runner::new(options)?);
    let settings = project.settings.clone();
    let described = serde_json::to_string(&settings)
        .map_err(|cause| Error::usage(format!("a stamp cannot hold this project: {cause}")))?;
    // Hashed first, so that a source that changes while it is read makes the dataset stale.
    let inputs = runner.run(Stage::Checksums, |_| {
        Input::all(&project.input_files(), hashed)
    })?;
    runner.run(Stage::Ingest, |resources| {
        let dataset = pipeline::ingest(&settings, resources)?;
        // A layout that does not fit the grid fails once here, not in every shard.
        kiwic_parcels::geometry(dataset.grid(), &settings.layout)?;
        Ok(dataset.save(&draft.path)?)
    })?;
    let hashes: String = inputs
        .iter()
        .filter_map(|input| input.digest.sha256.as_deref())
        .collect();
    let build = sha256((described + &hashes).as_bytes());
    draft.commit(&Stamp {
        build,
        times: runner.times,
        facts: Origin {
            settings,
            inputs,
            edition,
        },
    })
}

pub(crate) fn regions(work: &WorkFolder, options: &Options) -> Result<String, Error> {
    let mut runner = Runner::new(options)?;
    let (
        Stamp {
            build,
            facts: origin,
            ..
        },
        dataset,
    ) = open_dataset(work, &runner, Some(&runner.resources()))?;
    let draft = work.draft(Part::Regions)?;
    let writer = FrameWriter::create(&draft.path)?;
    let (facts, _) = runner.run(Stage::Regions, |resources| {
        pipeline::regions(&dataset, &origin.settings, resources, writer)
    })?;
    draft.commit(&Stamp {
        build,
        times: runner.times,
        facts,
    })
}

pub(crate) fn parcels(work: &WorkFolder, shard: Shard, options: &Options) -> Result<String, Error> {
    let mut runner = Runner::new(options)?;
    let (
        Stamp {
            build,
            facts: origin,
            ..
        },
        dataset,
    ) = open_dataset(work, &runner, None)?;
    dataset.check_budget_for_map(&runner.resources())?;
    let draft = work.draft(Part::Parcels(shard))?;
    let writer = FrameWriter::create(&draft.path)?;
    let (facts, _) = runner.run(Stage::Parcels, |resources| {
        pipeline::parcels(&dataset, &origin.settings, shard, resources, writer)
    })?;
    draft.commit(&Stamp {
        build,
        times: runner.times,
        facts,
    })
}

pub(crate) fn search(work: &WorkFolder, options: &Options) -> Result<String, Error> {
    let mut runner = Runner::new(options)?;
    let (stamp, dataset) = open_dataset(work, &runner, None)?;
    if pipeline::without_index(&stamp.facts.settings).is_some() {
        return Ok("The project has no search index to build\n".into());
    }
    let draft = work.draft(Part::Search)?;
    let writer = FrameWriter::create(&draft.path)?;
    let (facts, _) = runner.run(Stage::Search, |resources| {
        index::build(&dataset, true, resources, writer)
    })?;
    draft.commit(&Stamp {
        build: stamp.build,
        times: runner.times,
        facts,
    })
}

/// The whole name of this edition, which must be the one that ingest has read.
pub(crate) fn edition_in(work: &WorkFolder, name: &str) -> Result<String, Error> {
    let Origin { edition, .. } = work.facts(Part::Dataset)?;
    edition
        .filter(|own| stem(own) == stem(name))
        .ok_or_else(|| {
            let folder = work.0.display();
            Error::usage(format!(
                "--edition {name}: ingest has not read this edition into {folder}"
            ))
        })
}

pub(crate) fn emit(
    work: &WorkFolder,
    shards: Option<NonZeroU32>,
    output: &Path,
    options: &Options,
) -> Result<Report, Error> {
    let mut runner = Runner::new(options)?;
    let (
        Stamp {
            build,
            mut times,
            facts: Origin {
                settings, inputs, ..
            },
        },
        dataset,
    ) = open_dataset(work, &runner, None)?;
    let geometry = kiwic_parcels::geometry(dataset.grid(), &settings.layout)?;
    let (grid, ingest) = (GridFacts::of(&dataset), dataset.statistics().clone());
    let inputs: Vec<_> = inputs.into_iter().map(|input| input.digest).collect();
    let input_files: Vec<_> = inputs
        .iter()
        .map(|input| PathBuf::from(&input.path))
        .collect();
    let release = Release::claim(output, &input_files, options)?;

    let regions: Stamp<kiwic_regions::Statistics> = work.open(Part::Regions, Some(&build))?;
    let shards = runner.install(|| open_shards(work, shards, &build))?;
    let parts = [Part::Regions]
        .into_iter()
        .chain(shards.iter().map(|(part, _)| *part));
    let frames = parts
        .map(|part| FrameFile::open(&work.data_path(part)))
        .collect::<Result<_, _>>()?;
    let parcels = shards
        .into_iter()
        .map(|(_, stamp)| stamp)
        .reduce(merge)
        .expect("there is at least one shard");

    times.extend(regions.times.into_iter().chain(parcels.times));
    runner.times = times;
    // The stage of its own takes every path to be in the map. Without that stage, emit does its work.
    let is_ready = work.has(Part::Search) && pipeline::has_all_paths(&parcels.facts);
    let (search, index) = if is_ready && pipeline::without_index(&settings).is_none() {
        let stamp: Stamp<index::Statistics> = work.open(Part::Search, Some(&build))?;
        runner.times.extend(stamp.times);
        (
            stamp.facts,
            Some(FrameFile::open(&work.data_path(Part::Search))?),
        )
    } else {
        pipeline::search(&dataset, &settings, &parcels.facts, None, &mut runner)?
    };
    drop(dataset);
    let content = Content {
        settings,
        inputs,
        grid,
        ingest,
        routing: regions.facts,
        map: parcels.facts,
        search,
    };
    release.emit(content, &geometry, (frames, index), runner)
}

/// The network is read only if there are resources for it.
fn open_dataset(
    work: &WorkFolder,
    runner: &Runner,
    for_network: Option<&Resources>,
) -> Result<(Stamp<Origin>, Dataset), Error> {
    let stamp: Stamp<Origin> = runner.install(|| work.open(Part::Dataset, None))?;
    let path = work.data_path(Part::Dataset);
    if let Some(input) = stamp.facts.inputs.iter().find(|input| input.has_changed()) {
        return Err(Part::Dataset.refuse(
            path,
            Flaw::Stale(format!("{} has changed", input.digest.path)),
        ));
    }
    Ok((stamp, Dataset::open(&path, for_network)?))
}

/// One complete set of shards. Where the folder holds several sets and none is complete, the
/// error is about the one that is furthest along.
fn open_shards(
    work: &WorkFolder,
    count: Option<NonZeroU32>,
    build: &str,
) -> Result<Vec<(Part, ShardStamp)>, Error> {
    let open_set = |count: u32| {
        let parts = (1..=count)
            .into_par_iter()
            .filter_map(|number| Shard::new(number, count))
            .map(Part::Parcels);
        parts
            .map(|part| Ok((part, work.open(part, Some(build))?)))
            .collect::<Vec<Result<_, Error>>>()
    };
    let counts = match count {
        Some(count) => [count.get()].into(),
        None => work.shard_counts()?,
    };
    let progress =
        |set: &Vec<Result<_, _>>| (set.iter().all(Result::is_ok), set.iter().flatten().count());
    let best = counts.into_iter().map(open_set).max_by_key(progress);
    best.unwrap_or_else(|| open_set(1)).into_iter().collect()
}

fn merge(mut whole: ShardStamp, later: ShardStamp) -> ShardStamp {
    whole.facts.merge(later.facts);
    whole
        .times
        .iter_mut()
        .zip(later.times)
        .for_each(|(sum, time)| sum.seconds += time.seconds);
    whole
}
