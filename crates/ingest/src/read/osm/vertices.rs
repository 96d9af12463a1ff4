//! Numbers the nodes that the road network needs, and no others.
//!
//! While roads are gathered, a vertex is its page's number in the order of first use, and its slot
//! in that page. At the end the vertices in use are numbered in the order of their ids.

use super::node_table::{Finder, NodeTable, PAGE_NODES, Place};
use crate::network::{RoadMap, Roads, Vertex};
use crate::work::parallel;
use crate::{Error, Result};

const SLOTS: Vertex = PAGE_NODES as Vertex;
const PAGES_PER_JOB: usize = 512;
const UNUSED: u32 = u32::MAX;

/// Numbers the vertices of one worker's roads. A page is listed again whenever they return to it.
#[derive(Default)]
pub(super) struct LocalVertices(Vec<usize>);

impl LocalVertices {
    pub fn vertex(&mut self, place: Place) -> Vertex {
        if self.0.last() != Some(&place.page()) {
            self.0.push(place.page());
        }
        (self.0.len() as Vertex - 1) * SLOTS + place.slot() as Vertex
    }
}

pub(super) struct Vertices {
    /// For each page of the table, its number if it is in use.
    numbers: Vec<u32>,
    /// For each page in use, a bit for each slot in use.
    used: Vec<u64>,
}

impl Vertices {
    pub fn new(table: &NodeTable) -> Self {
        Self {
            numbers: vec![UNUSED; table.page_count()],
            used: Vec::new(),
        }
    }

    /// The result is meaningless once there are too many, which [`Self::finish`] refuses.
    pub fn vertex(&mut self, place: Place) -> Vertex {
        let number = &mut self.numbers[place.page()];
        if *number == UNUSED {
            *number = self.used.len() as u32;
            self.used.push(0);
        }
        self.used[*number as usize] |= 1 << place.slot();
        number.wrapping_mul(SLOTS) + place.slot() as Vertex
    }

    pub fn adopt(&mut self, roads: &mut Roads, LocalVertices(pages): &LocalVertices) {
        for vertex in roads.vertices_mut() {
            let start = pages[(*vertex / SLOTS) as usize] * PAGE_NODES;
            *vertex = self.vertex(Place(start as u64 + u64::from(*vertex % SLOTS)));
        }
    }

    /// Gives the map's vertices their final numbers and their positions.
    pub fn finish(self, table: &NodeTable, map: &mut RoadMap) -> Result<()> {
        if self.used.len() > (Vertex::MAX / SLOTS) as usize {
            let cause = "the roads have too many nodes to number; set `clip`, or leave out paths";
            return Err(Error::Data(cause.into()));
        }
        let count = self.used.iter().map(|it| it.count_ones() as usize).sum();
        map.positions.make_room(count);
        let (mut firsts, mut next) = (vec![0; self.used.len()], map.positions.len() as Vertex);
        for &number in self.numbers.iter().filter(|&&number| number != UNUSED) {
            firsts[number as usize] = next;
            next += self.used[number as usize].count_ones();
        }
        let jobs = self
            .numbers
            .chunks(PAGES_PER_JOB)
            .zip((0..).step_by(PAGES_PER_JOB * PAGE_NODES));
        let read = |finder: &mut Finder, (numbers, start): (&[u32], u64)| {
            let (pages, mut positions) = ((start..).step_by(PAGE_NODES).zip(numbers), Vec::new());
            for (start, &number) in pages.filter(|page| *page.1 != UNUSED) {
                let mut rest = self.used[number as usize];
                while rest != 0 {
                    positions
                        .push(finder.position(Place(start + u64::from(rest.trailing_zeros())))?);
                    rest &= rest - 1;
                }
            }
            Ok::<_, Error>(positions)
        };
        parallel::ordered_with(
            jobs.map(Ok),
            || table.finder(),
            read,
            |positions| {
                map.positions.extend_from_slice(&positions);
                Ok(())
            },
        )?;
        map.renumber(|vertex, _| {
            let (number, slot) = ((vertex / SLOTS) as usize, vertex % SLOTS);
            firsts[number] + (self.used[number] & ((1 << slot) - 1)).count_ones()
        });
        Ok(())
    }
}
