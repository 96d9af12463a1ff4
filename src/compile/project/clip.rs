//! The project's `clip`, which is a box or the file of a polygon.

use std::fmt;
use std::path::PathBuf;

use schemars::JsonSchema;
use serde::de::value::SeqAccessDeserializer;
use serde::de::{self, SeqAccess, Unexpected, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[serde(untagged)]
#[schemars(inline)]
pub(crate) enum Clip {
    Box([f64; 4]),
    Polygon(PathBuf),
}

/// By hand, so that a box with a mistake is told as such.
impl<'de> Deserialize<'de> for Clip {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_any(ClipVisitor)
    }
}

struct ClipVisitor;

impl<'de> Visitor<'de> for ClipVisitor {
    type Value = Clip;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list of four numbers, or the path of a polygon's file")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Clip, E> {
        match text.contains(char::is_alphabetic) && !text.starts_with('[') {
            true => Ok(Clip::Polygon(text.into())),
            false => Err(E::invalid_type(Unexpected::Str(text), &self)),
        }
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Clip, A::Error> {
        let numbers = Vec::<f64>::deserialize(SeqAccessDeserializer::new(list))?;
        let edges = <[f64; 4]>::try_from(&numbers[..]);
        edges
            .map(Clip::Box)
            .map_err(|_| de::Error::invalid_length(numbers.len(), &self))
    }
}
