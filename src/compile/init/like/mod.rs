//! Drafts the keys that give a new disc the form of an old one.
//!
//! Whatever `kiwic diff --form` will find between the two is listed, by the name that it has there.

mod carry;
mod grid;
mod layout;
mod routing;
mod volume;

use std::path::Path;

use kiwic_emit::media::ScratchFolder;
use kiwic_emit::{Form, Image};
use kiwic_ingest::{Dataset, Resources};

use self::grid::Placing;
use super::page::{Page, quoted};
use crate::compile::pipeline;
use crate::compile::toml_file::TomlFile;
use crate::look::other_files::form_of;
use crate::{Error, Project};

/// The disc that the new one is to be like.
pub(crate) struct OldDisc {
    image: Image,
    form: Form,
}

impl OldDisc {
    pub(crate) fn open(path: &Path) -> Result<Self, Error> {
        let image = Image::open(path)?;
        let form = form_of(&image, path)?;
        Ok(Self { image, form })
    }
}

impl Page {
    /// Adds to a draft of the sources, which is to lie at `file` and reach the old disc by `path`.
    pub(crate) fn like(&mut self, old: &OldDisc, path: &str, file: &Path) -> Result<(), Error> {
        let scratch = ScratchFolder::create(&std::env::temp_dir())?;
        let data = self.read_sources(file, scratch.path());
        self.subject = path.into();
        self.line(format_args!(
            "\n# From here on, the form of {}. To compare the two discs: kiwic diff --form",
            quoted(path)
        ));
        let placing = self.grid(old, data.as_ref());
        self.routing(old, data.as_ref().ok());
        self.search(old);
        self.volume(old, placing == Placing::Same);
        self.layout(old, placing);
        self.carry(old, path, placing)?;
        if let (Ok(_), Err(error)) = (&data, self.project(file).and_then(|it| it.check())) {
            let cause = error.to_string();
            self.require(format_args!(
                "kiwic cannot write this form as it stands: {}",
                quoted(cause.lines().next().unwrap_or_default())
            ));
        }
        Ok(())
    }

    fn project(&self, file: &Path) -> Result<Project, Error> {
        Project::from_file(TomlFile::parse(file, self.text.clone())?)
    }

    /// Only the whole of ingest tells where the data lies that the rules keep.
    fn read_sources(&self, file: &Path, scratch: &Path) -> Result<Dataset, Error> {
        let mut resources = Resources::default();
        resources.temp_dir = scratch.into();
        pipeline::ingest(&self.project(file)?.resolve()?.settings, &resources)
    }
}
