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
