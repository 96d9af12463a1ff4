//! kiwic's own look-up file: entries, and for each word the entries that have it.
//!
//! Entries stand in the order of their cells, row by row, and so do the postings of each term.

use std::ops::Range;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::entry::{self, Entry, EntryKind, Spot};
use super::pages::{Pages, Section};
use crate::Result;
use crate::codec::buffer::Buffer;
use crate::codec::cursor::{Cursor, Decoded};
use crate::disc::file::DiscFile;

/// The last two bytes are the version of the layout.
const SIGNATURE: &[u8; 8] = b"KIWICS\0\x01";
const HEADER_SIZE: usize = 56;
const TERM_RECORD_SIZE: usize = Term::SIZE + 4;

/// What a search index holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct IndexCounts {
    /// Towns and their parts.
    pub towns: u32,
    /// Streets, each counted once for every town that it runs through.
    pub streets: u32,
    /// Single addresses.
    pub addresses: u32,
    /// Ranges of house numbers along one side of a centre line.
    pub ranges: u32,
    /// Places of interest.
    pub places: u32,
}

impl IndexCounts {
    /// The share of one entry.
    #[doc(hidden)]
    pub fn of<Text>(entry: &Entry<Text>) -> Self {
        Self {
            towns: (entry.kind == EntryKind::Town).into(),
            streets: (entry.kind == EntryKind::Street).into(),
            addresses: entry.houses.len() as u32,
            ranges: entry.ranges.len() as u32,
            places: (entry.kind == EntryKind::Place).into(),
        }
    }

    /// Adds others.
    #[doc(hidden)]
    pub fn add(&mut self, more: Self) {
        self.towns += more.towns;
        self.streets += more.streets;
        self.addresses += more.addresses;
        self.ranges += more.ranges;
        self.places += more.places;
    }
}

/// A grid of 4096 by 4096 cells over the data. What lies outside is in the nearest cell.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Cells {
    /// The south-west corner.
    pub least: Spot,
    /// The north-east corner; across 180 degrees it has the lesser longitude.
    pub greatest: Spot,
}

impl Cells {
    const SIDE: u32 = 1 << 12;
    /// The cell in the middle.
    pub const MIDDLE: u32 = (Self::SIDE + 1) * Self::SIDE / 2;

    /// The degrees of longitude and of latitude in one cell.
    pub fn cell_size(&self) -> [f64; 2] {
        let ([west, south], [east, north]) = (self.least.degrees(), self.greatest.degrees());
        let width = if east < west {
            east - west + 360.0
        } else {
            east - west
        };
        [width, north - south].map(|side| side.max(1e-4) / f64::from(Self::SIDE))
    }

    /// The number of the cell that holds a position.
    pub fn number(&self, [lon, lat]: [f64; 2]) -> u32 {
        let ([west, south], [width, height]) = (self.least.degrees(), self.cell_size());
        let half = width * f64::from(Self::SIDE) / 2.0;
        let east = half + (lon - west - half + 180.0).rem_euclid(360.0) - 180.0;
        let [column, row] =
            [east / width, (lat - south) / height].map(|it| (it as u32).min(Self::SIDE - 1));
        row * Self::SIDE + column
    }

    /// The row of a cell, from the south.
    pub fn row(number: u32) -> u32 {
        number / Self::SIDE
    }

    /// Longitude and latitude of a cell's centre. The longitude may be beyond 180 degrees.
    pub fn centre(&self, number: u32) -> [f64; 2] {
        let (least, size) = (self.least.degrees(), self.cell_size());
        let place = [number % Self::SIDE, Self::row(number)];
        [0, 1].map(|axis| least[axis] + (f64::from(place[axis]) + 0.5) * size[axis])
    }
}

/// The first bytes of a word, padded with zeros.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(pub [u8; Term::SIZE]);

impl Term {
    /// The bytes that count.
    pub const SIZE: usize = 20;

    /// The term of a word.
    pub fn of(word: &[u8]) -> Self {
        let (mut bytes, length) = ([0; Self::SIZE], word.len().min(Self::SIZE));
        bytes[..length].copy_from_slice(&word[..length]);
        Self(bytes)
    }

    /// The greatest term that starts with this text.
    pub fn last_with(start: &[u8]) -> Self {
        let mut term = Self::of(start);
        term.0[start.len().min(Self::SIZE)..].fill(u8::MAX);
        term
    }

    /// The bytes without their padding.
    pub fn bytes(&self) -> &[u8] {
        let length = self.0.iter().position(|&byte| byte == 0);
        &self.0[..length.unwrap_or(Self::SIZE)]
    }
}

/// One entry that has a term, and enough about it to rank it unread.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Posting {
    /// The entry's offset.
    pub entry: u32,
    /// The number of words, up to 15, in the name that has the term; 0 if no name has it.
    pub name_words: u8,
    /// The entry's rank among namesakes, from 0, the best, to 15.
    pub rank: u8,
    /// The entry's cell.
    pub cell: u32,
}

impl Posting {
    /// The bytes of one.
    pub const SIZE: usize = 8;

    /// The posting as the file holds it.
    pub fn to_bytes(self) -> [u8; Self::SIZE] {
        let flags = u64::from(self.rank << 4 | self.name_words);
        (u64::from(self.entry) << 32 | flags << 24 | u64::from(self.cell)).to_be_bytes()
    }

    fn from_bytes(&[a, b, c, d, flags, e, f, g]: &[u8; Self::SIZE]) -> Self {
        Self {
            entry: u32::from_be_bytes([a, b, c, d]),
            name_words: flags & 0x0F,
            rank: flags >> 4,
            cell: u32::from_be_bytes([0, e, f, g]),
        }
    }
}

/// `sizes` are those of the entries, the postings and the terms.
pub(crate) fn header(cells: Cells, counts: IndexCounts, sizes: [u32; 3]) -> Vec<u8> {
    let mut out = SIGNATURE.to_vec();
    cells.least.write(&mut out);
    cells.greatest.write(&mut out);
    let counts = [
        counts.towns,
        counts.streets,
        counts.addresses,
        counts.ranges,
        counts.places,
    ];
    counts
        .into_iter()
        .chain(sizes)
        .for_each(|number| out.put_u32(number));
    out
}

/// An open look-up file. It reads only the pages that it is asked about.
#[derive(Debug)]
pub struct Lookup {
    pages: Pages,
    /// The grid that postings name cells of.
    pub cells: Cells,
    /// What the header says that it holds.
    pub counts: IndexCounts,
}

impl Lookup {
    pub(crate) fn open(file: DiscFile) -> Result<Self> {
        let mut pages = Pages::new(file);
        let header = pages.read(Section::Header, 0, HEADER_SIZE)?;
        let Some(fields) = header.strip_prefix(SIGNATURE) else {
            return Err(pages.fault(
                Section::Header,
                0,
                "it is of no version that this kiwic reads",
            ));
        };
        let read = |cursor: &mut Cursor| -> Decoded<_> {
            let (least, greatest) = (Spot::read(cursor)?, Spot::read(cursor)?);
            let mut number = || cursor.u32("count");
            let counts = IndexCounts {
                towns: number()?,
                streets: number()?,
                addresses: number()?,
                ranges: number()?,
                places: number()?,
            };
            Ok((
                Cells { least, greatest },
                counts,
                [number()?, number()?, number()?],
            ))
        };
        let read = read(&mut Cursor::new(fields));
        let (cells, counts, sizes) =
            read.map_err(|it| pages.fault(Section::Header, 0, it.message))?;
        pages.set_sizes(sizes)?;
        Ok(Self {
            pages,
            cells,
            counts,
        })
    }

    /// How many bytes of the file were read so far.
    pub fn bytes_read(&self) -> u64 {
        self.pages.bytes_read
    }

    fn term_count(&self) -> u32 {
        (self.pages.size(Section::Terms) / TERM_RECORD_SIZE as u64) as u32
    }

    /// The term of this number and its first posting; past the last, the end of the postings.
    fn term_record(&mut self, number: u32) -> Result<(Option<Term>, u32)> {
        if number >= self.term_count() {
            let postings = self.pages.size(Section::Postings) / Posting::SIZE as u64;
            return Ok((None, postings as u32));
        }
        let offset = u64::from(number) * TERM_RECORD_SIZE as u64;
        let record = self.pages.read(Section::Terms, offset, TERM_RECORD_SIZE)?;
        let first = Cursor::new(&record[Term::SIZE..]).u32("first posting")?;
        Ok((Some(Term::of(&record)), first))
    }

    /// The term of this number, in their order.
    pub fn term(&mut self, number: u32) -> Result<Option<Term>> {
        Ok(self.term_record(number)?.0)
    }

    /// The numbers of the terms that start with this text.
    pub fn terms_with(&mut self, start: &[u8]) -> Result<Range<u32>> {
        self.terms_among(
            0..self.term_count(),
            Term::of(start),
            Term::last_with(start),
        )
    }

    /// The numbers of those of some terms that lie from `least` to `greatest`.
    pub fn terms_among(
        &mut self,
        among: Range<u32>,
        least: Term,
        greatest: Term,
    ) -> Result<Range<u32>> {
        let start = partition(among.clone(), |number| Ok(self.term(number)? < Some(least)))?;
        if start == among.end || self.term(start)? > Some(greatest) {
            return Ok(start..start);
        }
        if least == greatest {
            return Ok(start..start + 1);
        }
        Ok(start..partition(start..among.end, |number| {
            Ok(self.term(number)? <= Some(greatest))
        })?)
    }

    /// The numbers of a word's postings.
    pub fn postings_of_word(&mut self, word: &[u8]) -> Result<Range<u32>> {
        let terms = self.terms_among(0..self.term_count(), Term::of(word), Term::of(word))?;
        self.postings_of(terms)
    }

    /// The numbers of some terms' postings.
    pub fn postings_of(&mut self, terms: Range<u32>) -> Result<Range<u32>> {
        Ok(self.term_record(terms.start)?.1..self.term_record(terms.end)?.1)
    }

    /// The postings of these numbers.
    pub fn postings(&mut self, numbers: Range<u32>) -> Result<Vec<Posting>> {
        let offset = u64::from(numbers.start) * Posting::SIZE as u64;
        let bytes = self
            .pages
            .read(Section::Postings, offset, numbers.len() * Posting::SIZE)?;
        Ok(bytes
            .as_chunks()
            .0
            .iter()
            .map(Posting::from_bytes)
            .collect())
    }

    /// The first of one term's postings that is not in a cell before this one.
    pub fn posting_at(&mut self, numbers: Range<u32>, cell: u32) -> Result<u32> {
        partition(numbers, |number| {
            Ok(self.postings(number..number + 1)?[0].cell < cell)
        })
    }

    /// The sizes of an entry's head and of its numbers.
    fn entry_sizes(&mut self, offset: u64) -> Result<[usize; 2]> {
        let sizes = self.pages.read(Section::Entries, offset, entry::SIZES)?;
        let mut cursor = Cursor::new(&sizes);
        Ok([cursor.u32("size")? as usize, cursor.u32("size")? as usize])
    }

    fn decode<T>(
        &mut self,
        (offset, size): (u64, usize),
        read: impl FnOnce(&mut Cursor) -> Decoded<T>,
    ) -> Result<T> {
        let bytes = self.pages.read(Section::Entries, offset, size)?;
        let read = read(&mut Cursor::new(&bytes));
        read.map_err(|fault| {
            self.pages
                .fault(Section::Entries, offset + fault.offset, fault.message)
        })
    }

    /// The entry at this offset, without its houses and ranges.
    pub fn entry(&mut self, offset: u32) -> Result<Entry> {
        let [head, _] = self.entry_sizes(offset.into())?;
        self.decode(
            (u64::from(offset) + entry::SIZES as u64, head),
            Entry::read_head,
        )
    }

    /// Gives the entry from this offset its houses and ranges.
    pub fn add_numbers(&mut self, offset: u32, entry: &mut Entry) -> Result<()> {
        match self.entry_sizes(offset.into())? {
            [_, 0] => Ok(()),
            [head, size] => {
                let start = u64::from(offset) + (entry::SIZES + head) as u64;
                self.decode((start, size), |cursor| entry.read_numbers(cursor))
            }
        }
    }

    /// Gives `visit` every entry, whole, with its offset.
    pub fn walk(&mut self, mut visit: impl FnMut(u32, Entry)) -> Result<()> {
        let mut offset = 0;
        while offset < self.pages.size(Section::Entries) {
            let mut entry = self.entry(offset as u32)?;
            self.add_numbers(offset as u32, &mut entry)?;
            visit(offset as u32, entry);
            let [head, numbers] = self.entry_sizes(offset)?;
            offset += (entry::SIZES + head + numbers) as u64;
        }
        Ok(())
    }

    /// Reads the whole file, and makes sure that its parts agree.
    pub(crate) fn check(&mut self) -> Result<()> {
        const POSTINGS_AT_ONCE: u32 = 1 << 16;
        let mut starts = vec![0_u64; self.pages.size(Section::Entries).div_ceil(64) as usize];
        let mut counts = IndexCounts::default();
        self.walk(|offset, entry| {
            starts[offset as usize / 64] |= 1 << (offset % 64);
            counts.add(IndexCounts::of(&entry));
        })?;
        if counts != self.counts {
            return Err(self.pages.fault(
                Section::Header,
                24,
                "its counts are not those of the entries",
            ));
        }
        let mut last_term = None;
        for number in 0..self.term_count() {
            let (term, postings) = (self.term(number)?, self.postings_of(number..number + 1)?);
            if std::mem::replace(&mut last_term, term) >= term || postings.is_empty() {
                let offset = u64::from(number) * TERM_RECORD_SIZE as u64;
                return Err(self
                    .pages
                    .fault(Section::Terms, offset, "the term is out of order"));
            }
            let mut last = None;
            for first in postings.clone().step_by(POSTINGS_AT_ONCE as usize) {
                let end = postings.end.min(first.saturating_add(POSTINGS_AT_ONCE));
                for (Posting { entry, cell, .. }, number) in
                    self.postings(first..end)?.into_iter().zip(first..)
                {
                    let word = starts.get(entry as usize / 64).unwrap_or(&0);
                    if word >> (entry % 64) & 1 == 0
                        || last.replace((cell, entry)) >= Some((cell, entry))
                    {
                        let offset = u64::from(number) * Posting::SIZE as u64;
                        let message = "the posting is out of order, or names no entry";
                        return Err(self.pages.fault(Section::Postings, offset, message));
                    }
                }
            }
        }
        Ok(())
    }
}

/// The first number for which `is_before` does not hold.
fn partition(
    mut numbers: Range<u32>,
    mut is_before: impl FnMut(u32) -> Result<bool>,
) -> Result<u32> {
    while !numbers.is_empty() {
        let middle = numbers.start.midpoint(numbers.end);
        match is_before(middle)? {
            true => numbers.start = middle + 1,
            false => numbers.end = middle,
        }
    }
    Ok(numbers.start)
}
