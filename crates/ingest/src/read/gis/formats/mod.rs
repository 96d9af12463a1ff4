//! Tells a file's format from its content, and opens its layers.

mod archive;
mod bundle;
mod columns;
mod csv;
mod dbf;
mod delimited;
mod flatgeobuf;
mod folder;
mod gdal;
mod geojson;
mod geojson_feature;
mod geopackage;
mod guard;
mod json_stream;
mod ods_size;
mod parquet;
mod parquet_checks;
mod shapefile;
mod side_files;
mod workbook;

use std::path::{Path, PathBuf};

pub(crate) use self::delimited::{Delimited, unquoted};
use self::side_files::SideFiles;
pub use self::side_files::has_side_file_name;
use super::tables::chunk::Row;
use super::tables::input::Input;
use super::tables::layer::{Layer, RowSystems};
use super::tables::record::{Record, trim};
use super::tables::selection::Selection;
use super::tables::text::TextInput;
use super::values::code_page::CodePage;
use super::values::flaw::{Decoded, Flaw};
use super::values::wording::{listed, suggestion};
use crate::model::row_reasons::PASSED_OVER;
use crate::{Error, Result, Source};

const NATIVE: &str = "Shapefile, GeoPackage, GeoJSON, FlatGeobuf, GeoParquet, CSV or Excel";

/// What opening a source needs to know.
pub(crate) struct Options<'a> {
    pub(crate) source: &'a Source,
    /// The source's place in the project.
    pub(crate) index: usize,
    pub(crate) code_page: Option<CodePage>,
    pub(crate) temp_dir: &'a Path,
    /// Tables without a geometry are layers too, in every format, a lone `.dbf` file among them.
    pub(crate) accepts_tables: bool,
    /// A column that the table must have, by which its header is told from a title or a row.
    pub(crate) known_column: Option<&'a str>,
}

impl<'a> Options<'a> {
    pub(crate) fn new(source: &'a Source, index: usize, temp_dir: &'a Path) -> Self {
        Self {
            source,
            index,
            code_page: source.encoding.as_deref().and_then(CodePage::from_label),
            temp_dir,
            accepts_tables: false,
            known_column: None,
        }
    }

    /// The project key of one of the source's settings.
    pub(crate) fn key(&self, name: &str) -> String {
        format!("sources[{}].{name}", self.index)
    }

    /// Whether the source chooses the layer of this name, or chooses none.
    fn wants(&self, name: &str) -> bool {
        let chosen = self.source.layer.as_ref();
        chosen.is_none_or(|chosen| chosen.to_lowercase() == name.to_lowercase())
    }

    fn can_use(&self, layer: &Layer) -> bool {
        self.wants(&layer.name) && (self.accepts_tables || layer.lack_of_geometry.is_none())
    }
}

/// The source's layers, or the one that it chooses.
pub(crate) fn open(options: &Options) -> Result<Vec<Layer>> {
    let path = &options.source.path;
    let layers = if path.is_dir() {
        folder::open(path, options)?
    } else {
        open_file(Input::new(path)?, &SideFiles::beside(path)?, options)?
    };
    let (mut layers, others): (Vec<_>, _) =
        layers.into_iter().partition(|layer| options.can_use(layer));
    let Some(first) = layers.first_mut() else {
        return Err(nothing_to_read(others, options));
    };
    for other in others
        .into_iter()
        .filter(|_| options.source.layer.is_none())
    {
        first
            .remarks
            .push((PASSED_OVER, format!("{}: no geometry", other.title())));
    }
    for layer in &mut layers {
        if options.source.crs.is_some() || layer.lack_of_geometry.is_some() {
            layer.row_systems = RowSystems::Ignored;
        }
        layer.adopt_system_of_rows()?;
    }
    Ok(layers)
}

fn nothing_to_read(layers: Vec<Layer>, options: &Options) -> Error {
    let path = &options.source.path;
    let names: Vec<_> = layers.iter().map(|layer| layer.name.clone()).collect();
    let mut wanted = layers
        .into_iter()
        .filter(|layer| options.wants(&layer.name));
    match (
        wanted.find_map(|layer| layer.lack_of_geometry),
        &options.source.layer,
    ) {
        (Some(error), _) => error,
        (None, None) => Error::in_source(path, "holds no layer of features"),
        (None, Some(chosen)) => {
            let cause = format!(
                "{} has no layer `{chosen}`{} Its layers are {}",
                path.display(),
                suggestion(chosen, &names),
                listed(&names)
            );
            Error::setting(options.key("layer"), cause)
        }
    }
}

/// The files that are read for a source, other than the one that it names.
pub(crate) fn further_files(source: &Source) -> Vec<PathBuf> {
    if source.path.is_dir() {
        folder::files_read(&source.path, source.layer.as_deref())
    } else {
        side_files::found_beside(&source.path)
            .map(|(_, path)| path)
            .collect()
    }
}

fn open_file(input: Input, side: &SideFiles, options: &Options) -> Result<Vec<Layer>> {
    let head = input.head(512)?;
    let extension = input.stem_and_extension().1;
    let is = |magic| head.starts_with(magic);
    let seekable = || input.clone().seekable(options.temp_dir);
    let layer = if extension == "dbf" && options.accepts_tables {
        shapefile::open_attributes(&input, side, options)
    } else if side_files::EXTENSIONS.contains(&extension.as_str()) {
        Err(input.fault("is a side file of a Shapefile; name the .shp file instead"))
    } else if head.is_empty() {
        Err(input.fault("the file is empty"))
    } else if is(archive::MAGIC) {
        return archive::open(&seekable()?, side, options);
    } else if is(workbook::OLD_MAGIC) {
        return workbook::open(&seekable()?, workbook::Kind::Xls, side, options);
    } else if is(geopackage::MAGIC) {
        let database = seekable()?;
        return match geopackage::is_other_database(&database) {
            true => gdal::open(&input, Some("an SQLite database"), side, options),
            false => geopackage::open(&database, options),
        };
    } else if is(shapefile::MAGIC) {
        shapefile::open(seekable()?, side, options)
    } else if is(parquet::MAGIC) {
        parquet::open(&seekable()?, options)
    } else if is(flatgeobuf::MAGIC) {
        flatgeobuf::open(&input)
    } else if is(b"version https://git-lfs") {
        Err(input.fault("is a Git LFS pointer, not the data; run `git lfs pull`"))
    } else {
        return open_without_magic(&input, side, options);
    };
    Ok(vec![layer?])
}

fn open_without_magic(input: &Input, side: &SideFiles, options: &Options) -> Result<Vec<Layer>> {
    let extension = input.stem_and_extension().1;
    let text = TextInput {
        input: input.clone(),
        code_page: options.code_page,
    };
    let text = text.head().unwrap_or_default();
    if let Some(format) = gdal::format_of(&extension, trim(&text)) {
        return gdal::open(input, Some(format), side, options);
    }
    let is_table = ["csv", "tsv", "tab", "psv"].contains(&extension.as_str());
    let is_binary = text.is_empty() || text.contains('\0');
    let layer = match trim(&text).chars().next() {
        Some('{' | '[') if !is_table || text.contains("\"Feature") => geojson::open(input, options),
        _ if extension.contains("json") => geojson::open(input, options),
        // Their first bytes are damaged, or they are OpenStreetMap data in a form that is not read.
        _ if ["shp", "gpkg", "fgb", "parquet", "opl", "o5m"].contains(&extension.as_str()) => {
            Err(input.fault(unknown_format()))
        }
        first if is_table || !is_binary && first != Some('<') => {
            csv::open(input, csv::Origin::Text, side, options)
        }
        _ => return gdal::open(input, None, side, options),
    };
    Ok(vec![layer?])
}

fn unknown_format() -> String {
    format!("is in no format that kiwic reads: OpenStreetMap PBF or XML, {NATIVE}")
}

/// A system given both ways: by its code where that is known, otherwise by its definition.
fn crs_by_code_or_text(authority: Option<&str>, code: i64, text: Option<String>) -> Option<String> {
    let coded = authority
        .filter(|name| code > 0 && !name.eq_ignore_ascii_case("none"))
        .map(|name| format!("{name}:{code}"));
    coded
        .clone()
        .filter(|code| super::geometry::crs::is_known_code(code))
        .or(text)
        .or(coded)
}

/// Reads a row that holds the selected fields as UTF-8, in order, from this cell on.
fn decode_cells(row: Row, first: usize, selection: &Selection, record: &mut Record) -> Decoded {
    selection
        .columns()
        .iter()
        .enumerate()
        .try_for_each(|(index, &(_, slot))| set_utf8(record, slot, row.cell(first + index)))
}

fn set_utf8(record: &mut Record, slot: usize, bytes: &[u8]) -> Decoded {
    record.values.set(
        slot,
        str::from_utf8(bytes)
            .map_err(|_| Flaw::bad("a text is not UTF-8, as the format demands"))?,
    )
}
