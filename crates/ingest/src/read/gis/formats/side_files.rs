//! The files that share a file's name and complete it.

use std::path::{Path, PathBuf};

use super::Options;
use crate::Result;
use crate::read::gis::tables::input::{Input, PACKED, stem_and_extension, unpacked_name};
use crate::read::gis::tables::record::trim;
use crate::read::gis::tables::text::TextInput;
use crate::read::gis::values::code_page::CodePage;
use crate::read::gis::values::wording::excerpt;

/// Those of a Shapefile.
pub(super) const EXTENSIONS: [&str; 5] = ["dbf", "shx", "prj", "cpg", "qpj"];

/// The extensions of the side files that a file with this one may have.
pub(super) fn extensions_for(
    own: &str,
    has_shapefile: impl Fn() -> bool,
) -> &'static [&'static str] {
    match own {
        "shp" => &EXTENSIONS,
        "dbf" => &["cpg"],
        "tab" => &["dat", "map", "id", "ind", "dbf"],
        "mif" => &["mid"],
        "gml" | "xml" => &["xsd", "gfs"],
        // A table does not borrow the side files of a Shapefile that has its name.
        "csv" | "tsv" | "psv" | "txt" | "xlsx" | "xlsm" | "xlsb" | "xls" | "ods"
            if !has_shapefile() =>
        {
            &["prj", "cpg"]
        }
        _ => &[],
    }
}

pub(super) struct SideFiles(pub(super) Vec<(&'static str, Input)>);

impl SideFiles {
    pub(super) fn beside(path: &Path) -> Result<Self> {
        let found = found_beside(path).map(|(extension, path)| Ok((extension, Input::new(&path)?)));
        found.collect::<Result<_>>().map(Self)
    }

    pub(super) fn get(&self, extension: &str) -> Option<&Input> {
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

    pub(super) fn crs(&self) -> Result<Option<String>> {
        Ok(self
            .text("prj")?
            .or(self.text("qpj")?)
            .map(|(_, text)| text))
    }

    /// The project's code page, or else that of the `.cpg` file.
    pub(super) fn code_page(&self, options: &Options) -> Result<Option<CodePage>> {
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

/// Whether a file is named like one that goes with a Shapefile or a MapInfo table, be it read or
/// only an index.
pub fn has_side_file_name(path: &Path) -> bool {
    let others = [
        "qix", "sbn", "sbx", "qmd", "dat", "map", "id", "ind", "mid", "xsd", "gfs",
    ];
    let own = stem_and_extension(path).1;
    EXTENSIONS
        .iter()
        .chain(&others)
        .any(|extension| own == *extension)
}

/// The side files that are read with this file, each with its extension.
pub(super) fn found_beside(path: &Path) -> impl Iterator<Item = (&'static str, PathBuf)> {
    let own = stem_and_extension(path).1;
    let extensions = extensions_for(&own, || sibling(path, "shp").is_some());
    extensions
        .iter()
        .filter_map(|&extension| Some((extension, sibling(path, extension)?)))
}

/// The file of the same name with another extension, in any letter case, compressed or not.
fn sibling(path: &Path, extension: &str) -> Option<PathBuf> {
    let usual = path
        .with_file_name(unpacked_name(path))
        .with_extension(extension);
    if usual.is_file() {
        return Some(usual);
    }
    let plain = usual.file_name()?.to_string_lossy().to_lowercase();
    let packed = PACKED.map(|packing| format!("{plain}.{packing}"));
    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    let names = folder
        .read_dir()
        .ok()?
        .filter_map(|entry| Some(entry.ok()?.file_name()));
    names
        .filter(|name| {
            let name = name.to_string_lossy().to_lowercase();
            name == plain || packed.contains(&name)
        })
        .min_by_key(|name| (name.len(), name.clone()))
        .map(|name| path.with_file_name(name))
}
