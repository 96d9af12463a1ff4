//! Reprojection. The expected positions are those of PROJ, through `gdaltransform` or pyproj.

use super::{Folder, Map, files};

pub(super) const PLACE: &str = "as = 'place'";
pub(super) const BRITISH_GRID: &str = r#"PROJCS["British_National_Grid",GEOGCS["GCS_OSGB_1936",DATUM["D_OSGB_1936",SPHEROID["Airy_1830",6377563.396,299.3249646]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",400000.0],PARAMETER["False_Northing",-100000.0],PARAMETER["Central_Meridian",-2.0],PARAMETER["Scale_Factor",0.9996012717],PARAMETER["Latitude_Of_Origin",49.0],UNIT["Meter",1.0]]"#;
pub(super) const LONDON: [f64; 2] = [-0.128_353_94, 51.503_990_83];

pub(super) fn metres_off(map: &Map, [lon, lat]: [f64; 2]) -> f64 {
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

pub(super) fn point_in(crs: &str, point: &str) -> Map {
    let folder = Folder::with("a.csv", format!("WKT\nPOINT({point})\n"));
    folder.read("a.csv", &format!("{PLACE}\ncrs = '{crs}'"))
}

const HERMANNSKOGEL: &str = r#"GEOGCS["GCS_Hermannskogel",DATUM["D_Hermannskogel",SPHEROID["Bessel_1841",6377397.155,299.1528128]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]"#;

#[test]
fn each_kind_of_projection_and_shift_lands_within_three_metres_of_proj() {
    let cases = [
        ("EPSG:5174", "382070.887 190806.430", [129.0, 35.2]),
        ("EPSG:5169", "226300.667 488638.774", [125.3, 37.9]),
        ("EPSG:9794", "911957.484 6459255.519", [5.7, 45.2]),
        ("EPSG:27200", "2660721.952 5988090.192", [174.8, -41.3]),
        ("EPSG:6247", "97506.549 105948.575", [-74.1, 4.65]),
        ("EPSG:8441", "511938.152 799812.459", [47.5, -18.9]),
        ("EPSG:2053", "99950.696 2899377.600", [28.0, -26.2]),
        ("EPSG:27572", "309441.628 2251564.598", [-1.5, 47.2]),
        ("EPSG:5516", "-5598682.899 -6160149.607", [16.6, 49.2]),
        ("EPSG:4120", "23.698228 37.999029", [23.7, 38.0]),
        ("EPSG:7405", "325160.297 673646.563", [-3.2, 55.95]),
        ("ESRI:102718", "1011978.077 194321.166", [-73.9, 40.7]),
        ("EPSG:3167", "22134.110 21996.732", [102.0, 4.0]),
        // The register gives its scale in metres.
        ("EPSG:3778", "63667.927 6119339.693", [-119.0, 55.2]),
        // Two datums have this name: one in Belgrade, and one in Innsbruck.
        (HERMANNSKOGEL, "20.455416 44.799939", [20.45, 44.8]),
        (HERMANNSKOGEL, "11.400460 47.270549", [11.4, 47.27]),
        // PROJ's figures for EPSG:31370, the same grid by another method.
        ("EPSG:31300", "152200.492 171067.139", [4.4, 50.85]),
        // PROJ's figures for EPSG:29193, which has replaced it.
        ("EPSG:29183", "189349.513 8251089.276", [-47.9, -15.8]),
        // One datum with a shift for Gibraltar and one for Turkey.
        ("EPSG:4230", "-5.348702 36.141342", [-5.35, 36.14]),
        ("EPSG:4230", "32.850337 39.930978", [32.85, 39.93]),
    ];
    for (crs, point, expected) in cases {
        let map = point_in(crs, point);
        assert!(metres_off(&map, expected) < 3.0, "{crs}: {:?}", map.place());
        assert_eq!(map.count("datum_shift_out_of_area"), 0, "{crs}");
    }
}

#[test]
fn a_layer_far_from_its_datums_areas_is_a_fault_until_its_shift_is_set() {
    assert_eq!(
        point_in("EPSG:4277", "20 10").samples("datum_shift_out_of_area"),
        ["a.csv"]
    );
    let folder = Folder::with("a.csv", "x,y\n20,10\n");
    let map = folder.read(
        "a.csv",
        &format!("{PLACE}\ncrs = 4277\ndatum_shift = [375, -111, 431]"),
    );
    assert_eq!(map.count("datum_shift_out_of_area"), 0);
}

#[test]
fn a_datum_for_which_the_register_has_no_shift_is_a_fault_until_one_is_given() {
    let folder = Folder::with(
        "a.csv",
        "x,y
300000,2770000
",
    );
    for (shift, faults) in [("", 1), ("datum_shift = [-752, -358, -179]", 0)] {
        let map = folder.read(
            "a.csv",
            &format!(
                "{PLACE}
crs = 3828
{shift}"
            ),
        );
        assert_eq!(map.count("datum_shift_unknown"), faults);
    }
}

const ISRAELI_GRID: &str = r#"PROJCS["Israel_TM_Grid",GEOGCS["GCS_Israel",DATUM["D_Israel",SPHEROID["GRS_1980",6378137.0,298.257222101]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",219529.584],PARAMETER["False_Northing",626907.39],PARAMETER["Central_Meridian",35.2045169444444],PARAMETER["Scale_Factor",1.0000067],PARAMETER["Latitude_Of_Origin",31.7343936111111],UNIT["Meter",1.0]]"#;

#[test]
fn a_datum_on_the_ellipsoid_of_wgs_84_is_shifted_under_each_of_its_names() {
    for datum in [
        "D_Israel",
        "Israel 1993",
        "IG05_Intermediate_Datum",
        "IG05(2012)_Intermediate_Datum",
    ] {
        let map = point_in(
            &ISRAELI_GRID.replace("D_Israel", datum),
            "219035.790 634141.140",
        );
        assert!(metres_off(&map, [35.2, 31.8]) < 5.0, "{datum}");
    }
    let zeros = ISRAELI_GRID.replace("298.257222101]", "298.257222101],TOWGS84[0,0,0,0,0,0,0]");
    assert!(metres_off(&point_in(&zeros, "219035.790 634141.140"), [35.2, 31.8]) < 5.0);
}

#[test]
fn a_nameless_datum_under_a_national_grid_is_not_taken_for_wgs_84() {
    shapefile_in(&ISRAELI_GRID.replace("D_Israel", "D_unknown")).refuses(
        "a.shp",
        PLACE,
        &["EPSG:2039", "`crs`"],
    );
}

#[test]
fn esris_own_ways_to_say_things_are_understood() {
    let paris = r#"PROJCS["NTF_Paris_Lambert_Zone_II",GEOGCS["GCS_NTF_Paris",DATUM["D_NTF",SPHEROID["Clarke_1880_IGN",6378249.2,293.466021293627]],PRIMEM["Paris",2.33722917],UNIT["Grad",0.0157079632679489]],PROJECTION["Lambert_Conformal_Conic"],PARAMETER["False_Easting",600000.0],PARAMETER["False_Northing",2200000.0],PARAMETER["Central_Meridian",0.0],PARAMETER["Standard_Parallel_1",52.0],PARAMETER["Scale_Factor",0.99987742],PARAMETER["Latitude_Of_Origin",52.0],UNIT["Meter",1.0]]"#;
    assert!(metres_off(&point_in(paris, "309441.628 2251564.598"), [-1.5, 47.2]) < 2.0);
    let southward = r#"PROJCS["Lo29",GEOGCS["GCS_Hartebeesthoek_1994",DATUM["D_Hartebeesthoek_1994",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["Central_Meridian",29.0],PARAMETER["Scale_Factor",-1.0],UNIT["Meter",1.0]]"#;
    assert!(metres_off(&point_in(southward, "99950.696 2899377.600"), [28.0, -26.2]) < 2.0);
}

#[test]
fn an_unknown_method_or_parameter_is_refused_by_name() {
    for (known, unknown) in [
        ("Transverse_Mercator", "Fuller"),
        ("Scale_Factor", "Stretch"),
    ] {
        shapefile_in(&BRITISH_GRID.replace(known, unknown)).refuses(
            "a.shp",
            PLACE,
            &[unknown, "`crs`"],
        );
    }
}

#[test]
fn a_definition_that_is_cut_off_or_damaged_anywhere_causes_no_panic() {
    use crate::read::gis::geometry::crs::Projector;
    for end in 1..BRITISH_GRID.len() {
        let (start, rest) = BRITISH_GRID.split_at(end);
        assert!(Projector::new(start, None).is_err(), "{start}");
        for stray in ["\"", "]", "0", "-", "é"] {
            let projector = Projector::new(&format!("{start}{stray}{}", &rest[1..]), None);
            projector.map(|it| it.degrees([530_000.0, 180_000.0])).ok();
        }
    }
}
