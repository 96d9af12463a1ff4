//! Hands out the bytes of the disc's files.

use std::collections::BTreeMap;

use crate::codec::buffer::{Encoded, at_most};
use crate::codec::file_name::Series;
use crate::codec::limits::LARGEST_SPAN;
use crate::codec::units::SectorSizes;
use crate::{FileName, Span};

/// What goes at one place of a file. Levels, blocks and regions are indices of the plan's lists.
#[derive(Debug)]
pub(super) enum Piece {
    /// Bytes that are ready, with their padding.
    Ready(Vec<u8>),
    Lists {
        level: usize,
        block: usize,
    },
    Frames {
        level: usize,
        block: usize,
    },
    Region(usize),
}

#[derive(Debug, Default)]
pub(super) struct PlannedFile {
    pub size: u64,
    /// By offset.
    pub pieces: BTreeMap<u64, Piece>,
}

#[derive(Debug, Default)]
pub(super) struct Space {
    files: BTreeMap<FileName, PlannedFile>,
    /// Files begun in each series, by its letter.
    numbered: BTreeMap<u8, usize>,
}

impl Space {
    /// The next `size` bytes of a file, rounded up to logical sectors.
    pub fn reserve(&mut self, name: FileName, what: &'static str, size: usize) -> Encoded<Span> {
        let size = at_most(
            what,
            SectorSizes::WRITTEN.pad(size as u64),
            LARGEST_SPAN as u32,
        )?;
        let file = self.files.entry(name).or_default();
        let span = Span {
            file: name,
            offset: file.size,
            size,
        };
        file.size = span.end();
        Ok(span)
    }

    /// The next file of a series if `own_file`, else `ALLDATA.KWI`.
    pub fn choose_file(&mut self, own_file: bool, series: Series) -> Encoded<FileName> {
        if !own_file {
            return Ok(FileName::MAIN);
        }
        let count = self.numbered.entry(series as u8).or_default();
        *count += 1;
        FileName::numbered(series, *count - 1)
    }

    /// Says what starts at a reserved place.
    pub fn put(&mut self, start: Span, piece: Piece) {
        self.files
            .entry(start.file)
            .or_default()
            .pieces
            .insert(start.offset, piece);
    }

    /// Fills a reserved place. Bytes that outgrow it are found when they are written.
    pub fn fill(&mut self, span: Span, mut bytes: Vec<u8>) {
        bytes.resize(SectorSizes::WRITTEN.pad(bytes.len() as u64) as usize, 0);
        self.put(span, Piece::Ready(bytes));
    }

    /// Reserves a place and fills it.
    pub fn add(&mut self, name: FileName, what: &'static str, bytes: Vec<u8>) -> Encoded<Span> {
        let span = self.reserve(name, what, bytes.len())?;
        self.fill(span, bytes);
        Ok(span)
    }

    /// Adds a whole file that has no padding.
    pub fn add_text(&mut self, name: FileName, bytes: Vec<u8>) {
        self.files.insert(
            name,
            PlannedFile {
                size: bytes.len() as u64,
                pieces: [(0, Piece::Ready(bytes))].into(),
            },
        );
    }

    /// The files in the order of writing, which is that of their names.
    pub fn files(&self) -> impl Iterator<Item = (FileName, &PlannedFile)> {
        self.files.iter().map(|(&name, file)| (name, file))
    }
}
