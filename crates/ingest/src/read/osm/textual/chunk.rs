//! Parsed elements on their way from the parser to the threads that classify them.

use std::mem::discriminant;
use std::ops::Range;

use crate::Position;
use crate::profile::Key;
use crate::read::osm::element::{Identity, Member};

pub(in crate::read::osm) const HISTORY: &str = "this is a history file, with deleted objects or several versions of one; take a snapshot of it first (osmium time-filter)";

const ELEMENTS: usize = 4000;
pub(super) const TEXT_BYTES: usize = 16 << 20;
/// Nodes that a file gives by position alone are numbered from here, far above all real ids.
const FIRST_UNNAMED_NODE: i64 = 1 << 61;
/// Stands for a node that has neither an id nor a position.
const UNKNOWN_NODE: i64 = FIRST_UNNAMED_NODE - 1;

/// Parsed elements, holding only the tags that the profile uses.
#[derive(Default)]
pub(super) struct Chunk {
    pub elements: Vec<Parsed>,
    pub tags: Vec<(Key, Range<usize>)>,
    pub text: String,
    /// Positions that ways and relations give for their nodes.
    pub locations: Vec<(i64, [i64; 2])>,
    /// The ids and nodes of the ways whose shape a relation gives.
    pub outlines: Vec<(i64, Vec<i64>)>,
}

pub(super) struct Parsed {
    pub identity: Identity,
    pub tags: Range<usize>,
    pub body: Body,
}

pub(super) enum Body {
    Node([i64; 2]),
    Way(Vec<i64>),
    Relation(Vec<Member>),
}

impl Chunk {
    pub fn is_full(&self) -> bool {
        self.elements.len() >= ELEMENTS || self.text.len() > TEXT_BYTES
    }

    pub fn push(&mut self, identity: Identity, body: Body) -> Result<(), String> {
        let is_other_version = |before: &Parsed| {
            before.identity.id == identity.id
                && before.identity != identity
                && discriminant(&before.body) == discriminant(&body)
        };
        if self.elements.last().is_some_and(is_other_version) {
            return Err(HISTORY.into());
        }
        self.elements.push(Parsed {
            identity,
            tags: self.tags.len()..self.tags.len(),
            body,
        });
        Ok(())
    }

    /// Gives the last element a tag.
    pub fn tag(&mut self, key: Key, value: &str) {
        let start = self.text.len();
        self.text.push_str(value);
        self.tags.push((key, start..self.text.len()));
        if let Some(element) = self.elements.last_mut() {
            element.tags.end = self.tags.len();
        }
    }

    /// The id of a node that a way or relation mentions. Without one, its position names it.
    pub fn mention(&mut self, id: Option<i64>, position: Option<[i64; 2]>) -> i64 {
        let id = id.or_else(|| id_at(position?)).unwrap_or(UNKNOWN_NODE);
        self.locations
            .extend(position.map(|position| (id, position)));
        id
    }
}

fn id_at([lon, lat]: [i64; 2]) -> Option<i64> {
    let east = lon.checked_add(Position::HALF_TURN)?;
    let north = lat.checked_add(Position::HALF_TURN / 2)?;
    ((0..=Position::TURN).contains(&east) && (0..=Position::HALF_TURN).contains(&north))
        .then(|| FIRST_UNNAMED_NODE + north * (Position::TURN + 1) + east)
}

/// Degrees in the unit of a [`Position`]. What is no number ends up off the Earth.
pub(super) fn scaled(degrees: [f64; 2]) -> [i64; 2] {
    degrees.map(|degrees| match degrees.is_nan() {
        true => i64::MAX,
        false => (degrees * Position::PER_DEGREE as f64).round() as i64,
    })
}

/// Overpass ends an answer that it could not finish with a remark.
pub(super) fn check_remark(remark: &str) -> Result<(), String> {
    if !remark.trim_start().starts_with("runtime error") {
        return Ok(());
    }
    let remark: String = remark.trim().chars().take(200).collect();
    Err(format!(
        "the answer is incomplete; the server says {remark:?}"
    ))
}
