//! `INDEXDAT.KWI` (KIWI §11.2): one volume record for each kind of search.

use super::frame::{self, ABSENT, Layout};
use super::places::PLACES;
use super::streets::STREETS;
use crate::codec::buffer::{Buffer, Encoded};
use crate::codec::index_rules::INDEX_VOLUMES;
use crate::disc::date::DiscDate;
use crate::disc::file::DiscFile;
use crate::disc::files::DiscFiles;
use crate::{Bounds, Fault, Position, Result};

/// What record 3 of the header table covers: the header, in whole logical sectors.
pub(crate) const ANNOUNCED_SIZE: u32 = 96;
/// The signature, and the version by which kiwic knows its own index.
const SIGNATURE: &[u8; 12] = b"DCTRKIWIC1\0\0";
const TIME: std::ops::Range<usize> = 12..20;
const TITLE: &str = "INDEX SEARCH";
const HEADER_SIZE: usize = 92;
/// The bytes of a volume record before its title.
const FIXED_SIZE: usize = 48;
const VOLUME_SIZE: usize = 88;

/// Each search: its function, and the frame that it starts at.
const SEARCHES: [(&[u8; 4], &Layout); 2] = [(b"FSAD", &STREETS), (b"FPOI", &PLACES)];

/// The file for a disc that has those search files for which `has` holds.
pub(crate) fn encode(
    date: Option<DiscDate>,
    coverage: Bounds,
    has: impl Fn(&str) -> bool,
) -> Encoded<Vec<u8>> {
    let searches: Vec<_> = SEARCHES.iter().filter(|it| has(it.1.file)).collect();
    let mut out = SIGNATURE.to_vec();
    if let Some(date) = date {
        let (year, month, day) = date.year_month_day();
        let digits = [(year / 100) as u8, (year % 100) as u8, month, day];
        let digits = digits.into_iter().chain(date.time());
        out.extend(digits.map(|pair| ((pair / 10) << 4) | (pair % 10)));
    }
    // The rest of the time, and the copyright holder.
    out.resize(52, 0);
    // The user field and the expansion field.
    for field in [0, ABSENT, 0, ABSENT] {
        out.put_u32(field);
    }
    out.put_u32(searches.len() as u32);
    out.words32("size of a volume record", VOLUME_SIZE)?;
    out.words32(
        "offset of the volumes",
        HEADER_SIZE + frame::text_size(TITLE),
    )?;
    // There is no place information record.
    for field in [0, 0, ABSENT] {
        out.put_u32(field);
    }
    frame::put_text(&mut out, TITLE);
    for (function, layout) in searches {
        let end = out.len() + VOLUME_SIZE;
        for signature in [b"DSRC", *function, b"FNME"] {
            out.put(signature);
        }
        for field in [0, ABSENT] {
            out.put_u32(field);
        }
        out.put(b"NORM");
        for (latitude, longitude) in [
            (coverage.south, coverage.west),
            (coverage.north, coverage.east),
        ] {
            out.parcel_id(
                "corner of the index",
                Position {
                    latitude,
                    longitude,
                },
            )?;
        }
        out.words32("size of a search frame", layout.management_size())?;
        out.words32(
            "offset of an address entry",
            FIXED_SIZE + frame::text_size(layout.title),
        )?;
        frame::put_text(&mut out, layout.title);
        frame::put_address(&mut out, 0, layout.file)?;
        out.resize(end, 0);
    }
    Ok(out)
}

pub(crate) fn has_signature(file: &DiscFile) -> bool {
    file.read(0, SIGNATURE.len())
        .is_ok_and(|start| start == SIGNATURE)
}

/// Makes sure that the file describes the search files that the disc has.
pub(crate) fn check(file: &DiscFile, files: &DiscFiles, coverage: Bounds) -> Result<()> {
    let fault = |offset, message: String| {
        let fault = Fault::new(INDEX_VOLUMES, file.name(), offset, message);
        Err(Box::new(fault.within("index header")).into())
    };
    let has = |name: &str| files.file(name).is_some();
    let expected = encode(None, coverage, has)?;
    if file.size() != expected.len() as u64 {
        let names: Vec<_> = SEARCHES
            .iter()
            .map(|it| it.1.file)
            .filter(|it| has(it))
            .collect();
        let message = format!(
            "it has {} bytes, not the {} that list the disc's search files ({})",
            file.size(),
            expected.len(),
            if names.is_empty() {
                "none".into()
            } else {
                names.join(", ")
            }
        );
        return fault(0, message);
    }
    let found = file.read(0, expected.len())?;
    match (0..found.len()).find(|at| found[*at] != expected[*at] && !TIME.contains(at)) {
        Some(at) => fault(
            at as u64,
            format!("the byte is {:02X}, not {:02X}", found[at], expected[at]),
        ),
        None => Ok(()),
    }
}
