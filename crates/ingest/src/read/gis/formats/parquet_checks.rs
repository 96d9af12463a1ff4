//! What the Parquet library takes on trust, though it ends the process if it is false.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};

use parquet::bloom_filter::Sbbf;
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::RowGroupMetaData;
use parquet::file::reader::RowGroupReader;
use parquet::record::reader::RowIter;
use parquet::schema::types::Type;

use crate::read::gis::values::limits;
use crate::read::varint;

/// A row group that refuses a dictionary with more values than bytes, before room is made for them.
pub(super) struct CheckedGroup<'a>(pub Box<dyn RowGroupReader + 'a>);

impl RowGroupReader for CheckedGroup<'_> {
    fn metadata(&self) -> &RowGroupMetaData {
        self.0.metadata()
    }

    fn num_columns(&self) -> usize {
        self.0.num_columns()
    }

    fn get_column_page_reader(&self, column: usize) -> Result<Box<dyn PageReader>> {
        Ok(Box::new(CheckedPages {
            pages: self.0.get_column_page_reader(column)?,
            column: self.metadata().column(column).column_path().string(),
        }))
    }

    fn get_column_bloom_filter(&self, column: usize) -> Option<&Sbbf> {
        self.0.get_column_bloom_filter(column)
    }

    fn get_row_iter(&self, projection: Option<Type>) -> Result<RowIter<'_>> {
        RowIter::from_row_group(projection, self)
    }
}

struct CheckedPages {
    pages: Box<dyn PageReader>,
    column: String,
}

impl PageReader for CheckedPages {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        match self.pages.get_next_page()? {
            // The two truth values share a byte.
            Some(Page::DictionaryPage {
                buf, num_values, ..
            }) if num_values as usize > buf.len().max(2) => Err(ParquetError::General(format!(
                "the dictionary of column {} claims {num_values} values in {} bytes",
                self.column,
                buf.len()
            ))),
            page => Ok(page),
        }
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.pages.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.pages.skip_next_page()
    }

    fn at_record_boundary(&mut self) -> Result<bool> {
        self.pages.at_record_boundary()
    }
}

impl Iterator for CheckedPages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}

/// Whether the schema would overflow the stack. Any other fault is left to the library to name.
pub(super) fn is_nested_too_deeply(file: File) -> bool {
    footer(file).is_some_and(|footer| Thrift(&footer).finds_deep_schema().is_some())
}

fn footer(mut file: File) -> Option<Vec<u8>> {
    let end = file.seek(SeekFrom::End(-8)).ok()?;
    let (mut size, mut bytes) = ([0; 4], Vec::new());
    file.read_exact(&mut size).ok()?;
    let start = end.checked_sub(u32::from_le_bytes(size).into())?;
    file.seek(SeekFrom::Start(start)).ok()?;
    file.read_to_end(&mut bytes).ok()?;
    Some(bytes)
}

/// The unread bytes of a message in Thrift's compact protocol.
struct Thrift<'a>(&'a [u8]);

impl Thrift<'_> {
    fn finds_deep_schema(&mut self) -> Option<()> {
        const SCHEMA: i64 = 2;
        const CHILDREN: i64 = 5;
        let mut id = 0;
        loop {
            match self.field(&mut id)? {
                0 => return None,
                _ if id == SCHEMA => break,
                kind => self.skip(kind, 0)?,
            }
        }
        // The children that each open group still waits for.
        let mut open = Vec::new();
        for _ in 0..self.list()?.0 {
            while open.pop_if(|left| *left <= 0).is_some() {}
            if let Some(left) = open.last_mut() {
                *left -= 1;
            }
            id = 0;
            while let kind @ 1.. = self.field(&mut id)? {
                match id {
                    CHILDREN => open.push(self.signed()?),
                    _ => self.skip(kind, 0)?,
                }
            }
            if open.len() > limits::NESTING {
                return Some(());
            }
        }
        None
    }

    fn byte(&mut self) -> Option<u8> {
        self.0.split_off_first().copied()
    }

    fn unsigned(&mut self) -> Option<u64> {
        varint::varint(&mut self.0)
    }

    fn signed(&mut self) -> Option<i64> {
        self.unsigned().map(varint::signed)
    }

    /// Moves `id` on to the next field, and gives its type: 0 at the end of a structure.
    fn field(&mut self, id: &mut i64) -> Option<u8> {
        let head = self.byte()?;
        *id = match head {
            1..0x10 => self.signed()?,
            _ => id.checked_add((head >> 4).into())?,
        };
        Some(head & 0xf)
    }

    /// The length of a list, and the type of its members.
    fn list(&mut self) -> Option<(u64, u8)> {
        let head = self.byte()?;
        let length = match head >> 4 {
            0xf => self.unsigned()?,
            short => short.into(),
        };
        Some((length, head & 0xf))
    }

    /// Knows the types that come before and in a schema: truth values, numbers, texts, structures.
    fn skip(&mut self, kind: u8, depth: usize) -> Option<()> {
        match kind {
            1 | 2 => Some(()),
            3 => self.byte().map(drop),
            4..=6 => self.unsigned().map(drop),
            8 => {
                let length = self.unsigned()?.try_into().ok()?;
                self.0.split_off(..length).map(drop)
            }
            12 if depth < limits::NESTING => {
                while let kind @ 1.. = self.field(&mut 0)? {
                    self.skip(kind, depth + 1)?;
                }
                Some(())
            }
            _ => None,
        }
    }
}
