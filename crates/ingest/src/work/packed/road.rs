//! One road of a chain: its attributes, its source and its texts.

use super::text::TextRef;
use super::unread::{Unread, put_size};
use crate::{Road, RoadTraits, SourceId};

/// The bytes before the texts, and those that a row's layer adds.
const HEAD_SIZE: usize = 17;
const LAYER_SIZE: usize = 4;

/// A [`Road`], read in place.
#[derive(Clone, Copy)]
pub struct RoadRef<'a> {
    /// See [`Road::source`].
    pub source: SourceId,
    /// See [`Road::traits`].
    pub traits: RoadTraits,
    /// See [`Road::text`].
    pub text: TextRef<'a>,
    /// See [`Road::copy`].
    pub copy: bool,
    pub(super) bytes: &'a [u8],
}

/// Appends a road behind its size. `text` is packed.
pub(super) fn put_road(
    (source, traits, copy): (SourceId, RoadTraits, bool),
    text: &[u8],
    out: &mut Vec<u8>,
) {
    let (kind, id, layer) = match source {
        SourceId::Node(id) => (0, id, None),
        SourceId::Way(id) => (1, id, None),
        SourceId::Relation(id) => (2, id, None),
        SourceId::Row { layer, row } => (3, row as i64, Some(layer)),
    };
    put_size(
        HEAD_SIZE + layer.map_or(0, |_| LAYER_SIZE) + text.len(),
        out,
    );
    out.extend_from_slice(&traits.to_bytes());
    out.extend_from_slice(&[copy.into(), kind]);
    out.extend_from_slice(&id.to_le_bytes());
    if let Some(layer) = layer {
        out.extend_from_slice(&layer.to_le_bytes());
    }
    out.extend_from_slice(text);
}

impl<'a> RoadRef<'a> {
    #[inline]
    pub(super) fn read(bytes: &'a [u8]) -> Option<Self> {
        let mut rest = Unread(bytes);
        let (traits, [copy, kind]) = (RoadTraits::from_bytes(rest.array()?)?, rest.array()?);
        let id = i64::from_le_bytes(rest.array()?);
        let source = match kind {
            0 => SourceId::Node(id),
            1 => SourceId::Way(id),
            2 => SourceId::Relation(id),
            _ => SourceId::Row {
                layer: rest.u32()?,
                row: id as u64,
            },
        };
        Some(Self {
            source,
            traits,
            text: TextRef::read(rest.0)?,
            copy: copy == 1,
            bytes,
        })
    }

    pub(super) fn to_road(self) -> Road {
        Road {
            source: self.source,
            traits: self.traits,
            text: self.text.to_text(),
            copy: self.copy,
        }
    }
}
