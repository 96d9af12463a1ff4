//! OpenStreetMap XML and Overpass JSON, plain or packed. One thread parses while others classify.

mod chunk;
mod json;
mod text;
mod xml;

use std::io::{BufRead, Read};

pub(super) use chunk::HISTORY;
use chunk::{Body, Chunk};
use text::plain_text;
pub(super) use text::starts;

use super::intake::{Block, Input, Intake};
use crate::work::parallel;
use crate::{Error, Result};

/// Whether a file starts as OpenStreetMap XML or JSON does.
pub(super) fn is_osm(file: impl BufRead + Send) -> bool {
    let mut start = Vec::new();
    // A file that does not unpack is left for its own reader to explain.
    let _ = plain_text(file).and_then(|text| text.take(2048).read_to_end(&mut start));
    let start = String::from_utf8_lossy(start.trim_ascii_start());
    (start.starts_with('<') && start.contains("<osm")) || json::starts(&start)
}

pub(super) fn read(
    file: impl BufRead + Send,
    input: Input,
    take: impl FnMut(Block) -> Result<()> + Send,
) -> Result<()> {
    let classifier = &input.tags.classifier;
    let mut text = plain_text(file).map_err(Error::file(input.path))?;
    if text.is_json() {
        let mut parser = json::Parser::new(text, classifier);
        pack_all(|| parser.next_chunk(), input, take)
    } else {
        let mut parser = xml::Parser::new(text, classifier);
        pack_all(|| parser.next_chunk(), input, take)
    }
}

fn pack_all(
    mut next_chunk: impl FnMut() -> Result<Option<Chunk>, String> + Send,
    input: Input,
    take: impl FnMut(Block) -> Result<()> + Send,
) -> Result<()> {
    let chunks = std::iter::from_fn(|| {
        next_chunk()
            .map_err(|cause| Error::in_source(input.path, cause))
            .transpose()
    });
    parallel::ordered(chunks, |chunk| Ok(pack(&chunk, input)), take)
}

fn pack(chunk: &Chunk, input: Input) -> Block {
    let (mut intake, mut values) = (Intake::new(input), input.tags.classifier.values());
    for &(id, position) in &chunk.locations {
        intake.location(id, position);
    }
    for (id, nodes) in chunk.outlines.iter().filter(|way| !way.1.is_empty()) {
        intake.outline(*id, nodes.iter().copied());
    }
    for element in &chunk.elements {
        values.clear();
        for (key, text) in &chunk.tags[element.tags.clone()] {
            values.set(*key, &chunk.text[text.clone()]);
        }
        match &element.body {
            Body::Node(position) if element.identity.is_edited() => {
                intake.edited_node(element.identity.id, *position, &values)
            }
            Body::Node(position) => intake.node(element.identity.id, *position, &values),
            Body::Way(nodes) => intake.way(element.identity, nodes.iter().copied(), &values),
            Body::Relation(members) => {
                intake.relation(element.identity, members.iter().copied(), &values)
            }
        }
    }
    intake.finish()
}
