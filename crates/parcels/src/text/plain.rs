//! Case and spacing.

use std::borrow::Cow;

/// Where a text has an `ı` or an `İ`, as Turkish does, an `i` keeps its dot.
pub(crate) fn capitals(text: &str) -> String {
    match text.contains(['ı', 'İ']) {
        true => text.replace('i', "İ").to_uppercase(),
        false => text.to_uppercase(),
    }
}

pub(super) fn cased(text: &str, upper_case: bool) -> Cow<'_, str> {
    if upper_case {
        capitals(text).into()
    } else {
        text.into()
    }
}

/// The text with single spaces between its words.
pub(super) fn tidied(text: &str) -> String {
    let words = text.split(|it: char| it.is_whitespace() || it.is_control());
    let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
    words.join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_capital_i_has_a_dot_only_in_a_text_that_tells_the_two_apart() {
        assert_eq!(
            ["Diyarbakır", "İzmir", "Rimini"].map(capitals),
            ["DİYARBAKIR", "İZMİR", "RIMINI"]
        );
    }
}
