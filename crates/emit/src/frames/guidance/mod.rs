//! Road names, route numbers, signposts and exit numbers by link id.
//!
//! The layouts of the basic guidance frames are not known, so these go in an extended frame
//! (KIWI §8.3) of kiwic's own design, which `docs/frames.md` describes.

pub(crate) mod payload;
#[cfg(test)]
mod tests;

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{FrameError, LinkIds};

/// The five texts of a [`Guide`], then that of a [`GuideDetail`].
const FIELDS: usize = 6;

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

/// What version 2 of the frame adds to a [`Guide`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct GuideDetail<'a> {
    /// The name of the exit that the link belongs to.
    pub exit_name: &'a str,
    /// The exit is taken against the direction of the link's points.
    pub exit_backward: bool,
    /// The link is a service road or a track, which a driver does not mistake for a street.
    pub minor: bool,
}

/// The side of the road that traffic keeps.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum TrafficSide {
    /// As in most of the world.
    Right = 1,
    /// As in Britain and Japan.
    Left = 2,
}

/// Everything that is said of a link, as it is stored.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Entry<'a> {
    texts: [&'a str; FIELDS],
    /// Roundabout, slip road, exit backward, minor.
    flags: [bool; 4],
}

impl<'a> Entry<'a> {
    fn new(guide: &Guide<'a>, detail: &GuideDetail<'a>) -> Self {
        Self {
            texts: [
                guide.name,
                guide.route_number,
                guide.destination,
                guide.destination_backward,
                guide.exit_number,
                detail.exit_name,
            ],
            flags: [
                guide.roundabout,
                guide.ramp,
                detail.exit_backward,
                detail.minor,
            ],
        }
    }

    fn guide(self) -> Guide<'a> {
        let [
            name,
            route_number,
            destination,
            destination_backward,
            exit_number,
            _,
        ] = self.texts;
        let [roundabout, ramp, ..] = self.flags;
        Guide {
            name,
            route_number,
            destination,
            destination_backward,
            exit_number,
            roundabout,
            ramp,
        }
    }

    fn detail(self) -> GuideDetail<'a> {
        let ([.., exit_name], [.., exit_backward, minor]) = (self.texts, self.flags);
        GuideDetail {
            exit_name,
            exit_backward,
            minor,
        }
    }

    /// Like `==`. Most texts are empty, and the C library is slow to compare those.
    fn is_like(&self, other: &Entry) -> bool {
        let mut pairs = self.texts.into_iter().zip(other.texts);
        self.flags == other.flags
            && pairs.all(|(a, b)| if a.is_empty() { b.is_empty() } else { a == b })
    }
}

/// Links with the same entry. Each text is its number plus 1, or 0 for none.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Run {
    ids: LinkIds,
    texts: [u32; FIELDS],
    flags: [bool; 4],
}

/// The guidance of one parcel. Its text is UTF-8, whatever the disc's character set.
#[derive(Debug, Clone, Default)]
pub struct GuidanceFrame {
    side: Option<TrafficSide>,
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
        self.side = None;
        self.runs.clear();
        self.unsorted = false;
        self.text.clear();
        self.texts.clear();
        self.numbers.clear();
    }

    /// Whether it says nothing.
    pub fn is_empty(&self) -> bool {
        self.runs.is_empty() && self.side.is_none()
    }

    /// The side that the parcel's traffic keeps, if the frame says.
    pub fn traffic_side(&self) -> Option<TrafficSide> {
        self.side
    }

    /// States the side that the parcel's traffic keeps.
    pub fn set_traffic_side(&mut self, side: Option<TrafficSide>) {
        self.side = side;
    }

    /// Adds the guide of a link; an empty one is left out. Ids may come in any order, and one that
    /// comes again with the same guide is stored once.
    pub fn push(&mut self, id: u32, guide: &Guide) -> Result<(), FrameError> {
        self.push_detailed(id, guide, &GuideDetail::default())
    }

    /// Like [`Self::push`], with details.
    pub fn push_detailed(
        &mut self,
        id: u32,
        guide: &Guide,
        detail: &GuideDetail,
    ) -> Result<(), FrameError> {
        let entry = Entry::new(guide, detail);
        let ids = LinkIds::single(id);
        ids.check()?;
        if Entry::default().is_like(&entry) {
            return Ok(());
        }
        let repeated = self
            .runs
            .last()
            .filter(|last| self.entry(last).is_like(&entry))
            .map(|last| last.texts);
        let texts = repeated.unwrap_or_else(|| entry.texts.map(|text| self.number(text)));
        match self.runs.last_mut() {
            Some(last) if repeated.is_some() && last.ids.last + 1 == id => last.ids.last = id,
            last => {
                self.unsorted |= last.is_some_and(|last| last.ids.last >= id);
                self.runs.push(Run {
                    ids,
                    texts,
                    flags: entry.flags,
                });
            }
        }
        Ok(())
    }

    /// The guide of a link.
    pub fn get(&self, id: u32) -> Option<Guide<'_>> {
        self.find(id).map(Entry::guide)
    }

    /// The details of a link; all empty if it has none.
    pub fn detail(&self, id: u32) -> GuideDetail<'_> {
        self.find(id).unwrap_or_default().detail()
    }

    fn find(&self, id: u32) -> Option<Entry<'_>> {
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
            .map(|run| self.entry(run))
    }

    /// Every run of links that share their guide; ascending in a frame that was read.
    pub fn runs(&self) -> impl ExactSizeIterator<Item = (LinkIds, Guide<'_>)> {
        self.runs
            .iter()
            .map(|run| (run.ids, self.entry(run).guide()))
    }

    fn text(&self, number: u32) -> &str {
        number
            .checked_sub(1)
            .map_or("", |index| &self.text[self.texts[index as usize].clone()])
    }

    fn entry(&self, run: &Run) -> Entry<'_> {
        Entry {
            texts: run.texts.map(|number| self.text(number)),
            flags: run.flags,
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
