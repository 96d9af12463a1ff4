//! Node connection records. The standard's bit layout is not known: this one is kiwic's own, and
//! `docs/frames.md` describes it.

use super::Multilink;
use crate::frames::{LocalBox, LocalPoint};

const START: u32 = 0;
const MIDDLE: u32 = 1;
const END: u32 = 2;
const ON_EDGE: u32 = 1 << 29;
/// All ones in the class, multilink and node fields.
const NO_OTHER_NODE: u32 = (1 << 25) - 1;

/// The first four bytes of every node's record, given the multilinks in stored order.
///
/// Nodes at one point form a ring: each names the next, and the last names the first.
pub(super) fn connection_words<'a>(
    multilinks: impl Iterator<Item = Multilink<'a>>,
    parcel: LocalBox,
) -> Vec<u32> {
    let mut words = Vec::new();
    // Position and index into `words` above, so that sorting gathers each ring; the node's address below.
    let mut nodes: Vec<(u64, u32)> = Vec::new();
    let mut numbers = [0; super::SLOTS];
    for multilink in multilinks {
        let slot = multilink.road().slot.0;
        let number = &mut numbers[usize::from(slot)];
        for (node, point) in multilink.nodes().enumerate() {
            let kind = match node {
                0 => START,
                _ if node == multilink.links.len() => END,
                _ => MIDDLE,
            };
            let key = u64::from(point.x) << 48 | u64::from(point.y) << 32 | words.len() as u64;
            nodes.push((key, u32::from(slot) << 21 | *number << 9 | node as u32));
            words
                .push(kind << 30 | neighbour(point, parcel).map_or(0, |side| ON_EDGE | side << 25));
        }
        *number += 1;
    }
    nodes.sort_unstable_by_key(|&(key, _)| key);
    for ring in nodes.chunk_by(|a, b| a.0 >> 32 == b.0 >> 32) {
        for (index, &(key, _)) in ring.iter().enumerate() {
            let next = if ring.len() == 1 {
                NO_OTHER_NODE
            } else {
                ring[(index + 1) % ring.len()].1
            };
            words[key as u32 as usize] |= next;
        }
    }
    words
}

/// The parcel beyond the edge that `point` is on, numbered clockwise from north as in §7.1.1.
fn neighbour(point: LocalPoint, parcel: LocalBox) -> Option<u32> {
    let side = |value, min, max| i8::from(value == max) - i8::from(value == min);
    match (
        side(point.x, parcel.min.x, parcel.max.x),
        side(point.y, parcel.min.y, parcel.max.y),
    ) {
        (0, 1) => Some(0),
        (1, 1) => Some(1),
        (1, 0) => Some(2),
        (1, -1) => Some(3),
        (0, -1) => Some(4),
        (-1, -1) => Some(5),
        (-1, 0) => Some(6),
        (-1, 1) => Some(7),
        _ => None,
    }
}
