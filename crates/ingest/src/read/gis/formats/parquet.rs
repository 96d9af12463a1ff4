//! GeoParquet, and plain Parquet with a geometry column or coordinate columns.

use std::io::Write;

use parquet::basic::{Compression, LogicalType};
use parquet::file::reader::{FileReader, RowGroupReader, SerializedFileReader};
use parquet::record::Field;
use parquet::schema::types::Type;
use serde_json::Value;

use super::columns::GeometryColumns;
use super::guard::{Failure, guarded};
use super::parquet_checks::{CheckedGroup, is_nested_too_deeply};
use super::{Options, decode_cells};
use crate::Result;
use crate::read::gis::tables::chunk::{Chunker, Row};
use crate::read::gis::tables::input::Input;
use crate::read::gis::tables::layer::{Format, Layer, RowSystems};
use crate::read::gis::tables::record::Record;
use crate::read::gis::tables::selection::Selection;
use crate::read::gis::values::flaw::Decoded;
use crate::read::gis::values::limits;

pub(crate) const MAGIC: &[u8] = b"PAR1";

struct Parquet {
    input: Input,
    geometry: GeometryColumns,
    /// For GeoArrow's nested lists, the GeoJSON type that they spell.
    native: Option<&'static str>,
}

pub(crate) fn open(input: &Input, options: &Options) -> Result<Layer> {
    if is_nested_too_deeply(input.file()?) {
        return Err(input.fault(format!("its columns are {}", limits::nested_too_deeply())));
    }
    let file = input.file()?;
    let reader = guarded(|| Ok(SerializedFileReader::new(file)?)).map_err(|cause| {
        input.fault(format!(
            "is no readable Parquet file, or is cut off: {cause}"
        ))
    })?;
    let about = reader.metadata().file_metadata();
    let columns = about.schema().get_fields();
    let fields: Vec<_> = columns
        .iter()
        .map(|column| column.name().to_owned())
        .collect();
    let metadata = |key: &str| {
        let mut entries = about.key_value_metadata().into_iter().flatten();
        entries.find(|entry| entry.key == key)?.value.as_deref()
    };
    let geo: Value = match metadata("geo") {
        Some(json) => serde_json::from_str(json)
            .map_err(|cause| input.fault(format!("its `geo` metadata is no JSON: {cause}")))?,
        None => Value::Null,
    };
    let typed = |column: &Type| match column.get_basic_info().logical_type_ref() {
        Some(LogicalType::Geometry(geometry)) => Some(geometry.crs.clone()),
        Some(LogicalType::Geography(geography)) => Some(geography.crs.clone()),
        _ => None,
    };
    let primary = fields
        .iter()
        .position(|name| geo["primary_column"] == name.as_str());
    let declared = primary.or_else(|| columns.iter().position(|column| typed(column).is_some()));
    let geometry = match declared.filter(|_| !GeometryColumns::is_set(options.source)) {
        Some(column) => GeometryColumns::Encoded(column),
        None => {
            GeometryColumns::find(&fields, options.source, None).unwrap_or(GeometryColumns::Absent)
        }
    };
    let (mut crs, mut native) = (None, None);
    if let GeometryColumns::Encoded(column) = geometry {
        let described = &geo["columns"][&fields[column]];
        crs = match &described["crs"] {
            Value::Null => {
                typed(&columns[column])
                    .flatten()
                    .and_then(|text| match text.split_once(':') {
                        Some(("projjson", key)) => Some(metadata(key).unwrap_or(&text).to_owned()),
                        // The way to say that the system is not known.
                        Some(("srid", "0")) => None,
                        _ => Some(text).filter(|text| !text.is_empty()),
                    })
            }
            Value::String(text) => Some(text.clone()),
            json => Some(json.to_string()),
        };
        let types = [
            "Point",
            "LineString",
            "Polygon",
            "MultiPoint",
            "MultiLineString",
            "MultiPolygon",
        ];
        native = types
            .into_iter()
            .find(|kind| described["encoding"] == kind.to_lowercase());
    }
    let format = Parquet {
        input: input.clone(),
        geometry,
        native,
    };
    Ok(Layer {
        lack_of_geometry: geometry.lack(input, &fields, options),
        row_systems: RowSystems::unless_stated(&crs),
        ..Layer::new(input, fields, crs, format)
    })
}

impl Parquet {
    fn copy_rows(&self, selection: &Selection, rows: &mut Chunker) -> Result<(), Failure> {
        let reader = SerializedFileReader::new(self.input.file()?)?;
        let groups = reader.metadata().row_groups();
        let chunks = groups.iter().flat_map(|group| group.columns());
        if chunks
            .clone()
            .any(|chunk| chunk.compression() == Compression::LZO)
        {
            return Err(
                "is compressed with LZO, which is not read; save it with Snappy or Zstandard"
                    .into(),
            );
        }
        let unpacked = chunks.map(|column| column.uncompressed_size().unsigned_abs());
        if unpacked.fold(0, u64::saturating_add) > limits::unpacked_bytes(self.input.size()) {
            return Err(limits::unpacks_too_far().into());
        }
        let cells: Vec<_> = self
            .geometry
            .columns()
            .chain(selection.columns().iter().map(|&(column, _)| column))
            .collect();
        let mut projected = cells.clone();
        projected.sort_unstable();
        projected.dedup();
        let about = reader.metadata().file_metadata();
        let columns = projected
            .iter()
            .map(|&column| about.schema().get_fields()[column].clone())
            .collect();
        let projection = Type::group_type_builder(about.schema().name())
            .with_fields(columns)
            .build()?;
        let mut number = 0;
        for group in 0..groups.len() {
            for row in
                CheckedGroup(reader.get_row_group(group)?).get_row_iter(Some(projection.clone()))?
            {
                let (row, start) = (row?.into_columns(), rows.bytes().len());
                number += 1;
                for (cell, column) in cells.iter().enumerate() {
                    let value = &row[projected.partition_point(|other| other < column)].1;
                    self.write_cell(cell, value, rows.bytes())?;
                    rows.end_cell();
                }
                if rows.bytes().len() - start > limits::ROW_BYTES {
                    return Err(format!("row {number}: {}", limits::row_too_large()).into());
                }
                if !rows.end_row(number, || number as f64 / about.num_rows().max(1) as f64) {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    fn write_cell(&self, cell: usize, value: &Field, bytes: &mut Vec<u8>) -> Result<(), Failure> {
        match (value, self.native.filter(|_| cell == 0)) {
            (Field::Null, _) => {}
            (_, Some(kind)) => {
                write!(bytes, r#"{{"type":"{kind}","coordinates":"#)?;
                write_json(value, Groups::AsArrays, bytes)?;
                bytes.push(b'}');
            }
            (Field::Str(text), _) => bytes.extend_from_slice(text.as_bytes()),
            (Field::Bytes(data), _) if cell >= self.geometry.columns().count() => {
                write_binary(data.data(), bytes)?
            }
            (Field::Bytes(data), _) => bytes.extend_from_slice(data.data()),
            (Field::Group(_) | Field::ListInternal(_) | Field::MapInternal(_), _) => {
                write_json(value, Groups::AsObjects, bytes)?
            }
            _ => write_scalar(value, bytes)?,
        }
        Ok(())
    }
}

impl Format for Parquet {
    fn scan(&self, selection: &Selection, rows: &mut Chunker) -> Result<()> {
        guarded(|| self.copy_rows(selection, rows)).map_err(|cause| self.input.fault(cause))
    }

    fn decode(&self, row: Row, selection: &Selection, record: &mut Record) -> Decoded {
        decode_cells(row, self.geometry.columns().count(), selection, record)?;
        self.geometry
            .read([row.cell(0), row.cell(1)], &mut record.figure)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Groups {
    AsObjects,
    AsArrays,
}

/// A column without a logical type may hold text, a UUID, or a blob such as a geometry, which is no value.
fn write_binary(data: &[u8], bytes: &mut Vec<u8>) -> Result<(), Failure> {
    const UUID_BYTES: usize = 16;
    match str::from_utf8(data) {
        Err(_) if data.len() == UUID_BYTES => data
            .iter()
            .try_for_each(|byte| write!(bytes, "{byte:02x}"))?,
        _ if data.contains(&0) => {}
        _ => bytes.extend_from_slice(data),
    }
    Ok(())
}

fn write_scalar(value: &Field, bytes: &mut Vec<u8>) -> Result<(), Failure> {
    match value {
        Field::Float(number) => write!(bytes, "{number}")?,
        Field::Double(number) => write!(bytes, "{number}")?,
        Field::Decimal(_) => write!(
            bytes,
            "{}",
            value
                .to_string()
                .trim_end_matches('0')
                .trim_end_matches('.')
        )?,
        _ => write!(bytes, "{value}")?,
    }
    Ok(())
}

/// Nested values become the JSON that the same data has in GeoJSON or a GeoPackage.
fn write_json(value: &Field, groups: Groups, bytes: &mut Vec<u8>) -> Result<(), Failure> {
    let mut write_all =
        |[open, close]: [u8; 2], members: &mut dyn Iterator<Item = (Option<&str>, &Field)>| {
            bytes.push(open);
            for (index, (name, member)) in members.enumerate() {
                if index > 0 {
                    bytes.push(b',');
                }
                if let Some(name) = name {
                    serde_json::to_writer(&mut *bytes, name)?;
                    bytes.push(b':');
                }
                write_json(member, groups, bytes)?;
            }
            bytes.push(close);
            Ok(())
        };
    match value {
        Field::Group(row) if groups == Groups::AsArrays => write_all(
            *b"[]",
            &mut row.get_column_iter().map(|(_, member)| (None, member)),
        ),
        Field::Group(row) => {
            let present = row
                .get_column_iter()
                .filter(|(_, member)| !matches!(member, Field::Null));
            write_all(
                *b"{}",
                &mut present.map(|(name, member)| (Some(name.as_str()), member)),
            )
        }
        Field::ListInternal(list) => write_all(
            *b"[]",
            &mut list.elements().iter().map(|member| (None, member)),
        ),
        Field::MapInternal(map) => {
            let mut entries = map.entries().iter().filter_map(|entry| match entry {
                (Field::Str(name), member) => Some((Some(name.as_str()), member)),
                _ => None,
            });
            write_all(*b"{}", &mut entries)
        }
        Field::Str(text) => Ok(serde_json::to_writer(bytes, text)?),
        Field::Float(number) => Ok(serde_json::to_writer(bytes, number)?),
        Field::Double(number) => Ok(serde_json::to_writer(bytes, number)?),
        Field::Null
        | Field::Bool(_)
        | Field::Byte(_)
        | Field::Short(_)
        | Field::Int(_)
        | Field::Long(_) => write_scalar(value, bytes),
        Field::UByte(_) | Field::UShort(_) | Field::UInt(_) | Field::ULong(_) => {
            write_scalar(value, bytes)
        }
        _ => Ok(serde_json::to_writer(bytes, &value.to_string())?),
    }
}
