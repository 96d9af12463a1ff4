//! Lakes and woods, at the corners of squares, where no road passes.

use super::district::{District, blob};
use super::land::{SQUARE_M, Topic, between, middle};
use super::{motorways, names};
use crate::osm_output::{Member, Tags, tag};

pub(super) fn add(district: &mut District) {
    let (land, square @ [column, row]) = (district.land, district.square);
    let mut dice = land.seed.dice(Topic::Nature, square);
    let named = |kind: &str| tag("name", format!("{} {kind}", names::town(land.seed, square)));
    let lake = || vec![tag("natural", "water"), named("Water")];

    // Even the smallest country has a lake: south-west of its capital.
    if square == [0, 0] {
        district.ring(blob(&mut dice, [-1750.0; 2], 650.0), lake());
    }
    let around = [[column + 1, row], [column, row + 1], [column + 1, row + 1]];
    let is_free = around.into_iter().all(|other| land.has(other))
        && square != [-1, -1]
        && !motorways::is_corridor(square, 0)
        && !motorways::is_corridor(square, 1);
    if !is_free {
        return;
    }
    let centre = middle(square).map(|at| at + SQUARE_M / 2.0 + between(&mut dice, -200.0, 200.0));
    let radius = between(&mut dice, 500.0, 1000.0);
    let outline = blob(&mut dice, centre, radius);
    match dice.u8(..100) {
        ..8 => {
            let shore = district.ring(outline, Tags::new());
            let island = district.ring(blob(&mut dice, centre, 0.3 * radius), Tags::new());
            let mut tags = lake();
            tags.push(tag("type", "multipolygon"));
            district.relation(
                vec![
                    ("outer", Member::Way(shore)),
                    ("inner", Member::Way(island)),
                ],
                tags,
            );
        }
        8..25 => drop(district.ring(outline, lake())),
        25..70 => drop(district.ring(outline, vec![tag("landuse", "forest"), named("Wood")])),
        _ => {}
    }
}
