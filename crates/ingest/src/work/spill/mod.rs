//! A store of keyed records that sorts within a memory budget, spilling to a temporary file.
//!
//! Workers fill [`Batch`]es, a [`Spill`] takes them in a fixed order, and the [`Sorted`] store
//! gives them back by key. Records with equal keys keep their order, so the result never depends
//! on the budget.

mod batch;
mod by_text;
pub(crate) mod codec;
mod held;
mod sorted;

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

pub use batch::Batch;
pub use by_text::{TextBatch, TextSpill};
pub use codec::{decode, decode_compact};
use held::{Held, Run};
pub use sorted::Sorted;

use crate::{Error, Result};

/// Records that came in order are merged with later ones, not sorted again, if they take more than
/// one in so many bytes of the budget.
const LEAD_SHARE: usize = 32;

/// Gathers records and writes them out as sorted runs whenever its budget is full.
pub struct Spill {
    folder: PathBuf,
    budget: usize,
    /// Those that came first and in order, until there is a file.
    lead: Option<Run>,
    held: Held,
    file: Option<BufWriter<File>>,
    runs: Vec<Range<u64>>,
    last_key: u64,
}

impl Spill {
    /// An empty store that holds about `budget` bytes in memory and the rest in `folder`.
    ///
    /// Its file has no name, so the system removes it however the process ends.
    pub fn new(folder: &Path, budget: usize) -> Self {
        Self {
            folder: folder.to_owned(),
            budget,
            lead: None,
            held: Held::default(),
            file: None,
            runs: Vec::new(),
            last_key: 0,
        }
    }

    /// Adds a batch after all those added before.
    pub fn push(&mut self, batch: Batch) -> Result<()> {
        if batch.is_empty() {
            return Ok(());
        }
        let mut ascending = self.held.ascending_with(&batch);
        let ends_order = self.held.ascending.is_some() && ascending.is_none();
        let may_lead = self.lead.is_none() && self.file.is_none();
        if ends_order && may_lead && self.held.cost() > self.budget / LEAD_SHARE {
            self.lead = Some(std::mem::take(&mut self.held).sort());
            ascending = self.held.ascending_with(&batch);
        }
        self.held.push(batch, ascending, self.budget);
        // What continues the file's last run gains nothing from waiting.
        let continues = self
            .held
            .ascending
            .is_some_and(|[first, _]| first >= self.last_key);
        let cost = self.held.cost() + self.lead.as_ref().map_or(0, |run| run.room);
        if continues && self.file.is_some() || cost > self.budget {
            return self.write_held().map_err(|cause| self.failed(cause));
        }
        Ok(())
    }

    /// Ends the writing.
    pub fn finish(mut self) -> Result<Sorted> {
        if self.file.is_none() {
            let runs = self.lead.into_iter().chain([self.held.sort()]);
            return Ok(Sorted::in_memory(runs.collect()));
        }
        let file = self
            .write_held()
            .and_then(|()| self.writer()?.flush())
            .and_then(|()| self.writer()?.get_ref().try_clone());
        let file = file.map_err(|cause| self.failed(cause))?;
        Ok(Sorted::in_file(file, self.folder, self.runs))
    }

    fn writer(&mut self) -> io::Result<&mut BufWriter<File>> {
        let file = match self.file.take() {
            Some(file) => file,
            None => BufWriter::with_capacity(1 << 17, tempfile::tempfile_in(&self.folder)?),
        };
        Ok(self.file.insert(file))
    }

    fn write_held(&mut self) -> io::Result<()> {
        let held = std::mem::take(&mut self.held).sort();
        let mut runs = self.lead.take().into_iter().chain([held]);
        runs.try_for_each(|run| self.write_run(&run))
    }

    fn write_run(&mut self, run: &Run) -> io::Result<()> {
        let Some([first, last]) = run.keys else {
            return Ok(());
        };
        let (file, size) = (self.writer()?, run.size());
        (0..)
            .map_while(|number| run.piece(number))
            .try_for_each(|piece| file.write_all(piece))?;
        let start = self.runs.last().map_or(0, |run| run.end);
        match self.runs.last_mut() {
            // Input that is in order already stays one run and needs no merging.
            Some(run) if first >= self.last_key => run.end += size,
            _ => self.runs.push(start..start + size),
        }
        self.last_key = last;
        Ok(())
    }

    fn failed(&self, cause: io::Error) -> Error {
        Error::Scratch {
            folder: self.folder.clone(),
            cause,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn records() -> Vec<(u64, String)> {
        (0..5000_u64)
            .map(|n| (n * 7919 % 101, "x".repeat(n as usize % 90) + &n.to_string()))
            .collect()
    }

    fn spilled(budget: usize) -> Sorted {
        let mut spill = Spill::new(&std::env::temp_dir(), budget);
        for chunk in records().chunks(64) {
            let mut batch = Batch::default();
            chunk.iter().for_each(|(key, text)| batch.push(*key, text));
            spill.push(batch).unwrap();
        }
        spill.finish().unwrap()
    }

    fn contents(batch: &Batch) -> Vec<(u64, String)> {
        batch
            .records()
            .map(|(key, bytes)| (key, decode(bytes).unwrap()))
            .collect()
    }

    #[test]
    fn any_budget_gives_a_stable_sort() {
        let mut expected = records();
        expected.sort_by_key(|record| record.0);
        for budget in [0, 20_000, usize::MAX] {
            let sorted = spilled(budget);
            let read: Vec<_> = sorted
                .batches()
                .flat_map(|batch| contents(&batch.unwrap()))
                .collect();
            assert_eq!(read, expected);
        }
    }

    #[test]
    fn stretches_that_are_in_order_stay_stable_among_those_that_are_not() {
        let keys = (0..3000)
            .chain(1500..4000)
            .chain((0..900).rev())
            .chain(5000..7000);
        let records = Vec::from_iter(keys.zip(0..).map(|(key, n)| (key / 3, format!("{n}"))));
        let mut expected = records.clone();
        expected.sort_by_key(|record| record.0);
        // The first stretch goes to the file at once, after later ones have come, or never.
        for (budget, has_file) in [(9000, true), (220_000, true), (1 << 20, false)] {
            let (mut spill, mut had_lead) = (Spill::new(&std::env::temp_dir(), budget), false);
            for chunk in records.chunks(70) {
                let mut batch = Batch::default();
                chunk.iter().for_each(|(key, text)| batch.push(*key, text));
                spill.push(batch).unwrap();
                had_lead |= spill.lead.is_some();
            }
            assert_eq!((had_lead, spill.file.is_some()), (budget > 9000, has_file));
            let sorted = spill.finish().unwrap();
            let read = sorted.pieces().flat_map(|batch| contents(&batch.unwrap()));
            assert!(read.eq(expected.iter().cloned()));
        }
    }

    #[test]
    fn a_group_is_never_parted_between_batches() {
        let sorted = spilled(20_000);
        let batches: Vec<_> = sorted
            .grouped(|key| key / 10)
            .map(|batch| contents(&batch.unwrap()))
            .collect();
        assert!(batches.len() > 1);
        for pair in batches.windows(2) {
            assert!(pair[0].last().unwrap().0 / 10 < pair[1][0].0 / 10);
        }
    }

    #[test]
    fn an_unusable_folder_is_named_with_the_option_to_change_it() {
        let mut batch = Batch::default();
        batch.push(1, &1_u8);
        let message = Spill::new(Path::new("/no/such/folder"), 0)
            .push(batch)
            .unwrap_err()
            .to_string();
        assert!(
            message.contains("/no/such/folder") && message.contains("--temp-dir"),
            "{message}"
        );
    }
}
