//! Writes the binary formats for tests.

use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use geozero::wkt::Wkt;
use geozero::{ColumnValue, CoordDimensions, PropertyProcessor, ToWkb};
use parquet::basic::{LogicalType, Repetition};
use parquet::data_type::{ByteArray, ByteArrayType};
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{WriterProperties, WriterPropertiesBuilder};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::types::Type;

/// A geometry as WKT, and a name.
pub(crate) type Named<'a> = (&'a str, &'a str);

/// A Shapefile's record of this type, with heights but no measures if the type has them.
pub(crate) fn shape(kind: u32, parts: &[&[[f64; 2]]]) -> Vec<u8> {
    let (mut bytes, points) = (kind.to_le_bytes().to_vec(), parts.concat());
    let is_point = kind % 10 == 1;
    if !is_point && kind != 0 {
        bytes.extend([0; 32]);
        let starts = (0..parts.len()).map(|part| parts[..part].concat().len());
        bytes.extend(
            [parts.len(), points.len()]
                .into_iter()
                .chain(starts)
                .flat_map(|count| (count as u32).to_le_bytes()),
        );
    }
    bytes.extend(
        points
            .as_flattened()
            .iter()
            .flat_map(|axis| axis.to_le_bytes()),
    );
    if kind > 10 {
        bytes.extend(
            99.0_f64
                .to_le_bytes()
                .repeat(points.len() + if is_point { 0 } else { 2 }),
        );
    }
    bytes
}

pub(crate) fn shp(shapes: &[Vec<u8>]) -> Vec<u8> {
    let mut bytes = vec![0; 100];
    for (shape, number) in shapes.iter().zip(1..) {
        bytes.extend(
            [number, shape.len() as u32 / 2]
                .map(u32::to_be_bytes)
                .concat(),
        );
        bytes.extend(shape);
    }
    let words = bytes.len() as u32 / 2;
    bytes[..4].copy_from_slice(&9994_u32.to_be_bytes());
    bytes[24..28].copy_from_slice(&words.to_be_bytes());
    bytes
}

/// A table with the one field `NAME`. A name that starts with `*` is in a deleted row.
pub(crate) fn dbf(language_driver: u8, names: &[&[u8]]) -> Vec<u8> {
    const WIDTH: u8 = 20;
    let mut bytes = vec![0; 64];
    (bytes[0], bytes[4], bytes[8], bytes[10], bytes[29]) =
        (3, names.len() as u8, 65, WIDTH + 1, language_driver);
    bytes[32..36].copy_from_slice(b"NAME");
    (bytes[43], bytes[48]) = (b'C', WIDTH);
    bytes.push(b'\r');
    for name in names {
        let mut row = if name.starts_with(b"*") {
            name.to_vec()
        } else {
            [b" ", *name].concat()
        };
        row.resize(usize::from(WIDTH) + 1, b' ');
        bytes.extend(row);
    }
    bytes
}

pub(crate) fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, content) in members {
        archive
            .start_file(name, zip::write::SimpleFileOptions::default())
            .unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub(crate) fn gzip(content: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    packer.write_all(content).unwrap();
    packer.finish().unwrap()
}

pub(crate) fn geopackage(path: &Path, epsg: i32, layers: &[(&str, &[Named])]) {
    let database = rusqlite::Connection::open(path).unwrap();
    let setup = format!(
        "PRAGMA synchronous = OFF;
         CREATE TABLE gpkg_spatial_ref_sys (srs_id, organization, organization_coordsys_id, definition);
         CREATE TABLE gpkg_geometry_columns (table_name, column_name, srs_id);
         INSERT INTO gpkg_spatial_ref_sys VALUES (7, 'EPSG', {epsg}, 'undefined');"
    );
    database.execute_batch(&setup).unwrap();
    for (table, rows) in layers {
        database
            .execute(
                &format!("CREATE TABLE \"{table}\" (fid INTEGER PRIMARY KEY, geom, name)"),
                [],
            )
            .unwrap();
        database
            .execute(
                "INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', 7)",
                [table],
            )
            .unwrap();
        for (wkt, name) in *rows {
            let blob = Wkt(wkt)
                .to_gpkg_wkb(CoordDimensions::xy(), Some(7), Vec::new())
                .unwrap();
            database
                .execute(
                    &format!("INSERT INTO \"{table}\" (geom, name) VALUES (?, ?)"),
                    (blob, name),
                )
                .unwrap();
        }
    }
}

pub(crate) fn flatgeobuf(rows: &[Named]) -> Vec<u8> {
    let options = flatgeobuf::FgbWriterOptions {
        write_index: false,
        ..Default::default()
    };
    let mut writer = flatgeobuf::FgbWriter::create_with_options(
        "layer",
        flatgeobuf::GeometryType::Unknown,
        options,
    )
    .unwrap();
    writer.add_column("name", flatgeobuf::ColumnType::String, |_, _| {});
    for (wkt, name) in rows {
        writer
            .add_feature_geom(Wkt(wkt), |feature| {
                assert!(
                    feature
                        .property(0, "name", &ColumnValue::String(name))
                        .is_ok()
                )
            })
            .unwrap();
    }
    let mut bytes = Vec::new();
    writer.write(&mut bytes).unwrap();
    bytes
}

pub(crate) fn parquet(geometry_column: &str, geo: Option<&str>, rows: &[Named]) -> Vec<u8> {
    let properties = WriterProperties::builder();
    parquet_with(
        (geometry_column, None),
        geo.map(|json| ("geo", json)),
        properties,
        rows,
    )
}

/// With the geometry column's name and type, and an entry of the file's metadata.
pub(crate) fn parquet_with(
    geometry: (&str, Option<LogicalType>),
    metadata: Option<(&str, &str)>,
    properties: WriterPropertiesBuilder,
    rows: &[Named],
) -> Vec<u8> {
    let columns = [("name", Some(LogicalType::String)), geometry].map(|(name, kind)| {
        let column = Type::primitive_type_builder(name, parquet::basic::Type::BYTE_ARRAY);
        Arc::new(
            column
                .with_repetition(Repetition::REQUIRED)
                .with_logical_type(kind)
                .build()
                .unwrap(),
        )
    });
    let schema = Type::group_type_builder("layer")
        .with_fields(columns.into())
        .build()
        .unwrap();
    let mut writer =
        SerializedFileWriter::new(Vec::new(), schema.into(), properties.build().into()).unwrap();
    let names: Vec<ByteArray> = rows.iter().map(|row| row.1.into()).collect();
    let shapes = rows
        .iter()
        .map(|row| Wkt(row.0).to_wkb(CoordDimensions::xy()).unwrap().into())
        .collect();
    let mut group = writer.next_row_group().unwrap();
    for values in [names, shapes] {
        let mut column = group.next_column().unwrap().unwrap();
        column
            .typed::<ByteArrayType>()
            .write_batch(&values, None, None)
            .unwrap();
        column.close().unwrap();
    }
    group.close().unwrap();
    if let Some((key, value)) = metadata {
        writer.append_key_value_metadata(KeyValue::new(key.into(), value.to_owned()));
    }
    writer.into_inner().unwrap()
}

/// An Excel workbook. A sheet's text has a row on each line and `|` between its cells, and a sheet
/// whose name starts with `_` is hidden.
pub(crate) fn xlsx(sheets: &[(&str, &str)]) -> Vec<u8> {
    const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let (mut list, mut links, mut members) = (String::new(), String::new(), Vec::new());
    for (id, (name, text)) in (1..).zip(sheets) {
        let state = if name.starts_with('_') {
            "hidden"
        } else {
            "visible"
        };
        list += &format!(r#"<sheet name="{name}" sheetId="{id}" state="{state}" r:id="r{id}"/>"#);
        links += &format!(
            r#"<Relationship Id="r{id}" Type="{RELATIONS}/worksheet" Target="worksheets/{id}.xml"/>"#
        );
        let mut rows = String::new();
        for (row, line) in (1..).zip(text.lines()) {
            let cells = ('A'..)
                .zip(line.split('|'))
                .filter(|(_, value)| !value.is_empty());
            let cells = cells.map(|(column, value)| match value.parse::<f64>() {
                Ok(_) => format!(r#"<c r="{column}{row}"><v>{value}</v></c>"#),
                Err(_) => {
                    format!(r#"<c r="{column}{row}" t="inlineStr"><is><t>{value}</t></is></c>"#)
                }
            });
            rows += &format!(r#"<row r="{row}">{}</row>"#, cells.collect::<String>());
        }
        let sheet = format!("<worksheet><sheetData>{rows}</sheetData></worksheet>");
        members.push((format!("xl/worksheets/{id}.xml"), sheet));
    }
    let root = format!(
        r#"<Relationship Id="w" Type="{RELATIONS}/officeDocument" Target="xl/workbook.xml"/>"#
    );
    members.extend([
        (
            "_rels/.rels".into(),
            format!("<Relationships>{root}</Relationships>"),
        ),
        (
            "xl/workbook.xml".into(),
            format!(r#"<workbook xmlns:r="{RELATIONS}"><sheets>{list}</sheets></workbook>"#),
        ),
        (
            "xl/_rels/workbook.xml.rels".into(),
            format!("<Relationships>{links}</Relationships>"),
        ),
    ]);
    zip(&members
        .iter()
        .map(|(name, text)| (name.as_str(), text.as_bytes()))
        .collect::<Vec<_>>())
}
