//! The `[volume]` table of a project.

use std::collections::BTreeMap;
use std::path::Path;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::opaque::parse_hex;
use super::{Opaque, require};
use crate::codec::limits::LARGEST_SPAN;
use crate::{Charset, Error, FileName, MakerId, Result};

/// What the disc says about itself, in its data volume, `METADATA.KWI` and `SPEC.KWI`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct VolumeSettings {
    /// The disc's title: up to 127 bytes in the disc's character set.
    pub title: String,
    /// The version of the data, as `yy/mm/dd/serial`: up to 50 ASCII characters. By default the date of the medium, with serial 01.
    pub data_version: Option<String>,
    /// The version of the medium: up to 32 ASCII characters.
    pub media_version: String,
    /// The version of the format, written as it is: up to 64 ASCII characters. It changes no other byte of the disc. By default `FORMAT VERSION KIWI01-22-00` and a line feed.
    pub format_version: Option<String>,
    /// Who made the data, with up to 52 bytes of text. By default kiwic's own id and name.
    pub maker: MakerField,
    /// The system that the data is restricted to, with up to 52 bytes of text. By default none.
    pub restricted_to: MakerField,
    /// The system's identity, with up to 20 bytes of text. By default none.
    pub system: MakerField,
    /// The languages of the disc, by their English names.
    pub languages: Vec<String>,
    /// The data sets that `SPEC.KWI` lists, each as `name:version`.
    pub data_sets: Vec<String>,
    /// Statements of `METADATA.KWI`, each a key with its values, such as `DMHT = ["main_map"]`. They win over kiwic's own, and `[]` leaves one out.
    pub metadata: BTreeMap<String, Vec<String>>,
    /// The same for `SPEC.KWI`.
    pub spec: BTreeMap<String, Vec<String>>,
    /// Management headers of your own making, such as a search index.
    pub headers: Vec<ManagementHeader>,
}

impl Default for VolumeSettings {
    fn default() -> Self {
        Self {
            title: "KIWI map".into(),
            data_version: None,
            media_version: "V 01.00.00".into(),
            maker: MakerField {
                id: Some(MakerId::KIWIC.to_string()),
                text: "kiwic".into(),
                hex: String::new(),
            },
            restricted_to: MakerField::default(),
            system: MakerField::default(),
            languages: vec!["English".into()],
            data_sets: vec!["KIWIC:1.00".into()],
            format_version: None,
            metadata: BTreeMap::new(),
            spec: BTreeMap::new(),
            headers: Vec::new(),
        }
    }
}

/// A maker id, followed by whatever that maker defines.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct MakerField {
    /// The 12-byte maker id in hexadecimal. Without it, no particular maker.
    pub id: Option<String>,
    /// ASCII text to follow the id.
    pub text: String,
    /// Bytes in hexadecimal to follow the text.
    pub hex: String,
}

/// A frame that the management header table (KIWI §5.2) points at and kiwic does not interpret.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ManagementHeader {
    /// The record of the table, from 3 (the search index) to 48.
    pub record: u8,
    /// The frame.
    pub content: Opaque,
    /// The 8.3 name of a file to put it in. By default it goes in `ALLDATA.KWI`.
    pub file_name: Option<String>,
}

impl ManagementHeader {
    /// A frame in `ALLDATA.KWI`.
    pub fn new(record: u8, content: Opaque) -> Self {
        Self {
            record,
            content,
            file_name: None,
        }
    }
}

impl VolumeSettings {
    /// Refuses values that their fields cannot hold.
    pub fn check(&self) -> Result<()> {
        require(
            self.title.chars().count() <= 127,
            "volume.title",
            "5.1",
            || "the limit is 127 bytes".into(),
        )?;
        require(
            !self.title.contains(char::is_control),
            "volume.title",
            "5.1",
            || "must not hold control characters".into(),
        )?;
        let printable = |text: &str| text.bytes().all(|byte| matches!(byte, b' '..=b'~'));
        for (text, key, limit) in [
            (
                self.data_version.as_deref().unwrap_or_default(),
                "volume.data_version",
                50,
            ),
            (&self.media_version, "volume.media_version", 32),
        ] {
            require(printable(text) && text.len() <= limit, key, "5.1", || {
                format!("the limit is {limit} printable ASCII characters")
            })?;
        }
        for (values, key) in [
            (&self.languages, "volume.languages"),
            (&self.data_sets, "volume.data_sets"),
        ] {
            let plain = |value: &String| {
                printable(value) && !value.trim().is_empty() && !value.contains([',', ';', '='])
            };
            require(
                !values.is_empty() && values.iter().all(plain),
                key,
                "2",
                || "give one or more values of printable ASCII, without `,`, `;` or `=`".into(),
            )?;
        }
        let is_kiwi = |text: &String| {
            text.is_ascii() && text.len() <= 64 && text.replace('_', " ").starts_with(FORMAT_NAME)
        };
        require(
            self.format_version.iter().all(is_kiwi),
            "volume.format_version",
            "5.1",
            || format!("give up to 64 ASCII characters that start with {FORMAT_NAME}"),
        )?;
        for (table, key, values) in self.statements() {
            let is_plain = |text: &str| {
                text == text.trim() && !text.contains(char::is_control) && !text.contains(';')
            };
            let fits = is_plain(key)
                && !key.is_empty()
                && !key.contains("::=")
                && values
                    .iter()
                    .all(|value| is_plain(value) && !value.contains(','));
            require(fits, table, "2", || {
                format!(
                    "in {key:?}, a key or value holds `;`, `::=`, `,`, a control character or a space at its end"
                )
            })?;
        }
        self.maker_fields()?;
        self.load_headers().map(drop)
    }

    /// Refuses a title or statement that this character set cannot hold, or that names another.
    #[doc(hidden)]
    pub fn check_text(&self, charset: Charset) -> Result<()> {
        for (table, key, values) in self.statements() {
            let holds = values
                .iter()
                .chain([key])
                .all(|text| charset.can_encode(text));
            require(holds, table, "2", || {
                format!("{key:?} has a character that the disc's set, {charset}, lacks")
            })?;
            // A disc that names no set is read as ISO 8859-1.
            let named = values
                .first()
                .map_or(Some(Charset::LATIN_1), |name| Charset::from_name(name));
            require(key != "CHCD" || named == Some(charset), table, "2", || {
                format!(
                    "CHCD must name the disc's character set, {charset}; text.charset chooses another"
                )
            })?;
        }
        title(&self.title, charset).map(drop)
    }

    /// The project's own statements, each with the key of its table.
    fn statements(&self) -> impl Iterator<Item = (&'static str, &String, &Vec<String>)> {
        [
            ("volume.metadata", &self.metadata),
            ("volume.spec", &self.spec),
        ]
        .into_iter()
        .flat_map(|(table, own)| own.iter().map(move |(key, values)| (table, key, values)))
    }

    /// Makes relative paths count from `folder`, the project file's.
    pub fn resolve_paths(&mut self, folder: &Path) {
        self.headers
            .iter_mut()
            .for_each(|header| header.content.resolve_path(folder));
    }

    /// The three identities in the order of the data volume, each without its padding.
    pub(crate) fn maker_fields(&self) -> Result<[Vec<u8>; 3]> {
        Ok([
            self.restricted_to.bytes("volume.restricted_to", 64)?,
            self.maker.bytes("volume.maker", 64)?,
            self.system.bytes("volume.system", 32)?,
        ])
    }

    /// The record number, file and content of each header.
    pub(crate) fn load_headers(&self) -> Result<Vec<(u8, FileName, Vec<u8>)>> {
        let load = |(index, header): (usize, &ManagementHeader)| {
            let key = |field: &str| format!("volume.headers[{index}].{field}");
            let free = (3..=48).contains(&header.record)
                && self.headers[..index]
                    .iter()
                    .all(|earlier| earlier.record != header.record);
            require(free, &key("record"), "5.2", || {
                "each of the records 3 to 48 can be given once".into()
            })?;
            let file = header
                .file_name
                .as_deref()
                .map_or(Some(FileName::MAIN), |name| {
                    FileName::new(name).filter(|name| !name.is_reserved())
                });
            let file = file.ok_or_else(|| {
                Error::setting(
                    key("file_name"),
                    "5.2",
                    "must be an upper-case 8.3 name that kiwic does not use itself",
                )
            })?;
            Ok((
                header.record,
                file,
                header.content.load(&key("content"), "5.2", LARGEST_SPAN)?,
            ))
        };
        self.headers.iter().enumerate().map(load).collect()
    }
}

impl MakerField {
    fn bytes(&self, key: &str, size: usize) -> Result<Vec<u8>> {
        let refuse =
            |field: &str, cause: &str| Error::setting(format!("{key}.{field}"), "5.1", cause);
        let id = self
            .id
            .as_deref()
            .map_or(Some(MakerId::NONE.0.into()), parse_hex)
            .filter(|id| id.len() == MakerId::NONE.0.len());
        let id =
            id.ok_or_else(|| refuse("id", "a maker id is 12 bytes, so 24 hexadecimal digits"))?;
        let tail = parse_hex(&self.hex)
            .ok_or_else(|| refuse("hex", "must be pairs of hexadecimal digits"))?;
        let bytes = [&id, self.text.as_bytes(), &tail].concat();
        if !self.text.is_ascii() || bytes.len() > size {
            return Err(refuse(
                "text",
                &format!(
                    "the limit is {} bytes of ASCII text and `hex` together",
                    size - id.len()
                ),
            ));
        }
        Ok(bytes)
    }
}

/// What every format version starts with.
pub(crate) const FORMAT_NAME: &str = "FORMAT VERSION KIWI";

pub(crate) const TITLE_SIZE: u32 = 128;

pub(crate) fn title(title: &str, charset: Charset) -> Result<Vec<u8>> {
    let refuse = |cause| Error::setting("volume.title", "5.1", cause);
    let mut bytes = Vec::new();
    charset.encode(title, &mut bytes).map_err(|character| refuse(format!("{character:?} is not in the disc's character set, {charset}; change it, or set text.charset")))?;
    if bytes.len() >= TITLE_SIZE as usize {
        return Err(refuse(format!(
            "it takes {} bytes in {charset}, beyond the limit of {}",
            bytes.len(),
            TITLE_SIZE - 1
        )));
    }
    bytes.push(b'\n');
    Ok(bytes)
}
