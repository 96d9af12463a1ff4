//! Keeps track of the bytes that records have pointed at.

use std::collections::BTreeMap;
use std::fmt::Display;

use crate::codec::rules;
use crate::codec::trace::Trace;
use crate::disc::files::DiscFiles;
use crate::image::Reference;
use crate::{FileName, Span};

pub(super) struct Claims<'a> {
    files: &'a DiscFiles,
    trace: &'a Trace,
    /// The size of each claim, by file and offset. No two overlap.
    taken: BTreeMap<(FileName, u64), u32>,
}

impl<'a> Claims<'a> {
    pub fn new(
        files: &'a DiscFiles,
        trace: &'a Trace,
        fixed: impl IntoIterator<Item = Span>,
    ) -> Self {
        Self {
            files,
            trace,
            taken: fixed
                .into_iter()
                .map(|span| ((span.file, span.offset), span.size))
                .collect(),
        }
    }

    /// Tells whether the target is on the disc and no one else's, and reports it if not. Decoding
    /// only such targets bounds the work that a file can cause.
    pub fn claim(&mut self, reference: Reference, path: impl Display) -> bool {
        let span = reference.pointer.span;
        let before_end = self
            .taken
            .range((span.file, 0)..(span.file, span.end()))
            .next_back();
        let overlapped = before_end
            .map(|(&(file, offset), &size)| Span { file, offset, size })
            .filter(|other| other.end() > span.offset);
        let fault = match (reference.check(self.files), overlapped) {
            (Err(fault), _) => *fault,
            (Ok(()), Some(other)) => reference.fault(
                rules::OVERLAP,
                0,
                format!("it names {span}, but another record names {other}"),
            ),
            (Ok(()), None) => {
                self.taken.insert((span.file, span.offset), span.size);
                return true;
            }
        };
        self.trace.report(fault.within(path));
        false
    }
}
