//! Reads XML events into chunks of elements.

use std::borrow::Cow;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::chunk::{Body, Chunk, HISTORY, Parsed, TEXT_BYTES, check_remark, scaled};
use super::text::Text;
use crate::profile::Classifier;
use crate::read::osm::element::{Element, Identity, Member, Role};

const DEPTH_LIMIT: usize = 32;
/// Nodes of a way or members of a relation; OpenStreetMap itself allows 2,000 and 32,000.
const CHILD_LIMIT: usize = 4_000_000;
const VALUE_LIMIT: usize = 64 << 10;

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
    /// Its last child is a member way, whose `nd` elements give its shape.
    in_member_way: bool,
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
            in_member_way: false,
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
        while !self.ended && (self.state.open || !self.state.chunk.is_full()) {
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
            Event::Text(text) if state.depth == 2 => check_remark(&text)?,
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
            (3, "nd") if self.open && self.in_member_way => self.child(tag)?,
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
        // JOSM saves what its user deleted. An empty element takes the place of any other file's copy.
        if action.as_deref() == Some("delete") {
            let body = match tag.name().0 {
                _ if identity.id <= 0 => None,
                "node" => position(tag, lon, lat).ok().map(Body::Node),
                "way" => Some(Body::Way(Vec::new())),
                _ => Some(Body::Relation(Vec::new())),
            };
            self.chunk.elements.extend(body.map(|body| Parsed {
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
        self.chunk.push(identity, body)?;
        (self.open, self.in_member_way, self.children) = (true, false, 0);
        Ok(())
    }

    fn child(&mut self, tag: &BytesStart) -> Result<(), String> {
        self.children += 1;
        self.in_member_way &= self.depth == 3;
        if let Some(parent) = self.chunk.elements.last()
            && (self.children > CHILD_LIMIT || self.chunk.text.len() > 2 * TEXT_BYTES)
        {
            return Err(format!(
                "element {} is over the limit of {CHILD_LIMIT} children or {TEXT_BYTES} bytes of tags",
                parent.identity.id,
            ));
        }
        match tag.name().0 {
            "nd" => self.node_of_way(tag),
            "member" => self.member(tag),
            _ => {
                let [key, value] = attributes(tag, ["k", "v"])?;
                let key = key.and_then(|key| self.classifier.key(key.trim().as_bytes()));
                if let Some((key, value)) = key.zip(value) {
                    self.chunk.tag(key, &value);
                }
                Ok(())
            }
        }
    }

    fn node_of_way(&mut self, tag: &BytesStart) -> Result<(), String> {
        let [id, lon, lat] = attributes(tag, ["ref", "lon", "lat"])?;
        let position = lon.is_some().then(|| position(tag, lon, lat)).transpose()?;
        // Overpass writes an empty element for a member's point outside the query's box.
        let needs_id = id.is_some() || (position.is_none() && !self.in_member_way);
        let id = needs_id.then(|| number(tag, "ref", id)).transpose()?;
        let id = self.chunk.mention(id, position);
        let parent = self.chunk.elements.last_mut();
        match (
            parent.map(|it| &mut it.body),
            self.chunk.outlines.last_mut(),
        ) {
            (_, Some((_, nodes))) if self.in_member_way => nodes.push(id),
            (Some(Body::Way(nodes)), _) => nodes.push(id),
            _ => {}
        }
        Ok(())
    }

    fn member(&mut self, tag: &BytesStart) -> Result<(), String> {
        let Some(Body::Relation(members)) = self.chunk.elements.last_mut().map(|it| &mut it.body)
        else {
            return Ok(());
        };
        let [element, id, role, lon, lat] = attributes(tag, ["type", "ref", "role", "lon", "lat"])?;
        let element = Element::named(element.unwrap_or_default().trim());
        let id = number(tag, "ref", id)?;
        let role = Role::named(role.unwrap_or_default().trim().as_bytes());
        members.push(Member { element, id, role });
        self.in_member_way = element == Element::Way;
        if self.in_member_way {
            self.chunk.outlines.push((id, Vec::new()));
        } else if element == Element::Node && lon.is_some() {
            self.chunk.mention(Some(id), Some(position(tag, lon, lat)?));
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
    Ok(scaled([number(tag, "lon", lon)?, number(tag, "lat", lat)?]))
}
