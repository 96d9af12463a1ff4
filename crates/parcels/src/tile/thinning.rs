//! The last resort for a frame that is too full: leaving out what matters least.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use kiwic_emit::frames::codes::ScaleFlags;
use kiwic_ingest::{Class, Notices, Sample};

use super::encoder::{Encoder, Frame, Overflow};
use super::group::Group;
use super::sheet::{Item, Sheet};
use crate::content::Points;
use crate::shape::length;
use crate::style::{road_priority, style};
use crate::{Error, Result, reasons};

/// Roads rank above all labels and background but the sea, which ranks above paths.
const ROADS: i8 = 32;
const SEA: i8 = ROADS + 6;

/// How much an item matters; `None` for a routable road, which is never left out.
fn worth(item: Item, points: &Points) -> Option<(i8, u64)> {
    Some(match item {
        Item::Link(link) if link.finest.is_some() && link.traits.drivable => return None,
        Item::Link(link) => (
            ROADS + road_priority(link.traits.class),
            length(points.of(link)) as u64,
        ),
        Item::Patch(patch) if patch.class == Class::Sea => (SEA, 0),
        Item::Patch(patch) => (style(patch.class).priority, patch.size.isqrt()),
        Item::Line(line) => (style(line.class).priority, length(&line.points) as u64),
        Item::Label(label) if label.scales == ScaleFlags::NONE => (0, 0),
        Item::Label(label) => (label.subject.priority(), 0),
        Item::RoadName(name) => (road_priority(name.link.traits.class), 0),
    })
}

/// Encodes a sheet that does not fit whole, without the fewest items that it must lose.
pub(super) fn thin_out(
    sheet: &Sheet,
    encoder: &mut Encoder,
    notices: &mut Notices,
) -> Result<Frame> {
    let (items, points) = (Vec::from_iter(sheet.items()), &sheet.group.points);
    let ranked = items
        .iter()
        .enumerate()
        .filter_map(|(index, &item)| Some((worth(item, points)?, Reverse(index))));
    let mut order: Vec<_> = ranked.collect();
    order.sort_unstable();
    let mut without = |count: usize| {
        let mut left_out = vec![false; items.len()];
        order[..count]
            .iter()
            .for_each(|&(_, Reverse(index))| left_out[index] = true);
        encoder.encode(sheet, Some(&left_out))
    };
    let mut frame = without(order.len())?.map_err(|overflow| too_full(sheet, overflow))?;
    let (mut too_few, mut enough) = (0, order.len());
    while too_few + 1 < enough {
        let count = too_few.midpoint(enough);
        match without(count)? {
            Ok(fuller) => (frame, enough) = (fuller, count),
            Err(_) => too_few = count,
        }
    }
    let Group { tiler, level, .. } = *sheet.group;
    for &(_, Reverse(index)) in &order[..enough] {
        let (reason, what, at) = match items[index] {
            Item::Link(link) => (
                reasons::THINNED_ROAD,
                link.traits.class.name(),
                points.of(link)[0],
            ),
            Item::Patch(patch) => (
                reasons::THINNED_BACKGROUND,
                patch.class.name(),
                patch.ring[0],
            ),
            Item::Line(line) => (
                reasons::THINNED_BACKGROUND,
                line.class.name(),
                line.points[0],
            ),
            Item::Label(label) => (reasons::THINNED_LABEL, "label", label.at),
            Item::RoadName(name) => (reasons::THINNED_LABEL, "road name", points.of(name.link)[0]),
        };
        let sample = || {
            Sample::new(
                format!("{what} on level {}", level.number()),
                Some(tiler.degrees(level, at)),
            )
        };
        notices.add(reason, sample);
        if matches!(items[index], Item::Link(link) if link.finest.is_some()) {
            notices.add(reasons::THINNED_PATH, sample);
        }
    }
    Ok(frame)
}

/// Says what fills a sheet whose routable roads alone do not fit.
fn too_full(sheet: &Sheet, overflow: Overflow) -> Error {
    let Group { tiler, level, .. } = *sheet.group;
    let (mut links, mut points_by_source) = (0, BTreeMap::new());
    for item in sheet.items() {
        if let Item::Link(link) = item
            && let Some(finest) = link.finest.filter(|_| link.traits.drivable)
        {
            links += 1;
            *points_by_source
                .entry(sheet.group.road(finest).source)
                .or_insert(0) += link.points.len();
        }
    }
    let largest = points_by_source
        .into_iter()
        .max_by_key(|&(source, points)| (points, Reverse(source)));
    let largest = largest.map(|(source, points)| {
        format!(
            " (the largest road is {}, with {points} points)",
            tiler.dataset.describe(source)
        )
    });
    let (excess, remedy) = match overflow {
        Overflow::Target(bytes) => {
            let target = tiler.settings.parcels.size_target;
            (
                format!(
                    "they take {bytes} bytes, and parcels.size_target = {target} leaves {}",
                    level.room
                ),
                "raise that, or ",
            )
        }
        Overflow::Format(cause) => (cause.to_string(), ""),
    };
    sheet.error(format!(
        "its {links} routable links{} do not fit even alone: {excess}; {remedy}choose smaller parcels with grid.parcel_seconds",
        largest.unwrap_or_default()
    ))
}
