//! Decodes a parcel's main map and route guidance frames.

use super::Image;
use crate::codec::cursor::{Cursor, Decoded};
use crate::codec::trace::Trace;
use crate::frames::codes::ScaleFlags;
use crate::frames::{BackgroundFrame, GuidanceFrame, MapContext, NameFrame, RoadFrame};
use crate::records::directory::{Directory, SlotName};
use crate::records::guidance_header;
use crate::records::map_header::SUB_FRAME_NAMES;
use crate::records::parcel_identity::Place;
use crate::records::parcel_list::List;
use crate::{LevelGeometry, MapHeader, Parcel, Result};

/// A decoded main map frame. A sub-frame that is absent is empty.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MapFrame {
    /// The distribution header.
    pub header: MapHeader,
    /// The roads.
    pub roads: RoadFrame,
    /// The lines and areas.
    pub background: BackgroundFrame,
    /// The labels.
    pub names: NameFrame,
}

/// How much of a main map frame to decode: the number of sub-frames.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Depth {
    Header = 0,
    Roads = 1,
    Whole = 30,
}

impl Image {
    /// The main map frame of one of this disc's parcels; empty if it has none.
    pub fn map_frame(&self, parcel: &Parcel) -> Result<MapFrame> {
        self.map_frame_to(parcel, Depth::Whole)
    }

    /// The header and the roads of a parcel, without the cost of decoding the rest.
    pub fn roads(&self, parcel: &Parcel) -> Result<(MapHeader, RoadFrame)> {
        self.map_frame_to(parcel, Depth::Roads)
            .map(|frame| (frame.header, frame.roads))
    }

    /// The header of a parcel's main map frame.
    pub fn map_header(&self, parcel: &Parcel) -> Result<MapHeader> {
        self.map_frame_to(parcel, Depth::Header)
            .map(|frame| frame.header)
    }

    /// The road names and signs that kiwic keeps in a parcel's guidance frame, if it has them.
    pub fn guidance(&self, parcel: &Parcel) -> Result<Option<GuidanceFrame>> {
        let mut frame = GuidanceFrame::default();
        Ok(self
            .read_guidance(parcel, None, &mut frame)?
            .filter(|(_, ours)| *ours)
            .map(|_| frame))
    }

    fn map_frame_to(&self, parcel: &Parcel, depth: Depth) -> Result<MapFrame> {
        let mut frame = MapFrame::default();
        self.read_map(parcel, None, depth, &mut frame)?;
        Ok(frame)
    }

    /// Refills `decoded`, and tells whether the parcel has a main map frame.
    pub(crate) fn read_map(
        &self,
        parcel: &Parcel,
        trace: Option<&Trace>,
        depth: Depth,
        decoded: &mut MapFrame,
    ) -> Result<bool> {
        let found = self.decode_frame(parcel, List::Map, trace, |frame, place| {
            decoded.header = frame.within("header", |frame| {
                MapHeader::read(frame, place, parcel.guidance, self.volume.sectors)
            })?;
            let MapFrame {
                header,
                roads,
                background,
                names,
            } = decoded;
            let (directory, context) = (&header.directory, map_context(place));
            // An undeclared basic slot reads as empty, which clears the reused model.
            let absent = frame.slice("absent sub-frame", 0, 0)?;
            let mut read = |slot, sub_frame| match slot {
                0 => roads.read(sub_frame, &context),
                1 => background.read(sub_frame, &context),
                _ => names.read(sub_frame, &context),
            };
            let known = SUB_FRAME_NAMES.len().min(directory.counts.basic.into());
            (known..SUB_FRAME_NAMES.len()).try_for_each(|slot| read(slot, absent))?;
            each_sub_frame(
                frame,
                directory,
                &SUB_FRAME_NAMES,
                depth as usize,
                |slot, sub_frame| {
                    if slot < known {
                        read(slot, *sub_frame)
                    } else {
                        step_over(sub_frame)
                    }
                },
            )
        });
        Ok(found?.is_some())
    }

    /// Gives the frame's directory, and whether `decoded` now holds an extended frame of kiwic's.
    pub(crate) fn read_guidance(
        &self,
        parcel: &Parcel,
        trace: Option<&Trace>,
        decoded: &mut GuidanceFrame,
    ) -> Result<Option<(Directory, bool)>> {
        self.decode_frame(parcel, List::Guidance, trace, |frame, place| {
            let directory = frame.within("header", |frame| guidance_header::read(frame, place))?;
            let mut ours = false;
            each_sub_frame(frame, &directory, &[], usize::MAX, |slot, sub_frame| {
                if ours || slot < directory.counts.basic.into() {
                    return step_over(sub_frame);
                }
                ours = decoded.read(*sub_frame)?;
                Ok(())
            })?;
            Ok((directory, ours))
        })
    }

    pub(super) fn decode_frame<T>(
        &self,
        parcel: &Parcel,
        list: List,
        trace: Option<&Trace>,
        decode: impl FnOnce(&mut Cursor, Place) -> Decoded<T>,
    ) -> Result<Option<T>> {
        let (Some(level), Some(reference)) = (
            self.geometry().level(parcel.level),
            self.frame_reference(parcel, list),
        ) else {
            return Ok(None);
        };
        let place = Place {
            level,
            cell: parcel.cell,
            extent: parcel.extent,
        };
        reference
            .decode(
                &self.files,
                trace,
                frame_path(level, parcel, list),
                |frame| decode(frame, place),
            )
            .map(Some)
    }
}

pub(crate) fn frame_path(
    level: &LevelGeometry,
    parcel: &Parcel,
    list: List,
) -> impl std::fmt::Display {
    std::fmt::from_fn(move |f| {
        write!(
            f,
            "{} > {}",
            level.path(parcel.cell, parcel.extent),
            list.name()
        )
    })
}

/// Runs `decode` on the first `most` sub-frames. When checking, a fault in one spares the others.
fn each_sub_frame<'a>(
    frame: &Cursor<'a>,
    directory: &Directory,
    basic_names: &[&str],
    most: usize,
    mut decode: impl FnMut(usize, &mut Cursor<'a>) -> Decoded,
) -> Decoded {
    for slot in 0..directory.counts.total().min(most) {
        let range = directory.slot(slot);
        let name = SlotName {
            slot,
            counts: directory.counts,
            basic_names,
        };
        frame.recover(
            frame
                .slice("sub-frame", range.start, range.len())?
                .within(name, |sub_frame| decode(slot, sub_frame)),
        )?;
    }
    Ok(())
}

/// Labels a sub-frame whose layout is unknown.
fn step_over(sub_frame: &mut Cursor) -> Decoded {
    sub_frame.bytes("content", sub_frame.size()).map(drop)
}

fn map_context(place: Place<'_>) -> MapContext<'_> {
    let level = place.level;
    let declared = level
        .display_scales
        .iter()
        .enumerate()
        .filter(|(_, scale)| **scale != 0);
    MapContext {
        parcel: level.local_box(place.extent),
        node_record_bytes: level.node_record_size as usize,
        scales: ScaleFlags::from_word(declared.map(|(index, _)| 0x8000 >> index).sum()),
        classes: level
            .classes
            .as_ref()
            .map(|classes| [&classes.road[..], &classes.background, &classes.name]),
    }
}
