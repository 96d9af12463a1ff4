//! Checks a search index that kiwic wrote. Each file is read up to its first fault.

use rayon::prelude::*;

use super::link_ids::{Parcels, id_runs};
use crate::codec::index_rules::SEARCH_LINK_IN_MAP;
use crate::codec::trace::Trace;
use crate::disc::file::DiscFile;
use crate::frames::LinkIds;
use crate::image::recover;
use crate::index::{PLACE_FILE, STREET_FILE, places, streets};
use crate::{Fault, Image, Result};

/// The frames that are decoded side by side.
const BATCH: usize = 256;

pub(super) fn check(image: &Image, finest: &Parcels, trace: &Trace) -> Result<()> {
    if !image.has_own_index() {
        return Ok(());
    }
    let check_streets = |file| check_streets(image, file, finest);
    let (streets, others) = rayon::join(
        || image.files.file(STREET_FILE).map(check_streets).transpose(),
        || {
            [
                image.check_index_root(),
                image.files.file(PLACE_FILE).map_or(Ok(()), places::walk),
                image.open_lookup().and_then(|mut lookup| lookup.check()),
            ]
        },
    );
    for outcome in others {
        recover(Some(trace), outcome)?;
    }
    let missing = recover(Some(trace), streets)?.flatten();
    trace
        .faults
        .borrow_mut()
        .extend(missing.unwrap_or_default());
    Ok(())
}

/// The error is for a fault of the file itself; the faults are for links that the map lacks.
fn check_streets(image: &Image, file: &DiscFile, finest: &Parcels) -> Result<Vec<Fault>> {
    let level = image.geometry().levels().first();
    let level = level.filter(|level| level.map_frames.basic > 0 && finest.complete);
    let runs = level.map(|_| map_links(image, finest)).transpose()?;
    let mut faults = Vec::new();
    streets::walk(file, |range, link, offset| {
        let (Some(level), Some(runs)) = (level, &runs) else {
            return;
        };
        let run = runs.get(runs.partition_point(|run| run.last < link));
        if run.is_none_or(|run| run.first > link) {
            let message = format!("no parcel of level {} has link {link}", level.level);
            let fault = Fault::new(SEARCH_LINK_IN_MAP, file.name(), offset, message);
            faults.push(fault.within(format_args!("range {range}")));
        }
    })?;
    Ok(faults)
}

/// The ids of all links of the finest level, as ascending runs.
fn map_links(image: &Image, finest: &Parcels) -> Result<Vec<LinkIds>> {
    let (mut runs, mut joined) = (Vec::<LinkIds>::new(), 0);
    for batch in finest.sound.chunks(BATCH) {
        let found = batch
            .par_iter()
            .map(|parcel| Ok(id_runs(&image.roads(parcel)?.1)));
        runs.extend(found.collect::<Result<Vec<_>>>()?.concat());
        if runs.len() > 2 * joined {
            super::link_ids::join_runs(&mut runs);
            joined = runs.len();
        }
    }
    super::link_ids::join_runs(&mut runs);
    Ok(runs)
}
