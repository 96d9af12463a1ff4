//! What something is called, in one language or several.

use bincode::de::BorrowDecoder;
use bincode::enc::Encoder;
use bincode::error::{DecodeError, EncodeError};
use bincode::{BorrowDecode, Decode, Encode};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::short_text::ShortText;

/// A name and its fallbacks in other languages, best first.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Encode, Decode)]
pub struct Name(ShortText);

/// A name that lies elsewhere, such as in a record.
#[derive(Clone, Copy, Debug, Default, Eq, Hash)]
#[allow(clippy::derived_hash_with_manual_eq)]
pub struct NameRef<'a>(pub(crate) &'a str);

/// Control characters never reach a name. Of several spellings, each stands behind this one.
const SEPARATOR: char = '\u{1f}';

impl Name {
    /// A name from its spellings, best first. Blank and repeated ones are left out.
    pub fn new<'a>(spellings: impl IntoIterator<Item = &'a str>) -> Self {
        let mut name = Self::default();
        for spelling in spellings {
            let spelling = printable(spelling);
            if !spelling.is_empty() && name.spellings().all(|known| known != spelling) {
                let all = &mut name.0.0;
                if !all.is_empty() {
                    if !all.starts_with(SEPARATOR) {
                        all.insert(0, SEPARATOR);
                    }
                    all.push(SEPARATOR);
                }
                all.push_str(&spelling);
            }
        }
        name
    }

    /// The preferred spelling; empty if there is no name.
    #[inline]
    pub fn best(&self) -> &str {
        self.borrowed().best()
    }

    /// Every spelling, best first.
    pub fn spellings(&self) -> impl Iterator<Item = &str> {
        self.borrowed().spellings()
    }

    /// The same name, without owning it.
    #[doc(hidden)]
    #[inline]
    pub fn borrowed(&self) -> NameRef<'_> {
        NameRef(&self.0)
    }

    pub(crate) fn size(&self) -> usize {
        self.0.len()
    }

    /// Whether there is no name.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<'a> NameRef<'a> {
    /// See [`Name::best`].
    #[inline]
    pub fn best(self) -> &'a str {
        match self.0.starts_with(SEPARATOR) {
            true => self.spellings().next().unwrap_or_default(),
            false => self.0,
        }
    }

    /// See [`Name::spellings`].
    #[inline]
    pub fn spellings(self) -> impl Iterator<Item = &'a str> {
        let mut rest = self.0;
        std::iter::from_fn(move || {
            let Some(several) = rest.strip_prefix(SEPARATOR) else {
                return Some(std::mem::take(&mut rest)).filter(|it| !it.is_empty());
            };
            let end = memchr::memchr(SEPARATOR as u8, several.as_bytes());
            let spelling;
            (spelling, rest) = several.split_at(end.unwrap_or(several.len()));
            Some(spelling)
        })
    }

    /// See [`Name::is_empty`].
    #[inline]
    pub fn is_empty(self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn to_name(self) -> Name {
        Name(self.0.into())
    }
}

/// The C library is slow to compare empty texts.
impl PartialEq for NameRef<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.0.len() == other.0.len() && (self.is_empty() || self.0 == other.0)
    }
}

impl Encode for NameRef<'_> {
    #[inline]
    fn encode<E: Encoder>(&self, encoder: &mut E) -> Result<(), EncodeError> {
        self.0.encode(encoder)
    }
}

impl<'a, C> BorrowDecode<'a, C> for NameRef<'a> {
    #[inline]
    fn borrow_decode<D: BorrowDecoder<'a, Context = C>>(
        decoder: &mut D,
    ) -> Result<Self, DecodeError> {
        BorrowDecode::borrow_decode(decoder).map(Self)
    }
}

/// The text on one line, composed, and without the space around it.
pub(crate) fn printable(text: &str) -> std::borrow::Cow<'_, str> {
    // These bytes make the letters below the loose accents, without any control or odd space.
    let is_plain = |byte| matches!(byte, b' '..=b'~' | 0x80..=0xBF | 0xC3..=0xCB);
    if text.bytes().fold(true, |all, byte| all & is_plain(byte)) {
        return text.trim_ascii().into();
    }
    let text = text.trim_matches(|c: char| c.is_whitespace() || c.is_control());
    let is_odd_space = |c: char| c.is_control() || c == '\u{a0}';
    // No character set but UTF-8 has the loose accents that macOS saves.
    if text.contains(is_odd_space) || !(text.is_ascii() || is_nfc(text)) {
        text.replace(is_odd_space, " ").nfc().collect()
    } else {
        text.into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_keeps_each_spelling_once_and_on_one_line() {
        let name = Name::new(["", " Ħamrun ", "Ħamrun", "Ham\u{1f}run\n"]);
        assert_eq!(name.spellings().collect::<Vec<_>>(), ["Ħamrun", "Ham run"]);
        assert_eq!(name.best(), "Ħamrun");
    }
}
