//! Reads what a road's signposts say.

use super::Fields;
use super::condition::{Key, Values};
use crate::Direction;
use crate::model::name::printable;

/// The fields of one line of a sign.
struct Line {
    /// For the way that traffic runs, or along the points of a two-way road.
    plain: Vec<Key>,
    /// Forward and backward.
    directed: [Vec<Key>; 2],
}

/// Road numbers, streets, then destinations.
pub(super) struct Signs([Line; 3]);

impl Signs {
    pub fn new(fields: &Fields, mut keys: impl FnMut(&Option<Vec<String>>) -> Vec<Key>) -> Self {
        let lines = [
            [
                &fields.destination_number,
                &fields.destination_number_forward,
                &fields.destination_number_backward,
            ],
            [&fields.destination_street, &None, &None],
            [
                &fields.destination,
                &fields.destination_forward,
                &fields.destination_backward,
            ],
        ];
        Self(lines.map(|[plain, forward, backward]| Line {
            plain: keys(plain),
            directed: [keys(forward), keys(backward)],
        }))
    }

    /// The entries for a driver who follows the points or goes against them, parted by `;`.
    pub fn read(&self, values: &Values, direction: Direction, reversed: bool) -> String {
        let takes_plain = reversed == (direction == Direction::Backward);
        let texts = self.0.each_ref().map(|line| {
            let plain = || values.first(&line.plain).filter(|_| takes_plain);
            values
                .first(&line.directed[usize::from(reversed)])
                .or_else(plain)
        });
        if let [None, None, None] = texts {
            return String::new();
        }
        let mut entries = Vec::new();
        for entry in texts
            .into_iter()
            .flatten()
            .flat_map(|(_, text)| text.split(';'))
            .map(str::trim)
        {
            if !entry.is_empty() && !entries.contains(&entry) {
                entries.push(entry);
            }
        }
        printable(&entries.join(";")).into_owned()
    }
}
