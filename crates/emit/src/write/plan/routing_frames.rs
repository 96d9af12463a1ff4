//! Gives a builder's routing frame the slots that the project asks for (KIWI §9.1.1 (1-1)).

use crate::codec::buffer::{Buffer, Encoded};
use crate::frames::RoutingLayout;
use crate::records::directory::{self, Directory, MOST_SLOTS, ROUTING_DIRECTORY_OFFSET, Unit};
use crate::settings::layout::ROUTING_SLOTS;
use crate::write::store::StoredRegion;
use crate::{FrameCounts, LayoutSettings, Result};

/// The builder's slots.
const BUILT: FrameCounts = ROUTING_SLOTS;

#[derive(Debug)]
pub(super) struct RoutingFrames {
    counts: FrameCounts,
    /// For the extended slots, from the first on.
    payloads: Vec<Vec<u8>>,
}

impl RoutingFrames {
    pub fn new(layout: &LayoutSettings) -> Result<Self> {
        Ok(Self {
            counts: layout.region_frames,
            payloads: layout.load_region_payloads()?,
        })
    }

    /// What the level records declare.
    pub fn layout(&self) -> RoutingLayout {
        RoutingLayout {
            basic_frames: self.counts.basic.into(),
            extended_frames: self.counts.extended.into(),
            ..RoutingLayout::WRITTEN
        }
    }

    /// Where the sub-frames of a region will lie.
    pub fn directory(&self, region: &StoredRegion) -> Directory {
        let sizes = self.slots(
            |slot| region.directory.slot(slot).len() as u32,
            |payload| payload.len() as u32,
        );
        let expansion = region.directory.header_size - directory_end(BUILT);
        Directory::pack(
            directory_end(self.counts) + expansion,
            self.counts,
            Unit::Word,
            &sizes,
        )
    }

    /// Replaces `out` with the frame. `built` is the frame as it was stored.
    pub fn write(&self, region: &StoredRegion, built: &[u8], out: &mut Vec<u8>) -> Encoded {
        let directory = self.directory(region);
        out.clear();
        out.words16("header size", directory.header_size)?;
        out.put(&built[out.len()..ROUTING_DIRECTORY_OFFSET]);
        directory.write(Unit::Word, out)?;
        out.put(&built[directory_end(BUILT)..region.directory.header_size]);
        self.slots(
            |slot| &built[region.directory.slot(slot)],
            |payload| payload,
        )
        .into_iter()
        .for_each(|bytes| out.put(bytes));
        Ok(())
    }

    /// What fills each slot, given what filled each of the builder's.
    fn slots<'a, T: Copy + Default>(
        &'a self,
        built: impl Fn(usize) -> T,
        payload: impl Fn(&'a [u8]) -> T,
    ) -> [T; MOST_SLOTS] {
        let mut slots = [T::default(); MOST_SLOTS];
        let (basic, extended) = slots.split_at_mut(self.counts.basic.into());
        basic
            .iter_mut()
            .zip(0..BUILT.basic.into())
            .for_each(|(slot, number)| *slot = built(number));
        let extended = &mut extended[..self.counts.extended.into()];
        extended
            .iter_mut()
            .zip(BUILT.basic.into()..BUILT.total())
            .for_each(|(slot, number)| *slot = built(number));
        extended
            .iter_mut()
            .zip(&self.payloads)
            .for_each(|(slot, bytes)| *slot = payload(bytes));
        slots
    }
}

fn directory_end(counts: FrameCounts) -> usize {
    ROUTING_DIRECTORY_OFFSET + directory::RECORD_SIZE * counts.total()
}
