//! Delimited text as people save it: any delimiter, and perhaps a title above the header.

use std::cell::Cell;
use std::io::{self, BufRead, Read};

use crate::Result;
use crate::read::gis::tables::record::trim;
use crate::read::gis::tables::text::{TextInput, count_lines};
use crate::read::gis::values::limits;

/// How far down the header may lie.
const TITLE_LINES: usize = 100;
/// Put after the text. It ends the last line, and a quote that is still open swallows it.
const ENDING: &[u8] = b"\n\0\n";
const DELIMITERS: [u8; 4] = *b"|\t;,";

pub(crate) struct Delimited {
    pub(crate) text: TextInput,
    pub(crate) header: Vec<String>,
    pub(crate) delimiter: u8,
    /// The lines down to the header's last.
    lines_above_rows: u64,
}

impl Delimited {
    /// Takes the first line that `is_header` accepts for the header; failing that, the widest of the first lines.
    pub(crate) fn open(text: TextInput, is_header: impl Fn(&[String]) -> bool) -> Result<Self> {
        let head = text.head()? + "\n";
        let mut best = Self {
            text,
            header: Vec::new(),
            delimiter: b',',
            lines_above_rows: 0,
        };
        let mut best_rank = None;
        for delimiter in DELIMITERS {
            let mut reader = reader(delimiter, head.as_bytes());
            let mut record = csv::StringRecord::new();
            for _ in 0..TITLE_LINES {
                if !reader.read_record(&mut record).unwrap_or(false) {
                    break;
                }
                let mut header: Vec<_> = record
                    .iter()
                    .map(|name| unquoted(name).to_owned())
                    .collect();
                header.truncate(
                    header
                        .iter()
                        .rposition(|name| !name.is_empty())
                        .map_or(0, |last| last + 1),
                );
                let lines = reader.position().line() - 1;
                // A title may mention the columns too, but its "names" are long or it is a comment.
                let is_prose = header
                    .iter()
                    .all(|name| name.split_whitespace().count() > 2)
                    || header.first().is_some_and(|name| name.starts_with("# "));
                let (width, earliness) = (header.len() as i64, -(lines as i64));
                let accepted = is_header(&header);
                let rank = Some(if accepted {
                    (1 + u8::from(!is_prose), earliness, width)
                } else {
                    (0, width, earliness)
                });
                if rank > best_rank {
                    (
                        best_rank,
                        best.header,
                        best.delimiter,
                        best.lines_above_rows,
                    ) = (rank, header, delimiter, lines);
                }
            }
        }
        Ok(best)
    }

    /// Gives each row below the header to `visit` with its line and the fraction read, while it returns true.
    pub(crate) fn scan(
        &self,
        mut visit: impl FnMut(&csv::ByteRecord, u64, f64) -> bool,
    ) -> Result<()> {
        let input = &self.text.input;
        let (mut stream, gauge) = self.text.open()?;
        for _ in 0..self.lines_above_rows {
            stream
                .skip_until(b'\n')
                .map_err(|cause| input.unreadable(cause))?;
        }
        let row_bytes = Cell::new(0);
        let mut reader = reader(
            self.delimiter,
            Metered {
                stream: stream.chain(ENDING),
                row_bytes: &row_bytes,
            },
        );
        let mut record = csv::ByteRecord::new();
        loop {
            let line_before = self.lines_above_rows + reader.position().line();
            match reader
                .read_byte_record(&mut record)
                .map_err(csv::Error::into_kind)
            {
                Ok(true) => row_bytes.set(0),
                Ok(false) => return Ok(()),
                Err(csv::ErrorKind::Io(cause)) if row_bytes.get() <= limits::ROW_BYTES => {
                    return Err(input.unreadable(cause));
                }
                Err(_) => {
                    return Err(
                        input.fault(format!("line {line_before}: {}", limits::row_too_large()))
                    );
                }
            }
            let inner_lines = count_lines(record.as_slice()) as u64;
            let line = (self.lines_above_rows + reader.position().line() - 1 - inner_lines)
                .max(line_before);
            if record.len() == 1 && &record[0] == ENDING.trim_ascii() {
                continue;
            }
            if inner_lines > 0 && self.swallows_rows(&record) {
                return Err(input.fault(format!("line {line}: a quote is opened and not closed")));
            }
            if record.len() > limits::FIELDS {
                return Err(input.fault(format!("line {line} {}", limits::too_many_fields())));
            }
            if !visit(&record, line, gauge.fraction()) {
                return Ok(());
            }
        }
    }

    /// Whether a record of several lines owes them to an open quote. Those rows must not vanish
    /// as one bad row, or as part of a name.
    fn swallows_rows(&self, record: &csv::ByteRecord) -> bool {
        let is_row =
            |line: &[u8]| line.split(|&byte| byte == self.delimiter).count() == self.header.len();
        // The next row's opening quote has closed it, and left that row's closing quote over.
        let holds_row = |cell: &[u8]| {
            cell.ends_with(b"\"") && cell.split(|&byte| byte == b'\n').skip(1).any(is_row)
        };
        let mut spare = record.iter().skip(self.header.len());
        record.as_slice().ends_with(ENDING)
            || record.len() < self.header.len()
            || spare.any(|cell| !cell.trim_ascii().is_empty())
            || record.iter().any(holds_row)
    }
}

/// Without padding, and without the quotes that a space after the delimiter hides from the reader.
pub(crate) fn unquoted(cell: &str) -> &str {
    let inner = cell
        .starts_with(' ')
        .then(|| trim(cell).strip_prefix('"')?.strip_suffix('"'))
        .flatten();
    trim(inner.unwrap_or(cell))
}

fn reader<R: Read>(delimiter: u8, stream: R) -> csv::Reader<R> {
    csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(stream)
}

/// Fails once the open row has outgrown the limit.
struct Metered<'a, R> {
    stream: R,
    row_bytes: &'a Cell<usize>,
}

impl<R: Read> Read for Metered<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        /// The reader spends a word on each field, so delimiters weigh more than text.
        const DELIMITER_WEIGHT: usize = 7;
        let size = self.stream.read(buffer)?;
        let empty_fields = buffer[..size]
            .windows(2)
            .filter(|pair| pair[0] == pair[1] && DELIMITERS.contains(&pair[0]))
            .count();
        self.row_bytes
            .set(self.row_bytes.get() + size + DELIMITER_WEIGHT * empty_fields);
        if self.row_bytes.get() > limits::ROW_BYTES {
            Err(io::ErrorKind::InvalidData.into())
        } else {
            Ok(size)
        }
    }
}
