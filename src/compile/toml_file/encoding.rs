//! Text files as editors save them.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

#[derive(Debug, PartialEq, thiserror::Error)]
#[error("line {line} is not valid {encoding}; save the file as UTF-8")]
pub(super) struct Undecodable {
    line: usize,
    encoding: &'static str,
}

/// Decodes UTF-8 or UTF-16, drops byte-order marks and ends every line with LF.
///
/// Nothing in a file says which legacy code page it is in, so those are refused.
pub(super) fn decode(bytes: &[u8]) -> Result<String, Undecodable> {
    let encoding = match (Encoding::for_bom(bytes), bytes) {
        (Some((marked, _)), _) => marked,
        (None, [1..=127, 0, ..]) => UTF_16LE,
        (None, [0, 1..=127, ..]) => UTF_16BE,
        _ => UTF_8,
    };
    let (text, malformed) = encoding.decode_without_bom_handling(bytes);
    let text = text
        .trim_start_matches('\u{feff}')
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    let is_garbled = |c| c == '\0' || (malformed && c == char::REPLACEMENT_CHARACTER);
    match text.lines().position(|line| line.contains(is_garbled)) {
        Some(index) => Err(Undecodable {
            line: index + 1,
            encoding: encoding.name(),
        }),
        None => Ok(text),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "a = 1\nb = 'Żejtun 札幌'\n";

    #[test]
    fn marks_line_ends_and_utf_16_make_no_difference() {
        for mark in ["", "\u{feff}"] {
            for line_end in ["\n", "\r\n", "\r"] {
                let saved = format!("{mark}{}", TEXT.replace('\n', line_end));
                let little = saved.encode_utf16().flat_map(u16::to_le_bytes).collect();
                let big = saved.encode_utf16().flat_map(u16::to_be_bytes).collect();
                for bytes in [little, big, saved.into_bytes()] {
                    assert_eq!(decode(&bytes).as_deref(), Ok(TEXT));
                }
            }
        }
    }

    #[test]
    fn a_legacy_code_page_is_refused_with_its_line() {
        let refusal = decode(b"a = 1\nb = 'M\xfcnchen'\n").unwrap_err();
        assert_eq!(
            refusal.to_string(),
            "line 2 is not valid UTF-8; save the file as UTF-8"
        );
    }
}
