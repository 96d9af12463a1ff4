//! Tells a file's format from its content, and opens its layers.

mod archive;
mod columns;
mod csv;
mod dbf;
mod delimited;
mod flatgeobuf;
mod geojson;
mod geojson_feature;
mod geopackage;
mod json_stream;
mod parquet;
mod shapefile;

use std::path::{Path, PathBuf};

use calamine as _;

pub(crate) use self::delimited::{Delimited, unquoted};
use super::tables::chunk::Row;
use super::tables::input::Input;
use super::tables::layer::Layer;
use super::tables::record::{Record, trim};
use super::tables::selection::Selection;
use super::tables::text::TextInput;
use super::values::code_page::CodePage;
use super::values::flaw::{Decoded, Flaw};
use super::values::wording::{excerpt, listed, suggestion};
use crate::{Error, Result, Source};

const UNKNOWN: &str = "is in no format that kiwic reads: OpenStreetMap PBF or XML, Shapefile, GeoPackage, GeoJSON, FlatGeobuf, GeoParquet or CSV";

/// What opening a source needs to know.
pub(crate) struct Options<'a> {
    pub(crate) source: &'a Source,
    /// The source's place in the project.
    pub(crate) index: usize,
    pub(crate) code_page: Option<CodePage>,
    pub(crate) temp_dir: &'a Path,
}

impl<'a> Options<'a> {
    pub(crate) fn new(source: &'a Source, index: usize, temp_dir: &'a Path) -> Self {
        Self {
            source,
            index,
            code_page: source.encoding.as_deref().and_then(CodePage::from_label),
            temp_dir,
        }
    }

    /// The project key of one of the source's settings.
    pub(crate) fn key(&self, name: &str) -> String {
        format!("sources[{}].{name}", self.index)
    }
}

/// The source's layers, or the one that it chooses.
pub(crate) fn open(options: &Options) -> Result<Vec<Layer>> {
    let path = &options.source.path;
    let input = Input::new(path)?;
    let mut layers = if input.head(4)? == archive::MAGIC {
        archive::open(&input.clone().seekable(options.temp_dir)?, options)?
    } else {
        let side = SideFiles::gather(|extension| {
            beside(path, extension)
                .map(|path| Input::new(&path))
                .transpose()
        })?;
        open_file(input.clone(), &side, options)?
    };
    if let Some(chosen) = &options.source.layer {
        let names: Vec<_> = layers.iter().map(|layer| layer.name.clone()).collect();
        layers.retain(|layer| layer.name.to_lowercase() == chosen.to_lowercase());
        if layers.is_empty() {
            let cause = format!(
                "{} has no layer `{chosen}`{} Its layers are {}",
                path.display(),
                suggestion(chosen, &names),
                listed(&names)
            );
            return Err(Error::setting(options.key("layer"), cause));
        }
    }
    if layers.is_empty() {
        Err(input.fault("holds no layer of features"))
    } else {
        Ok(layers)
    }
}

fn open_file(input: Input, side: &SideFiles, options: &Options) -> Result<Vec<Layer>> {
    let head = input.head(512)?;
    let extension = input.stem_and_extension().1;
    let is = |magic| head.starts_with(magic);
    let layer = if SideFiles::EXTENSIONS.contains(&extension.as_str()) {
        return Err(input.fault("is a side file of a Shapefile; name the .shp file instead"));
    } else if head.is_empty() {
        return Err(input.fault("the file is empty"));
    } else if is(geopackage::MAGIC) {
        return geopackage::open(&input.seekable(options.temp_dir)?);
    } else if is(shapefile::MAGIC) {
        shapefile::open(input.seekable(options.temp_dir)?, side, options)
    } else if is(parquet::MAGIC) {
        parquet::open(&input.seekable(options.temp_dir)?, options)
    } else if is(flatgeobuf::MAGIC) {
        flatgeobuf::open(&input)
    } else if is(b"version https://git-lfs") {
        return Err(input.fault("is a Git LFS pointer, not the data; run `git lfs pull`"));
    } else {
        let text = TextInput {
            input: input.clone(),
            code_page: options.code_page,
        }
        .head()
        .unwrap_or_default();
        let is_table = ["csv", "tsv", "tab", "psv"].contains(&extension.as_str());
        let is_json = extension.contains("json");
        let is_binary = ["shp", "gpkg", "fgb", "parquet"].contains(&extension.as_str())
            || text.is_empty()
            || text.contains('\0');
        match trim(&text).chars().next() {
            _ if ["mif", "opl"].contains(&extension.as_str()) || text.starts_with("!table") => {
                Err(input.fault(UNKNOWN))
            }
            Some('{' | '[') if !is_table || trim(&text).contains("\"Feature") => {
                geojson::open(&input, options)
            }
            _ if is_json => geojson::open(&input, options),
            first if is_table || !is_binary && first != Some('<') => {
                csv::open(&input, side, options)
            }
            _ => Err(input.fault(UNKNOWN)),
        }
    };
    Ok(vec![layer?])
}

/// The files that share a file's name and complete it.
struct SideFiles(Vec<(&'static str, Input)>);

impl SideFiles {
    const EXTENSIONS: [&str; 4] = ["dbf", "shx", "prj", "cpg"];

    fn gather(mut find: impl FnMut(&str) -> Result<Option<Input>>) -> Result<Self> {
        let found = Self::EXTENSIONS.into_iter().filter_map(|extension| {
            find(extension)
                .map(|input| Some((extension, input?)))
                .transpose()
        });
        found.collect::<Result<_>>().map(Self)
    }

    fn get(&self, extension: &str) -> Option<&Input> {
        self.0
            .iter()
            .find(|(known, _)| *known == extension)
            .map(|(_, input)| input)
    }

    fn text(&self, extension: &str) -> Result<Option<(&Input, String)>> {
        let Some(input) = self.get(extension) else {
            return Ok(None);
        };
        // Only ASCII matters here, and this code page lets any other byte pass.
        let text = TextInput {
            input: input.clone(),
            code_page: Some(CodePage::WINDOWS_1252),
        }
        .head()?;
        Ok(Some((input, trim(&text).to_owned())).filter(|(_, text)| !text.is_empty()))
    }

    fn crs(&self) -> Result<Option<String>> {
        Ok(self.text("prj")?.map(|(_, text)| text))
    }

    /// The project's code page, or else that of the `.cpg` file.
    fn code_page(&self, options: &Options) -> Result<Option<CodePage>> {
        let (None, Some((input, label))) = (options.code_page, self.text("cpg")?) else {
            return Ok(options.code_page);
        };
        CodePage::from_label(&label).map(Some).ok_or_else(|| {
            input.fault(format!(
                "{} is no known code page; set the source's `encoding`, {}",
                excerpt(&label),
                CodePage::EXAMPLES
            ))
        })
    }
}

/// Whether a file is named like one that goes with a Shapefile, be it read or only an index.
pub fn has_side_file_name(path: &Path) -> bool {
    let own = path.extension().unwrap_or_default();
    let mut all = SideFiles::EXTENSIONS
        .iter()
        .chain(&["qix", "sbn", "sbx", "qmd"]);
    all.any(|extension| own.eq_ignore_ascii_case(extension))
}

/// The side files that are read with this file.
pub(crate) fn side_files(path: &Path) -> impl Iterator<Item = PathBuf> {
    SideFiles::EXTENSIONS
        .into_iter()
        .filter_map(|extension| beside(path, extension))
}

/// The file of the same name with another extension, in any letter case.
fn beside(path: &Path, extension: &str) -> Option<PathBuf> {
    let own = path.extension()?.to_string_lossy().to_lowercase();
    // A CSV file does not borrow the side files of a Shapefile that has its name.
    let is_table =
        own == "csv" && ["prj", "cpg"].contains(&extension) && beside(path, "shp").is_none();
    if own != "shp" && !is_table && extension != "shp" {
        return None;
    }
    let usual = path.with_extension(extension);
    if usual.is_file() {
        return Some(usual);
    }
    let wanted = usual.file_name()?.to_string_lossy().to_lowercase();
    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    let names = folder
        .read_dir()
        .ok()?
        .filter_map(|entry| Some(entry.ok()?.file_name()));
    names
        .filter(|name| name.to_string_lossy().to_lowercase() == wanted)
        .min()
        .map(|name| path.with_file_name(name))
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
