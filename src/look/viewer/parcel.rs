//! One parcel's records and bytes, as tables of text.

use kiwic_emit::frames::{GuidanceFrame, ShapeKind};
use kiwic_emit::{Charset, Field, Image, LevelGeometry, Location, MapFrame, Pointer};
use serde::Serialize;

use crate::Error;
use crate::base::position::LonLat;
use crate::look::atlas::Sheet;
use crate::look::geo_box::wrapped;
use crate::look::records::{NameRecord, RoadRecord, ShapeRecord};

#[derive(Serialize)]
pub(super) struct Description {
    title: String,
    corners: [[f64; 2]; 4],
    facts: Vec<(&'static str, String)>,
    tables: Vec<Table>,
}

#[derive(Serialize)]
struct Table {
    id: &'static str,
    title: &'static str,
    columns: &'static [&'static str],
    rows: Vec<Vec<String>>,
}

pub(super) fn describe(
    image: &Image,
    level: &LevelGeometry,
    at: LonLat,
) -> Result<Description, Error> {
    let parcel = image.parcel_at(level.level, at.lon, at.lat)?;
    let parcel = parcel
        .ok_or_else(|| Error::data(format!("level {} has no parcel at {at}", level.level)))?;
    let sheet = Sheet::new(level, parcel);
    let (frame, guidance) = (image.map_frame(&parcel)?, image.guidance(&parcel)?);
    let Location {
        block_set,
        block,
        parcel: number,
    } = level.locate(parcel.cell);
    let [west, south, east, north] = sheet.outline.degrees();
    let regions = frame
        .header
        .regions
        .iter()
        .map(|region| format!("{}/{}", region.level, region.number));
    let parts = [
        frame.roads.size(),
        frame.background.size(),
        frame.names.size(),
    ];
    Ok(Description {
        title: format!(
            "Level {}, block set {block_set}, block {block}, parcel {number}",
            level.level
        ),
        corners: sheet
            .outline
            .corners()
            .map(|corner| [corner.lon, corner.lat]),
        facts: vec![
            ("Form", parcel.extent.to_string()),
            (
                "Box",
                format!("{west:.5},{south:.5},{:.5},{north:.5}", wrapped(east)),
            ),
            ("Map frame", place(parcel.map)),
            (
                "Of which",
                format!(
                    "roads {}, background {}, names {}",
                    parts[0], parts[1], parts[2]
                ),
            ),
            ("Guidance frame", place(parcel.guidance)),
            (
                "Regions",
                regions
                    .reduce(|all, one| format!("{all}, {one}"))
                    .unwrap_or("none".into()),
            ),
        ],
        tables: vec![
            roads(&sheet, &frame, guidance.as_ref()),
            shapes(&frame, image.charset()),
            names(&frame, image.charset()),
            bytes(image.parcel_fields(&parcel)?),
        ],
    })
}

fn place(pointer: Option<Pointer>) -> String {
    pointer.map_or("none".into(), |pointer| pointer.span.to_string())
}

fn roads(sheet: &Sheet, frame: &MapFrame, guidance: Option<&GuidanceFrame>) -> Table {
    let rows = frame.roads.links().map(|(link, points)| {
        let road = RoadRecord::new(&link, guidance);
        let notes = [
            (road.direction != "both", road.direction),
            (!road.route_number.is_empty(), road.route_number),
            (road.toll, "toll"),
            (road.bridge, "bridge"),
            (road.tunnel, "tunnel"),
            (road.roundabout, "roundabout"),
            (road.ramp, "ramp"),
        ];
        let notes: Vec<_> = notes
            .iter()
            .filter(|note| note.0)
            .map(|note| note.1)
            .collect();
        vec![
            road.link_id.map(|id| id.to_string()).unwrap_or_default(),
            road.r#type.to_string(),
            road.name.to_owned(),
            format!("{:.0}", sheet.metres(points)),
            notes.join(", "),
        ]
    });
    Table {
        id: "links",
        title: "Road links",
        columns: &["Id", "Type", "Name", "Metres", "Notes"],
        rows: rows.collect(),
    }
}

fn shapes(frame: &MapFrame, charset: Charset) -> Table {
    let rows = frame.background.shapes().map(|(shape, kind, points)| {
        let record = ShapeRecord::new(&shape, &frame.names, charset);
        let kind = if kind == ShapeKind::Area {
            "area"
        } else {
            "line"
        };
        vec![
            kind.into(),
            record.r#type.into(),
            record.slot.to_string(),
            record.scales,
            points.len().to_string(),
        ]
    });
    Table {
        id: "shapes",
        title: "Areas and lines",
        columns: &["Shape", "Type", "Slot", "Scales", "Points"],
        rows: rows.collect(),
    }
}

fn names(frame: &MapFrame, charset: Charset) -> Table {
    let rows = frame.names.names().map(|(name, text)| {
        let record = NameRecord::new(&name, text, charset);
        let priority = record.priority.map(|priority| priority.to_string());
        vec![
            record.name.into(),
            record.r#type.into(),
            record.scales,
            priority.unwrap_or_default(),
        ]
    });
    Table {
        id: "names",
        title: "Names",
        columns: &["Text", "Type", "Scales", "Priority"],
        rows: rows.collect(),
    }
}

/// A row with only a path opens each record.
fn bytes(fields: Vec<Field>) -> Table {
    let mut rows = Vec::new();
    for record in fields.chunk_by(|a, b| a.path == b.path) {
        rows.push(vec![record[0].path.clone()]);
        rows.extend(record.iter().map(|field| {
            let hex: Vec<_> = field.bytes.chunks(1).map(hex::encode_upper).collect();
            vec![
                field.offset.to_string(),
                hex.join(" "),
                field.name.into(),
                field.meaning.clone(),
            ]
        }));
    }
    Table {
        id: "bytes",
        title: "Bytes",
        columns: &["Offset", "Bytes", "Field", "Meaning"],
        rows,
    }
}
