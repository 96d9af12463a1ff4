//! Reprojection. The expected positions are those of GDAL's `gdaltransform`.

use super::{Folder, Map, files};

const PLACE: &str = "as = 'place'";
const BRITISH_GRID: &str = r#"PROJCS["British_National_Grid",GEOGCS["GCS_OSGB_1936",DATUM["D_OSGB_1936",SPHEROID["Airy_1830",6377563.396,299.3249646]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",400000.0],PARAMETER["False_Northing",-100000.0],PARAMETER["Central_Meridian",-2.0],PARAMETER["Scale_Factor",0.9996012717],PARAMETER["Latitude_Of_Origin",49.0],UNIT["Meter",1.0]]"#;
const LONDON: [f64; 2] = [-0.128_353_94, 51.503_990_83];

fn metres_off(map: &Map, [lon, lat]: [f64; 2]) -> f64 {
    let found = map.place();
    111_320.0 * ((found[0] - lon) * lat.to_radians().cos()).hypot(found[1] - lat)
}

#[test]
fn a_geopackage_point_lands_where_gdal_puts_it_with_its_axes_in_order() {
    let cases = [
        (4326, "24.9 60.1", [24.9, 60.1], 1.0),
        (3067, "385000 6672000", [24.927_457_71, 60.168_666_00], 1.0),
        (3857, "2776000 8438000", [24.937_232_29, 60.171_411_29], 1.0),
        (2263, "990000 210000", [-73.979_249_49, 40.743_076_18], 1.0),
        (27700, "530000 180000", LONDON, 5.0),
        (4301, "139.75 35.68", [139.746_767_53, 35.683_238_56], 5.0),
        (4267, "-100 40", [-100.000_415_59, 39.999_996_88], 5.0),
        (31467, "3500000 5500000", [8.998_958_97, 49.636_708_26], 5.0),
        (28992, "155000 463000", [5.387_203_51, 52.155_172_30], 5.0),
        (4807, "1 54", [3.236_545_60, 48.599_937_72], 5.0),
        (3844, "587000 326000", [26.091_173_94, 44.428_490_81], 5.0),
        (5513, "1052000 745000", [14.408_074_25, 50.004_728_82], 15.0),
        (6991, "180000 660000", [34.786_742_59, 32.032_513_04], 5.0),
        (2100, "476000 4203000", [23.728_433_34, 37.976_910_02], 5.0),
    ];
    for (code, point, expected, metres) in cases {
        let folder = Folder::new();
        files::geopackage(
            &folder.path("a.gpkg"),
            code,
            &[("a", &[(&format!("POINT({point})"), "A")])],
        );
        let off = metres_off(&folder.read("a.gpkg", PLACE), expected);
        assert!(off < metres, "EPSG:{code} is {off} m off");
    }
}

fn shapefile_in(prj: &str) -> Folder {
    let folder = Folder::with(
        "a.shp",
        files::shp(&[files::shape(1, &[&[[530_000.0, 180_000.0]]])]),
    );
    folder.write("a.prj", prj);
    folder
}

#[test]
fn an_esri_prj_gets_the_shift_of_the_datum_that_it_names() {
    let map = shapefile_in(BRITISH_GRID).read("a.shp", PLACE);
    assert!(metres_off(&map, LONDON) < 5.0);
    assert_eq!(map.samples("datum_shifted"), ["a.shp"]);
}

#[test]
fn an_unknown_datum_is_an_error_until_its_shift_is_set() {
    let folder = shapefile_in(&BRITISH_GRID.replace("D_OSGB_1936", "D_Atlantis"));
    folder.refuses("a.shp", PLACE, &["a.shp", "D_Atlantis", "`datum_shift`"]);
    folder.refuses(
        "a.shp",
        "crs = '+proj=longlat +ellps=bessel'",
        &["sources[0].crs", "`datum_shift`"],
    );
    for keys in [
        "datum_shift = [446.448, -125.157, 542.06, 0.15, 0.247, 0.842, -20.489]",
        "crs = 'epsg:27700'",
    ] {
        assert!(
            metres_off(&folder.read("a.shp", &format!("{PLACE}\n{keys}")), LONDON) < 5.0,
            "{keys}"
        );
    }
}

#[test]
fn a_legacy_crs_member_counts_before_or_after_the_features() {
    let crs = r#""crs":{"type":"name","properties":{"name":"urn:ogc:def:crs:EPSG::27700"}}"#;
    let features = r#""features":[{"geometry":{"type":"Point","coordinates":[530000,180000]}}]"#;
    for text in [
        format!("{{{crs},{features}}}"),
        format!("{{{features},{crs}}}"),
    ] {
        assert!(metres_off(&Folder::with("a.json", text).read("a.json", PLACE), LONDON) < 5.0);
    }
}

#[test]
fn geoparquet_names_its_system_in_projjson() {
    let geo = r#"{"primary_column":"g","columns":{"g":{"encoding":"WKB","crs":{"id":{"authority":"EPSG","code":27700}}}}}"#;
    let folder = Folder::with(
        "a.parquet",
        files::parquet("g", Some(geo), &[("POINT(530000 180000)", "A")]),
    );
    assert!(metres_off(&folder.read("a.parquet", PLACE), LONDON) < 5.0);
}

#[test]
fn coordinates_that_are_no_degrees_name_the_key_to_set() {
    shapefile_in("").refuses("a.shp", PLACE, &["530000", "`crs`"]);
    shapefile_in("LOCAL_CS[\"site\"]").refuses("a.shp", PLACE, &["`crs`"]);
    shapefile_in("").refuses("a.shp", "crs = 'EPSG:1'", &["sources[0].crs", "EPSG:1"]);
    Folder::with("a.csv", "x,y\n35.6,139.7").refuses("a.csv", PLACE, &["swapped"]);
}

#[test]
fn heights_in_a_system_are_passed_over() {
    let folder = Folder::with("a.csv", "x,y,lon,lat,name\n530000,180000,0,0,A\n");
    let with_heights =
        format!(r#"crs = '{BRITISH_GRID},VERTCS["Newlyn",VDATUM["Newlyn"],UNIT["Meter",1.0]]'"#);
    for crs in [&with_heights, "crs = 'EPSG:27700+5701'", "crs = 27700"] {
        assert!(
            metres_off(&folder.read("a.csv", &format!("{PLACE}\n{crs}")), LONDON) < 5.0,
            "{crs}"
        );
    }
}

#[test]
fn the_code_inside_a_postgis_geometry_counts() {
    // SRID=27700;POINT(530000 180000)
    let folder = Folder::with(
        "a.csv",
        "geom,name\n0101000020346C000000000000A02C20410000000000F90541,A\n",
    );
    assert!(metres_off(&folder.read("a.csv", PLACE), LONDON) < 5.0);
}

#[test]
fn coordinates_that_are_hardly_the_metres_of_their_system_are_refused() {
    let keys = format!("{PLACE}\ncrs = 27700");
    let with = |row: &str| Folder::with("a.csv", format!("x;y;name\n{row};A\n"));
    with("-0.1283;51.5039").refuses("a.csv", &keys, &["look like degrees"]);
    with("530.000;180.000").refuses("a.csv", &keys, &["530.000", "thousands"]);
}
