//! The road frame (KIWI §7.2).

mod connections;
mod decode;
mod encode;
#[cfg(test)]
mod tests;

use std::ops::Range;

use super::codes::{ROAD_CLASSES, RoadSlot, RoadType, ScaleFlags};
use super::error::within;
use super::point::extend_in_steps;
use super::{ClassSlots, FrameError, LinkIds, LocalPoint};
use crate::Level;

const SLOTS: usize = ROAD_CLASSES.len();
/// A node's shape entry and its connection record.
const NODE_BYTES: usize = 6 + 8;

/// Which way a link may be driven, relative to the order of its points.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Direction {
    /// Both ways.
    #[default]
    Both,
    /// Only from the first point to the last.
    Forward,
    /// Only from the last point to the first.
    Backward,
    /// Neither way.
    Closed,
}

/// What all links of a multilink have in common.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Road {
    /// The display class.
    pub slot: RoadSlot,
    /// The kind of road.
    pub road_type: RoadType,
    /// A toll is charged.
    pub toll: bool,
    /// Usable for routes; needs link ids.
    pub routable: bool,
    /// Part of the routing graph of [`RoadFrame::routing_level`].
    pub in_routing_level: bool,
}

/// The stretch of a road between two nodes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Link {
    /// What it shares with the rest of its multilink.
    pub road: Road,
    /// One id on the finest level; a run, or none, on coarser levels.
    pub ids: Option<LinkIds>,
    /// The one-way code.
    pub direction: Direction,
    /// Planned or under construction.
    pub planned: bool,
    /// In a tunnel.
    pub tunnel: bool,
    /// On a bridge.
    pub bridge: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
struct StoredLink {
    link: Link,
    /// Both nodes included, so neighbours in a multilink overlap by one point.
    points: Range<usize>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
struct StoredMultilink {
    links: Range<usize>,
    bytes: usize,
}

/// A chain of links that is stored as one record.
#[derive(Debug, Clone, Copy)]
pub struct Multilink<'a> {
    links: &'a [StoredLink],
    points: &'a [LocalPoint],
}

impl<'a> Multilink<'a> {
    /// What its links have in common.
    pub fn road(&self) -> Road {
        self.links[0].link.road
    }

    /// The ids of its first and last link.
    pub fn ids(&self) -> Option<LinkIds> {
        let (first, last) = (self.links.first()?.link.ids?, self.links.last()?.link.ids?);
        Some(LinkIds {
            first: first.first,
            last: last.last,
        })
    }

    /// The whole polyline.
    pub fn points(&self) -> &'a [LocalPoint] {
        &self.points[self.links[0].points.start..self.links[self.links.len() - 1].points.end]
    }

    /// Each link with its points, both nodes included.
    pub fn links(&self) -> impl ExactSizeIterator<Item = (Link, &'a [LocalPoint])> + use<'a> {
        let points = self.points;
        self.links
            .iter()
            .map(move |stored| (stored.link, &points[stored.points.clone()]))
    }

    fn nodes(&self) -> impl Iterator<Item = LocalPoint> + use<'a> {
        let ends = self.links().map(|(_, points)| points[points.len() - 1]);
        std::iter::once(self.points()[0]).chain(ends)
    }
}

/// The roads of one parcel, point for point as they are stored.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct RoadFrame {
    /// The routing level that matches this parcel.
    pub routing_level: Option<Level>,
    /// The display scales of each class slot.
    pub scales: [ScaleFlags; SLOTS],
    multilinks: Vec<StoredMultilink>,
    links: Vec<StoredLink>,
    points: Vec<LocalPoint>,
    used_slots: u16,
    slots: ClassSlots,
    record_bytes: usize,
    /// The link that is being pushed; empty between calls.
    pending: Vec<LocalPoint>,
}

impl RoadFrame {
    /// The most nodes in a multilink.
    pub const MAX_NODES: usize = 511;
    /// The most points between two nodes.
    pub const MAX_INTERMEDIATE_POINTS: usize = 1023;

    /// An empty frame whose classes are all drawn at `scales`.
    pub fn new(scales: ScaleFlags, routing_level: Option<Level>) -> Self {
        Self {
            routing_level,
            scales: [scales; SLOTS],
            ..Self::default()
        }
    }

    /// Removes the roads; keeps the scales, the routing level and the memory.
    pub fn clear(&mut self) {
        self.multilinks.clear();
        self.links.clear();
        self.points.clear();
        self.used_slots = 0;
        self.record_bytes = 0;
    }

    /// Makes the frame one for a level with another class table. It must be empty.
    #[doc(hidden)]
    pub fn set_class_slots(&mut self, slots: ClassSlots) {
        self.slots = slots;
    }

    fn header_bytes(&self) -> usize {
        8 + 4 * self.slots.count(SLOTS)
    }

    /// Whether there is no road.
    pub fn is_empty(&self) -> bool {
        self.multilinks.is_empty()
    }

    /// The bytes that [`Self::encode`] gives; 0 for an empty frame, which is left out.
    pub fn size(&self) -> usize {
        if self.is_empty() {
            return 0;
        }
        self.header_bytes() + 2 * self.used_slots.count_ones() as usize + self.record_bytes
    }

    /// The multilinks, in the order in which they were pushed or read.
    pub fn multilinks(&self) -> impl ExactSizeIterator<Item = Multilink<'_>> {
        self.multilinks.iter().map(|stored| self.multilink(stored))
    }

    /// Every link with its points, both nodes included.
    pub fn links(&self) -> impl ExactSizeIterator<Item = (Link, &[LocalPoint])> {
        self.links
            .iter()
            .map(|stored| (stored.link, &self.points[stored.points.clone()]))
    }

    /// Adds a link that runs through `points`, both nodes included.
    ///
    /// It joins the multilink of the link pushed before it if it starts where that one ends, is
    /// the same [`Road`], and has the next id or, like it, none. Repeated points are left out and
    /// long steps get more points. A link with more points than a record holds becomes several
    /// pieces with the same ids.
    pub fn push_link(
        &mut self,
        link: &Link,
        points: impl IntoIterator<Item = LocalPoint>,
    ) -> Result<(), FrameError> {
        within("a road class slot", link.road.slot.0, 0..=SLOTS as u8 - 1)?;
        let mut placed = *link;
        placed.road.slot = RoadSlot(self.slots.place(link.road.slot.0)?);
        let link = &placed;
        within("a road type", link.road.road_type.0, 0..=15)?;
        match link.ids {
            Some(ids) => ids.check()?,
            None if link.road.routable => {
                return Err(FrameError::Inconsistent("a routable link needs an id"));
            }
            None => {}
        }
        let mut pending = std::mem::take(&mut self.pending);
        let result = stored_points(points, &mut pending);
        if result.is_ok() {
            let mut rest = pending.as_slice();
            while rest.len() > 1 {
                let piece = rest.len().min(Self::MAX_INTERMEDIATE_POINTS + 2);
                self.push_piece(link, &rest[..piece], self.continues(link, &rest[..piece]));
                rest = &rest[piece - 1..];
            }
        }
        pending.clear();
        self.pending = pending;
        result
    }

    fn multilink(&self, stored: &StoredMultilink) -> Multilink<'_> {
        Multilink {
            links: &self.links[stored.links.clone()],
            points: &self.points,
        }
    }

    fn continues(&self, link: &Link, points: &[LocalPoint]) -> bool {
        let (Some(multilink), Some(before)) = (self.multilinks.last(), self.links.last()) else {
            return false;
        };
        let ids_follow = match (before.link.ids, link.ids) {
            (None, None) => true,
            (Some(before), Some(ids)) => {
                before.first + 1 == ids.last
                    && before.last + 1 == ids.first
                    && ids.first == ids.last
            }
            _ => false,
        };
        ids_follow
            && before.link.road == link.road
            && self.points.last() == points.first()
            && multilink.links.len() + 2 <= Self::MAX_NODES
            && multilink.bytes + link_bytes(points) <= super::MAX_RECORD_BYTES
    }

    fn push_piece(&mut self, link: &Link, points: &[LocalPoint], continues: bool) {
        if !continues {
            let bytes = multilink_header_bytes(link.ids.is_some()) + NODE_BYTES;
            self.multilinks.push(StoredMultilink {
                links: self.links.len()..self.links.len(),
                bytes,
            });
            self.points.push(points[0]);
            self.used_slots |= 1 << link.road.slot.0;
            self.record_bytes += bytes;
        }
        let start = self.points.len() - 1;
        self.points.extend_from_slice(&points[1..]);
        self.links.push(StoredLink {
            link: *link,
            points: start..self.points.len(),
        });
        self.record_bytes += link_bytes(points);
        if let Some(multilink) = self.multilinks.last_mut() {
            multilink.links.end += 1;
            multilink.bytes += link_bytes(points);
        }
    }
}

fn multilink_header_bytes(has_ids: bool) -> usize {
    if has_ids { 22 } else { 16 }
}

/// What a link adds to a multilink: its far node and its intermediate points.
fn link_bytes(points: &[LocalPoint]) -> usize {
    NODE_BYTES + 2 * (points.len() - 2)
}

/// Nodes are stored whole, so the last step may have any length, even none.
fn stored_points(
    points: impl IntoIterator<Item = LocalPoint>,
    stored: &mut Vec<LocalPoint>,
) -> Result<(), FrameError> {
    let mut points = points.into_iter().map(LocalPoint::checked);
    let mut next = || points.next().unwrap_or(Err(FrameError::Degenerate("link")));
    let (mut last, mut end) = (next()?, next()?);
    stored.push(last);
    for point in points {
        let point = point?;
        if point != end && end != last {
            extend_in_steps(stored, last, end, 0);
            last = end;
        }
        end = point;
    }
    stored.push(end);
    Ok(())
}
