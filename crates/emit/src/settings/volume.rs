//! The `[volume]` table of a project.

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
        self.maker_fields()?;
        self.load_headers().map(drop)
    }

    /// Refuses a title that this character set cannot hold.
    #[doc(hidden)]
    pub fn check_title(&self, charset: Charset) -> Result<()> {
        title(&self.title, charset).map(drop)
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
