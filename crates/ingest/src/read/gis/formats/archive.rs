//! Zip archives: every GIS file inside is a layer.

use std::collections::BTreeMap;
use std::io::BufReader;
use std::path::Path;

use zip::ZipArchive;

use super::{Options, SideFiles, geojson, open_file};
use crate::Result;
use crate::read::gis::tables::input::{Capped, Input};
use crate::read::gis::tables::layer::Layer;
use crate::read::gis::values::limits;

pub(crate) const MAGIC: &[u8] = b"PK\x03\x04";

/// Files that are surely layers, and those that count only where there are none of these.
const SURE: [&str; 6] = ["shp", "gpkg", "geojson", "fgb", "parquet", "geoparquet"];
const POSSIBLE: [&str; 3] = ["csv", "tsv", "json"];

pub(crate) fn open(input: &Input, options: &Options) -> Result<Vec<Layer>> {
    let damaged = |cause: zip::result::ZipError| {
        input.fault(format!(
            "is no readable zip archive, or is cut off: {cause}"
        ))
    };
    let mut archive = ZipArchive::new(BufReader::new(input.file()?)).map_err(damaged)?;
    // By path and extension in lower case, so that side files match in any case.
    let mut members = BTreeMap::new();
    for (index, name) in archive.file_names_raw().enumerate() {
        let name = String::from_utf8_lossy(name).replace('\\', "/");
        let is_hidden = name
            .split('/')
            .any(|part| part.starts_with("._") || part == "__MACOSX");
        if let Some((stem, extension)) = name.to_lowercase().rsplit_once('.').filter(|_| !is_hidden)
        {
            members.insert((stem.to_owned(), extension.to_owned()), (index, name));
        }
    }
    let with = |extensions: &[&str]| {
        members
            .keys()
            .filter(|(_, extension)| extensions.contains(&extension.as_str()))
            .collect::<Vec<_>>()
    };
    let mut files = with(&[&SURE[..], &geojson::LINE_EXTENSIONS].concat());
    if files.is_empty() {
        files = with(&POSSIBLE);
    }
    if files.is_empty() {
        return Err(input.fault("the archive holds no Shapefile, GeoPackage, GeoJSON, FlatGeobuf, GeoParquet or CSV file"));
    }
    // Unpack only the chosen layer, where a file's name shows which that is.
    let is_chosen = |stem: &str| {
        options
            .source
            .layer
            .as_ref()
            .is_some_and(|layer| stem.rsplit('/').next() == Some(&layer.to_lowercase()))
    };
    if files.iter().any(|(stem, _)| is_chosen(stem)) {
        files.retain(|(stem, _)| is_chosen(stem));
    }
    let mut allowance = limits::unpacked_bytes(input.size());
    let mut unpack = |(index, name): &(usize, String)| {
        let member = archive
            .by_index(*index)
            .map_err(|cause| input.fault(format!("cannot unpack {name}: {cause}")))?;
        allowance = allowance
            .checked_sub(member.size())
            .ok_or_else(|| input.fault(limits::unpacks_too_far()))?;
        let label = input.label().join(Path::new(name.trim_start_matches('/')));
        let packed = member.compressed_size().min(input.size());
        Input::unpack(label, Capped::new(member, packed), options.temp_dir)
    };
    let mut layers = Vec::new();
    for key in files {
        let side = SideFiles::gather(|extension| {
            members
                .get(&(key.0.clone(), extension.to_owned()))
                .map(&mut unpack)
                .transpose()
        })?;
        layers.extend(open_file(unpack(&members[key])?, &side, options)?);
    }
    Ok(layers)
}
