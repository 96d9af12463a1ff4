//! Bytes, labelled field by field.

use std::fmt;

use kiwic_emit::media::DiscFiles;
use kiwic_emit::{Field, Image};
use schemars::JsonSchema;
use serde::Serialize;

use super::Lookup;

const BYTES_PER_LINE: usize = 12;

/// What `kiwic inspect --hex --json` prints.
#[derive(Serialize, JsonSchema)]
pub(crate) struct Dump {
    /// The fields, in the order in which a reader meets them.
    fields: Vec<Field>,
}

impl Dump {
    pub(crate) fn of_headers(files: &DiscFiles) -> kiwic_emit::Result<Self> {
        Ok(Self {
            fields: Image::header_fields(files)?,
        })
    }

    /// The records on the way of a look-up, the parcel's frames, and its lowest region.
    pub(crate) fn of_lookup(image: &Image, lookup: &Lookup) -> kiwic_emit::Result<Self> {
        let mut fields = Vec::new();
        for level in &lookup.levels {
            fields.extend(image.fields_toward(level.level, level.cell)?);
            if let Some(parcel) = &level.entry {
                fields.extend(image.parcel_fields(parcel)?);
            }
        }
        if let Some(region) = lookup.regions.last() {
            fields.extend(image.region_fields(region)?);
        }
        Ok(Self { fields })
    }
}

impl fmt::Display for Dump {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for record in self
            .fields
            .chunk_by(|a, b| (&a.file, &a.path) == (&b.file, &b.path))
        {
            writeln!(f, "{}: {}", record[0].file, record[0].path)?;
            record.iter().try_for_each(|field| write_field(f, field))?;
        }
        Ok(())
    }
}

/// The offset is decimal, as in the faults of `verify`. Zeros that end a long field are counted.
fn write_field(f: &mut fmt::Formatter<'_>, field: &Field) -> fmt::Result {
    let used = field
        .bytes
        .iter()
        .rposition(|&byte| byte != 0)
        .map_or(1, |last| last + 1);
    let shown = used.next_multiple_of(BYTES_PER_LINE).min(field.bytes.len());
    for (line, bytes) in field.bytes[..shown].chunks(BYTES_PER_LINE).enumerate() {
        let words: Vec<String> = bytes.chunks(2).map(hex::encode_upper).collect();
        let (offset, words) = (
            field.offset + (line * BYTES_PER_LINE) as u64,
            words.join(" "),
        );
        match (line, &*field.meaning) {
            (0, "") => writeln!(f, "{offset:10}  {words:29}  {}", field.name),
            (0, meaning) => writeln!(f, "{offset:10}  {words:29}  {}: {meaning}", field.name),
            _ => writeln!(f, "{offset:10}  {words}"),
        }?;
    }
    match field.bytes.len() - shown {
        0 => Ok(()),
        zeros => writeln!(f, "{:10}  00 x {zeros}", field.offset + shown as u64),
    }
}
