//! Elements as they wait in the spill stores: their tags are packed, and have no meaning yet.

use bincode::{BorrowDecode, Encode};

use super::element::{Member, id_of, key_of};
use super::protobuf;
use crate::Result;
use crate::profile::{Key, Values};
use crate::read::varint::varint;
use crate::work::spill::{Batch, codec};

/// The tags of an element that its file's profile reads: each key's number, a length and the value.
#[derive(Clone, Copy, Encode, BorrowDecode)]
pub(super) struct PackedTags<'a> {
    /// Its file is a drawing of version 1, whose profile numbers the keys differently.
    pub is_first_drawing: bool,
    /// An editor has changed the node that they are of.
    pub is_edited: bool,
    pub bytes: &'a [u8],
}

impl<'a> PackedTags<'a> {
    pub fn pack(values: &Values, bytes: &mut Vec<u8>) {
        bytes.clear();
        for (key, value) in values.filled() {
            protobuf::put_varint(key.number() as u64, bytes);
            protobuf::put_varint(value.len() as u64, bytes);
            bytes.extend_from_slice(value.as_bytes());
        }
    }

    /// `key_of` gives the key of a number, if that is of use.
    pub fn unpack(self, values: &mut Values<'a>, key_of: impl Fn(usize) -> Option<Key>) {
        values.clear();
        for (number, value) in self.all() {
            if let (Some(key), Ok(value)) = (key_of(number), str::from_utf8(value)) {
                values.set(key, value);
            }
        }
    }

    pub fn has_any(self, keys: &[Key]) -> bool {
        (self.all()).any(|(number, _)| keys.iter().any(|key| key.number() == number))
    }

    #[inline]
    fn all(self) -> impl Iterator<Item = (usize, &'a [u8])> {
        let mut rest = self.bytes;
        std::iter::from_fn(move || {
            let (number, length) = (varint(&mut rest)?, varint(&mut rest)?);
            Some((number as usize, rest.split_off(..length as usize)?))
        })
    }
}

#[derive(Clone, Copy, Encode, BorrowDecode)]
pub(super) struct RawWay<'a> {
    pub revision: u64,
    /// The ids of its nodes, as packed differences.
    pub nodes: &'a [u8],
    pub tags: PackedTags<'a>,
}

#[derive(Encode, BorrowDecode)]
pub(super) struct RawRelation<'a> {
    pub revision: u64,
    pub members: Vec<Member>,
    pub tags: PackedTags<'a>,
}

/// Several copies of an element come from files that overlap.
pub(super) trait Copied {
    /// The greatest wins, and of equals the first.
    fn rank(&self) -> (u64, bool, usize);
}

impl Copied for PackedTags<'_> {
    fn rank(&self) -> (u64, bool, usize) {
        (0, self.is_edited, 0)
    }
}

impl Copied for RawWay<'_> {
    /// The newest, then a tagged one, then the one that is cut least.
    fn rank(&self) -> (u64, bool, usize) {
        let count = protobuf::sums(self.nodes).count();
        (self.revision, !self.tags.bytes.is_empty(), count)
    }
}

impl Copied for RawRelation<'_> {
    fn rank(&self) -> (u64, bool, usize) {
        (self.revision, true, self.members.len())
    }
}

/// Under an element's id, a store holds its copies, and notes that other elements have for it.
const ELEMENT: u8 = 0;
const NOTE: u8 = 1;

pub(super) fn push_element(batch: &mut Batch, id: i64, element: &impl Encode) {
    batch.push_with(key_of(id), |bytes| {
        bytes.push(ELEMENT);
        codec::encode_compact(element, bytes);
    });
}

pub(super) fn push_note(batch: &mut Batch, id: i64, note: &impl Encode) {
    batch.push_with(key_of(id), |bytes| {
        bytes.push(NOTE);
        codec::encode_compact(note, bytes);
    });
}

/// Gives `visit` each id of a batch, the best copy of its element if there is one, and its notes.
pub(super) fn each<'a, E, N>(
    batch: &'a Batch,
    mut visit: impl FnMut(i64, Option<E>, &mut Vec<N>) -> Result<()>,
) -> Result<()>
where
    E: BorrowDecode<'a, ()> + Copied,
    N: BorrowDecode<'a, ()>,
{
    let (mut best, mut notes) = (None::<E>, Vec::new());
    let mut records = batch.records().peekable();
    while let Some((key, bytes)) = records.next() {
        match bytes {
            [NOTE, note @ ..] => notes.push(codec::decode_compact(note)?),
            _ => {
                let copy: E = codec::decode_compact(bytes.get(1..).unwrap_or_default())?;
                if best.as_ref().is_none_or(|best| copy.rank() > best.rank()) {
                    best = Some(copy);
                }
            }
        }
        if records.peek().is_none_or(|next| next.0 != key) {
            visit(id_of(key), best.take(), &mut notes)?;
            notes.clear();
        }
    }
    Ok(())
}
