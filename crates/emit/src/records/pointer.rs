//! Where a frame lies: a sector address, a size in logical sectors and perhaps a file name.

use std::fmt;

use schemars::JsonSchema;
use serde::{Serialize, Serializer};

use crate::buffer::{Buffer, Encoded, scaled};
use crate::cursor::{Cursor, Decoded};
use crate::units::{SectorAddress, SectorSizes};
use crate::{Fault, ListType, Overflow, Rule, rules};

const NAME_SIZE: usize = 12;

/// The name of a file in the root directory of a disc.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileName([u8; NAME_SIZE]);

impl FileName {
    /// `ALLDATA.KWI`, which holds whatever has no file of its own.
    pub const MAIN: Self = Self(*b"ALLDATA.KWI\0");
    pub(crate) const METADATA: Self = Self(*b"METADATA.KWI");
    pub(crate) const SPEC: Self = Self(*b"SPEC.KWI\0\0\0\0");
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

    /// The name as text.
    pub fn as_str(&self) -> &str {
        str::from_utf8(&self.0)
            .unwrap_or_default()
            .trim_end_matches('\0')
    }

    /// Reads the 12-byte field, in which all zeros stand for `ALLDATA.KWI`.
    fn read(cursor: &mut Cursor) -> Decoded<Self> {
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

/// A run of bytes in a file of the disc.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, JsonSchema)]
pub struct Span {
    /// The file.
    #[schemars(with = "String")]
    pub file: FileName,
    /// Bytes from the start of the file.
    pub offset: u64,
    /// Its length in bytes, padding included.
    pub size: u32,
}

impl Span {
    pub(crate) const fn end(self) -> u64 {
        self.offset + self.size as u64
    }

    /// A fault at a byte of this span.
    pub(crate) fn fault(self, rule: Rule, at: u64, message: impl Into<String>) -> Fault {
        Fault::new(rule, self.file.as_str(), self.offset + at, message)
    }

    /// Writes `DSA` and `BS`, or their null values.
    pub(crate) fn write(span: Option<Self>, out: &mut Vec<u8>) -> Encoded {
        const SIZES: SectorSizes = SectorSizes::WRITTEN;
        let Some(Self { offset, size, .. }) = span else {
            out.put_u32(SectorAddress::NONE.0);
            out.put_u16(0);
            return Ok(());
        };
        let beyond = Overflow {
            step: SIZES.logical.into(),
            ..Overflow::new(
                "sector address",
                offset,
                SectorAddress(u32::MAX).offset(SIZES),
            )
        };
        out.put_u32(SectorAddress::of(offset, SIZES).ok_or(beyond)?.0);
        write_sectors(size, out)
    }

    /// Writes `DSA`, `BS` and a file name that is left empty for `ALLDATA.KWI`.
    pub(crate) fn write_named(span: Option<Self>, out: &mut Vec<u8>) -> Encoded {
        Self::write(span, out)?;
        FileName::write(
            span.map(|span| span.file)
                .filter(|&file| file != FileName::MAIN),
            out,
        );
        Ok(())
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} bytes at byte {} of {}",
            self.size, self.offset, self.file
        )
    }
}

fn write_sectors(bytes: u32, out: &mut Vec<u8>) -> Encoded {
    let sectors = scaled(
        "size in bytes",
        bytes,
        SectorSizes::WRITTEN.logical.into(),
        u16::MAX.into(),
    )?;
    out.put_u16(sectors as u16);
    Ok(())
}

/// A record that says where a frame lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Pointer {
    /// The frame.
    #[serde(flatten)]
    pub span: Span,
    /// With record types 1 and 2, the bytes up to the end of its basic part or its road data.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub second_size: Option<u32>,
    /// Where the record itself lies, in the file of its list or table.
    pub record_offset: u64,
    /// The record's form; region records of types 0, 1 and 100 have the same three.
    #[serde(skip)]
    pub(crate) form: ListType,
}

impl Pointer {
    /// The type of the list that the record is in. Region records have the forms of 0, 1 and 100.
    pub fn list_type(&self) -> ListType {
        self.form
    }

    /// A pointer that is yet to be written. `second_size` counts only where `form` has one.
    pub(crate) fn new(span: Span, form: ListType, second_size: u32) -> Self {
        let second_size =
            matches!(form, ListType::BasicSize | ListType::RoadSize).then_some(second_size);
        Self {
            span,
            second_size,
            record_offset: 0,
            form,
        }
    }

    pub(crate) fn write(pointer: Option<Self>, form: ListType, out: &mut Vec<u8>) -> Encoded {
        Span::write(pointer.map(|pointer| pointer.span), out)?;
        match form {
            ListType::Plain => {}
            ListType::BasicSize | ListType::RoadSize => write_sectors(
                pointer.and_then(|pointer| pointer.second_size).unwrap_or(0),
                out,
            )?,
            ListType::Files => FileName::write(pointer.map(|pointer| pointer.span.file), out),
        }
        Ok(())
    }

    /// Whether two records say the same.
    pub(crate) fn same_target(first: Option<Self>, second: Option<Self>) -> bool {
        let target = |pointer: Self| (pointer.span, pointer.second_size);
        first.map(target) == second.map(target)
    }
}

/// The fields of a record that may point at a frame, before they are told apart.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RawPointer {
    pub address: SectorAddress,
    pub pointer: Pointer,
}

impl RawPointer {
    pub fn read(cursor: &mut Cursor, form: ListType, sizes: SectorSizes) -> Decoded<Self> {
        let record_offset = cursor.offset();
        let address = SectorAddress(cursor.u32("address")?);
        let is_frame = !cursor.rest().starts_with(&[0, 0]);
        cursor.explain(|| match address {
            SectorAddress::NONE => "none".into(),
            _ if is_frame => format!("byte {}", address.offset(sizes)),
            _ => format!(
                "no frame; if a parcel is divided, its parts are at byte {} of the lists",
                2 * u64::from(address.0)
            ),
        });
        let mut sectors = |name| {
            let bytes = u32::from(cursor.u16(name)?) * u32::from(sizes.logical);
            cursor.explain(|| format!("{bytes} bytes"));
            Decoded::Ok(bytes)
        };
        let size = sectors("size")?;
        let second_size = matches!(form, ListType::BasicSize | ListType::RoadSize)
            .then(|| sectors("second size"))
            .transpose()?;
        let file = if form == ListType::Files {
            FileName::read(cursor)?
        } else {
            FileName::MAIN
        };
        let span = Span {
            file,
            offset: address.offset(sizes),
            size,
        };
        Ok(Self {
            address,
            pointer: Pointer {
                span,
                second_size,
                record_offset,
                form,
            },
        })
    }

    /// The frame, where a size of 0 alone says that there is none.
    pub fn if_sized(self) -> Option<Pointer> {
        (self.pointer.span.size > 0).then_some(self.pointer)
    }

    /// The frame, where address and size must agree on whether there is one.
    pub fn checked(self, cursor: &Cursor) -> Option<Pointer> {
        let Pointer {
            span,
            second_size,
            record_offset,
            ..
        } = self.pointer;
        let null = self.address == SectorAddress::NONE;
        if null != (span.size == 0) || null && second_size.unwrap_or(0) > 0 {
            cursor.report_at(record_offset, rules::NULL_POINTER, || {
                let second = second_size
                    .map(|size| format!(" and a second size of {size}"))
                    .unwrap_or_default();
                format!(
                    "address {:08X} comes with a size of {} bytes{second}",
                    self.address.0, span.size
                )
            });
        }
        self.if_sized().filter(|_| !null)
    }
}
