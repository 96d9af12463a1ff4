//! Checks that the routing graph and the guidance name links that the finest map level has, and
//! that its parcels list the regions of their links.

use std::collections::BTreeSet;
use std::ops::Range;

use rayon::prelude::*;

use super::graph::{Located, region_fault};
use crate::codec::frame_rules;
use crate::frames::{GuidanceFrame, LinkIds, RoadFrame};
use crate::image::frames::frame_path;
use crate::records::map_header::REGION_LIST_OFFSET;
use crate::records::parcel_list::List;
use crate::{Fault, Image, LevelGeometry, Parcel, Region, RegionId, Result, Span};

/// The ids that are held in memory at once, at 5 bytes each. The frames are read again for every
/// such range that has routing links.
const WINDOW: u32 = 1 << 23;
/// The frames that are decoded side by side before their ids are entered in the window.
const BATCH: usize = 64;

/// The parcels of the finest level whose roads are free of faults of their own.
#[derive(Default)]
pub(super) struct Parcels {
    pub sound: Vec<Parcel>,
    /// Whether those are all of the level's.
    pub complete: bool,
}

/// What is known of a range of ids.
struct Window {
    ids: Range<u32>,
    /// The regions of the lowest level that hold each link, plus 1; a link has two ends.
    holders: Vec<[u16; 2]>,
    /// Whether a routing link runs along it and no map link has been seen yet.
    missing: Vec<bool>,
}

impl Window {
    fn starting_at(start: u32) -> Self {
        Self {
            ids: start..start + WINDOW,
            holders: vec![[0; 2]; WINDOW as usize],
            missing: vec![false; WINDOW as usize],
        }
    }

    /// Where those of `ids` that are in the window lie in its tables.
    fn indices(&self, ids: LinkIds) -> Range<usize> {
        let index = |id: u32| (id.clamp(self.ids.start, self.ids.end) - self.ids.start) as usize;
        index(ids.first)..index(ids.last + 1)
    }
}

struct Comparison<'a> {
    image: &'a Image,
    level: &'a LevelGeometry,
    regions: &'a [Region],
    parcels: &'a Parcels,
}

pub(super) fn check(image: &Image, regions: &[Region], parcels: &Parcels) -> Result<Vec<Fault>> {
    let finest = image.geometry().levels().first();
    let Some(level) = finest.filter(|level| level.map_frames.basic > 0 && !regions.is_empty())
    else {
        return Ok(Vec::new());
    };
    let comparison = Comparison {
        image,
        level,
        regions,
        parcels,
    };
    let (mut faults, mut start) = (Vec::new(), Some(0));
    while let Some(first) = start {
        let mut window = Window::starting_at(first);
        let (used, next) = comparison.enter_regions(&mut window)?;
        if !used.is_empty() {
            faults.extend(comparison.check_parcels(&mut window)?);
            if parcels.complete && window.missing[used].contains(&true) {
                faults.extend(comparison.missing_links(&window)?);
            }
        }
        start = next;
    }
    Ok(faults)
}

impl Comparison<'_> {
    /// The id runs of a region's cost records.
    fn runs(&self, region: &Region) -> Result<Vec<(LinkIds, u64)>> {
        let Located { frame, places, .. } = Located::read(self.image, region)?;
        Ok(frame
            .costs()
            .iter()
            .map(|cost| cost.ids)
            .zip(places.costs)
            .collect())
    }

    /// Returns how much of the window is in use, and the least id beyond it.
    fn enter_regions(&self, window: &mut Window) -> Result<(Range<usize>, Option<u32>)> {
        let lowest = self
            .image
            .region_levels()
            .first()
            .map(|lowest| lowest.level);
        let (mut used, mut next) = (0, None);
        for batch in self.regions.chunks(BATCH) {
            let runs: Vec<_> = batch
                .par_iter()
                .map(|region| self.runs(region))
                .collect::<Result<_>>()?;
            for (region, (ids, _)) in batch
                .iter()
                .zip(runs)
                .flat_map(|(region, runs)| std::iter::repeat(region).zip(runs))
            {
                if ids.last >= window.ids.end {
                    let beyond = ids.first.max(window.ids.end);
                    next = Some(beyond.min(next.unwrap_or(beyond)));
                }
                let indices = window.indices(ids);
                used = used.max(if indices.is_empty() { 0 } else { indices.end });
                window.missing[indices.clone()].fill(true);
                if Some(region.level) == lowest {
                    let holder = region.number + 1;
                    for holders in &mut window.holders[indices] {
                        holders[usize::from(![0, holder].contains(&holders[0]))] = holder;
                    }
                }
            }
        }
        Ok((0..used, next))
    }

    fn check_parcels(&self, window: &mut Window) -> Result<Vec<Fault>> {
        let mut faults = Vec::new();
        for batch in self.parcels.sound.chunks(BATCH) {
            let found: Vec<_> = batch
                .par_iter()
                .map(|parcel| self.check_parcel(parcel, window))
                .collect::<Result<_>>()?;
            for (runs, unlisted) in found {
                faults.extend(unlisted);
                for ids in runs {
                    let indices = window.indices(ids);
                    window.missing[indices].fill(false);
                }
            }
        }
        Ok(faults)
    }

    /// Returns the parcel's ids, and a fault for each region that it should list and does not.
    fn check_parcel(&self, parcel: &Parcel, window: &Window) -> Result<(Vec<LinkIds>, Vec<Fault>)> {
        let ((header, roads), mut faults) = (self.image.roads(parcel)?, Vec::new());
        let runs = id_runs(&roads);
        let (Some(frame), Some(lowest)) = (parcel.map, self.image.region_levels().first()) else {
            return Ok((runs, faults));
        };
        let (mut seen, mut previous) = (BTreeSet::from([0]), [0; 2]);
        for index in runs.iter().flat_map(|&ids| window.indices(ids)) {
            let holders = window.holders[index];
            if std::mem::replace(&mut previous, holders) == holders {
                continue;
            }
            for number in holders
                .into_iter()
                .filter(|&holder| seen.insert(holder))
                .map(|holder| holder - 1)
            {
                if !header.regions.contains(&RegionId {
                    level: lowest.level,
                    number,
                }) {
                    let id = window.ids.start + index as u32;
                    let message = format!(
                        "link {id} is in region {number} of routing level {}, which is not listed",
                        lowest.level
                    );
                    let fault = frame.span.fault(
                        frame_rules::PARCEL_LISTS_REGIONS,
                        REGION_LIST_OFFSET - 2,
                        message,
                    );
                    faults.push(fault.within("header").within(frame_path(
                        self.level,
                        parcel,
                        List::Map,
                    )));
                }
            }
        }
        Ok((runs, faults))
    }

    fn missing_links(&self, window: &Window) -> Result<Vec<Fault>> {
        let of_region = |region: &Region| {
            let fault = |(number, (ids, offset)): (usize, (LinkIds, u64))| {
                let id = window.ids.start
                    + window.indices(ids).find(|&index| window.missing[index])? as u32;
                let message = format!("no parcel of level {} has link {id}", self.level.level);
                Some(region_fault(
                    region,
                    frame_rules::ROUTING_LINK_IN_MAP,
                    (format!("link costs > cost {number}"), offset),
                    message,
                ))
            };
            Ok(self
                .runs(region)?
                .into_iter()
                .enumerate()
                .filter_map(fault)
                .collect())
        };
        let faults: Vec<Vec<Fault>> = self
            .regions
            .par_iter()
            .map(of_region)
            .collect::<Result<_>>()?;
        Ok(faults.concat())
    }
}

/// The ids of a frame's links, as ascending runs with gaps between them.
pub(super) fn id_runs(roads: &RoadFrame) -> Vec<LinkIds> {
    let mut runs: Vec<_> = roads
        .multilinks()
        .filter_map(|multilink| multilink.ids())
        .collect();
    join_runs(&mut runs);
    runs
}

/// Sorts runs of ids, and makes one of those that touch.
pub(super) fn join_runs(runs: &mut Vec<LinkIds>) {
    runs.sort_unstable();
    runs.dedup_by(|run, kept| {
        let touches = run.first <= kept.last + 1;
        if touches {
            kept.last = kept.last.max(run.last);
        }
        touches
    });
}

/// Reports the first run of the guidance `frame` that has an id which `roads` lacks.
pub(super) fn guidance_fault(
    frame: Span,
    guidance: &GuidanceFrame,
    roads: &RoadFrame,
) -> Option<Fault> {
    if guidance.is_empty() {
        return None;
    }
    let runs = id_runs(roads);
    let is_held = |ids: &LinkIds| {
        let run = runs.get(runs.partition_point(|run| run.last < ids.last));
        run.is_some_and(|run| run.first <= ids.first)
    };
    let LinkIds { first, last } = guidance
        .runs()
        .map(|(ids, _)| ids)
        .find(|ids| !is_held(ids))?;
    Some(frame.fault(
        frame_rules::GUIDANCE_LINK_IN_MAP,
        0,
        format!(
            "it guides along links {first} to {last}, but the parcel's roads do not have them all"
        ),
    ))
}
