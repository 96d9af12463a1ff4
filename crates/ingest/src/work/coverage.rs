//! Foresees the number of map frames, which grows with the ground that the data covers.
//!
//! Thin data fills one integrated frame for each square of four by four parcels that it touches.
//! Dense data has more frames, but takes far more memory for itself.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::extent::{Course, Window};
use crate::{Eighths, Position};

/// The side of a square is this power of two: 0.1 degrees, like four default parcels.
const SIDE_BITS: u32 = 20;
const PARCELS_A_SIDE: f64 = 4.0;

/// The squares that hold something, by column and row.
#[derive(Clone, Debug, Default)]
pub(crate) struct Coverage {
    /// A bit for each of eight by eight squares.
    tiles: FxHashMap<[i16; 2], u64>,
    latest: Option<[i16; 2]>,
}

fn square(position: [i64; 2]) -> [i16; 2] {
    position.map(|it| (it >> SIDE_BITS) as i16)
}

fn corners(window: Window) -> [[i16; 2]; 2] {
    [0, 1].map(|end| square([window.longitudes[end], window.latitudes[end]]))
}

impl Coverage {
    #[inline]
    fn mark(&mut self, square: [i16; 2]) {
        if self.latest.replace(square) != Some(square) {
            let bit = (square[1] & 7) << 3 | square[0] & 7;
            *self.tiles.entry(square.map(|it| it >> 3)).or_default() |= 1 << bit;
        }
    }

    /// An area, by the box round it.
    pub fn add_box(&mut self, window: Window) {
        let [[west, south], [east, north]] = corners(window);
        for row in south..=north {
            (west..=east).for_each(|column| self.mark([column, row]));
        }
    }

    /// What a line passes through. Whatever lies beyond `window` counts for its edge.
    pub fn add_line(&mut self, course: Course, window: Window) {
        let [low, high] = corners(window);
        if low == high {
            return self.mark(low);
        }
        let points = course.positions().map(|(lon, lat)| [lon, lat.into()]);
        let mut before = None;
        for to in points {
            let from = before.replace(to).unwrap_or(to);
            let steps = ((to[0] - from[0]).abs().max((to[1] - from[1]).abs()) >> SIDE_BITS) + 1;
            for step in 1..=steps {
                let at = square([0, 1].map(|it| from[it] + (to[it] - from[it]) * step / steps));
                self.mark([0, 1].map(|it| at[it].clamp(low[it], high[it])));
            }
        }
    }

    pub fn add(&mut self, more: &Self) {
        for (&tile, bits) in &more.tiles {
            *self.tiles.entry(tile).or_default() |= bits;
        }
    }

    fn squares(&self) -> impl Iterator<Item = [i16; 2]> {
        self.tiles.iter().flat_map(|(&[column, row], &bits)| {
            let set = (0..64).filter(move |bit| bits >> bit & 1 == 1);
            set.map(move |bit| [column << 3 | bit & 7, row << 3 | bit >> 3])
        })
    }

    /// About how many frames the finest level has, with parcels of this height and width.
    pub fn frames(&self, parcel: [Eighths; 2]) -> u64 {
        let per_degree = Position::PER_DEGREE as f64 / f64::from(1 << SIDE_BITS);
        let [height, width] = parcel.map(|side| {
            PARCELS_A_SIDE * f64::from(side.0) / f64::from(Eighths::PER_DEGREE) * per_degree
        });
        let frame = |[column, row]: [i16; 2]| {
            [(column, width), (row, height)].map(|(at, side)| (f64::from(at) / side).floor() as i32)
        };
        let mut touched = FxHashSet::default();
        // One by one, since most are there already.
        self.squares().for_each(|it| _ = touched.insert(frame(it)));
        (touched.len() as f64 / height.min(1.0) / width.min(1.0)) as u64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Four of them make a degree.
    const PARCEL: [Eighths; 2] = [Eighths(7200); 2];

    #[test]
    fn an_area_counts_by_its_ground_and_a_line_by_its_length_however_often_they_come() {
        let window = Window::from_degrees([10.1, 40.1, 29.9, 49.9]).unwrap();
        let (mut areas, mut lines) = (Coverage::default(), Coverage::default());
        let ends = [(101, 405), (299, 405)].map(|(lon, lat)| Position {
            lon: lon * 1_000_000,
            lat: lat * 1_000_000,
        });
        for _ in 0..2 {
            areas.add_box(window);
            lines.add_line(Course::of_line(&ends), window);
        }
        assert!((200..=231).contains(&areas.frames(PARCEL)));
        assert!((20..=21).contains(&lines.frames(PARCEL)));
    }
}
