//! What the search finds.

use std::fmt;

use kiwic_emit::index::{Entry, EntryKind};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::base::sphere;

/// What `kiwic search` finds.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
pub(crate) struct Results {
    /// The best comes first.
    pub results: Vec<Hit>,
}

/// What a result is.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Kind {
    /// A house on a street.
    Address,
    /// A street within one town.
    Street,
    /// A town, a part of one, or the area of a postal code.
    Town,
    /// A place of interest.
    Place,
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Address => "address",
            Self::Street => "street",
            Self::Town => "town",
            Self::Place => "place",
        })
    }
}

/// One destination. It displays as its name, address and town.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Hit {
    /// What it is.
    pub kind: Kind,
    /// Its name. An address has its number and street in the order that they were typed, and a
    /// nameless place has its kind.
    pub name: String,
    /// The town that it lies in.
    pub town: Option<String>,
    /// A place's category, such as `food`.
    pub category: Option<String>,
    /// The kind of place within that, such as `cafe`.
    pub subcategory: Option<String>,
    /// The street and number of a place.
    pub address: Option<String>,
    /// The postal code of an address or a place.
    pub postal_code: Option<String>,
    /// Longitude and latitude.
    pub position: [f64; 2],
    /// Where a route to it ends: for an address, the nearest point of its own street.
    pub access: [f64; 2],
    /// The straight distance in metres from the position that the query gave.
    pub distance_m: Option<f64>,
}

pub(super) fn filled(text: &str) -> Option<String> {
    (!text.is_empty()).then(|| text.into())
}

impl Hit {
    pub(crate) fn of(entry: &Entry) -> Self {
        let kind = match entry.kind {
            EntryKind::Street | EntryKind::Houses => Kind::Street,
            EntryKind::Place => Kind::Place,
            EntryKind::Town | EntryKind::PostalCode | EntryKind::Region => Kind::Town,
        };
        let by_kind = || {
            let kind = filled(&entry.subcategory).unwrap_or_else(|| entry.category.clone());
            let mut letters = kind.chars().map(|it| if it == '_' { ' ' } else { it });
            let first = letters.next().into_iter().flat_map(char::to_uppercase);
            first.chain(letters).collect()
        };
        Self {
            kind,
            name: entry.names.first().cloned().unwrap_or_else(by_kind),
            town: filled(&entry.town),
            category: filled(&entry.category),
            subcategory: filled(&entry.subcategory),
            address: filled(&entry.address),
            postal_code: entry
                .postal_codes
                .first()
                .filter(|_| kind == Kind::Place)
                .cloned(),
            position: entry.at.degrees(),
            access: entry.at.degrees(),
            distance_m: None,
        }
    }

    /// Whether both are one thing that the source has twice, as a point and as a building.
    pub(super) fn repeats(&self, other: &Self) -> bool {
        const SAME_SPOT_M: f64 = 25.0;
        (self.kind, &self.name, &self.category) == (other.kind, &other.name, &other.category)
            && sphere::metres(self.position, other.position) <= SAME_SPOT_M
    }
}

impl fmt::Display for Hit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let town = self
            .town
            .as_ref()
            .filter(|&town| *town != self.name || self.kind != Kind::Town);
        let parts = [Some(&self.name), self.address.as_ref(), town]
            .into_iter()
            .flatten();
        // Names come from the image, and a control character in one could command the terminal.
        let parts: Vec<_> = parts
            .map(|part| part.replace(char::is_control, " "))
            .collect();
        f.pad(&parts.join(", "))
    }
}
