//! Drops the vertices that no road uses, such as those that clipping cut off.

use rayon::prelude::*;

use super::{RoadMap, Vertex};

/// One bit for each vertex, and how many are set before each word.
struct Used {
    words: Vec<u64>,
    before: Vec<Vertex>,
}

impl Used {
    fn new(count: usize, vertices: &[Vertex]) -> Self {
        let mut words = vec![0_u64; count.div_ceil(64)];
        for &vertex in vertices {
            words[vertex as usize / 64] |= 1 << (vertex % 64);
        }
        let running = |total: &mut Vertex, word: &u64| {
            Some(std::mem::replace(total, *total + word.count_ones()))
        };
        let before = words.iter().scan(0, running).collect();
        Self { words, before }
    }

    fn holds(&self, vertex: Vertex) -> bool {
        self.words[vertex as usize / 64] >> (vertex % 64) & 1 == 1
    }

    /// A vertex's place among those in use.
    fn number(&self, vertex: Vertex) -> Option<Vertex> {
        let (index, bit) = (vertex as usize / 64, 1 << (vertex % 64));
        let number = || self.before[index] + (self.words[index] & (bit - 1)).count_ones();
        self.holds(vertex).then(number)
    }
}

pub(super) fn compact(map: &mut RoadMap) {
    let used = Used::new(map.positions.len(), &map.roads.vertices);
    let count: usize = used
        .words
        .iter()
        .map(|word| word.count_ones() as usize)
        .sum();
    if count == map.positions.len() {
        return;
    }
    // A via vertex that no road kept matches no node, so its restriction is counted later.
    let number = |vertex| used.number(vertex).unwrap_or(Vertex::MAX);
    let (vertices, positions) = (&mut map.roads.vertices, &mut map.positions);
    rayon::join(
        || {
            let vertices = vertices.par_iter_mut().with_min_len(1 << 14);
            vertices.for_each(|vertex| *vertex = number(*vertex));
        },
        || {
            let (all, mut kept) = (&mut positions[..], 0);
            for vertex in 0..all.len() {
                all[kept] = all[vertex];
                kept += usize::from(used.holds(vertex as Vertex));
            }
            positions.truncate(kept);
        },
    );
    let is_kept = |vertex: &mut Vertex| {
        *vertex = number(*vertex);
        *vertex != Vertex::MAX
    };
    map.marks.retain_mut(|mark| is_kept(&mut mark.vertex));
    map.doubts.retain_mut(|(vertex, ..)| is_kept(vertex));
    map.exits.retain_mut(|exit| is_kept(&mut exit.vertex));
    for restriction in &mut map.restrictions {
        restriction.via = restriction.via.map(number);
    }
}
