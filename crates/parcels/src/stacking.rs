//! Keeps a small area visible inside a large one.
//!
//! A reader draws the display classes in a fixed order, so a forest would cover the village in it.
//! The small area is therefore cut out of any larger one that could be drawn after it.

use std::cmp::Reverse;

use kiwic_emit::frames::codes::BackgroundSlot;
use kiwic_ingest::{Bounds, Point};

use crate::content::Area;
use crate::shape::inner_point::inner_point;
use crate::shape::repair::difference;
use crate::shape::winding::Probes;
use crate::shape::{bounds_of, holds, is_on_edge};
use crate::style::style;

/// The middles of the areas are searched in rows whose height is this power of two.
const ROW_BITS: u32 = 10;

/// Puts the areas of a group in drawing order, and cuts the holes that they need.
pub(crate) fn stack(areas: &mut Vec<Area>, group: Bounds) {
    areas.sort_by_key(|area| Reverse(area.size));
    let middles = areas.iter().enumerate();
    let middles = middles.filter_map(|(index, area)| Some((index, inner_point(&area.rings)?)));
    let mut middles: Vec<_> = middles.collect();
    middles.sort_unstable_by_key(|&(_, middle)| (middle.y >> ROW_BITS, middle.x));
    for index in 0..areas.len() {
        let large = &areas[index];
        let Some(bounds) = bounds_of(large.rings.iter().flatten()) else {
            continue;
        };
        let mut smaller: Vec<_> = within(&middles, bounds)
            .filter(|&(small, _)| small > index && could_hide(large, &areas[small]))
            .collect();
        if smaller.is_empty() {
            continue;
        }
        smaller.sort_unstable();
        let mut outside =
            Probes::new(smaller.iter().map(|it| it.1).collect()).outside(&large.rings);
        outside.sort_unstable();
        let inside = (smaller.iter())
            .filter(|(_, middle)| outside.binary_search(middle).is_err())
            .map(|&(small, _)| &areas[small])
            .filter(|small| !is_water(large) || is_wholly_in(small, large, group));
        let holes: Vec<_> = inside.flat_map(|small| small.rings.clone()).collect();
        if !holes.is_empty() {
            areas[index].rings = difference(&large.rings, &holes);
        }
    }
    areas.retain(|area| !area.rings.is_empty());
}

/// Those of the middles, which are sorted by row and then from the west, that lie in a box.
fn within(middles: &[(usize, Point)], bounds: Bounds) -> impl Iterator<Item = (usize, Point)> {
    let place = |point: Point| (point.y >> ROW_BITS, point.x);
    let Bounds { min, max } = bounds;
    let in_row = move |row: i32| {
        let rest = &middles[middles.partition_point(|it| place(it.1) < (row, min.x))..];
        rest.iter()
            .take_while(move |it| place(it.1) <= (row, max.x))
    };
    let near = (place(min).0..=place(max).0).flat_map(in_row);
    near.copied().filter(move |it| holds(bounds, it.1))
}

fn is_water(area: &Area) -> bool {
    style(area.class).slot == BackgroundSlot::WATER_AREA
}

fn could_hide(large: &Area, small: &Area) -> bool {
    let [above, below] = [large, small].map(|area| style(area.class));
    above.slot >= below.slot && above.type_code != below.type_code && !is_water(small)
}

/// A park or a port that reaches from the shore into the water does not drain it.
fn is_wholly_in(small: &Area, water: &Area, group: Bounds) -> bool {
    let corners = small.rings.iter().flatten().copied();
    let corners = corners.filter(|&corner| !is_on_edge(group, corner));
    Probes::new(corners.collect())
        .outside(&water.rings)
        .is_empty()
}
