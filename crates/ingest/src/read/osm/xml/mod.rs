//! OpenStreetMap XML, plain or packed. One thread parses while others classify.

mod parser;
mod text;

use std::io::BufRead;
use std::ops::Range;

pub(super) use text::{plain_text, starts};

use super::element::{Identity, Member};
use super::intake::{Block, Input, Intake};
use crate::profile::Key;
use crate::work::parallel;
use crate::{Error, Result};

pub(super) const HISTORY: &str = "this is a history file, with deleted objects or several versions of one; take a snapshot of it first (osmium time-filter)";

/// Parsed elements, holding only the tags that the profile uses.
#[derive(Default)]
struct Chunk {
    elements: Vec<Parsed>,
    tags: Vec<(Key, Range<usize>)>,
    text: String,
    /// Positions that ways give for their nodes.
    locations: Vec<(i64, [i64; 2])>,
}

struct Parsed {
    identity: Identity,
    tags: Range<usize>,
    body: Body,
}

enum Body {
    Node([i64; 2]),
    Way(Vec<i64>),
    Relation(Vec<Member>),
}

pub(super) fn read(
    file: impl BufRead + Send,
    input: Input,
    take: impl FnMut(Block) -> Result<()> + Send,
) -> Result<()> {
    let mut parser = parser::Parser::new(
        plain_text(file).map_err(Error::file(input.path))?,
        &input.tags.classifier,
    );
    let chunks = std::iter::from_fn(|| {
        parser
            .next_chunk()
            .map_err(|cause| Error::in_source(input.path, cause))
            .transpose()
    });
    parallel::ordered(chunks, |chunk| Ok(classify(&chunk, input)), take)
}

fn classify(chunk: &Chunk, input: Input) -> Block {
    let (mut intake, mut values) = (Intake::new(input), input.tags.classifier.values());
    for &(id, position) in &chunk.locations {
        intake.location(id, position);
    }
    for element in &chunk.elements {
        values.clear();
        for (key, text) in &chunk.tags[element.tags.clone()] {
            values.set(*key, &chunk.text[text.clone()]);
        }
        match &element.body {
            Body::Node(position) => intake.node(element.identity.id, *position, &values),
            Body::Way(nodes) => intake.way(element.identity, nodes.iter().copied(), &values),
            Body::Relation(members) => {
                intake.relation(element.identity, members.iter().copied(), &values)
            }
        }
    }
    intake.finish()
}
