//! Which level, and which of its display scales, suits a picture.

use kiwic_emit::frames::codes::TypeCode;
use kiwic_emit::{Image, LevelGeometry, PARCEL_UNITS};

use super::camera::{Camera, Scale};
use crate::Error;
use crate::look::atlas::{self, Sheet};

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
fn fitting_level(image: &Image, scale: Scale) -> Result<&LevelGeometry, Error> {
    let levels = image.geometry().levels().iter();
    let mut drawn = levels.filter(|level| level.map_frames.total() > 0);
    let coarsest = drawn.clone().next_back();
    let fitting = drawn.find(|level| scale.0 <= last_scale(level) * STRETCH);
    fitting
        .or(coarsest)
        .map_or_else(|| atlas::finest_level(image), Ok)
}

/// What a level holds in a view, least first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Holding {
    Nothing,
    Names,
    Shapes,
}

fn holding(image: &Image, level: &LevelGeometry, camera: &Camera) -> Result<Holding, Error> {
    let mut most = Holding::Nothing;
    for sheet in Sheet::within(image, level, &camera.extent(0.0))? {
        let frame = image.map_frame(&sheet.parcel)?;
        let mut shapes = frame.background.shapes();
        let is_open_sea = |code, points: &[_]| code == TypeCode::WATER && points.len() <= 5;
        if frame.roads.links().next().is_some()
            || shapes.any(|(shape, _, points)| !is_open_sea(shape.type_code, points))
        {
            return Ok(Holding::Shapes);
        }
        if !frame.names.is_empty() {
            most = Holding::Names;
        }
    }
    Ok(most)
}

/// The level to draw when none is asked for, and whether it stands in for a coarser one.
///
/// That is the level which suits the scale. If it has no road or shape in the view, as when all
/// roads are minor ones, the nearest finer level that holds more takes its place.
pub(crate) fn level_to_show<'a>(
    image: &'a Image,
    camera: &Camera,
) -> Result<(&'a LevelGeometry, bool), Error> {
    let fitting = fitting_level(image, camera.scale)?;
    let mut best = (holding(image, fitting, camera)?, fitting);
    let levels = image.geometry().levels().iter().rev();
    for level in levels.filter(|level| level.level < fitting.level) {
        if best.0 == Holding::Shapes {
            break;
        }
        let held = holding(image, level, camera)?;
        if held > best.0 {
            best = (held, level);
        }
    }
    Ok((best.1, best.1.level != fitting.level))
}

/// The number of the display scale flag that is nearest to `scale`, if the level has any.
pub(super) fn scale_flag(level: &LevelGeometry, scale: Scale) -> Option<usize> {
    let distance = |&(_, declared): &(usize, f64)| (declared / scale.0).ln().abs();
    let nearest = display_scales(level).min_by(|a, b| distance(a).total_cmp(&distance(b)));
    nearest.map(|(flag, _)| flag)
}
