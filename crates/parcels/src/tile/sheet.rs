//! Everything that goes into one frame, in the form that its records take.

use kiwic_emit::Extent;
use kiwic_emit::frames::LocalPoint;
use kiwic_ingest::{Bounds, Class, Grid, Point};
use rustc_hash::FxHashSet;

use super::group::Group;
use crate::Error;
use crate::content::{Content, Line, Stretch};
use crate::labels::Label;
use crate::shape::Ring;
use crate::shape::simple_rings::RingMaker;

/// Where a frame lies on its level's lattice.
#[derive(Clone, Copy)]
pub(super) struct Place {
    /// The corner of its south-west parcel, or of the parcel that it is a part of.
    pub(super) origin: Point,
    pub(super) bounds: Bounds,
    pub(super) extent: Extent,
}

impl Place {
    pub(super) fn local(&self, point: Point) -> LocalPoint {
        debug_assert!(crate::shape::holds(self.bounds, point));
        LocalPoint::new(
            (point.x - self.origin.x) as u16,
            (point.y - self.origin.y) as u16,
        )
    }

    pub(super) fn cell(&self) -> kiwic_emit::Cell {
        kiwic_emit::Cell {
            row: (self.origin.y / Grid::UNITS) as u32,
            column: (self.origin.x / Grid::UNITS) as u32,
        }
    }

    pub(super) fn centre(&self) -> Point {
        let Bounds { min, max } = self.bounds;
        Point {
            x: min.x.midpoint(max.x),
            y: min.y.midpoint(max.y),
        }
    }
}

/// One ring of an area, ready for a record.
pub(super) struct Patch {
    pub(super) class: Class,
    /// The size of the whole area.
    pub(super) size: u64,
    pub(super) ring: Ring,
}

/// The name of a road that has no label in the frame.
#[derive(Clone, Copy)]
pub(super) struct RoadName<'a> {
    pub(super) text: &'a [u8],
    /// The first of its links in the frame.
    pub(super) link: &'a Stretch,
}

#[derive(Clone, Copy)]
pub(super) enum Item<'a> {
    Link(&'a Stretch),
    Patch(&'a Patch),
    Line(&'a Line),
    Label(&'a Label),
    RoadName(RoadName<'a>),
}

pub(super) struct Sheet<'a> {
    pub(super) group: &'a Group<'a>,
    pub(super) place: Place,
    content: &'a Content,
    patches: Vec<Patch>,
    road_names: Vec<RoadName<'a>>,
}

impl<'a> Sheet<'a> {
    pub(super) fn new(
        group: &'a Group,
        place: Place,
        content: &'a Content,
        ring_maker: &mut RingMaker,
    ) -> Self {
        let areas = content
            .areas
            .iter()
            .map(|area| (area.class, area.size, &area.rings));
        let (mut patches, mut made) = (Vec::new(), Vec::new());
        for (class, size, rings) in [(Class::Sea, u64::MAX, &content.sea)]
            .into_iter()
            .chain(areas)
        {
            ring_maker.make(rings.clone(), &mut made);
            patches.extend(made.drain(..).map(|ring| Patch { class, size, ring }));
        }
        Self {
            group,
            place,
            content,
            patches,
            road_names: unlabelled_roads(group, content),
        }
    }

    /// Each item, in the order of writing.
    pub(super) fn items(&self) -> impl Iterator<Item = Item<'_>> {
        let links = self.content.links.iter().map(Item::Link);
        let shapes = self
            .patches
            .iter()
            .map(Item::Patch)
            .chain(self.content.lines.iter().map(Item::Line));
        links
            .chain(shapes)
            .chain(self.content.labels.iter().map(Item::Label))
            .chain(self.road_names.iter().copied().map(Item::RoadName))
    }

    pub(super) fn error(&self, cause: impl ToString) -> Error {
        let Group { tiler, level, .. } = *self.group;
        let (cell, [lon, lat]) = (self.place.cell(), tiler.degrees(level, self.place.centre()));
        let part = match self.place.extent {
            Extent::Part {
                division,
                row,
                column,
            } => format!(", part {row},{column} of division type {division}"),
            _ => String::new(),
        };
        let parcel = format!(
            "level {} parcel in row {}, column {}{part} (at {lon:.5},{lat:.5})",
            level.number(),
            cell.row,
            cell.column
        );
        Error::Parcel {
            parcel,
            cause: cause.to_string(),
        }
    }
}

fn unlabelled_roads<'a>(group: &'a Group, content: &'a Content) -> Vec<RoadName<'a>> {
    let mut named: FxHashSet<_> = content.labels.iter().filter_map(Label::road_name).collect();
    let mut latest = None;
    let name = |link: &'a Stretch| {
        let index = group.road(link.finest?).spelled?;
        let text = &group.road_names[index as usize][..];
        let is_new = latest.replace(index) != Some(index) && !text.is_empty() && named.insert(text);
        is_new.then_some(RoadName { text, link })
    };
    content.links.iter().filter_map(name).collect()
}
