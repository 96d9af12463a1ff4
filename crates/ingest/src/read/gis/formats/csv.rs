//! CSV files with a geometry column or coordinate columns.

use super::columns::{GeometryColumns, split_srid, srid};
use super::delimited::{Delimited, unquoted};
use super::{Options, SideFiles};
use crate::Result;
use crate::model::row_reasons::{EMPTY, SHORT};
use crate::read::gis::geometry::crs::is_projected;
use crate::read::gis::tables::chunk::{Chunker, Row};
use crate::read::gis::tables::input::Input;
use crate::read::gis::tables::layer::{Format, Layer};
use crate::read::gis::tables::record::Record;
use crate::read::gis::tables::selection::Selection;
use crate::read::gis::tables::text::TextInput;
use crate::read::gis::values::flaw::{Decoded, Flaw};
use crate::read::gis::values::numbers::{count, decimal, without_zero_fraction};

struct Csv {
    table: Delimited,
    geometry: GeometryColumns,
}

pub(crate) fn open(input: &Input, side: &SideFiles, options: &Options) -> Result<Layer> {
    let text = TextInput {
        input: input.clone(),
        code_page: side.code_page(options)?,
    };
    let table = Delimited::open(text, |header| {
        GeometryColumns::find(header, options.source).is_some()
    })?;
    let mut first_row = Vec::new();
    table.scan(|record, _, _| {
        first_row = record
            .iter()
            .map(|cell| unquoted(&String::from_utf8_lossy(cell)).to_owned())
            .collect();
        first_row.iter().all(String::is_empty)
    })?;
    let by_content = || {
        first_row
            .iter()
            .position(|cell| is_wkt(cell))
            .filter(|_| !table.header.iter().any(|name| is_wkt(name)))
    };
    let geometry = GeometryColumns::find(&table.header, options.source)
        .or_else(|| {
            by_content()
                .filter(|_| !GeometryColumns::is_set(options.source))
                .map(GeometryColumns::Encoded)
        })
        .ok_or_else(|| GeometryColumns::missing(input, &table.header, options))?;
    let cell = |column: usize| first_row.get(column).map_or("", String::as_str);
    let srid = match geometry {
        GeometryColumns::Encoded(column) => srid(cell(column)),
        GeometryColumns::Pair(..) => None,
    };
    let crs = side.crs()?.or(srid.map(|code| format!("EPSG:{code}")));
    let is_ambiguous = |text: &&str| count(text, &[',', '.']) != decimal(text);
    if let Some(text) = geometry.columns().map(cell).find(is_ambiguous)
        && options
            .source
            .crs
            .as_ref()
            .or(crs.as_ref())
            .is_some_and(|crs| is_projected(crs))
    {
        return Err(input.fault(format!(
            "the first coordinate {text:?} may have a decimal mark or a thousands separator; \
             save the coordinates without separators, or with more or fewer than three decimals"
        )));
    }
    Ok(Layer::new(
        input,
        table.header.clone(),
        crs,
        Csv { table, geometry },
    ))
}

fn is_wkt(cell: &str) -> bool {
    let kind = split_srid(cell)
        .1
        .split_once('(')
        .map(|(kind, _)| kind.to_uppercase())
        .unwrap_or_default();
    let kind = kind
        .trim_end_matches([' ', 'Z', 'M'])
        .trim_start_matches("MULTI");
    ["POINT", "LINESTRING", "POLYGON", "GEOMETRYCOLLECTION"].contains(&kind)
}

impl Format for Csv {
    /// Where the comma is the decimal mark, something else parts the values.
    fn grouping_marks(&self) -> &'static [char] {
        if self.table.delimiter == b',' {
            &[',']
        } else {
            &[',', '.']
        }
    }

    fn scan(&self, _: &Selection, rows: &mut Chunker) -> Result<()> {
        self.table.scan(|record, line, progress| {
            record.iter().for_each(|cell| rows.cell(cell));
            rows.end_row(line, || progress)
        })
    }

    fn decode(&self, row: Row, selection: &Selection, record: &mut Record) -> Decoded {
        // The text reader has checked the encoding.
        let cell = |column| unquoted(str::from_utf8(row.cell(column)).unwrap_or_default());
        let header = &self.table.header;
        if (0..row.len()).all(|column| cell(column).is_empty())
            || header
                .iter()
                .enumerate()
                .all(|(column, name)| cell(column) == name)
        {
            return Err(Flaw::Void(EMPTY));
        }
        if (header.len()..row.len()).any(|column| !cell(column).is_empty()) {
            return Err(Flaw::Bad(format!(
                "{} values under a header of {}",
                row.len(),
                header.len()
            )));
        }
        if row.len() < header.len() {
            record.mended = Some(SHORT);
        }
        for &(column, slot) in selection.columns() {
            record
                .values
                .set(slot, without_zero_fraction(cell(column)))?;
        }
        let mut columns = self
            .geometry
            .columns()
            .map(|column| cell(column).as_bytes());
        self.geometry.read(
            [(); 2].map(|()| columns.next().unwrap_or_default()),
            &mut record.figure,
        )
    }
}
