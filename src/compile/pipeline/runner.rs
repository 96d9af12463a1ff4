//! Runs stages on a build's threads, with its temporary folder, and times them.

use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::{Arc, OnceLock};
use std::thread::{Scope, ScopedJoinHandle};
use std::time::Instant;

use kiwic_emit::media::ScratchFolder;
use kiwic_ingest::Resources;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::report::StageTime;
use super::{Options, Stage};
use crate::Error;

/// Each thread beyond two needs this much of a budget, so that their buffers are a small part of it.
const BUDGET_FOR_A_THREAD: u64 = 64 << 20;

pub(crate) struct Runner<'a> {
    pub(crate) options: &'a Options,
    pub(crate) times: Vec<StageTime>,
    pool: ThreadPool,
    scratch: ScratchFolder,
}

/// A stage that was started before its turn.
pub(crate) struct Early<'scope, T> {
    work: ScopedJoinHandle<'scope, Result<T, Error>>,
    /// Its resources once its turn has come. Until then it shows no progress.
    in_turn: Arc<OnceLock<Resources>>,
}

impl<T> Early<'_, T> {
    pub(crate) fn finish(self, resources: &Resources) -> Result<T, Error> {
        self.in_turn.get_or_init(|| resources.clone());
        let outcome = self.work.join();
        outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}

fn pool(threads: usize) -> Result<ThreadPool, Error> {
    let pool = ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|cause| Error::machine(format!("cannot start {threads} threads: {cause}")))
}

fn affordable_threads(options: &Options) -> usize {
    (options.memory).map_or(usize::MAX, |memory| {
        2 + (memory / BUDGET_FOR_A_THREAD) as usize
    })
}

fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, NonZeroUsize::get)
}

impl<'a> Runner<'a> {
    pub(crate) fn new(options: &'a Options) -> Result<Self, Error> {
        let threads = options.threads.map_or_else(cores, NonZeroUsize::get);
        let threads = threads.min(affordable_threads(options));
        let (pool, scratch) = (pool(threads)?, options.scratch_folder()?);
        Ok(Self {
            options,
            times: Vec::new(),
            pool,
            scratch,
        })
    }

    /// A folder that lasts as long as the runner.
    pub(crate) fn scratch(&self) -> &Path {
        self.scratch.path()
    }

    pub(crate) fn threads(&self) -> usize {
        self.pool.current_num_threads()
    }

    /// Does `work` on the build's threads, outside any stage.
    pub(crate) fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        self.pool.install(work)
    }

    /// Whether a stage may run beside another, on threads of its own, and so use the cores that the
    /// other leaves idle. That would break a limit on the cores in use.
    pub(crate) fn may_start_early(&self) -> bool {
        (cores().max(2)..=affordable_threads(self.options) / 2).contains(&self.threads())
    }

    pub(crate) fn start_early<'scope, T: Send + 'scope>(
        &self,
        scope: &'scope Scope<'scope, '_>,
        work: impl FnOnce(&Resources) -> Result<T, Error> + Send + 'scope,
    ) -> Result<Early<'scope, T>, Error> {
        let (pool, mut resources) = (pool(self.threads())?, self.resources());
        let in_turn = Arc::new(OnceLock::<Resources>::new());
        let watched = in_turn.clone();
        resources.progress =
            Arc::new(move |done| watched.get().iter().for_each(|it| (it.progress)(done)));
        let work = scope.spawn(move || pool.install(|| work(&resources)));
        Ok(Early { work, in_turn })
    }

    pub(crate) fn resources(&self) -> Resources {
        let mut resources = Resources::default();
        resources.memory = self.options.memory;
        resources.temp_dir = self.scratch().to_owned();
        resources
    }

    pub(crate) fn run<T: Send>(
        &mut self,
        stage: Stage,
        work: impl FnOnce(&Resources) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let mut resources = self.resources();
        if let Some(hook) = self.options.progress.clone() {
            // The first and the last call are made below, each exactly once.
            resources.progress =
                Arc::new(move |fraction| hook(stage, fraction.clamp(0.001, 0.999)));
        }
        let announce = |fraction| {
            self.options
                .progress
                .iter()
                .for_each(|hook| hook(stage, fraction))
        };
        let start = Instant::now();
        announce(0.0);
        let result = self.install(|| work(&resources))?;
        announce(1.0);
        self.times.push(StageTime::new(stage, start.elapsed()));
        Ok(result)
    }
}
