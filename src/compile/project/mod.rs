//! What to build: a project file, more sources, and keys set from outside.

mod clip;
pub(crate) mod edition;
pub(crate) mod keys;
mod overrides;
mod settings;
mod sources;
mod thresholds;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use edition::EDITIONS;
use kiwic_ingest::Source;
use overrides::Override;
pub(crate) use settings::Settings;
use settings::VERSION;
pub(crate) use thresholds::Thresholds;
use toml::{Table, Value};
use unicode_normalization::UnicodeNormalization;

use super::drawing::DrawnPins;
use super::toml_file::TomlFile;
use super::{drawing, toml_file};
use crate::Error;
use crate::base::key::{Key, Step};
use crate::base::mistake::{Mistake, suggestion};

/// The sources and settings of a disc.
///
/// ```
/// let mut project = kiwic::Project::from_sources(["malta.osm.pbf"]);
/// project.set("volume.title", "Malta")?.set("layout.parcel_list_type", "100")?;
/// project.check()?;
///
/// project.set("layout.parcel_list_type", "3")?;
/// assert_eq!(project.check().unwrap_err().kind(), kiwic::ErrorKind::Usage);
/// # Ok::<(), kiwic::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Project {
    /// Shared by all editions.
    file: Option<Arc<TomlFile>>,
    added_sources: Vec<PathBuf>,
    overrides: Vec<Override>,
    /// The place of the one edition that it stands for.
    edition: Option<usize>,
}

/// A project's settings, checked, with patterns expanded and the date fixed.
pub(crate) struct Resolved<'a> {
    pub(crate) settings: Settings,
    project: &'a Project,
    file: Option<PathBuf>,
    /// For each source of the settings, the entry of `sources` that named it.
    entries: Vec<usize>,
    drawn_pins: DrawnPins,
}

impl Project {
    /// Reads a project file. Paths in it count from its folder.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::from_file(TomlFile::read(path.as_ref())?)
    }

    /// A project with these sources and every other key at its default.
    pub fn from_sources(paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self {
            added_sources: paths.into_iter().map(Into::into).collect(),
            ..Self::default()
        }
    }

    /// Gives a key a value as `kiwic build --set KEY=VALUE` does: as if it stood in the project
    /// file, with quotes and brackets optional.
    ///
    /// This checks only the form of the key; [`check`](Self::check) does the rest.
    pub fn set(&mut self, key: &str, value: &str) -> Result<&mut Self, Error> {
        let malformed = || {
            Error::usage(format!(
                "`{key}` is not a key such as volume.title or sources[0].crs"
            ))
        };
        self.overrides.push(Override {
            key: Key::parse(key).ok_or_else(malformed)?,
            text: value.into(),
        });
        Ok(self)
    }

    /// Finds the mistakes that show without reading a source, as every build does first.
    pub fn check(&self) -> Result<(), Error> {
        match &self.editions()?[..] {
            [] => self.resolve().map(drop),
            editions => editions.iter().try_for_each(|it| it.1.resolve().map(drop)),
        }
    }

    /// The name of each edition, and the project of its one disc.
    pub(crate) fn editions(&self) -> Result<Vec<(String, Self)>, Error> {
        let mut table = self.table_of_release()?;
        table.retain(|key, _| [EDITIONS, "version"].contains(&key));
        let settings: Settings = toml_file::deserialize(table).map_err(|it| self.show(it))?;
        edition::check_names(&settings.editions).map_err(|it| self.show(it))?;
        let project = |(place, edition): (usize, edition::Edition)| {
            let mut project = self.clone();
            project.edition = Some(place);
            (edition.name, project)
        };
        Ok(settings
            .editions
            .into_iter()
            .enumerate()
            .map(project)
            .collect())
    }

    /// The edition of this name, whose `.iso` may be left out.
    pub(crate) fn edition(&self, name: &str) -> Result<(String, Self), Error> {
        let mut editions = self.editions()?;
        let names: Vec<_> = editions.iter().map(|it| edition::stem(&it.0)).collect();
        match names.iter().position(|&it| it == edition::stem(name)) {
            Some(place) => Ok(editions.swap_remove(place)),
            None if names.is_empty() => Err(Error::usage(format!(
                "--edition {name}: the project has no [[editions]]"
            ))),
            None => Err(Error::usage(format!(
                "--edition {name}: the project has no such edition; {}",
                suggestion(name, &names)
            ))),
        }
    }

    /// Sets each `KEY=VALUE`.
    pub(crate) fn set_all(&mut self, settings: &[&str]) -> Result<(), Error> {
        for setting in settings {
            let malformed = || Error::usage(format!("`{setting}` is not KEY=VALUE"));
            let (key, value) = setting.split_once('=').ok_or_else(malformed)?;
            self.set(key.trim(), value.trim())?;
        }
        Ok(())
    }

    /// The project of a command line: at most one project file, and any number of sources.
    pub(crate) fn from_inputs(inputs: &[PathBuf]) -> Result<Self, Error> {
        let mut project = Self::default();
        for input in inputs {
            let is_toml = input
                .extension()
                .is_some_and(|extension| extension.eq_ignore_ascii_case("toml"));
            let file = is_toml.then(|| TomlFile::read(input)).transpose()?;
            // A drawn map is TOML too, but it is a source.
            match (
                file.filter(|file| !file.table().contains_key("fixture")),
                &project.file,
            ) {
                (None, _) => project.added_sources.push(input.clone()),
                (Some(file), None) => project.file = Self::from_file(file)?.file,
                (Some(_), Some(first)) => {
                    let (first, second) = (first.path().display(), input.display());
                    return Err(Error::usage(format!(
                        "{first} and {second} are both project files; a build takes one"
                    )));
                }
            }
        }
        Ok(project)
    }

    /// Sets a key of the sources given beside the project file or, without any, of all sources.
    pub(crate) fn set_on_sources(&mut self, key: &str, value: &str) -> Result<(), Error> {
        let listed = self.listed_sources();
        if listed == 0 || self.added_sources.is_empty() {
            return self.set(&format!("sources.{key}"), value).map(drop);
        }
        let mut added = listed..listed + self.added_sources.len();
        added.try_for_each(|entry| {
            self.set(&format!("sources[{entry}].{key}"), value)
                .map(drop)
        })
    }

    pub(crate) fn resolve(&self) -> Result<Resolved<'_>, Error> {
        let mut settings: Settings =
            toml_file::deserialize(self.table()?).map_err(|mistake| self.show(mistake))?;
        if !settings.editions.is_empty() {
            let cause = "this makes one disc, but the project has several";
            let help = "build them with `kiwic build`, or choose one with --edition";
            return Err(self.show(Mistake::new(EDITIONS, cause).with_help(help)));
        }
        let folder = self
            .file
            .as_ref()
            .and_then(|file| file.path().parent())
            .unwrap_or("".as_ref());
        // Some editors save an accent apart from its letter, which no legacy character set can hold.
        settings.volume.title = settings.volume.title.nfc().collect();
        settings.resolve_side_paths(folder);
        let entries = self.expand_sources(&mut settings.sources, folder)?;
        let drawn_pins = drawing::pin_layout(
            &settings.sources,
            &mut settings.parcels,
            &mut settings.routing,
        )?;
        let file = self.file.as_ref().map(|file| file.path().to_owned());
        let mut resolved = Resolved {
            settings,
            project: self,
            file,
            entries,
            drawn_pins,
        };
        resolved
            .settings
            .check()
            .map_err(|error| resolved.locate(error))?;
        resolved.settings.medium.date = Some(resolved.settings.medium.effective_date()?);
        Ok(resolved)
    }

    /// Replaces each entry by one source a file, and tells for each the entry that it came from.
    fn expand_sources(
        &self,
        sources: &mut Vec<Source>,
        folder: &Path,
    ) -> Result<Vec<usize>, Error> {
        let (listed, mut expanded) = (self.listed_sources(), Vec::new());
        for (entry, mut source) in std::mem::take(sources).into_iter().enumerate() {
            // An added path counts from the working directory, and need not be Unicode as TOML must.
            let added = entry
                .checked_sub(listed)
                .and_then(|index| self.added_sources.get(index));
            let files = match added
                .filter(|path| path.to_string_lossy() == source.path.to_string_lossy())
            {
                Some(path) => sources::expand("".as_ref(), path)?,
                None => sources::expand(folder, &source.path)?,
            };
            for path in files {
                source.path = path;
                expanded.push((source.clone(), entry));
            }
        }
        let entries;
        (*sources, entries) = sources::without_repeats(expanded).into_iter().unzip();
        Ok(entries)
    }

    pub(super) fn from_file(file: TomlFile) -> Result<Self, Error> {
        let refuse = |cause: &str, help: String| {
            Err(file.show(&Mistake::new("version", cause).with_help(help)))
        };
        let write = format!("the first line should be `version = {VERSION}`");
        match file.table().get("version").map(Value::as_integer) {
            Some(Some(version)) if version == i64::from(VERSION) => {}
            Some(Some(version)) if version > i64::from(VERSION) => {
                return refuse(
                    "this project needs a newer kiwic",
                    format!("this one reads version {VERSION}"),
                );
            }
            Some(_) => return refuse("not a version of the project format", write),
            None => return refuse("a project file must state its version", write),
        }
        Ok(Self {
            file: Some(file.into()),
            ..Self::default()
        })
    }

    fn file_table(&self) -> Table {
        let bare = || Table::from_iter([("version".to_owned(), Value::from(VERSION))]);
        let mut table = self
            .file
            .as_ref()
            .map_or_else(bare, |file| file.table().clone());
        sources::spell_out(&mut table);
        table
    }

    /// How many entries the file's own `sources` has.
    fn listed_sources(&self) -> usize {
        let table = self.table_of_disc().unwrap_or_default();
        let sources = table.get("sources").and_then(Value::as_array);
        sources.map_or(0, Vec::len)
    }

    /// The file with the overrides of its editions in it.
    fn table_of_release(&self) -> Result<Table, Error> {
        let mut table = self.file_table();
        for change in self.overrides.iter().filter(|it| it.is_of(EDITIONS)) {
            change.apply(&mut table)?;
        }
        Ok(table)
    }

    /// The same with the keys of its edition laid over it.
    fn table_of_disc(&self) -> Result<Table, Error> {
        let mut table = self.table_of_release()?;
        if let Some(place) = self.edition {
            edition::select(&mut table, place).map_err(|it| self.show_in_file(it))?;
        }
        Ok(table)
    }

    /// The file with the added sources and the overrides in it.
    fn table(&self) -> Result<Table, Error> {
        let mut table = self.table_of_disc()?;
        if let Value::Array(sources) = table.entry("sources").or_insert(Value::Array(Vec::new())) {
            sources.extend(
                self.added_sources
                    .iter()
                    .map(|path| Value::from(&*path.to_string_lossy())),
            );
        }
        sources::spell_out(&mut table);
        for change in self.overrides.iter().filter(|it| !it.is_of(EDITIONS)) {
            change
                .apply(&mut table)
                .map_err(|mistake| self.show(mistake))?;
        }
        Ok(table)
    }

    /// Shows a mistake where it was made.
    fn show(&self, mut mistake: Mistake) -> Error {
        if mistake.cause == Mistake::UNKNOWN_KEY {
            mistake.help = keys::home_of(&mistake).or(mistake.help);
        }
        let is_overridden = self.overrides.iter().any(|change| change.causes(&mistake));
        let is_added = matches!(&mistake.key.0[..], [Step::Name(name), Step::Index(entry), ..] if name == "sources" && *entry >= self.listed_sources());
        match is_overridden || is_added {
            true => mistake.into(),
            false => self.show_in_file(mistake),
        }
    }

    fn show_in_file(&self, mut mistake: Mistake) -> Error {
        let Some(file) = &self.file else {
            return mistake.into();
        };
        let in_edition = |place| edition::key_in(file.table(), place, &mistake.key);
        mistake.key = self.edition.and_then(in_edition).unwrap_or(mistake.key);
        file.show(&mistake)
    }
}

impl Resolved<'_> {
    /// Adds the line and the caret to an error that names a key.
    pub(crate) fn locate(&self, error: Error) -> Error {
        let Some(mut mistake) = error.mistake().cloned() else {
            return error;
        };
        if let [Step::Name(name), Step::Index(source), ..] = &mut mistake.key.0[..]
            && name == "sources"
        {
            *source = self.entries.get(*source).copied().unwrap_or(*source);
        }
        let in_drawing = self.drawn_pins.show(&mistake);
        in_drawing.unwrap_or_else(|| self.project.show(mistake))
    }

    /// Makes every path count from the root instead of from `here`.
    pub(crate) fn make_absolute(&mut self, here: &Path) {
        self.settings.resolve_side_paths(here);
        for path in self
            .settings
            .sources
            .iter_mut()
            .map(|source| &mut source.path)
            .chain(&mut self.file)
        {
            *path = here.join(&*path);
        }
    }

    /// The project file and every file that it leads to.
    pub(crate) fn input_files(&self) -> Vec<PathBuf> {
        self.file
            .iter()
            .cloned()
            .chain(self.settings.input_files())
            .collect()
    }
}
