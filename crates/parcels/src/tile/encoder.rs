//! Encodes a sheet as road, background, name and guidance frames.

use kiwic_emit::ParcelEntry;
use kiwic_emit::frames::codes::{NameSlot, ScaleFlags, TypeCode};
use kiwic_emit::frames::{
    self, BackgroundFrame, FrameError, GuidanceFrame, LinkIds, LocalBox, NameFrame, Placement,
    RoadFrame, Shape, TrafficSide,
};
use kiwic_ingest::{Class, Direction, Side};

use super::sheet::{Item, Place, Sheet};
use crate::content::Stretch;
use crate::labels::Label;
use crate::shape::simple_rings::RingMaker;
use crate::style::{road_type, style};
use crate::{LevelStatistics, Result};

/// The routing level that holds every drivable road of the finest level.
const LOWEST_ROUTING_LEVEL: i8 = 2;

/// One thread's buffers.
#[derive(Default)]
pub(crate) struct Encoder {
    pub(super) rings: RingMaker,
    roads: RoadFrame,
    background: BackgroundFrame,
    names: NameFrame,
    guidance: GuidanceFrame,
    is_sideless: bool,
}

/// The encoded frames of a parcel or part.
pub(crate) struct Frame {
    level: kiwic_emit::Level,
    pub(super) place: Place,
    /// Road, background, name and guidance.
    parts: [Vec<u8>; 4],
    pub(super) statistics: LevelStatistics,
}

/// Why a sheet does not fit.
pub(super) enum Overflow {
    /// Its frames take this many bytes, which the size target does not allow.
    Target(usize),
    Format(FrameError),
}

impl Frame {
    pub(crate) fn entry(&self) -> ParcelEntry<'_> {
        let [road, background, name, guidance] = &self.parts;
        ParcelEntry {
            level: self.level,
            cell: self.place.cell(),
            extent: self.place.extent,
            road,
            background,
            name,
            guidance,
        }
    }

    pub(super) fn map_bytes(&self) -> u64 {
        self.statistics.road_bytes + self.statistics.background_bytes + self.statistics.name_bytes
    }
}

impl Encoder {
    /// Encodes the sheet's items, less those that `left_out` marks, if they fit.
    pub(super) fn encode(
        &mut self,
        sheet: &Sheet,
        left_out: Option<&[bool]>,
    ) -> Result<Result<Frame, Overflow>> {
        let level = sheet.group.level;
        self.roads.clear();
        self.background.clear();
        self.names.clear();
        self.guidance.clear();
        self.is_sideless = false;
        self.roads.set_class_slots(level.class_slots[0]);
        self.background.set_class_slots(level.class_slots[1]);
        self.names.set_class_slots(level.class_slots[2]);
        self.roads.scales.fill(level.smallest_scale().flags);
        self.roads.routing_level = None;
        let mut statistics = LevelStatistics::default();
        for (index, item) in sheet.items().enumerate() {
            if !left_out.is_some_and(|marks| marks[index]) {
                self.push(sheet, item, &mut statistics)
                    .map_err(|cause| sheet.error(cause))?;
            }
        }
        let size = self.roads.size() + self.background.size() + self.names.size();
        if size > level.room {
            return Ok(Err(Overflow::Target(size)));
        }
        Ok(self.frame(sheet, statistics).map_err(Overflow::Format))
    }

    fn push(
        &mut self,
        sheet: &Sheet,
        item: Item,
        statistics: &mut LevelStatistics,
    ) -> Result<(), FrameError> {
        let local = |&point| sheet.place.local(point);
        let shape = |class| {
            let (style, scales) = (style(class), sheet.group.level.smallest_scale().flags);
            Shape {
                slot: style.slot,
                type_code: style.type_code,
                scales,
                ..Shape::default()
            }
        };
        match item {
            Item::Link(link) => self.push_link(sheet, link),
            Item::Patch(patch) => {
                statistics.areas += 1;
                let mut shape = shape(patch.class);
                // As on the commercial disc, a parcel of nothing but sea is plain water.
                if patch.class == Class::Sea
                    && crate::shape::cut::covers_evenly(
                        std::slice::from_ref(&patch.ring),
                        sheet.place.bounds,
                    ) == Some(true)
                {
                    shape.type_code = TypeCode::WATER;
                }
                self.background
                    .push_area(&shape, patch.ring.iter().map(local))
            }
            Item::Line(line) => {
                statistics.lines += 1;
                let mut shape = shape(line.class);
                if line.is_detail {
                    shape.scales = sheet.group.level.scales[0].flags;
                }
                self.background
                    .push_line(&shape, line.points.iter().map(local))
            }
            Item::Label(label) => {
                statistics.labels += 1;
                self.names.push(&name(label, &sheet.place), &label.text)
            }
            Item::RoadName(name) => {
                statistics.undrawn_road_names += 1;
                self.names.push(&undrawn_name(name.link), name.text)
            }
        }
    }

    fn push_link(&mut self, sheet: &Sheet, stretch: &Stretch) -> Result<(), FrameError> {
        let Stretch { traits, finest, .. } = stretch;
        let road_type = road_type(traits);
        let routable = traits.drivable && finest.is_some();
        let link = frames::Link {
            road: frames::Road {
                slot: road_type.slot(),
                road_type,
                toll: traits.toll,
                routable,
                in_routing_level: routable,
            },
            ids: finest.map(|it| LinkIds::single(it.id.0)),
            direction: match traits.direction {
                Direction::Both => frames::Direction::Both,
                Direction::Forward => frames::Direction::Forward,
                Direction::Backward => frames::Direction::Backward,
            },
            planned: false,
            tunnel: traits.tunnel,
            bridge: traits.bridge,
        };
        if routable {
            self.roads.routing_level = kiwic_emit::Level::new(LOWEST_ROUTING_LEVEL);
            self.note_side(traits.traffic_side);
        }
        if let Some(finest) = *finest {
            let (guide, detail) = sheet.group.road(finest).guidance(traits);
            self.guidance.push_detailed(finest.id.0, &guide, &detail)?;
        }
        let points = sheet.group.points.of(stretch);
        self.roads
            .push_link(&link, points.iter().map(|&point| sheet.place.local(point)))
    }

    /// One road that keeps no side leaves the whole parcel without.
    fn note_side(&mut self, side: Option<Side>) {
        self.is_sideless |= side.is_none();
        let side = side.filter(|_| !self.is_sideless).map(|side| match side {
            Side::Left => TrafficSide::Left,
            Side::Right => TrafficSide::Right,
        });
        self.guidance.set_traffic_side(side);
    }

    fn frame(&self, sheet: &Sheet, mut statistics: LevelStatistics) -> Result<Frame, FrameError> {
        let place = sheet.place;
        let mut parts = [
            self.roads.size(),
            self.background.size(),
            self.names.size(),
            0,
        ]
        .map(Vec::with_capacity);
        self.roads.encode(
            LocalBox {
                min: place.local(place.bounds.min),
                max: place.local(place.bounds.max),
            },
            &mut parts[0],
        )?;
        self.background.encode(&mut parts[1])?;
        self.names.encode(&mut parts[2])?;
        self.guidance.encode(&mut parts[3])?;
        [
            statistics.road_bytes,
            statistics.background_bytes,
            statistics.name_bytes,
            statistics.guidance_bytes,
        ] = parts.each_ref().map(|part| part.len() as u64);
        statistics.frames = 1;
        statistics.integrated =
            matches!(place.extent, kiwic_emit::Extent::Integrated { .. }).into();
        statistics.guidance_frames = (!self.guidance.is_empty()).into();
        self.measure_roads(sheet, &mut statistics);
        Ok(Frame {
            level: sheet.group.level.on_disc,
            place,
            parts,
            statistics,
        })
    }

    fn measure_roads(&self, sheet: &Sheet, statistics: &mut LevelStatistics) {
        let level = sheet.group.level;
        let mut units = 0.0;
        for multilink in self.roads.multilinks() {
            let points = multilink.points();
            let start = kiwic_ingest::Point {
                y: sheet.place.origin.y + i32::from(points[0].y),
                ..sheet.place.origin
            };
            let aspect = sheet.group.tiler.aspect(level.to_finest(start));
            for pair in points.windows(2) {
                let (east, north) = (
                    f64::from(pair[0].x.abs_diff(pair[1].x)) * aspect,
                    f64::from(pair[0].y.abs_diff(pair[1].y)),
                );
                units += (east * east + north * north).sqrt();
            }
            statistics.multilinks += 1;
            statistics.road_vertices += points.len() as u64;
        }
        statistics.road_metres = (units * level.unit_metres).round() as u64;
    }
}

fn name(label: &Label, place: &Place) -> frames::Name {
    let at = place.local(label.at);
    let placement = match label.degrees {
        Some(degrees) => Placement::Rotated { at, degrees },
        None if label.subject.has_symbol() => Placement::Symbol(at),
        None => Placement::Point(at),
    };
    let (slot, type_code) = label.subject.codes();
    frames::Name {
        priority: Some(label.subject.priority()),
        ..frames::Name::new(slot, type_code, label.scales, placement)
    }
}

/// As on the commercial disc: the road's type, no scale flag, and priority 0.
fn undrawn_name(link: &Stretch) -> frames::Name {
    let type_code = TypeCode::road(road_type(&link.traits));
    frames::Name {
        priority: Some(0),
        ..frames::Name::new(
            NameSlot::ROAD,
            type_code,
            ScaleFlags::NONE,
            Placement::OfRoad,
        )
    }
}
