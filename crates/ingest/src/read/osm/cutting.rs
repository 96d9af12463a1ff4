//! A cutting: the part of some OpenStreetMap files that one clip area needs, in a scratch file.
//!
//! It holds every tag that the area's profile reads, so a build from it has the bytes of a build
//! from the files themselves.

use std::fs::File;
use std::io::{BufReader, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use bincode::{BorrowDecode, Encode};

use super::element::{Identity, id_of, key_of};
use super::intake::{Block, Counts, Input, Intake};
use super::protobuf::{pack_differences, sums};
use super::records::{PackedTags, RawRelation, RawWay};
use super::store::Take;
use super::tags::Tags;
use crate::profile::Key;
use crate::work::parallel;
use crate::work::spill::{Batch, codec, decode};
use crate::{Error, Position, Result, Statistics};

/// The disk is given work after so many bytes, so that the stage's sync finds little left.
const WRITE_BACK_STEP: u64 = 4 << 20;

/// The names of the keys by their numbers, and as JSON the statistics of the whole files.
type Head = (Vec<String>, String);

#[derive(Encode, BorrowDecode)]
pub(super) enum Item<'a> {
    /// Ids, longitudes and latitudes, each as packed differences.
    Positions([&'a [u8]; 3]),
    Node(PackedTags<'a>),
    Way(RawWay<'a>),
    Relation(RawRelation<'a>),
}

impl Item<'_> {
    pub fn push_positions(nodes: &[(i64, Position)], batch: &mut Batch) {
        let mut lists = [(); 3].map(|()| Vec::with_capacity(3 * nodes.len()));
        pack_differences(nodes.iter().map(|node| node.0), &mut lists[0]);
        pack_differences(nodes.iter().map(|node| node.1.lon.into()), &mut lists[1]);
        pack_differences(nodes.iter().map(|node| node.1.lat.into()), &mut lists[2]);
        Item::Positions(lists.each_ref().map(Vec::as_slice)).push(0, batch);
    }

    pub fn push(&self, id: i64, batch: &mut Batch) {
        batch.push(key_of(id), self);
    }
}

pub(super) struct Writer {
    file: BufWriter<File>,
    path: PathBuf,
    /// The bytes that were written since the disk was last given work.
    waiting: u64,
}

impl Writer {
    pub fn create(path: &Path, tags: &Tags, statistics: &Statistics) -> Result<Self> {
        let keys = tags.classifier.keys().map(|(_, name)| name.to_owned());
        let head: Head = (keys.collect(), serde_json::json!(statistics).to_string());
        let create = || {
            let mut file = BufWriter::with_capacity(1 << 16, File::create(path)?);
            codec::write_stage_head(&head, &mut file).map(|()| file)
        };
        Ok(Self {
            file: create().map_err(|cause| failed(path, cause))?,
            path: path.into(),
            waiting: 0,
        })
    }

    pub fn write(&mut self, items: &Batch) -> Result<()> {
        self.waiting += items.size() as u64;
        let mut write = || {
            items.write_to(&mut self.file)?;
            if self.waiting >= WRITE_BACK_STEP {
                let start = self.file.stream_position()? - std::mem::take(&mut self.waiting);
                start_write_back(self.file.get_ref(), start);
            }
            Ok(())
        };
        write().map_err(|cause| failed(&self.path, cause))
    }

    pub fn finish(mut self) -> Result<()> {
        self.file.flush().map_err(|cause| failed(&self.path, cause))
    }
}

/// Linux starts to write out pages that it is told are not needed. It is only a hint.
#[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
fn start_write_back(file: &File, start: u64) {
    #[cfg(target_os = "linux")]
    let _ = rustix::fs::fadvise(file, start, None, rustix::fs::Advice::DontNeed);
}

fn failed(path: &Path, cause: std::io::Error) -> Error {
    let folder = path.parent().unwrap_or(path).into();
    Error::Scratch { folder, cause }
}

pub(super) fn read(path: &Path, tags: &Tags, take: Take) -> Result<()> {
    let mut file = BufReader::with_capacity(1 << 16, File::open(path).map_err(Error::file(path))?);
    let damaged = |cause: String| Error::in_source(path, cause);
    let (names, statistics): Head = codec::read_stage_head(&mut file).map_err(damaged)?;
    let whole: Statistics =
        serde_json::from_str(&statistics).map_err(|it| damaged(it.to_string()))?;
    take(Block {
        counts: Counts {
            nodes: whole.osm_nodes,
            ways: whole.osm_ways,
            relations: whole.osm_relations,
        },
        notices: whole.notices,
        ..Block::default()
    })?;
    let key = |name: &String| tags.classifier.key(name.as_bytes());
    let keys: Vec<_> = names.iter().map(key).collect();
    let input = Input {
        path,
        number: 0,
        tags,
    };
    let mut next = || Batch::read_from(&mut file).map_err(Error::file(path));
    let batches = std::iter::from_fn(|| next().transpose());
    parallel::ordered(batches, |items| pack(&items, &keys, input), take)
}

fn pack(items: &Batch, keys: &[Option<Key>], input: Input) -> Result<Block> {
    let (mut intake, mut values) = (Intake::new(input), input.tags.classifier.values());
    let key_of = |number: usize| *keys.get(number)?;
    for (key, bytes) in items.records() {
        let id = id_of(key);
        match decode(bytes)? {
            Item::Positions([ids, lons, lats]) => {
                for (id, (lon, lat)) in sums(ids).zip(sums(lons).zip(sums(lats))) {
                    intake.location(id, [lon, lat]);
                }
            }
            Item::Node(tags) => {
                tags.unpack(&mut values, key_of);
                intake.node_tags(id, &values);
            }
            Item::Way(RawWay {
                revision,
                nodes,
                tags,
            }) => {
                tags.unpack(&mut values, key_of);
                intake.packed_way(Identity { id, revision }, nodes, &values);
            }
            Item::Relation(RawRelation {
                revision,
                members,
                tags,
            }) => {
                tags.unpack(&mut values, key_of);
                intake.relation(Identity { id, revision }, members.into_iter(), &values);
            }
        }
    }
    Ok(Block {
        counts: Counts::default(),
        ..intake.finish()
    })
}
