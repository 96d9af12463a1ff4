//! Gives large arrays their room: in memory, or in files if the budget is tight.

use std::io;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;

use super::mapping::Mapping;
use super::residence::Residence;
use crate::work::parallel::lock;
use crate::{Error, Resources, Result};

/// From this size on, an array gains from the system's huge pages.
const HUGE: usize = 4 << 20;
/// An array goes to a file if it takes more than one in so many bytes of the budget.
const SHARE_IN_MEMORY: u64 = 128;
/// Serves loops that walk along a slice, and so touch pages no faster than memory can be read.
const WATCH_INTERVAL: Duration = Duration::from_millis(1);

/// Decides where arrays lie. The default one has no budget, and keeps all in memory.
#[derive(Clone, Default)]
pub struct Pager(Option<Arc<Budget>>);

struct Budget {
    bytes: u64,
    folder: PathBuf,
    /// Set once large arrays go to files.
    is_paging: OnceLock<()>,
    residence: Residence,
    failure: Mutex<Option<io::Error>>,
}

impl Pager {
    pub(crate) fn new(resources: &Resources) -> Self {
        Self(resources.memory.map(|bytes| {
            Arc::new(Budget {
                bytes,
                folder: resources.temp_dir.clone(),
                is_paging: OnceLock::new(),
                residence: Residence::new(bytes),
                failure: Mutex::default(),
            })
        }))
    }

    /// From now on, each large array moves to a temporary file when it is made or extended.
    pub(crate) fn start(&self) {
        let Some(budget) = &self.0 else { return };
        budget.is_paging.get_or_init(|| {
            let watched = Arc::downgrade(budget);
            let watcher = std::thread::Builder::new().spawn(move || {
                let relieve = |budget: Arc<Budget>| budget.residence.relieve();
                while watched.upgrade().map(relieve).is_some() {
                    std::thread::sleep(WATCH_INTERVAL);
                }
            });
            *lock(&budget.failure) = watcher.err();
        });
    }

    /// The calling thread is about to use an array in a file.
    #[cold]
    pub(super) fn note_use(&self) {
        if let Some(budget) = &self.0 {
            budget.residence.note_use();
        }
    }

    /// The same for one that is about to touch megabytes.
    pub(super) fn relieve(&self) {
        if let Some(budget) = &self.0 {
            budget.residence.relieve();
        }
    }

    /// Reports an array that had to stay in memory because its file could not be made.
    pub fn check(&self) -> Result<()> {
        let failure = self.0.as_ref().and_then(|budget| {
            let (cause, folder) = (lock(&budget.failure).take()?, budget.folder.clone());
            Some(Error::Scratch { folder, cause })
        });
        failure.map_or(Ok(()), Err)
    }

    /// Whether an array of so many bytes is better off outside the heap.
    pub(super) fn maps(&self, size: usize) -> bool {
        match &self.0 {
            // Huge pages would round every array up, which a budget cannot afford.
            Some(budget) => {
                budget.is_paging.get().is_some() && size as u64 > budget.bytes / SHARE_IN_MEMORY
            }
            None => cfg!(target_os = "linux") && size >= HUGE,
        }
    }

    /// Room for an array that [`Self::maps`] accepts. `None` leaves it on the heap.
    pub(super) fn map(&self, size: usize) -> Option<Mapping> {
        let Some(budget) = &self.0 else {
            return Mapping::in_memory(size).ok();
        };
        let file = || Mapping::in_file(tempfile::tempfile_in(&budget.folder)?, size);
        let mapping = lock(&budget.failure).is_none().then(file)?;
        let mapping = mapping.map_err(|cause| budget.fail(cause)).ok()?;
        budget.residence.watch(&mapping);
        Some(mapping)
    }

    /// Makes a mapping larger, with its content, and says whether that worked.
    pub(super) fn grow(&self, mapping: &mut Mapping, size: usize) -> bool {
        let Some(budget) = &self.0 else {
            return mapping.grow(size).is_ok();
        };
        let grown = mapping.grow(size).map_err(|cause| budget.fail(cause));
        budget.residence.watch(mapping);
        grown.is_ok()
    }
}

impl Budget {
    fn fail(&self, cause: io::Error) {
        lock(&self.failure).get_or_insert(cause);
    }
}
