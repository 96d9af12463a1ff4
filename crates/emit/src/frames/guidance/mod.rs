//! Road names, route numbers, signposts and exit numbers by link id.
//!
//! The layouts of the basic guidance frames are not known, so these go in an extended frame
//! (KIWI §8.3) of kiwic's own design, which `docs/frames.md` describes.

mod payload;
#[cfg(test)]
mod tests;

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{FrameError, LinkIds};

const FIELDS: usize = 5;

/// What a driver is told about a link. An empty text stands for none.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Guide<'a> {
    /// The name of the road.
    pub name: &'a str,
    /// Its route number.
    pub route_number: &'a str,
    /// The signpost for a driver who enters the link in the direction of its points.
    pub destination: &'a str,
    /// The signpost for the other direction.
    pub destination_backward: &'a str,
    /// The number of the exit that the link belongs to.
    pub exit_number: &'a str,
    /// The link is part of a roundabout.
    pub roundabout: bool,
    /// The link is a slip road.
    pub ramp: bool,
}

impl<'a> Guide<'a> {
    fn texts(&self) -> [&'a str; FIELDS] {
        [
            self.name,
            self.route_number,
            self.destination,
            self.destination_backward,
            self.exit_number,
        ]
    }

    /// Like `==`. Most texts are empty, and the C library is slow to compare those.
    fn is_like(&self, other: &Guide) -> bool {
        let mut pairs = self.texts().into_iter().zip(other.texts());
        (self.roundabout, self.ramp) == (other.roundabout, other.ramp)
            && pairs.all(|(a, b)| if a.is_empty() { b.is_empty() } else { a == b })
    }
}

/// Links with the same guide. Each text is its number plus 1, or 0 for none.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Run {
    ids: LinkIds,
    texts: [u32; FIELDS],
    roundabout: bool,
    ramp: bool,
}

/// The guidance of one parcel. Its text is UTF-8, whatever the disc's character set.
#[derive(Debug, Clone, Default)]
pub struct GuidanceFrame {
    runs: Vec<Run>,
    /// Whether a run starts at or before the end of the one before it.
    unsorted: bool,
    text: String,
    texts: Vec<Range<usize>>,
    /// By the hash of a text. Where two collide, the second is merely stored again.
    numbers: FxHashMap<u64, u32>,
}

impl GuidanceFrame {
    /// The largest frame: a size in long words, short of all ones.
    pub const MAX_BYTES: usize = 262_136;

    /// Removes everything and keeps the memory.
    pub fn clear(&mut self) {
        self.runs.clear();
        self.unsorted = false;
        self.text.clear();
        self.texts.clear();
        self.numbers.clear();
    }

    /// Whether no link has a guide.
    pub fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    /// Adds the guide of a link; an empty one is left out. Ids may come in any order, and one that
    /// comes again with the same guide is stored once.
    pub fn push(&mut self, id: u32, guide: &Guide) -> Result<(), FrameError> {
        let ids = LinkIds::single(id);
        ids.check()?;
        if Guide::default().is_like(guide) {
            return Ok(());
        }
        let repeated = self
            .runs
            .last()
            .filter(|last| self.guide(last).is_like(guide))
            .map(|last| last.texts);
        let texts = repeated.unwrap_or_else(|| guide.texts().map(|text| self.number(text)));
        match self.runs.last_mut() {
            Some(last) if repeated.is_some() && last.ids.last + 1 == id => last.ids.last = id,
            last => {
                self.unsorted |= last.is_some_and(|last| last.ids.last >= id);
                self.runs.push(Run {
                    ids,
                    texts,
                    roundabout: guide.roundabout,
                    ramp: guide.ramp,
                });
            }
        }
        Ok(())
    }

    /// The guide of a link.
    pub fn get(&self, id: u32) -> Option<Guide<'_>> {
        let start = if self.unsorted {
            0
        } else {
            self.runs.partition_point(|run| run.ids.last < id)
        };
        let mut candidates = self.runs[start..]
            .iter()
            .take_while(|run| self.unsorted || run.ids.first <= id);
        candidates
            .find(|run| run.ids.contains(id))
            .map(|run| self.guide(run))
    }

    /// Every run of links that share their guide; ascending in a frame that was read.
    pub fn runs(&self) -> impl ExactSizeIterator<Item = (LinkIds, Guide<'_>)> {
        self.runs.iter().map(|run| (run.ids, self.guide(run)))
    }

    fn text(&self, number: u32) -> &str {
        number
            .checked_sub(1)
            .map_or("", |index| &self.text[self.texts[index as usize].clone()])
    }

    fn guide(&self, run: &Run) -> Guide<'_> {
        let [
            name,
            route_number,
            destination,
            destination_backward,
            exit_number,
        ] = run.texts.map(|number| self.text(number));
        Guide {
            name,
            route_number,
            destination,
            destination_backward,
            exit_number,
            roundabout: run.roundabout,
            ramp: run.ramp,
        }
    }

    fn number(&mut self, text: &str) -> u32 {
        if text.is_empty() {
            return 0;
        }
        let hash = FxBuildHasher.hash_one(text);
        if let Some(&number) = self.numbers.get(&hash)
            && self.text(number) == text
        {
            return number;
        }
        let number = self.add_text(text);
        self.numbers.insert(hash, number);
        number
    }

    fn add_text(&mut self, text: &str) -> u32 {
        self.texts
            .push(self.text.len()..self.text.len() + text.len());
        self.text.push_str(text);
        self.texts.len() as u32
    }
}
