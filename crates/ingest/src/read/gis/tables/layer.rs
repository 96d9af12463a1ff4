//! One table of features, and the trait behind which each file format reads it.

use std::sync::mpsc;

use super::chunk::{Chunk, Chunker, Row};
use super::input::Input;
use super::record::Record;
use super::selection::Selection;
use crate::read::gis::values::flaw::{Decoded, Flaw};
use crate::work::parallel;
use crate::{Error, Result};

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
    pub(crate) format: Box<dyn Format>,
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
            .and_then(|()| selection.fill_members(&mut record.values))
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
