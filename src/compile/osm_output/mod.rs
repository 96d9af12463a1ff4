//! Writes made-up maps as OpenStreetMap files, which then take the way of any other source.

mod pbf;
mod xml;

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use rayon::prelude::*;

use crate::Error;
use crate::base::result_file;

/// Metres east and north of some origin.
pub(crate) type Metres = [f64; 2];
pub(crate) type Text = Cow<'static, str>;
pub(crate) type Tags = Vec<(Text, Text)>;

/// A position in OSM's unit, 10^-7 degrees: longitude, then latitude.
type Fixed = [i64; 2];
const FIXED_PER_DEGREE: i64 = 10_000_000;

pub(crate) fn tag(key: &'static str, value: impl Into<Text>) -> (Text, Text) {
    (key.into(), value.into())
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub id: i64,
    pub at: Metres,
    pub tags: Tags,
}

#[derive(Clone, Debug)]
pub(crate) struct Way {
    pub id: i64,
    pub nodes: Vec<i64>,
    pub tags: Tags,
}

#[derive(Clone, Debug)]
pub(crate) struct Relation {
    pub id: i64,
    pub members: Vec<(&'static str, Member)>,
    pub tags: Tags,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Member {
    Node(i64),
    Way(i64),
}

/// A piece of a map, each list in order of id.
#[derive(Clone, Debug, Default)]
pub(crate) struct Elements {
    pub nodes: Vec<Node>,
    pub ways: Vec<Way>,
    pub relations: Vec<Relation>,
}

/// A map that is made piece by piece, so that it is never in memory whole.
pub(crate) trait Map: Sync {
    fn piece_count(&self) -> usize;

    /// The same elements on every call, with ids that rise from piece to piece.
    fn piece(&self, index: usize) -> Elements;

    /// Longitude and latitude in degrees.
    fn position(&self, at: Metres) -> [f64; 2];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Pbf,
    Xml,
}

impl Format {
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "pbf" => Some(Self::Pbf),
            "osm" => Some(Self::Xml),
            _ => None,
        }
    }
}

/// Elements of one kind, which is what a sorted file holds in one block.
#[derive(Clone, Copy)]
enum Run<'a> {
    Nodes(&'a [Node], &'a [Fixed]),
    Ways(&'a [Way]),
    Relations(&'a [Relation]),
}

#[derive(Clone, Copy)]
enum Pass {
    Nodes,
    Ways,
    Relations,
}

/// Writes `map` to a file whose name ends in `.pbf` or `.osm`.
pub(crate) fn write_file(map: &impl Map, path: &Path) -> Result<(), Error> {
    let format = Format::of(path).ok_or_else(|| {
        let path = path.display();
        Error::usage(format!(
            "{path}: source data is written as .osm.pbf or .osm"
        ))
    })?;
    if is_foreign(path, format).map_err(|cause| Error::reading(path, cause))? {
        let path = path.display();
        return Err(Error::usage(format!(
            "{path} was not written by kiwic: delete it, or choose another name"
        )));
    }
    result_file::write(path, |out| write(map, format, out))
}

/// Whether the path is that of a file with content, which does not start as ours do.
fn is_foreign(path: &Path, format: Format) -> io::Result<bool> {
    if !path.is_file() {
        return Ok(false);
    }
    let (head, mut found) = (head(format)?, Vec::new());
    File::open(path)?
        .take(head.len() as u64)
        .read_to_end(&mut found)?;
    Ok(!found.is_empty() && found != head)
}

fn head(format: Format) -> io::Result<Vec<u8>> {
    match format {
        Format::Pbf => pbf::header(),
        Format::Xml => Ok(xml::HEAD.into()),
    }
}

/// Writes nodes, then ways, then relations. Each piece is made once for each kind, which costs
/// less than keeping it.
pub(crate) fn write(map: &impl Map, format: Format, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(&head(format)?)?;
    let indices: Vec<_> = (0..map.piece_count()).collect();
    for pass in [Pass::Nodes, Pass::Ways, Pass::Relations] {
        for batch in indices.chunks(8 * rayon::current_num_threads()) {
            let encoded = batch
                .par_iter()
                .map(|&index| encode(map, index, pass, format));
            for bytes in encoded.collect::<io::Result<Vec<_>>>()? {
                out.write_all(&bytes)?;
            }
        }
    }
    match format {
        Format::Pbf => Ok(()),
        Format::Xml => out.write_all(xml::TAIL.as_bytes()),
    }
}

fn encode(map: &impl Map, index: usize, pass: Pass, format: Format) -> io::Result<Vec<u8>> {
    /// The usual most in one PBF block.
    const RUN: usize = 8000;
    let piece = map.piece(index);
    let mut bytes = Vec::new();
    let mut put = |run: Run| match format {
        Format::Pbf => pbf::write_block(run, &mut bytes),
        Format::Xml => xml::write_run(run, &mut bytes),
    };
    let fixed = |node: &Node| {
        let degrees = map.position(node.at);
        degrees.map(|angle| (angle * FIXED_PER_DEGREE as f64).round() as i64)
    };
    match pass {
        Pass::Nodes => piece.nodes.chunks(RUN).try_for_each(|nodes| {
            put(Run::Nodes(
                nodes,
                &nodes.iter().map(fixed).collect::<Vec<_>>(),
            ))
        }),
        Pass::Ways => piece.ways.chunks(RUN).map(Run::Ways).try_for_each(put),
        Pass::Relations => piece
            .relations
            .chunks(RUN)
            .map(Run::Relations)
            .try_for_each(put),
    }?;
    Ok(bytes)
}
