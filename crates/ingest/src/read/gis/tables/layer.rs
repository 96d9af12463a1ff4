//! One table of features, and the trait behind which each file format reads it.

use std::sync::mpsc;

use super::chunk::{Chunk, Chunker, Row};
use super::input::Input;
use super::record::Record;
use super::selection::Selection;
use crate::read::gis::geometry::crs::are_same;
use crate::read::gis::geometry::figure::Figure;
use crate::read::gis::values::flaw::{Decoded, Flaw};
use crate::read::gis::values::wording::excerpt;
use crate::work::parallel;
use crate::{Error, Reason, Result};

/// A file format. Reading is parted in two, so that the costly half runs on every thread.
pub(crate) trait Format: Send + Sync {
    /// Cuts the layer into rows, doing as little else as it can.
    fn scan(&self, selection: &Selection, rows: &mut Chunker) -> Result<()>;

    /// Reads the geometry and the selected fields of a row that [`Self::scan`] wrote.
    fn decode(&self, row: Row, selection: &Selection, record: &mut Record) -> Decoded;

    /// The marks that may group the thousands of a count.
    fn grouping_marks(&self) -> &'static [char] {
        &[',']
    }

    /// Every field, where [`Layer::fields`] holds only those of the first rows.
    fn all_fields(&self) -> Result<Option<Vec<String>>> {
        Ok(None)
    }
}

pub(crate) struct Layer {
    pub(crate) input: Input,
    /// What the `layer` key calls it.
    pub(crate) name: String,
    pub(crate) fields: Vec<String>,
    /// The coordinate reference system, in whatever notation the file uses.
    pub(crate) crs: Option<String>,
    pub(crate) row_systems: RowSystems,
    /// For a table of attributes only, the error to give where a geometry is needed.
    pub(crate) lack_of_geometry: Option<Error>,
    /// What the report should say of the way it is read, each with its sample.
    pub(crate) remarks: Vec<(Reason, String)>,
    pub(crate) format: Box<dyn Format>,
}

/// What it means if a row names a coordinate system of its own.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum RowSystems {
    /// Nothing: the project or the file has the last word.
    Ignored,
    /// It must be the layer's.
    Checked,
    /// The first row's is the layer's, and every row must name it.
    Decisive,
}

impl RowSystems {
    pub(crate) fn unless_stated(crs: &Option<String>) -> Self {
        if crs.is_some() {
            Self::Ignored
        } else {
            Self::Decisive
        }
    }
}

impl Layer {
    /// A layer that is a whole file, and is named after it.
    pub(crate) fn new(
        input: &Input,
        fields: Vec<String>,
        crs: Option<String>,
        format: impl Format + 'static,
    ) -> Self {
        Self {
            input: input.clone(),
            name: input.stem_and_extension().0,
            fields,
            crs,
            row_systems: RowSystems::Ignored,
            lack_of_geometry: None,
            remarks: Vec::new(),
            format: Box::new(format),
        }
    }

    /// What reports call it: no folder, so that they read the same wherever the files lie.
    pub(crate) fn title(&self) -> String {
        let file = self
            .input
            .label()
            .file_name()
            .unwrap_or_default()
            .to_string_lossy();
        if self.is_whole_file() {
            file.into_owned()
        } else {
            format!("{file} layer {}", self.name)
        }
    }

    fn is_whole_file(&self) -> bool {
        self.name == self.input.stem_and_extension().0
    }

    pub(crate) fn fault(&self, cause: impl std::fmt::Display) -> Error {
        if self.is_whole_file() {
            self.input.fault(cause)
        } else {
            self.input.fault(format!("layer {}: {cause}", self.name))
        }
    }

    /// Makes [`Self::fields`] complete, which may take a pass over the file.
    pub(crate) fn complete_fields(&mut self) -> Result<()> {
        if let Some(fields) = self.format.all_fields()? {
            self.fields = fields;
        }
        Ok(())
    }

    /// Takes the coordinate system of the first geometry, where rows decide it.
    pub(crate) fn adopt_system_of_rows(&mut self) -> Result<()> {
        if self.row_systems != RowSystems::Decisive {
            return Ok(());
        }
        let (selection, mut record) = (Selection::new(&self.fields), Record::default());
        let mut is_wanted = |chunk: Chunk| {
            !chunk.rows().any(|row| {
                record.clear(0);
                self.format.decode(row, &selection, &mut record).is_ok()
                    && record.figure.part_count() > 0
            })
        };
        let mut rows = Chunker::new(&mut is_wanted);
        self.format.scan(&selection, &mut rows)?;
        rows.finish();
        self.crs = record.figure.system;
        Ok(())
    }

    fn check_system(&self, figure: &Figure) -> Decoded {
        let is_asked = match self.row_systems {
            RowSystems::Ignored => false,
            RowSystems::Checked => figure.system.is_some(),
            RowSystems::Decisive => figure.part_count() > 0,
        };
        let [own, common] =
            [&figure.system, &self.crs].map(|crs| crs.as_deref().unwrap_or("EPSG:4326"));
        if !is_asked || are_same(own, common) {
            return Ok(());
        }
        Err(Flaw::Fatal(format!(
            "its coordinate system is {}, but the layer's is {}; give each system a file of its own, \
             or if all rows are in one, name it in the source's `crs`",
            excerpt(own),
            excerpt(common)
        )))
    }

    /// Decodes a row. The inner result is never [`Flaw::Fatal`].
    pub(crate) fn decode(
        &self,
        row: Row,
        selection: &Selection,
        record: &mut Record,
    ) -> Result<Decoded> {
        record.clear(selection.slots());
        match self
            .format
            .decode(row, selection, record)
            .and_then(|()| self.check_system(&record.figure))
            .and_then(|()| selection.complete(&mut record.values))
        {
            Err(Flaw::Fatal(cause)) => Err(self.fault(format!("row {}: {cause}", row.number))),
            outcome => Ok(outcome),
        }
    }

    /// Runs `work` on every chunk in parallel, and gives its results to `sink` in the file's order.
    pub(crate) fn read<O: Send>(
        &self,
        selection: &Selection,
        work: impl Fn(&mut Record, Chunk) -> Result<O> + Sync,
        sink: impl FnMut(O) -> Result<()> + Send,
    ) -> Result<()> {
        let (sender, chunks) = mpsc::sync_channel(2);
        std::thread::scope(|scope| {
            // SQLite's and Parquet's cursors cannot move between threads, so the scan has its own.
            scope.spawn(move || {
                let mut deliver = |chunk| sender.send(Ok(chunk)).is_ok();
                let mut rows = Chunker::new(&mut deliver);
                match self.format.scan(selection, &mut rows) {
                    Ok(()) => rows.finish(),
                    // Nobody listens if an earlier error has ended the run.
                    Err(error) => drop(sender.send(Err(error))),
                }
            });
            parallel::ordered_with(chunks.into_iter(), Record::default, work, sink)
        })
    }
}
