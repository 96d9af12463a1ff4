//! Looks nodes up by their ids, through a cache of the table's file.

use super::{IDS_SIZE, NodeTable, PAGE_NODES, PAGE_SIZE, Page, Place, UNUSED, position};
use crate::{Position, Result};

/// The pages that are read at a time: nodes that were drawn together are used together.
const LINE_PAGES: usize = 4;
/// The most such lines that one thread keeps.
const MOST_CACHED: usize = 1024;

/// A node's place and position, if the table has it.
pub(in crate::read::osm) type Found = Option<(Place, Position)>;

/// Looks up ids, quickly where one is close to the one before, as in most ways.
pub(in crate::read::osm) struct Finder<'a> {
    table: &'a NodeTable,
    /// That of the last id.
    page: usize,
    /// Lines of pages, each at its number modulo their count, and those numbers.
    cache: Vec<u8>,
    cached: Vec<usize>,
    /// The page of each id at hand.
    pages: Vec<Option<usize>>,
}

impl NodeTable {
    pub fn finder(&self) -> Finder<'_> {
        let count = (self.budget / 2 / LINE_PAGES / PAGE_SIZE).clamp(1, MOST_CACHED);
        let count = self.file.as_ref().map_or(0, |_| 1 << count.ilog2());
        Finder {
            table: self,
            page: 0,
            cache: vec![0; count * LINE_PAGES * PAGE_SIZE],
            cached: vec![usize::MAX; count],
            pages: Vec::new(),
        }
    }
}

impl Finder<'_> {
    pub fn find(&mut self, id: i64) -> Result<Found> {
        let page = self.table.turn_to(id, &mut self.page);
        let place = self.place(id, page)?;
        place.map(|it| Ok((it, self.position(it)?))).transpose()
    }

    /// The same for many ids. Each step is taken for all of them before the next, so that the
    /// processor waits for many cache lines at a time.
    pub fn find_all(&mut self, ids: &[i64], found: &mut Vec<Found>) -> Result<()> {
        let mut pages = std::mem::take(&mut self.pages);
        pages.extend(ids.iter().map(|&id| self.table.turn_to(id, &mut self.page)));
        found.clear();
        for (&id, page) in ids.iter().zip(pages.drain(..)) {
            found.push(self.place(id, page)?.map(|it| (it, Position::default())));
        }
        for (place, position) in found.iter_mut().flatten() {
            *position = self.position(*place)?;
        }
        self.pages = pages;
        Ok(())
    }

    /// `page` is the one that would hold the id.
    #[inline(always)]
    fn place(&mut self, id: i64, page: Option<usize>) -> Result<Option<Place>> {
        let Some(page) = page else { return Ok(None) };
        let wanted = u32::try_from(id.abs_diff(self.table.first_ids[page])).unwrap_or(UNUSED);
        let offsets = self.load(page)?[..IDS_SIZE].as_chunks().0;
        let offset = |slot: usize| u32::from_le_bytes(offsets[slot % PAGE_NODES]);
        let slot = (0..PAGE_NODES.ilog2()).rev().fold(0, |slot, bit| {
            let later = slot | 1 << bit;
            std::hint::select_unpredictable(offset(later) <= wanted, later, slot)
        });
        let is_there = offset(slot) == wanted && wanted != UNUSED;
        Ok(is_there.then_some(Place((page * PAGE_NODES + slot) as u64)))
    }

    #[inline(always)]
    pub fn position(&mut self, place: Place) -> Result<Position> {
        Ok(position(self.load(place.page())?, place.slot()))
    }

    #[inline(always)]
    fn load(&mut self, page: usize) -> Result<&Page> {
        let Some(mask) = self.cached.len().checked_sub(1) else {
            return Ok(&self.table.bytes.as_chunks().0[page]);
        };
        let line = page / LINE_PAGES;
        if self.cached[line & mask] != line {
            self.fetch(line, line & mask)?;
        }
        Ok(&self.cache.as_chunks().0[(line & mask) * LINE_PAGES + page % LINE_PAGES])
    }

    #[cold]
    fn fetch(&mut self, line: usize, place: usize) -> Result<()> {
        let count = LINE_PAGES.min(self.table.page_count() - line * LINE_PAGES);
        let bytes = &mut self.cache[place * LINE_PAGES * PAGE_SIZE..][..count * PAGE_SIZE];
        self.table.read(line * LINE_PAGES, bytes)?;
        self.cached[place] = line;
        Ok(())
    }
}
