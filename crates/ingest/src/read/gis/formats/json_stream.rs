//! Cuts a stream of GeoJSON into features without parsing them.
//!
//! The stream is any sequence of collections, arrays of features, and single features.

use std::io::{self, BufRead, Read};

use crate::read::gis::tables::text::count_lines;
use crate::read::gis::values::limits;

const RECORD_SEPARATOR: u8 = 0x1e;

/// A piece of the stream, as JSON text.
pub(crate) enum Piece<'a> {
    /// An element of a collection or array.
    Member(&'a [u8]),
    /// An object that stands alone, and whether it fits on one line.
    Single(&'a [u8], bool),
    /// A collection's `crs`.
    Crs(&'a [u8]),
}

pub(crate) struct JsonStream<R> {
    stream: R,
    line: usize,
}

impl<R: BufRead> JsonStream<R> {
    pub(crate) fn new(stream: R) -> Self {
        Self { stream, line: 1 }
    }

    /// Gives each piece to `visit` while it returns true.
    pub(crate) fn pieces(&mut self, visit: &mut dyn FnMut(Piece) -> bool) -> io::Result<()> {
        let mut buffer = Vec::new();
        while let Some(byte) = self.peek()? {
            let more = match byte {
                b'[' => self.members(visit)?,
                b'{' => self.object(&mut buffer, visit)?,
                _ => return Err(self.malformed("expected a GeoJSON object")),
            };
            if !more {
                break;
            }
        }
        Ok(())
    }

    /// Gives each line, or each record of RFC 8142, to `visit` with its line while it returns true.
    ///
    /// Unlike [`Self::pieces`], it finds the next feature after a broken one.
    pub(crate) fn lines(&mut self, visit: &mut dyn FnMut(&[u8], u64) -> bool) -> io::Result<()> {
        let mut buffer = Vec::new();
        while self.stream.fill_buf()?.first() == Some(&b'\n') {
            self.stream.consume(1);
            self.line += 1;
        }
        let end = if self.stream.fill_buf()?.first() == Some(&RECORD_SEPARATOR) {
            RECORD_SEPARATOR
        } else {
            b'\n'
        };
        while (&mut self.stream)
            .take(limits::ROW_BYTES as u64 + 1)
            .read_until(end, &mut buffer)?
            > 0
        {
            if buffer.len() > limits::ROW_BYTES {
                return Err(self.malformed(&limits::row_too_large()));
            }
            let start = buffer.iter().position(|&byte| !is_filler(byte));
            let last = buffer.iter().rposition(|&byte| !is_filler(byte));
            if let (Some(start), Some(last)) = (start, last)
                && !visit(&buffer[start..=last], self.line as u64)
            {
                break;
            }
            self.line += count_lines(&buffer);
            buffer.clear();
        }
        Ok(())
    }

    fn members(&mut self, visit: &mut dyn FnMut(Piece) -> bool) -> io::Result<bool> {
        self.stream.consume(1);
        let mut buffer = Vec::new();
        while self.require()? != b']' {
            buffer.clear();
            self.value(&mut buffer)?;
            if !visit(Piece::Member(&buffer)) {
                return Ok(false);
            }
        }
        self.stream.consume(1);
        Ok(true)
    }

    fn object(
        &mut self,
        buffer: &mut Vec<u8>,
        visit: &mut dyn FnMut(Piece) -> bool,
    ) -> io::Result<bool> {
        let (first_line, mut is_collection) = (self.line, false);
        self.stream.consume(1);
        buffer.clear();
        while self.require()? != b'}' {
            let key = buffer.len() + 1;
            buffer.push(if buffer.is_empty() { b'{' } else { b',' });
            self.value(buffer)?;
            if buffer[key] != b'"' || self.require()? != b':' {
                return Err(self.malformed("expected a key in double quotes and a colon"));
            }
            self.stream.consume(1);
            let [is_features, is_crs] = [&b"\"features\""[..], b"\"crs\""]
                .map(|name| buffer[key..].eq_ignore_ascii_case(name));
            if self.require()? == b'[' && is_features {
                is_collection = true;
                if !self.members(visit)? {
                    return Ok(false);
                }
                continue;
            }
            buffer.push(b':');
            let value = buffer.len();
            self.value(buffer)?;
            if is_crs && !visit(Piece::Crs(&buffer[value..])) {
                return Ok(false);
            }
        }
        self.stream.consume(1);
        buffer.push(b'}');
        Ok(is_collection || visit(Piece::Single(buffer, self.line == first_line)))
    }

    /// Appends the value that starts here.
    fn value(&mut self, buffer: &mut Vec<u8>) -> io::Result<()> {
        let (start, first_line) = (buffer.len(), self.line);
        let mut value = ValueEnd::default();
        loop {
            let bytes = self.stream.fill_buf()?;
            if bytes.is_empty() {
                return Err(self.malformed(&format!(
                    "the file is cut off, or what starts on line {first_line} is never closed"
                )));
            }
            let end = value.find(bytes);
            let size = end.unwrap_or(bytes.len());
            buffer.extend_from_slice(&bytes[..size]);
            self.stream.consume(size);
            self.line = first_line + value.lines;
            match (value.fault, end) {
                (Some(Fault::TooDeep), _) => {
                    return Err(self.malformed(&limits::nested_too_deeply()));
                }
                (Some(Fault::OpenString), _) => {
                    return Err(self.malformed("a string is not closed on its line"));
                }
                _ if buffer.len() > limits::ROW_BYTES => {
                    return Err(self.malformed(&limits::row_too_large()));
                }
                (_, Some(_)) if buffer.len() == start => {
                    return Err(self.malformed("expected a JSON value"));
                }
                (_, Some(_)) => return Ok(()),
                (_, None) => {}
            }
        }
    }

    /// The next byte that means something. Commas do not, so a spare or missing one does no harm.
    fn peek(&mut self) -> io::Result<Option<u8>> {
        loop {
            let bytes = self.stream.fill_buf()?;
            let size = bytes
                .iter()
                .position(|&byte| !is_filler(byte))
                .unwrap_or(bytes.len());
            let (next, ended) = (bytes.get(size).copied(), bytes.is_empty());
            self.line += count_lines(&bytes[..size]);
            self.stream.consume(size);
            if next.is_some() || ended {
                return Ok(next);
            }
        }
    }

    fn require(&mut self) -> io::Result<u8> {
        self.peek()?
            .ok_or_else(|| self.malformed("the file is cut off"))
    }

    fn malformed(&self, cause: &str) -> io::Error {
        io::Error::other(format!("line {}: {cause}", self.line))
    }
}

fn is_filler(byte: u8) -> bool {
    byte <= b' ' || byte == b','
}

#[derive(Clone, Copy)]
enum Fault {
    TooDeep,
    OpenString,
}

/// Follows strings and brackets to the end of one value.
#[derive(Default)]
struct ValueEnd {
    depth: usize,
    in_string: bool,
    escaped: bool,
    lines: usize,
    fault: Option<Fault>,
}

impl ValueEnd {
    /// How many of these bytes belong to the value, if it or a fault ends within them.
    fn find(&mut self, bytes: &[u8]) -> Option<usize> {
        for (index, &byte) in bytes.iter().enumerate() {
            match (self.in_string, byte) {
                (true, _) if self.escaped => self.escaped = false,
                (true, b'\\') => self.escaped = true,
                (true, b'\n') => self.fault = Some(Fault::OpenString),
                (true, b'"') if self.depth == 0 => return Some(index + 1),
                (_, b'"') => self.in_string = !self.in_string,
                (true, _) => {}
                (_, b'{' | b'[') if self.depth == limits::NESTING => {
                    self.fault = Some(Fault::TooDeep)
                }
                (_, b'{' | b'[') => self.depth += 1,
                (_, b'}' | b']' | b',' | b':' | ..=b' ') if self.depth == 0 => return Some(index),
                (_, b'}' | b']') if self.depth == 1 => return Some(index + 1),
                (_, b'}' | b']') => self.depth -= 1,
                (_, b'\n') => self.lines += 1,
                _ => {}
            }
            if self.fault.is_some() {
                return Some(index);
            }
        }
        None
    }
}
