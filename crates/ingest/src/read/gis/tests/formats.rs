//! One layer in every format, and files that are damaged or too large.

use parquet::basic::Compression;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;

use super::Folder;
use super::files::{self, Named};
use crate::Geometry;

const WATER: &str = "as = 'water'";
const LAKES: [Named; 2] = [
    (
        "MULTIPOLYGON(((9 47,9 47.1,9.1 47.1,9.1 47,9 47),(9.02 47.02,9.04 47.02,9.04 47.04,9.02 47.02)))",
        "Große See",
    ),
    (
        "MULTIPOLYGON(((9.2 47,9.2 47.1,9.3 47,9.2 47)),((9.4 47,9.4 47.1,9.5 47,9.4 47)))",
        "Twins",
    ),
];
const FEATURES: [&str; 2] = [
    r#"{"type":"Feature","properties":{"name":"Große See"},"geometry":{"type":"Polygon","coordinates":[[[9,47],[9,47.1],[9.1,47.1],[9.1,47],[9,47]],[[9.02,47.02],[9.04,47.02],[9.04,47.04],[9.02,47.02]]]}}"#,
    r#"{"geometry":{"coordinates":[[[[9.2,47,5],[9.2,47.1,5],[9.3,47,5],[9.2,47,5]]],[[[9.4,47,5],[9.4,47.1,5],[9.5,47,5],[9.4,47,5]]]],"type":"MultiPolygon"},"properties":{"NAME":"Twins","n":[{}]},"type":"Feature"}"#,
];

/// The lakes in every format, by file name. None needs a side file but `lakes.shp`.
fn lakes(folder: &Folder) -> Vec<(&'static str, Vec<u8>)> {
    let [first, second] = FEATURES;
    let collection = format!(
        r#"{{"bbox":[9,47,9.5,47.1],"note":"]}}\"","features":[{first},{second}],"type":"FeatureCollection"}}"#
    );
    let shapes = files::shp(&[
        files::shape(
            5,
            &[
                &[
                    [9.0, 47.0],
                    [9.0, 47.1],
                    [9.1, 47.1],
                    [9.1, 47.0],
                    [9.0, 47.0],
                ],
                &[[9.02, 47.02], [9.04, 47.02], [9.04, 47.04], [9.02, 47.02]],
            ],
        ),
        files::shape(
            15,
            &[
                &[[9.2, 47.0], [9.2, 47.1], [9.3, 47.0], [9.2, 47.0]],
                &[[9.4, 47.0], [9.4, 47.1], [9.5, 47.0], [9.4, 47.0]],
            ],
        ),
    ]);
    let table = files::dbf(0, &LAKES.map(|lake| lake.1.as_bytes()));
    folder.write("LAKES.DBF", &table);
    files::geopackage(&folder.path("made.gpkg"), 4326, &[("lakes", &LAKES)]);
    let geo = r#"{"primary_column":"outline","columns":{"outline":{"encoding":"WKB"}}}"#;
    let brotli =
        WriterProperties::builder().set_compression(Compression::BROTLI(Default::default()));
    let sheet = LAKES.map(|(wkt, name)| format!("{wkt}|{name}\n")).concat();
    vec![
        (
            "lakes.csv",
            format!(
                "WKT,name\n{}",
                LAKES
                    .map(|(wkt, name)| format!("\"{wkt}\",{name}\n"))
                    .concat()
            )
            .into(),
        ),
        ("lakes.geojson.gz", files::gzip(collection.as_bytes())),
        ("lakes.geojson", collection.into()),
        ("lakes.geojsonl", format!("{first}\r\n\r\n{second}").into()),
        (
            "lakes.geojsons",
            format!("\u{1e}{}\n\u{1e}{second}\n", first.replace(',', ",\n")).into(),
        ),
        (
            "lakes.zip",
            files::zip(&[
                ("a/Lakes.SHP", &shapes),
                ("a/lakes.Dbf", &table),
                ("__MACOSX/a/._lakes.shp", b"x"),
            ]),
        ),
        ("lakes.shp", shapes),
        (
            "lakes.gpkg",
            std::fs::read(folder.path("made.gpkg")).unwrap(),
        ),
        ("lakes.fgb", files::flatgeobuf(&LAKES)),
        (
            "lakes.parquet",
            files::parquet("outline", Some(geo), &LAKES),
        ),
        (
            "brotli.parquet",
            files::parquet_with(("geometry", None), None, brotli, &LAKES),
        ),
        (
            "lakes.xlsx",
            files::xlsx(&[("lakes", &format!("WKT|name\n{sheet}"))]),
        ),
        ("lakes.xls", files::xls(&format!("WKT|name\n{sheet}"))),
        ("lakes.xlsb", files::xlsb(&format!("WKT|name\n{sheet}"))),
        ("lakes.ods", files::ods(&format!("WKT|name\n{sheet}"))),
        ("plain.parquet", files::parquet("geometry", None, &LAKES)),
    ]
}

#[test]
fn one_layer_gives_the_same_map_in_every_format_whatever_the_file_is_called() {
    let folder = Folder::new();
    let mut contents = Vec::new();
    for (name, bytes) in lakes(&folder) {
        for name in [
            name,
            if name == "lakes.shp" {
                name
            } else {
                "nameless"
            },
        ] {
            let map = folder.write(name, &bytes).read(name, WATER);
            assert_eq!(map.names(), ["Große See", "Twins"], "{name}");
            let holes = |geometry: Geometry| {
                if let Geometry::Areas(areas) = geometry {
                    areas.iter().map(|area| area.holes.len()).collect()
                } else {
                    vec![]
                }
            };
            assert_eq!(
                map.features()
                    .into_iter()
                    .map(|it| holes(it.geometry))
                    .collect::<Vec<_>>(),
                [vec![1], vec![0, 0]],
                "{name}"
            );
            contents.push(map.content());
            assert_eq!(contents.last(), contents.first(), "{name}");
        }
    }
}

#[test]
fn a_geopackage_column_whose_name_is_not_utf_8_is_an_error() {
    let folder = Folder::new();
    let path = folder.path("made.gpkg");
    files::geopackage(&path, 4326, &[("lakes", &LAKES)]);
    let add = "ALTER TABLE lakes ADD COLUMN Flaeche";
    (rusqlite::Connection::open(&path)
        .unwrap()
        .execute_batch(add))
    .unwrap();
    let mut bytes = std::fs::read(path).unwrap();
    for at in Vec::from_iter(memchr::memmem::find_iter(&bytes, "Flaeche")) {
        bytes[at + 2] = 0xE4;
    }
    let words = ["layer lakes", "Fl\u{fffd}eche", "not UTF-8"];
    folder
        .write("a.gpkg", &bytes)
        .refuses("a.gpkg", WATER, &words);
}

#[test]
fn a_file_that_is_cut_off_never_passes_for_whole() {
    let folder = Folder::new();
    for (name, bytes) in lakes(&folder) {
        match folder
            .write(name, &bytes[..bytes.len() - 40])
            .try_read(name, WATER)
        {
            Ok(map) => assert!(
                map.count("bad_row") == 1 && ["lakes.geojsonl", "lakes.geojsons"].contains(&name),
                "{name}"
            ),
            Err(error) => assert!(
                error.to_string().contains(name) && error.blame() == crate::Blame::Data,
                "{error}"
            ),
        }
    }
}

#[test]
fn damaged_bytes_give_a_map_or_an_error_that_blames_the_data() {
    let (folder, mut state) = (Folder::new(), 1_u64);
    let mut random = |below: usize| {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        (state >> 33) as usize % below
    };
    for (name, bytes) in lakes(&folder) {
        for _ in 0..40 {
            let mut damaged = bytes.clone();
            (0..=random(3)).for_each(|_| {
                damaged[random(bytes.len())] = [0, 0xff, b'"', b'[', random(256) as u8][random(5)]
            });
            if let Err(error) = folder.write(name, damaged).try_read(name, WATER) {
                assert_eq!(error.blame(), crate::Blame::Data, "{error}");
            }
        }
    }
}

#[test]
fn a_geopackage_gives_all_its_layers_or_the_chosen_one() {
    let folder = Folder::new();
    let layers: [(&str, &[Named]); 3] = [
        ("north `1`", &LAKES[..1]),
        ("south", &LAKES[1..]),
        ("wells", &[("POINT(9 47)", "Well")]),
    ];
    files::geopackage(&folder.path("a b?.gpkg"), 4326, &layers);
    let all = folder.read("a b?.gpkg", WATER);
    assert_eq!(
        (all.names().len(), all.samples("no_rule_matches")),
        (2, vec!["a b?.gpkg layer wells row 1".to_owned()])
    );
    assert_eq!(
        folder
            .read("a b?.gpkg", "as = 'water'\nlayer = 'south'")
            .names(),
        ["Twins"]
    );
    folder.refuses(
        "a b?.gpkg",
        "layer = 'soth'",
        &["sources[0].layer", "did you mean `south`"],
    );
}

#[test]
fn a_view_that_cannot_be_read_matters_only_if_it_is_wanted() {
    let folder = Folder::new();
    files::geopackage(&folder.path("a.gpkg"), 4326, &[("lakes", &LAKES)]);
    let view = "CREATE VIEW large AS SELECT * FROM lakes WHERE ST_Area(geom) > 1;
        INSERT INTO gpkg_geometry_columns VALUES ('large', 'geom', 7)";
    let database = rusqlite::Connection::open(folder.path("a.gpkg")).unwrap();
    database.execute_batch(view).unwrap();
    assert_eq!(
        folder
            .read("a.gpkg", "as = 'water'\nlayer = 'lakes'")
            .names()
            .len(),
        2
    );
    folder.refuses("a.gpkg", WATER, &["layer large", "ST_Area", "`layer`"]);
}

#[test]
fn a_view_without_an_end_is_refused() {
    let folder = Folder::new();
    files::geopackage(&folder.path("a.gpkg"), 4326, &[]);
    let view = "CREATE VIEW endless AS WITH RECURSIVE again(geom) AS
            (SELECT 1 UNION ALL SELECT geom + 1 FROM again) SELECT geom FROM again WHERE geom < 0;
        INSERT INTO gpkg_geometry_columns VALUES ('endless', 'geom', 7)";
    let database = rusqlite::Connection::open(folder.path("a.gpkg")).unwrap();
    database.execute_batch(view).unwrap();
    folder.refuses("a.gpkg", WATER, &["a.gpkg", "layer endless", "to an end"]);
}

#[test]
fn a_parquet_dictionary_with_more_values_than_bytes_is_refused() {
    let mut bytes = files::parquet("geometry", None, &LAKES);
    // The header of a dictionary with one value, which becomes 2^31 - 1.
    let header = bytes.windows(4).rposition(|it| it == b"\x4c\x15\x02\x15");
    let count = header.unwrap() + 2;
    bytes.splice(count..=count, *b"\xfe\xff\xff\xff\x0f");
    let words = ["a.parquet", "column geometry", "2147483647 values"];
    Folder::with("a.parquet", bytes).refuses("a.parquet", WATER, &words);
}

#[test]
fn the_depth_of_a_parquet_schema_is_limited_and_its_width_is_not() {
    let file = |columns: String| {
        let schema = parse_message_type(&format!("message layer {{ {columns} }}")).unwrap();
        let writer = SerializedFileWriter::new(Vec::new(), schema.into(), Default::default());
        Folder::with("a.parquet", writer.unwrap().into_inner().unwrap())
    };
    let (group, name) = ("required group part {", "required binary name (STRING);");
    let deep = file(group.repeat(70) + name + &"}".repeat(70));
    deep.refuses("a.parquet", WATER, &["a.parquet", "limit of 64 levels"]);
    let wide = file([group, name, "}"].concat().repeat(70));
    wide.refuses("a.parquet", WATER, &["a.parquet", "`geometry`"]);
}

#[test]
fn a_road_of_arcs_in_a_table_is_as_long_as_its_arcs() {
    // Half a circle with a radius of 10 steps, then 10 steps straight on.
    let curve =
        "COMPOUNDCURVE Z (CIRCULARSTRING Z (0 0 5,0.01 0.01 5,0.02 0 5),(0.02 0 5,0.03 0 5))";
    let map = Folder::with("a.csv", format!("course,name\n\"{curve}\",Bend\n"))
        .read("a.csv", "as = 'road'");
    assert_eq!(map.drive([0.0, 0.0], [30.0, 0.0]), Some(41));
}

#[test]
fn each_limit_is_a_refusal_that_names_it() {
    let point = |properties: &str| {
        format!(
            r#"{{"properties":{properties},"geometry":{{"type":"Point","coordinates":[1,2]}}}}"#
        )
    };
    let cases = [
        (
            "deep.geojson",
            point(&"[".repeat(100_000)).into_bytes(),
            "limit of 64 levels",
        ),
        (
            "long.geojson",
            point(&format!(r#"{{"name":"{}"}}"#, "x".repeat(1 << 20 | 1))).into(),
            "limit of 1 MiB",
        ),
        (
            "huge.fgb",
            b"fgb\x03fgb\0\xff\xff\xff\x7f".to_vec(),
            "limit of 128 MiB",
        ),
        (
            "many.csv",
            format!("WKT\n\"LINESTRING({})\"", ",".repeat(8_000_000)).into(),
            "limit of 8000000",
        ),
    ];
    for (name, bytes, limit) in cases {
        Folder::with(name, bytes).refuses(name, "as = 'place'", &[name, limit]);
    }
    let mut bomb = files::zip(&[("a.shp", b"x")]);
    let directory = bomb
        .windows(4)
        .position(|bytes| bytes == b"PK\x01\x02")
        .unwrap();
    bomb[directory + 27] = 0x7f;
    Folder::with("bomb.zip", bomb).refuses("bomb.zip", "", &["unpacks to more than the limit"]);
}

#[test]
fn a_file_of_another_kind_is_refused_by_name() {
    let cases: [(&str, &[u8], &str); 5] = [
        (
            "a.png",
            b"\x89PNG\r\n\x1a\n\0\0",
            "no format that kiwic reads",
        ),
        ("a.kml", b"<?xml version='1.0'?><kml/>", "is KML"),
        ("a.dbf", b"\x03", "name the .shp file"),
        ("a.csv", b"", "empty"),
        ("a.json", br#"{"type":"Topology"}"#, "TopoJSON"),
    ];
    for (name, bytes, cause) in cases {
        Folder::with(name, bytes).refuses(name, "", &[name, cause]);
    }
}

#[test]
fn a_survey_reads_past_binary_columns_and_counts_malformed_rows() {
    let surveyed = |name: &str, bytes: Vec<u8>| {
        let folder = tempfile::tempdir().unwrap();
        let source = crate::Source::new(folder.path().join(name));
        std::fs::write(&source.path, bytes).unwrap();
        crate::survey(&source, &crate::Resources::default())
            .unwrap()
            .remove(0)
    };
    let layer = surveyed(
        "a.parquet",
        files::parquet("geometry", None, &[("POINT(8.1 50.1)", "A")]),
    );
    assert_eq!(
        (layer.rows, layer.malformed, layer.fields[0].filled),
        (1, 0, 1)
    );
    let layer = surveyed("a.csv", b"WKT\nPOINT(8 50)\nPOINT(8\n".into());
    assert_eq!((layer.rows, layer.malformed), (1, 1));
    assert!(layer.first_malformed.unwrap().starts_with("row 3: "));
}
