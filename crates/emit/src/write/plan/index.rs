//! Adds a search index to a disc that is laid out without one.

use super::{FileSize, Plan};
use crate::disc::contents::Contents;
use crate::index::{FILES, FOLDER, ROOT_FILE, root};
use crate::records::{header_table, volume};
use crate::{Error, FileName, FrameFile, Result, Settings, Span, image};

/// The files of an index, which follow the map's.
#[derive(Debug)]
pub(super) struct PlannedIndex {
    pub root: Vec<u8>,
    pub frames: FrameFile,
}

impl Settings {
    /// What the project brings in the place of kiwic's search index, if anything.
    #[doc(hidden)]
    pub fn index_obstacle(&self) -> Option<String> {
        let headers = &self.volume.headers;
        if headers
            .iter()
            .any(|it| it.record == header_table::SEARCH_INDEX)
        {
            return Some("volume.headers has a record 3".into());
        }
        let extra = self.medium.extra_files.iter();
        let extra = extra.filter_map(|path| Some(path.file_name()?.to_str()?.to_uppercase()));
        let mut names = extra.chain(headers.iter().filter_map(|it| it.file_name.clone()));
        let taken = names.find(|name| name == FOLDER || FILES.contains(&name.as_str()))?;
        Some(format!("the project brings its own {taken}"))
    }
}

impl Plan {
    /// Adds what an [`IndexWriter`](crate::IndexWriter) made, unless the disc would then not
    /// fit its medium or have more than `most` bytes. After an error the plan is as it was.
    #[doc(hidden)]
    pub fn add_index(
        &mut self,
        frames: FrameFile,
        settings: &Settings,
        most: Option<u64>,
    ) -> Result<()> {
        let stored = &frames.index.files;
        if stored.is_empty() {
            return Ok(());
        }
        let has = |name: &str| stored.iter().any(|file| file.name == name);
        let root = root::encode(Some(self.facts.date), self.facts.coverage, has)?;
        let mut sizes = self.sizes.clone();
        let added = stored.iter().map(|file| (file.name.clone(), file.size()));
        for (name, bytes) in [(ROOT_FILE.to_owned(), root.len() as u64)]
            .into_iter()
            .chain(added)
        {
            sizes.files.push(FileSize { name, bytes });
            sizes.search += bytes;
        }
        sizes.total += sizes.search;
        if let Some(most) = most.filter(|&most| sizes.total > most) {
            return Err(Error::Unwritable {
                place: "search index".into(),
                cause: format!(
                    "the disc would have {} bytes, but may have {most}",
                    sizes.total
                ),
            });
        }
        let files = sizes
            .files
            .iter()
            .map(|file| (file.name.clone(), file.bytes));
        let contents = Contents::carrying(
            files.collect(),
            &self.carried.files,
            &sizes.breakdown(),
            &settings.medium,
        )?;
        sizes.files.sort_by(|a, b| a.name.cmp(&b.name));

        let (mut facts, mut headers) = (self.facts, self.headers.clone());
        facts.contents.search_index = true;
        let header = Span {
            file: FileName::INDEX,
            offset: 0,
            size: root::ANNOUNCED_SIZE,
        };
        headers.insert(header_table::SEARCH_INDEX, header);
        let table = header_table::encode(&headers)?;
        self.space.fill(
            image::open::VOLUME,
            volume::encode(&settings.volume, &facts)?,
        );
        self.space.fill(image::open::TABLE, table);
        (self.sizes, self.contents) = (sizes, contents);
        self.index = Some(PlannedIndex { root, frames });
        Ok(())
    }
}
