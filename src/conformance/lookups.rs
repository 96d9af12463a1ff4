//! Works out the expected look-ups without reading any management frame.
//!
//! The numbers come from the blueprint's counts. An address is where the frame's own bytes are
//! found in the files. So a fault that the layout pass and the reader share cannot hide here.

use std::collections::BTreeSet;

use kiwic_emit::{Angle, Cell, Extent, Geometry, Opaque, PARCEL_UNITS, PayloadSlots, Settings};

use super::Files;
use super::blueprint::{Blueprint, Point};
use super::manifest::{FramePlace, ListedRegion, Lookup};
use super::regions::EncodedRegion;
use super::tile::{EncodedTile, Tile};
use crate::Error;

const LOGICAL_SECTOR: usize = 32;

pub(super) struct Survey<'a> {
    pub blueprint: &'a Blueprint,
    pub settings: &'a Settings,
    pub geometry: &'a Geometry,
    pub files: &'a Files,
    pub tiles: &'a [EncodedTile],
    pub regions: &'a [EncodedRegion],
}

impl Survey<'_> {
    /// Asks in two corners of each tile, and where parcels, blocks and block sets may be absent.
    pub fn lookups(&self) -> Result<Vec<Lookup>, Error> {
        const MARGIN: u32 = 100;
        let mut questions = BTreeSet::new();
        for EncodedTile { tile, .. } in self.tiles {
            let [low, high] = tile.corners();
            questions.insert((tile.level, low.map(|units| units + MARGIN)));
            if tile.part().is_none() {
                questions.insert((tile.level, high.map(|units| units - MARGIN)));
            }
        }
        for (level, plan) in self.blueprint.levels.iter().enumerate() {
            let [top, right] = plan.grid().map(|count| count - 1);
            let [row, column] = [self.blueprint.site.row, self.blueprint.site.column]
                .map(|index| index / self.blueprint.scale(level));
            for cell in [
                [0, 0],
                [right, 0],
                [0, top],
                [right, top],
                [column.saturating_sub(1), row],
            ] {
                questions.insert((level, cell.map(|index| index * PARCEL_UNITS + MARGIN)));
            }
        }
        questions
            .into_iter()
            .map(|(level, point)| self.lookup(level, point))
            .collect()
    }

    /// `point` is on the lattice of `level`.
    fn lookup(&self, level: usize, point: Point) -> Result<Lookup, Error> {
        let plan = &self.blueprint.levels[level];
        let cell = [point[1], point[0]].map(|units| units / PARCEL_UNITS);
        let block = [0, 1].map(|axis| cell[axis] / plan.parcels[axis]);
        let set = [0, 1].map(|axis| block[axis] / plan.blocks[axis]);
        let number = |[row, column]: [u32; 2], [rows, columns]: [u32; 2]| {
            row % rows * columns + column % columns
        };

        let holds = |encoded: &&EncodedTile| {
            let [low, high] = encoded.tile.corners();
            encoded.tile.level == level
                && (0..2).all(|axis| (low[axis]..high[axis]).contains(&point[axis]))
        };
        let encoded = self.tiles.iter().find(holds);
        let map = encoded
            .map(|encoded| self.map_frame(encoded))
            .transpose()?
            .flatten();
        Ok(Lookup {
            level: plan.number,
            position: self
                .blueprint
                .degrees(point.map(|units| units * self.blueprint.scale(level))),
            block_set: number(set, plan.block_sets),
            block: number(block, plan.blocks),
            parcel: number(cell, plan.parcels),
            part: encoded.and_then(|encoded| encoded.tile.part()),
            guidance: encoded
                .map(|encoded| self.guidance_frame(encoded))
                .transpose()?
                .flatten(),
            regions: encoded
                .filter(|_| map.is_some())
                .map_or(Ok(Vec::new()), |encoded| self.listed_regions(&encoded.tile))?,
            address: map.as_ref().map(|place| place.address),
            size: map.as_ref().map(|place| place.size),
            file: map.map(|place| place.file),
        })
    }

    fn map_frame(&self, encoded: &EncodedTile) -> Result<Option<FramePlace>, Error> {
        let slots = self.geometry.levels()[encoded.tile.level].map_frames;
        let mut body: Vec<u8> = encoded
            .map
            .iter()
            .take(slots.basic.into())
            .flatten()
            .copied()
            .collect();
        body.extend(self.payloads(&encoded.tile, PayloadSlots::MapExtended));
        (!body.is_empty())
            .then(|| self.parcel_frame(&encoded.tile, &body, 2))
            .transpose()
    }

    fn guidance_frame(&self, encoded: &EncodedTile) -> Result<Option<FramePlace>, Error> {
        let slots = self.geometry.levels()[encoded.tile.level].guidance_frames;
        let mut body = self.payloads(&encoded.tile, PayloadSlots::GuidanceBasic);
        body.extend(encoded.guidance.iter().filter(|_| slots.extended > 0));
        body.extend(self.payloads(&encoded.tile, PayloadSlots::GuidanceExtended));
        (!body.is_empty())
            .then(|| self.parcel_frame(&encoded.tile, &body, 4))
            .transpose()
    }

    /// The suite's payloads are hexadecimal, in slot order, and for every parcel of the finest level.
    fn payloads(&self, tile: &Tile, slots: PayloadSlots) -> Vec<u8> {
        let payloads = self
            .settings
            .layout
            .payloads
            .iter()
            .filter(|payload| tile.level == 0 && payload.frame == slots);
        let digits = payloads.flat_map(|payload| match &payload.content {
            Opaque::Hex(text) => text.chars(),
            _ => "".chars(),
        });
        let digits: Vec<u32> = digits.filter_map(|digit| digit.to_digit(16)).collect();
        digits
            .as_chunks()
            .0
            .iter()
            .map(|[high, low]| (high << 4 | low) as u8)
            .collect()
    }

    /// Finds the frame whose header names `tile` and is followed, on a multiple of `alignment`, by `body`.
    fn parcel_frame(
        &self,
        tile: &Tile,
        body: &[u8],
        alignment: usize,
    ) -> Result<FramePlace, Error> {
        let scale = self.blueprint.scale(tile.level) * PARCEL_UNITS;
        let [west, south] = self
            .blueprint
            .degrees([tile.cell.column * scale, tile.cell.row * scale])
            .map(Angle::from_degrees);
        let angle = |angle: Angle| {
            (u32::from(angle.eighths() < 0) << 31 | angle.eighths().unsigned_abs() << 8)
                .to_be_bytes()
        };
        let parcel_id = [angle(south), angle(west.as_west_edge())].concat();
        let form = match tile.extent {
            Extent::Regular => 0,
            Extent::Integrated { rows, columns } => (rows - 1) << 4 | (columns - 1),
            Extent::Part { row, column, .. } => row << 4 | column,
        };
        self.only_frame(|frame| {
            let header = frame
                .get(..14)
                .filter(|header| header[2..10] == parcel_id && header[13] == form)?;
            let start = (2 * usize::from(u16::from_be_bytes([header[0], header[1]])))
                .next_multiple_of(alignment);
            frame
                .get(start..)?
                .starts_with(body)
                .then_some(start + body.len())
        })
    }

    fn listed_regions(&self, tile: &Tile) -> Result<Vec<ListedRegion>, Error> {
        let (level, scale) = (
            self.blueprint.listed_level(tile.level),
            self.blueprint.scale(tile.level),
        );
        let passes = |cell: &Cell| tile.touches(Cell::new(cell.row / scale, cell.column / scale));
        let listed = self
            .regions
            .iter()
            .filter(|region| Some(region.level) == level && region.cells.iter().any(passes));
        let locate = |region: &EncodedRegion| {
            let frame = self.only_frame(|bytes| {
                bytes
                    .starts_with(&region.frame)
                    .then_some(region.frame.len())
            })?;
            Ok(ListedRegion {
                level: region.level.number(),
                number: region.number,
                frame,
            })
        };
        listed.map(locate).collect()
    }

    /// The one logical sector at which `length_if_found` sees its frame.
    fn only_frame(
        &self,
        length_if_found: impl Fn(&[u8]) -> Option<usize>,
    ) -> Result<FramePlace, Error> {
        let sectors = self.files.iter().flat_map(|(file, bytes)| {
            (0..bytes.len())
                .step_by(LOGICAL_SECTOR)
                .map(move |at| (file, at, &bytes[at..]))
        });
        let mut found = sectors.filter_map(|(file, at, bytes)| {
            let size = length_if_found(bytes)?.next_multiple_of(LOGICAL_SECTOR);
            Some(FramePlace {
                file: file.clone(),
                address: at as u64,
                size: size as u64,
            })
        });
        match (found.next(), found.next()) {
            (Some(place), None) => Ok(place),
            _ => Err(Error::data(
                "a frame is not in the disc's files exactly once",
            )),
        }
    }
}
