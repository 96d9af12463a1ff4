//! The `[medium]` table of a project.

use std::borrow::Cow;
use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::{self, Deserializer, Visitor};
use serde::{Deserialize, Serialize, Serializer};

use super::date::DiscDate;
use super::error::{MediaError, Result};
use super::planned_file::{Source, extra_files, is_d_character};
use super::sector::{MAX_FILE_SIZE, SECTOR};

/// The disc that the map goes on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct MediumSettings {
    /// What the disc must fit on: "cd", "dvd-5", "dvd-9", or a size such as "650MiB". A folder is
    /// measured as the ISO image of its files.
    pub size: Capacity,
    /// The largest size of one file, such as "2GiB". ISO 9660 allows one byte less than 4 GiB.
    pub max_file_size: Capacity,
    /// The name of an ISO volume: 1 to 32 of A-Z, 0-9 and _.
    pub volume_id: String,
    /// The publisher of an ISO volume: up to 128 printable ASCII characters.
    pub publisher: String,
    /// The date of an ISO volume and its files, in UTC: "2024-05-01" or "2024-05-01T12:30:00Z".
    /// Without it, `SOURCE_DATE_EPOCH` applies, else 2000-01-01.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub date: Option<DiscDate>,
    /// Files and folders to copy into the root of the disc, such as a maker's LOADING.KWI. Each
    /// keeps its name, in upper case, which must have the 8.3 form.
    pub extra_files: Vec<PathBuf>,
}

impl Default for MediumSettings {
    fn default() -> Self {
        Self {
            size: Capacity::DVD_9,
            max_file_size: Capacity(MAX_FILE_SIZE),
            volume_id: "KIWI".into(),
            publisher: String::new(),
            date: None,
            extra_files: Vec::new(),
        }
    }
}

impl MediumSettings {
    /// Makes relative paths count from `folder`, the project file's.
    pub fn resolve_paths(&mut self, folder: &Path) {
        for path in &mut self.extra_files {
            *path = folder.join(&*path);
        }
    }

    /// Refuses, before any work, what cannot be written.
    pub fn check(&self) -> Result<()> {
        let refuse = |key, reason| Err(MediaError::Setting { key, reason });
        let id = &self.volume_id;
        if !(1..=32).contains(&id.len()) || !id.bytes().all(is_d_character) {
            let reason = format!("`{id}` is not 1 to 32 of A-Z, 0-9 and _ (ISO 9660 §8.4.6)");
            return refuse("medium.volume_id", reason);
        }
        let printable = |byte| matches!(byte, b' '..=b'~');
        if self.publisher.len() > 128 || !self.publisher.bytes().all(printable) {
            let reason = "the field holds 128 printable ASCII characters (ISO 9660 §8.4.20)";
            return refuse("medium.publisher", reason.into());
        }
        if self.max_file_size.bytes() > MAX_FILE_SIZE {
            let reason = format!("one file holds at most {MAX_FILE_SIZE} bytes (ISO 9660 §9.1.4)");
            return refuse("medium.max_file_size", reason);
        }
        if self.size.bytes() / SECTOR > u32::MAX.into() {
            let reason = "a volume holds less than 8 TiB (ISO 9660 §8.4.8)";
            return refuse("medium.size", reason.into());
        }
        self.effective_date()?;
        extra_files(&self.extra_files).map(drop)
    }

    /// Every file that `extra_files` names, itself or by its folder.
    #[doc(hidden)]
    pub fn copied_files(&self) -> Vec<PathBuf> {
        let files = extra_files(&self.extra_files).unwrap_or_default();
        let path = |source| match source {
            Some(Source::Host(path)) => Some(path),
            _ => None,
        };
        files
            .into_iter()
            .filter_map(|file| path(file.source))
            .collect()
    }

    /// The project's date, else `SOURCE_DATE_EPOCH`, else 2000-01-01.
    pub fn effective_date(&self) -> Result<DiscDate> {
        self.date.map_or_else(DiscDate::from_environment, Ok)
    }
}

/// A number of bytes, written as a number, with a unit, or as the name of a medium.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Capacity(u64);

impl Capacity {
    /// An 80-minute CD-R.
    pub const CD: Self = Self(359_844 * SECTOR);
    /// A DVD+R, the smaller of the two single-layer blanks.
    pub const DVD_5: Self = Self(2_295_104 * SECTOR);
    /// A DVD-R DL, the smaller of the two dual-layer blanks.
    pub const DVD_9: Self = Self(4_171_712 * SECTOR);

    const NAMED: [(&str, Self); 3] = [
        ("cd", Self::CD),
        ("dvd-5", Self::DVD_5),
        ("dvd-9", Self::DVD_9),
    ];

    /// Exactly this many bytes.
    pub fn from_bytes(bytes: u64) -> Self {
        Self(bytes)
    }

    /// The number of bytes.
    pub fn bytes(self) -> u64 {
        self.0
    }

    fn name(self) -> Option<&'static str> {
        let named = Self::NAMED.iter().find(|(_, size)| *size == self);
        named.map(|(name, _)| *name)
    }

    fn parse(text: &str) -> Option<Self> {
        let text = text.trim().to_ascii_lowercase();
        let is_named = |name: &str| name == text || name.replace('-', "") == text;
        if let Some((_, size)) = Self::NAMED.iter().find(|(name, _)| is_named(name)) {
            return Some(*size);
        }
        let digits = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
        let unit = match &text[digits.len()..] {
            "" | "b" => 1.0,
            "kb" => 1e3,
            "mb" => 1e6,
            "gb" => 1e9,
            "k" | "kib" => 1024.0,
            "m" | "mib" => 1_048_576.0,
            "g" | "gib" => 1_073_741_824.0,
            _ => return None,
        };
        let bytes = digits.trim().parse::<f64>().ok()? * unit;
        (1.0..9e15)
            .contains(&bytes)
            .then(|| Self(bytes.round() as u64))
    }
}

impl FromStr for Capacity {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Self, String> {
        Self::parse(text).ok_or_else(|| {
            format!("`{text}` is not cd, dvd-5, dvd-9 or a size such as 650MiB or 4.7GB")
        })
    }
}

impl fmt::Display for Capacity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.name() {
            Some(name) => f.write_str(name),
            None => self.0.fmt(f),
        }
    }
}

impl Serialize for Capacity {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        match self.name() {
            Some(name) => serializer.serialize_str(name),
            None => serializer.serialize_u64(self.0),
        }
    }
}

impl<'de> Deserialize<'de> for Capacity {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_any(CapacityVisitor)
    }
}

struct CapacityVisitor;

impl Visitor<'_> for CapacityVisitor {
    type Value = Capacity;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("cd, dvd-5, dvd-9 or a size")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> std::result::Result<Capacity, E> {
        text.parse().map_err(E::custom)
    }

    fn visit_i64<E: de::Error>(self, bytes: i64) -> std::result::Result<Capacity, E> {
        self.visit_str(&bytes.to_string())
    }

    fn visit_u64<E: de::Error>(self, bytes: u64) -> std::result::Result<Capacity, E> {
        self.visit_str(&bytes.to_string())
    }
}

impl JsonSchema for Capacity {
    fn schema_name() -> Cow<'static, str> {
        "Capacity".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({"type": ["string", "integer"], "minimum": 1})
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_names_or_numbers_with_decimal_or_binary_units() {
        for (text, bytes) in [
            ("DVD-5", 4_700_372_992),
            ("dvd9", 8_543_666_176),
            ("4.7GB", 4_700_000_000),
            ("650 MiB", 681_574_400),
            ("100K", 102_400),
            ("4096", 4096),
        ] {
            assert_eq!(text.parse(), Ok(Capacity(bytes)), "{text}");
        }
        for text in ["", "floppy", "-1", "0", "nan", "1e99", "3 parsecs"] {
            assert!(text.parse::<Capacity>().is_err(), "{text}");
        }
    }

    #[test]
    fn each_bad_setting_is_refused_by_its_key() {
        let refused = |change: fn(&mut MediumSettings)| {
            let mut settings = MediumSettings::default();
            change(&mut settings);
            match settings.check() {
                Err(MediaError::Setting { key, .. }) => key,
                other => panic!("{other:?}"),
            }
        };
        assert_eq!(
            refused(|s| s.volume_id = "my disc".into()),
            "medium.volume_id"
        );
        assert_eq!(
            refused(|s| s.publisher = "Müller".into()),
            "medium.publisher"
        );
        assert_eq!(
            refused(|s| s.max_file_size = Capacity(1 << 32)),
            "medium.max_file_size"
        );
        assert_eq!(refused(|s| s.size = Capacity(1 << 43)), "medium.size");
        assert_eq!(
            refused(|s| s.extra_files = vec!["ABSENT.KWI".into()]),
            "medium.extra_files"
        );
    }
}
