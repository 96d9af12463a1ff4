//! Frames for a level whose display class tables (KIWI §6.1.1.1) are not the usual ones.
//!
//! Builders name a class by its slot in the usual table. A frame moves what is pushed to the slot
//! that has the same code in its level's table.

use super::FrameError;
use super::codes::{
    BACKGROUND_CLASSES, BackgroundSlot, NAME_CLASSES, NameSlot, ROAD_CLASSES, RoadSlot,
};

/// One of the three tables of a level.
#[derive(Clone, Copy, Debug)]
pub struct ClassKind {
    /// Its key in a project.
    pub name: &'static str,
    /// The commercial disc's table.
    pub usual: &'static [u16],
    /// The most slots.
    pub most: usize,
    /// The usual slots that kiwic draws in.
    drawn: &'static [u8],
}

impl ClassKind {
    /// Roads, background and names.
    pub const ALL: [Self; 3] = [
        Self {
            name: "road",
            usual: &ROAD_CLASSES,
            most: 16,
            drawn: &[
                RoadSlot::FERRY.0,
                RoadSlot::NOT_NAVIGABLE.0,
                RoadSlot::WALKWAY.0,
                RoadSlot::PRIVATE.0,
                RoadSlot::RESIDENTIAL.0,
                RoadSlot::LOCAL.0,
                RoadSlot::THROUGHWAY.0,
                RoadSlot::HIGHWAY.0,
                RoadSlot::FREEWAY_2.0,
                RoadSlot::FREEWAY_1.0,
            ],
        },
        Self {
            name: "background",
            usual: &BACKGROUND_CLASSES,
            most: 32,
            drawn: &[
                BackgroundSlot::GROUND.0,
                BackgroundSlot::GREEN.0,
                BackgroundSlot::ISLAND.0,
                BackgroundSlot::BOUNDARY.0,
                BackgroundSlot::SITE.0,
                BackgroundSlot::WATER_AREA.0,
                BackgroundSlot::WATER_LINE.0,
                BackgroundSlot::RAILWAY.0,
            ],
        },
        Self {
            name: "name",
            usual: &NAME_CLASSES,
            most: 32,
            drawn: &[
                NameSlot::MAJOR_PLACE.0,
                NameSlot::PLACE.0,
                NameSlot::SYMBOL.0,
                NameSlot::ROUTE_NUMBER.0,
                NameSlot::AREA.0,
                NameSlot::ROAD.0,
            ],
        },
    ];

    /// The codes that kiwic draws in and `table` lacks.
    pub fn missing_from(&self, table: &[u16]) -> Vec<u16> {
        let drawn = self.drawn.iter().map(|&slot| self.usual[usize::from(slot)]);
        drawn.filter(|code| !table.contains(code)).collect()
    }

    /// Where `table` has each of the usual classes. Of two slots for a code, the usual one wins.
    pub fn slots(&self, table: &[u16]) -> ClassSlots {
        let mut places = [None; 32];
        for (slot, code) in self.usual.iter().enumerate() {
            let place = match table.get(slot) == Some(code) {
                true => Some(slot),
                false => table.iter().position(|other| other == code),
            };
            places[slot] = place.map(|place| place as u8);
        }
        ClassSlots(Some((table.len().min(self.most), places)))
    }
}

/// The length of a level's table, and the slot there of each usual one. By default the usual table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ClassSlots(Option<(usize, [Option<u8>; 32])>);

impl ClassSlots {
    pub(super) fn count(&self, usual: usize) -> usize {
        self.0.map_or(usual, |(count, _)| count)
    }

    /// `slot` is one of the usual table.
    pub(super) fn place(&self, slot: u8) -> Result<u8, FrameError> {
        let Some((count, places)) = &self.0 else {
            return Ok(slot);
        };
        places[usize::from(slot)]
            .filter(|&place| usize::from(place) < *count)
            .ok_or(FrameError::Inconsistent(
                "the level's table lacks a display class",
            ))
    }
}
