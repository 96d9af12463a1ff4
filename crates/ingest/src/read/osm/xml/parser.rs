//! Reads XML events into chunks of elements.

use std::borrow::Cow;
use std::mem::discriminant;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::text::Text;
use super::{Body, Chunk, HISTORY, Parsed};
use crate::Position;
use crate::profile::Classifier;
use crate::read::osm::element::{Element, Identity, Member, Role};

const CHUNK_ELEMENTS: usize = 4000;
const DEPTH_LIMIT: usize = 32;
/// Nodes of a way or members of a relation; OpenStreetMap itself allows 2,000 and 32,000.
const CHILD_LIMIT: usize = 4_000_000;
const VALUE_LIMIT: usize = 64 << 10;
const CHUNK_TEXT_LIMIT: usize = 32 << 20;

pub(super) struct Parser<'a> {
    reader: Reader<Text<'a>>,
    buffer: Vec<u8>,
    state: State<'a>,
    ended: bool,
}

struct State<'a> {
    classifier: &'a Classifier,
    chunk: Chunk,
    depth: usize,
    seen_root: bool,
    /// The chunk's last element is still open and takes children.
    open: bool,
    children: usize,
}

impl<'a> Parser<'a> {
    pub fn new(text: Text<'a>, classifier: &'a Classifier) -> Self {
        let state = State {
            classifier,
            chunk: Chunk::default(),
            depth: 0,
            seen_root: false,
            open: false,
            children: 0,
        };
        Self {
            reader: Reader::from_reader(text),
            buffer: Vec::new(),
            state,
            ended: false,
        }
    }

    /// The next elements; an error names the line.
    pub fn next_chunk(&mut self) -> Result<Option<Chunk>, String> {
        if self.ended {
            return Ok(None);
        }
        let full = |state: &State| {
            state.chunk.elements.len() >= CHUNK_ELEMENTS
                || state.chunk.text.len() > CHUNK_TEXT_LIMIT / 2
        };
        while !self.ended && (self.state.open || !full(&self.state)) {
            if let Err(cause) = self.next_event() {
                self.ended = true;
                let kind = if self.state.seen_root {
                    ""
                } else {
                    "not an OpenStreetMap XML file: "
                };
                return Err(format!(
                    "line {}: {kind}{cause}",
                    self.reader.get_ref().line
                ));
            }
        }
        Ok(Some(std::mem::take(&mut self.state.chunk)))
    }

    fn next_event(&mut self) -> Result<(), String> {
        use quick_xml::Error::{Io, Syntax};
        self.buffer.clear();
        self.reader.get_mut().piece = 0;
        let event = self.reader.read_event_into(&mut self.buffer).map_err(|error| match error {
            Io(cause) if cause.kind() == std::io::ErrorKind::UnexpectedEof => "the file is cut off".into(),
            Io(cause) if cause.kind() == std::io::ErrorKind::InvalidData => {
                format!("{cause}; the file is damaged, or its XML declaration does not name its real encoding")
            }
            Io(cause) => cause.to_string(),
            Syntax(cause) => format!("the file is cut off or damaged: {cause}"),
            other => other.to_string(),
        })?;
        let state = &mut self.state;
        match event {
            Event::Decl(declaration) if !state.seen_root => {
                let (position, text) = (self.reader.buffer_position(), self.reader.get_mut());
                // A byte-order mark outranks the declaration, which editors leave as it was.
                let marked = text.decoder.encoding() != encoding_rs::UTF_8;
                if let Some(encoding) = declaration
                    .encoder()
                    .map(encoding_rs::Encoding::output_encoding)
                    .filter(|&encoding| !marked && encoding != encoding_rs::UTF_8)
                {
                    // The decoder can switch only within its first bytes, and panics later.
                    if position >= 62 {
                        return Err(format!(
                            "the declaration of {} is too long; save the file as UTF-8",
                            encoding.name()
                        ));
                    }
                    text.decoder.set_encoding(encoding);
                }
            }
            Event::Start(tag) => {
                state.start(&tag)?;
                state.depth += 1;
            }
            Event::Empty(tag) => state.start(&tag)?,
            // Overpass ends an answer that it could not finish with this remark.
            Event::Text(text)
                if state.depth == 2 && text.trim_start().starts_with("runtime error") =>
            {
                let remark: String = text.trim().chars().take(200).collect();
                return Err(format!(
                    "the answer is incomplete; the server says {remark:?}"
                ));
            }
            Event::End(_) => state.depth = state.depth.saturating_sub(1),
            Event::Eof if !state.seen_root => return Err("it has no <osm> element".into()),
            Event::Eof if state.depth > 0 => return Err("the file is cut off before </osm>".into()),
            Event::Eof => self.ended = true,
            _ => {}
        }
        state.open &= state.depth > 1;
        Ok(())
    }
}

impl State<'_> {
    fn start(&mut self, tag: &BytesStart) -> Result<(), String> {
        match (self.depth, tag.name().0) {
            (0, "osm") => self.seen_root = true,
            (0, "osmChange") => {
                self.seen_root = true;
                return Err(
                    "this is a change file; apply it to a full file first (osmium apply-changes)"
                        .into(),
                );
            }
            (0, other) => return Err(format!("it starts with <{other}>, not <osm>")),
            (1, "node" | "way" | "relation") => self.element(tag)?,
            (1, "action" | "create" | "modify" | "delete") => {
                return Err("this is a change file; it holds edits, not a map".into());
            }
            (2, "tag" | "nd" | "member") if self.open => self.child(tag)?,
            (DEPTH_LIMIT.., _) => {
                return Err(format!(
                    "elements are nested deeper than the limit of {DEPTH_LIMIT}"
                ));
            }
            _ => {}
        }
        Ok(())
    }

    fn element(&mut self, tag: &BytesStart) -> Result<(), String> {
        let [id, version, lon, lat, action, visible] =
            attributes(tag, ["id", "version", "lon", "lat", "action", "visible"])?;
        let version = version.and_then(|version| version.trim().parse().ok());
        let mut identity = Identity::new(number(tag, "id", id)?, version.unwrap_or(0));
        identity.revision += u64::from(matches!(action.as_deref(), Some("modify" | "delete")));
        // JOSM saves what its user deleted. An empty way takes the place of any other file's copy.
        if action.as_deref() == Some("delete") {
            let body = Body::Way(Vec::new());
            let is_known_way = tag.name().0 == "way" && identity.id > 0;
            self.chunk.elements.extend(is_known_way.then_some(Parsed {
                identity,
                tags: 0..0,
                body,
            }));
            return Ok(());
        }
        let body = match tag.name().0 {
            _ if visible.as_deref() == Some("false") => return Err(HISTORY.into()),
            "node" => Body::Node(position(tag, lon, lat)?),
            "way" => Body::Way(Vec::new()),
            _ => Body::Relation(Vec::new()),
        };
        let same_object = |before: &&Parsed| {
            before.identity.id == identity.id && discriminant(&before.body) == discriminant(&body)
        };
        if self
            .chunk
            .elements
            .last()
            .filter(same_object)
            .is_some_and(|before| before.identity != identity)
        {
            return Err(HISTORY.into());
        }
        self.chunk.elements.push(Parsed {
            identity,
            tags: self.chunk.tags.len()..self.chunk.tags.len(),
            body,
        });
        (self.open, self.children) = (true, 0);
        Ok(())
    }

    fn child(&mut self, tag: &BytesStart) -> Result<(), String> {
        let Chunk {
            elements,
            tags,
            text,
            locations,
        } = &mut self.chunk;
        let Some(parent) = elements.last_mut() else {
            return Ok(());
        };
        self.children += 1;
        if self.children > CHILD_LIMIT || text.len() > CHUNK_TEXT_LIMIT {
            return Err(format!(
                "element {} is over the limit of {CHILD_LIMIT} children or {} bytes of tags",
                parent.identity.id,
                CHUNK_TEXT_LIMIT / 2
            ));
        }
        match (tag.name().0, &mut parent.body) {
            ("tag", _) => {
                let [key, value] = attributes(tag, ["k", "v"])?;
                if let Some((key, value)) = key
                    .and_then(|key| self.classifier.key(key.trim().as_bytes()))
                    .zip(value)
                {
                    tags.push((key, text.len()..text.len() + value.len()));
                    text.push_str(&value);
                    parent.tags.end = tags.len();
                }
            }
            ("nd", Body::Way(nodes)) => {
                let [id, lon, lat] = attributes(tag, ["ref", "lon", "lat"])?;
                let id = number(tag, "ref", id)?;
                nodes.push(id);
                if lon.is_some() {
                    locations.push((id, position(tag, lon, lat)?));
                }
            }
            ("member", Body::Relation(members)) => {
                let [element, id, role] = attributes(tag, ["type", "ref", "role"])?;
                let element = match element.as_deref().map(str::trim) {
                    Some("node") => Element::Node,
                    Some("way") => Element::Way,
                    _ => Element::Relation,
                };
                members.push(Member {
                    element,
                    id: number(tag, "ref", id)?,
                    role: Role::named(role.unwrap_or_default().trim().as_bytes()),
                });
            }
            _ => {}
        }
        Ok(())
    }
}

type Attribute<'a> = Option<Cow<'a, str>>;

/// The values of the named attributes, in one pass over the tag.
fn attributes<'a, const N: usize>(
    tag: &'a BytesStart,
    names: [&str; N],
) -> Result<[Attribute<'a>; N], String> {
    let mut values = [const { None }; N];
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.map_err(|cause| format!("<{}>: {cause}", tag.name().0))?;
        if let Some(index) = names.iter().position(|&name| name == attribute.key.0) {
            if attribute.value.len() > VALUE_LIMIT {
                return Err(format!(
                    "<{}>: {} is over the limit of {VALUE_LIMIT} bytes",
                    tag.name().0,
                    names[index]
                ));
            }
            values[index] = Some(
                attribute
                    .normalized_value(XmlVersion::Implicit1_0)
                    .map_err(|cause| format!("<{}>: {cause}", tag.name().0))?,
            );
        }
    }
    Ok(values)
}

fn number<T: std::str::FromStr>(
    tag: &BytesStart,
    name: &str,
    value: Attribute,
) -> Result<T, String> {
    let value = value.ok_or_else(|| format!("<{}> has no {name}", tag.name().0))?;
    value.trim().parse().map_err(|_| {
        format!(
            "<{}> has {name}={value:?}, which is not a number",
            tag.name().0
        )
    })
}

fn position(tag: &BytesStart, lon: Attribute, lat: Attribute) -> Result<[i64; 2], String> {
    let scale = |degrees: f64| {
        if degrees.is_nan() {
            i64::MAX
        } else {
            (degrees * Position::PER_DEGREE as f64).round() as i64
        }
    };
    Ok([
        scale(number(tag, "lon", lon)?),
        scale(number(tag, "lat", lat)?),
    ])
}
