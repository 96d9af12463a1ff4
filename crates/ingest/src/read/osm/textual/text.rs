//! The text of an XML or JSON file: unpacked, decoded, and with its lines counted.

use std::io::{self, BufRead, BufReader, Read};

use quick_xml::encoding::DecodingReader;

const GZIP: &[u8] = &[0x1f, 0x8b];
const BZIP2: &[u8] = b"BZh";

/// No tag of a real file comes close; without a limit, one endless tag would fill the memory.
const PIECE_LIMIT: usize = 16 << 20;

/// Whether these could be the first bytes of an XML or JSON file, packed or not.
pub(in crate::read::osm) fn starts(bytes: &[u8]) -> bool {
    [GZIP, BZIP2, b"<", b"{", b"\xef\xbb\xbf<"]
        .iter()
        .any(|start| bytes.starts_with(start))
}

/// The file as UTF-8, if it has a byte-order mark or until it declares another encoding.
pub(super) fn plain_text<'a>(mut file: impl BufRead + Send + 'a) -> io::Result<Text<'a>> {
    let start = file.fill_buf()?;
    let unpacked: Box<dyn BufRead + Send> = if start.starts_with(GZIP) {
        Box::new(BufReader::new(flate2::bufread::MultiGzDecoder::new(file)))
    } else if start.starts_with(BZIP2) {
        Box::new(BufReader::new(bzip2::bufread::MultiBzDecoder::new(file)))
    } else {
        Box::new(file)
    };
    Ok(Text {
        decoder: DecodingReader::new(unpacked),
        line: 1,
        piece: 0,
        piece_limit: PIECE_LIMIT,
    })
}

pub(super) struct Text<'a> {
    pub(super) decoder: DecodingReader<Box<dyn BufRead + Send + 'a>>,
    pub(super) line: u64,
    /// Bytes read since the parser last had a whole tag.
    pub(super) piece: usize,
    pub(super) piece_limit: usize,
}

impl Text<'_> {
    /// An error is left for the parser to meet again.
    pub(super) fn is_json(&mut self) -> bool {
        (self.fill_buf()).is_ok_and(|start| start.trim_ascii_start().starts_with(b"{"))
    }
}

impl Read for Text<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = self.fill_buf()?.read(buffer)?;
        self.consume(size);
        Ok(size)
    }
}

impl BufRead for Text<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.piece > self.piece_limit {
            return Err(io::Error::other(format!(
                "one tag or text is over the limit of {} bytes",
                self.piece_limit
            )));
        }
        self.decoder.fill_buf()
    }

    fn consume(&mut self, size: usize) {
        if size > 0 {
            let bytes = self.decoder.fill_buf().unwrap_or_default();
            self.line += bytes
                .iter()
                .take(size)
                .filter(|&&byte| byte == b'\n')
                .count() as u64;
            self.piece += size;
            self.decoder.consume(size);
        }
    }
}
