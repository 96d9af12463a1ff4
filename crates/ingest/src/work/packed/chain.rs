//! A chain's record: its box and a glance at it, then its links, their points and its roads.

use std::ops::Range;

use super::polyline::{PackedPoint, Polyline, extent_bytes, extent_of, packed};
use super::road::{RoadRef, put_road};
use super::run::{PackedLink, RoadRun};
use super::text::TextRef;
use super::unread::{Unread, whole};
use crate::{
    Bounds, Cell, Glance, LinkId, MapLink, NameRef, Point, Result, RoadChain, RoadTraits, SourceId,
};

// The flags of a link.
const STARTS_ROAD: u8 = 1;
const HAS_JUNCTION: u8 = 2;

/// Gathers one chain after another.
#[derive(Default)]
pub(crate) struct ChainWriter {
    roads: Vec<u8>,
    /// Each link's cell, number of points, flags and junction level.
    links: Vec<(Cell, u32, u8, i8)>,
    points: Vec<PackedPoint>,
    bounds: Option<Bounds>,
    glance: Glance,
    /// Those of the next link.
    flags: u8,
}

impl ChainWriter {
    /// The links that follow are of this road. `text` is packed.
    pub fn start_road(&mut self, road: (SourceId, RoadTraits, bool), text: &[u8]) {
        self.glance.add(road.1.max_level, TextRef::name_in(text));
        put_road(road, text, &mut self.roads);
        self.flags = STARTS_ROAD;
    }

    #[inline]
    pub fn start_link(&mut self, cell: Cell, junction_level: Option<i8>, start: Point) {
        let flags = std::mem::take(&mut self.flags) | junction_level.map_or(0, |_| HAS_JUNCTION);
        self.links
            .push((cell, 0, flags, junction_level.unwrap_or(0)));
        self.go_on(start);
    }

    /// Adds a point to the last link.
    #[inline]
    pub fn go_on(&mut self, point: Point) {
        let (cell, count, ..) = self.links.last_mut().expect("a link was started");
        *count += 1;
        self.points.push(packed(point, *cell));
        let Bounds { min, max } = self.bounds.get_or_insert(Bounds {
            min: point,
            max: point,
        });
        (min.x, min.y) = (min.x.min(point.x), min.y.min(point.y));
        (max.x, max.y) = (max.x.max(point.x), max.y.max(point.y));
    }

    /// The cell of each link so far.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = Cell> {
        self.links.iter().map(|link| link.0)
    }

    /// Appends the record, and starts the next chain.
    pub fn finish(&mut self, out: &mut Vec<u8>) {
        let Bounds { min, max } = self.bounds.take().expect("a chain has a link");
        let glance = std::mem::take(&mut self.glance);
        let corners = [min.x, min.y, max.x, max.y].map(i32::to_le_bytes);
        let counts = [
            glance.names,
            self.links.len() as u32,
            self.points.len() as u32,
        ];
        out.extend_from_slice(corners.as_flattened());
        out.extend_from_slice(counts.map(u32::to_le_bytes).as_flattened());
        out.extend_from_slice(&[glance.max_level as u8, glance.is_ascii.into()]);
        for (cell, count, flags, level) in self.links.drain(..) {
            out.extend_from_slice(&extent_bytes(cell, count));
            out.extend_from_slice(&[flags, level as u8]);
        }
        out.extend_from_slice(self.points.as_flattened());
        out.append(&mut self.roads);
        self.points.clear();
    }
}

/// A chain of which only the head has been read.
pub struct PackedChain<'a> {
    /// The box round its points.
    pub bounds: Bounds,
    /// The ids of its links.
    pub ids: Range<u32>,
    /// What else is known of it.
    pub glance: Glance,
    links: &'a [PackedLink],
    points: &'a [PackedPoint],
    roads: &'a [u8],
}

impl<'a> PackedChain<'a> {
    /// `first` is the id of its first link.
    #[inline]
    pub(crate) fn read(first: u32, record: &'a [u8]) -> Result<Self> {
        let mut rest = Unread(record);
        let mut read = || {
            let mut corner = || {
                let (x, y) = (rest.u32()? as i32, rest.u32()? as i32);
                Some(Point { x, y })
            };
            let (min, max) = (corner()?, corner()?);
            let (names, links, points) = (rest.u32()?, rest.u32()?, rest.u32()?);
            let [max_level, is_ascii] = rest.array()?;
            Some(Self {
                bounds: Bounds { min, max },
                ids: first..first.checked_add(links)?,
                glance: Glance {
                    max_level: max_level as i8,
                    names,
                    is_ascii: is_ascii == 1,
                },
                links: rest.arrays(links)?,
                points: rest.arrays(points)?,
                roads: rest.0,
            })
        };
        whole(read())
    }

    pub(crate) fn size(&self) -> usize {
        size_of_val(self.links) + size_of_val(self.points) + self.roads.len()
    }

    #[inline]
    fn each_road(&self, mut visit: impl FnMut(RoadRef<'a>)) -> Result<()> {
        let mut rest = Unread(self.roads);
        while !rest.0.is_empty() {
            visit(whole(rest.counted().and_then(RoadRef::read))?);
        }
        Ok(())
    }

    /// Gives `visit` the name of each of its roads.
    pub fn each_name(&self, mut visit: impl FnMut(NameRef)) -> Result<()> {
        self.each_road(|road| visit(road.text.name))
    }

    /// Puts the chain in the place of another, whose memory it takes over.
    pub fn unpack(&self, chain: &mut ChainRef<'a>) -> Result<()> {
        (chain.packed_links, chain.points) = (self.links, self.points);
        chain.roads.clear();
        chain.links.clear();
        self.each_road(|road| chain.roads.push(road))?;
        let (mut roads, mut end) = (0_u32, 0_u32);
        let link = |(&[extent @ .., flags, level], id): (&PackedLink, u32)| {
            let ((cell, count), start) = (extent_of(extent), end);
            roads += u32::from(flags & STARTS_ROAD);
            end = end.saturating_add(count);
            MapLink {
                id: LinkId(id),
                cell,
                road: roads.saturating_sub(1),
                junction_level: (flags & HAS_JUNCTION != 0).then_some(level as i8),
                points: start..end,
            }
        };
        (chain.links).extend(self.links.iter().zip(self.ids.clone()).map(link));
        let counts = [roads.max(1), end].map(|count| count as usize);
        whole((counts == [chain.roads.len(), self.points.len()]).then_some(()))
    }
}

/// A [`RoadChain`] whose texts and points are read in place.
#[derive(Default)]
pub struct ChainRef<'a> {
    /// See [`RoadChain::roads`].
    pub roads: Vec<RoadRef<'a>>,
    /// See [`RoadChain::links`].
    pub links: Vec<MapLink>,
    packed_links: &'a [PackedLink],
    points: &'a [PackedPoint],
}

impl<'a> ChainRef<'a> {
    /// See [`RoadChain::points`].
    #[inline]
    pub fn points(&self, link: &MapLink) -> Polyline<'a> {
        Polyline {
            cell: link.cell,
            packed: &self.points[link.points.start as usize..link.points.end as usize],
        }
    }

    /// The road that a link belongs to.
    #[inline]
    pub fn road(&self, link: &MapLink) -> &RoadRef<'a> {
        &self.roads[link.road as usize]
    }

    /// A link's place in the chain.
    #[inline]
    pub fn index(&self, link: &MapLink) -> usize {
        (link.id.0 - self.links[0].id.0) as usize
    }

    /// Some of its links in a row, which are of one road.
    #[inline]
    pub fn run(&self, links: &[MapLink]) -> RoadRun<'a> {
        let (first, last) = (&links[0], &links[links.len() - 1]);
        RoadRun {
            road: *self.road(first),
            first: first.id,
            links: &self.packed_links[self.index(first)..][..links.len()],
            points: &self.points[first.points.start as usize..last.points.end as usize],
        }
    }

    pub(crate) fn to_chain(&self) -> RoadChain {
        let points = self.links.iter().flat_map(|it| self.points(it).points());
        RoadChain {
            roads: self.roads.iter().map(|road| road.to_road()).collect(),
            links: self.links.clone(),
            points: points.collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Name, RoadClass, RoadText};

    fn record() -> Vec<u8> {
        let (mut writer, mut text, mut record) = (ChainWriter::default(), vec![], vec![]);
        let named = RoadText {
            name: Name::new(["Żejtun Road"]),
            ..RoadText::default()
        };
        named.pack(&mut text);
        let (traits, at) = (RoadTraits::new(RoadClass::Primary), |x, y| Point { x, y });
        writer.start_road((SourceId::Way(-7), traits, false), &text);
        writer.start_link(Cell { row: 2, column: 0 }, None, at(0, 8192));
        writer.go_on(at(4096, 12288));
        writer.start_road(
            (
                SourceId::Row {
                    layer: 3,
                    row: u64::MAX,
                },
                traits,
                true,
            ),
            &[],
        );
        writer.start_link(Cell { row: 3, column: 1 }, Some(i8::MIN), at(4096, 12288));
        writer.go_on(at(5000, 13000));
        writer.finish(&mut record);
        record
    }

    fn unpacked(record: &[u8]) -> Result<RoadChain> {
        let mut chain = ChainRef::default();
        PackedChain::read(41, record)?.unpack(&mut chain)?;
        Ok(chain.to_chain())
    }

    #[test]
    fn a_chain_keeps_points_on_the_far_edges_of_their_cell() {
        let (record, at) = (record(), |x, y| Point { x, y });
        let (head, chain) = (
            PackedChain::read(41, &record).unwrap(),
            unpacked(&record).unwrap(),
        );
        assert_eq!(
            (head.bounds.min, head.bounds.max),
            (at(0, 8192), at(5000, 13000))
        );
        assert_eq!(
            (head.ids, head.glance.names, head.glance.is_ascii),
            (41..43, 1, false)
        );
        let [first, second] = &chain.links[..] else {
            panic!()
        };
        assert_eq!(chain.points(first), [at(0, 8192), at(4096, 12288)]);
        assert_eq!(chain.points(second), [at(4096, 12288), at(5000, 13000)]);
        assert_eq!(
            [first.junction_level, second.junction_level],
            [None, Some(i8::MIN)]
        );
        assert_eq!(chain.road(first).text.name.best(), "Żejtun Road");
        let last = chain.road(second);
        assert_eq!(
            (last.source, last.copy),
            (
                SourceId::Row {
                    layer: 3,
                    row: u64::MAX
                },
                true
            )
        );
    }

    #[test]
    fn a_record_that_is_cut_off_anywhere_is_an_error() {
        let record = record();
        assert!((0..record.len()).all(|size| unpacked(&record[..size]).is_err()));
    }
}
