//! The nodes, ways and relations of one PBF data block.

use std::borrow::Cow;
use std::cell::OnceCell;

use crate::profile::{Classifier, Key, Values};
use crate::read::osm::element::{Element, Identity, Member, Role};
use crate::read::osm::intake::{Block, Input, Intake};
use crate::read::osm::protobuf::{Malformed, Value, fields, numbers, sums};
use crate::read::varint::{signed, varint};

/// One entry of the string table. Most are never used as a key, nor read, so both are put off.
struct Text<'a> {
    bytes: &'a [u8],
    key: OnceCell<Option<Key>>,
    text: OnceCell<Cow<'a, str>>,
}

struct Decoder<'a> {
    strings: &'a [Text<'a>],
    classifier: &'a Classifier,
    /// Nanodegrees: of one stored unit, and the offsets of longitude and latitude.
    granularity: i64,
    offsets: [i64; 2],
    values: Values<'a>,
    intake: Intake<'a>,
}

pub(super) fn decode(block: &[u8], input: Input) -> Result<Block, Malformed> {
    let (mut strings, mut groups, mut granularity, mut offsets) =
        (Vec::new(), Vec::new(), 100, [0; 2]);
    for field in fields(block) {
        match field? {
            (1, Value::Bytes(table)) => {
                for entry in fields(table) {
                    if let (1, Value::Bytes(bytes)) = entry? {
                        strings.push(Text {
                            bytes,
                            key: OnceCell::new(),
                            text: OnceCell::new(),
                        });
                    }
                }
            }
            (2, Value::Bytes(group)) => groups.push(group),
            (17, Value::Number(number)) => granularity = number as i64,
            (19, Value::Number(number)) => offsets[1] = number as i64,
            (20, Value::Number(number)) => offsets[0] = number as i64,
            _ => {}
        }
    }
    let classifier = &input.tags.classifier;
    let mut decoder = Decoder {
        strings: &strings,
        classifier,
        granularity,
        offsets,
        values: classifier.values(),
        intake: Intake::new(input),
    };
    for field in groups.into_iter().flat_map(fields) {
        match field? {
            (1, Value::Bytes(node)) => decoder.node(&Parts::of(node)?)?,
            (2, Value::Bytes(dense)) => decoder.dense_nodes(&Parts::of(dense)?)?,
            (3, Value::Bytes(way)) => decoder.way(&Parts::of(way)?)?,
            (4, Value::Bytes(relation)) => decoder.relation(&Parts::of(relation)?)?,
            _ => {}
        }
    }
    Ok(decoder.intake.finish())
}

/// An element's fields by their number. All four kinds of element use numbers up to 10.
#[derive(Default)]
struct Parts<'a> {
    numbers: [u64; 11],
    lists: [&'a [u8]; 11],
}

impl<'a> Parts<'a> {
    #[inline]
    fn of(element: &'a [u8]) -> Result<Self, Malformed> {
        let mut parts = Self::default();
        for field in fields(element) {
            match field? {
                (field @ ..=10, Value::Number(number)) => parts.numbers[field as usize] = number,
                (field @ ..=10, Value::Bytes(bytes)) => parts.lists[field as usize] = bytes,
                _ => {}
            }
        }
        Ok(parts)
    }

    fn identity(&self) -> Identity {
        let version = match fields(self.lists[4]).next() {
            Some(Ok((1, Value::Number(version)))) => u32::try_from(version).unwrap_or(0),
            _ => 0,
        };
        Identity::new(self.numbers[1] as i64, version)
    }
}

impl<'a> Decoder<'a> {
    fn string(&self, index: u64) -> Result<&'a Text<'a>, Malformed> {
        self.strings
            .get(index as usize)
            .ok_or("an element names a string that is not in the table")
    }

    #[inline]
    fn tag(&mut self, key: u64, value: u64) -> Result<(), Malformed> {
        let key = self.string(key)?;
        if let Some(key) = *key.key.get_or_init(|| self.classifier.key(key.bytes)) {
            let value = self.string(value)?;
            self.values.set(
                key,
                value
                    .text
                    .get_or_init(|| match str::from_utf8(value.bytes) {
                        Ok(text) => text.into(),
                        Err(_) => String::from_utf8_lossy(value.bytes),
                    }),
            );
        }
        Ok(())
    }

    fn tags(&mut self, parts: &Parts) -> Result<(), Malformed> {
        self.values.clear();
        numbers(parts.lists[2])
            .zip(numbers(parts.lists[3]))
            .try_for_each(|(key, value)| self.tag(key, value))
    }

    #[inline]
    fn position(&self, stored: [i64; 2]) -> [i64; 2] {
        if self.granularity == 100 && self.offsets == [0; 2] {
            return stored;
        }
        [0, 1].map(|axis| {
            stored[axis]
                .saturating_mul(self.granularity)
                .saturating_add(self.offsets[axis])
                .saturating_add(50)
                .div_euclid(100)
        })
    }

    fn node(&mut self, parts: &Parts) -> Result<(), Malformed> {
        self.tags(parts)?;
        let [id, lon, lat] = [1, 9, 8].map(|field| signed(parts.numbers[field]));
        self.intake
            .node(id, self.position([lon, lat]), &self.values);
        Ok(())
    }

    fn dense_nodes(&mut self, parts: &Parts) -> Result<(), Malformed> {
        /// What writers put into one block.
        const USUAL_COUNT: usize = 8000;
        let (mut lats, mut lons, mut tags) =
            (sums(parts.lists[8]), sums(parts.lists[9]), parts.lists[10]);
        self.intake
            .expect_nodes(parts.lists[1].len().min(USUAL_COUNT));
        for id in sums(parts.lists[1]) {
            let (Some(lon), Some(lat)) = (lons.next(), lats.next()) else {
                return Err("there are more node ids than positions");
            };
            let position = self.position([lon, lat]);
            if let [0, rest @ ..] | rest @ [] = tags {
                tags = rest;
                self.intake.bare_node(id, position);
            } else {
                self.dense_tags(&mut tags)?;
                self.intake.node(id, position, &self.values);
            }
        }
        Ok(())
    }

    /// Takes one node's tags from the list of all.
    #[inline(never)]
    fn dense_tags(&mut self, tags: &mut &[u8]) -> Result<(), Malformed> {
        self.values.clear();
        while let Some(key) = varint(tags).filter(|&key| key != 0) {
            self.tag(key, varint(tags).ok_or("a tag has no value")?)?;
        }
        Ok(())
    }

    fn way(&mut self, parts: &Parts) -> Result<(), Malformed> {
        self.tags(parts)?;
        // Where a node is missing, a file with locations on ways has a position off the Earth.
        for ((lat, lon), id) in sums(parts.lists[9])
            .zip(sums(parts.lists[10]))
            .zip(sums(parts.lists[8]))
        {
            self.intake.location(id, self.position([lon, lat]));
        }
        self.intake
            .packed_way(parts.identity(), parts.lists[8], &self.values);
        Ok(())
    }

    fn relation(&mut self, parts: &Parts) -> Result<(), Malformed> {
        self.tags(parts)?;
        let strings = self.strings;
        let members = numbers(parts.lists[8])
            .zip(sums(parts.lists[9]))
            .zip(numbers(parts.lists[10]))
            .map(|((role, id), element)| Member {
                element: match element {
                    0 => Element::Node,
                    1 => Element::Way,
                    _ => Element::Relation,
                },
                id,
                role: Role::named(strings.get(role as usize).map_or(b"", |role| role.bytes)),
            });
        self.intake
            .relation(parts.identity(), members, &self.values);
        Ok(())
    }
}
