//! Excel and OpenDocument workbooks: each sheet is copied to a temporary CSV file, and read as one.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Write};

use calamine::{Data, Reader, SheetType, SheetVisible, Sheets, Xls, XlsError, XlsOptions};

use super::guard::{Failure, guarded};
use super::ods_size::{self, CELL_BYTES};
use super::side_files::SideFiles;
use super::{Options, csv};
use crate::Result;
use crate::read::gis::tables::input::{Input, no_room};
use crate::read::gis::tables::layer::Layer;
use crate::read::gis::values::limits;

/// That of Microsoft's compound files, which `.xls` files and encrypted workbooks are.
pub(super) const OLD_MAGIC: &[u8] = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1";

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Xls,
    Xlsx,
    Xlsb,
    Ods,
}

impl Kind {
    /// By the names of the archive's members.
    pub(super) fn of_archive(names: &[String]) -> Option<Self> {
        let has = |wanted: &str| names.iter().any(|name| name.eq_ignore_ascii_case(wanted));
        let marks = [
            (has("xl/workbook.xml"), Self::Xlsx),
            (has("xl/workbook.bin"), Self::Xlsb),
            (has("content.xml") && has("mimetype"), Self::Ods),
        ];
        marks
            .into_iter()
            .find_map(|(fits, kind)| fits.then_some(kind))
    }
}

type Workbook = Sheets<BufReader<File>>;

pub(super) fn open(
    input: &Input,
    kind: Kind,
    side: &SideFiles,
    options: &Options,
) -> Result<Vec<Layer>> {
    let mut workbook = load(input, kind)?;
    let mut layers = Vec::new();
    for sheet in workbook.sheets_metadata().to_vec() {
        if sheet.typ != SheetType::WorkSheet {
            continue;
        }
        let is_hidden = sheet.visible != SheetVisible::Visible && options.source.layer.is_none();
        // A sheet that is not to be read is only listed.
        let is_read = !is_hidden && options.wants(&sheet.name);
        let text = Input::written(input.label().to_owned(), options.temp_dir, |file| {
            let mut text = SheetText::new(file, limits::unpacked_bytes(input.size()));
            let copied = if is_read {
                guarded(|| copy(&mut workbook, &sheet.name, &mut text))
            } else {
                Ok(())
            };
            text.finish().map_err(no_room(options.temp_dir))?;
            copied.map_err(|cause| input.fault(format!("sheet {}: {cause}", sheet.name)))
        })?;
        let mut layer = csv::open(&text, csv::Origin::Worksheet, side, options)?;
        if is_hidden {
            let cause = format!("sheet {} is hidden; choose it with `layer`", sheet.name);
            layer.lack_of_geometry = Some(input.fault(cause));
        }
        layers.push(Layer {
            name: sheet.name,
            ..layer
        });
    }
    Ok(layers)
}

/// A few bytes of `.xls` or `.ods` can span a whole sheet, for which the library would make room.
fn load(input: &Input, kind: Kind) -> Result<Workbook> {
    let (file, room) = (input.file()?, limits::unpacked_bytes(input.size()));
    let loaded = guarded(|| {
        Ok(Some(match kind {
            Kind::Xlsx => Sheets::Xlsx(Reader::new(BufReader::new(file))?),
            Kind::Xlsb => Sheets::Xlsb(Reader::new(BufReader::new(file))?),
            Kind::Ods if ods_size::held_bytes(input.file()?)? > room => return Ok(None),
            Kind::Ods => Sheets::Ods(Reader::new(BufReader::new(file))?),
            Kind::Xls => {
                let mut options = XlsOptions::default();
                options.max_cells = usize::try_from(room / CELL_BYTES).unwrap_or(usize::MAX);
                match Xls::new_with_options(BufReader::new(file), options) {
                    Err(XlsError::CellLimitExceeded { .. }) => return Ok(None),
                    workbook => Sheets::Xls(workbook?),
                }
            }
        }))
    });
    let loaded = loaded.map_err(|cause| {
        input.fault(format!(
            "is no readable workbook, or has a password: {cause}"
        ))
    })?;
    loaded.ok_or_else(|| input.fault(limits::sheets_too_large(room)))
}

/// The two newer formats of Excel are streamed; the others are held whole by the library.
fn copy(workbook: &mut Workbook, name: &str, text: &mut SheetText) -> Result<(), Failure> {
    match workbook {
        Sheets::Xlsx(workbook) => {
            let mut cells = workbook.worksheet_cells_reader(name)?;
            while let Some(cell) = cells.next_cell()? {
                text.put(cell.get_position(), &cell.get_value().clone().into())?;
            }
        }
        Sheets::Xlsb(workbook) => {
            let mut cells = workbook.worksheet_cells_reader(name)?;
            while let Some(cell) = cells.next_cell()? {
                text.put(cell.get_position(), &cell.get_value().clone().into())?;
            }
        }
        _ => {
            let range = workbook.worksheet_range(name)?;
            let (top, left) = range.start().unwrap_or_default();
            for (row, column, value) in range.used_cells() {
                text.put((top + row as u32, left + column as u32), value)?;
            }
        }
    }
    Ok(())
}

/// CSV in which each row stands on the line of its number.
struct SheetText<'a> {
    file: BufWriter<&'a mut File>,
    /// The first failure to write, which is no fault of the workbook.
    failure: Option<io::Error>,
    /// Row and column of the last cell.
    at: Option<(u32, u32)>,
    bytes_left: u64,
}

impl<'a> SheetText<'a> {
    fn new(file: &'a mut File, bytes_left: u64) -> Self {
        let mut file = BufWriter::new(file);
        // The mark keeps the source's `encoding` away from this text.
        let failure = file.write_all("\u{feff}".as_bytes()).err();
        Self {
            file,
            failure,
            at: None,
            bytes_left,
        }
    }

    fn put(&mut self, (row, column): (u32, u32), value: &Data) -> Result<(), Failure> {
        let value = match value {
            Data::Empty => return Ok(()),
            Data::DateTime(moment) if moment.is_datetime() => match moment.to_ymd_hms_milli() {
                (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
                (year, month, day, hour, minute, second, _) => {
                    format!("{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}")
                }
            },
            other => other
                .to_string()
                .replace(['\n', '\r', '\0'], " ")
                .replace('"', "\"\""),
        };
        if self.at >= Some((row, column)) {
            return Err(format!("the cells of row {} are out of order", u64::from(row) + 1).into());
        }
        let (last_row, last_column) = self.at.replace((row, column)).unwrap_or_default();
        let (lines, commas) = (
            row - last_row,
            column - if row == last_row { last_column } else { 0 },
        );
        let size = u64::from(lines) + u64::from(commas) + value.len() as u64;
        self.bytes_left = self
            .bytes_left
            .checked_sub(size)
            .ok_or_else(limits::unpacks_too_far)?;
        let gap = "\n".repeat(lines as usize) + &",".repeat(commas as usize);
        if self.failure.is_none() {
            self.failure = write!(self.file, "{gap}\"{value}\"").err();
        }
        Ok(())
    }

    fn finish(mut self) -> io::Result<()> {
        self.failure.map_or_else(|| self.file.flush(), Err)
    }
}
