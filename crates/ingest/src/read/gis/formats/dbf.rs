//! The dBASE table that holds a Shapefile's attributes.

use std::borrow::Cow;
use std::io::Read;
use std::ops::Range;

use crate::Result;
use crate::model::row_reasons::{DELETED, GARBLED};
use crate::read::gis::tables::input::Input;
use crate::read::gis::tables::record::{Record, trim};
use crate::read::gis::tables::selection::Selection;
use crate::read::gis::values::code_page::CodePage;
use crate::read::gis::values::flaw::{Decoded, Flaw};

const DESCRIPTOR: usize = 32;

pub(crate) struct Table {
    pub(crate) input: Input,
    pub(crate) names: Vec<String>,
    pub(crate) rows: u64,
    pub(crate) header_size: usize,
    pub(crate) row_size: usize,
    /// Each column's type letter and bytes. A number with decimals is `F`.
    columns: Vec<(u8, Range<usize>)>,
    text: Text,
}

#[derive(Clone, Copy)]
enum Text {
    Declared(CodePage),
    /// The header says "ANSI", which many programs write whatever they store.
    Utf8OrAnsi,
    /// Only UTF-8 proves itself.
    Undeclared,
}

impl Table {
    /// `code_page` is the project's or the `.cpg` file's, and wins over the header's.
    pub(crate) fn open(input: Input, code_page: Option<CodePage>) -> Result<Self> {
        let mut stream = input.open()?.0;
        let mut head = [0; DESCRIPTOR];
        stream
            .read_exact(&mut head)
            .map_err(|cause| input.unreadable(cause))?;
        let rows = u32::from_le_bytes([head[4], head[5], head[6], head[7]]).into();
        let [header_size, row_size] =
            [8, 10].map(|at| usize::from(u16::from_le_bytes([head[at], head[at + 1]])));
        let mut descriptors = vec![0; header_size.saturating_sub(DESCRIPTOR)];
        stream
            .read_exact(&mut descriptors)
            .map_err(|cause| input.unreadable(cause))?;
        let text =
            match code_page.or_else(|| language_driver(head[29]).and_then(CodePage::from_number)) {
                Some(code_page) => Text::Declared(code_page),
                None if head[29] == 0x57 => Text::Utf8OrAnsi,
                None => Text::Undeclared,
            };
        let descriptors: Vec<_> = descriptors
            .chunks_exact(DESCRIPTOR)
            .take_while(|field| field[0] != b'\r')
            .collect();
        // Clipper and FoxPro keep the high byte of a text's width where the decimals would be.
        let wide = |field: &[u8]| {
            usize::from(field[16])
                + if field[11] == b'C' {
                    usize::from(field[17]) << 8
                } else {
                    0
                }
        };
        let is_wide = 1 + descriptors.iter().map(|field| wide(field)).sum::<usize>() == row_size;
        let (mut names, mut columns, mut end) = (Vec::new(), Vec::new(), 1);
        for field in descriptors {
            let name = field[..11]
                .split(|&byte| byte == 0)
                .next()
                .unwrap_or_default();
            let name = text
                .decode(name)
                .map_or_else(|| String::from_utf8_lossy(name), |(name, _)| name);
            names.push(trim(&name).trim_end_matches('\u{fffd}').to_owned());
            let width = if is_wide {
                wide(field)
            } else {
                field[16].into()
            };
            let kind = match (field[11], field[17]) {
                (b'N', 1..) => b'F',
                (kind, _) => kind,
            };
            columns.push((kind, end..end + width));
            end += width;
        }
        if header_size < DESCRIPTOR || end > row_size {
            return Err(input.fault("is no dBASE table: its fields do not fit its rows"));
        }
        Ok(Self {
            input,
            names,
            rows,
            header_size,
            row_size,
            columns,
            text,
        })
    }

    pub(crate) fn decode(&self, row: &[u8], selection: &Selection, record: &mut Record) -> Decoded {
        if row[0] == b'*' {
            return Err(Flaw::Void(DELETED));
        }
        for &(column, slot) in selection.columns() {
            let (kind, span) = &self.columns[column];
            let bytes = &row[span.clone()];
            let bytes = bytes[..bytes
                .iter()
                .position(|&byte| byte == 0)
                .unwrap_or(bytes.len())]
                .trim_ascii();
            match (kind, bytes) {
                (b'I', _) if span.len() == 4 => {
                    let number = row[span.clone()]
                        .first_chunk()
                        .copied()
                        .map(i32::from_le_bytes);
                    record
                        .values
                        .set_displayed(slot, number.unwrap_or_default());
                }
                (_, []) | (b'N' | b'F', [b'*', ..]) | (b'L', b"?") => {}
                (b'L', _) => record
                    .values
                    .set_displayed(slot, b"TtYy".contains(&bytes[0])),
                (b'N' | b'F', _) => {
                    let mut text = String::from_utf8_lossy(bytes);
                    // Some programs write the decimal mark of their locale.
                    if *kind == b'F' && text.contains(',') && !text.contains('.') {
                        text = text.replace(',', ".").into();
                    }
                    // Whole numbers stay text, because an id may have more digits than a float.
                    match text
                        .contains(['.', 'e', 'E'])
                        .then(|| text.parse::<f64>().ok())
                        .flatten()
                    {
                        Some(number) => record.values.set_displayed(slot, number),
                        None => record.values.set(slot, &text)?,
                    }
                }
                _ => {
                    let (mut text, garbled) = self
                        .text
                        .decode(bytes)
                        .ok_or_else(|| self.undeclared(column))?;
                    if garbled {
                        record.mended = Some(GARBLED);
                        text = text.replace('\u{fffd}', "").into();
                    }
                    record.values.set(slot, &text)?;
                }
            }
        }
        Ok(())
    }

    fn undeclared(&self, column: usize) -> Flaw {
        Flaw::Fatal(format!(
            "field `{}` is not UTF-8, and neither a .cpg file nor the table names a known code page; set the source's `encoding`, {}",
            self.names[column],
            CodePage::EXAMPLES
        ))
    }
}

impl Text {
    /// The text and whether it is garbled; `None` if only a guess could decode it.
    fn decode(self, bytes: &[u8]) -> Option<(Cow<'_, str>, bool)> {
        match (self, str::from_utf8(bytes)) {
            (Self::Declared(code_page), _) => Some(code_page.decode(bytes)),
            (_, Ok(text)) => Some((text.into(), false)),
            // UTF-8 that the field's width cut inside its last character.
            (_, Err(error))
                if error.error_len().is_none() && !bytes[..error.valid_up_to()].is_ascii() =>
            {
                Some(CodePage::UTF_8.decode(bytes))
            }
            (Self::Utf8OrAnsi, Err(_)) => Some(CodePage::WINDOWS_1252.decode(bytes)),
            (Self::Undeclared, Err(_)) => None,
        }
    }
}

/// The code page of a language driver id, byte 29 of the header.
fn language_driver(id: u8) -> Option<u32> {
    Some(match id {
        0x01 | 0x09 | 0x0b | 0x0d | 0x0f | 0x11 | 0x15 | 0x18 | 0x19 | 0x1b => 437,
        0x02 | 0x0a | 0x0e | 0x10 | 0x12 | 0x14 | 0x16 | 0x1a | 0x1d | 0x25 | 0x37 => 850,
        0x1f | 0x22 | 0x23 | 0x40 | 0x64 | 0x87 => 852,
        0x26 | 0x65 => 866,
        0x50 | 0x7c => 874,
        0x13 | 0x7b => 932,
        0x4d | 0x7a => 936,
        0x4e | 0x79 => 949,
        0x4f | 0x78 => 950,
        0xc8 => 1250,
        0xc9 => 1251,
        0x03 | 0x58 | 0x59 => 1252,
        0xcb => 1253,
        0xca => 1254,
        0x7d => 1255,
        0x7e => 1256,
        0xcc => 1257,
        0x04 => 10_000,
        0x96 => 10_007,
        _ => return None,
    })
}
