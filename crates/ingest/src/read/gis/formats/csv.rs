//! CSV files with a geometry column or coordinate columns.

use super::Options;
use super::columns::GeometryColumns;
use super::delimited::{Delimited, unquoted};
use super::side_files::SideFiles;
use crate::Result;
use crate::model::row_reasons::{EMPTY, FORMULA_ERROR, SHORT};
use crate::read::gis::geometry::crs::is_projected;
use crate::read::gis::geometry::wkt;
use crate::read::gis::tables::chunk::{Chunker, Row};
use crate::read::gis::tables::input::Input;
use crate::read::gis::tables::layer::{Format, Layer, RowSystems};
use crate::read::gis::tables::record::Record;
use crate::read::gis::tables::selection::{Selection, exists};
use crate::read::gis::tables::text::TextInput;
use crate::read::gis::values::flaw::{Decoded, Flaw};
use crate::read::gis::values::numbers::{count, decimal, without_zero_fraction};

/// What a spreadsheet shows, and saves, for a formula that fails. `#N/A` only means "no value".
const FORMULA_ERRORS: [&str; 8] = [
    "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", "#CALC!",
];

struct Csv {
    table: Delimited,
    geometry: GeometryColumns,
    origin: Origin,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin {
    Text,
    /// Its cells cannot slip into other columns, so a row may have any length.
    Worksheet,
}

pub(super) fn open(
    input: &Input,
    origin: Origin,
    side: &SideFiles,
    options: &Options,
) -> Result<Layer> {
    let text = TextInput {
        input: input.clone(),
        code_page: side.code_page(options)?,
    };
    let table = Delimited::open(text, |header| match options.known_column {
        Some(name) => exists(header, name),
        None => GeometryColumns::find(header, options.source, None).is_some(),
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
            .position(|cell| wkt::starts(cell))
            .filter(|_| !table.header.iter().any(|name| wkt::starts(name)))
    };
    let crs = side.crs()?;
    let geometry = GeometryColumns::find(&table.header, options.source, crs.as_deref())
        .or_else(|| {
            by_content()
                .filter(|_| !GeometryColumns::is_set(options.source))
                .map(GeometryColumns::Encoded)
        })
        .unwrap_or(GeometryColumns::Absent);
    let cell = |column: usize| first_row.get(column).map_or("", String::as_str);
    let is_ambiguous = |text: &&str| count(text, &[',', '.']) != decimal(text);
    let is_angle = |text: &str| decimal(text).is_some_and(|it| it.abs() <= 180.0);
    let is_in_degrees =
        geometry.are_called_degrees(&table.header) && geometry.columns().map(cell).all(is_angle);
    if let Some(text) = geometry.columns().map(cell).find(is_ambiguous)
        && !is_in_degrees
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
    Ok(Layer {
        lack_of_geometry: geometry.lack(input, &table.header, options),
        row_systems: RowSystems::unless_stated(&crs),
        ..Layer::new(
            input,
            table.header.clone(),
            crs,
            Csv {
                table,
                geometry,
                origin,
            },
        )
    })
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
        let is_text = self.origin == Origin::Text;
        if is_text && (header.len()..row.len()).any(|column| !cell(column).is_empty()) {
            return Err(Flaw::Bad(format!(
                "{} values under a header of {}",
                row.len(),
                header.len()
            )));
        }
        if is_text && row.len() < header.len() {
            record.mended = Some(SHORT);
        }
        for &(column, slot) in selection.columns() {
            match cell(column) {
                text if text.starts_with('#') && FORMULA_ERRORS.contains(&text) => {
                    record.mended = Some(FORMULA_ERROR)
                }
                text => record.values.set(slot, without_zero_fraction(text))?,
            }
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
