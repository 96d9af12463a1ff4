//! Code pages: their many labels, and the DOS ones that `encoding_rs` lacks.

use std::borrow::Cow;

use encoding_rs::Encoding;

/// A way to turn bytes into text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum CodePage {
    Web(&'static Encoding),
    /// The characters of bytes 128 to 255.
    Dos(&'static str),
}

const DOS_437: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
    └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}";
const DOS_850: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
    └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}";
const DOS_852: &str = "ÇüéâäůćçłëŐőîŹÄĆÉĹĺôöĽľŚśÖÜŤťŁ×čáíóúĄąŽžĘę¬źČş«»░▒▓│┤ÁÂĚŞ╣║╗╝Żż┐\
    └┴┬├─┼Ăă╚╔╩╦╠═╬¤đĐĎËďŇÍÎě┘┌█▄ŢŮ▀ÓßÔŃńňŠšŔÚŕŰýÝţ´\u{ad}˝˛ˇ˘§÷¸°¨˙űŘř■\u{a0}";

impl CodePage {
    pub(crate) const UTF_8: Self = Self::Web(&encoding_rs::UTF_8_INIT);
    pub(crate) const WINDOWS_1252: Self = Self::Web(&encoding_rs::WINDOWS_1252_INIT);
    /// Shown wherever a label is asked for.
    pub(crate) const EXAMPLES: &str = "such as \"UTF-8\", \"windows-1252\", \"CP932\" or \"GBK\"";

    /// Takes the labels of the web, and those of `.cpg` files: `1252`, `ANSI 1251`, `CP932`, `88591`.
    pub(crate) fn from_label(label: &str) -> Option<Self> {
        let label = label.trim().to_ascii_lowercase();
        let bare: String = label.chars().filter(char::is_ascii_alphanumeric).collect();
        let prefixes = ["ansi", "oem", "cp", "windows", "win", "ibm", "ms", "iso"];
        let number = prefixes
            .iter()
            .find_map(|prefix| bare.strip_prefix(prefix))
            .unwrap_or(&bare);
        if let Some(part) = number.strip_prefix("8859") {
            return Self::from_web_label(&format!("iso-8859-{part}"));
        }
        match (number.parse(), bare.as_str()) {
            (Ok(number), _) => Self::from_number(number),
            (_, "utf8bom" | "utf8sig") => Some(Self::UTF_8),
            (_, "macroman") => Self::from_number(10_000),
            (_, "eucjp" | "euckr") => Self::from_web_label(&bare.replace("euc", "euc-")),
            (_, "shiftjis") => Self::from_number(932),
            _ => Self::from_web_label(&label).or_else(|| Self::from_web_label(&bare)),
        }
    }

    fn from_web_label(label: &str) -> Option<Self> {
        Encoding::for_label_no_replacement(label.as_bytes()).map(Self::Web)
    }

    /// From Microsoft's number.
    pub(crate) fn from_number(number: u32) -> Option<Self> {
        let label: Cow<str> = match number {
            437 => return Some(Self::Dos(DOS_437)),
            850 => return Some(Self::Dos(DOS_850)),
            852 => return Some(Self::Dos(DOS_852)),
            866 => "ibm866".into(),
            874 | 1250..=1258 => format!("windows-{number}").into(),
            932 => "shift_jis".into(),
            936 | 54_936 => "gb18030".into(),
            949 => "euc-kr".into(),
            950 => "big5".into(),
            10_000 => "macintosh".into(),
            10_007 => "x-mac-cyrillic".into(),
            20_866 => "koi8-r".into(),
            20_932 | 51_932 => "euc-jp".into(),
            28_591..=28_606 => format!("iso-8859-{}", number - 28_590).into(),
            65_001 => "utf-8".into(),
            _ => return None,
        };
        Self::from_web_label(&label)
    }

    /// The text, and whether some bytes had to be replaced.
    pub(crate) fn decode(self, bytes: &[u8]) -> (Cow<'_, str>, bool) {
        match self {
            Self::Web(encoding) => encoding.decode_without_bom_handling(bytes),
            Self::Dos(_) if bytes.is_ascii() => (String::from_utf8_lossy(bytes), false),
            Self::Dos(upper) => {
                let character = |&byte: &u8| match byte.checked_sub(128) {
                    None => Some(char::from(byte)),
                    Some(index) => upper.chars().nth(index.into()),
                };
                (bytes.iter().filter_map(character).collect(), false)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_of_every_style_name_their_code_page() {
        let cases: [(&str, &[u8], &str); 9] = [
            ("1252", b"\x80\xe9", "€é"),
            ("ANSI 1251\r\n", b"\xcc\xe8\xf0", "Мир"),
            ("CP932", b"\x93\x8c\x8b\x9e", "東京"),
            ("SJIS", b"\x93\x8c", "東"),
            ("88592", b"\xb3", "ł"),
            ("ISO-8859-15", b"\xa4", "€"),
            ("OEM 850", b"\x9b", "ø"),
            ("65001", "é".as_bytes(), "é"),
            ("utf8", "é".as_bytes(), "é"),
        ];
        for (label, bytes, text) in cases {
            assert_eq!(
                CodePage::from_label(label).unwrap().decode(bytes),
                (text.into(), false),
                "{label}"
            );
        }
        assert_eq!(CodePage::from_label("Klingon"), None);
    }

    #[test]
    fn dos_tables_cover_the_upper_half() {
        assert_eq!(
            [DOS_437, DOS_850, DOS_852].map(|table| table.chars().count()),
            [128; 3]
        );
    }
}
