//! Which rules bind a disc.

use schemars::JsonSchema;
use serde::Serialize;

use crate::codec::{frame_rules, index_rules, rules};
use crate::records::header_table;
use crate::{Image, MakerId, Rule};

/// Who made a disc. Only kiwic's are held to kiwic's conventions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum MadeBy {
    /// kiwic, under whatever maker id.
    Kiwic,
    /// Another program.
    Other,
}

impl MadeBy {
    /// A vendor may put their own id in the data volume, but the guidance frames still tell.
    pub(super) fn of(image: &Image) -> Self {
        let is_named = image.volume().maker.id == Some(MakerId::KIWIC.to_string());
        let guides = || {
            let keys = image.parcel_management.blocks.first()?.keys();
            let mut parcels = keys
                .flat_map(|&key| image.read_block(0, key, None))
                .flatten();
            parcels.find_map(|parcel| {
                image
                    .guidance(&parcel)
                    .ok()?
                    .filter(|frame| !frame.is_empty())
            })
        };
        if is_named || guides().is_some() {
            Self::Kiwic
        } else {
            Self::Other
        }
    }
}

/// A rule that a disc was not held to.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct NotApplied {
    /// The rule's id.
    #[schemars(with = "String")]
    pub rule: Rule,
    /// The part of the disc where it was not applied; none for all of it.
    pub part: Option<&'static str>,
    /// Why not.
    pub reason: &'static str,
}

const IN_RECORDS: Option<&str> = Some("in routing records");

const CONVENTIONS: [(Rule, Option<&str>); 9] = [
    (rules::ADDRESS_FLAGS, None),
    (rules::REGION_NESTING, None),
    (frame_rules::ROUTING_LINK_IN_MAP, None),
    (frame_rules::PARCEL_LISTS_REGIONS, None),
    (frame_rules::LINK_TWIN, Some("between regions")),
    (rules::RESERVED_BITS, IN_RECORDS),
    (frame_rules::RESERVED_CODE, IN_RECORDS),
    (frame_rules::LINK_ID, IN_RECORDS),
    (
        frame_rules::ROUTING_REFERENCE,
        Some("for the link that a road goes on along"),
    ),
];

const ON_ROUTING_FRAMES: [Rule; 7] = [
    frame_rules::ROUTING_REGION_NUMBER,
    frame_rules::ROUTING_COUNTS,
    frame_rules::ROUTING_REFERENCE,
    frame_rules::LINK_TWIN,
    frame_rules::REGION_HOLDS_NODES,
    frame_rules::ROUTING_LINK_IN_MAP,
    frame_rules::PARCEL_LISTS_REGIONS,
];

const ON_LINKS_OF_THE_MAP: [Rule; 3] = [
    frame_rules::ROUTING_LINK_IN_MAP,
    frame_rules::PARCEL_LISTS_REGIONS,
    index_rules::SEARCH_LINK_IN_MAP,
];

pub(super) fn not_applied(image: &Image) -> Vec<NotApplied> {
    let mut left_out = Vec::new();
    let hidden = match image.region_layout() {
        Some(layout) => (layout.record_type.is_none())
            .then_some("the type of the region records does not say where the routing frames are"),
        None => {
            (image.volume().contents.route_planning).then_some("the region header cannot be read")
        }
    };
    if let Some(reason) = hidden {
        left_out.extend(ON_ROUTING_FRAMES.map(|rule| NotApplied {
            rule,
            part: None,
            reason,
        }));
    }
    if image.headers.contains_key(&header_table::SEARCH_INDEX) && !image.has_own_index() {
        left_out.extend(index_rules::ALL.iter().map(|&rule| NotApplied {
            rule,
            part: None,
            reason: "kiwic did not write the search index",
        }));
    }
    let mut add = |rule, part, reason| {
        if left_out.iter().all(|known| known.rule != rule) {
            left_out.push(NotApplied { rule, part, reason });
        }
    };
    for (rule, part) in CONVENTIONS.into_iter().filter(|_| image.foreign) {
        add(
            rule,
            part,
            "another maker's disc is not held to kiwic's conventions",
        );
    }
    let finest = image.geometry().levels().first();
    if finest.is_some_and(|level| level.map_frames.basic == 0) {
        for rule in ON_LINKS_OF_THE_MAP {
            add(rule, None, "the finest level has no road frames");
        }
    }
    left_out
}
