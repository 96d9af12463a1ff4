//! Lays roads that are near each other side by side in memory.
//!
//! Sources list roads in the order of their making. The graph inherits its order from here, so its
//! searches stay within the cache, and within the resident pages under a tight budget.

use rayon::prelude::*;

use super::{RoadMap, Roads};
use crate::work::paged::Paged;
use crate::work::parallel;
use crate::{Position, Result, z_order};

/// So few roads fit the cache anyway. They keep their order, which makes link ids easy to foresee.
const FEW_ROADS: usize = 4096;
const ROADS_PER_JOB: usize = 1024;

pub(super) fn arrange(map: &mut RoadMap) -> Result<()> {
    if map.roads.len() <= FEW_ROADS {
        return Ok(());
    }
    let (order, mut roads) = (order(map), Roads::with_room_for(&map.roads, map.pager()));
    let gather = |places: &[u64]| {
        Ok(map
            .roads
            .chosen(places.iter().map(|&it| it as u32 as usize)))
    };
    parallel::ordered(order.chunks(ROADS_PER_JOB).map(Ok), gather, |some| {
        roads.append(&some)
    })?;
    map.roads = roads;
    Ok(())
}

/// Each road's index, below the place of its square. The parts of one source stay in a row.
fn order(map: &RoadMap) -> Paged<u64> {
    const LATER_PART: u64 = u64::MAX;
    let roads = &map.roads;
    let mut order = Paged::computed(roads.len(), map.pager(), |road| {
        if road > 0 && roads.source(road) == roads.source(road - 1) {
            return LATER_PART;
        }
        let start = map.positions[roads.vertices[roads.span(road).start] as usize];
        u64::from(square(start)) << 32 | road as u64
    });
    let mut before = 0;
    for place in order.iter_mut() {
        if *place == LATER_PART {
            *place = before + 1;
        }
        before = *place;
    }
    order.par_sort_unstable();
    order
}

/// The place along a Z curve of a square of about 700 m.
fn square(at: Position) -> u32 {
    let [column, row] = [at.lon, at.lat].map(|angle| (angle.abs_diff(i32::MIN) >> 16) as u16);
    z_order(column, row)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::passage::SourceRoad;
    use crate::{RoadClass, RoadTraits, SourceId};

    fn sources_after(count: i64) -> Vec<(i64, Vec<Position>)> {
        let mut map = RoadMap::new(&Default::default());
        let road = SourceRoad {
            traits: RoadTraits::new(RoadClass::Local),
            passage: Default::default(),
        };
        // Even ways lie in the east. Way 0 has a second part in the west.
        for (way, is_east) in [(0, true), (0, false)]
            .into_iter()
            .chain((1..count - 1).map(|way| (way, way % 2 == 0)))
        {
            let (first, lon) = (map.positions.len() as u32, i32::from(is_east) << 24);
            map.positions.extend([0, 1].map(|lat| Position {
                lon: lon + way as i32,
                lat,
            }));
            map.roads.push(
                SourceId::Way(way),
                road,
                &Default::default(),
                [first, first + 1],
            );
        }
        arrange(&mut map).unwrap();
        let described = |road| {
            let SourceId::Way(way) = map.roads.source(road) else {
                panic!()
            };
            let vertices = map.roads.vertices[map.roads.span(road)].iter();
            (
                way,
                vertices.map(|&it| map.positions[it as usize]).collect(),
            )
        };
        (0..map.roads.len()).map(described).collect()
    }

    #[test]
    fn many_roads_are_grouped_by_place_and_the_parts_of_one_stay_together() {
        let roads = sources_after(5001);
        let expected = (1..5000).step_by(2).chain([0]).chain((0..5000).step_by(2));
        assert!(roads.iter().map(|road| road.0).eq(expected));
        for (way, points) in roads {
            let offsets = points
                .iter()
                .map(|at| (i64::from(at.lon % (1 << 24)), at.lat));
            assert!(offsets.eq([(way, 0), (way, 1)]));
        }
    }

    #[test]
    fn few_roads_keep_their_order() {
        let ways = sources_after(4096).into_iter().map(|road| road.0);
        assert!(ways.eq([0].into_iter().chain(0..4095)));
    }
}
