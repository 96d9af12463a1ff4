//! Code pages, and the ways in which a Shapefile's files fall out of step.

use super::Folder;
use super::files::{dbf, shape, shp};
use crate::Geometry;

const PLACE: &str = "as = 'place'";

fn point(x: f64) -> Vec<u8> {
    shape(1, &[&[[x, 50.0]]])
}

fn named(language_driver: u8, name: &[u8]) -> Folder {
    let folder = Folder::with("a.shp", shp(&[point(1.0)]));
    folder.write("a.dbf", dbf(language_driver, &[name]));
    folder
}

#[test]
fn a_number_with_decimals_may_have_a_comma_for_its_point() {
    for (decimals, cell, name) in [(3, "1,000", "1"), (2, "5,50", "5.5"), (0, "1,000", "1,000")] {
        let (folder, mut table) = (named(0, b""), dbf(0, &[cell.as_bytes()]));
        (table[43], table[49]) = (b'N', decimals);
        folder.write("a.dbf", table);
        assert_eq!(folder.read("a.shp", PLACE).names(), [name]);
    }
}

#[test]
fn a_code_page_is_taken_from_the_cpg_file_or_the_header() {
    assert_eq!(
        named(0, b"\x93\x8c\x8b\x9e")
            .write("a.cpg", "CP932")
            .read("a.shp", PLACE)
            .names(),
        ["東京"]
    );
    assert_eq!(
        named(0, b"C\xf4te")
            .write("a.CPG", "1252\r\n")
            .read("a.shp", PLACE)
            .names(),
        ["Côte"]
    );
    assert_eq!(
        named(0x4d, b"\xb1\xb1\xbe\xa9")
            .read("a.shp", PLACE)
            .names(),
        ["北京"]
    );
}

#[test]
fn the_project_wins_over_the_cpg_file_which_wins_over_the_header() {
    let folder = named(0x03, b"\xe0");
    assert_eq!(folder.read("a.shp", PLACE).names(), ["à"]);
    assert_eq!(
        folder.write("a.cpg", "1251").read("a.shp", PLACE).names(),
        ["а"]
    );
    assert_eq!(
        folder
            .read("a.shp", "as = 'place'\nencoding = 'windows-1250'")
            .names(),
        ["ŕ"]
    );
}

#[test]
fn an_unknown_or_missing_code_page_is_an_error_that_names_the_key() {
    let folder = named(0, b"C\xf4te");
    folder.refuses("a.shp", PLACE, &["row 1", "`NAME`", "`encoding`"]);
    folder
        .write("a.cpg", "Klingon")
        .refuses("a.shp", PLACE, &["a.cpg", "Klingon", "`encoding`"]);
    folder.refuses(
        "a.shp",
        "encoding = 'Vulcan'",
        &["sources[0].encoding", "Vulcan"],
    );
    assert_eq!(
        folder
            .read("a.shp", "as = 'place'\nencoding = 'latin1'")
            .names(),
        ["Côte"]
    );
}

#[test]
fn a_character_that_the_field_cuts_in_half_is_counted() {
    let map = named(0, &"東京".as_bytes()[..5]).read("a.shp", PLACE);
    assert_eq!(
        (map.names(), map.count("garbled_text")),
        (vec!["東".to_owned()], 1)
    );
}

#[test]
fn a_null_shape_or_deleted_row_leaves_the_others_their_own_attributes() {
    for (middle, name, reason) in [
        (shape(0, &[]), "B", "no_geometry"),
        (point(2.0), "*B", "deleted_row"),
    ] {
        let folder = Folder::with("a.shp", shp(&[point(1.0), middle, point(3.0)]));
        let map = folder
            .write("a.dbf", dbf(0, &[b"A", name.as_bytes(), b"C"]))
            .read("a.shp", PLACE);
        assert_eq!(map.names(), ["A", "C"]);
        assert_eq!(map.samples(reason), ["a.shp row 2"]);
    }
}

#[test]
fn shapes_with_heights_and_no_measures_read_like_flat_ones() {
    let read = |kind| {
        Folder::with("a.shp", shp(&[shape(kind, &[&[[1.0, 2.0], [1.01, 2.01]]])]))
            .read("a.shp", "as = 'road'")
            .content()
    };
    assert_eq!(read(13), read(3));
}

#[test]
fn a_hole_is_a_hole_when_both_rings_are_wound_alike() {
    for clockwise in [false, true] {
        let square = |low: f64, high: f64| {
            [
                [low, low],
                [high, low],
                [high, high],
                [low, high],
                [low, low],
            ]
            .map(|[x, y]| if clockwise { [y, x] } else { [x, y] })
        };
        let map = Folder::with(
            "a.shp",
            shp(&[shape(5, &[&square(0.0, 0.3), &square(0.1, 0.2)])]),
        )
        .read("a.shp", "as = 'water'");
        assert!(
            matches!(&map.features()[0].geometry, Geometry::Areas(areas) if areas.len() == 1 && areas[0].holes.len() == 1)
        );
    }
}

#[test]
fn the_index_says_which_shape_an_edited_row_has() {
    let folder = Folder::with("a.shp", shp(&[point(1.0), point(2.0)]));
    let index = [&[0; 100][..], &64_u32.to_be_bytes(), &10_u32.to_be_bytes()].concat();
    let map = folder
        .write("a.shx", index)
        .write("a.dbf", dbf(0, &[b"Moved"]))
        .read("a.shp", PLACE);
    assert_eq!((map.features().len(), map.place()[0].round()), (1, 2.0));
}

#[test]
fn a_table_of_another_length_is_refused() {
    named(0, b"A")
        .write("a.dbf", dbf(0, &[b"A", b"B"]))
        .refuses("a.shp", PLACE, &["a.dbf", "2 rows", "only 1"]);
    named(0, b"A")
        .write("a.dbf", dbf(0, &[]))
        .refuses("a.shp", PLACE, &["a.dbf", "more shapes"]);
}
