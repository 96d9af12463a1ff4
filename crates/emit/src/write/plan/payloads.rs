//! The project's own sub-frames, and the parcels that get them.

use crate::records::neighbours::Surface;
use crate::records::parcel_list::List;
use crate::{Error, LayoutSettings, PayloadSlots, Result};

/// The project's payloads for one level. Of two for one slot, the later wins.
#[derive(Debug, Default)]
pub(super) struct Payloads(pub Vec<PlacedPayload>);

#[derive(Debug)]
pub(super) struct PlacedPayload {
    pub list: List,
    /// Counted over the basic and the extended slots.
    pub slot: usize,
    /// None for all parcels.
    pub parcel: Option<usize>,
    pub bytes: Vec<u8>,
}

impl Payloads {
    pub fn load(layout: &LayoutSettings, surface: Surface, finest: bool) -> Result<Self> {
        let level = surface.level;
        layout.check_payload_slots(level, finest)?;
        let mut placed = Vec::new();
        for (index, (payload, bytes)) in layout
            .payloads
            .iter()
            .zip(layout.load_payloads()?)
            .enumerate()
        {
            if !payload.is_on(level.level, finest) {
                continue;
            }
            let find = |[longitude, latitude]: [f64; 2]| {
                let found = level
                    .cell_at(longitude, latitude)
                    .and_then(|_| surface.parcel_at(level.lattice(longitude, latitude)));
                found.ok_or_else(|| {
                    Error::setting(
                        format!("layout.payloads[{index}].at"),
                        "6.3",
                        format!(
                            "level {} has no frame at {longitude},{latitude}",
                            level.level
                        ),
                    )
                })
            };
            let (list, first_slot) = match payload.frame {
                PayloadSlots::MapExtended => (List::Map, level.map_frames.basic),
                PayloadSlots::GuidanceBasic => (List::Guidance, 0),
                PayloadSlots::GuidanceExtended => (List::Guidance, level.guidance_frames.basic),
            };
            placed.push(PlacedPayload {
                list,
                slot: usize::from(first_slot + payload.slot),
                parcel: payload.at.map(find).transpose()?,
                bytes,
            });
        }
        Ok(Self(placed))
    }
}
