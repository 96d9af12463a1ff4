//! Folders and archives as sources, and tables without a geometry.

use super::{Folder, files};
use crate::read::gis::formats::{self, Options};
use crate::read::gis::tables::chunk::Chunk;
use crate::read::gis::tables::record::Record;
use crate::read::gis::tables::selection::Selection;
use crate::{Settings, Source};

const PLACE: &str = "as = 'place'";

fn place(name: &str) -> String {
    format!(
        r#"{{"properties":{{"name":"{name}"}},"geometry":{{"type":"Point","coordinates":[8,50]}}}}"#
    )
}

fn delivery() -> Folder {
    let folder = Folder::with("d/south/towns.geojson", place("Souton"));
    folder.write(
        "d/north/towns.geojson.gz",
        files::gzip(place("Norby").as_bytes()),
    );
    folder.write(
        "d/west.zip",
        files::zip(&[("farms.geojson", place("Westfarm").as_bytes())]),
    );
    folder.write("d/wells.csv", "x,y,name\n8,50,Well\n");
    folder
        .write("d/.old/towns.geojson", place("Hidden"))
        .write("d/readme.txt", "Thank you");
    folder
}

#[test]
fn a_folder_gives_its_layers_in_the_order_of_their_paths_and_names_what_it_passes_over() {
    let folder = delivery();
    let map = folder.read("d", PLACE);
    assert_eq!(map.names(), ["Norby", "Souton", "Westfarm"]);
    assert_eq!(map.samples("layer_passed_over"), ["wells.csv"]);
    for (layer, names) in [
        ("Towns", &["Norby", "Souton"][..]),
        ("farms", &["Westfarm"]),
        ("wells", &["Well"]),
    ] {
        assert_eq!(
            folder
                .read("d/", &format!("{PLACE}\nlayer = '{layer}'"))
                .names(),
            names
        );
    }
    folder.refuses("d", "layer = 'well'", &["did you mean `wells`"]);
}

#[test]
fn the_inputs_of_a_folder_are_the_files_that_are_read() {
    let (folder, mut settings) = (delivery(), Settings::default());
    settings.sources.push(Source::new(folder.path("d")));
    let expected = [
        "d/north/towns.geojson.gz",
        "d/south/towns.geojson",
        "d/west.zip",
    ];
    assert_eq!(
        settings.input_files(),
        expected.map(|name| folder.path(name))
    );
}

#[test]
fn among_tables_those_without_a_geometry_are_passed_over() {
    let folder = Folder::with("d/codes.csv", "code,meaning\n1,town\n");
    folder.refuses(
        "d",
        PLACE,
        &["codes.csv", "no column is named like a geometry"],
    );
    let map = folder
        .write("d/wells.csv", "x,y,name\n8,50,Well\n")
        .read("d", PLACE);
    assert_eq!(map.names(), ["Well"]);
    assert_eq!(map.samples("layer_passed_over"), ["codes.csv: no geometry"]);
}

#[test]
fn a_folder_without_a_layer_says_what_it_holds() {
    let folder = Folder::with("d/readme.txt", "Thank you");
    folder.refuses("d", "", &["the folder holds no Shapefile"]);
    folder
        .write("d/town.osm.pbf", "")
        .refuses("d", "", &["town.osm.pbf", "name each as a source"]);
}

#[test]
fn an_archive_may_lie_in_one_other() {
    let inner = files::zip(&[("a.geojson", place("Deep").as_bytes())]);
    let outer = files::zip(&[("inner.zip", &inner)]);
    assert_eq!(
        Folder::with("a.zip", &outer).read("a.zip", PLACE).names(),
        ["Deep"]
    );
    for name in ["outer.zip", "disguised.geojson"] {
        let deeper = files::zip(&[(name, &files::zip(&[(name, &inner)]))]);
        Folder::with("a.zip", deeper).refuses("a.zip", PLACE, &["archive"]);
    }
}

#[test]
fn a_table_without_a_geometry_is_a_layer_in_every_format_to_those_who_ask() {
    let folder = Folder::with("a.csv", "id,name\n1,Elm\n2,Oak\n");
    folder.write("a.dbf", files::dbf(0, &[b"Elm", b"Oak"]));
    folder.write("a.xlsx", files::xlsx(&[("names", "id|name\n1|Elm\n2|Oak")]));
    folder.write(
        "a.parquet",
        files::parquet(
            "other",
            None,
            &[("POINT(0 0)", "Elm"), ("POINT(0 0)", "Oak")],
        ),
    );
    let tables = "CREATE TABLE gpkg_contents (table_name, data_type); CREATE TABLE names (name);
        INSERT INTO gpkg_contents VALUES ('names', 'attributes'); INSERT INTO names VALUES ('Elm'), ('Oak')";
    rusqlite::Connection::open(folder.path("a.gpkg"))
        .unwrap()
        .execute_batch(tables)
        .unwrap();
    for name in ["a.csv", "a.dbf", "a.xlsx", "a.parquet", "a.gpkg"] {
        let source = Source::new(folder.path(name));
        let mut options = Options::new(&source, 0, folder.0.path());
        assert!(formats::open(&options).is_err(), "{name}");
        options.accepts_tables = true;
        let layer = formats::open(&options).unwrap().remove(0);
        let (mut selection, mut names) = (Selection::new(&layer.fields), Vec::new());
        let slot = selection.select("name");
        let read = |record: &mut Record, chunk: Chunk| {
            let name = |row| {
                layer.decode(row, &selection, record)?.unwrap();
                Ok(record.values.get(slot).unwrap().to_owned())
            };
            chunk.rows().map(name).collect::<crate::Result<Vec<_>>>()
        };
        layer
            .read(&selection, read, |more| {
                names.extend(more);
                Ok(())
            })
            .unwrap();
        assert_eq!(names, ["Elm", "Oak"], "{name}");
    }
}
