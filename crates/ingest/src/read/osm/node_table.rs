//! Every node's position, found by id, in twelve bytes a node.

use rayon::slice::ParallelSliceMut;

use crate::model::reasons::MOVED_NODE;
use crate::network::Vertex;
use crate::{Error, Notices, Position, Result, Sample};

/// Ids between two entries of the index that a search starts in.
const STRIDE: usize = 32;

/// A node's vertex number is its place in the order of the ids.
#[derive(Default)]
pub(super) struct NodeTable {
    /// The upper half of the ids, and the first node that has it.
    upper: Vec<(i32, usize)>,
    lower: Vec<u32>,
    positions: Vec<Position>,
    index: Vec<i64>,
    last: Option<i64>,
    unordered: bool,
}

impl NodeTable {
    pub fn extend(&mut self, ids: &[i64], positions: &[Position]) {
        self.positions.extend_from_slice(positions);
        for &id in ids {
            if self.last.is_none_or(|last| last >> 32 != id >> 32) {
                self.upper.push(((id >> 32) as i32, self.lower.len()));
            }
            if self.lower.len().is_multiple_of(STRIDE) {
                self.index.push(id);
            }
            self.unordered |= self.last.replace(id) >= Some(id);
            self.lower.push(id as u32);
        }
    }

    /// Sorts the table, if the nodes did not come in order, and drops repeats.
    pub fn finish(&mut self, notices: &mut Notices) -> Result<()> {
        if self.unordered {
            let table = std::mem::take(self);
            let ids = (0..table.upper.len()).flat_map(|run| {
                let upper = i64::from(table.upper[run].0) << 32;
                table.lower[table.run(run)]
                    .iter()
                    .map(move |&lower| upper | i64::from(lower))
            });
            let mut nodes: Vec<_> = ids.zip(table.positions.iter().copied()).collect();
            drop(table);
            nodes.par_sort_by_key(|&(id, _)| id);
            for repeats in nodes.chunk_by(|a, b| a.0 == b.0) {
                let (id, position) = repeats[0];
                if repeats.iter().any(|repeat| repeat.1 != position) {
                    notices.add(MOVED_NODE, || {
                        Sample::new(format!("node {id}"), Some(position.degrees()))
                    });
                }
                self.extend(&[id], &[position]);
            }
        }
        if self.positions.len() > i32::MAX as usize {
            return Err(Error::Data(
                "the sources have over 2,147,483,647 nodes; filter or cut them first".into(),
            ));
        }
        Ok(())
    }

    fn run(&self, run: usize) -> std::ops::Range<usize> {
        self.upper[run].1
            ..self
                .upper
                .get(run + 1)
                .map_or(self.lower.len(), |next| next.1)
    }

    pub fn finder(&self) -> Finder<'_> {
        Finder {
            table: self,
            id: 0,
            at: 0,
            run: 0..0,
        }
    }

    pub fn position(&self, vertex: Vertex) -> Position {
        self.positions[vertex as usize]
    }

    pub fn into_positions(self) -> Vec<Position> {
        self.positions
    }
}

/// Looks up ids, quickly where one is close to the one before, as in most ways.
pub(super) struct Finder<'a> {
    table: &'a NodeTable,
    /// The last node found, and the nodes whose ids have the same upper half.
    id: i64,
    at: usize,
    run: std::ops::Range<usize>,
}

impl Finder<'_> {
    #[inline]
    pub fn find(&mut self, id: i64) -> Option<Vertex> {
        let table = self.table;
        if id >> 32 != self.id >> 32 || self.run.is_empty() {
            self.run = table.run(
                table
                    .upper
                    .binary_search_by_key(&(id >> 32), |run| run.0.into())
                    .ok()?,
            );
            (self.id, self.at) = (
                id >> 32 << 32 | i64::from(table.lower[self.run.start]),
                self.run.start,
            );
        }
        // Nodes that were drawn in one go have consecutive ids.
        let guess = self.at.wrapping_add_signed((id - self.id) as isize);
        if self.run.contains(&guess) && table.lower[guess] == id as u32 {
            (self.id, self.at) = (id, guess);
            return Some(guess as Vertex);
        }
        let near = self.at.saturating_sub(STRIDE / 2).max(self.run.start)
            ..(self.at + STRIDE / 2).min(self.run.end);
        let range = if (table.lower[near.start]..=table.lower[near.end - 1]).contains(&(id as u32))
        {
            near
        } else {
            let start = table
                .index
                .partition_point(|&first| first <= id)
                .checked_sub(1)?
                * STRIDE;
            start.max(self.run.start)..(start + STRIDE).min(self.run.end)
        };
        self.at = range.start + table.lower.get(range)?.binary_search(&(id as u32)).ok()?;
        self.id = id;
        Some(self.at as Vertex)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_ids_in_any_order_are_found_and_no_others() {
        let mut ids: Vec<i64> = (-300..300)
            .map(|n: i64| n.pow(3) * 977)
            .chain([i64::MIN, i64::MAX, 1 << 32, (1 << 32) - 1])
            .collect();
        ids.sort_by_key(|id| id.wrapping_mul(0x1e37_79b9_7f4a_7c15));
        let position = |id: i64| Position {
            lon: (id % 1_000_003) as i32,
            lat: 0,
        };
        let mut table = NodeTable::default();
        table.extend(
            &ids,
            &ids.iter().map(|&id| position(id)).collect::<Vec<_>>(),
        );
        table.extend(&[977], &[Position { lon: 1, lat: 1 }]);
        let mut notices = Notices::default();
        table.finish(&mut notices).unwrap();
        let mut finder = table.finder();
        for &id in &ids {
            assert_eq!(
                finder.find(id).map(|vertex| table.position(vertex)),
                Some(position(id))
            );
            assert_eq!(finder.find(id ^ 2), None);
        }
        assert_eq!(notices.count("conflicting_node"), 1);
    }
}
