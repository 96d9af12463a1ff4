//! Reads the JSON of Overpass and of the OpenStreetMap API, one element at a time.

use std::collections::BTreeMap;
use std::io::{self, BufRead, Read};

use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde_json::Value;
use serde_json::error::Category;

use super::chunk::{Body, Chunk, HISTORY, check_remark, scaled};
use super::text::Text;
use crate::profile::Classifier;
use crate::read::osm::element::{Element, Identity, Member, Role};

/// A country's border with its geometry is one element.
const ELEMENT_BYTES: usize = 256 << 20;
const CUT_OFF: &str = "the file is cut off";

/// Whether a text starts as an object with a list of `elements`, other than inside a GIS feature.
pub(super) fn starts(text: &str) -> bool {
    text.split_once("\"elements\"").is_some_and(|(head, rest)| {
        let is_feature = ["\"properties\"", "\"features\"", "\"attributes\""]
            .iter()
            .any(|key| head.contains(key));
        let mut signs = rest.chars().filter(|sign| !sign.is_whitespace());
        head.starts_with('{') && !is_feature && [signs.next(), signs.next()] == [':', '['].map(Some)
    })
}

/// An element, or a member of a relation.
#[derive(Deserialize)]
#[serde(expecting = "an element")]
struct Object {
    #[serde(rename = "type")]
    kind: String,
    #[serde(alias = "ref")]
    id: Option<i64>,
    version: Option<u32>,
    visible: Option<bool>,
    role: Option<String>,
    lon: Option<f64>,
    lat: Option<f64>,
    nodes: Option<Vec<i64>>,
    /// A point outside the query's box is null.
    geometry: Option<Vec<Option<Location>>>,
    members: Option<Vec<Object>>,
    tags: Option<BTreeMap<String, Value>>,
}

#[derive(Deserialize)]
struct Location {
    lon: f64,
    lat: f64,
}

impl Object {
    fn id(&self) -> Result<i64, String> {
        self.id
            .ok_or_else(|| format!("a {:?} has no id", self.kind))
    }

    fn position(&self) -> Option<[i64; 2]> {
        Some(scaled([self.lon?, self.lat?]))
    }

    fn way_nodes(&self, chunk: &mut Chunk) -> Result<Vec<i64>, String> {
        let ids = self.nodes.as_deref().unwrap_or_default();
        let places = self.geometry.as_deref().unwrap_or_default();
        if !ids.is_empty() && !places.is_empty() && ids.len() != places.len() {
            return Err(format!(
                "way {} has {} nodes, but a geometry of {} points",
                self.id()?,
                ids.len(),
                places.len()
            ));
        }
        let nodes = (0..ids.len().max(places.len())).map(|index| {
            let place = places.get(index).and_then(Option::as_ref);
            let position = place.map(|place| scaled([place.lon, place.lat]));
            chunk.mention(ids.get(index).copied(), position)
        });
        Ok(nodes.collect())
    }

    fn as_member(&self, chunk: &mut Chunk) -> Result<Member, String> {
        let (id, element) = (self.id()?, Element::named(&self.kind));
        match element {
            Element::Node => _ = chunk.mention(Some(id), self.position()),
            Element::Way => {
                let nodes = self.way_nodes(chunk)?;
                chunk.outlines.push((id, nodes));
            }
            Element::Relation => {}
        }
        let role = Role::named(self.role.as_deref().unwrap_or_default().trim().as_bytes());
        Ok(Member { element, id, role })
    }

    fn add_to(&self, chunk: &mut Chunk, classifier: &Classifier) -> Result<(), String> {
        let body = match self.kind.as_str() {
            _ if self.visible == Some(false) => return Err(HISTORY.into()),
            "node" => match self.position() {
                Some(position) => Body::Node(position),
                None => return Err(format!("node {} has no lon and lat", self.id()?)),
            },
            "way" => Body::Way(self.way_nodes(chunk)?),
            "relation" => {
                let members = self.members.iter().flatten();
                let members = members.map(|member| member.as_member(chunk));
                Body::Relation(members.collect::<Result<_, _>>()?)
            }
            // Overpass's own areas and counts.
            _ => return Ok(()),
        };
        chunk.push(Identity::new(self.id()?, self.version.unwrap_or(0)), body)?;
        for (key, value) in self.tags.iter().flatten() {
            match (classifier.key(key.trim().as_bytes()), value) {
                (None, _) | (_, Value::Null) => {}
                (Some(key), Value::String(text)) => chunk.tag(key, text),
                (Some(key), other) => chunk.tag(key, &other.to_string()),
            }
        }
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Within {
    Nothing,
    Answer,
    Elements,
    End,
}

pub(super) struct Parser<'a> {
    text: Text<'a>,
    classifier: &'a Classifier,
    within: Within,
    has_elements: bool,
}

impl<'a> Parser<'a> {
    pub fn new(mut text: Text<'a>, classifier: &'a Classifier) -> Self {
        text.piece_limit = ELEMENT_BYTES;
        Self {
            text,
            classifier,
            within: Within::Nothing,
            has_elements: false,
        }
    }

    /// The next elements; an error names the line.
    pub fn next_chunk(&mut self) -> Result<Option<Chunk>, String> {
        if self.within == Within::End {
            return Ok(None);
        }
        let mut chunk = Chunk::default();
        while self.within != Within::End && !chunk.is_full() {
            if let Err(cause) = self.advance(&mut chunk) {
                self.within = Within::End;
                return Err(format!("line {}: {cause}", self.text.line));
            }
        }
        Ok(Some(chunk))
    }

    /// Answers that follow each other in one file are all read.
    fn advance(&mut self, chunk: &mut Chunk) -> Result<(), String> {
        self.text.piece = 0;
        match (self.within, self.peek()?) {
            (Within::Nothing, None) if self.has_elements => self.within = Within::End,
            (Within::Nothing, Some(b'{')) | (Within::Elements, Some(b']')) => {
                self.enter(Within::Answer)
            }
            (Within::Nothing, _) => return Err("expected an object with `elements`".into()),
            (_, None) => return Err(CUT_OFF.into()),
            (Within::Elements, _) => self.value::<Object>()?.add_to(chunk, self.classifier)?,
            (_, Some(b'}')) => self.enter(Within::Nothing),
            _ => self.field()?,
        }
        Ok(())
    }

    /// Steps over a bracket.
    fn enter(&mut self, within: Within) {
        self.text.consume(1);
        self.within = within;
    }

    fn field(&mut self) -> Result<(), String> {
        let key: String = self.value()?;
        if self.peek()?.ok_or(CUT_OFF)? != b':' {
            return Err(format!("expected a colon after {key:?}"));
        }
        self.text.consume(1);
        match (key.as_str(), self.peek()?) {
            ("elements", Some(b'[')) => {
                self.has_elements = true;
                self.enter(Within::Elements);
            }
            ("remark", Some(b'"')) => check_remark(&self.value::<String>()?)?,
            ("error", Some(b'"')) => {
                let error: String = self.value::<String>()?.chars().take(200).collect();
                return Err(format!(
                    "the answer is incomplete; the server says {error:?}"
                ));
            }
            (_, Some(b'"' | b'{' | b'[')) => _ = self.value::<IgnoredAny>()?,
            // serde would also take the byte that ends a number.
            _ => _ = self.skip(|byte| !matches!(byte, b',' | b'}' | b'"'))?,
        }
        Ok(())
    }

    /// The next byte that is neither space nor a comma.
    fn peek(&mut self) -> Result<Option<u8>, String> {
        self.skip(|byte| byte.is_ascii_whitespace() || byte == b',')
    }

    fn skip(&mut self, is_skipped: impl Fn(u8) -> bool) -> Result<Option<u8>, String> {
        loop {
            match self.text.fill_buf().map_err(unreadable)?.first() {
                Some(&byte) if is_skipped(byte) => self.text.consume(1),
                next => return Ok(next.copied()),
            }
        }
    }

    fn value<T: DeserializeOwned>(&mut self) -> Result<T, String> {
        let mut reader = serde_json::Deserializer::from_reader(self.text.by_ref());
        T::deserialize(&mut reader).map_err(|cause| match cause.classify() {
            Category::Eof => CUT_OFF.into(),
            Category::Io => unreadable(cause.into()),
            // Its lines count from the start of the value.
            _ => {
                let place = format!(" at line {} column {}", cause.line(), cause.column());
                cause.to_string().replace(&place, "")
            }
        })
    }
}

fn unreadable(cause: io::Error) -> String {
    match cause.kind() {
        io::ErrorKind::UnexpectedEof => CUT_OFF.into(),
        io::ErrorKind::InvalidData => format!("{cause}; the file is damaged, or is not UTF-8"),
        _ => cause.to_string(),
    }
}
