//! Coordinate systems that are withdrawn, at odds with themselves, or oddly written. The
//! coordinates are PROJ's for the system that each means.

use super::coordinates::{metres_off, point_in};

const BESSEL: &str = "6377397.155,299.1528128";
const GRS_80: &str = "6378137,298.257222101";

#[track_caller]
fn assert_lands(crs: &str, point: &str, expected: [f64; 2], remarks: u64) {
    let map = point_in(crs, point);
    assert!(metres_off(&map, expected) < 5.0, "{:?}", map.place());
    assert_eq!(map.count("crs_ambiguous"), remarks, "{crs}");
}

/// A transverse Mercator grid in metres: its meridian, scale and false origin, and then `more`.
fn grid(datum: &str, ellipsoid: &str, [lon, scale, x, y]: [f64; 4], more: &str) -> String {
    format!(
        r#"PROJCS["a",GEOGCS["b",DATUM["{datum}",SPHEROID["c",{ellipsoid}]]],
        PROJECTION["Transverse_Mercator"],PARAMETER["Central_Meridian",{lon}],
        PARAMETER["Scale_Factor",{scale}],PARAMETER["False_Easting",{x}],
        PARAMETER["False_Northing",{y}],UNIT["Meter",1]{more}]"#
    )
    .replace('\n', "")
}

#[test]
fn a_proj_string_that_programs_read_in_different_ways_is_reported() {
    let count = |crs| point_in(crs, "100000 200000").count("crs_ambiguous");
    // `gdaltransform` puts each of these over 20 m from where kiwic does.
    for crs in [
        "+proj=lcc +lat_1=45 +lon_0=10 +datum=WGS84",
        "+proj=lcc +lat_1=45 +lat_0=40 +lon_0=10 +datum=WGS84",
        "+proj=utm +zone=32 +axis=neu +datum=WGS84",
        "+init=epsg:32632 +axis=neu",
        "+proj=mill +datum=WGS84",
        "+proj=lcc +lat_1=45dN +lat_0=40dN +lon_0=10 +datum=WGS84",
        "+init=epsg:32118 +to_meter=0.3048",
        "+proj=tmerc +lat_0=45 +datum=potsdam +nadgrids=@null",
        "+proj=tmerc +lat_0=45 +datum=WGS84 +towgs84=-87,-98,-121",
        "+proj=tmerc +lat_0=45 +R_A +datum=WGS84",
        "+proj=tmerc +lat_0=45 +R=6371000 +towgs84=0,0,0",
        "+proj=tmerc +lat_0=45 +ellps=bessel +datum=WGS84",
    ] {
        assert_eq!(count(crs), 1, "{crs}");
    }
    for crs in [
        "+proj=lcc +lat_1=45 +lat_0=45.0 +lon_0=10 +datum=WGS84",
        "+proj=lcc +lat_1=45 +lat_2=49 +lon_0=10 +ellps=GRS80 +datum=NAD83",
        "+proj=tmerc +lon_0=29 +axis=wsu +ellps=WGS84 +towgs84=0,0,0",
        "+proj=mill +R_A +ellps=WGS84",
        "+proj=merc +a=6378137 +b=6378137 +towgs84=0,0,0 +nadgrids=@null",
        "+init=epsg:2154 +no_defs",
        "+proj=merc +a=6378137 +b=6378137 +towgs84=0,0,0",
        "+init=epsg:2263 +to_meter=0.3048006096012192",
        "ESRI:54003",
        "EPSG:31700",
    ] {
        assert_eq!(count(crs), 0, "{crs}");
    }
}

#[test]
fn a_grid_that_was_withdrawn_for_its_datum_takes_that_of_its_successor() {
    // Maribor lies within the box of Austria's shift.
    let (maribor, point) = ([15.65, 46.55], "550213.590 156426.996");
    assert_lands("EPSG:3787", point, maribor, 1);
    let slovene = grid("D_MGI", BESSEL, [15.0, 0.9999, 500_000.0, -5e6], "");
    assert_lands(&slovene, point, maribor, 1);
    let own_shift = slovene.replace("]]],", "],TOWGS84[682,-203,480]]],");
    assert_eq!(point_in(&own_shift, point).count("crs_ambiguous"), 0);
    assert_lands("EPSG:3912", point, maribor, 0);
    assert_lands("EPSG:26591", "1514882.592 5034090.199", [9.19, 45.46], 1);
}

#[test]
fn a_code_that_was_withdrawn_for_its_grid_keeps_that_and_is_reported() {
    assert_lands("EPSG:2244", "234698.682 1728788.725", [-86.0, 40.0], 1);
}

#[test]
fn a_text_and_a_code_that_differ_are_reported() {
    let utm = |more| grid("D_ETRS_1989", GRS_80, [9.0, 0.9996, 500_000.0, 0.0], more);
    for (more, remarks) in [
        (r#",AUTHORITY["EPSG","25832"]"#, 0),
        (r#",AUTHORITY["EPSG","25833"]"#, 1),
        (r#",PARAMETER["zone",32],AUTHORITY["EPSG","25832"]"#, 1),
        (r#",PARAMETER["Longitude_Of_Center",0]"#, 0),
    ] {
        assert_lands(&utm(more), "535833.459 5538750.477", [9.5, 50.0], remarks);
    }
}

#[test]
fn a_false_origin_in_feet_that_is_called_metres_is_known_by_its_grid() {
    let long_island = |easting: &str| {
        format!(
            r#"PROJCRS["a",BASEGEOGCRS["b",DATUM["NAD83",ELLIPSOID["c",{GRS_80}]]],CONVERSION["d",
            METHOD["Lambert Conic Conformal (2SP)"],PARAMETER["Latitude of false origin",40.16666667],
            PARAMETER["Longitude of false origin",-74],PARAMETER["Standard Parallel 1",41.03333333],
            PARAMETER["Standard Parallel 2",40.66666667],
            PARAMETER["Easting at false origin",{easting},LENGTHUNIT["metre",1]]],
            AXIS["E",east,LENGTHUNIT["Foot_US",0.304800609601219]]]"#
        )
        .replace('\n', "")
    };
    let (queens, point) = ([-73.9, 40.75], "1011957.281 212537.702");
    assert_lands(&long_island("984250"), point, queens, 1);
    assert_lands(&long_island("300000"), point, queens, 0);
    assert_lands(
        &long_island("300304.8"),
        "1012957.281 212537.702",
        queens,
        1,
    );
}

#[test]
fn mapinfo_s_names_of_datums_and_geotools_s_web_mercator_are_known() {
    let german = grid("DHDN_Potsdam_Rauenberg", BESSEL, [9.0, 1.0, 3.5e6, 0.0], "");
    assert_lands(&german, "3535922.360 5540527.236", [9.5, 50.0], 0);
    let greek = grid("HGRS87", GRS_80, [24.0, 0.9996, 500_000.0, 0.0], "");
    assert_lands(&greek, "473511.081 4205569.560", [23.7, 38.0], 0);
    let web = grid(
        "WGS_1984",
        GRS_80,
        [0.0, 1.0, 0.0, 0.0],
        r#",PARAMETER["semi_minor",6378137]"#,
    )
    .replace(
        "Transverse_Mercator",
        "Popular Visualisation Pseudo Mercator",
    );
    assert_lands(&web, "1001875.417 6446275.841", [9.0, 50.0], 0);
}
