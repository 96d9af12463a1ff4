//! Adds up the sizes of a planned disc.

use std::cmp::Reverse;

use super::level::PlannedLevel;
use super::regions::PlannedRegions;
use super::sizes::{FileSize, ParcelSize, RegionSize, RoutingSizes, Sizes};
use super::space::Space;
use crate::Pointer;
use crate::records::parcel_list::List;

const LARGEST_LISTED: usize = 10;

pub(super) fn bytes(pointer: Option<Pointer>) -> u64 {
    pointer.map_or(0, |pointer| pointer.span.size.into())
}

/// The items with the largest sizes, largest first; of equal ones the earlier.
fn largest<T>(items: impl Iterator<Item = (u64, T)>) -> impl Iterator<Item = (u64, T)> {
    let mut kept: Vec<(u64, T)> = Vec::new();
    for item in items.filter(|(size, _)| *size > 0) {
        let place = kept.partition_point(|(size, _)| Reverse(*size) <= Reverse(item.0));
        kept.insert(place, item);
        kept.truncate(LARGEST_LISTED);
    }
    kept.into_iter()
}

impl Sizes {
    pub(super) fn of(space: &Space, levels: &[PlannedLevel], regions: &PlannedRegions) -> Self {
        let routing_levels = regions
            .tree
            .iter()
            .rev()
            .filter_map(|(level, records)| Some(((*level)?, records)));
        let routing = routing_levels.clone().map(|(level, records)| RoutingSizes {
            level,
            regions: records.len() as u64,
            total: records.iter().map(|record| bytes(record.frame)).sum(),
        });
        let all_regions = routing_levels.flat_map(|(level, records)| {
            records
                .iter()
                .enumerate()
                .map(move |(number, record)| (bytes(record.frame), (level, number as u16)))
        });
        let all_parcels = levels.iter().flat_map(|level| {
            level
                .parcels
                .iter()
                .map(move |parcel| (bytes(parcel.map), (&level.geometry, parcel)))
        });
        let largest_parcels = largest(all_parcels).map(|(bytes, (level, parcel))| {
            let [west, south, east, north] = level.outline(parcel.cell, parcel.extent);
            let longitude = west.midpoint(east);
            let centre = [
                if longitude > 180.0 {
                    longitude - 360.0
                } else {
                    longitude
                },
                south.midpoint(north),
            ];
            ParcelSize {
                level: level.level,
                path: level.path(parcel.cell, parcel.extent),
                centre,
                bytes,
            }
        });
        let mut sizes = Self {
            total: space.files().map(|(_, file)| file.size).sum(),
            management: 0,
            search: 0,
            levels: levels.iter().map(|level| level.sizes.clone()).collect(),
            routing: routing.collect(),
            largest_parcels: largest_parcels.collect(),
            largest_regions: largest(all_regions)
                .map(|(bytes, (level, number))| RegionSize {
                    level,
                    number,
                    bytes,
                })
                .collect(),
            files: space
                .files()
                .map(|(name, file)| FileSize {
                    name: name.to_string(),
                    bytes: file.size,
                })
                .collect(),
        };
        sizes.management = sizes.total
            - sizes
                .breakdown()
                .iter()
                .map(|(_, bytes)| bytes)
                .sum::<u64>();
        sizes
    }

    /// Parts that add up to the total.
    pub(super) fn breakdown(&self) -> Vec<(String, u64)> {
        let map = self
            .levels
            .iter()
            .map(|level| (format!("map level {}", level.level), level.total));
        let routing = self
            .routing
            .iter()
            .map(|level| (format!("routing level {}", level.level), level.total));
        map.chain(routing)
            .chain([("search index".into(), self.search)])
            .chain([("headers and tables".into(), self.management)])
            .collect()
    }
}

impl PlannedLevel {
    /// Adds up the frames, once they are placed.
    pub(super) fn count_frames(&mut self) {
        let mut sizes = self.sizes.clone();
        let basic = usize::from(self.geometry.map_frames.basic);
        let has_slot = [
            basic > 0,
            basic > 1,
            basic > 2,
            self.geometry.guidance_frames.extended > 0,
        ];
        for (index, parcel) in self.parcels.iter().enumerate() {
            let slots = self.slot_sizes(index, List::Map).map(u64::from);
            for (sum, size) in [&mut sizes.roads, &mut sizes.background, &mut sizes.names]
                .into_iter()
                .zip(&slots[..basic])
            {
                *sum += size;
            }
            sizes.extended += slots[basic..].iter().sum::<u64>();
            sizes.headers += bytes(parcel.map) - slots.iter().sum::<u64>();
            sizes.guidance += bytes(parcel.guidance);
            sizes.frames += u64::from(parcel.map.is_some());
            let stored = self.stored[index].1.sizes;
            sizes.omitted_sub_frames += (0..stored.len())
                .filter(|&kind| stored[kind] > 0 && !has_slot[kind])
                .count() as u64;
        }
        sizes.total = sizes.lists
            + sizes.headers
            + sizes.roads
            + sizes.background
            + sizes.names
            + sizes.extended
            + sizes.guidance;
        self.sizes = sizes;
    }
}
