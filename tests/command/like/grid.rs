//! New data outside the old coverage, and class tables other than the usual ones.

use kiwic_emit::Image;

use super::{build_like, draft, village, with_old_disc};
use crate::support::Sandbox;

/// The far end of the village's main road is on the map.
fn assert_reaches(sandbox: &Sandbox, [lon, lat]: [f64; 2]) {
    let image = Image::open(&sandbox.path("new")).unwrap();
    let parcel = image.parcel_at(image.geometry().levels()[0].level, lon - 1e-5, lat + 1e-6);
    let (_, roads) = image.roads(&parcel.unwrap().unwrap()).unwrap();
    assert!(!roads.is_empty());
}

#[test]
fn data_elsewhere_moves_the_grid_and_keeps_its_shape() {
    let sandbox = with_old_disc("old", "layout.practical_code.area = 18");
    sandbox.write("new.osm", village([-70.61, -33.41], 0.02));
    let (init, found) = build_like(&sandbox, "old", "new");
    assert_eq!(found, ["grid.origin", "layout.practical_code"]);
    init.says("the south-west corner moved to -71.000000,-33.666667");
    assert_reaches(&sandbox, [-70.59, -33.41]);
}

#[test]
fn data_larger_than_the_old_coverage_gets_more_parcels_of_the_same_size() {
    let sandbox = with_old_disc("old", "");
    sandbox.write("new.osm", village([14.01, 35.01], 0.9));
    let (init, found) = build_like(&sandbox, "old", "new");
    init.says("16 x 16 parcels grew to 64 x 32");
    assert!(found.contains(&"grid.parcels".into()));
    assert!(
        !found.contains(&"grid.parcel_seconds".into()) && !found.contains(&"grid.levels".into())
    );
    assert_reaches(&sandbox, [14.91, 35.01]);
}

#[test]
fn sources_that_cannot_be_read_yet_leave_the_origin_open() {
    let sandbox = with_old_disc("old", "");
    sandbox.write(
        "roads.csv",
        "id,WKT\n1,\"LINESTRING(500000 5400000,500100 5400100)\"\n",
    );
    let init = sandbox
        .line("init roads.csv --like old -o new.toml")
        .succeeds();
    init.says("the sources cannot be read yet");
    let project: toml::Table = draft(&sandbox).parse().unwrap();
    assert!(project["grid"].get("origin").is_none() && project["grid"].get("parcels").is_some());
}

#[test]
fn each_feature_lies_in_the_slot_that_has_its_class_in_the_old_table() {
    let tables = "[layout.classes]
        road = [3, 4, 5, 6, 7, 8, 11, 12, 13, 15]
        background = [30, 11, 24, 25, 26, 28, 29, 31, 0]
        name = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2, 4, 5, 8, 14, 15]
        [[layout.levels]]\nlevel = 2\ndisplay_scales = [0, 40000, 0, 80000]";
    let sandbox = with_old_disc("old", tables);
    assert_eq!(build_like(&sandbox, "old", "new").1, [""; 0]);
    let image = Image::open(&sandbox.path("new")).unwrap();
    let mut slots = std::collections::BTreeSet::new();
    for parcel in image.parcels(image.geometry().levels()[0].level).unwrap() {
        let frame = image.map_frame(&parcel).unwrap();
        slots.extend(
            frame
                .roads
                .links()
                .map(|(link, _)| ("road", link.road.slot.0)),
        );
        slots.extend(
            frame
                .background
                .shapes()
                .map(|(shape, ..)| ("area", shape.slot.0)),
        );
        let town = frame.names.names().filter(|(_, text)| text == b"Newton");
        slots.extend(town.map(|(name, _)| ("name", name.slot.0)));
    }
    // Water is class 30, a town 14, a highway 5 and a residential street 8.
    assert_eq!(
        Vec::from_iter(slots),
        [("area", 0), ("name", 20), ("road", 2), ("road", 5)]
    );

    let lacking = sandbox.line("build new.osm -o x --set layout.classes.road=[3,4,5]");
    lacking
        .exits(2)
        .says("layout.classes.road")
        .says("which the table lacks");
}
