//! Tells OpenStreetMap files from others, and hands each to the decoder of its format.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use zip::ZipArchive;

use super::intake::{Block, Input};
use super::tags::Tags;
use super::{pbf, textual};
use crate::work::progress::Progress;
use crate::{Error, Result};

const BUFFER: usize = 1 << 16;
/// An archive with one of these is read for its GIS layers.
const LAYER_ENDINGS: [&str; 5] = [".shp", ".gpkg", ".geojson", ".fgb", "parquet"];

type Archive = ZipArchive<BufReader<File>>;

/// Whether a file's name says that it is OpenStreetMap data.
pub fn has_osm_name(path: &Path) -> bool {
    let name = path
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    let stem = [".gz", ".bz2"]
        .iter()
        .find_map(|suffix| name.strip_suffix(suffix))
        .unwrap_or(&name);
    [".pbf", ".osm", ".osc", ".osh"]
        .iter()
        .any(|suffix| stem.ends_with(suffix))
}

/// Whether a file's name or first bytes, or those of files zipped in it, say that it is
/// OpenStreetMap data.
pub(crate) fn claims(path: &Path) -> Result<bool> {
    if has_osm_name(path) {
        return Ok(true);
    }
    if path.is_dir() {
        return Ok(false);
    }
    let mut file = open(path)?;
    Ok(match is_zip(&mut file) {
        true => ZipArchive::new(file).is_ok_and(|mut archive| !members(&mut archive).is_empty()),
        false => starts_as_osm(file),
    })
}

fn open(path: &Path) -> Result<BufReader<File>> {
    let mut file = BufReader::new(File::open(path).map_err(Error::file(path))?);
    file.fill_buf().map_err(Error::file(path))?;
    Ok(file)
}

fn is_zip(file: &mut impl BufRead) -> bool {
    (file.fill_buf()).is_ok_and(|start| start.starts_with(b"PK\x03\x04"))
}

fn starts_as_osm(mut file: impl BufRead + Send) -> bool {
    file.fill_buf().is_ok_and(pbf::starts) || textual::is_osm(file)
}

/// The name and index of each OpenStreetMap file in the archive, in the order of their names.
fn members(archive: &mut Archive) -> Vec<(String, usize)> {
    let names = archive.file_names_raw();
    let names = names.map(|name| String::from_utf8_lossy(name).replace('\\', "/"));
    let is_hidden = |part: &str| part.starts_with("._") || part == "__MACOSX";
    let mut members: Vec<_> = (names.zip(0..))
        .filter(|(name, _)| !name.ends_with('/') && !name.split('/').any(is_hidden))
        .collect();
    let is_layer = |name: &str| LAYER_ENDINGS.iter().any(|end| name.ends_with(end));
    if (members.iter()).any(|(name, _)| is_layer(&name.to_lowercase())) {
        return Vec::new();
    }
    members.retain(|(name, index)| {
        has_osm_name(Path::new(name))
            || (archive.by_index(*index)).is_ok_and(|file| starts_as_osm(BufReader::new(file)))
    });
    members.sort();
    members
}

/// Decodes a file, or each one in an archive. Each takes the next of the `numbers`.
pub(super) fn read(
    (path, tags): (&Path, &Tags),
    numbers: &mut std::ops::RangeFrom<usize>,
    progress: &Progress,
    mut take: impl FnMut(Block) -> Result<()> + Send,
) -> Result<()> {
    let mut file = open(path)?;
    if !is_zip(&mut file) {
        let number = numbers.next().unwrap_or_default();
        return decode(progress.reading(file), Input { path, number, tags }, take);
    }
    let mut archive = ZipArchive::new(file).map_err(|cause| {
        Error::in_source(
            path,
            format!("no readable zip archive, or cut off: {cause}"),
        )
    })?;
    let members = members(&mut archive);
    if members.is_empty() {
        let cause = "a zip archive, but not of OpenStreetMap files; name it *.zip";
        return Err(Error::in_source(path, cause));
    }
    for ((name, index), number) in members.into_iter().zip(numbers) {
        let path = &path.join(name.trim_start_matches('/'));
        let member = (archive.by_index(index))
            .map_err(|cause| Error::in_source(path, format!("cannot be unpacked: {cause}")))?;
        let packed = member.compressed_size();
        decode(member, Input { path, number, tags }, &mut take)?;
        progress.read(packed);
    }
    Ok(())
}

fn decode(
    file: impl std::io::Read + Send,
    input: Input,
    take: impl FnMut(Block) -> Result<()> + Send,
) -> Result<()> {
    let mut file = BufReader::with_capacity(BUFFER, file);
    let start = file.fill_buf().map_err(Error::file(input.path))?;
    let name = input.path.to_string_lossy().to_lowercase();
    let cause = if start.is_empty() {
        "the file is empty"
    } else if pbf::starts(start) {
        return pbf::read(file, input, take);
    } else if name.ends_with(".pbf") && !textual::starts(start) {
        "not an OpenStreetMap PBF file: it does not start with an OSMHeader block"
    } else if name.ends_with(".pbf.gz") || name.ends_with(".pbf.bz2") {
        "a PBF file is read only as it is; unpack it first"
    } else {
        return textual::read(file, input, take);
    };
    Err(Error::in_source(input.path, cause))
}
