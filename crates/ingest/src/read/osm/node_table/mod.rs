//! Every node's position, found by id. A large table lies in a temporary file, and memory holds
//! only the first id of each page.

mod finder;

use std::fs::File;
use std::io::{self, Write};
use std::os::unix::fs::FileExt;
use std::path::PathBuf;

pub(super) use finder::{Finder, Found};

use super::element::{id_of, key_of};
use crate::model::reasons::MOVED_NODE;
use crate::work::spill::{Batch, decode};
use crate::{Error, Notices, Position, Resources, Result, Sample};

pub(super) const PAGE_NODES: usize = 64;
/// A page holds each node's id less that of its first, and then each longitude and latitude.
const IDS_SIZE: usize = PAGE_NODES * size_of::<u32>();
const PAGE_SIZE: usize = IDS_SIZE + PAGE_NODES * size_of::<Position>();
type Page = [u8; PAGE_SIZE];
/// Fills a page whose next id is out of reach.
const UNUSED: u32 = u32::MAX;
/// The pages that a walk through the whole table takes at a time.
const RUN_PAGES: usize = 64;
const WRITE_SIZE: usize = 256 << 10;

/// A node's place in the table. Places ascend with the ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place(pub u64);

impl Place {
    pub fn page(self) -> usize {
        (self.0 / PAGE_NODES as u64) as usize
    }

    pub fn slot(self) -> usize {
        (self.0 % PAGE_NODES as u64) as usize
    }
}

pub(super) struct NodeTable {
    first_ids: Vec<i64>,
    /// For each of some equal ranges of ids, the first page that starts in it or after it.
    directory: Vec<u32>,
    /// The size of such a range is this power of two.
    range_bits: u32,
    /// The pages that the file lacks.
    bytes: Vec<u8>,
    /// The nodes in the last page.
    filled: usize,
    file: Option<File>,
    budget: usize,
    folder: PathBuf,
    last_id: Option<i64>,
    is_unordered: bool,
}

impl NodeTable {
    pub fn new(resources: &Resources) -> Self {
        Self {
            first_ids: Vec::new(),
            directory: Vec::new(),
            range_bits: 0,
            bytes: Vec::new(),
            filled: 0,
            file: None,
            budget: resources.buffer_for_sorted(),
            folder: resources.temp_dir.clone(),
            last_id: None,
            is_unordered: false,
        }
    }

    pub fn extend(&mut self, mut nodes: &[(i64, Position)]) -> Result<()> {
        while !nodes.is_empty() {
            let count = self.fill_page(nodes);
            if count == 0 {
                self.end_page(false)?;
                self.first_ids.push(nodes[0].0);
                self.bytes.resize(self.bytes.len() + PAGE_SIZE, u8::MAX);
                self.filled = 0;
            }
            nodes = &nodes[count..];
        }
        Ok(())
    }

    /// Adds nodes to the last page while it can take them, and says how many.
    fn fill_page(&mut self, nodes: &[(i64, Position)]) -> usize {
        let (Some(&first), Some(page)) = (
            self.first_ids.last(),
            self.bytes.last_chunk_mut::<PAGE_SIZE>(),
        ) else {
            return 0;
        };
        let (ids, positions) = page.split_at_mut(IDS_SIZE);
        let slots = ids
            .as_chunks_mut()
            .0
            .iter_mut()
            .zip(positions.as_chunks_mut().0);
        let (mut count, mut last_id, mut is_unordered) = (0, self.last_id, self.is_unordered);
        for ((id_bytes, position_bytes), &(id, position)) in slots.skip(self.filled).zip(nodes) {
            let offset = id.checked_sub(first).and_then(|it| u32::try_from(it).ok());
            let Some(offset) = offset.filter(|&it| it != UNUSED) else {
                break;
            };
            let both = u64::from(position.lon as u32) | u64::from(position.lat as u32) << 32;
            (*id_bytes, *position_bytes) = (offset.to_le_bytes(), both.to_le_bytes());
            is_unordered |= last_id.replace(id) >= Some(id);
            count += 1;
        }
        (self.last_id, self.is_unordered) = (last_id, is_unordered);
        self.filled += count;
        count
    }

    fn end_page(&mut self, is_last: bool) -> Result<()> {
        let size = self.bytes.len();
        let is_due = match self.file {
            Some(_) => is_last || size >= WRITE_SIZE,
            None => size > self.budget,
        };
        let mut write = || {
            let file = match self.file.take() {
                Some(file) => file,
                None => tempfile::tempfile_in(&self.folder)?,
            };
            self.file.insert(file).write_all(&self.bytes)?;
            self.bytes.clear();
            self.bytes.shrink_to(2 * WRITE_SIZE);
            Ok(())
        };
        let written = if is_due { write() } else { Ok(()) };
        written.map_err(|cause| self.failed(cause))
    }

    fn failed(&self, cause: io::Error) -> Error {
        let folder = self.folder.clone();
        Error::Scratch { folder, cause }
    }

    /// Sorts the table, if the nodes did not come in order, and drops repeats.
    pub fn finish(mut self, resources: &Resources, notices: &mut Notices) -> Result<Self> {
        self.end_page(true)?;
        if !self.is_unordered {
            return Ok(self.with_directory());
        }
        let mut spill = resources.spill();
        for nodes in self.runs() {
            let mut batch = Batch::default();
            nodes?
                .iter()
                .for_each(|(id, at)| batch.push(key_of(*id), at));
            spill.push(batch)?;
        }
        self = Self::new(resources);
        for batch in spill.finish()?.batches() {
            let batch = batch?;
            let nodes = batch
                .records()
                .map(|(key, at)| Ok((id_of(key), decode(at)?)));
            let nodes: Vec<(i64, Position)> = nodes.collect::<Result<_>>()?;
            for repeats in nodes.chunk_by(|a, b| a.0 == b.0) {
                let (id, position) = repeats[0];
                if repeats.iter().any(|repeat| repeat.1 != position) {
                    notices.add(MOVED_NODE, || {
                        Sample::new(format!("node {id}"), Some(position.degrees()))
                    });
                }
                self.extend(&repeats[..1])?;
            }
        }
        self.end_page(true).map(|()| self.with_directory())
    }

    fn with_directory(mut self) -> Self {
        let (Some(&least), Some(&greatest)) = (self.first_ids.first(), self.first_ids.last())
        else {
            return self;
        };
        let width = greatest.abs_diff(least) / self.page_count() as u64;
        self.range_bits = (width.max(1).ilog2() + 2).min(u64::BITS - 1);
        for (first, page) in self.first_ids.iter().zip(0..) {
            let range = first.abs_diff(least) >> self.range_bits;
            self.directory.resize(range as usize + 1, page);
        }
        self
    }

    /// The page that would hold an id.
    #[inline]
    fn page_of(&self, id: i64) -> Option<usize> {
        let least = *self.first_ids.first().filter(|&&least| least <= id)?;
        let range = (id.abs_diff(least) >> self.range_bits) as usize;
        let [start, end] = [range, range.saturating_add(1)].map(|range| {
            self.directory
                .get(range)
                .map_or(self.page_count(), |&page| page as usize)
        });
        Some(start + count_up_to(&self.first_ids[start..end], id) - 1)
    }

    /// The same, quickly if it is the `last` page again, which it then becomes.
    #[inline]
    fn turn_to(&self, id: i64, last: &mut usize) -> Option<usize> {
        let is_before = |page: usize| self.first_ids.get(page).is_some_and(|&first| first <= id);
        if !is_before(*last) || is_before(*last + 1) {
            *last = self.page_of(id)?;
        }
        Some(*last)
    }

    pub fn page_count(&self) -> usize {
        self.first_ids.len()
    }

    /// The least id and the greatest.
    pub fn id_range(&self) -> Option<[i64; 2]> {
        Some([*self.first_ids.first()?, self.last_id?])
    }

    /// Where each of the [runs](Self::run) starts.
    pub fn run_starts(&self) -> impl Iterator<Item = usize> + use<> {
        (0..self.page_count()).step_by(RUN_PAGES)
    }

    /// Some thousands of nodes, in the table's order.
    pub fn run(&self, start: usize) -> Result<Vec<(i64, Position)>> {
        let mut bytes = vec![0; RUN_PAGES.min(self.page_count() - start) * PAGE_SIZE];
        self.read(start, &mut bytes)?;
        let mut nodes = Vec::with_capacity(RUN_PAGES * PAGE_NODES);
        for (page, first) in bytes.as_chunks().0.iter().zip(&self.first_ids[start..]) {
            let count = offsets(page).filter(|&it| it != UNUSED).count();
            let used = offsets(page).take(count).enumerate();
            nodes.extend(used.map(|(slot, it)| (first + i64::from(it), position(page, slot))));
        }
        Ok(nodes)
    }

    /// All nodes, run by run.
    pub fn runs(&self) -> impl Iterator<Item = Result<Vec<(i64, Position)>>> + Send {
        self.run_starts().map(|start| self.run(start))
    }

    fn read(&self, page: usize, target: &mut [u8]) -> Result<()> {
        let Some(file) = &self.file else {
            target.copy_from_slice(&self.bytes[page * PAGE_SIZE..][..target.len()]);
            return Ok(());
        };
        (file.read_exact_at(target, (page * PAGE_SIZE) as u64)).map_err(|cause| self.failed(cause))
    }
}

/// How many of some ascending ids are at most `id`. Where they are many they tend to be evenly
/// spaced, so a guess comes before the search.
#[inline]
fn count_up_to(ids: &[i64], id: i64) -> usize {
    if let [first, _, _, _, .., last] = *ids
        && (first..last).contains(&id)
    {
        let share = id.abs_diff(first) as f64 / last.abs_diff(first) as f64;
        let guess = (share * (ids.len() - 1) as f64) as usize;
        if ids[guess] <= id && ids.get(guess + 1).is_some_and(|&next| id < next) {
            return guess + 1;
        }
    }
    ids.partition_point(|&it| it <= id)
}

#[inline]
fn offsets(page: &Page) -> impl Iterator<Item = u32> {
    (page[..IDS_SIZE].as_chunks().0.iter()).map(|&bytes| u32::from_le_bytes(bytes))
}

#[inline]
fn position(page: &Page, slot: usize) -> Position {
    let both = u64::from_le_bytes(page[IDS_SIZE..].as_chunks().0[slot]);
    let (lon, lat) = (both as i32, (both >> 32) as i32);
    Position { lon, lat }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_ids_in_any_order_are_found_and_no_others_in_memory_and_in_a_file() {
        let mut ids: Vec<i64> = (-300..300)
            .map(|n: i64| n.pow(3) * 977)
            .chain([i64::MIN, i64::MAX, 1 << 32, (1 << 32) - 1])
            .collect();
        ids.sort_by_key(|id| id.wrapping_mul(0x1e37_79b9_7f4a_7c15));
        let position = |id: i64| Position {
            lon: (id % 1_000_003) as i32,
            lat: 0,
        };
        for memory in [None, Some(100_000)] {
            let resources = Resources {
                memory,
                ..Resources::default()
            };
            let mut table = NodeTable::new(&resources);
            let nodes: Vec<_> = ids.iter().map(|&id| (id, position(id))).collect();
            table.extend(&nodes).unwrap();
            table.extend(&[(977, Position { lon: 1, lat: 1 })]).unwrap();
            let mut notices = Notices::default();
            let table = table.finish(&resources, &mut notices).unwrap();
            assert_eq!(table.file.is_some(), memory.is_some());
            let mut finder = table.finder();
            for &id in &ids {
                assert_eq!(finder.find(id).unwrap().unwrap().1, position(id));
                assert_eq!(finder.find(id ^ 2).unwrap(), None);
            }
            let (asked, mut found) = (
                Vec::from_iter(ids.iter().flat_map(|&id| [id, id ^ 2])),
                vec![],
            );
            finder.find_all(&asked, &mut found).unwrap();
            let expected = ids.iter().flat_map(|&id| [Some(position(id)), None]);
            assert!(found.iter().map(|it| Some((*it)?.1)).eq(expected));
            assert_eq!(notices.count("conflicting_node"), 1);
        }
    }
}
