//! Zip archives, and the workbooks that are stored as such.

use std::io::BufReader;

use zip::ZipArchive;

use super::bundle::{Bundle, Container};
use super::side_files::SideFiles;
use super::{Options, workbook};
use crate::Result;
use crate::read::gis::tables::input::{Capped, Input};
use crate::read::gis::tables::layer::Layer;
use crate::read::gis::values::limits;

pub(crate) const MAGIC: &[u8] = b"PK\x03\x04";

pub(super) fn open(input: &Input, side: &SideFiles, options: &Options) -> Result<Vec<Layer>> {
    let damaged = |cause: zip::result::ZipError| {
        input.fault(format!(
            "is no readable zip archive, or is cut off: {cause}"
        ))
    };
    let mut archive = ZipArchive::new(BufReader::new(input.file()?)).map_err(damaged)?;
    let names: Vec<_> = archive
        .file_names_raw()
        .map(|name| String::from_utf8_lossy(name).replace('\\', "/"))
        .collect();
    let mut allowance = limits::unpacked_bytes(input.size());
    if let Some(kind) = workbook::Kind::of_archive(&names) {
        if archive
            .decompressed_size()
            .is_some_and(|size| size > allowance.into())
        {
            return Err(input.fault(limits::unpacks_too_far()));
        }
        return workbook::open(input, kind, side, options);
    }
    let container = match input.depth() {
        0 => Container::Archive,
        1 => Container::InnerArchive,
        _ => return Err(input.fault("is an archive inside two others; unpack it first")),
    };
    Bundle::new(input.label(), container, &names).open(options, &mut |place| {
        let name = &names[place];
        let member = archive
            .by_index(place)
            .map_err(|cause| input.fault(format!("cannot unpack {name}: {cause}")))?;
        allowance = allowance
            .checked_sub(member.size())
            .ok_or_else(|| input.fault(limits::unpacks_too_far()))?;
        let packed = member.compressed_size().min(input.size());
        input.member(name, Capped::new(member, packed), options.temp_dir)
    })
}
