//! The sea, from coastlines and from polygons.

use kiwic_parcels::Ground;

use crate::disc::{Disc, Project};
use crate::source::{At, PARCEL, Source, degrees, square};

const COAST: &str = "natural=coastline";
const GROUP_AREA: f64 = 16.0 * 4096.0 * 4096.0;

fn from_polygons(class: &str, rings: &[Vec<At>]) -> Disc {
    let feature = |ring: &Vec<At>| {
        let ring: Vec<_> = ring.iter().map(|&at| degrees(at)).collect();
        format!(
            r#"{{"type": "Feature", "properties": {{}}, "geometry": {{"type": "Polygon", "coordinates": [{ring:?}]}}}}"#
        )
    };
    let features = rings.iter().map(feature).collect::<Vec<_>>().join(",");
    let mut source = kiwic_ingest::Source::new("shore.geojson");
    source.treat_as = Some(class.parse().unwrap());
    Project::default()
        .try_build_file(
            source,
            &format!(r#"{{"type": "FeatureCollection", "features": [{features}]}}"#),
        )
        .unwrap()
}

#[test]
fn the_sea_between_distant_islands_needs_no_frames() {
    let disc = Project::default().build(
        Source::default()
            .way(&square((500, 500), 1000), COAST)
            .way(&square((250_000, 250_000), 1000), COAST),
    );
    assert_eq!(
        (disc.statistics.background, disc.frames(0).len()),
        (Ground::Sea, 2)
    );
    assert_eq!(disc.water(0).area(), 2.0 * (GROUP_AREA - 1_000_000.0));
}

#[test]
fn the_empty_inside_of_an_island_has_frames_that_show_land() {
    let disc = Project::default()
        .build(Source::default().way(&square((2 * PARCEL, 2 * PARCEL), 8 * PARCEL), COAST));
    assert_eq!(disc.frames(0).len(), 9);
    assert_eq!(disc.water(0).area(), 5.0 * GROUP_AREA);
}

#[test]
fn a_ferry_in_the_open_sea_runs_on_water() {
    let mut source = Source::default();
    source
        .way(&square((500, 500), 1000), COAST)
        .way(&[(1500, 900), (60_000, 900)], "route=ferry");
    assert!(
        Project::default()
            .build(&source)
            .water(0)
            .covers((50_000, 900))
    );
}

#[test]
fn inland_stays_dry_behind_a_gap_and_the_gap_is_reported_with_its_position() {
    let mut source = Source::default();
    source
        .way(&[(0, 2000), (9000, 2000)], COAST)
        .way(&[(9500, 2000), (20_000, 2000)], COAST);
    let disc =
        Project::default().build(source.way(&[(100, 9000), (19_000, 9000)], "highway=residential"));
    let water = disc.water(0);
    assert_eq!(
        [1000, 3000, 9000].map(|y| water.covers((9250, y))),
        [true, false, false]
    );
    let (_, gap) = disc
        .statistics
        .notices
        .iter()
        .find(|(name, _)| *name == "coastline_gap")
        .unwrap();
    let ([lon, lat], [gap_lon, gap_lat]) =
        (gap.samples[0].position.unwrap(), degrees((9000, 2000)));
    assert!(gap.count == 1 && gap.fault && (lon - gap_lon).hypot(lat - gap_lat) < 1e-6);
}

#[test]
fn no_sea_opens_between_neighbouring_land_polygons_on_any_level() {
    let border: Vec<At> = (0..=60)
        .map(|n| (8000 + n * n * 37 % 90, 1000 + 200 * n))
        .collect();
    let country = |x| [&border[..], &[(x, 13_000), (x, 1000), border[0]]].concat();
    let disc = from_polygons("land", &[country(1000), country(15_000)]);
    for level in [0, 2, 4] {
        let water = disc.water(level);
        assert!(water.covers((500 >> level, 5000 >> level)));
        assert!(
            border[1..60]
                .iter()
                .all(|&(x, y)| !water.covers((x >> level, y >> level)))
        );
    }
}

#[test]
fn overlapping_sea_polygons_are_one_sea() {
    let disc = from_polygons("sea", &[square((100, 100), 1000), square((600, 100), 1000)]);
    assert_eq!(
        (disc.statistics.background, disc.water(0).area()),
        (Ground::Land, 1_500_000.0)
    );
}

#[test]
fn the_project_can_keep_land_as_the_background() {
    let project = Project::with(|settings| settings.parcels.background = Some(Ground::Land));
    let disc = project.build(Source::default().way(&square((500, 500), 1000), COAST));
    assert_eq!(
        (disc.statistics.background, disc.water(0).area()),
        (Ground::Land, 4096.0 * 4096.0 - 1_000_000.0)
    );
}

fn clipped(source: &Source, [min, max]: [At; 2]) -> Disc {
    let ([west, south], [east, north]) = (degrees(min), degrees(max));
    let mut project = Project::default();
    project.ingest.clip = Some([west, south, east, north]);
    project.build(source)
}

#[test]
fn ways_that_a_clip_has_parted_are_no_gap() {
    // A cape reaches in from the west, and the way that joins its shores lies outside.
    let (south, north) = (
        [(100, 3000), (5000, 3000)],
        [
            (5000, 3000),
            (5000, 3200),
            (900, 3200),
            (800, 9000),
            (4000, 9000),
        ],
    );
    let mut source = Source::default();
    source.way(&south, COAST).way(&north, COAST);
    source.way(&[(4000, 9000), (100, 9900), (100, 3000)], COAST);
    let disc = clipped(&source, [(2000, 1000), (8000, 7000)]);
    let places = [(3000, 3100), (3000, 2000), (3000, 6000), (7500, 6500)];
    assert_eq!(
        places.map(|at| disc.water(0).covers(at)),
        [false, true, true, true]
    );
    assert_eq!(disc.statistics.notices.iter().count(), 0);
}

#[test]
fn roads_that_leave_a_clip_on_any_side_are_dry() {
    for (east, north) in [(5000, 0), (0, 5000), (-4000, 0)] {
        let mut source = Source::default();
        source.way(&[(0, 3000), (9900, 3000)], COAST);
        for start in (4000..6000).step_by(100) {
            source.way(
                &[(start, start), (start + east, start + north)],
                "highway=primary",
            );
        }
        let water = clipped(&source, [(2000, 1000), (8000, 7000)]).water(0);
        assert_eq!([2000, 4000].map(|y| water.covers((5000, y))), [true, false]);
    }
}
