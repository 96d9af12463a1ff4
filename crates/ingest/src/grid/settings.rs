//! The project's say in the grid.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::TURN;
use crate::{Eighths, Error, Result};

/// The parcel grid. Whatever is left out is chosen to fit the data.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct GridSettings {
    /// Height and width of a finest parcel in arc seconds, each a multiple of 1/8 and at least 16. By default 75 by 112.5.
    pub parcel_seconds: Option<[f64; 2]>,
    /// Longitude and latitude of the coverage's south-west corner, rounded to 1/8 arc second.
    pub origin: Option<[f64; 2]>,
    /// Rows and columns of finest parcels, each a power of two. With `origin`, data outside them is left out.
    pub parcels: Option<[u32; 2]>,
    /// The levels' numbers, finest first, from -31 to 31. By default 0, 2, 4 and so on, until a parcel or two cover the data.
    pub levels: Option<Vec<i8>>,
    /// How many parcels of each level make one side of a parcel of the next: 2, 4, 8, 16 or 32. The last value repeats. By default 4.
    pub ratios: Option<Vec<u8>>,
}

/// Keeps every lattice point of the Earth inside 31 bits.
const SMALLEST_PARCEL: i32 = 128;
/// A cell's row and column have 16 bits.
pub(super) const MOST_PARCELS: u32 = 1 << 16;

impl GridSettings {
    pub(super) const DEFAULT_PARCEL: [Eighths; 2] = [Eighths(600), Eighths(900)];

    /// The largest ratio between two neighbouring levels, unless the grid is to have only one.
    #[doc(hidden)]
    pub fn largest_ratio(&self) -> Option<u8> {
        let lone_level = self.levels.as_ref().is_some_and(|levels| levels.len() == 1);
        (!lone_level).then(|| self.ratios.iter().flatten().copied().max().unwrap_or(4))
    }

    /// Height and width of a finest parcel.
    pub(crate) fn parcel(&self) -> [Eighths; 2] {
        self.parcel_seconds.map_or(Self::DEFAULT_PARCEL, |size| {
            size.map(|seconds| Eighths((seconds * 8.0) as i32))
        })
    }

    /// South and west edge.
    pub(super) fn corner(&self) -> Option<[Eighths; 2]> {
        self.origin.map(|[lon, lat]| {
            [lat, lon]
                .map(|degrees| Eighths((degrees * f64::from(Eighths::PER_DEGREE)).round() as i32))
        })
    }

    /// The shift of every level that there could be, finest first.
    pub(super) fn shifts(&self) -> impl Iterator<Item = u8> {
        let ratios = self.ratios.as_deref().unwrap_or_default();
        let steps = ratios
            .iter()
            .chain(std::iter::repeat(ratios.last().unwrap_or(&4)));
        std::iter::once(0).chain(steps.scan(0_u8, |shift, ratio| {
            *shift = shift.saturating_add(ratio.ilog2() as u8);
            Some(*shift)
        }))
    }

    /// The shift of the coarsest level, if the project lists the levels.
    pub(super) fn top_shift(&self) -> Option<u8> {
        self.shifts().nth(self.levels.as_ref()?.len() - 1)
    }

    /// West, south, east and north in degrees, if the project fixes them all.
    pub(crate) fn coverage(&self) -> Option<[f64; 4]> {
        let ([south, west], [rows, columns], [height, width]) =
            (self.corner()?, self.parcels?, self.parcel());
        let (south, west) = (south.degrees(), west.degrees());
        Some([
            west,
            south,
            west + width.degrees() * f64::from(columns),
            south + height.degrees() * f64::from(rows),
        ])
    }

    pub(crate) fn check(&self) -> Result<()> {
        let require = |holds: bool, key: &str, cause: &str| {
            if holds {
                Ok(())
            } else {
                Err(Error::setting(format!("grid.{key}"), cause))
            }
        };
        for seconds in self.parcel_seconds.into_iter().flatten() {
            let fits = (f64::from(SMALLEST_PARCEL)..=f64::from(TURN)).contains(&(seconds * 8.0));
            require(
                fits,
                "parcel_seconds",
                "a parcel's side must be from 16 arc seconds to 360 degrees",
            )?;
            require(
                (seconds * 8.0).fract() == 0.0,
                "parcel_seconds",
                "parcel corners must lie on whole 1/8 seconds (KIWI §6.1 (3))",
            )?;
        }
        if let Some([lon, lat]) = self.origin {
            require(
                lon.abs() <= 180.0 && lat.abs() <= 90.0,
                "origin",
                "must be a longitude and a latitude in degrees",
            )?;
        }
        for ratio in self.ratios.iter().flatten() {
            require(
                [2, 4, 8, 16, 32].contains(ratio),
                "ratios",
                "each must be 2, 4, 8, 16 or 32 (KIWI §6.1.1 (3))",
            )?;
        }
        if let Some(levels) = &self.levels {
            require(!levels.is_empty(), "levels", "at least one level is needed")?;
            require(
                levels.iter().all(|level| (-31..=31).contains(level)),
                "levels",
                "level numbers run from -31 to 31 (KIWI §6.1.1 (2))",
            )?;
            require(
                levels.is_sorted_by(|a, b| a < b),
                "levels",
                "level numbers must rise from the finest to the coarsest (KIWI §6.1.1)",
            )?;
            let fits = self
                .top_shift()
                .is_some_and(|shift| u32::from(shift) <= MOST_PARCELS.ilog2());
            require(
                fits,
                "levels",
                "so many levels need more than the limit of 65536 finest parcels a side",
            )?;
        }
        if let Some(counts) = self.parcels {
            let legal = |count: &u32| count.is_power_of_two() && *count <= MOST_PARCELS;
            require(
                counts.iter().all(legal),
                "parcels",
                "each count must be a power of two up to 65536 (KIWI §6.1.1 (10) to (17))",
            )?;
            let top = 1 << self.top_shift().unwrap_or(0);
            require(
                counts.iter().all(|&count| count >= top),
                "parcels",
                &format!("the levels need at least {top} parcels a side"),
            )?;
            let [height, width] =
                [0, 1].map(|axis| i64::from(counts[axis]) * i64::from(self.parcel()[axis].0));
            let south = self.corner().map_or(-TURN / 4, |[south, _]| south.0);
            require(
                i64::from(south) + height <= i64::from(TURN / 4),
                "parcels",
                "the coverage reaches beyond the north pole",
            )?;
            require(
                width <= i64::from(TURN),
                "parcels",
                "the coverage is wider than 360 degrees",
            )?;
        }
        Ok(())
    }
}
