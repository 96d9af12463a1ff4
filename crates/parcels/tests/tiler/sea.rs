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
