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
    // A node is its position above its index, so that sorting gathers each ring.
    let (mut nodes, mut addresses, mut words) = (Vec::new(), Vec::new(), Vec::new());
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
            nodes.push(key);
            addresses.push(u32::from(slot) << 21 | *number << 9 | node as u32);
            words
                .push(kind << 30 | neighbour(point, parcel).map_or(0, |side| ON_EDGE | side << 25));
        }
        *number += 1;
    }
    nodes.sort_unstable();
    for ring in nodes.chunk_by(|a, b| a >> 32 == b >> 32) {
        let index = |node: u64| node as u32 as usize;
        let mut next = match *ring {
            [first, _, ..] => addresses[index(first)],
            _ => NO_OTHER_NODE,
        };
        for &node in ring.iter().rev() {
            words[index(node)] |= std::mem::replace(&mut next, addresses[index(node)]);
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
