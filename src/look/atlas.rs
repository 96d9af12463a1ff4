//! An image's levels, parcels and regions in degrees, as the tools that look at it need them.

use kiwic_emit::frames::LocalPoint;
use kiwic_emit::{Image, LevelGeometry, Parcel, Region};

use super::geo_box::{GeoBox, METRES_PER_DEGREE};
use crate::Error;
use crate::base::position::LonLat;

/// The map level of this number, or an error that lists those there are.
pub(crate) fn level(image: &Image, number: i8) -> Result<&LevelGeometry, Error> {
    let levels = image.geometry().levels();
    let found = levels.iter().find(|level| level.level.number() == number);
    found.ok_or_else(|| {
        let known: Vec<_> = levels.iter().map(|level| level.level.to_string()).collect();
        Error::usage(format!(
            "the image has no level {number}; its levels are {}",
            known.join(", ")
        ))
    })
}

pub(crate) fn finest_level(image: &Image) -> Result<&LevelGeometry, Error> {
    (image.geometry().levels().first()).ok_or_else(|| Error::data("the image has no map level"))
}

/// The regions with data that go with a map level: those of the lowest routing level for the
/// finest map level, else of the lowest that is not below it, else of the highest.
pub(crate) fn regions(image: &Image, level: &LevelGeometry) -> Result<Vec<Region>, Error> {
    let is_finest = finest_level(image)?.level == level.level;
    let mut found = Vec::new();
    for routing in image.region_levels() {
        let mut regions = image.regions(routing.level)?;
        regions.retain(|region| region.frame.is_some());
        if !regions.is_empty() {
            found = regions;
            if is_finest || routing.level >= level.level {
                break;
            }
        }
    }
    Ok(found)
}

/// A parcel, or a part of one, with its place on the earth.
#[derive(Clone, Copy)]
pub(crate) struct Sheet {
    pub parcel: Parcel,
    pub outline: GeoBox,
    /// The position of local point (0, 0).
    origin: LonLat,
    /// Degrees east and north in one unit.
    unit: [f64; 2],
}

impl Sheet {
    pub fn new(level: &LevelGeometry, parcel: Parcel) -> Self {
        let [west, south, east, north] = level.outline(parcel.cell, parcel.extent);
        let [lon, lat] = level.degrees(level.origin(parcel.cell));
        Self {
            parcel,
            outline: GeoBox::new(west, south, east, north),
            origin: LonLat { lon, lat },
            unit: (level.parcel_degrees()).map(|side| side / f64::from(kiwic_emit::PARCEL_UNITS)),
        }
    }

    /// Those of a level that have a main map frame.
    pub fn all(image: &Image, level: &LevelGeometry) -> Result<Vec<Self>, Error> {
        Ok(Self::with_frames(level, image.parcels(level.level)?))
    }

    /// Those of [`all`](Self::all) that overlap a box.
    pub fn within(image: &Image, level: &LevelGeometry, area: &GeoBox) -> Result<Vec<Self>, Error> {
        // Rounding a box that nearly goes round the earth could close it.
        let mut sheets = if area.width() > 359.0 {
            Self::all(image, level)?
        } else {
            Self::with_frames(level, image.parcels_in(level.level, &area.bounds())?)
        };
        sheets.retain(|sheet| sheet.outline.overlaps(area));
        Ok(sheets)
    }

    fn with_frames(level: &LevelGeometry, parcels: Vec<Parcel>) -> Vec<Self> {
        let parcels = parcels.into_iter().filter(|parcel| parcel.map.is_some());
        parcels.map(|parcel| Self::new(level, parcel)).collect()
    }

    /// Longitudes run on past 180 degrees, as those of the outline do.
    pub fn position(&self, point: LocalPoint) -> LonLat {
        LonLat {
            lon: self.origin.lon + f64::from(point.x) * self.unit[0],
            lat: self.origin.lat + f64::from(point.y) * self.unit[1],
        }
    }

    pub fn metres(&self, line: &[LocalPoint]) -> f64 {
        let step = |pair: &[LocalPoint]| {
            let (from, to) = (self.position(pair[0]), self.position(pair[1]));
            let squeeze = from.lat.midpoint(to.lat).to_radians().cos();
            ((to.lon - from.lon) * squeeze).hypot(to.lat - from.lat)
        };
        line.windows(2).map(step).sum::<f64>() * METRES_PER_DEGREE
    }

    /// The size of its main map frame.
    pub fn map_bytes(&self) -> u64 {
        self.parcel.map.map_or(0, |map| map.span.size.into())
    }

    pub fn guidance_bytes(&self) -> u64 {
        self.parcel
            .guidance
            .map_or(0, |guidance| guidance.span.size.into())
    }
}
