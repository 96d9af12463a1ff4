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
    // A group for each row, so that a reader has to go from one to the next.
    for &(wkt, name) in rows {
        let shape = Wkt(wkt).to_wkb(CoordDimensions::xy()).unwrap();
        let mut group = writer.next_row_group().unwrap();
        for value in [ByteArray::from(name), shape.into()] {
            let mut column = group.next_column().unwrap().unwrap();
            column
                .typed::<ByteArrayType>()
                .write_batch(&[value], None, None)
                .unwrap();
            column.close().unwrap();
        }
        group.close().unwrap();
    }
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

/// The row, column and value of each cell of a sheet's text.
fn cells(text: &str) -> impl Iterator<Item = (u16, u16, &str)> {
    let rows = text.lines().enumerate();
    let cells = rows.flat_map(|(row, line)| {
        let values = line.split('|').enumerate();
        values.map(move |(column, value)| (row as u16, column as u16, value))
    });
    cells.filter(|cell| !cell.2.is_empty())
}

fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

/// A workbook of Excel 97 with one sheet of less than 4 kB.
pub(crate) fn xls(text: &str) -> Vec<u8> {
    let words =
        |words: &[u16]| -> Vec<_> { words.iter().flat_map(|it| it.to_le_bytes()).collect() };
    let record = |kind, data: &[u8]| [&words(&[kind, data.len() as u16]), data].concat();
    let start = |part| record(0x809, &words(&[0x600, part, 0, 0, 0, 0, 0, 0]));
    let sheet = record(0x85, b"\x25\0\0\0\0\0\x01\0A");
    let mut stream = [start(5), sheet, record(0xa, &[]), start(0x10)].concat();
    for (row, column, value) in cells(text) {
        let (place, text) = (words(&[row, column, 0]), utf16(value));
        stream.extend(match value.parse::<f64>() {
            Ok(number) => record(0x203, &[place, number.to_le_bytes().into()].concat()),
            Err(_) => {
                let length = words(&[text.len() as u16 / 2]);
                record(0x204, &[place, length, vec![1], text].concat())
            }
        });
    }
    stream.extend(record(0xa, &[]));
    stream.resize(4096, 0);

    // A compound file: its header, the table of sectors, the directory and the stream.
    let numbers = |all: &[i32]| -> Vec<_> { all.iter().flat_map(|it| it.to_le_bytes()).collect() };
    let mut bytes = [vec![0; 76], vec![0xff; 948], vec![0; 512], stream].concat();
    let mut put = |at: usize, field: &[u8]| bytes[at..][..field.len()].copy_from_slice(field);
    put(0, b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1");
    put(24, &words(&[0x3e, 3, 0xfffe, 9, 6]));
    put(44, &numbers(&[1, 1, 0, 4096, -2, 0, -2, 0, 0]));
    put(512, &numbers(&[-3, -2, 3, 4, 5, 6, 7, 8, 9, -2]));
    let entries = [
        ("Root Entry", 0x105, 1, [-2, 0]),
        ("Workbook", 0x102, -1, [2, 4096]),
    ];
    for (at, (name, kind, child, extent)) in [1024, 1152].into_iter().zip(entries) {
        put(at, &utf16(name));
        put(at + 64, &words(&[2 * name.len() as u16 + 2, kind]));
        put(at + 68, &numbers(&[-1, -1, child]));
        put(at + 116, &numbers(&extent));
    }
    bytes
}

/// A binary workbook of Excel with one sheet.
pub(crate) fn xlsb(text: &str) -> Vec<u8> {
    let record = |kind: u8, data: &[u8]| {
        let mut bytes = if kind < 0x80 {
            vec![kind]
        } else {
            vec![kind, 1]
        };
        bytes.extend([data.len() as u8 | 0x80, (data.len() >> 7) as u8]);
        [&bytes, data].concat()
    };
    let counted = |text| {
        let units = utf16(text);
        [(units.len() as u32 / 2).to_le_bytes().into(), units].concat()
    };
    let listed = record(0x9c, &[vec![0; 8], counted("r"), counted("A")].concat());
    let workbook = [listed, record(0x90, &[]), record(0x84, &[])].concat();
    let mut sheet = [record(0x94, &[0; 16]), record(0x91, &[])].concat();
    for (row, column, value) in cells(text) {
        let place = u64::from(column).to_le_bytes();
        sheet.extend(record(0, &u32::from(row).to_le_bytes()));
        sheet.extend(match value.parse::<f64>() {
            Ok(number) => record(5, &[place, number.to_le_bytes()].concat()),
            Err(_) => record(6, &[place.into(), counted(value)].concat()),
        });
    }
    sheet.extend(record(0x92, &[]));
    let links =
        br#"<Relationships><Relationship Id="r" Target="worksheets/1.bin"/></Relationships>"#;
    zip(&[
        ("xl/worksheets/1.bin", &sheet),
        ("xl/workbook.bin", &workbook),
        ("xl/_rels/workbook.bin.rels", links),
    ])
}

/// An OpenDocument workbook with one sheet. `3*` before a value repeats it, and `3**` a row.
pub(crate) fn ods(text: &str) -> Vec<u8> {
    let cell = |value: &str| {
        let (repeats, value) = value.split_once('*').unwrap_or(("1", value));
        let start = format!(r#"<table:table-cell table:number-columns-repeated="{repeats}""#);
        match value.parse::<f64>() {
            _ if value.is_empty() => format!("{start}/>"),
            Ok(_) => format!(r#"{start} office:value-type="float" office:value="{value}"/>"#),
            Err(_) => format!(
                r#"{start} office:value-type="string"><text:p>{value}</text:p></table:table-cell>"#
            ),
        }
    };
    let row = |line: &str| {
        let (repeats, line) = line.split_once("**").unwrap_or(("1", line));
        let cells: String = line.split('|').map(cell).collect();
        format!(
            r#"<table:table-row table:number-rows-repeated="{repeats}">{cells}</table:table-row>"#
        )
    };
    let rows: String = text.lines().map(row).collect();
    let content = format!(r#"<table:table table:name="A">{rows}</table:table>"#);
    zip(&[
        ("content.xml", content.as_bytes()),
        (
            "mimetype",
            b"application/vnd.oasis.opendocument.spreadsheet",
        ),
        ("META-INF/manifest.xml", b"<manifest:manifest/>"),
    ])
}
