//! Helpers for this crate's tests.

use crate::{Angle, Counts, Grid, Level, Position};

/// The bytes of hexadecimal text; white space is free.
pub(crate) fn hex(text: &str) -> Vec<u8> {
    crate::settings::parse_hex(text).unwrap()
}

/// Compares bytes with hexadecimal text, and shows the 16-byte lines that differ.
#[track_caller]
pub(crate) fn assert_bytes(found: &[u8], expected: &str) {
    let expected = hex(expected);
    let line = |bytes: &[u8], start: usize| -> String {
        bytes
            .iter()
            .skip(start)
            .take(16)
            .map(|byte| format!("{byte:02X} "))
            .collect()
    };
    let difference: String = (0..found.len().max(expected.len()))
        .step_by(16)
        .map(|start| (start, line(&expected, start), line(found, start)))
        .filter(|(_, expected, found)| expected != found)
        .map(|(start, expected, found)| format!("{start:6} - {expected}\n       + {found}\n"))
        .collect();
    assert!(
        difference.is_empty(),
        "bytes differ (- expected, + found):\n{difference}"
    );
}

pub(crate) fn level(number: i8) -> Level {
    Level::new(number).unwrap()
}

/// A square grid of the commercial disc's parcels from 81 S, 10 E, with levels 0, 2, 4 and so on.
pub(crate) fn default_grid(side: u32) -> Grid {
    Grid {
        south_west: Position {
            latitude: Angle::from_degrees(-81.0),
            longitude: Angle::from_degrees(10.0),
        },
        parcel_height: Angle::from_eighths(600),
        parcel_width: Angle::from_eighths(900),
        parcels: Counts::square(side),
        levels: (0..=side.ilog2() as u8)
            .step_by(2)
            .map(|shift| (level(shift as i8), shift))
            .collect(),
    }
}
