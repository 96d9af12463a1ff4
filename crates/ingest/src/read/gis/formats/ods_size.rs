//! Foresees the memory that an OpenDocument workbook takes once its repeats are spelled out.

use std::fs::File;
use std::io::{BufRead, BufReader};

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::guard::Failure;

/// The library holds a value and a formula for each cell of the box round a sheet's values.
pub(super) const CELL_BYTES: u64 = (size_of::<calamine::Data>() + size_of::<String>()) as u64;

pub(super) fn held_bytes(file: File) -> Result<u64, Failure> {
    let mut archive = ZipArchive::new(BufReader::new(file))?;
    let mut reader = Reader::from_reader(BufReader::new(archive.by_name("content.xml")?));
    let config = reader.config_mut();
    (config.expand_empty_elements, config.check_end_names) = (true, false);
    // Floating-point numbers, since the repeats may be any size.
    let (mut bytes, mut buffer) = (0.0, Vec::new());
    let [
        mut rows,
        mut row_repeats,
        mut columns,
        mut height,
        mut width,
    ] = [0.0_f64; 5];
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer)? {
            Event::Start(row) if row.name().as_ref() == "table:table-row" => {
                row_repeats = count(&row, "table:number-rows-repeated");
                (rows, columns) = (rows + row_repeats, 0.0);
            }
            Event::Start(cell) if is_cell(cell.name().as_ref()) => {
                let repeats = count(&cell, "table:number-columns-repeated");
                columns += repeats;
                let text = cell.len() as f64 + text_bytes(&mut reader)?;
                // Rows and sheets mostly end in a long run of empty cells, which is not held.
                if cell.contains("office:") || cell.contains("table:formula") {
                    (height, width) = (rows, width.max(columns));
                    bytes += text * repeats * row_repeats;
                }
            }
            Event::End(sheet) if sheet.name().as_ref() == "table:table" => {
                bytes += height * width * CELL_BYTES as f64;
                [rows, height, width] = [0.0; 3];
            }
            Event::Eof => return Ok((bytes + height * width * CELL_BYTES as f64) as u64),
            _ => {}
        }
    }
}

fn is_cell(name: &str) -> bool {
    ["table:table-cell", "table:covered-table-cell"].contains(&name)
}

fn count(element: &BytesStart, name: &str) -> f64 {
    let mut attributes = element.attributes();
    let named = attributes.with_checks(false).flatten();
    let stated = named.filter(|it| it.key.as_ref() == name);
    stated.fold(1, |most, it| it.value.parse().unwrap_or(u64::MAX).max(most)) as f64
}

/// Reads to the end of a cell.
fn text_bytes(reader: &mut Reader<impl BufRead>) -> Result<f64, Failure> {
    let (start, mut spaces, mut buffer) = (reader.buffer_position(), 0.0, Vec::new());
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer)? {
            Event::Start(run) if run.name().as_ref() == "text:s" => spaces += count(&run, "text:c"),
            Event::End(end) if is_cell(end.name().as_ref()) => break,
            Event::Eof => break,
            _ => {}
        }
    }
    Ok((reader.buffer_position() - start) as f64 + spaces)
}
