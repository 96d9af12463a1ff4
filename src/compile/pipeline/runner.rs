//! Runs stages on a build's threads, with its temporary folder, and times them.

use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::Arc;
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

impl<'a> Runner<'a> {
    pub(crate) fn new(options: &'a Options) -> Result<Self, Error> {
        let threads = options
            .threads
            .or_else(|| std::thread::available_parallelism().ok());
        let threads = threads.map_or(1, NonZeroUsize::get);
        let affordable = |memory| 2 + (memory / BUDGET_FOR_A_THREAD) as usize;
        let threads = threads.min(options.memory.map_or(usize::MAX, affordable));
        let pool = ThreadPoolBuilder::new().num_threads(threads).build();
        let pool = pool
            .map_err(|cause| Error::machine(format!("cannot start {threads} threads: {cause}")))?;
        let scratch =
            ScratchFolder::create(&options.temp_dir.clone().unwrap_or_else(std::env::temp_dir))
                .map_err(|cause| {
                    Error::machine(format!("{cause}; choose another folder with --temp-dir"))
                })?;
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

    pub(crate) fn run<T: Send>(
        &mut self,
        stage: Stage,
        work: impl FnOnce(&Resources) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let mut resources = Resources::default();
        resources.memory = self.options.memory;
        resources.temp_dir = self.scratch().to_owned();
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
