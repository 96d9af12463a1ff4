//! Where an image's data is. The coverage cannot tell: it is rounded up to whole coarse parcels,
//! and a ferry or a sea boundary may stretch it over many times the area of the map.

use kiwic_emit::frames::LocalPoint;
use kiwic_emit::frames::codes::{BackgroundSlot, RoadSlot, TypeCode};
use kiwic_emit::{Image, LevelGeometry};

use crate::Error;
use crate::base::position::LonLat;
use crate::look::atlas::Sheet;
use crate::look::geo_box::{GeoBox, METRES_PER_DEGREE};

/// The finest level of at most this many bytes is looked at.
const BYTES_TO_READ: u64 = 8 << 20;
/// The share of the points on each side that may be strays.
const STRAYS: f64 = 0.01;
/// A point is no stray within this share of the other points' box.
const REACH: f64 = 0.15;
const PADDING: f64 = 0.04;
/// Of the box around a single point.
const LEAST_SIDE: f64 = 300.0 / METRES_PER_DEGREE;

/// The box to show when none is asked for.
pub(crate) fn data_box(image: &Image) -> Result<GeoBox, Error> {
    let mut points = Vec::new();
    // From coarse to fine, so that the lists of a large disc's fine levels are never read.
    let mut small_levels = Vec::new();
    for level in image.geometry().levels().iter().rev() {
        let sheets = Sheet::all(image, level)?;
        let large = sheets.iter().map(Sheet::map_bytes).sum::<u64>() > BYTES_TO_READ;
        if large
            && small_levels
                .iter()
                .any(|(_, sheets): &(_, Vec<_>)| !sheets.is_empty())
        {
            points = sample_first(image, &mut small_levels)?;
            if !points.is_empty() {
                break;
            }
        }
        small_levels.push((level, sheets));
    }
    if points.is_empty() {
        points = sample_first(image, &mut small_levels)?;
    }
    let coverage = GeoBox::from(image.geometry().coverage());
    Ok(main_box(points).unwrap_or(coverage).on_earth())
}

/// The points of the last of `levels` that has any.
fn sample_first(
    image: &Image,
    levels: &mut Vec<(&LevelGeometry, Vec<Sheet>)>,
) -> Result<Vec<LonLat>, Error> {
    while let Some((level, sheets)) = levels.pop() {
        let points = sample(image, level, &sheets)?;
        if !points.is_empty() {
            return Ok(points);
        }
    }
    Ok(Vec::new())
}

/// The roads, unless they are a trifle beside the rest; ferries and boundaries only if there is
/// nothing else.
fn sample(image: &Image, level: &LevelGeometry, sheets: &[Sheet]) -> Result<Vec<LonLat>, Error> {
    let [mut roads, mut scenery, mut far_flung] = [const { Vec::new() }; 3];
    for sheet in sheets {
        let frame = image.map_frame(&sheet.parcel)?;
        for (link, points) in frame.roads.links() {
            let is_ferry = link.road.road_type.slot() == RoadSlot::FERRY;
            let kept = if is_ferry { &mut far_flung } else { &mut roads };
            kept.extend(points.iter().map(|&point| sheet.position(point)));
        }
        let edges = level.local_box(sheet.parcel.extent);
        for (shape, _, points) in frame.background.shapes() {
            // The sea is cut along parcel edges and through islands, which says nothing of the data.
            let is_sea = [TypeCode::SEA, TypeCode::WATER].contains(&shape.type_code);
            let is_on_shore = |&(point, next): &(&LocalPoint, &LocalPoint)| {
                ![edges.min.x, edges.max.x, next.x].contains(&point.x)
                    && ![edges.min.y, edges.max.y, next.y].contains(&point.y)
            };
            let steps = points.iter().zip(points.iter().cycle().skip(1));
            let inner = steps
                .filter(|step| !is_sea || is_on_shore(step))
                .map(|step| step.0);
            let is_boundary = shape.slot == BackgroundSlot::BOUNDARY;
            let kept = if is_boundary {
                &mut far_flung
            } else {
                &mut scenery
            };
            kept.extend(inner.map(|&point| sheet.position(point)));
        }
        let anchors = frame
            .names
            .names()
            .filter_map(|(name, _)| name.placement.position());
        scenery.extend(anchors.map(|point| sheet.position(point)));
    }
    if roads.len() < 1000 || roads.len() * 20 < scenery.len() {
        roads.append(&mut scenery);
    }
    Ok(if roads.is_empty() { far_flung } else { roads })
}

/// The box of all points but a few that lie far from the others.
fn main_box(mut points: Vec<LonLat>) -> Option<GeoBox> {
    cut_at_widest_gap(&mut points);
    let strays = (points.len() as f64 * STRAYS) as usize;
    let last = points.len().checked_sub(strays + 1)?;
    let (west, east) = (points[strays].lon, points[last].lon);
    points.sort_unstable_by(|a, b| a.lat.total_cmp(&b.lat));
    let core = GeoBox::new(west, points[strays].lat, east, points[last].lat);
    let reach = REACH * core.width().max(core.height());
    let near = points.into_iter().filter(|point| {
        (core.west - reach..=core.east + reach).contains(&point.lon)
            && (core.south - reach..=core.north + reach).contains(&point.lat)
    });
    let found = GeoBox::of(near)?.padded(PADDING).at_least(LEAST_SIDE);
    Some(match found.width() {
        // Whoever maps most of the world expects Greenwich in the middle.
        300.0.. => GeoBox {
            west: -180.0,
            east: 180.0,
            ..found
        },
        _ => found,
    })
}

/// Sorts points from west to east, starting after the widest stretch of longitude without any.
fn cut_at_widest_gap(points: &mut [LonLat]) {
    points.sort_unstable_by(|a, b| a.lon.total_cmp(&b.lon));
    let gap_before = |index: usize| match index {
        0 => points[0].lon + 360.0 - points[points.len() - 1].lon,
        _ => points[index].lon - points[index - 1].lon,
    };
    let first = (0..points.len()).max_by(|&a, &b| gap_before(a).total_cmp(&gap_before(b)));
    let first = first.unwrap_or(0);
    points[..first]
        .iter_mut()
        .for_each(|point| point.lon += 360.0);
    points.rotate_left(first);
}

#[cfg(test)]
mod tests {
    use super::*;

    /// 400 points in a square degree.
    fn town(west: f64) -> Vec<LonLat> {
        let step = |index: u32| f64::from(index) / 19.0;
        let point = |index: u32| LonLat {
            lon: west + step(index % 20),
            lat: step(index / 20),
        };
        (0..400).map(point).collect()
    }

    #[test]
    fn a_few_far_points_are_left_out_and_a_near_one_is_not() {
        let mut points = town(10.0);
        points.extend(
            [(30.0, 0.5), (10.5, -40.0), (11.1, 0.5)].map(|(lon, lat)| LonLat { lon, lat }),
        );
        let found = main_box(points).unwrap();
        assert!(
            (11.1..11.2).contains(&found.east) && (-0.1..0.0).contains(&found.south),
            "{found:?}"
        );
    }

    #[test]
    fn towns_on_both_sides_of_the_antimeridian_get_a_narrow_box() {
        let found = main_box([town(178.0), town(-179.0)].concat()).unwrap();
        assert!((found.width() - 4.0 * 1.08).abs() < 1e-6, "{found:?}");
    }

    #[test]
    fn one_point_gets_a_box_and_none_gets_none() {
        assert!(
            main_box(vec![LonLat { lon: 1.0, lat: 2.0 }])
                .unwrap()
                .height()
                > 0.002
        );
        assert_eq!(main_box(Vec::new()), None);
    }
}
