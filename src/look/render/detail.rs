//! Which level, and which of its display scales, suits a picture.

use kiwic_emit::{Image, LevelGeometry, PARCEL_UNITS};

use super::camera::Scale;
use crate::Error;
use crate::look::atlas;

/// A level is kept until the picture is this much smaller than its last display scale: a screen
/// has finer pixels than a head unit, and bears more detail.
const STRETCH: f64 = 1.9;

/// The level's display scales with their flag numbers.
fn display_scales(level: &LevelGeometry) -> impl Iterator<Item = (usize, f64)> {
    let scales = level.display_scales.iter().map(|&scale| f64::from(scale));
    scales.enumerate().filter(|&(_, scale)| scale > 0.0)
}

/// The smallest scale that a level is made for. One that declares none is given that at which a
/// pixel is ten units, about as on the commercial disc.
fn last_scale(level: &LevelGeometry) -> f64 {
    let unit = level.parcel_degrees()[1] / f64::from(PARCEL_UNITS);
    let declared = display_scales(level)
        .map(|(_, scale)| scale)
        .reduce(f64::max);
    declared.unwrap_or(Scale::of_pixel_height(10.0 * unit).0)
}

/// The finest level that is not too detailed for `scale`, else the coarsest.
pub(crate) fn fitting_level(image: &Image, scale: Scale) -> Result<&LevelGeometry, Error> {
    let levels = image.geometry().levels().iter();
    let mut drawn = levels.filter(|level| level.map_frames.total() > 0);
    let coarsest = drawn.clone().next_back();
    let fitting = drawn.find(|level| scale.0 <= last_scale(level) * STRETCH);
    fitting
        .or(coarsest)
        .map_or_else(|| atlas::finest_level(image), Ok)
}

/// The number of the display scale flag that is nearest to `scale`, if the level has any.
pub(super) fn scale_flag(level: &LevelGeometry, scale: Scale) -> Option<usize> {
    let distance = |&(_, declared): &(usize, f64)| (declared / scale.0).ln().abs();
    let nearest = display_scales(level).min_by(|a, b| distance(a).total_cmp(&distance(b)));
    nearest.map(|(flag, _)| flag)
}
