//! Turns the phases of ingest into one fraction for the caller.

use std::io::{self, Read};
use std::path::Path;
use std::sync::Mutex;

use super::parallel::lock;
use crate::Resources;

/// Each phase's rough share of the time.
const READING: f64 = 0.45;
const RESOLVING: f64 = 0.2;
const NUMBERING: f64 = 0.35;

pub(crate) struct Progress<'a> {
    resources: &'a Resources,
    source_bytes: u64,
    done: Mutex<f64>,
}

impl<'a> Progress<'a> {
    pub fn new(sources: impl Iterator<Item = &'a Path>, resources: &'a Resources) -> Self {
        let sizes = sources.filter_map(|path| Some(path.metadata().ok()?.len()));
        Self {
            resources,
            source_bytes: sizes.sum::<u64>().max(1),
            done: Mutex::new(0.0),
        }
    }

    /// Reports that this many more bytes of the source files are read.
    pub fn read(&self, bytes: u64) {
        self.advance(READING * bytes as f64 / self.source_bytes as f64, 0.0);
    }

    /// A source file that reports as it is read.
    pub fn reading<R: Read>(&'a self, file: R) -> Reading<'a, R> {
        Reading(file, self)
    }

    /// Reports that this much more of the ways, as a fraction, has its geometry.
    pub fn resolved(&self, fraction: f64) {
        self.advance(RESOLVING * fraction, 0.0);
    }

    /// Reports that this much more of the roads, as a fraction, has its link ids.
    pub fn numbered(&self, fraction: f64) {
        self.advance(NUMBERING * fraction, READING + RESOLVING);
    }

    fn advance(&self, step: f64, phase_start: f64) {
        let mut done = lock(&self.done);
        *done = (done.max(phase_start) + step).min(1.0);
        (self.resources.progress)(*done);
    }
}

pub(crate) struct Reading<'a, R>(R, &'a Progress<'a>);

impl<R: Read> Read for Reading<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0
            .read(buffer)
            .inspect(|&bytes| self.1.read(bytes as u64))
    }
}
