//! Esri Shapefiles: shapes in the `.shp` file, attributes in the `.dbf` file beside it.

use std::io::{self, BufRead, Read, Seek, SeekFrom};

use super::Options;
use super::dbf::Table;
use super::side_files::SideFiles;
use crate::Result;
use crate::read::gis::geometry::figure::{Figure, Role};
use crate::read::gis::tables::chunk::{Chunker, Row};
use crate::read::gis::tables::input::{Input, read_exactly, skip};
use crate::read::gis::tables::layer::{Format, Layer};
use crate::read::gis::tables::record::Record;
use crate::read::gis::tables::selection::Selection;
use crate::read::gis::values::flaw::{Decoded, Flaw};
use crate::read::gis::values::limits;

pub(crate) const MAGIC: &[u8] = &[0, 0, 0x27, 0x0a];
const HEADER: u64 = 100;

struct Shapefile {
    shapes: Input,
    index: Option<Input>,
    table: Option<Table>,
}

pub(crate) fn open(shapes: Input, side: &SideFiles, options: &Options) -> Result<Layer> {
    let code_page = side.code_page(options)?;
    let table = side
        .get("dbf")
        .map(|table| Table::open(table.clone(), code_page))
        .transpose()?;
    let fields = table
        .as_ref()
        .map(|table| table.names.clone())
        .unwrap_or_default();
    let format = Shapefile {
        shapes: shapes.clone(),
        index: side.get("shx").cloned(),
        table,
    };
    Ok(Layer::new(&shapes, fields, side.crs()?, format))
}

/// A `.dbf` file without its shapes.
pub(super) fn open_attributes(input: &Input, side: &SideFiles, options: &Options) -> Result<Layer> {
    let table = Table::open(input.clone(), side.code_page(options)?)?;
    Ok(Layer {
        lack_of_geometry: Some(input.fault("has no geometry; name the .shp file instead")),
        ..Layer::new(input, table.names.clone(), None, Attributes(table))
    })
}

struct Attributes(Table);

impl Format for Attributes {
    fn scan(&self, _: &Selection, rows: &mut Chunker) -> Result<()> {
        let Self(table) = self;
        let mut stream = after_header(&table.input, table.header_size as u64)?;
        for number in 1..=table.rows {
            read_exactly(&mut stream, table.row_size, rows.bytes())
                .map_err(|cause| table.input.unreadable(cause))?;
            rows.end_cell();
            if !rows.end_row(number, || number as f64 / table.rows as f64) {
                break;
            }
        }
        Ok(())
    }

    fn decode(&self, row: Row, selection: &Selection, record: &mut Record) -> Decoded {
        self.0.decode(row.cell(0), selection, record)
    }
}

/// Reads shapes in the order of the index, which editors rewrite while they leave stale shapes
/// in place; without an index, in the order of the file.
struct Shapes<I> {
    file: io::BufReader<std::fs::File>,
    index: Option<I>,
    at: u64,
    end: u64,
}

impl<I: BufRead> Shapes<I> {
    /// Appends the next shape; false after the last.
    fn next(&mut self, bytes: &mut Vec<u8>) -> io::Result<bool> {
        match &mut self.index {
            Some(index) => {
                if index.fill_buf()?.is_empty() {
                    return Ok(false);
                }
                let [start, _] = word_pair(index)?;
                if start < HEADER {
                    return Ok(true);
                }
                self.file.seek_relative(start as i64 - self.at as i64)?;
                self.at = start;
            }
            None if self.at >= self.end => return Ok(false),
            None => {}
        }
        let [_, size] = word_pair(&mut self.file)?;
        if size > limits::ROW_BYTES as u64 {
            return Err(io::Error::other(limits::row_too_large()));
        }
        read_exactly(&mut self.file, size as usize, bytes)?;
        self.at += 8 + size;
        Ok(true)
    }
}

/// Two big-endian counts of 16-bit words, in bytes.
fn word_pair(stream: &mut impl Read) -> io::Result<[u64; 2]> {
    let mut bytes = [0; 8];
    stream.read_exact(&mut bytes)?;
    let both = u64::from_be_bytes(bytes);
    Ok([both >> 32, both & 0xffff_ffff].map(|words| 2 * words))
}

impl Shapefile {
    fn shapes(&self) -> Result<Shapes<impl BufRead>> {
        let unreadable = |cause| self.shapes.unreadable(cause);
        let mut file = io::BufReader::with_capacity(1 << 16, self.shapes.file()?);
        let [_, end] = file
            .seek(SeekFrom::Start(20))
            .and_then(|_| word_pair(&mut file))
            .map_err(unreadable)?;
        skip(&mut file, HEADER - 28).map_err(unreadable)?;
        let index = self
            .index
            .as_ref()
            .map(|index| after_header(index, HEADER))
            .transpose()?;
        Ok(Shapes {
            file,
            index,
            at: HEADER,
            end,
        })
    }
}

fn after_header(input: &Input, size: u64) -> Result<impl BufRead + use<>> {
    let mut stream = input.open()?.0;
    skip(&mut stream, size).map_err(|cause| input.unreadable(cause))?;
    Ok(stream)
}

impl Format for Shapefile {
    fn scan(&self, _: &Selection, rows: &mut Chunker) -> Result<()> {
        let mut shapes = self.shapes()?;
        let open = |table: &Table| after_header(&table.input, table.header_size as u64);
        let mut attributes = self.table.as_ref().map(open).transpose()?;
        let mut count = 0;
        let failed = |input: &Input, row: u64, cause: io::Error| match cause.kind() {
            io::ErrorKind::UnexpectedEof => {
                input.fault(format!("the file is cut off in row {row}"))
            }
            io::ErrorKind::Other => input.fault(format!("row {row}: {cause}")),
            _ => input.unreadable(cause),
        };
        while shapes
            .next(rows.bytes())
            .map_err(|cause| failed(&self.shapes, count + 1, cause))?
        {
            rows.end_cell();
            count += 1;
            if let (Some(table), Some(stream)) = (&self.table, &mut attributes) {
                if count > table.rows {
                    return Err(table.input.fault(format!(
                        "has {} rows, but the .shp file has more shapes",
                        table.rows
                    )));
                }
                read_exactly(stream, table.row_size, rows.bytes())
                    .map_err(|cause| failed(&table.input, count, cause))?;
                rows.end_cell();
            }
            if !rows.end_row(count, || shapes.at as f64 / shapes.end.max(1) as f64) {
                return Ok(());
            }
        }
        match &self.table {
            Some(table) if table.rows > count => Err(table.input.fault(format!(
                "has {} rows, but there are only {count} shapes",
                table.rows
            ))),
            _ => Ok(()),
        }
    }

    fn decode(&self, row: Row, selection: &Selection, record: &mut Record) -> Decoded {
        if let Some(table) = &self.table {
            table.decode(row.cell(1), selection, record)?;
        }
        read_shape(row.cell(0), &mut record.figure)
    }
}

/// Heights and measures follow the points, so the Z and M types read like the plain ones.
fn read_shape(shape: &[u8], figure: &mut Figure) -> Decoded {
    let short = || Flaw::bad("the shape is shorter than its counts say");
    let span = |start: usize, count: usize, size: usize| {
        shape
            .get(start..)
            .and_then(|rest| rest.get(..count.checked_mul(size)?))
            .ok_or_else(short)
    };
    let number =
        |at: usize| span(at, 1, 4).map(|bytes| u32::from_le_bytes(bytes.as_chunks().0[0]) as usize);
    let mut add = |points: &[u8], role| {
        for pair in points.as_chunks::<8>().0.as_chunks::<2>().0 {
            figure.push(pair.map(f64::from_le_bytes))?;
        }
        figure.end_part(role);
        Ok(())
    };
    let role = match if shape.is_empty() { 0 } else { number(0)? } {
        0 => return Ok(()),
        1 | 11 | 21 => return add(span(4, 1, 16)?, Role::Points),
        8 | 18 | 28 => return add(span(40, number(36)?, 16)?, Role::Points),
        3 | 13 | 23 => Role::Line,
        5 | 15 | 25 => Role::Ring,
        other => {
            return Err(Flaw::Bad(format!(
                "shape type {other} is no point, line or polygon"
            )));
        }
    };
    let (parts, count) = (number(36)?, number(40)?);
    let points = span(44 + span(44, parts, 4)?.len(), count, 16)?
        .as_chunks::<16>()
        .0;
    for part in 0..parts {
        let end = if part + 1 < parts {
            number(48 + 4 * part)?
        } else {
            count
        };
        let points = points
            .get(number(44 + 4 * part)?..end)
            .ok_or_else(|| Flaw::bad("the shape's parts are out of order"))?;
        add(points.as_flattened(), role)?;
    }
    Ok(())
}
