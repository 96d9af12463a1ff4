//! Who borders on whom.

use super::sample::{Sample, part, position};
use crate::records::neighbours::{CellIndex, Neighbours, Side, Surface};
use crate::testing::level;
use crate::*;

/// The eight records of each parcel, north first: a parcel's index, `-`, or a list with its counts.
fn records(sample: &Sample) -> Vec<String> {
    let image = sample.disc().image();
    let (geometry, parcels) = (
        &image.geometry().levels()[0],
        image.parcels(level(0)).unwrap(),
    );
    let index = CellIndex::new(&parcels).unwrap();
    let name = |entry: &Option<usize>| entry.map_or("-".into(), |index| index.to_string());
    let of_parcel = |parcel| {
        let mut neighbours = Neighbours::default();
        neighbours.find(
            Surface {
                level: geometry,
                parcels: &parcels,
                index: &index,
            },
            parcel,
        );
        let sides = neighbours.sides().map(|side| match side {
            Side::Single(entry) => name(&entry),
            Side::List { parts, entries } => format!(
                "{}x{}[{}]",
                parts.rows,
                parts.columns,
                entries.iter().map(name).collect::<String>()
            ),
        });
        sides.collect::<Vec<_>>().join(" ")
    };
    (0..parcels.len()).map(of_parcel).collect()
}

#[test]
fn parts_name_each_other_directly_and_others_name_them_in_lists() {
    let mut sample = Sample::supplement();
    sample
        .add([1, 2], Extent::Regular, false)
        .add([1, 1], Extent::Regular, false);
    // Row 1:   .   6   7   5
    // Row 0:   0  3 4  .   5
    //             1 2
    let expected = [
        "- 6 2x2[13] - - - - -",
        "3 4 2 - - - 0 0",
        "4 - - - - - 1 3",
        "6 6 4 2 1 0 0 -",
        "6 7 - - 2 1 3 6",
        "- - - - - - 2x1[-7] -",
        "- - 7 - 2x2[34] 0 - -",
        "- - 5 5 - 2x2[4] 6 -",
    ];
    assert_eq!(records(&sample), expected);
}

#[test]
fn neighbours_reach_across_blocks_and_round_the_earth() {
    let mut sample = Sample::square(4);
    (sample.grid.south_west, sample.grid.parcel_width) =
        (position(-180.0, 0.0), Angle::QUARTER_TURN);
    sample.layout().parcels_per_block = Some(Counts::new(1, 1));
    sample
        .add([0, 0], Extent::Regular, false)
        .add([0, 3], Extent::Regular, false)
        .add([1, 0], Extent::Regular, false);
    assert_eq!(
        records(&sample),
        ["2 - - - - - 1 -", "- 2 0 - - - - -", "- - - - 0 1 - -"]
    );
}

#[test]
fn frame_with_more_than_16_neighbours_on_a_side_goes_without_records() {
    for (rows, lacking) in [(4, 0), (5, 1)] {
        let mut sample = Sample::square(8);
        sample.add([0, 0], Extent::Integrated { rows, columns: 1 }, false);
        for row in 0..rows {
            sample.add([row.into(), 1], part(2, 0, 0), false);
        }
        assert_eq!(
            sample.plan().unwrap().sizes().levels[0].frames_without_neighbours,
            lacking
        );
        assert_eq!(sample.disc().faults(), []);
    }
}
