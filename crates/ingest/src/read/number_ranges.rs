//! Cuts a range of house numbers down to the houses that lie in a clip area.

use super::along::{along, stretch};
use crate::model::house_numbers::{nth, step};
use crate::model::listing::{Listed, Listing};
use crate::{Position, SourceId};

/// Of a longer range, only so many houses are looked at.
const MOST_LOOKS: u64 = 1000;

/// Each run of a range's houses that are inside, as a range of its own.
pub(super) fn parts_inside(
    (source, range): (SourceId, &Listed),
    is_inside: impl Fn(Position) -> bool,
) -> Vec<Listing> {
    let Listed::Range {
        address,
        numbers: ends @ [first, last],
        is_left,
        line,
    } = range
    else {
        return Vec::new();
    };
    // Each house has an equal stretch.
    let step = step(*ends);
    let count = u64::from(first.abs_diff(*last) / step) + 1;
    let looks = count.min(MOST_LOOKS);
    let look = |number: u64| {
        let at = along(line, (number as f64 + 0.5) / looks as f64);
        (number, at.is_some_and(&is_inside))
    };
    let looked: Vec<_> = (0..looks).map(look).collect();
    let part = |run: &[(u64, bool)]| {
        let [mut start, mut end] =
            [run[0].0, run[run.len() - 1].0 + 1].map(|it| it * count / looks);
        // An odd count of consecutive numbers would be read as every other one.
        if step == 1 && end - start > 1 && (end - start) % 2 == 1 {
            if end < count { end += 1 } else { start -= 1 }
        }
        let line = stretch(line, [start, end].map(|it| it as f64 / count as f64));
        Some(Listing {
            source,
            at: along(&line, 0.5)?,
            subject: Listed::Range {
                address: address.clone(),
                numbers: [start, end - 1].map(|house| nth(*ends, house as u32)),
                is_left: *is_left,
                line,
            },
        })
    };
    let runs = looked.chunk_by(|a, b| a.1 == b.1);
    runs.filter(|run| run[0].1).filter_map(part).collect()
}
