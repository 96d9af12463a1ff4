//! What takes how many bytes of a planned disc.

use std::cmp::Reverse;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::level::PlannedLevel;
use super::regions::PlannedRegions;
use super::space::Space;
use crate::records::parcel_list::List;
use crate::{Level, Pointer};

const LARGEST_LISTED: usize = 10;

/// The size of a disc, part by part, in bytes.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Sizes {
    /// All files together, without the project's extra ones.
    pub total: u64,
    /// The data volume, the headers and tables of chapters 5, 6 and 9, and the text files.
    pub management: u64,
    /// The map levels, finest first.
    pub levels: Vec<LevelSizes>,
    /// The routing levels, lowest first.
    pub routing: Vec<RoutingSizes>,
    /// The ten largest main map frames, largest first.
    pub largest_parcels: Vec<ParcelSize>,
    /// The ten largest routing frames, largest first.
    pub largest_regions: Vec<RegionSize>,
    /// The files, by name.
    pub files: Vec<FileSize>,
}

/// The bytes of one map level.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct LevelSizes {
    /// The level's number.
    pub level: Level,
    /// Blocks that have lists.
    pub blocks: u64,
    /// Main map frames.
    pub frames: u64,
    /// Lists and frames together.
    pub total: u64,
    /// The blocks' parcel lists.
    pub lists: u64,
    /// The headers and the padding of main map frames.
    pub headers: u64,
    /// Road frames.
    pub roads: u64,
    /// Background frames.
    pub background: u64,
    /// Name frames.
    pub names: u64,
    /// Extended main map frames.
    pub extended: u64,
    /// Route guidance frames.
    pub guidance: u64,
    /// Sub-frames left out because the project gives the level no slot for them.
    pub omitted_sub_frames: u64,
    /// Frames without adjacent parcel records, because over 16 frames border on one side.
    pub frames_without_neighbours: u64,
}

/// The bytes of one routing level.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct RoutingSizes {
    /// The level's number.
    pub level: Level,
    /// Regions, with or without data.
    pub regions: u64,
    /// Their routing frames together.
    pub total: u64,
}

/// The size of one main map frame.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ParcelSize {
    /// The map level.
    pub level: Level,
    /// The way to the parcel.
    pub path: String,
    /// Longitude and latitude of its centre.
    pub centre: [f64; 2],
    /// The size of its frame.
    pub bytes: u64,
}

/// The size of one routing frame.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct RegionSize {
    /// The routing level.
    pub level: Level,
    /// The region's number on it.
    pub number: u16,
    /// The size of its frame.
    pub bytes: u64,
}

/// The size of one file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct FileSize {
    /// Its name on the disc.
    pub name: String,
    /// Its size.
    pub bytes: u64,
}

fn bytes(pointer: Option<Pointer>) -> u64 {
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
