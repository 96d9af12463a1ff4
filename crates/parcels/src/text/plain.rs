//! Case and spacing.

use std::borrow::Cow;

pub(super) fn cased(text: &str, upper_case: bool) -> Cow<'_, str> {
    if upper_case {
        text.to_uppercase().into()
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
