//! The names of the files of a disc.

use std::fmt;

use serde::{Serialize, Serializer};

use super::buffer::{Buffer, Encoded};
use super::cursor::{Cursor, Decoded};
use super::rules;
use crate::Overflow;

const NAME_SIZE: usize = 12;

/// The file that record 3 of the management header table names.
pub const ROOT_FILE: &str = "INDEXDAT.KWI";
/// The folder of the index's other files.
pub const FOLDER: &str = "IDX";

/// The name of a file in the root directory of a disc.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileName([u8; NAME_SIZE]);

impl FileName {
    /// `ALLDATA.KWI`, which holds whatever has no file of its own.
    pub const MAIN: Self = Self(*b"ALLDATA.KWI\0");
    pub(crate) const METADATA: Self = Self(*b"METADATA.KWI");
    pub(crate) const SPEC: Self = Self(*b"SPEC.KWI\0\0\0\0");
    pub(crate) const INDEX: Self = Self(*ROOT_FILE.as_bytes().first_chunk().unwrap());
    pub(crate) const REGION_TABLE: Self = Self(*b"REGIONS.KWI\0");
    pub(crate) const TRAFFIC_TABLE: Self = Self(*b"TRAFFIC.KWI\0");

    /// The name, if it has the 8.3 form of ISO 9660.
    pub(crate) fn new(name: &str) -> Option<Self> {
        let (stem, extension) = name.split_once('.')?;
        let fits = |part: &str, most| {
            (1..=most).contains(&part.len())
                && part
                    .bytes()
                    .all(|byte| matches!(byte, b'A'..=b'Z' | b'0'..=b'9' | b'_'))
        };
        let mut bytes = [0; NAME_SIZE];
        bytes
            .get_mut(..name.len())?
            .copy_from_slice(name.as_bytes());
        (fits(stem, 8) && fits(extension, 3)).then_some(Self(bytes))
    }

    /// The file of this number in a series, such as `P0000012.KWI`.
    pub(crate) fn numbered(series: Series, number: usize) -> Encoded<Self> {
        let name = format!("{}{number:07}.KWI", series as u8 as char);
        Self::new(&name).ok_or(Overflow::new("number of a file", number as u64, 9_999_999))
    }

    /// Whether kiwic may give this name to a file of its own.
    pub(crate) fn is_reserved(self) -> bool {
        let in_series = [Series::Blocks, Series::Parcels, Series::Regions]
            .iter()
            .any(|&series| self.0[0] == series as u8);
        [
            Self::MAIN,
            Self::METADATA,
            Self::SPEC,
            Self::REGION_TABLE,
            Self::TRAFFIC_TABLE,
        ]
        .contains(&self)
            || in_series && self.0[1..8].iter().all(u8::is_ascii_digit) && self.0.ends_with(b".KWI")
    }

    /// Whether kiwic may give this path to a file of its own.
    #[doc(hidden)]
    pub fn is_reserved_path(path: &str) -> bool {
        Self::new(path).is_some_and(Self::is_reserved)
    }

    /// Whether a file at this path belongs to a search index (chapter 11).
    #[doc(hidden)]
    pub fn is_index_path(path: &str) -> bool {
        path == ROOT_FILE || path.split_once('/').is_some_and(|it| it.0 == FOLDER)
    }

    /// The name as text.
    pub fn as_str(&self) -> &str {
        str::from_utf8(&self.0)
            .unwrap_or_default()
            .trim_end_matches('\0')
    }

    /// Reads the 12-byte field, in which all zeros stand for `ALLDATA.KWI`.
    pub(crate) fn read(cursor: &mut Cursor) -> Decoded<Self> {
        let mut bytes: [u8; NAME_SIZE] = cursor.array("file name")?;
        let length = bytes
            .iter()
            .position(|&byte| byte == 0)
            .unwrap_or(NAME_SIZE);
        let sound = bytes[..length].iter().all(u8::is_ascii_graphic)
            && bytes[length..].iter().all(|&byte| byte == 0);
        cursor.check(sound, rules::FILE_NAME, || {
            format!(
                "\"{}\" is not a name padded with zeros",
                bytes.escape_ascii()
            )
        });
        bytes[length..].fill(0);
        for byte in &mut bytes[..length] {
            *byte = if byte.is_ascii_graphic() {
                byte.to_ascii_uppercase()
            } else {
                b'?'
            };
        }
        let name = if length == 0 { Self::MAIN } else { Self(bytes) };
        cursor.explain(|| {
            if length == 0 {
                "none".into()
            } else {
                name.to_string()
            }
        });
        Ok(name)
    }

    /// Writes the name, or zeros for none.
    pub(crate) fn write(name: Option<Self>, out: &mut Vec<u8>) {
        out.put(&name.map_or([0; NAME_SIZE], |name| name.0));
    }
}

/// The kinds of numbered files, by their first letter.
#[derive(Clone, Copy, Debug)]
#[repr(u8)]
pub(crate) enum Series {
    /// A block's parcel management information.
    Blocks = b'B',
    /// A block's main map and guidance frames.
    Parcels = b'P',
    /// Routing frames.
    Regions = b'R',
}

impl fmt::Display for FileName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl fmt::Debug for FileName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl Serialize for FileName {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.as_str())
    }
}
