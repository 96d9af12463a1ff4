//! Checks one map level: its blocks' lists, then every frame.

use rayon::prelude::*;

use super::link_ids::{Parcels, guidance_fault};
use super::{Claims, second_size_fault, traced};
use crate::codec::rules;
use crate::codec::trace::Trace;
use crate::frames::GuidanceFrame;
use crate::image::frames::{Depth, frame_path};
use crate::image::parcels::block_path;
use crate::image::recover;
use crate::records::directory::Directory;
use crate::records::header_table;
use crate::records::map_header::{Adjacent, REGION_ENTRY_SIZE, REGION_LIST_OFFSET};
use crate::records::neighbours::{CellIndex, DIRECTIONS, Neighbours, Surface};
use crate::records::parcel_list::List;
use crate::{Fault, Image, LevelGeometry, MapFrame, Parcel, Result, Span};

pub(super) fn check_level(
    image: &Image,
    index: usize,
    claims: &mut Claims,
    trace: &Trace,
) -> Result<Parcels> {
    let level = &image.geometry().levels()[index];
    let parcels = read_lists(image, index, claims, trace)?;
    let claim = |parcel: &Parcel| {
        List::BOTH.map(|list| {
            image
                .frame_reference(parcel, list)
                .is_some_and(|frame| claims.claim(frame, frame_path(level, parcel, list)))
        })
    };
    let claimed: Vec<_> = parcels.iter().map(claim).collect();

    // Where the lists are broken, nobody can say who the neighbours are.
    let own_path = format!("level {} ", level.level);
    let lists_hold = !trace.faults.borrow().iter().any(|fault| {
        fault.rule != rules::RESERVED_BITS && format!("{} ", fault.path).starts_with(&own_path)
    });
    let cells = lists_hold.then(|| CellIndex::new(&parcels).ok()).flatten();
    let checker = Checker {
        image,
        level,
        parcels: &parcels,
        cells: cells.as_ref(),
    };
    let check = |buffers: &mut Buffers, (parcel, claimed): (usize, [bool; 2])| {
        traced(image, |trace| {
            checker.check(parcel, claimed, buffers, trace)
        })
    };
    let outcomes: Vec<_> = claimed
        .into_par_iter()
        .enumerate()
        .map_init(Buffers::default, check)
        .collect::<Result<_>>()?;
    let mut checked = Parcels {
        sound: Vec::new(),
        complete: lists_hold,
    };
    for (parcel, (roads_are_sound, faults)) in parcels.into_iter().zip(outcomes) {
        if roads_are_sound == Some(true) {
            checked.sound.push(parcel);
        } else if parcel.map.is_some() {
            checked.complete = false;
        }
        trace.faults.borrow_mut().extend(faults);
    }
    Ok(checked)
}

fn read_lists(
    image: &Image,
    index: usize,
    claims: &mut Claims,
    trace: &Trace,
) -> Result<Vec<Parcel>> {
    let level = image.geometry().levels()[index].level;
    let keys = image.parcel_management.blocks[index].keys().copied();
    let keys: Vec<_> = keys
        .filter(|&key| {
            image
                .block_reference(index, key)
                .is_some_and(|block| claims.claim(block, block_path(level, key)))
        })
        .collect();
    let blocks = keys
        .into_par_iter()
        .map(|key| traced(image, |trace| image.read_block(index, key, Some(trace))));
    let mut parcels = Vec::new();
    for (found, faults) in blocks.collect::<Result<Vec<_>>>()? {
        parcels.extend(found.into_iter().flatten());
        trace.faults.borrow_mut().extend(faults);
    }
    Ok(parcels)
}

/// What one thread reuses from frame to frame.
#[derive(Default)]
struct Buffers {
    map: MapFrame,
    guidance: GuidanceFrame,
    neighbours: Neighbours,
}

struct Checker<'a> {
    image: &'a Image,
    level: &'a LevelGeometry,
    parcels: &'a [Parcel],
    cells: Option<&'a CellIndex>,
}

impl Checker<'_> {
    /// Tells whether the parcel has a main map frame whose roads are free of faults.
    fn check(
        &self,
        index: usize,
        [map, guidance]: [bool; 2],
        buffers: &mut Buffers,
        trace: &Trace,
    ) -> Result<bool> {
        let (image, parcel) = (self.image, &self.parcels[index]);
        let report =
            |list, fault: Fault| trace.report(fault.within(frame_path(self.level, parcel, list)));
        buffers.guidance.clear();
        if guidance
            && let Some(Some((directory, _))) = recover(
                Some(trace),
                image.read_guidance(parcel, Some(trace), &mut buffers.guidance),
            )?
        {
            self.second_size(parcel, List::Guidance, &directory)
                .into_iter()
                .for_each(|fault| report(List::Guidance, fault));
        }
        let Some(frame) = parcel.map.filter(|_| map) else {
            return Ok(false);
        };
        image.read_map(parcel, Some(trace), Depth::Whole, &mut buffers.map)?;
        let roads = buffers.map.header.directory.slot(0);
        let roads = frame.span.offset + roads.start as u64..frame.span.offset + roads.end as u64;
        let roads_are_sound = !trace
            .faults
            .borrow()
            .iter()
            .any(|fault| fault.rule == rules::FRAME_DIRECTORY || roads.contains(&fault.offset));
        if let Some(guidance) = parcel.guidance
            && self.level.map_frames.basic > 0
            && roads_are_sound
            && let Some(fault) =
                guidance_fault(guidance.span, &buffers.guidance, &buffers.map.roads)
        {
            report(List::Guidance, fault);
        }
        let header = &buffers.map.header;
        self.second_size(parcel, List::Map, &header.directory)
            .into_iter()
            .for_each(|fault| report(List::Map, fault));
        let report = |fault: Fault| report(List::Map, fault.within("header"));
        // A region header that is broken has had its own fault.
        let is_expected = image.headers.contains_key(&header_table::REGIONS)
            || image.volume().contents.route_planning;
        if image.region_management.is_some() || !is_expected {
            for (entry, region) in header.regions.iter().enumerate() {
                if !image
                    .region_levels()
                    .iter()
                    .any(|level| level.level == region.level && region.number < level.regions)
                {
                    let at = REGION_LIST_OFFSET + (entry * REGION_ENTRY_SIZE) as u64;
                    report(frame.span.fault(
                        rules::REGION_LIST,
                        at,
                        format!(
                            "routing level {} has no region {}",
                            region.level, region.number
                        ),
                    ));
                }
            }
        }
        if let Some((adjacent, cells)) = header.adjacent.as_ref().zip(self.cells) {
            buffers.neighbours.find(
                Surface {
                    level: self.level,
                    parcels: self.parcels,
                    index: cells,
                },
                index,
            );
            self.check_adjacent(frame.span, adjacent, &buffers.neighbours, report);
        }
        Ok(roads_are_sound)
    }

    fn second_size(&self, parcel: &Parcel, list: List, directory: &Directory) -> Option<Fault> {
        let frame = self.image.frame_reference(parcel, list)?;
        let slots = list.slots_in_second_size(frame.pointer.form, directory.counts);
        second_size_fault(
            self.image,
            frame,
            directory.end_of(slots),
            directory.size_of(slots),
        )
    }

    /// The form of other makers' lists is partly unknown, so this asks only that each frame named
    /// lies in its record's direction, and that each frame on a side is named there. A frame at a
    /// corner may be named in any record.
    fn check_adjacent(
        &self,
        frame: Span,
        adjacent: &Adjacent,
        neighbours: &Neighbours,
        report: impl Fn(Fault),
    ) {
        // The records have no room for a file name.
        let is_at = |parcel: &Parcel, span: Span| {
            parcel
                .map
                .is_some_and(|map| (map.span.offset, map.span.size) == (span.offset, span.size))
        };
        let toward = |direction| neighbours.toward(direction).iter().flatten().copied();
        let fault = |offset: u64, direction: usize, message| {
            Fault::new(
                rules::ADJACENT_PARCELS,
                frame.file.as_str(),
                offset,
                message,
            )
            .within(format_args!("{} neighbour", DIRECTIONS[direction].name))
        };
        let mut wrong = [false; DIRECTIONS.len()];
        for &(direction, named) in &adjacent.frames {
            if !toward(direction).any(|index| {
                is_at(&self.parcels[index], named.span)
                    || self.same_cell(index).any(|part| is_at(part, named.span))
            }) {
                wrong[direction] = true;
                report(fault(
                    named.record_offset,
                    direction,
                    format!(
                        "no frame on that side has {} bytes at byte {}",
                        named.span.size, named.span.offset
                    ),
                ));
            }
        }
        for direction in (0..DIRECTIONS.len()).filter(|&direction| !wrong[direction]) {
            let is_named = |parcel| {
                let counts = |record| record == direction || DIRECTIONS[direction].is_corner();
                adjacent
                    .frames
                    .iter()
                    .any(|&(record, named)| counts(record) && is_at(parcel, named.span))
            };
            let mut touching = toward(direction).map(|index| &self.parcels[index]);
            if let Some(missing) = touching.find(|parcel| parcel.map.is_some() && !is_named(parcel))
            {
                let message = format!(
                    "{} borders on the frame, but is not named",
                    self.level.path(missing.cell, missing.extent)
                );
                report(fault(
                    adjacent.offset + 6 * direction as u64,
                    direction,
                    message,
                ));
            }
        }
    }

    /// The parts of the cell that the parcel at `index` is a part of.
    fn same_cell(&self, index: usize) -> impl Iterator<Item = &Parcel> {
        let same = move |other: &&Parcel| other.cell == self.parcels[index].cell;
        let (before, after) = self.parcels.split_at(index);
        before
            .iter()
            .rev()
            .take_while(same)
            .take(256)
            .chain(after.iter().take_while(same).take(256))
    }
}
