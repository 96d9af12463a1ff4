//! A folder as a source: one File Geodatabase, or a bundle of files.

use std::path::{Path, PathBuf};

use super::bundle::{Bundle, Container};
use super::{Options, gdal};
use crate::read::gis::tables::input::{Input, stem_and_extension};
use crate::read::gis::tables::layer::Layer;
use crate::{Error, Result};

pub(super) fn open(path: &Path, options: &Options) -> Result<Vec<Layer>> {
    if is_geodatabase(path) {
        return gdal::open_geodatabase(&Input::folder(path), options);
    }
    let files = files_below(path)?;
    let bundle = Bundle::new(path, Container::Folder, &names(path, &files));
    bundle.open(options, &mut |place| Input::new(&files[place]))
}

/// None if the folder cannot be read, which opening it reports.
pub(super) fn files_read(path: &Path, layer: Option<&str>) -> Vec<PathBuf> {
    let files = files_below(path).unwrap_or_default();
    if is_geodatabase(path) {
        return files;
    }
    let places = Bundle::new(path, Container::Folder, &names(path, &files)).files_read(layer);
    places
        .into_iter()
        .map(|place| files[place].clone())
        .collect()
}

fn is_geodatabase(path: &Path) -> bool {
    stem_and_extension(path).1 == "gdb"
}

fn names(root: &Path, files: &[PathBuf]) -> Vec<String> {
    let name = |file: &PathBuf| {
        let parts = file.strip_prefix(root).unwrap_or(file).iter();
        parts
            .map(|part| part.to_string_lossy())
            .collect::<Vec<_>>()
            .join("/")
    };
    files.iter().map(name).collect()
}

/// Sorted, and without what is hidden. Links to folders are not followed, as they may run in a ring.
fn files_below(root: &Path) -> Result<Vec<PathBuf>> {
    let (mut files, mut folders) = (Vec::new(), vec![root.to_owned()]);
    while let Some(folder) = folders.pop() {
        for entry in folder.read_dir().map_err(Error::file(&folder))? {
            let entry = entry.map_err(Error::file(&folder))?;
            let (name, path) = (entry.file_name(), entry.path());
            // Excel keeps a lock file beside each open workbook.
            if matches!(name.as_encoded_bytes(), [b'.', ..] | [b'~', b'$', ..]) {
                continue;
            }
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                folders.push(path);
            } else if path.is_file() {
                files.push(path);
            }
        }
    }
    files.sort();
    Ok(files)
}
