//! CSV and GeoJSON as people save them.

use super::Folder;

const PLACE: &str = "as = 'place'";
const CLEAN: &str =
    "name,lon,lat,population\nKöln,6.96,50.94,1080000\n\"Halle, Saale\",11.97,51.48,240000\n";

fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn a_table_gives_the_same_map_however_it_is_saved() {
    let clean = Folder::with("a.csv", CLEAN).read("a.csv", PLACE);
    assert_eq!(clean.names(), ["Köln", "Halle, Saale"]);
    let german = "Name;Longitude;LATITUDE ;Population\nKöln;6,96;50,94;1.080.000\nHalle, Saale;11,97;51,48;240000,00";
    let variants = [
        format!("\u{feff}{CLEAN}").into_bytes(),
        utf16(&format!(
            "\u{feff}{}",
            german.replace(';', "\t").replace('\n', "\r\n")
        )),
        CLEAN.replace('\n', "\r").into(),
        german.into(),
        format!("sep=;\n{german}\n;;;\n\u{1a}").into(),
        format!(
            "Cities, as of May,,\n\n{}",
            CLEAN.replace('\n', "\n\n,,,\n")
        )
        .into(),
        format!(
            "Towns with lon and lat, made by the survey office\n{CLEAN}{}",
            CLEAN.lines().next().unwrap()
        )
        .into(),
        CLEAN
            .replace("lon,lat", "Stop Lon,Latitude (deg)")
            .replace('\n', ",\n")
            .into(),
    ];
    for (number, bytes) in variants.into_iter().enumerate() {
        let map = Folder::with("a.csv", bytes).read("a.csv", PLACE);
        assert_eq!(map.content(), clean.content(), "variant {number}");
        assert!(
            map.0
                .statistics()
                .notices
                .iter()
                .all(|(_, notice)| !notice.fault),
            "variant {number}"
        );
    }
}

#[test]
fn a_legacy_code_page_must_be_named() {
    let folder = Folder::with("a.csv", b"name,x,y\nBonn,7,50\nK\xf6ln,7,51\n");
    folder.refuses("a.csv", PLACE, &["line 3", "`encoding`"]);
    assert_eq!(
        folder
            .read("a.csv", "as = 'place'\nencoding = 'cp1252'")
            .names(),
        ["Bonn", "Köln"]
    );
}

#[test]
fn a_bad_row_is_counted_with_its_line_and_cause() {
    let text =
        "Title\r\nname,x,y\r\n\"A\r\nA\",1,1\r\n\r\nB,nan,1\r\nC,1,91\r\nD,1,1,1\r\nE,2,2\r\nF,3,3";
    let map = Folder::with("a.csv", text).read("a.csv", PLACE);
    assert_eq!(map.names(), ["A A", "E", "F"]);
    let causes = [
        "a.csv row 6: \"nan\" is no coordinate",
        "a.csv row 7: (1, 91) is not on Earth",
        "a.csv row 8: 4 values under a header of 3",
    ];
    assert_eq!(map.samples("bad_row"), causes);
}

#[test]
fn a_quote_that_swallows_rows_is_an_error() {
    for rows in [
        "1,1,A\n2,2,\"B\n3,3,C\n",
        "1,1,A\n2,2,\"B\n3,3,\"C\"\n",
        "1,1,A\n\"2,2,B\n3,3,C\"\n4,4,D\n",
    ] {
        Folder::with("a.csv", format!("x,y,name\n{rows}")).refuses(
            "a.csv",
            PLACE,
            &["line 3", "quote"],
        );
    }
}

#[test]
fn geometry_columns_with_other_names_are_set_in_the_project() {
    let folder = Folder::with("a.csv", "Ort;Hoch;Rechts\nBonn;50;7\n");
    folder.refuses("a.csv", PLACE, &["`geometry`", "`Ort`, `Hoch`, `Rechts`"]);
    folder.refuses(
        "a.csv",
        "geometry = ['Recht', 'Hoch']",
        &["sources[0].geometry", "did you mean `Rechts`"],
    );
    assert_eq!(
        folder
            .read("a.csv", "as = 'place'\ngeometry = ['rechts', 'hoch']")
            .place()
            .map(f64::round),
        [7.0, 50.0]
    );
}

#[test]
fn a_geometry_column_may_hold_wkt_hexadecimal_wkb_or_geojson() {
    let cells = [
        "point z (1 2 9)",
        "SRID=4326;POINT(1 2)",
        "0101000000000000000000F03F0000000000000040",
        r#""{""type"":""Point"",""coordinates"":[1,2]}""#,
    ];
    for (header, cell) in cells
        .map(|cell| ("geom", cell))
        .into_iter()
        .chain([("where", "POINT (1 2)")])
    {
        assert_eq!(
            Folder::with("a.csv", format!("id,{header}\n1,{cell}"))
                .read("a.csv", PLACE)
                .place()
                .map(f64::round),
            [1.0, 2.0],
            "{cell}"
        );
    }
}

#[test]
fn a_broken_feature_among_lines_costs_only_itself() {
    let feature = |name| {
        format!(
            r#"{{"type":"Feature","properties":{{"name":"{name}"}},"geometry":{{"type":"Point","coordinates":[1,2]}}}}"#
        )
    };
    let lines = [
        &feature("A")[..40],
        &feature("B"),
        &feature("C").replace("[1,2]", "[[1,2]]"),
        r#"{"geometry":null}"#,
        &feature("E"),
    ];
    let map = Folder::with("a.geojsonl", lines.join("\n")).read("a.geojsonl", PLACE);
    assert_eq!(map.names(), ["B", "E"]);
    assert_eq!(
        map.samples("bad_row")
            .iter()
            .map(|sample| &sample[..16])
            .collect::<Vec<_>>(),
        ["a.geojsonl row 1", "a.geojsonl row 3"]
    );
    assert_eq!(map.samples("no_geometry"), ["a.geojsonl row 4"]);
}

#[test]
fn a_missing_value_as_python_writes_it_does_not_cost_the_feature() {
    let text = r#"{"properties":{"name":"NaN, \"Infinity\",}","population":NaN,},"geometry":{"type":"Point","coordinates":[1,2]}}"#;
    assert_eq!(
        Folder::with("a.geojson", text)
            .read("a.geojson", "as = 'place'\nname = 'name'")
            .names(),
        ["NaN, \"Infinity\",}"]
    );
}

#[test]
fn decomposed_letters_and_unbreakable_spaces_give_the_plain_name() {
    let map = Folder::with("a.csv", "name,x,y\nBad\u{a0}Ko\u{308}sen,11,51").read("a.csv", PLACE);
    assert_eq!(map.names(), ["Bad Kösen"]);
}
