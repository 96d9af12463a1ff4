//! GeoJSON: a collection, one feature a line, or the records of RFC 8142.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Value;

use super::Options;
use super::geojson_feature::{self, legacy_crs};
use super::json_stream::{JsonStream, Piece};
use crate::Result;
use crate::read::gis::tables::chunk::{Chunker, Row};
use crate::read::gis::tables::input::Input;
use crate::read::gis::tables::layer::{Format, Layer, RowSystems};
use crate::read::gis::tables::record::Record;
use crate::read::gis::tables::selection::Selection;
use crate::read::gis::tables::text::TextInput;
use crate::read::gis::values::flaw::{Decoded, Flaw};
use crate::read::gis::values::limits;

/// The features whose properties stand for the layer's fields until one is missed.
const SAMPLE: u64 = 1000;
pub(crate) const LINE_EXTENSIONS: [&str; 6] = [
    "geojsonl",
    "geojsons",
    "geojsonseq",
    "ndjson",
    "jsonl",
    "ldjson",
];

struct GeoJson {
    text: TextInput,
    by_line: bool,
}

fn other_format_of(json: &Value) -> Option<&'static str> {
    let is_overpass = json["elements"].is_array();
    (json["type"] == "Topology")
        .then_some("TopoJSON")
        .or(is_overpass.then_some("Overpass JSON"))
}

pub(crate) fn open(input: &Input, options: &Options) -> Result<Layer> {
    let text = TextInput {
        input: input.clone(),
        code_page: options.code_page,
    };
    let (mut crs, mut by_line, mut other_format) = (None, None, None);
    // The legacy `crs` member may follow the features, so a collection is skimmed to its end.
    let skimmed = JsonStream::new(text.open()?.0).pieces(&mut |piece| {
        match piece {
            Piece::Crs(json) => crs = serde_json::from_slice(json).ok().and_then(legacy_crs),
            Piece::Member(_) => by_line = by_line.or(Some(false)),
            Piece::Single(json, one_line) => {
                by_line = by_line.or(Some(one_line));
                other_format = serde_json::from_slice::<Value>(json)
                    .ok()
                    .and_then(|json| other_format_of(&json));
                return false;
            }
        }
        crs.is_none() || by_line.is_none()
    });
    if let Some(format) = other_format {
        return Err(input.fault(format!(
            "is {format}, which is not read; save it as GeoJSON"
        )));
    }
    let is_sequence = text.head()?.trim_start().starts_with('\u{1e}');
    let named_so = LINE_EXTENSIONS.contains(&input.stem_and_extension().1.as_str());
    let by_line = match (skimmed, by_line) {
        // Only the first feature is broken, and that is a bad row like any other.
        (Err(_), None) if is_sequence || named_so => true,
        (Err(cause), _) => return Err(input.unreadable(cause)),
        (Ok(()), None | Some(false)) => false,
        (Ok(()), Some(true)) => true,
    };
    let format = GeoJson { text, by_line };
    Ok(Layer {
        row_systems: if crs.is_some() {
            RowSystems::Checked
        } else {
            RowSystems::Decisive
        },
        ..Layer::new(input, format.fields(SAMPLE)?, crs, format)
    })
}

/// With `null` for the `NaN` and `Infinity` that Python writes, and without commas before a closing bracket.
fn strict_json(mut rest: &[u8]) -> Vec<u8> {
    let (mut strict, mut in_string) = (Vec::with_capacity(rest.len()), false);
    while let [byte, after @ ..] = rest {
        let no_number = ["NaN", "Infinity", "-Infinity"]
            .iter()
            .find_map(|word| rest.strip_prefix(word.as_bytes()));
        let (kept, size) = match (in_string, byte, no_number) {
            (true, b'\\', _) => (&rest[..rest.len().min(2)], rest.len().min(2)),
            (false, _, Some(after)) => (&b"null"[..], rest.len() - after.len()),
            (false, b',', _) if matches!(after.trim_ascii_start(), [b'}' | b']', ..]) => {
                (&b""[..], 1)
            }
            _ => (&rest[..1], 1),
        };
        in_string ^= *byte == b'"';
        strict.extend_from_slice(kept);
        rest = &rest[size..];
    }
    strict
}

impl GeoJson {
    /// Gives each feature's text to `visit` with its number and the fraction read, while it returns true.
    fn features(&self, visit: &mut dyn FnMut(&[u8], u64, f64) -> bool) -> Result<()> {
        let (stream, gauge) = self.text.open()?;
        let (mut stream, mut number) = (JsonStream::new(stream), 0);
        let outcome = if self.by_line {
            stream.lines(&mut |json, line| visit(json, line, gauge.fraction()))
        } else {
            stream.pieces(&mut |piece| match piece {
                Piece::Crs(_) => true,
                Piece::Member(json) | Piece::Single(json, _) => {
                    number += 1;
                    visit(json, number, gauge.fraction())
                }
            })
        };
        outcome.map_err(|cause| self.text.input.unreadable(cause))
    }

    fn fields(&self, features: u64) -> Result<Vec<String>> {
        #[derive(Deserialize)]
        struct Names {
            id: Option<IgnoredAny>,
            #[serde(alias = "Properties", alias = "PROPERTIES")]
            properties: Option<BTreeMap<String, IgnoredAny>>,
        }
        let (mut fields, mut known) = (Vec::new(), FxHashSet::default());
        self.features(&mut |json, number, _| {
            if let Ok(Names { id, properties }) =
                serde_json::from_slice(json).or_else(|_| serde_json::from_slice(&strict_json(json)))
            {
                let names = properties
                    .unwrap_or_default()
                    .into_keys()
                    .chain(id.map(|_| "id".to_owned()));
                fields.extend(
                    names.filter(|name| !known.contains(name) && known.insert(name.clone())),
                );
            }
            number < features && fields.len() <= limits::FIELDS
        })?;
        if fields.len() > limits::FIELDS {
            Err(self.text.input.fault(limits::too_many_fields()))
        } else {
            Ok(fields)
        }
    }
}

impl Format for GeoJson {
    fn scan(&self, _: &Selection, rows: &mut Chunker) -> Result<()> {
        self.features(&mut |json, number, progress| {
            rows.cell(json);
            rows.end_row(number, || progress)
        })
    }

    fn decode(&self, row: Row, selection: &Selection, record: &mut Record) -> Decoded {
        let read = |json: &[u8], record: &mut Record| {
            // The text reader has checked the encoding.
            geojson_feature::read(str::from_utf8(json).unwrap_or_default(), selection, record)
        };
        match read(row.cell(0), record) {
            Err(Flaw::Bad(_)) => {
                record.clear(selection.slots());
                read(&strict_json(row.cell(0)), record)
            }
            outcome => outcome,
        }
    }

    fn all_fields(&self) -> Result<Option<Vec<String>>> {
        self.fields(u64::MAX).map(Some)
    }
}
