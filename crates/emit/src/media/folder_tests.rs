//! Discs with sub-folders.

use std::fs;

use super::tests::{Files, build, files, first_disc, paths_in, read_back, readable_files, stage};
use super::*;

fn with(more: &[(&str, &str)]) -> Files {
    first_disc().into_iter().chain(files(more)).collect()
}

fn nested_disc() -> Files {
    with(&[("IDX/A.IDX", "a"), ("IDX/DEEP/B", "b"), ("DN/C.DAT", "c")])
}

#[test]
fn folder_iso_and_memory_find_a_file_by_its_path_in_any_case() {
    let root = tempfile::tempdir().unwrap();
    let mut discs = vec![DiscFiles::from_memory(nested_disc())];
    for name in ["out", "disc.iso"] {
        let path = root.path().join(name);
        build(&path, &nested_disc()).unwrap();
        assert_eq!(read_back(&path), nested_disc());
        discs.push(DiscFiles::open(&path).unwrap());
    }
    assert_eq!(readable_files(&root.path().join("out")), nested_disc());
    for disc in discs {
        let file = disc.file("idx/Deep/b").unwrap();
        assert_eq!(file.name(), "IDX/DEEP/B");
        assert_eq!(file.read(0, 1).unwrap(), b"b");
        assert!(disc.file("IDX").is_none() && disc.file("A.IDX").is_none());
        assert_eq!(disc.files().count(), 3);
    }
}

#[test]
fn rebuild_drops_stale_folders_and_keeps_foreign_files_within_them() {
    for foreign in [None, Some("notes"), Some("IDX/DEEP/MINE"), Some("OWN/A")] {
        for comes_during_the_build in [false, true] {
            let root = tempfile::tempdir().unwrap();
            let out = root.path().join("out");
            build(&out, &nested_disc()).unwrap();
            let new = with(&[("IDX/A.IDX", "changed"), ("NEW/D", "d")]);
            let mut expected = new.clone();
            let start = || stage(&out, &new, &MediumSettings::default()).unwrap();
            let staged = comes_during_the_build.then(start);
            if let Some(name) = foreign {
                fs::create_dir_all(out.join(name).parent().unwrap()).unwrap();
                fs::write(out.join(name), "mine").unwrap();
                expected.insert(name.into(), "mine".into());
            }
            staged.unwrap_or_else(start).publish().unwrap();
            assert_eq!(readable_files(&out), expected);
            assert!(paths_in(&out).iter().eq(expected.keys()));
        }
    }
}

#[test]
fn foreign_empty_folder_stays() {
    let out = tempfile::tempdir().unwrap();
    fs::create_dir(out.path().join("EMPTY")).unwrap();
    build(out.path(), &nested_disc()).unwrap();
    build(out.path(), &first_disc()).unwrap();
    assert!(out.path().join("EMPTY").is_dir());
}

#[test]
fn foreign_file_at_the_place_of_a_folder_or_within_it_stops_the_build() {
    for name in ["IDX", "IDX/DEEP", "IDX/A.IDX"] {
        let out = tempfile::tempdir().unwrap();
        let mine = out.path().join(name);
        fs::create_dir_all(mine.parent().unwrap()).unwrap();
        fs::write(&mine, "mine").unwrap();
        let error = build(out.path(), &nested_disc()).unwrap_err();
        assert!(matches!(&error, MediaError::Foreign { path } if path.ends_with(name)));
        assert_eq!(paths_in(out.path()), [name]);
    }
}

#[test]
fn extra_folder_is_copied_with_its_tree_in_upper_case() {
    let root = tempfile::tempdir().unwrap();
    let coverage = root.path().join("coverage");
    fs::create_dir_all(coverage.join("small")).unwrap();
    fs::write(coverage.join("small/auc.bmp"), "picture").unwrap();
    let settings = MediumSettings {
        extra_files: vec![coverage.clone()],
        ..Default::default()
    };
    let staged = stage(&root.path().join("disc.iso"), &first_disc(), &settings).unwrap();
    let expected = with(&[("COVERAGE/SMALL/AUC.BMP", "picture")]);
    assert_eq!(read_back(staged.path()), expected);

    fs::write(coverage.join("a long name"), "").unwrap();
    let message = settings.check().unwrap_err().to_string();
    assert!(message.contains("coverage/a long name"), "{message}");
}

fn iso_bytes(disc: &Files) -> Vec<u8> {
    let root = tempfile::tempdir().unwrap();
    let path = root.path().join("disc.iso");
    build(&path, disc).unwrap();
    fs::read(path).unwrap()
}

#[test]
fn path_table_is_ordered_by_level_then_parent_then_name() {
    let bytes = iso_bytes(&with(&[("B/A/F", ""), ("A_/Y/F", ""), ("A/Z/F", "")]));
    let records: [&[u8]; 7] = [
        b"\x01\0\0\0\0\x14\0\x01\0\0",
        b"\x01\0\0\0\0\x15\0\x01A\0",
        b"\x02\0\0\0\0\x16\0\x01A_",
        b"\x01\0\0\0\0\x17\0\x01B\0",
        b"\x01\0\0\0\0\x18\0\x02Z\0",
        b"\x01\0\0\0\0\x19\0\x03Y\0",
        b"\x01\0\0\0\0\x1A\0\x04A\0",
    ];
    assert_eq!(bytes[19 * 2048..][..70], records.concat());
    assert_eq!(bytes[16 * 2048 + 132..][..8], [70, 0, 0, 0, 0, 0, 0, 70]);
    // The first two records of A/Z: itself, and A.
    assert_eq!([bytes[24 * 2048 + 2], bytes[24 * 2048 + 36]], [24, 21]);
}

#[test]
fn path_table_of_several_sectors_reads_back() {
    let mut disc = first_disc();
    disc.extend((0..300).map(|n| (format!("D{n}/F"), vec![n as u8; n])));
    let bytes = iso_bytes(&disc);
    // 10 + 10 x 10 + 290 x 12 bytes take two sectors.
    assert_eq!(bytes[16 * 2048 + 148..][..4], [0, 0, 0, 20]);
    let read = DiscFiles::from_iso_bytes(bytes).unwrap();
    assert_eq!(read.all_files().unwrap().len(), disc.len());
    let last = read.file("D299/F").unwrap();
    assert_eq!(last.read(0, 299).unwrap(), disc["D299/F"]);
}

#[test]
fn damaged_directory_is_named_and_does_not_hide_the_root() {
    let mut bytes = iso_bytes(&with(&[("IDX/A", "a")]));
    let record = 21 * 2048 + 68;
    let mut in_a_ring = bytes.clone();
    in_a_ring[record + 2] = 21;
    in_a_ring[record + 10..][..2].copy_from_slice(&2048_u16.to_le_bytes());
    in_a_ring[record + 25] = 2;
    let disc = DiscFiles::from_iso_bytes(in_a_ring).unwrap();
    assert_eq!(disc.all_files().unwrap().len(), 3);

    bytes[record] = 1;
    let disc = DiscFiles::from_iso_bytes(bytes).unwrap();
    assert!(disc.file("SPEC.KWI").is_some() && disc.file("IDX/A").is_none());
    let message = disc.all_files().unwrap_err().to_string();
    assert!(message.contains(&format!("offset {record} is damaged")));
}
