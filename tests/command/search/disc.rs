//! The index among the other files of a disc.

use super::{DRAWING, TABLES, two_towns};
use crate::support::Sandbox;

const FILES: [&str; 4] = [
    "INDEXDAT.KWI",
    "IDX/KIWIC.IDX",
    "IDX/POISR201.IDX",
    "IDX/SADSR201.IDX",
];

/// Record 3 of the management header table, and bit 13 of the contents word (KIWI §5.1, §5.2).
fn announcement(sandbox: &Sandbox) -> (Vec<u8>, bool) {
    let file = sandbox.read("out/ALLDATA.KWI");
    (file[2084..2102].into(), file[416] & 0x20 != 0)
}

#[test]
fn the_index_is_announced_as_on_the_commercial_disc_and_goes_when_it_is_turned_off() {
    let sandbox = two_towns();
    let record = b"\0\0\0\0\0\x03INDEXDAT.KWI".to_vec();
    assert_eq!(announcement(&sandbox), (record, true));
    sandbox.line("verify out").succeeds();
    sandbox.line("inspect out").prints("addresses       5");

    let off = ["--set", "search.enabled=false"];
    sandbox.build_drawing(DRAWING, TABLES, &off).succeeds();
    assert!(!announcement(&sandbox).1);
    assert!(!sandbox.names("out").iter().any(|it| it.starts_with('I')));
    (sandbox.line("search out Woolton").exits(1)).says("has no search index");
}

#[test]
fn the_street_file_has_the_numbers_of_each_side_in_the_direction_of_the_link() {
    let sandbox = Sandbox::new();
    let tables = "roads = [{ nodes = 'AB', name = 'Ash Road' }]
        addresses = [
          { at = 'a', number = 19, street = 'Ash Rd' }, { at = 'b', number = 1, street = 'Ash Rd' },
          { at = 'c', number = 4, street = 'Ash Road' }]";
    (sandbox.build_drawing(" a  b\nA----B\n  c", tables, &[])).succeeds();
    let link = sandbox.line("export out --layers roads").json();
    let points = &link["features"][0]["geometry"]["coordinates"];
    let is_eastward = points[0][0].as_f64() < points[1][0].as_f64();
    let file = sandbox.read("out/IDX/SADSR201.IDX");
    // The file ends with ranges of 30 bytes, whose numbers start at byte 21 (KIWI §11.A.2.4).
    let numbers =
        |range: &[u8]| [21, 25].map(|at| u32::from_be_bytes(range[at..][..4].try_into().unwrap()));
    let ranges: Vec<_> = file[file.len() - 90..].chunks(30).map(numbers).collect();
    let odd = if is_eastward { [19, 1] } else { [1, 19] };
    assert_eq!(ranges, [[u32::MAX; 2], odd, [4, 4]]);
}

#[test]
fn a_projects_own_header_record_3_is_kept() {
    let sandbox = Sandbox::new();
    sandbox.write("index.bin", "the maker's index.");
    let own = "volume.headers=[{ record = 3, content.file = 'index.bin' }]";
    let built = sandbox.build_drawing(DRAWING, TABLES, &["--set", own]);
    built.succeeds().prints("search_index_left_out");
    assert!(!sandbox.path("out/IDX").exists());
    let (record, _) = announcement(&sandbox);
    let sector = u32::from_be_bytes(record[..4].try_into().unwrap()) as usize;
    let offset = (sector >> 8) * 2048 + (sector & 0x3F) * 32;
    assert!(sandbox.read("out/ALLDATA.KWI")[offset..].starts_with(b"the maker's index."));
}

#[test]
fn a_disc_that_fits_only_without_its_index_is_built_so_unless_the_project_asks_for_one() {
    let sandbox = Sandbox::new();
    let build = |output: &str, settings: &str| {
        sandbox.write("map.toml", crate::support::drawn::fixture(DRAWING, TABLES));
        sandbox.line(&format!("build map.toml -o {output} {settings}"))
    };
    build("bare.iso", "--set search.enabled=false").succeeds();
    build("bare", "--set search.enabled=false").succeeds();
    let files: usize = sandbox.files("bare").values().map(Vec::len).sum();
    let image = sandbox.read("bare.iso").len();
    for (key, size) in [("medium.size", image), ("thresholds.max_size", files)] {
        let limit = format!("--set {key}={size}");
        (build("out.iso", &limit).succeeds()).prints("search_index_left_out");
        assert!(sandbox.read("out.iso") == sandbox.read("bare.iso"));
        build("out.iso", &format!("{limit} --set search.enabled=true")).exits(1);
    }
}

#[test]
fn the_index_has_the_same_bytes_on_any_threads_and_in_stages_and_is_read_only_in_part() {
    let sandbox = Sandbox::new();
    sandbox.synth(3, 6000, "land.osm.pbf");
    for line in [
        "build land.osm.pbf -o out --threads 3",
        "build land.osm.pbf -o narrow --threads 1 --memory 32M",
        "stage ingest land.osm.pbf --work work",
        "stage search --work work",
        "stage regions --work work",
        "stage parcels --work work",
        "stage emit --work work -o staged",
    ] {
        sandbox.line(line).succeeds();
    }
    let files = sandbox.files("out");
    assert!(files == sandbox.files("narrow") && files == sandbox.files("staged"));

    let image = kiwic_emit::Image::open(&sandbox.path("out")).unwrap();
    let mut searcher = kiwic::search::Searcher::new(&image).unwrap();
    let town = sandbox.best("1 Broadway")["town"].take();
    let query = kiwic::search::Query::new(format!("1 Broadway, {}", town.as_str().unwrap()));
    assert_eq!(searcher.search(&query).unwrap()[0].name, "1 Broadway");
    let whole = sandbox.read("out/IDX/KIWIC.IDX").len() as u64;
    assert!(
        searcher.bytes_read() < whole / 4,
        "{} of {whole}",
        searcher.bytes_read()
    );
}

#[test]
fn an_index_file_that_is_damaged_cut_off_or_missing_is_named() {
    let sandbox = two_towns();
    for name in FILES {
        let path = format!("out/{name}");
        let whole = sandbox.read(&path);
        let mut damaged = whole.clone();
        damaged[24] ^= 0x40;
        for content in [Some(&damaged[..]), Some(&whole[..whole.len() / 2]), None] {
            match content {
                Some(content) => drop(sandbox.write(&path, content)),
                None => std::fs::remove_file(sandbox.path(&path)).unwrap(),
            }
            let named = if content.is_some() { name } else { FILES[0] };
            sandbox.line("search out Woolton").exits(1).says(named);
            assert_eq!(sandbox.line("verify out").status, Some(1), "{name}");
        }
        sandbox.write(&path, whole);
    }
}

#[test]
fn diff_tells_of_a_new_address_and_of_none_between_a_folder_and_its_image() {
    let sandbox = two_towns();
    sandbox.line("build map.toml -o old.iso").succeeds();
    sandbox.line("diff old.iso out").succeeds();
    let renumbered = TABLES.replace("number = 3,", "number = 33,");
    sandbox.build_drawing(DRAWING, &renumbered, &[]).succeeds();
    sandbox.line("diff old.iso out").exits(1).prints("Search");
}
