//! What the machine may spend on a stage.

use std::path::PathBuf;
use std::sync::Arc;

use super::spill::{Batch, Spill};

/// What a stage may use. None of it changes the result.
#[derive(Clone)]
#[non_exhaustive]
pub struct Resources {
    /// The most memory that the process should hold, in bytes; `None` lets it grow as needed.
    pub memory: Option<u64>,
    /// The folder for temporary files.
    pub temp_dir: PathBuf,
    /// Called with the fraction of the stage that is done, from 0 to 1.
    pub progress: Arc<dyn Fn(f64) + Send + Sync>,
}

impl Default for Resources {
    fn default() -> Self {
        Self {
            memory: None,
            temp_dir: std::env::temp_dir(),
            progress: Arc::new(|_| ()),
        }
    }
}

impl Resources {
    /// Longer runs gain little: merging costs only the logarithm of their number.
    const LARGEST_SPILL_BUFFER: u64 = 24 << 20;

    /// A spill store with its share of the memory budget.
    #[doc(hidden)]
    pub fn spill(&self) -> Spill {
        Spill::new(&self.temp_dir, self.share(Self::LARGEST_SPILL_BUFFER))
    }

    /// Whether the work on a batch takes so much of the budget that no other may run beside it.
    #[doc(hidden)]
    pub fn is_large(&self, batch: &Batch) -> bool {
        /// Unpacked and worked on, records take some twenty times their size.
        const SHARE: u64 = 128;
        self.memory
            .is_some_and(|memory| batch.size() as u64 > memory / SHARE)
    }

    /// The buffer for records that mostly come in order, and so gain nothing from a large one.
    pub(crate) fn buffer_for_sorted(&self) -> usize {
        self.share(Self::LARGEST_SPILL_BUFFER / 4)
    }

    pub(crate) fn spill_for_sorted(&self) -> Spill {
        Spill::new(&self.temp_dir, self.buffer_for_sorted())
    }

    fn share(&self, most: u64) -> usize {
        self.memory.map_or(most, |memory| most.min(memory / 32)) as usize
    }
}
