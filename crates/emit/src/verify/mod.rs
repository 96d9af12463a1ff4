//! The conformance check. The decoders report what a record's own bytes show; this module leads
//! them over the whole disc and adds the rules that span records.

mod claims;
mod graph;
mod link_ids;
mod parcels;
mod regions;
mod scope;
mod search;

use schemars::JsonSchema;
use serde::Serialize;

use self::claims::Claims;
pub use self::scope::{MadeBy, NotApplied};
use crate::codec::rules;
use crate::codec::trace::Trace;
use crate::disc::files::DiscFiles;
use crate::image::open::{TABLE, VOLUME};
use crate::image::{Reference, recover};
use crate::records::{header_table, volume};
use crate::{Fault, FileName, Image, Result};

/// What a check of a disc found, and what it left out.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Verdict {
    /// Every broken rule, by file and offset. A sound image has none.
    pub faults: Vec<Fault>,
    /// Whose disc it was checked as.
    pub made_by: MadeBy,
    /// The rules that it was not held to.
    pub not_applied: Vec<NotApplied>,
}

/// Every fault of a disc, by file and offset; none if it is sound.
///
/// Work is spread over the current thread pool. No byte is decoded as part of two frames, so the
/// time is bounded by the size of the files, and memory by that of one level's lists and a table
/// of link ids. The error is for files that cannot be read.
pub fn verify(files: DiscFiles) -> Result<Vec<Fault>> {
    Ok(verify_as(files, None)?.faults)
}

/// Like [`verify()`], and says which rules it left out. By default the disc tells who made it.
pub fn verify_as(files: DiscFiles, made_by: Option<MadeBy>) -> Result<Verdict> {
    // An ISO image may be cut off in a folder that nothing else leads to.
    files.files_in(|_| files.is_iso())?;
    let made_by = made_by.unwrap_or_else(|| {
        let image = Image::read_headers(files.clone(), Some(&Trace::default()));
        image.map_or(MadeBy::Other, |image| MadeBy::of(&image))
    });
    let (trace, mut not_applied) = (Trace::new(made_by == MadeBy::Other), Vec::new());
    if let Some(image) = recover(Some(&trace), Image::read_headers(files, Some(&trace)))? {
        not_applied = scope::not_applied(&image);
        let mut claims = Claims::new(&image.files, &trace, [VOLUME, TABLE]);
        for (record, &pointer) in &image.headers {
            claims.claim(
                Reference {
                    pointer,
                    holder: FileName::MAIN,
                },
                format_args!("header table > record {record}"),
            );
        }
        check_volume(&image, &trace);
        let regions = regions::check(&image, &mut claims, &trace)?;
        let mut finest = link_ids::Parcels::default();
        for index in (0..image.geometry().levels().len()).rev() {
            finest = parcels::check_level(&image, index, &mut claims, &trace)?;
        }
        search::check(&image, &finest, &trace)?;
        let mut faults = trace.faults.borrow_mut();
        faults.extend(graph::check(&image, &regions)?);
        if !image.foreign {
            faults.extend(link_ids::check(&image, &regions.sound, &finest)?);
        }
    }
    let mut faults = trace.faults.take();
    faults.sort_by(|a, b| {
        (&a.file, a.offset, a.rule, &a.path, &a.message)
            .cmp(&(&b.file, b.offset, b.rule, &b.path, &b.message))
    });
    faults.dedup();
    Ok(Verdict {
        faults,
        made_by,
        not_applied,
    })
}

/// Compares the data volume with the headers that it announces.
fn check_volume(image: &Image, trace: &Trace) {
    let report = |rule, at, message: String| {
        trace.report(VOLUME.fault(rule, at, message).within("data volume"))
    };
    let (said, geometry) = (image.volume(), image.geometry());
    if said.coverage != geometry.coverage() {
        report(
            rules::COVERAGE,
            volume::COVERAGE_OFFSET,
            format!(
                "the coverage is {}, but the parcel header has {}",
                said.coverage,
                geometry.coverage()
            ),
        );
    }
    let report_contents = |message| report(rules::CONTENTS, volume::CONTENTS_OFFSET, message);
    let report_missing = |name: &str, record: u8| {
        report_contents(format!(
            "it announces {name}, but record {record} of the header table is empty"
        ))
    };
    if said.contents.search_index && !image.headers.contains_key(&header_table::SEARCH_INDEX) {
        report_missing("a search index", header_table::SEARCH_INDEX);
    }
    let has_map = geometry
        .levels()
        .iter()
        .any(|level| level.map_frames.total() > 0);
    // A header that is malformed has its own fault, and may well hold what is announced.
    let headers_are_sound = trace.faults.borrow().is_empty();
    for (name, announced, record, found) in [
        (
            "a main map",
            said.contents.main_map,
            header_table::PARCELS,
            has_map,
        ),
        (
            "route planning data",
            said.contents.route_planning,
            header_table::REGIONS,
            image.region_management.is_some(),
        ),
    ] {
        if announced && !image.headers.contains_key(&record) {
            report_missing(name, record);
        } else if announced && !found && headers_are_sound {
            report_contents(format!(
                "it announces {name}, but header {record} holds none"
            ));
        } else if found && !announced {
            report_contents(format!("the disc has {name}, but does not announce it"));
        }
    }
}

/// Runs `check` with a trace of its own, so that it can run on any thread, and gives its faults.
fn traced<T>(
    image: &Image,
    check: impl FnOnce(&Trace) -> Result<T>,
) -> Result<(Option<T>, Vec<Fault>)> {
    let trace = Trace::new(image.foreign);
    let value = recover(Some(&trace), check(&trace))?;
    Ok((value, trace.faults.take()))
}

/// Reports a second size that is neither the bytes from the frame's start to the `end` of what it
/// measures, nor the `size` of that alone, which is the other reading of §6.3.1.1.3.
fn second_size_fault(image: &Image, frame: Reference, end: usize, size: usize) -> Option<Fault> {
    let [to_end, alone] = [end, size].map(|bytes| image.volume().sectors.pad(bytes as u64));
    let found = frame
        .pointer
        .second_size
        .filter(|&found| ![to_end, alone].contains(&found.into()))?;
    Some(frame.fault(
        rules::SECOND_SIZE,
        6,
        format!("the second size is {found} bytes, but the frame makes it {to_end}"),
    ))
}
