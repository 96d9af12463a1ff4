//! Head counts as people write them.

/// The zeros of the Arabic, Persian, Devanagari, Bengali, Thai and full-width digits.
const ZEROS: [char; 7] = ['0', '٠', '۰', '०', '০', '๐', '０'];
const SCALES: [(&[&str], f64); 4] = [
    (&["k", "thousand", "tsd", "mil", "тыс"], 1e3),
    (&["万", "萬"], 1e4),
    (&["lakh"], 1e5),
    (
        &[
            "m",
            "mn",
            "mio",
            "mln",
            "mill",
            "million",
            "millions",
            "millionen",
            "millones",
            "млн",
        ],
        1e6,
    ),
];

fn plain_digit(character: char) -> char {
    let digit = |&zero: &char| char::from_digit((character as u32).checked_sub(zero as u32)?, 10);
    ZEROS.iter().find_map(digit).unwrap_or(character)
}

/// The first number in a text such as `1 200 000`, `ca. 1.200`, `1,2 Mio` or `2011: 950`.
pub(super) fn read(text: &str) -> Option<f64> {
    let text: String = text.chars().map(plain_digit).collect();
    let is_unambiguous = !text.contains('.') || text.contains(['e', 'E']) || text.starts_with('-');
    if is_unambiguous && let Ok(number) = text.parse() {
        return Some(number);
    }
    let dated = text
        .split_once(": ")
        .filter(|(date, _)| !date.contains(' '));
    let text = dated.map_or(&*text, |(_, count)| count);
    let (first, mut rest) = digits(&text[text.find(|c: char| c.is_ascii_digit())?..]);
    let may_be_grouped = first.len() <= 3 && !first.starts_with('0');
    let mut whole = first.to_owned();
    let mut grouping = None;
    let sign = |mark: char| if mark.is_whitespace() { ' ' } else { mark };
    while let Some(mark) = rest.chars().next()
        && (mark.is_whitespace() || ",.'’_٬".contains(mark))
        && may_be_grouped
        && *grouping.get_or_insert(sign(mark)) == sign(mark)
    {
        let (number, after) = digits(&rest[mark.len_utf8()..]);
        // India groups all but the last three digits in twos.
        let is_pair = number.len() == 2 && mark == ',' && after.starts_with(',');
        let is_fraction = !mark.is_whitespace() && scale(after).is_some();
        if (number.len() != 3 && !is_pair) || is_fraction {
            break;
        }
        whole.push_str(number);
        rest = after;
    }
    let (fraction, rest) = rest
        .strip_prefix(['.', ',', '٫'])
        .map_or(("", rest), digits);
    let number: f64 = format!("{whole}.{fraction}0").parse().ok()?;
    Some(number * scale(rest).unwrap_or(1.0))
}

fn digits(text: &str) -> (&str, &str) {
    text.split_at(
        text.find(|c: char| !c.is_ascii_digit())
            .unwrap_or(text.len()),
    )
}

/// What the word that follows a number multiplies it by.
fn scale(rest: &str) -> Option<f64> {
    let mut words = rest
        .trim_start()
        .split(|c: char| !c.is_alphabetic() || c == '人');
    let word = words.next()?.to_lowercase();
    let found = SCALES.iter().find(|(words, _)| words.contains(&&*word));
    found.map(|&(_, factor)| factor)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_population_is_read_in_each_notation() {
        for text in [
            "1200000",
            "1200000.0",
            "1.2e6",
            "1 200 000",
            "1\u{a0}200\u{202f}000",
            "1,200,000",
            "1.200.000",
            "1'200'000",
            "12,00,000",
            "1,200,000.00",
            "1.200.000,00",
            "~1200000",
            "ca. 1 200 000",
            "1200000 (2011)",
            "1200000;1300000",
            "1200000-1300000",
            "1,200,000 2011",
            "2011: 1200000",
            "1.2 million",
            "1,2 Mio.",
            "1.200M",
            "1200k",
            "120万人",
            "۱٬۲۰۰٬۰۰۰",
        ] {
            assert_eq!(read(text).map(f64::round), Some(1.2e6), "{text}");
        }
    }

    #[test]
    fn only_groups_of_three_digits_are_thousands() {
        let numbers = ["12.345", "12.5", "0.125", "1234.567", "many"].map(read);
        assert_eq!(
            numbers,
            [Some(12345.0), Some(12.5), Some(0.125), Some(1234.567), None]
        );
    }
}
