//! What an image says of itself, as named values.

use std::collections::BTreeMap;

use kiwic_emit::media::DiscFile;
use kiwic_emit::{Image, Span};
use schemars::JsonSchema;
use serde::Serialize;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::Error;
use crate::look::other_files::{INDEX_RECORD, TEXT_FILES};

/// The management header records of the parcels and of the regions. The others are opaque.
const DECODED_HEADERS: [u8; 2] = [1, 2];

pub(super) type Fields = BTreeMap<String, Value>;

/// A header field or an extra file that differs.
#[derive(Debug, Serialize, JsonSchema)]
pub(super) struct FieldChange {
    /// Its name, such as `volume.title` or `file.LOADING.KWI`.
    pub field: String,
    /// Its value in the old image, or null. Opaque bytes stand as their SHA-256.
    pub old: Value,
    /// Its value in the new image, or null.
    pub new: Value,
}

fn flatten(name: String, value: Value, fields: &mut Fields) {
    match value {
        Value::Object(members) => {
            for (key, member) in members {
                flatten(format!("{name}.{key}"), member, fields);
            }
        }
        value => drop(fields.insert(name, value)),
    }
}

pub(super) fn checksum(file: &DiscFile, bytes: std::ops::Range<u64>) -> Result<Value, Error> {
    const STEP: u64 = 1 << 20;
    let mut hasher = Sha256::new();
    for start in bytes.clone().step_by(STEP as usize) {
        let piece = file.read(start, STEP.min(bytes.end - start) as usize);
        hasher.update(piece.map_err(kiwic_emit::Error::from)?);
    }
    Ok(hex::encode(hasher.finalize()).into())
}

/// A folder may hold anything beside a disc, so where one is compared, only `.KWI` files count.
pub(super) fn fields(image: &Image, takes_all_files: bool) -> Result<Fields, Error> {
    let mut fields = Fields::new();
    flatten("volume".into(), json!(image.volume()), &mut fields);
    flatten("metadata".into(), json!(image.metadata()), &mut fields);
    for level in image.geometry().levels() {
        let content = json!({
            "parcel_seconds": level.parcel_degrees().map(|side| (side * 3600e6).round() / 1e6),
            "display_scales": level.display_scales,
            "classes": level.classes,
        });
        flatten(format!("level.{}", level.level), content, &mut fields);
    }
    let of_span = |span: Span| match image.files().file(span.file.as_str()) {
        Some(file) => checksum(file, span.offset..span.offset + u64::from(span.size)),
        None => Ok(format!("in {}, which is missing", span.file).into()),
    };
    for (record, span) in image.management_headers() {
        let is_own_index = record == INDEX_RECORD && image.has_own_index();
        if !DECODED_HEADERS.contains(&record) && !is_own_index {
            fields.insert(format!("management_header.{record}"), of_span(span)?);
        }
    }
    if let Some(layout) = image.region_layout()
        && let Some(table) = layout.traffic_table
    {
        fields.insert("traffic_conditions".into(), of_span(table)?);
        fields.insert(
            "traffic_record_size".into(),
            layout.traffic_record_size.into(),
        );
    }
    let decoded = match image.routing_fault() {
        Some(fault) => {
            fields.insert("routing_fault".into(), fault.message.as_str().into());
            let of_map = image.form()?.map_files;
            of_map.iter().map(ToString::to_string).collect()
        }
        None => image.file_names()?,
    };
    let files = image.files().files_in(|_| takes_all_files);
    for file in files.map_err(kiwic_emit::Error::from)? {
        let name = file.name();
        // Of the text files, the statements are compared and not the bytes.
        if (takes_all_files || name.ends_with(".KWI"))
            && !decoded.contains(name)
            && !TEXT_FILES.contains(&name)
        {
            fields.insert(format!("file.{name}"), checksum(file, 0..file.size())?);
        }
    }
    Ok(fields)
}

pub(super) fn changes([old, mut new]: [Fields; 2]) -> Vec<FieldChange> {
    let mut changes = Vec::new();
    for (field, old) in old {
        let new = new.remove(&field).unwrap_or_default();
        changes.push(FieldChange { field, old, new });
    }
    changes.extend(new.into_iter().map(|(field, new)| FieldChange {
        field,
        old: Value::Null,
        new,
    }));
    changes.retain(|change| change.old != change.new);
    changes.sort_by(|a, b| a.field.cmp(&b.field));
    changes
}
