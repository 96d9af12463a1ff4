//! OSM PBF. Field numbers are those of `fileformat.proto` and `osmformat.proto`.

use std::io::{self, Write};

use flate2::Compression;
use flate2::write::ZlibEncoder;
use rustc_hash::FxHashMap;

use super::{Fixed, Member, Node, Relation, Run, Tags, Way};

pub(super) fn header() -> io::Result<Vec<u8>> {
    let mut block = Message::default();
    block.bytes(4, b"OsmSchema-V0.6");
    block.bytes(4, b"DenseNodes");
    block.bytes(5, b"Sort.Type_then_ID");
    block.bytes(16, b"kiwic");
    let mut out = Vec::new();
    write_blob("OSMHeader", &block, &mut out)?;
    Ok(out)
}

pub(super) fn write_block(run: Run, out: &mut Vec<u8>) -> io::Result<()> {
    let mut strings = Strings::new();
    let mut group = Message::default();
    match run {
        Run::Nodes(nodes, at) => group.bytes(2, &dense_nodes(nodes, at, &mut strings).0),
        Run::Ways(ways) => ways
            .iter()
            .for_each(|w| group.bytes(3, &way(w, &mut strings).0)),
        Run::Relations(all) => all
            .iter()
            .for_each(|r| group.bytes(4, &relation(r, &mut strings).0)),
    }
    let mut block = Message::default();
    block.bytes(1, &strings.table.0);
    block.bytes(2, &group.0);
    write_blob("OSMData", &block, out)
}

fn dense_nodes<'a>(nodes: &'a [Node], positions: &[Fixed], strings: &mut Strings<'a>) -> Message {
    let mut message = Message::default();
    message.deltas(1, nodes.iter().map(|node| node.id));
    message.deltas(8, positions.iter().map(|&[_, lat]| lat));
    message.deltas(9, positions.iter().map(|&[lon, _]| lon));
    let mut tags = Message::default();
    for node in nodes {
        for (key, value) in &node.tags {
            tags.varint(strings.index(key));
            tags.varint(strings.index(value));
        }
        tags.varint(0);
    }
    message.bytes(10, &tags.0);
    message
}

fn way<'a>(way: &'a Way, strings: &mut Strings<'a>) -> Message {
    let mut message = tagged(way.id, &way.tags, strings);
    message.deltas(8, way.nodes.iter().copied());
    message
}

fn relation<'a>(relation: &'a Relation, strings: &mut Strings<'a>) -> Message {
    let members = || relation.members.iter().map(|&(_, member)| member);
    let mut message = tagged(relation.id, &relation.tags, strings);
    message.packed(
        8,
        relation.members.iter().map(|(role, _)| strings.index(role)),
    );
    message.deltas(9, members().map(|(Member::Node(id) | Member::Way(id))| id));
    message.packed(
        10,
        members().map(|member| matches!(member, Member::Way(_)).into()),
    );
    message
}

fn tagged<'a>(id: i64, tags: &'a Tags, strings: &mut Strings<'a>) -> Message {
    let mut message = Message(Vec::with_capacity(128));
    message.number(1, id as u64);
    // GDAL refuses an empty list of values.
    if !tags.is_empty() {
        message.packed(2, tags.iter().map(|(key, _)| strings.index(key)));
        message.packed(3, tags.iter().map(|(_, value)| strings.index(value)));
    }
    message
}

fn write_blob(kind: &str, block: &Message, out: &mut Vec<u8>) -> io::Result<()> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::new(2));
    encoder.write_all(&block.0)?;
    let mut blob = Message::default();
    blob.number(2, block.0.len() as u64);
    blob.bytes(3, &encoder.finish()?);
    let mut header = Message::default();
    header.bytes(1, kind.as_bytes());
    header.number(3, blob.0.len() as u64);
    out.extend((header.0.len() as u32).to_be_bytes());
    out.extend(header.0);
    out.extend(blob.0);
    Ok(())
}

/// A block's string table. Entry 0 ends a node's tags, so no text may have it.
struct Strings<'a> {
    indices: FxHashMap<&'a str, u64>,
    table: Message,
}

impl<'a> Strings<'a> {
    fn new() -> Self {
        let mut table = Message::default();
        table.bytes(1, b"");
        let indices = FxHashMap::default();
        Self { indices, table }
    }

    fn index(&mut self, text: &'a str) -> u64 {
        let next = self.indices.len() as u64 + 1;
        *self.indices.entry(text).or_insert_with(|| {
            self.table.bytes(1, text.as_bytes());
            next
        })
    }
}

/// A protocol buffer message.
#[derive(Default)]
struct Message(Vec<u8>);

impl Message {
    fn varint(&mut self, mut value: u64) {
        while value >= 0x80 {
            self.0.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.0.push(value as u8);
    }

    fn number(&mut self, field: u64, value: u64) {
        self.varint(field << 3);
        self.varint(value);
    }

    fn bytes(&mut self, field: u64, bytes: &[u8]) {
        self.varint(field << 3 | 2);
        self.varint(bytes.len() as u64);
        self.0.extend_from_slice(bytes);
    }

    fn packed(&mut self, field: u64, values: impl Iterator<Item = u64>) {
        let start = self.0.len();
        values.for_each(|value| self.varint(value));
        // The length is known only now; the head goes behind the values and is rotated in front.
        let end = self.0.len();
        self.varint(field << 3 | 2);
        self.varint((end - start) as u64);
        self.0[start..].rotate_left(end - start);
    }

    fn deltas(&mut self, field: u64, values: impl Iterator<Item = i64>) {
        let zigzag = |previous: &mut i64, value| {
            let delta = value - std::mem::replace(previous, value);
            Some((delta << 1 ^ delta >> 63) as u64)
        };
        self.packed(field, values.scan(0, zigzag));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_match_the_examples_of_the_protocol_buffer_guide() {
        let mut message = Message::default();
        message.number(1, 150);
        message.packed(6, [3, 270, 86_942].into_iter());
        message.deltas(1, [-1, 0, -2].into_iter());
        let expected = [
            8, 0x96, 1, 0x32, 6, 3, 0x8e, 2, 0x9e, 0xa7, 5, 0x0a, 3, 1, 2, 3,
        ];
        assert_eq!(message.0, expected);
    }
}
