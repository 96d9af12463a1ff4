//! The character sets that names can be written in, by the name that `CHCD` gives them.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;
use std::sync::OnceLock;

use encoding_rs::{EncoderResult, Encoding};
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Utf8,
    /// One byte a character.
    Single,
    /// One byte a character, and no character in 80 to 9F. The web's encodings fill those bytes
    /// from Windows code pages, which a reader of the ISO part would not show.
    Iso,
    /// One or two bytes a character.
    Double,
    /// One byte a character, but most vowels with a tone are the plain vowel and a tone mark.
    Toned,
}

/// The five tone marks of Vietnamese.
const TONES: [char; 5] = ['\u{300}', '\u{301}', '\u{303}', '\u{309}', '\u{323}'];

struct Definition {
    name: &'static str,
    aliases: &'static [&'static str],
    encoding: &'static Encoding,
    form: Form,
}

macro_rules! definitions {
    ($($name:literal, $encoding:ident, $form:ident, $aliases:expr;)*) => {
        &[$(Definition { name: $name, aliases: &$aliases, encoding: &encoding_rs::$encoding, form: Form::$form }),*]
    };
}

/// In order of preference where several hold the same names.
static DEFINITIONS: &[Definition] = definitions! {
    "ISO 8859-1", WINDOWS_1252_INIT, Iso, ["latin1", "ascii", "usascii"];
    "ISO 8859-2", ISO_8859_2_INIT, Iso, ["latin2"];
    "ISO 8859-9", WINDOWS_1254_INIT, Iso, ["latin5"];
    "ISO 8859-15", ISO_8859_15_INIT, Iso, ["latin9"];
    "ISO 8859-3", ISO_8859_3_INIT, Iso, ["latin3"];
    "ISO 8859-13", ISO_8859_13_INIT, Iso, ["latin7"];
    "ISO 8859-4", ISO_8859_4_INIT, Iso, ["latin4"];
    "ISO 8859-10", ISO_8859_10_INIT, Iso, ["latin6"];
    "ISO 8859-14", ISO_8859_14_INIT, Iso, ["latin8"];
    "ISO 8859-16", ISO_8859_16_INIT, Iso, ["latin10"];
    "ISO 8859-5", ISO_8859_5_INIT, Iso, ["cyrillic"];
    "ISO 8859-6", ISO_8859_6_INIT, Iso, ["arabic"];
    "ISO 8859-7", ISO_8859_7_INIT, Iso, ["greek"];
    "ISO 8859-8", ISO_8859_8_INIT, Iso, ["hebrew"];
    "ISO 8859-11", WINDOWS_874_INIT, Iso, ["tis620", "thai"];
    "Windows-1252", WINDOWS_1252_INIT, Single, ["cp1252"];
    "Windows-1250", WINDOWS_1250_INIT, Single, ["cp1250"];
    "Windows-1251", WINDOWS_1251_INIT, Single, ["cp1251"];
    "Windows-1256", WINDOWS_1256_INIT, Single, ["cp1256"];
    "Windows-1258", WINDOWS_1258_INIT, Toned, ["cp1258", "vietnamese"];
    "KOI8-R", KOI8_R_INIT, Single, [];
    "SJIS", SHIFT_JIS_INIT, Double, ["shiftjis", "cp932", "windows31j"];
    "GBK", GBK_INIT, Double, ["gb2312", "cp936"];
    "Big5", BIG5_INIT, Double, ["cp950"];
    "EUC-KR", EUC_KR_INIT, Double, ["cp949"];
    "UTF-8", UTF_8_INIT, Utf8, [];
};

const COUNT: usize = 26;
/// Characters are looked up in pages of this many, each worked out when it is first needed:
/// the libraries search their decoding tables to encode, which is slow for ideographs.
const PAGE: usize = 16;
/// Room is made for so many pages at a time.
const BOOK: usize = 64;
type Book = OnceLock<Box<[OnceLock<[u16; PAGE]>; BOOK]>>;
static BOOKS: [[Book; 0x1_0000 / PAGE / BOOK]; COUNT] =
    [const { [const { OnceLock::new() }; _] }; _];

/// The character set of a disc's names. Every set holds ASCII.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Charset(u8);

/// A name that stands for no known character set.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("unknown character set {0:?}; known are {known}", known = Charset::all().map(Charset::name).collect::<Vec<_>>().join(", "))]
pub struct UnknownCharset(String);

impl Charset {
    /// ISO 8859-1, the default, as on the commercial disc.
    pub const LATIN_1: Self = Self(0);
    /// UTF-8, which holds every name but which no known disc uses.
    pub const UTF_8: Self = Self(COUNT as u8 - 1);

    /// Every set.
    pub fn all() -> impl ExactSizeIterator<Item = Self> + Clone {
        (0..COUNT as u8).map(Self)
    }

    /// Every set but UTF-8, in order of preference where several hold the same names.
    pub fn legacy() -> impl ExactSizeIterator<Item = Self> + Clone {
        (0..Self::UTF_8.0).map(Self)
    }

    /// The set of this name. Case, spaces, hyphens and underscores do not count.
    pub fn from_name(name: &str) -> Option<Self> {
        let key = |name: &str| name.replace([' ', '-', '_'], "").to_ascii_lowercase();
        let wanted = key(name);
        Self::all()
            .find(|set| key(set.name()) == wanted || set.definition().aliases.contains(&&*wanted))
    }

    /// The value of `CHCD` in `METADATA.KWI`.
    pub fn name(self) -> &'static str {
        self.definition().name
    }

    /// Whether the set holds `character`.
    pub fn holds(self, character: char) -> bool {
        character.is_ascii() || self == Self::UTF_8 || self.code(character).is_some()
    }

    /// Whether the set holds every character of `text`.
    pub fn can_encode(self, text: &str) -> bool {
        text.is_ascii() || text.chars().all(|character| self.holds(character))
    }

    /// Appends `text` to `out`. If the set lacks a character, returns it and appends nothing.
    pub fn encode(self, text: &str, out: &mut Vec<u8>) -> Result<(), char> {
        if self == Self::UTF_8 || text.is_ascii() {
            out.extend_from_slice(text.as_bytes());
            return Ok(());
        }
        let start = out.len();
        for character in text.chars() {
            match if character.is_ascii() {
                Some(character as u16)
            } else {
                self.code(character)
            } {
                Some(code @ ..0x100) => out.push(code as u8),
                Some(code) => out.extend_from_slice(&code.to_be_bytes()),
                None => {
                    out.truncate(start);
                    return Err(character);
                }
            }
        }
        Ok(())
    }

    /// The text of `bytes`, with U+FFFD for whatever is not of the set.
    pub fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        let Definition { encoding, form, .. } = self.definition();
        let text = encoding.decode_without_bom_handling(bytes).0;
        if *form == Form::Toned && text.contains(TONES) {
            return text.nfc().collect();
        }
        let is_control = |byte: &u8| (0x80..0xA0).contains(byte);
        if *form != Form::Iso || !bytes.iter().any(is_control) {
            return text;
        }
        let known = |(character, byte)| {
            if is_control(byte) {
                char::REPLACEMENT_CHARACTER
            } else {
                character
            }
        };
        text.chars().zip(bytes).map(known).collect()
    }

    fn definition(self) -> &'static Definition {
        &DEFINITIONS[usize::from(self.0)]
    }

    /// The one or two bytes of a character beyond ASCII.
    fn code(self, character: char) -> Option<u16> {
        let (page, index) = (character as usize / PAGE, character as usize % PAGE);
        let book = BOOKS[usize::from(self.0)].get(page / BOOK);
        let code = match book.map(|it| it.get_or_init(|| Box::new([const { OnceLock::new() }; _])))
        {
            Some(pages) => pages[page % BOOK].get_or_init(|| {
                std::array::from_fn(|index| {
                    char::from_u32((page * PAGE + index) as u32)
                        .map_or(0, |character| self.look_up(character))
                })
            })[index],
            None => self.look_up(character),
        };
        (code != 0).then_some(code)
    }

    /// 0 if the set lacks the character.
    fn look_up(self, character: char) -> u16 {
        let whole = self.code_of(character.encode_utf8(&mut [0; 4]), character);
        if whole != 0 || self.definition().form != Form::Toned {
            return whole;
        }
        let (tone, vowel): (String, String) = character.nfd().partition(|it| TONES.contains(it));
        match vowel.starts_with(|letter| "aeiouyAEIOUY".contains(letter)) {
            true => self.code_of(&(vowel.nfc().collect::<String>() + &tone), character),
            false => 0,
        }
    }

    /// 0 unless the text reads back as the character: Shift JIS writes a yen sign as a backslash.
    fn code_of(self, text: &str, character: char) -> u16 {
        let mut bytes = [0; 8];
        let (result, _, length) = self
            .definition()
            .encoding
            .new_encoder()
            .encode_from_utf8_without_replacement(text, &mut bytes, true);
        let bytes = &bytes[..length];
        let is_sound = result == EncoderResult::InputEmpty
            && length <= 2
            && character != char::REPLACEMENT_CHARACTER
            && self.decode(bytes).chars().eq([character]);
        if is_sound {
            bytes
                .iter()
                .fold(0, |code, &byte| code << 8 | u16::from(byte))
        } else {
            0
        }
    }
}

impl fmt::Debug for Charset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl fmt::Display for Charset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Charset {
    type Err = UnknownCharset;

    fn from_str(name: &str) -> Result<Self, UnknownCharset> {
        Self::from_name(name).ok_or_else(|| UnknownCharset(name.to_owned()))
    }
}

impl TryFrom<String> for Charset {
    type Error = UnknownCharset;

    fn try_from(name: String) -> Result<Self, UnknownCharset> {
        name.parse()
    }
}

impl From<Charset> for String {
    fn from(charset: Charset) -> Self {
        charset.name().to_owned()
    }
}

impl JsonSchema for Charset {
    fn schema_name() -> Cow<'static, str> {
        "Charset".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({
            "description": "A character set. Case, spaces, hyphens and underscores in its name do not count.",
            "type": "string",
            "examples": Self::all().map(Self::name).collect::<Vec<_>>(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::hex;

    fn set(name: &str) -> Charset {
        name.parse().unwrap()
    }

    #[test]
    fn names_are_found_in_any_spelling() {
        assert_eq!(DEFINITIONS.len(), COUNT);
        assert!(Charset::all().all(|charset| set(charset.name()) == charset));
        assert_eq!(set("iso-8859-1"), Charset::LATIN_1);
        assert_eq!(set("utf8"), Charset::UTF_8);
        assert_eq!(set("Shift_JIS").name(), "SJIS");
        assert!(
            "EBCDIC"
                .parse::<Charset>()
                .unwrap_err()
                .to_string()
                .contains("ISO 8859-2")
        );
    }

    /// The bytes are those of `iconv`.
    #[test]
    fn texts_have_the_bytes_of_their_standard() {
        for (name, text, bytes) in [
            ("ISO 8859-1", "Straße", "53747261DF65"),
            ("ISO 8859-2", "Łódź", "A3F364BC"),
            ("ISO 8859-3", "Ħaż", "A161BF"),
            ("ISO 8859-5", "Москва", "BCDEE1DAD2D0"),
            ("ISO 8859-9", "İş", "DDFE"),
            ("ISO 8859-15", "Œ€", "BCA4"),
            ("Windows-1258", "Hà Nội", "48E0204EF4F269"),
            ("SJIS", "札幌ｱ", "8E44 9679 B1"),
            ("GBK", "安徽", "B0B2 BBD5"),
            ("Big5", "台北", "A578 A55F"),
            ("EUC-KR", "서울", "BCAD BFEF"),
            ("UTF-8", "é", "C3A9"),
        ] {
            let mut out = Vec::new();
            assert_eq!(set(name).encode(text, &mut out), Ok(()));
            assert_eq!(out, hex(bytes), "{name}");
            assert_eq!(set(name).decode(&out), text);
        }
    }

    #[test]
    fn latin_1_is_not_the_windows_code_page() {
        assert!(
            ('\u{A0}'..='\u{FF}')
                .all(|character| Charset::LATIN_1.code(character) == Some(character as u16))
        );
        assert!(!Charset::LATIN_1.can_encode("l’Église") && set("cp1252").can_encode("l’Église"));
        assert_eq!(Charset::LATIN_1.decode(b"\x80\xE9"), "\u{FFFD}é");
    }

    #[test]
    fn character_that_does_not_read_back_is_refused_and_nothing_is_appended() {
        let mut out = vec![1];
        assert_eq!(set("SJIS").encode("札¥", &mut out), Err('¥'));
        assert_eq!(set("GBK").encode("a😀", &mut out), Err('😀'));
        assert_eq!(out, [1]);
    }
}
