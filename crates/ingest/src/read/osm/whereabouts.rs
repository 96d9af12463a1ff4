//! Tells roughly where a way lies from the ids of its nodes, without looking any of them up.
//!
//! Nodes with close ids were mostly drawn together, so the box round a range of ids tends to be small.

use super::node_table::NodeTable;
use crate::model::reach::Reach;
use crate::work::parallel;
use crate::{Error, Position, Result};

/// A box is kept in steps of this power of two, about 700 m.
const STEP_BITS: u32 = 16;

/// West, south, east and north.
type Steps = [i16; 4];

const NOWHERE: Steps = [i16::MAX, i16::MAX, i16::MIN, i16::MIN];
const ANYWHERE: Steps = [i16::MIN, i16::MIN, i16::MAX, i16::MAX];

/// Equal ranges of ids, one or two for each page of a table.
#[derive(Clone, Copy)]
struct Ranges {
    least: i64,
    /// Their size is this power of two.
    bits: u32,
}

impl Ranges {
    /// An id below the least gets some other range's number, or none in use.
    #[inline]
    fn number(self, id: i64) -> usize {
        (id.abs_diff(self.least) >> self.bits) as usize
    }
}

/// The box round the nodes of each range.
pub(super) struct Whereabouts {
    ranges: Ranges,
    boxes: Vec<Steps>,
}

impl Whereabouts {
    pub fn new(table: &NodeTable) -> Result<Self> {
        let [least, greatest] = table.id_range().unwrap_or_default();
        let width = greatest.abs_diff(least) / table.page_count().max(1) as u64;
        let bits = width.max(1).ilog2();
        let ranges = Ranges { least, bits };
        let mut boxes = vec![NOWHERE; ranges.number(greatest) + 1];
        let survey = |start| {
            let nodes = table.run(start)?;
            let of_ranges = nodes.chunk_by(|a, b| ranges.number(a.0) == ranges.number(b.0));
            let boxes = of_ranges.map(|some| (ranges.number(some[0].0), steps_round(some)));
            Ok(Vec::from_iter(boxes))
        };
        parallel::ordered(table.run_starts().map(Ok), survey, |some| {
            for (range, steps) in some {
                boxes[range] = joined(boxes[range], steps);
            }
            Ok::<_, Error>(())
        })?;
        Ok(Self { ranges, boxes })
    }

    /// A box round those of these nodes that the table has.
    pub fn of(&self, ids: impl Iterator<Item = i64>) -> Reach {
        let boxes = ids.filter_map(|id| self.boxes.get(self.ranges.number(id)).copied());
        let steps = boxes.fold(NOWHERE, joined);
        if steps == NOWHERE {
            return Reach::default();
        }
        let [west, south, east, north] = steps.map(|it| i32::from(it) << STEP_BITS);
        let corners = [(west, south, 0), (east, north, (1 << STEP_BITS) - 1)];
        Reach::of(corners.map(|(lon, lat, rest)| Position {
            lon: lon + rest,
            lat: lat + rest,
        }))
    }
}

fn steps_round(nodes: &[(i64, Position)]) -> Steps {
    let corners = Reach::of(nodes.iter().map(|node| node.1)).corners();
    corners.map_or(ANYWHERE, |[low, high]| {
        [low.lon, low.lat, high.lon, high.lat].map(|it| (it >> STEP_BITS) as i16)
    })
}

#[inline]
fn joined(a: Steps, b: Steps) -> Steps {
    [
        a[0].min(b[0]),
        a[1].min(b[1]),
        a[2].max(b[2]),
        a[3].max(b[3]),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Notices, Resources};

    #[test]
    fn the_box_of_any_two_nodes_holds_both_and_is_small_where_their_ids_are_close() {
        let at = |n: i64| Position::from_degrees(n as f64 / 1000.0, n as f64 / -2000.0).unwrap();
        let nodes = Vec::from_iter((0..9000).map(|n| (3 * n - 5000, at(n))));
        let mut table = NodeTable::new(&Resources::default());
        table.extend(&nodes).unwrap();
        let table = table.finish(&Resources::default(), &mut Notices::default());
        let whereabouts = Whereabouts::new(&table.unwrap()).unwrap();
        for pair in nodes.windows(2) {
            let reach = whereabouts.of(pair.iter().map(|node| node.0));
            let [low, high] = reach.corners().unwrap();
            for (_, at) in pair {
                assert!((low.lon..=high.lon).contains(&at.lon));
                assert!((low.lat..=high.lat).contains(&at.lat));
            }
            assert!(high.degrees()[0] - low.degrees()[0] < 0.2);
        }
        assert!(whereabouts.of([i64::MAX].into_iter()).is_empty());
    }
}
