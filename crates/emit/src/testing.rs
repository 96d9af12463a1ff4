//! Helpers for this crate's tests.

/// The bytes of hexadecimal text; white space is free.
pub(crate) fn hex(text: &str) -> Vec<u8> {
    let digits: Vec<u8> = text
        .bytes()
        .filter(|byte| !byte.is_ascii_whitespace())
        .collect();
    assert!(
        digits.len().is_multiple_of(2),
        "odd number of hexadecimal digits"
    );
    digits
        .chunks(2)
        .map(|pair| u8::from_str_radix(str::from_utf8(pair).unwrap(), 16).unwrap())
        .collect()
}

/// Compares bytes with hexadecimal text, and shows the 16-byte lines that differ.
#[track_caller]
pub(crate) fn assert_bytes(found: &[u8], expected: &str) {
    let expected = hex(expected);
    let line = |bytes: &[u8], start: usize| -> String {
        bytes
            .iter()
            .skip(start)
            .take(16)
            .map(|byte| format!("{byte:02X} "))
            .collect()
    };
    let difference: String = (0..found.len().max(expected.len()))
        .step_by(16)
        .map(|start| (start, line(&expected, start), line(found, start)))
        .filter(|(_, expected, found)| expected != found)
        .map(|(start, expected, found)| format!("{start:6} - {expected}\n       + {found}\n"))
        .collect();
    assert!(
        difference.is_empty(),
        "bytes differ (- expected, + found):\n{difference}"
    );
}
