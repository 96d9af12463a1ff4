//! What is drawn over the map on request: parcels, their sizes, regions and a route.

use std::collections::BTreeMap;

use kiwic_emit::Region;

use super::camera::{Camera, Pixel};
use super::fonts::Face;
use super::outline::{MARGIN, Outline};
use super::space::{Footprint, Space};
use super::style::{self, GOAL, Lettering, PARCEL, Pen, REGION, ROUTE, ROUTE_EDGE, START};
use super::svg::Svg;
use crate::base::position::LonLat;
use crate::look::atlas::Sheet;
use crate::look::geo_box::GeoBox;

const PIN_SIZE: (f64, f64) = (15.0, 15.0);

/// The corners of a box, wherever it shows.
fn rectangles(camera: &Camera, area: GeoBox) -> impl Iterator<Item = [Pixel; 4]> + use<> {
    (camera.sightings(&area, MARGIN)).map(move |camera| area.corners().map(|at| camera.project(at)))
}

fn edges(camera: &Camera, boxes: impl Iterator<Item = GeoBox>) -> Outline {
    let mut outline = Outline::new(camera.corner());
    for [a, b, c, d] in boxes.flat_map(|area| rectangles(camera, area)) {
        outline.line(&[a, b, c, d, a]);
    }
    outline
}

pub(super) fn parcels(camera: &Camera, sheets: &[Sheet], svg: &mut Svg) {
    let outline = edges(camera, sheets.iter().map(|sheet| sheet.outline));
    svg.stroke(&outline, Pen::new(PARCEL, 1.0));
}

pub(super) fn heat(camera: &Camera, sheets: &[Sheet], svg: &mut Svg) {
    let mut steps = BTreeMap::new();
    for sheet in sheets {
        let step = steps.entry(style::heat(sheet.map_bytes()));
        let outline = step.or_insert_with(|| Outline::new(camera.corner()));
        rectangles(camera, sheet.outline).for_each(|corners| outline.ring(&corners));
    }
    for (colour, outline) in steps {
        svg.path(
            &outline,
            format_args!(r#"fill="{colour}" fill-opacity=".55""#),
        );
    }
}

/// Each box carries its level and number in the upper left corner of what shows of it.
pub(super) fn regions(camera: &Camera, regions: &[Region], space: &mut Space, svg: &mut Svg) {
    let area = |region: &Region| Some(GeoBox::from(region.bounds?));
    let outline = edges(camera, regions.iter().filter_map(area));
    svg.stroke(&outline, Pen::new(REGION, 1.6).dashed("7 3"));
    let lettering = Lettering::new(Face::Bold, 11.0, REGION);
    for region in regions {
        let text = format!("{}/{}", region.level, region.number);
        let size = (lettering.width(&text), lettering.size);
        for [.., corner] in area(region)
            .into_iter()
            .flat_map(|area| rectangles(camera, area))
        {
            let centre =
                Pixel::new(corner.x.max(0.0), corner.y.max(0.0)).moved(size.0 / 2.0 + 5.0, 11.0);
            if space.claim(Footprint::upright(centre, size)) {
                svg.text(&text, lettering, centre, 0.0);
            }
        }
    }
}

/// `line` must not jump at the antimeridian.
pub(super) fn route(camera: &Camera, line: &[LonLat], space: &mut Space, svg: &mut Svg) {
    let Some(area) = GeoBox::of(line.iter().copied()) else {
        return;
    };
    for camera in camera.sightings(&area, MARGIN) {
        let points: Vec<_> = line.iter().map(|&at| camera.project(at)).collect();
        let mut outline = Outline::new(camera.corner());
        outline.line(&points);
        svg.stroke(&outline, Pen::new(ROUTE_EDGE, 8.0));
        svg.stroke(&outline, Pen::new(ROUTE, 5.0));
        for (end, colour) in [(points[0], START), (points[points.len() - 1], GOAL)] {
            svg.badge(end, PIN_SIZE, PIN_SIZE.0 / 2.0, colour);
            space.take(Footprint::upright(end, PIN_SIZE));
        }
    }
}
