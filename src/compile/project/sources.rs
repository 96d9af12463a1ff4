//! From the `sources` that a project lists to the files that a build reads.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use glob::{MatchOptions, Pattern};
use kiwic_ingest::{Source, has_osm_name, has_side_file_name};
use toml::{Table, Value};

use crate::Error;
use crate::base::paths::identity;
use crate::compile::drawing::is_drawing;

/// Turns each source that is only a path into a table, and a single source into a list.
pub(super) fn spell_out(project: &mut Table) {
    let Some(sources) = project.get_mut("sources") else {
        return;
    };
    if sources.is_str() || sources.is_table() {
        *sources = Value::Array(vec![sources.clone()]);
    }
    for source in sources
        .as_array_mut()
        .into_iter()
        .flatten()
        .filter(|source| source.is_str())
    {
        *source = Table::from_iter([("path".to_owned(), source.clone())]).into();
    }
}

/// The entries that a key for all sources goes to: the layers, since OpenStreetMap data and
/// drawings take none of their keys. Without a layer, all entries.
pub(super) fn layer_entries(sources: &[Value]) -> Vec<usize> {
    let is_layer = |&entry: &usize| {
        let path = sources[entry].get("path").and_then(Value::as_str);
        let path = Path::new(path.unwrap_or_default());
        !has_osm_name(path) && !is_drawing(path)
    };
    let all = 0..sources.len();
    match all.clone().filter(is_layer).collect::<Vec<_>>() {
        layers if layers.is_empty() => all.collect(),
        layers => layers,
    }
}

/// Keeps the first of the sources that are one file with the same keys, and no side file of another.
pub(super) fn without_repeats(sources: Vec<(Source, usize)>) -> Vec<(Source, usize)> {
    let paths = sources.iter().map(|(source, _)| &source.path);
    let main_files: BTreeSet<_> = paths
        .filter(|path| !has_side_file_name(path))
        .map(|path| without_extensions(path))
        .collect();
    let mut seen = BTreeMap::<PathBuf, Vec<Source>>::new();
    let is_new = |(source, _): &(Source, usize)| {
        let is_side_file = has_side_file_name(&source.path)
            && main_files.contains(&without_extensions(&source.path));
        let (mut keys, earlier) = (
            source.clone(),
            seen.entry(identity(&source.path)).or_default(),
        );
        keys.path.clear();
        let is_repeat = earlier.contains(&keys);
        earlier.push(keys);
        !is_side_file && !is_repeat
    };
    sources.into_iter().filter(is_new).collect()
}

/// Without the extensions of a file's format and compression.
fn without_extensions(path: &Path) -> PathBuf {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    match path.with_extension("") {
        packed if extension == "gz" || extension == "bz2" => packed.with_extension(""),
        plain => plain,
    }
}

/// The files that `path` names, counted from `folder`, in the order of their names.
///
/// A file that exists under the very name wins over a pattern. Ingest reports one that is missing.
pub(super) fn expand(folder: &Path, path: &Path) -> Result<Vec<PathBuf>, Error> {
    let literal = folder.join(path);
    if literal
        .metadata()
        .is_ok_and(|found| !found.is_file() && !found.is_dir())
    {
        let cause = "a source is read more than once, so it must be a file, not a pipe or a device";
        return Err(Error::usage(format!("{}: {cause}", literal.display())));
    }
    let is_pattern = path.to_string_lossy().contains(['*', '?', '[']);
    if !is_pattern || literal.exists() {
        return Ok(vec![literal]);
    }
    let pattern = Path::new(&Pattern::escape(&folder.to_string_lossy())).join(path);
    // Hidden files are left out, such as the `._roads.shp` that macOS adds to a copy.
    let options = MatchOptions {
        require_literal_leading_dot: true,
        ..MatchOptions::new()
    };
    let matches = glob::glob_with(&pattern.to_string_lossy(), options)
        .map_err(|error| Error::usage(format!("{}: {}", literal.display(), error.msg)))?;
    let unreadable = |error: glob::GlobError| {
        let folder = error.path().to_owned();
        Error::reading(&folder, error.into())
    };
    let mut files = matches.collect::<Result<Vec<_>, _>>().map_err(unreadable)?;
    // A File Geodatabase is a folder, and none of the files in it is a source.
    let is_geodatabase = |path: &Path| {
        path.extension()
            .is_some_and(|it| it.eq_ignore_ascii_case("gdb"))
    };
    files.retain(|file| {
        (!file.is_dir() || is_geodatabase(file)) && !file.parent().is_some_and(is_geodatabase)
    });
    files.sort();
    if files.is_empty() {
        return Err(Error::data(format!(
            "{}: no file matches this pattern",
            literal.display()
        )));
    }
    Ok(files)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns_count_from_a_folder_whose_own_name_is_no_pattern() {
        let root = tempfile::tempdir().unwrap();
        let folder = root.path().join("maps [new]");
        std::fs::create_dir_all(folder.join("north")).unwrap();
        for name in [
            "b.shp",
            "a.shp",
            "._a.shp",
            "a.dbf",
            "north/c.shp",
            "[x].csv",
        ] {
            std::fs::write(folder.join(name), "").unwrap();
        }
        let expanded = |pattern: &str| expand(&folder, pattern.as_ref());
        assert_eq!(
            expanded("**/*.shp").unwrap(),
            ["a.shp", "b.shp", "north/c.shp"].map(|name| folder.join(name))
        );
        assert_eq!(expanded("[x].csv").unwrap(), [folder.join("[x].csv")]);
        assert!(
            expanded("*.gpkg")
                .unwrap_err()
                .to_string()
                .contains("no file matches")
        );
    }
}
