//! FlatGeobuf: a header, an index that is passed over, and one FlatBuffer a feature.

use std::io::{self, BufRead};

use flatgeobuf::{
    ColumnType, Geometry, GeometryType, size_prefixed_root_as_feature, size_prefixed_root_as_header,
};

use crate::Result;
use crate::read::gis::geometry::figure::{Figure, Role};
use crate::read::gis::tables::chunk::{Chunker, Row};
use crate::read::gis::tables::input::{Input, read_exactly, skip};
use crate::read::gis::tables::layer::{Format, Layer};
use crate::read::gis::tables::record::Record;
use crate::read::gis::tables::selection::Selection;
use crate::read::gis::values::flaw::{Decoded, Flaw};
use crate::read::gis::values::limits;

pub(crate) const MAGIC: &[u8] = b"fgb\x03fgb";
const MAGIC_SIZE: u64 = 8;

struct FlatGeobuf {
    input: Input,
    types: Vec<ColumnType>,
    geometry_type: GeometryType,
    /// 0 if the writer did not know.
    count: u64,
    first_feature: u64,
}

pub(crate) fn open(input: &Input) -> Result<Layer> {
    let (mut stream, mut bytes) = (input.open()?.0, Vec::new());
    skip(&mut stream, MAGIC_SIZE)
        .and_then(|()| read_buffer(&mut stream, &mut bytes))
        .map_err(|cause| input.unreadable(cause))?;
    let header = size_prefixed_root_as_header(&bytes)
        .map_err(|_| input.fault("the FlatGeobuf header is damaged"))?;
    let columns = header.columns().into_iter().flatten();
    let (fields, types) = columns
        .map(|column| (column.name().to_owned(), column.type_()))
        .unzip();
    let crs = header.crs().and_then(|crs| {
        super::crs_by_code_or_text(
            Some(crs.org().unwrap_or("EPSG")),
            crs.code().into(),
            crs.wkt().map(String::from),
        )
        .or_else(|| {
            Some(format!(
                "{}:{}",
                crs.org().unwrap_or("EPSG"),
                crs.code_string()?
            ))
        })
    });
    let count = header.features_count();
    let first_feature =
        index_size(count, header.index_node_size()).saturating_add(MAGIC_SIZE + bytes.len() as u64);
    let format = FlatGeobuf {
        input: input.clone(),
        types,
        geometry_type: header.geometry_type(),
        count,
        first_feature,
    };
    Ok(Layer::new(input, fields, crs, format))
}

/// The bytes of a packed R-tree, which has a root above even a single leaf.
fn index_size(count: u64, node_size: u16) -> u64 {
    const NODE: u64 = 40;
    if count == 0 || node_size == 0 {
        return 0;
    }
    let (mut level, mut nodes) = (count, count);
    loop {
        level = level.div_ceil(node_size.max(2).into());
        nodes = nodes.saturating_add(level);
        if level == 1 {
            return nodes.saturating_mul(NODE);
        }
    }
}

/// Appends one FlatBuffer with its size prefix.
fn read_buffer(stream: &mut impl BufRead, bytes: &mut Vec<u8>) -> io::Result<()> {
    let mut prefix = [0; 4];
    stream.read_exact(&mut prefix)?;
    let size = u32::from_le_bytes(prefix) as usize;
    if size > limits::ROW_BYTES {
        return Err(io::Error::other(limits::row_too_large()));
    }
    bytes.extend(prefix);
    read_exactly(stream, size, bytes)
}

impl Format for FlatGeobuf {
    fn scan(&self, _: &Selection, rows: &mut Chunker) -> Result<()> {
        let unreadable = |cause| self.input.unreadable(cause);
        let (mut stream, gauge) = self.input.open()?;
        skip(&mut stream, self.first_feature).map_err(unreadable)?;
        let mut number = 0;
        while number < self.count || !stream.fill_buf().map_err(unreadable)?.is_empty() {
            number += 1;
            read_buffer(&mut stream, rows.bytes()).map_err(unreadable)?;
            rows.end_cell();
            if !rows.end_row(number, || gauge.fraction()) {
                break;
            }
        }
        Ok(())
    }

    fn decode(&self, row: Row, selection: &Selection, record: &mut Record) -> Decoded {
        let feature = size_prefixed_root_as_feature(row.cell(0)).map_err(|_| damaged())?;
        let mut rest = feature
            .properties()
            .map(|properties| properties.bytes())
            .unwrap_or_default();
        while rest.len() > 1 {
            let column = usize::from(u16::from_le_bytes(take(&mut rest)?));
            let slot = selection
                .columns()
                .iter()
                .find(|selected| selected.0 == column)
                .map(|selected| selected.1);
            read_value(
                &mut rest,
                *self.types.get(column).ok_or_else(damaged)?,
                slot,
                record,
            )?;
        }
        feature.geometry().map_or(Ok(()), |geometry| {
            read_geometry(geometry, self.geometry_type, &mut record.figure)
        })
    }
}

fn damaged() -> Flaw {
    Flaw::bad("the feature is damaged")
}

fn take<const N: usize>(rest: &mut &[u8]) -> Decoded<[u8; N]> {
    let (bytes, after) = rest.split_first_chunk().ok_or_else(damaged)?;
    *rest = after;
    Ok(*bytes)
}

fn read_value(
    rest: &mut &[u8],
    kind: ColumnType,
    slot: Option<usize>,
    record: &mut Record,
) -> Decoded {
    let value: &dyn std::fmt::Display = match kind {
        ColumnType::Bool => &(take(rest)? != [0]),
        ColumnType::Byte => &i8::from_le_bytes(take(rest)?),
        ColumnType::UByte => &u8::from_le_bytes(take(rest)?),
        ColumnType::Short => &i16::from_le_bytes(take(rest)?),
        ColumnType::UShort => &u16::from_le_bytes(take(rest)?),
        ColumnType::Int => &i32::from_le_bytes(take(rest)?),
        ColumnType::UInt => &u32::from_le_bytes(take(rest)?),
        ColumnType::Long => &i64::from_le_bytes(take(rest)?),
        ColumnType::ULong => &u64::from_le_bytes(take(rest)?),
        ColumnType::Float => &f32::from_le_bytes(take(rest)?),
        ColumnType::Double => &f64::from_le_bytes(take(rest)?),
        _ => {
            let size = u32::from_le_bytes(take(rest)?) as usize;
            let bytes = rest.split_off(..size).ok_or_else(damaged)?;
            return slot
                .filter(|_| kind != ColumnType::Binary)
                .map_or(Ok(()), |slot| super::set_utf8(record, slot, bytes));
        }
    };
    if let Some(slot) = slot {
        record.values.set_displayed(slot, value);
    }
    Ok(())
}

/// The buffer's verifier has bounded the depth of this recursion.
fn read_geometry(geometry: Geometry, expected: GeometryType, figure: &mut Figure) -> Decoded {
    let kind = if geometry.type_() == GeometryType::Unknown {
        expected
    } else {
        geometry.type_()
    };
    let mut parts = geometry.parts().into_iter().flatten();
    let role: fn(usize) -> Role = match kind {
        GeometryType::Point | GeometryType::MultiPoint => |_| Role::Points,
        GeometryType::LineString | GeometryType::MultiLineString => |_| Role::Line,
        GeometryType::Polygon | GeometryType::Triangle => Role::of_ring,
        GeometryType::CircularString | GeometryType::CompoundCurve => {
            return read_curve(geometry, kind, figure).map(|()| figure.end_part(Role::Line));
        }
        GeometryType::CurvePolygon => {
            return parts.enumerate().try_for_each(|(index, ring)| {
                read_curve(ring, ring.type_(), figure)
                    .map(|()| figure.end_part(Role::of_ring(index)))
            });
        }
        GeometryType::MultiPolygon
        | GeometryType::MultiSurface
        | GeometryType::MultiCurve
        | GeometryType::GeometryCollection => {
            return parts.try_for_each(|part| read_geometry(part, GeometryType::Polygon, figure));
        }
        _ => return Err(Flaw::bad("the geometry is no point, line or polygon")),
    };
    let mut start = 0;
    let ends = geometry
        .ends()
        .into_iter()
        .flatten()
        .map(|end| end as usize);
    for (index, end) in ends.chain([coordinates(geometry).len()]).enumerate() {
        push_all(
            coordinates(geometry).get(start..end).ok_or_else(damaged)?,
            figure,
        )?;
        figure.end_part(role(index));
        start = end;
    }
    Ok(())
}

fn read_curve(curve: Geometry, kind: GeometryType, figure: &mut Figure) -> Decoded {
    push_all(coordinates(curve), figure)?;
    if kind == GeometryType::CircularString {
        figure.flatten_arcs(coordinates(curve).len())?;
    }
    curve
        .parts()
        .into_iter()
        .flatten()
        .try_for_each(|part| read_curve(part, part.type_(), figure))
}

fn coordinates<'a>(geometry: Geometry<'a>) -> &'a [[[u8; 8]; 2]] {
    geometry
        .xy()
        .map(|xy| xy.bytes())
        .unwrap_or_default()
        .as_chunks()
        .0
        .as_chunks()
        .0
}

fn push_all(coordinates: &[[[u8; 8]; 2]], figure: &mut Figure) -> Decoded {
    coordinates
        .iter()
        .try_for_each(|pair| figure.push(pair.map(f64::from_le_bytes)))
}
