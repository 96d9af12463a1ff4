//! Where a frame lies: a sector address, a size in logical sectors and perhaps a file name.

use std::fmt;

use schemars::JsonSchema;
use serde::Serialize;

use crate::codec::buffer::{Buffer, Encoded, scaled};
use crate::codec::cursor::{Cursor, Decoded};
use crate::codec::file_name::FileName;
use crate::codec::rules;
use crate::codec::units::{SectorAddress, SectorSizes};
use crate::{Fault, ListType, Overflow, Rule};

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
    /// Its file name is not empty.
    names_file: bool,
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
        let has_flags = is_frame && address != SectorAddress::NONE && address.0 & 0xC0 != 0;
        cursor.check(
            !has_flags || cursor.is_foreign(),
            rules::ADDRESS_FLAGS,
            || format!("address {:08X} names side B or a second layer", address.0),
        );
        let mut sectors = |name| {
            let bytes = u32::from(cursor.u16(name)?) * u32::from(sizes.logical);
            cursor.explain(|| format!("{bytes} bytes"));
            Decoded::Ok(bytes)
        };
        let size = sectors("size")?;
        let second_size = matches!(form, ListType::BasicSize | ListType::RoadSize)
            .then(|| sectors("second size"))
            .transpose()?;
        let names_file = form == ListType::Files && !cursor.rest().starts_with(&[0]);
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
            names_file,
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
        } else if null && self.names_file {
            cursor.report_at(record_offset + 6, rules::NULL_POINTER, || {
                format!("a record without a frame names the file {}", span.file)
            });
        }
        self.if_sized().filter(|_| !null)
    }
}
