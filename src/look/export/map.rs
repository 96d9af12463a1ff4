//! The features of one parcel.

use kiwic_emit::frames::{LocalPoint, ShapeKind};
use kiwic_emit::{Extent, Image, Level, Location};
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::geojson::{Collection, Geometry};
use super::{ExportError, Layer, Selection};
use crate::look::atlas::Sheet;
use crate::look::records::{NameRecord, RoadRecord, ShapeRecord};

/// What every feature says of itself, before the values of its record.
#[derive(Serialize)]
pub(super) struct Properties<T> {
    kind: &'static str,
    level: Level,
    #[serde(flatten)]
    record: T,
}

impl<T> Properties<T> {
    pub fn new(kind: &'static str, level: Level, record: T) -> Self {
        Self {
            kind,
            level,
            record,
        }
    }
}

#[derive(Serialize)]
struct ParcelRecord {
    r#type: &'static str,
    row: u32,
    column: u32,
    #[serde(flatten)]
    location: Location,
    bytes: u64,
    guidance_bytes: u64,
}

pub(super) fn write(
    image: &Image,
    selection: &Selection,
    sheet: &Sheet,
    out: &mut Collection,
) -> Result<(), ExportError> {
    let (parcel, level) = (&sheet.parcel, sheet.parcel.level);
    if selection.has(Layer::Parcels) {
        let record = ParcelRecord {
            r#type: match parcel.extent {
                Extent::Regular => "regular",
                Extent::Integrated { .. } => "integrated",
                Extent::Part { .. } => "part",
            },
            row: parcel.cell.row,
            column: parcel.cell.column,
            location: selection.level.locate(parcel.cell),
            bytes: sheet.map_bytes(),
            guidance_bytes: sheet.guidance_bytes(),
        };
        out.add(
            Geometry::Polygon,
            sheet.outline.corners(),
            &Properties::new("parcel", level, record),
        )?;
    }
    let in_frame = [Layer::Roads, Layer::Areas, Layer::Lines, Layer::Names];
    if !in_frame.into_iter().any(|layer| selection.has(layer)) {
        return Ok(());
    }
    let frame = image.map_frame(parcel)?;
    let position = |point: &LocalPoint| sheet.position(*point);
    for (shape, kind, points) in frame.background.shapes() {
        let (layer, kind, geometry) = match kind {
            ShapeKind::Area => (Layer::Areas, "area", Geometry::Polygon),
            ShapeKind::Line => (Layer::Lines, "line", Geometry::LineString),
        };
        if selection.has(layer) {
            let record = ShapeRecord::new(&shape, &frame.names, image.charset());
            out.add(
                geometry,
                points.iter().map(position),
                &Properties::new(kind, level, record),
            )?;
        }
    }
    if selection.has(Layer::Roads) {
        let guidance = image.guidance(parcel)?;
        for (link, points) in frame.roads.links() {
            let record = RoadRecord::new(&link, guidance.as_ref());
            out.add(
                Geometry::LineString,
                points.iter().map(position),
                &Properties::new("road", level, record),
            )?;
        }
    }
    if selection.has(Layer::Names) {
        let (guidance, edges) = (
            image.guidance(parcel)?,
            selection.level.local_box(parcel.extent),
        );
        let mut streets = FxHashMap::default();
        for (link, points) in frame.roads.links() {
            let street = RoadRecord::new(&link, guidance.as_ref()).name;
            streets.entry(street).or_insert(points[points.len() / 2]);
        }
        let middle = LocalPoint::new(
            edges.min.x.midpoint(edges.max.x),
            edges.min.y.midpoint(edges.max.y),
        );
        for (name, text) in frame.names.names() {
            let record = NameRecord::new(&name, text, image.charset());
            // An undrawn name has no position of its own.
            let anchor = name.placement.position();
            let anchor = anchor.or_else(|| streets.get(&*record.name).copied());
            out.add(
                Geometry::Point,
                [position(&anchor.unwrap_or(middle))],
                &Properties::new("name", level, record),
            )?;
        }
    }
    Ok(())
}
