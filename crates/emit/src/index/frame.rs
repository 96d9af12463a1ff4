//! A search frame with one search record (KIWI §11.3), and its chain of matching records.

use crate::codec::buffer::{Buffer, Encoded, bits, words};
use crate::codec::cursor::{Cursor, Decoded};
use crate::codec::index_rules::{SEARCH_CHAIN, SEARCH_FRAME, SEARCH_KEY_ORDER};
use crate::disc::file::DiscFile;
use crate::{Fault, Position, Result, Rule};

const HEADER_SIZE: usize = 16;
/// The bytes of a search record before its title.
const FIXED_SIZE: usize = 92;
pub(super) const ABSENT: u32 = u32::MAX;
/// What the one-byte sizes of a chain allow.
const LARGEST_RECORD: usize = 510;
const READ_SIZE: u64 = 256 << 10;

/// One field of a definition frame (KIWI §11.5): use, form, type, count and extra.
pub(super) type Field = &'static [u8; 16];

pub(super) const SIZE_BEFORE: Field = b"BFRLFDRLUB\0\x01\0\0\0\0";
pub(super) const OWN_SIZE: Field = b"NFRLFDRLUB\0\x01\0\0\0\0";
pub(super) const INEXACT: Field = b"FGFZNORMUB\0\x01\0\0\0\0";
pub(super) const TWO_FLAG_BYTES: Field = b"STFGNORMUB\0\x02\0\0\0\0";
pub(super) const AREAS: Field = b"ARCDVRBLULUB\0\0\0\0";
pub(super) const POSITION: Field = b"RLXYNORMP6\0\x01\0\0\0\0";
pub(super) const POSTAL_CODE: Field = b"ZIPNVRBLCHUBCMCH";
pub(super) const NEXT_KIND: Field = b"NXKDNORMUH\0\x01\0\0\0\0";
pub(super) const NEXT_RECORD: Field = b"NXFNNORMUH\0\x01\0\0\0\0";
pub(super) const NEXT_START: Field = b"NXSTOFSTLG\0\x01\0\0\0\0";
pub(super) const NEXT_COUNT: Field = b"NXCTNORMUL\0\x01\0\0\0\0";
pub(super) const KEY: Field = b"KYCHVRBLCHUBCMCH";
pub(super) const NAME: Field = b"NAMEVRBLCHUBCMCH";

/// What is fixed about one kind of frame.
pub(crate) struct Layout {
    pub(super) file: &'static str,
    pub(super) kind: &'static [u8; 4],
    pub(super) title: &'static str,
    pub(super) fields: &'static [Field],
    pub(super) has_next: bool,
}

/// The matching records of a frame, in sum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Totals {
    pub bytes: u64,
    pub largest: usize,
    pub count: u32,
}

/// A frame that was read.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    pub records_start: u64,
    pub totals: Totals,
    pub next: Option<u64>,
}

impl Layout {
    /// The header and the search record.
    pub fn management_size(&self) -> usize {
        let addresses = 2 + usize::from(self.has_next);
        let record = FIXED_SIZE + text_size(self.title) + addresses * (4 + text_size(self.file));
        HEADER_SIZE + record.next_multiple_of(4)
    }

    /// Everything before the matching records.
    pub fn head_size(&self) -> u64 {
        (self.management_size() + self.definition().len()) as u64
    }

    fn definition(&self) -> Vec<u8> {
        let mut out = b"DCTFREAL\0\0\0\0".to_vec();
        out.put_u32(self.fields.len() as u32);
        self.fields.iter().for_each(|field| out.put(*field));
        out
    }

    /// The head of a frame at `start`. The next frame, of `next_size` bytes, follows its records.
    pub fn head(&self, start: u64, totals: Totals, next_size: u64) -> Encoded<Vec<u8>> {
        let (size, definition) = (self.management_size(), self.definition());
        let entry =
            |number| FIXED_SIZE + text_size(self.title) + number * (4 + text_size(self.file));
        let mut out = b"DFSR".to_vec();
        out.put_u32(1);
        out.words32("size of a search record", size - HEADER_SIZE)?;
        out.words32("offset of the search record", HEADER_SIZE)?;
        out.put(self.kind);
        // An expansion field, the category definition and the category data.
        for _ in 0..3 {
            out.put_u32(0);
            out.put_u32(ABSENT);
        }
        out.put(b"NORM");
        out.zeros(24);
        out.words32("size of a definition frame", definition.len())?;
        out.words32("offset of an address entry", entry(0))?;
        out.words32("size of the matching records", totals.bytes)?;
        out.words32("offset of an address entry", entry(1))?;
        out.words32("size of a matching record", totals.largest)?;
        out.put_u32(totals.count);
        out.put_u32(0);
        out.words32("size of the next search frame", next_size)?;
        match self.has_next {
            true => out.words32("offset of an address entry", entry(2))?,
            false => out.put_u32(ABSENT),
        }
        put_text(&mut out, self.title);
        let records = start + self.head_size();
        let next = self.has_next.then_some(records + totals.bytes);
        for target in [start + size as u64, records].into_iter().chain(next) {
            put_address(&mut out, target, self.file)?;
        }
        out.resize(size, 0);
        out.put(&definition);
        Ok(out)
    }

    /// Reads the head of the frame at `start`, which must be one that [`head`](Self::head) gives.
    pub fn read(&self, file: &DiscFile, start: u64) -> Result<Frame> {
        let path = format!("{} frame", self.kind.escape_ascii());
        let fault = |offset, message: String| {
            Box::new(Fault::new(SEARCH_FRAME, file.name(), offset, message).within(&path))
        };
        let records_start = start + self.head_size();
        let beyond =
            |end: u64| format!("it reaches to byte {end}, but the file has {}", file.size());
        if records_start > file.size() {
            return Err(fault(start, beyond(records_start)).into());
        }
        let head = file.read(start, self.head_size() as usize)?;
        let mut sums = Cursor::in_file(&head, file.name(), start).tail("search record", 80)?;
        let bytes = sums.size32("size of the matching records")? as u64;
        sums.u32("address of the matching records")?;
        let totals = Totals {
            bytes,
            largest: sums.size32("size of the largest record")?,
            count: sums.u32("number of matching records")?,
        };
        sums.u32("default place information")?;
        let next_size = sums.size32("size of the next search frame")? as u64;
        let end = records_start + bytes + next_size;
        if end != file.size() {
            return Err(fault(start + 80, beyond(end)).into());
        }
        let expected = self.head(start, totals, if self.has_next { next_size } else { 0 });
        let expected = expected.map_err(|overflow| fault(start + 80, overflow.to_string()))?;
        if let Some(at) = head.iter().zip(&expected).position(|(a, b)| a != b) {
            let message = format!("the byte is {:02X}, not {:02X}", head[at], expected[at]);
            return Err(fault(start + at as u64, message).into());
        }
        Ok(Frame {
            records_start,
            totals,
            next: self.has_next.then_some(records_start + bytes),
        })
    }
}

pub(super) fn text_size(text: &str) -> usize {
    2 + text.len().next_multiple_of(2)
}

/// A title or a file name: its length in words, and the padded text.
pub(super) fn put_text(out: &mut Vec<u8>, text: &str) {
    out.put_u16(text.len().div_ceil(2) as u16);
    out.put(text.as_bytes());
    out.align(2);
}

pub(super) fn put_address(out: &mut Vec<u8>, target: u64, file: &str) -> Encoded {
    out.words32("offset in a search file", target)?;
    put_text(out, file);
    Ok(())
}

/// A text of a matching record, behind its length.
pub(super) fn put_counted(out: &mut Vec<u8>, field: &'static str, text: &[u8]) -> Encoded {
    out.n8(field, text.len())?;
    out.put(text);
    Ok(())
}

pub(super) fn counted<'a>(cursor: &mut Cursor<'a>, name: &'static str) -> Decoded<&'a [u8]> {
    let length = cursor.u8("length")?;
    cursor.bytes(name, length.into())
}

/// One area code and nothing else in its list.
pub(super) fn put_area(out: &mut Vec<u8>, area: u32) {
    out.put_u8(1);
    out.put_u32(area);
}

pub(super) fn put_position(out: &mut Vec<u8>, position: Position) -> Encoded {
    out.angle("latitude", position.latitude)?;
    out.angle("longitude", position.longitude)
}

pub(super) fn position(cursor: &mut Cursor) -> Decoded<Position> {
    Ok(Position {
        latitude: cursor.angle("latitude")?,
        longitude: cursor.angle("longitude")?,
    })
}

/// Steps over bytes that have one value in every record.
pub(super) fn expect(cursor: &mut Cursor, rule: Rule, name: &'static str, value: &[u8]) -> Decoded {
    let found = cursor.bytes(name, value.len())?;
    if found == value {
        return Ok(());
    }
    let [found, value] = [found, value].map(hex::encode_upper);
    Err(cursor.fault(rule, format!("the {name} is {found}, not {value}")))
}

/// Reads a key, which may not sort before the last one.
pub(super) fn ascending_key(cursor: &mut Cursor, last: &mut Vec<u8>) -> Decoded {
    let key = counted(cursor, "key")?;
    let is_plain = |byte: &u8| matches!(byte, b' '..=b'~') && !byte.is_ascii_lowercase();
    let cause = match () {
        _ if key.is_empty() || !key.iter().all(is_plain) => "is not upper-case ASCII".into(),
        _ if key < &last[..] => format!("follows \"{}\"", last.escape_ascii()),
        _ => {
            key.clone_into(last);
            return Ok(());
        }
    };
    let message = format!("the key \"{}\" {cause}", key.escape_ascii());
    Err(cursor.fault(SEARCH_KEY_ORDER, message))
}

/// Links matching records. It keeps the latest back, as the last has 0 for its own size.
#[derive(Debug, Default)]
pub(crate) struct Chain {
    pub totals: Totals,
    held: Vec<u8>,
}

impl Chain {
    /// Adds the record whose fields after the two sizes `fill` writes.
    pub fn push(
        &mut self,
        out: &mut Vec<u8>,
        fill: impl FnOnce(&mut Vec<u8>) -> Encoded,
    ) -> Encoded {
        out.put(&self.held);
        let before = (self.held.len() / 2) as u8;
        self.held.clear();
        self.held.put(&[before, 0]);
        fill(&mut self.held)?;
        self.held.align(2);
        self.held[1] = words("size of a matching record", self.held.len(), 8)? as u8;
        self.totals = Totals {
            bytes: self.totals.bytes + self.held.len() as u64,
            largest: self.totals.largest.max(self.held.len()),
            count: bits(
                "number of matching records",
                u64::from(self.totals.count) + 1,
                32,
            )?,
        };
        Ok(())
    }

    pub fn finish(mut self, out: &mut Vec<u8>) -> Totals {
        if let Some(own_size) = self.held.get_mut(1) {
            *own_size = 0;
        }
        out.put(&self.held);
        self.totals
    }
}

/// Reads a frame's matching records in turn, and checks their chain.
pub(crate) struct Records<'a> {
    file: &'a DiscFile,
    frame: Frame,
    noun: &'static str,
    /// What was read so far.
    pub seen: Totals,
    size_before: usize,
    buffer: Vec<u8>,
    buffer_start: u64,
}

impl<'a> Records<'a> {
    pub fn new(file: &'a DiscFile, frame: Frame, noun: &'static str) -> Self {
        Self {
            file,
            frame,
            noun,
            seen: Totals::default(),
            size_before: 0,
            buffer: Vec::new(),
            buffer_start: frame.records_start,
        }
    }

    /// Runs `decode` on the fields after the next record's two sizes.
    pub fn next<T>(&mut self, decode: impl FnOnce(&mut Cursor) -> Decoded<T>) -> Result<Option<T>> {
        let (stated, start) = (self.frame.totals, self.frame.records_start);
        let (at, end) = (start + self.seen.bytes, start + stated.bytes);
        if at == end {
            if self.seen == stated && stated.count > 0 {
                return Ok(None);
            }
            let message = format!(
                "there are {} records of up to {} bytes, but the search record has {} of up to {}",
                self.seen.count, self.seen.largest, stated.count, stated.largest
            );
            let fault = Fault::new(SEARCH_CHAIN, self.file.name(), start, message);
            return Err(Box::new(fault.within(format_args!("{}s", self.noun))).into());
        }
        let wanted = end.min(at + LARGEST_RECORD as u64);
        if wanted > self.buffer_start + self.buffer.len() as u64 {
            self.buffer = self.file.read(at, READ_SIZE.min(end - at) as usize)?;
            self.buffer_start = at;
        }
        let bytes = &self.buffer[(at - self.buffer_start) as usize..][..(wanted - at) as usize];
        let mut cursor = Cursor::in_file(bytes, self.file.name(), at);
        let step = format_args!("{} {}", self.noun, self.seen.count);
        let (value, size) = cursor.within(step, |cursor| {
            let [before, own] = cursor.array("sizes")?.map(|words| 2 * usize::from(words));
            let sizes = *cursor;
            let value = decode(cursor)?;
            let size = cursor.position().next_multiple_of(2);
            let expected = if at + size as u64 == end { 0 } else { size };
            if [before, own] != [self.size_before, expected] {
                let message = format!(
                    "it gives {before} bytes for the record before and {own} for itself, not {} and {expected}",
                    self.size_before
                );
                return Err(sizes.fault(SEARCH_CHAIN, message));
            }
            Ok((value, size))
        })?;
        self.size_before = size;
        self.seen = Totals {
            bytes: self.seen.bytes + size as u64,
            largest: self.seen.largest.max(size),
            count: self.seen.count + 1,
        };
        Ok(Some(value))
    }
}
