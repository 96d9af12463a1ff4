//! From a grid and the `[layout]` table to the level records.

mod blocks;

use crate::codec::units::{Angle, Bounds, Level, Position};
use crate::geometry::{Counts, FrameCounts, Geometry, LevelGeometry};
use crate::settings::{LayoutSettings, PayloadSlots, divisions_fit};
use crate::{Error, Result};

/// 16 block sets of 256 blocks of 256 parcels.
const MOST_PARCELS: u32 = 1 << 20;
/// The largest ratio between neighbouring levels is 32 (KIWI §6.1.1 (3)).
const LARGEST_STEP: u8 = 5;

/// The parcel grid that the data was cut to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grid {
    /// The corner of the coverage.
    pub south_west: Position,
    /// The height of a finest parcel.
    pub parcel_height: Angle,
    /// The width of a finest parcel.
    pub parcel_width: Angle,
    /// Finest parcels in the coverage, each count a power of two.
    pub parcels: Counts,
    /// The levels, finest first, each with its shift: its parcels are `2^shift` finest ones a side.
    pub levels: Vec<(Level, u8)>,
}

impl Geometry {
    /// Divides every level of `grid` as `layout` asks, and refuses what the format forbids.
    pub fn resolve(grid: &Grid, layout: &LayoutSettings) -> Result<Self> {
        layout.check()?;
        let coverage = grid.coverage()?;
        grid.check_levels()?;
        let numbers: Vec<_> = grid.levels.iter().map(|level| level.0.number()).collect();
        layout.check_levels(&numbers)?;
        let levels = (0..grid.levels.len()).map(|index| grid.level(index, coverage, layout));
        let mut levels = levels.collect::<Result<Vec<_>>>()?;
        blocks::partition(&mut levels, layout)?;
        Ok(Self { coverage, levels })
    }
}

impl Grid {
    fn coverage(&self) -> Result<Bounds> {
        let refuse = |key, section, cause: String| Err(Error::setting(key, section, cause));
        if !self.parcels.are_powers_of_two_up_to(MOST_PARCELS) {
            return refuse(
                "grid.parcels",
                "6.1.1 (9)",
                format!(
                    "{} are not powers of two up to {MOST_PARCELS}",
                    self.parcels
                ),
            );
        }
        let length = |parcel: Angle, count: u32| i64::from(parcel.eighths()) * i64::from(count);
        let (height, width) = (
            length(self.parcel_height, self.parcels.rows),
            length(self.parcel_width, self.parcels.columns),
        );
        let (south, pole) = (
            i64::from(self.south_west.latitude.eighths()),
            i64::from(Angle::QUARTER_TURN.eighths()),
        );
        if height <= 0 || south < -pole || south + height > pole {
            return refuse(
                "grid",
                "6.1 (3)",
                "the coverage must lie between the poles".into(),
            );
        }
        if width <= 0 || width > Angle::FULL_TURN.eighths().into() {
            return refuse(
                "grid",
                "6.1 (3)",
                "the coverage must be at most 360 degrees wide".into(),
            );
        }
        let west = self.south_west.longitude.as_west_edge();
        let bounds = Bounds {
            south: self.south_west.latitude,
            west,
            north: Angle::from_eighths((south + height) as i32),
            east: Angle::from_eighths(west.eighths() + width as i32),
        };
        Ok(bounds.as_coverage())
    }

    fn check_levels(&self) -> Result<()> {
        let refuse = |section, cause: &str| Err(Error::setting("grid.levels", section, cause));
        let (Some(&(_, 0)), Some(&(_, top_shift))) = (self.levels.first(), self.levels.last())
        else {
            return refuse("6.1.1", "the first level must have the finest parcels");
        };
        for &[(finer, finer_shift), (coarser, coarser_shift)] in self.levels.array_windows() {
            if finer >= coarser {
                return refuse(
                    "6.1.1",
                    "level numbers must rise from the finest level to the coarsest",
                );
            }
            if coarser_shift
                .checked_sub(finer_shift)
                .is_none_or(|step| step > LARGEST_STEP)
            {
                return refuse(
                    "6.1.1 (3)",
                    "a parcel must be 1 to 32 parcels of the next finer level a side",
                );
            }
        }
        if !self.parcels.all(|count| count.ilog2() >= top_shift.into()) {
            return refuse(
                "6.1.1 (15)",
                "a parcel of the coarsest level is larger than the coverage",
            );
        }
        Ok(())
    }

    /// One level, still as a single block.
    fn level(
        &self,
        index: usize,
        coverage: Bounds,
        layout: &LayoutSettings,
    ) -> Result<LevelGeometry> {
        let (level, shift) = self.levels[index];
        let ratio = |other: Option<usize>| {
            other
                .and_then(|other| self.levels.get(other))
                .map_or(1, |&(_, other)| 1 << shift.abs_diff(other))
        };
        let own = layout.level(level);
        let finest = index == 0;
        let needed = |slots| layout.slots_needed(slots, level, finest);
        let map_default = FrameCounts::new(3, needed(PayloadSlots::MapExtended));
        let guidance_default = match (
            needed(PayloadSlots::GuidanceBasic),
            needed(PayloadSlots::GuidanceExtended),
        ) {
            (0, 0) if !finest => FrameCounts::default(),
            (basic, extended) => FrameCounts::new(basic.max(2), extended.max(1)),
        };
        let mut geometry = LevelGeometry {
            level,
            block_sets: Counts::square(1),
            blocks: Counts::square(1),
            parcels: Counts::new(self.parcels.rows >> shift, self.parcels.columns >> shift),
            divisions: [None; 3],
            display_scales: Vec::new(),
            map_frames: own
                .and_then(|own| own.map_frames)
                .or(layout.map_frames)
                .unwrap_or(map_default),
            guidance_frames: own
                .and_then(|own| own.guidance_frames)
                .or(layout.guidance_frames.filter(|_| finest))
                .unwrap_or(guidance_default),
            node_record_size: 8,
            classes: layout.level_expansion.then(|| {
                layout
                    .classes
                    .tables(own.and_then(|own| own.classes.as_ref()))
            }),
            ratio_to_coarser: ratio(Some(index + 1)),
            ratio_to_finer: ratio(index.checked_sub(1)),
            coverage,
        };
        geometry.divisions = divisions(&geometry, layout)?;
        geometry.display_scales = own
            .and_then(|own| own.display_scales.clone())
            .unwrap_or_else(|| self.display_scales(index, geometry.ratio_to_finer));
        layout.check_payload_slots(&geometry, finest)?;
        Ok(geometry)
    }

    /// The commercial disc's scales, which double from 1:5,000 on, in proportion to the parcel.
    fn display_scales(&self, index: usize, ratio_to_finer: u32) -> Vec<u32> {
        const DISC_PARCEL_HEIGHT: u64 = 600;
        let height = (self.parcel_height.eighths() as u64) << self.levels[index].1;
        let smallest_scale = 20_000 * height / DISC_PARCEL_HEIGHT;
        let count = if index == 0 {
            3
        } else {
            ratio_to_finer.ilog2().max(1)
        };
        (0..count)
            .rev()
            .map(|halvings| (smallest_scale >> halvings) as u32)
            .collect()
    }
}

fn divisions(geometry: &LevelGeometry, layout: &LayoutSettings) -> Result<[Option<Counts>; 3]> {
    let limit = geometry.division_limit(crate::geometry::MOST_PER_SIDE);
    let own = layout
        .level(geometry.level)
        .and_then(|own| own.divisions.as_ref());
    let Some(wanted) = own.or(layout.divisions.as_ref()) else {
        return Ok([2, 4, 8].map(|side| (side <= limit).then_some(Counts::square(side))));
    };
    let key = own.map_or("layout.divisions".into(), |_| {
        layout.level_key(geometry.level, "divisions")
    });
    divisions_fit(&key, wanted, limit)?;
    Ok([0, 1, 2].map(|index| wanted.get(index).copied().filter(|parts| parts.total() > 1)))
}
