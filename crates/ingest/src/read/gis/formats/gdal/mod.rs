//! Formats that only GDAL reads: `ogrinfo` lists the layers, and `ogr2ogr` streams each as CSV.

mod kinds;
mod listing;
mod programs;

use std::io::Read;
use std::path::PathBuf;

pub(super) use self::kinds::{format_of, has_extension};
use self::listing::Listed;
use self::programs::Gdal;
use super::side_files::SideFiles;
use super::{Options, unknown_format};
use crate::Result;
use crate::model::row_reasons::{GARBLED, THROUGH_GDAL};
use crate::read::gis::geometry::wkt;
use crate::read::gis::tables::chunk::{Chunker, Row};
use crate::read::gis::tables::input::{Input, unpacked_name};
use crate::read::gis::tables::layer::{Format, Layer};
use crate::read::gis::tables::record::Record;
use crate::read::gis::tables::selection::Selection;
use crate::read::gis::values::code_page::CodePage;
use crate::read::gis::values::flaw::{Decoded, Flaw};
use crate::read::gis::values::limits;

struct Stream {
    gdal: Gdal,
    input: Input,
    listed: Listed,
    code_page: Option<CodePage>,
    temp_dir: PathBuf,
}

/// `format` says what the file is, where its name or its start tells.
pub(super) fn open(
    input: &Input,
    format: Option<&str>,
    side: &SideFiles,
    options: &Options,
) -> Result<Vec<Layer>> {
    if format == Some(kinds::VIRTUAL) {
        return Err(input.fault(format!(
            "is {}, which may draw on databases and the network; name the files that it lists instead",
            kinds::VIRTUAL
        )));
    }
    let gdal = find(input, format)?;
    let files = || std::iter::once(input).chain(side.0.iter().map(|(_, file)| file));
    if files().all(Input::is_in_place) {
        return layers(gdal, input, format, options);
    }
    let copy = Input::laid_out(
        input.label(),
        files().cloned().map(Ok),
        false,
        options.temp_dir,
    )?;
    layers(gdal, &copy, format, options)
}

pub(super) fn open_geodatabase(input: &Input, options: &Options) -> Result<Vec<Layer>> {
    let format = Some(kinds::GEODATABASE);
    layers(find(input, format)?, input, format, options)
}

fn find(input: &Input, format: Option<&str>) -> Result<Gdal> {
    Gdal::find().ok_or_else(|| {
        let what = match format {
            Some(format) => format!("is {format}, which kiwic reads through GDAL"),
            None => format!("{}. Other formats are read through GDAL", unknown_format()),
        };
        input.fault(format!(
            "{what}, but `ogr2ogr` is not on the path; install GDAL (`gdal-bin` on Debian), \
             or convert the file where it is installed: ogr2ogr -f GPKG converted.gpkg {}",
            unpacked_name(input.label()).display()
        ))
    })
}

fn layers(
    gdal: Gdal,
    input: &Input,
    format: Option<&str>,
    options: &Options,
) -> Result<Vec<Layer>> {
    let summary = gdal.summary(input, options.temp_dir)?.map_err(|cause| {
        input.fault(match format {
            Some(format) => format!("is {format}, but GDAL cannot read it: {cause}"),
            None => format!(
                "{}, and GDAL cannot read it either: {cause}",
                unknown_format()
            ),
        })
    })?;
    let version = gdal.version(options.temp_dir)?;
    let layer = |listed: Listed| {
        let (name, crs, has_geometry) =
            (listed.name.clone(), listed.crs.clone(), listed.has_geometry);
        let fields = listed.fields.clone();
        let stream = Stream {
            gdal: gdal.clone(),
            input: input.clone(),
            listed,
            code_page: options.code_page,
            temp_dir: options.temp_dir.into(),
        };
        let mut layer = Layer {
            lack_of_geometry: (!has_geometry)
                .then(|| input.fault(format!("layer {name} has no geometry"))),
            name,
            ..Layer::new(input, fields, crs, stream)
        };
        layer
            .remarks
            .push((THROUGH_GDAL, format!("{}: {version}", layer.title())));
        layer
    };
    let layers: Vec<_> = listing::parse(&summary).into_iter().map(layer).collect();
    match format {
        _ if !layers.is_empty() => Ok(layers),
        Some(format) => Err(input.fault(format!("is {format} in which GDAL finds no layer"))),
        None => Err(input.fault(format!(
            "{}, and GDAL finds no layer in it",
            unknown_format()
        ))),
    }
}

impl Stream {
    /// Says whether it has read to the end.
    fn copy_rows(
        &self,
        text: &mut dyn Read,
        selection: &Selection,
        rows: &mut Chunker,
    ) -> Result<bool, Box<dyn std::error::Error>> {
        let mut reader = csv::ReaderBuilder::new().flexible(true).from_reader(text);
        let header = reader.byte_headers()?.clone();
        let place = |&(column, _): &(usize, usize)| {
            let name = &self.listed.fields[column];
            let place = (0..header.len())
                .rfind(|&place| String::from_utf8_lossy(&header[place]).trim() == name);
            place.ok_or_else(|| format!("the field `{name}` does not arrive"))
        };
        let (mut record, mut number, mut places) = (csv::ByteRecord::new(), 0, Vec::new());
        while reader.read_byte_record(&mut record)? {
            number += 1;
            // A layer without rows has no header either.
            if number == 1 {
                places = selection
                    .columns()
                    .iter()
                    .map(place)
                    .collect::<Result<_, _>>()?;
            }
            if record.as_slice().len() > limits::ROW_BYTES {
                return Err(format!("row {number}: {}", limits::row_too_large()).into());
            }
            rows.cell(
                record
                    .get(0)
                    .filter(|_| self.listed.has_geometry)
                    .unwrap_or_default(),
            );
            places
                .iter()
                .for_each(|&place| rows.cell(record.get(place).unwrap_or_default()));
            if !rows.end_row(number, || 0.0) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

impl Format for Stream {
    fn scan(&self, selection: &Selection, rows: &mut Chunker) -> Result<()> {
        let mut copy = |text: &mut dyn Read| {
            self.copy_rows(text, selection, rows)
                .map_err(|cause| cause.to_string())
        };
        let outcome = self
            .gdal
            .stream(&self.input, &self.listed, &self.temp_dir, &mut copy)?;
        outcome.map_err(|cause| {
            self.input
                .fault(format!("layer {}: GDAL fails: {cause}", self.listed.name))
        })
    }

    fn decode(&self, row: Row, selection: &Selection, record: &mut Record) -> Decoded {
        for (cell, &(_, slot)) in (1..).zip(selection.columns()) {
            // GDAL gives UTF-8 where the file names its code page, and otherwise the file's bytes.
            match (str::from_utf8(row.cell(cell)), self.code_page) {
                (Ok(text), _) => record.values.set(slot, text)?,
                (Err(_), Some(code_page)) => {
                    let (text, is_garbled) = code_page.decode(row.cell(cell));
                    record.mended = record.mended.or(is_garbled.then_some(GARBLED));
                    record.values.set(slot, &text)?;
                }
                (Err(_), None) => {
                    return Err(Flaw::Fatal(format!(
                        "a text is not UTF-8; set the source's `encoding` to its code page, {}",
                        CodePage::EXAMPLES
                    )));
                }
            }
        }
        match row.cell(0) {
            [] => Ok(()),
            text => wkt::read(&String::from_utf8_lossy(text), &mut record.figure),
        }
    }
}
