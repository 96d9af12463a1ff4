//! Excel workbooks as people keep them.

use super::{Folder, files};

const PLACE: &str = "as = 'place'";
const TOWNS: &str = "Towns of the county, as of May

|Name|Longitude|Latitude|Remark
|Öl; \"Mill\",&#10;East|8.25|50.125

|Nowhere|eight|50
|Ash|8.5|50.5|new|ask Anna";

#[test]
fn a_sheet_may_have_a_title_gaps_and_notes_and_its_rows_keep_their_numbers() {
    let folder = Folder::with("a.xlsx", files::xlsx(&[("Towns", TOWNS)]));
    let map = folder.read("a.xlsx", &format!("{PLACE}\nencoding = 'Shift_JIS'"));
    assert_eq!(map.names(), ["Öl; \"Mill\", East", "Ash"]);
    assert!((map.place()[0] - 8.25).abs() < 1e-5 && (map.place()[1] - 50.125).abs() < 1e-5);
    assert_eq!(
        map.samples("bad_row"),
        ["a.xlsx layer Towns row 6: \"eight\" is no coordinate"]
    );
    assert_eq!(map.count("short_row"), 0);
}

#[test]
fn a_formula_s_error_is_a_fault_and_no_name() {
    let rows = "name|x|y|note\n#REF!|8|51|\n#1 Quay|9|51|#DIV/0!";
    let folder = Folder::with("a.xlsx", files::xlsx(&[("Towns", rows)]));
    folder.write("a.csv", rows);
    for file in ["a.xlsx", "a.csv"] {
        let map = folder.read(file, PLACE);
        assert_eq!(map.names(), ["", "#1 Quay"]);
        assert_eq!(map.count("formula_error"), 1);
    }
}

#[test]
fn each_visible_sheet_with_a_geometry_is_a_layer() {
    let sheets = [
        ("About", "Made in May"),
        ("North", "name|x|y\nNorby|8|51"),
        ("Blank", ""),
        ("_old", "name|x|y\nOldby|8|50"),
        ("South", "name|WKT\nSouton|POINT(8 49)"),
    ];
    let folder = Folder::with("a.xlsx", files::xlsx(&sheets));
    let map = folder.read("a.xlsx", PLACE);
    assert_eq!(
        (map.names().join(" "), map.count("layer_passed_over")),
        ("Norby Souton".into(), 3)
    );
    assert_eq!(
        folder
            .read("a.xlsx", &format!("{PLACE}\nlayer = '_old'"))
            .names(),
        ["Oldby"]
    );
    folder.refuses("a.xlsx", "layer = 'About'", &["a.xlsx", "`geometry`"]);
    folder.refuses("a.xlsx", "layer = 'Soth'", &["did you mean `South`"]);
}

#[test]
fn a_small_workbook_whose_sheet_would_fill_the_memory_is_refused() {
    let stray = format!("x|y\n8|50{}{}!", "\n".repeat(60_000), "|".repeat(1500));
    let long = format!("x|y\n1000**1000*{}", "long ".repeat(1000));
    for (name, bytes) in [
        ("stray.xls", files::xls(&stray)),
        ("stray.ods", files::ods("x|y\n8|50\n60000**\n1500*|!")),
        ("repeated.ods", files::ods("x|y\n6000**16000*8")),
        ("long.ods", files::ods(&long)),
    ] {
        Folder::with(name, bytes).refuses(name, PLACE, &[name, "memory than the limit", ".xlsx"]);
    }
}

#[test]
fn the_empty_cells_that_pad_an_opendocument_sheet_take_no_room() {
    let sheet = "name|x|y|16381*\nAsh|2*8|16381*\n1048574**16384*";
    let map = Folder::with("a.ods", files::ods(sheet)).read("a.ods", PLACE);
    assert_eq!(map.names(), ["Ash"]);
}
