//! Tells roughly where a way lies from the pages of its nodes, without reading any of them.

use super::node_table::NodeTable;
use crate::model::reach::Reach;
use crate::{Position, Result};

/// A box is kept in steps of this power of two, about 700 m.
const STEP_BITS: u32 = 16;

/// West, south, east and north.
type Steps = [i16; 4];

/// The box round each page of a table.
pub(super) struct Whereabouts<'a> {
    table: &'a NodeTable,
    boxes: Vec<Steps>,
}

impl<'a> Whereabouts<'a> {
    pub fn new(table: &'a NodeTable) -> Result<Self> {
        let steps = |reach: Reach| match reach.corners() {
            Some([low, high]) => {
                [low.lon, low.lat, high.lon, high.lat].map(|it| (it >> STEP_BITS) as i16)
            }
            None => [i16::MIN, i16::MIN, i16::MAX, i16::MAX],
        };
        let boxes = table.page_boxes(steps)?;
        Ok(Self { table, boxes })
    }

    /// The corners of a box round those of these nodes that the table has, if it is a narrow one.
    pub fn of(&self, ids: impl Iterator<Item = i64>) -> Option<[Position; 2]> {
        let mut page = 0;
        let boxes = ids.filter_map(|id| Some(self.boxes[self.table.turn_to(id, &mut page)?]));
        let join = |a: Steps, b: Steps| {
            [
                a[0].min(b[0]),
                a[1].min(b[1]),
                a[2].max(b[2]),
                a[3].max(b[3]),
            ]
        };
        let [west, south, east, north] = boxes.reduce(join)?.map(|it| i32::from(it) << STEP_BITS);
        let corners = [(west, south, 0), (east, north, (1 << STEP_BITS) - 1)];
        Reach::of(corners.map(|(lon, lat, rest)| Position {
            lon: lon + rest,
            lat: lat + rest,
        }))
        .corners()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Notices, Resources};

    #[test]
    fn the_box_holds_the_nodes_and_is_unknown_across_180_degrees() {
        let (resources, at) = (Resources::default(), |lon, lat| Position { lon, lat });
        let town = (0..64).map(|id| (id, at(-70_000 + 9 * id as i32, 515_000_000)));
        let seam = [(64, at(1_799_999_999, 0)), (65, at(-1_799_999_999, 0))];
        let mut table = NodeTable::new(&resources);
        table.extend(&Vec::from_iter(town.chain(seam))).unwrap();
        let table = table.finish(&resources, &mut Notices::default()).unwrap();
        let whereabouts = Whereabouts::new(&table).unwrap();
        let expected = [at(-131_072, 514_981_888), at(-65_537, 515_047_423)];
        assert_eq!(whereabouts.of([3, -5, 60].into_iter()), Some(expected));
        assert_eq!(whereabouts.of([3, 64].into_iter()), None);
        assert_eq!(whereabouts.of([-5].into_iter()), None);
    }
}
