//! Text files as people save them, read as UTF-8 with plain line ends.

use std::io::{self, BufRead, Read};

use encoding_rs::{Decoder, DecoderResult, UTF_8, UTF_16BE, UTF_16LE};

use super::input::{Gauge, Input};
use crate::Result;
use crate::read::gis::values::code_page::CodePage;
use crate::read::gis::values::limits;

/// A text input and the code page that the project gives it, if any.
#[derive(Clone)]
pub(crate) struct TextInput {
    pub(crate) input: Input,
    pub(crate) code_page: Option<CodePage>,
}

impl TextInput {
    pub(crate) fn open(&self) -> Result<(TextReader<impl BufRead + use<>>, Gauge)> {
        let (stream, gauge) = self.input.open()?;
        let reader = TextReader::new(stream, self.code_page)
            .map_err(|cause| self.input.unreadable(cause))?;
        Ok((reader, gauge))
    }

    /// The start of the text, up to the first bytes that cannot be decoded.
    pub(crate) fn head(&self) -> Result<String> {
        let mut head = Vec::new();
        let outcome = self
            .open()?
            .0
            .take(limits::SIDE_FILE_BYTES)
            .read_to_end(&mut head);
        match outcome {
            Err(cause) if head.is_empty() => Err(self.input.unreadable(cause)),
            _ => Ok(String::from_utf8_lossy(&head).into_owned()),
        }
    }
}

enum Decoding {
    Web(Decoder),
    Dos(CodePage),
}

/// Decodes a stream, drops its byte-order mark and turns CR and CRLF into LF.
pub(crate) struct TextReader<R> {
    stream: R,
    decoding: Decoding,
    text: Vec<u8>,
    taken: usize,
    lines: usize,
    after_return: bool,
    state: State,
}

#[derive(PartialEq)]
enum State {
    Reading,
    Malformed,
    Ended,
}

impl<R: BufRead> TextReader<R> {
    fn new(mut stream: R, code_page: Option<CodePage>) -> io::Result<Self> {
        let (marked, mark_size) = match stream.fill_buf()? {
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
                return Err(io::Error::other("the text is UTF-32; save it as UTF-8"));
            }
            [0xef, 0xbb, 0xbf, 0xef, 0xbb, 0xbf, ..] => (Some(UTF_8), 6),
            [0xef, 0xbb, 0xbf, ..] => (Some(UTF_8), 3),
            [0xff, 0xfe, ..] => (Some(UTF_16LE), 2),
            [0xfe, 0xff, ..] => (Some(UTF_16BE), 2),
            [1..=255, 0, 1..=255, 0, ..] => (Some(UTF_16LE), 0),
            [0, 1..=255, 0, 1..=255, ..] => (Some(UTF_16BE), 0),
            _ => (None, 0),
        };
        stream.consume(mark_size);
        let decoding = match marked
            .map(CodePage::Web)
            .or(code_page)
            .unwrap_or(CodePage::UTF_8)
        {
            CodePage::Web(encoding) => Decoding::Web(encoding.new_decoder_without_bom_handling()),
            dos => Decoding::Dos(dos),
        };
        Ok(Self {
            stream,
            decoding,
            text: Vec::new(),
            taken: 0,
            lines: 0,
            after_return: false,
            state: State::Reading,
        })
    }

    fn refill(&mut self) -> io::Result<()> {
        let bytes = self.stream.fill_buf()?;
        let last = bytes.is_empty();
        let (outcome, read) = match &mut self.decoding {
            Decoding::Web(decoder) => {
                self.text.resize(bytes.len() + 16, 0);
                let (outcome, read, written) =
                    decoder.decode_to_utf8_without_replacement(bytes, &mut self.text, last);
                self.text.truncate(written);
                (outcome, read)
            }
            Decoding::Dos(code_page) => {
                self.text = code_page.decode(bytes).0.into_owned().into_bytes();
                (DecoderResult::InputEmpty, bytes.len())
            }
        };
        self.stream.consume(read);
        self.taken = 0;
        self.state = match outcome {
            DecoderResult::Malformed(..) => State::Malformed,
            _ if last => State::Ended,
            _ => State::Reading,
        };
        if self.after_return || self.text.contains(&b'\r') {
            self.text.retain_mut(|byte| {
                let ends_crlf = *byte == b'\n' && self.after_return;
                self.after_return = *byte == b'\r';
                if self.after_return {
                    *byte = b'\n';
                }
                !ends_crlf
            });
        }
        self.lines += count_lines(&self.text);
        Ok(())
    }

    fn malformed(&self) -> io::Error {
        let name = match &self.decoding {
            Decoding::Web(decoder) => decoder.encoding().name(),
            Decoding::Dos(_) => "DOS",
        };
        io::Error::other(format!(
            "line {} is not {name} text; save the file as UTF-8, or set the source's `encoding` to its code page, {}",
            self.lines + 1,
            CodePage::EXAMPLES
        ))
    }
}

pub(crate) fn count_lines(text: &[u8]) -> usize {
    text.iter().filter(|&&byte| byte == b'\n').count()
}

impl<R: BufRead> BufRead for TextReader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.taken == self.text.len() {
            match self.state {
                State::Reading => self.refill()?,
                State::Malformed => return Err(self.malformed()),
                State::Ended => break,
            }
        }
        Ok(&self.text[self.taken..])
    }

    fn consume(&mut self, size: usize) {
        self.taken += size;
    }
}

impl<R: BufRead> Read for TextReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = self.fill_buf()?.read(buffer)?;
        self.consume(size);
        Ok(size)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Reads through a tiny buffer, so that characters and line ends straddle its border.
    fn read(bytes: &[u8], code_page: Option<CodePage>) -> io::Result<String> {
        io::read_to_string(TextReader::new(
            io::BufReader::with_capacity(5, bytes),
            code_page,
        )?)
    }

    #[test]
    fn every_way_to_save_a_text_reads_alike() {
        let windows = "abcd\r\nCôte\rd\r\n\r\n";
        let little: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = windows.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let marked = [
            [b"\xef\xbb\xbf", windows.as_bytes()].concat(),
            [&[0xff, 0xfe], &little[..]].concat(),
        ];
        for bytes in marked.into_iter().chain([little, big, windows.into()]) {
            assert_eq!(read(&bytes, None).unwrap(), "abcd\nCôte\nd\n\n");
        }
        assert_eq!(
            read(b"C\xf4te", Some(CodePage::WINDOWS_1252)).unwrap(),
            "Côte"
        );
    }

    #[test]
    fn an_undeclared_code_page_is_an_error_with_its_line_and_the_key_to_set() {
        let message = read(b"a\nb\nC\xf4te\n", None).unwrap_err().to_string();
        assert!(
            message.contains("line 3") && message.contains("`encoding`"),
            "{message}"
        );
    }
}
