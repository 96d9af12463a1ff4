//! Every place and notation in which a file may state its coordinate system.

use parquet::basic::LogicalType;
use parquet::file::properties::WriterProperties;
use serde_json::{Value, json};

use super::coordinates::{BRITISH_GRID, LONDON, PLACE, metres_off};
use super::{Folder, files};

const POINT: [files::Named; 1] = [("POINT(530000 180000)", "A")];
/// From OSGB36 to WGS 84, by the register.
const SHIFT: [f64; 7] = [446.448, -125.157, 542.06, 0.15, 0.247, 0.842, -20.489];

#[track_caller]
fn assert_in_london(folder: &Folder, name: &str, keys: &str) {
    let map = folder.read(name, &format!("{PLACE}\n{keys}"));
    assert!(
        metres_off(&map, LONDON) < 5.0,
        "{name} {keys}: {:?}",
        map.place()
    );
}

/// The British grid, with no code anywhere.
fn projjson(datum: &str) -> Value {
    let parameters = [
        ("Latitude of natural origin", 49.0, "degree"),
        ("Longitude of natural origin", -2.0, "degree"),
        ("Scale factor at natural origin", 0.999_601_271_7, "unity"),
        ("False easting", 400_000.0, "metre"),
        ("False northing", -100_000.0, "metre"),
    ];
    let ellipsoid =
        json!({ "semi_major_axis": 6_377_563.396, "inverse_flattening": 299.324_964_6 });
    json!({
        "type": "ProjectedCRS",
        "base_crs": { "datum": { "name": datum, "ellipsoid": ellipsoid } },
        "conversion": {
            "method": { "name": "Transverse Mercator" },
            "parameters": parameters.map(|(name, value, unit)| json!({ "name": name, "value": value, "unit": unit })),
        },
        "coordinate_system": { "axis": [{ "direction": "east", "unit": "metre" }, { "direction": "north" }] },
    })
}

#[test]
fn a_code_counts_in_each_of_its_forms() {
    let folder = Folder::with("a.csv", "x,y\n530000,180000\n");
    for crs in [
        "urn:ogc:def:crs:EPSG:6.6:27700",
        "urn:ogc:def:crs,crs:EPSG::27700,crs:EPSG::5701",
        "http://www.opengis.net/def/crs-compound?1=http://www.opengis.net/def/crs/EPSG/0/27700&2=http://www.opengis.net/def/crs/EPSG/0/5701",
        "http://example.org/ref/epsg/27700/proj4/",
        "srid:27700",
        "+init=epsg:27700 +no_defs",
        "+proj=tmerc +lat_0=49 +lon_0=-2 +k=0.9996012717 +x_0=400000 +y_0=-100000 +datum=OSGB36",
    ] {
        assert_in_london(&folder, "a.csv", &format!("crs = '{crs}'"));
    }
    assert_in_london(
        &Folder::with("a.csv", "x,y\n530,180\n"),
        "a.csv",
        "crs = '+init=epsg:27700 +units=km'",
    );
    assert_in_london(
        &Folder::with("a.csv", "x,y\n530,180\n"),
        "a.csv",
        "crs = '+units=km +init=epsg:27700'",
    );
}

#[test]
fn a_word_after_a_code_may_change_its_zone_and_a_skew_needs_its_azimuth() {
    // From `gdaltransform`.
    let folder = Folder::with("a.csv", "x,y\n389140.1,9447251.4\n");
    let map = folder.read(
        "a.csv",
        &format!("{PLACE}\ncrs = '+init=epsg:32633 +south'"),
    );
    assert!(metres_off(&map, [14.0, -5.0]) < 1.0, "{:?}", map.place());
    let moved = format!("{PLACE}\ncrs = '+init=epsg:32733 +zone=34'");
    assert!(metres_off(&folder.read("a.csv", &moved), [20.0, -5.0]) < 1.0);
    let skewed = format!("{PLACE}\ncrs = '+proj=omerc +lat_0=45 +lonc=9 +gamma=30 +datum=WGS84'");
    folder.refuses("a.csv", &skewed, &["needs an `alpha`"]);
}

#[test]
fn a_bound_system_brings_its_own_shift_in_either_convention() {
    let folder = Folder::with("a.csv", "x,y\n530000,180000\n");
    let names = ["X-axis", "Y-axis", "Z-axis"];
    let arc_second = json!({ "type": "AngularUnit", "conversion_factor": 4.848_136_811_095_36e-6 });
    for (method, sign) in [
        ("Position Vector transformation", 1.0),
        ("Coordinate Frame rotation", -1.0),
    ] {
        let (mut parameters, mut abridged) = (Vec::new(), String::new());
        for (axis, name) in names.iter().enumerate() {
            for (kind, value, unit) in [
                ("translation", SHIFT[axis], json!("metre")),
                ("rotation", sign * SHIFT[axis + 3], arc_second.clone()),
            ] {
                parameters.push(
                    json!({ "name": format!("{name} {kind}"), "value": value, "unit": unit }),
                );
                abridged += &format!(r#"PARAMETER["{name} {kind}",{value}],"#);
            }
        }
        parameters.push(json!({ "name": "Scale difference", "value": SHIFT[6], "unit": { "conversion_factor": 1e-6 } }));
        let json = json!({
            "source_crs": projjson("Atlantis"),
            "target_crs": { "id": { "authority": "EPSG", "code": 4326 } },
            "transformation": { "method": { "name": method }, "parameters": parameters },
        });
        let wkt = format!(
            r#"BOUNDCRS[SOURCECRS[{}],TARGETCRS[GEOGCRS["WGS 84",DATUM["WGS 84",ELLIPSOID["WGS 84",6378137,298.257223563]]]],ABRIDGEDTRANSFORMATION["",METHOD["{method}"],{abridged}PARAMETER["Scale difference",{}]]]"#,
            BRITISH_GRID.replace("D_OSGB_1936", "Atlantis"),
            1.0 + SHIFT[6] * 1e-6
        );
        for crs in [json.to_string(), wkt] {
            assert_in_london(&folder, "a.csv", &format!("crs = '{crs}'"));
        }
    }
}

#[test]
fn parquet_may_define_its_system_in_full_or_point_to_a_key() {
    let system = projjson("Ordnance Survey of Great Britain 1936");
    let geo =
        json!({ "primary_column": "g", "columns": { "g": { "encoding": "WKB", "crs": system } } });
    let folder = Folder::with(
        "a.parquet",
        files::parquet("g", Some(&geo.to_string()), &POINT),
    );
    assert_in_london(&folder, "a.parquet", "");
    let text = system.to_string();
    for crs in ["projjson:grid", "srid:27700", &text] {
        let column = ("g", Some(LogicalType::geometry(Some(crs.into()))));
        let bytes = files::parquet_with(
            column,
            Some(("grid", &text)),
            WriterProperties::builder(),
            &POINT,
        );
        assert_in_london(&Folder::with("a.parquet", bytes), "a.parquet", "");
    }
}

#[test]
fn a_geopackage_may_define_its_system_in_the_column_for_wkt_2_alone() {
    let folder = Folder::new();
    files::geopackage(&folder.path("a.gpkg"), 0, &[("a", &POINT)]);
    let change =
        format!("ALTER TABLE gpkg_spatial_ref_sys ADD definition_12_063 DEFAULT '{BRITISH_GRID}'");
    let database = rusqlite::Connection::open(folder.path("a.gpkg")).unwrap();
    database.execute_batch(&change).unwrap();
    assert_in_london(&folder, "a.gpkg", "");
}

fn feature(crs: Option<&str>) -> Value {
    let crs = crs.map(|name| json!({ "type": "name", "properties": { "name": name } }));
    json!({ "type": "Feature", "geometry": { "type": "Point", "coordinates": [530_000, 180_000], "crs": crs } })
}

#[test]
fn a_geometry_may_name_the_system_of_its_layer() {
    let features = [
        json!({ "geometry": null }),
        feature(Some("EPSG:27700")),
        feature(Some("urn:ogc:def:crs:EPSG::27700")),
    ];
    let geometry = features[1]["geometry"].to_string().replace('"', "\"\"");
    for (name, text) in [
        ("a.geojson", json!({ "features": features }).to_string()),
        ("a.geojsonl", features.map(|it| it.to_string()).join("\n")),
        ("a.csv", format!("geojson,name\n,none\n\"{geometry}\",A\n")),
        (
            "a.csv",
            "WKT,name\n,none\nSRID=27700;POINT(530000 180000),A\n".into(),
        ),
    ] {
        assert_in_london(&Folder::with(name, text), name, "");
    }
}

#[test]
fn rows_in_different_systems_are_refused_unless_the_project_names_one() {
    for other in [Some("EPSG:29902"), None] {
        let collection = json!({ "features": [feature(Some("EPSG:27700")), feature(other)] });
        let folder = Folder::with("a.geojson", collection.to_string());
        folder.refuses("a.geojson", PLACE, &["row 2", "EPSG:27700", "`crs`"]);
        assert_in_london(&folder, "a.geojson", "crs = 27700");
    }
    let rows = "WKT\nSRID=4326;POINT(1 50)\nSRID=4277;POINT(1 51)\n";
    Folder::with("a.csv", rows).refuses("a.csv", PLACE, &["row 3", "EPSG:4277"]);
}

#[test]
fn side_files_count_whichever_of_them_are_compressed() {
    let shapes = files::shp(&[files::shape(1, &[&[[530_000.0, 180_000.0]]])]);
    let table = files::dbf(0, &[b"Charing Cross"]);
    for names in [
        ["a.b.shp.gz", "a.b.dbf", "a.b.prj"],
        ["a.shp", "A.DBF.GZ", "a.prj.gz"],
        ["a.shp.gz", "a.dbf.gz", "a.qpj"],
    ] {
        let folder = Folder::new();
        for (name, content) in names
            .into_iter()
            .zip([&shapes[..], &table, BRITISH_GRID.as_bytes()])
        {
            let is_packed = name.to_lowercase().ends_with(".gz");
            folder.write(
                name,
                if is_packed {
                    files::gzip(content)
                } else {
                    content.into()
                },
            );
        }
        for source in [names[0], ""] {
            assert_in_london(&folder, source, "");
            assert_eq!(folder.read(source, PLACE).names(), ["Charing Cross"]);
        }
    }
    let folder = Folder::with("a.tsv.gz", files::gzip(b"x\ty\n530000\t180000\n"));
    assert_in_london(folder.write("a.prj", BRITISH_GRID), "a.tsv.gz", "");
}

#[test]
fn degrees_count_from_the_stated_central_meridian() {
    // From `gdaltransform`.
    let folder = Folder::with("a.csv", "x,y\n6.3,47.2\n");
    let keys = format!("{PLACE}\ncrs = '+proj=longlat +lon_0=5 +datum=WGS84'");
    assert!(metres_off(&folder.read("a.csv", &keys), [11.3, 47.2]) < 1.0);
}

#[test]
fn an_angle_may_have_the_signs_for_degrees_and_minutes_but_no_others() {
    // From `gdaltransform`.
    let folder = Folder::with("a.csv", "x,y\n136387.41,5231053.74\n");
    let keys = |angle| {
        format!("{PLACE}\ncrs = \"+title=Système +proj=tmerc +lon_0={angle} +datum=WGS84\"")
    };
    for angle in ["9d30'", "9°30'", "9°29′60″E"] {
        assert!(metres_off(&folder.read("a.csv", &keys(angle)), [11.3, 47.2]) < 1.0);
    }
    folder.refuses("a.csv", &keys("9é30'"), &["9é30'", "not supported"]);
}
