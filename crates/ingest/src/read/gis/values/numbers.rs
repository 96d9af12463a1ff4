//! Numbers as people write them in any locale.

use std::borrow::Cow;

/// Takes a decimal point or comma, and whatever else groups the thousands. One mark is a decimal one.
pub(crate) fn decimal(text: &str) -> Option<f64> {
    let parsed = text.parse().ok().or_else(|| {
        let mut plain = plain(text);
        let last = plain.chars().rfind(|&c| c == '.' || c == ',');
        let decimal = last.filter(|&mark| plain.matches(mark).count() == 1);
        plain.retain(|c| Some(c) == decimal || !matches!(c, '.' | ','));
        plain.replace(',', ".").parse().ok()
    });
    parsed.filter(|number: &f64| number.is_finite())
}

/// Like [`decimal`] for a count, in which one of these marks before three digits groups thousands.
pub(crate) fn count(text: &str, marks: &[char]) -> Option<f64> {
    match text.split_once(marks) {
        Some((thousands, rest))
            if is_digits(thousands)
                && thousands.len() <= 3
                && is_digits(rest)
                && rest.len() == 3 =>
        {
            format!("{thousands}{rest}").parse().ok()
        }
        _ => decimal(text),
    }
}

/// `5.0` and `5,00` as `5`, like the number in a typed format. `5.000` may be five thousand, and stays.
pub(crate) fn without_zero_fraction(text: &str) -> &str {
    let is_nil = |fraction: &str| {
        !matches!(fraction.len(), 0 | 3) && fraction.bytes().all(|byte| byte == b'0')
    };
    match text.split_once(['.', ',']) {
        Some((whole, fraction))
            if is_digits(whole.strip_prefix('-').unwrap_or(whole)) && is_nil(fraction) =>
        {
            whole
        }
        _ => text,
    }
}

/// An id as it is compared: `101.0` and a spreadsheet's `1.01E+02` are both `101`.
pub(crate) fn plain_id(text: &str) -> Cow<'_, str> {
    const MOST_DIGITS: usize = 20;
    let spelled_out = || {
        let (mantissa, exponent) = text.split_once("E+").or_else(|| text.split_once("e+"))?;
        let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
        let places = exponent
            .parse()
            .ok()
            .filter(|&it: &usize| it <= MOST_DIGITS)?;
        let fraction = fraction.trim_end_matches('0');
        let digits = format!("{whole}{fraction:0<places$}");
        (fraction.len() <= places && is_digits(&digits)).then_some(digits)
    };
    spelled_out().map_or(without_zero_fraction(text).into(), Cow::Owned)
}

pub(crate) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// In ASCII, without spaces, apostrophes and degree signs.
fn plain(text: &str) -> String {
    const FULL_WIDTH: u32 = 0xfee0;
    let ascii = |c: char| match c {
        '\u{2212}' => '-',
        '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(c) - FULL_WIDTH) as u8),
        _ => c,
    };
    text.trim_end_matches('°')
        .chars()
        .filter(|&c| !c.is_whitespace() && c != '\'')
        .map(ascii)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_reads_alike_in_every_locale() {
        for text in [
            "-1234.5",
            "-1234,5",
            "-1.234,5",
            "-1,234.5",
            "\u{2212}1\u{a0}234,5",
            "-1'234.5",
            "-1.2345E+03",
            "－１２３４．５",
        ] {
            assert_eq!(decimal(text), Some(-1234.5), "{text}");
        }
        assert_eq!(
            ["nan", "inf", "", "30 mph", "5°30'"].map(decimal),
            [None; 5]
        );
    }

    #[test]
    fn an_id_is_the_same_with_an_exponent_unless_it_is_no_whole_number() {
        let ids = [
            "1.01E+02",
            "1,010e+2",
            "101.0",
            "1e+05",
            "12E4",
            "1.015E+02",
        ];
        let plain = ["101", "101", "101", "100000", "12E4", "1.015E+02"];
        assert_eq!(ids.map(plain_id), plain);
    }

    #[test]
    fn three_digits_after_a_grouping_mark_are_thousands_only_in_a_count() {
        let read = [
            count("166,212", &[',']),
            count("166.212", &[',']),
            count("166.212", &[',', '.']),
            decimal("166,212"),
        ];
        assert_eq!(read, [166_212.0, 166.212, 166_212.0, 166.212].map(Some));
    }
}
