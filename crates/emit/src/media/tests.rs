//! Writing, publishing and reading together.

use std::collections::BTreeMap;
use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::Path;

use super::*;
use crate::disc::error::Result;

pub(super) type Files = BTreeMap<String, Vec<u8>>;

pub(super) fn files(list: &[(&str, &str)]) -> Files {
    let owned = |&(name, text): &(&str, &str)| (name.to_owned(), text.as_bytes().to_vec());
    list.iter().map(owned).collect()
}

pub(super) fn names_in(folder: &Path) -> Vec<String> {
    let name = |entry: std::io::Result<fs::DirEntry>| entry.unwrap().file_name().into_string();
    let mut names: Vec<_> = fs::read_dir(folder).unwrap().flat_map(name).collect();
    names.sort();
    names
}

/// Whatever lies below a folder but folders that hold something.
pub(super) fn paths_in(folder: &Path) -> Vec<String> {
    let mut paths = Vec::new();
    for name in names_in(folder) {
        let path = folder.join(&name);
        match path.is_dir() && !name.starts_with('.') && !names_in(&path).is_empty() {
            true => paths.extend(paths_in(&path).iter().map(|it| format!("{name}/{it}"))),
            false => paths.push(name),
        }
    }
    paths.sort();
    paths
}

pub(super) fn readable_files(folder: &Path) -> Files {
    let read = |name: String| fs::read(folder.join(&name)).ok().map(|bytes| (name, bytes));
    paths_in(folder).into_iter().filter_map(read).collect()
}

pub(super) fn stage(path: &Path, disc: &Files, settings: &MediumSettings) -> Result<Staged> {
    let sizes = disc
        .iter()
        .map(|(name, bytes)| (name.clone(), bytes.len() as u64));
    let contents = Contents::plan(sizes.collect(), &[], settings)?;
    let mut writer = Output::claim(path)?.writer(&contents, Checksums::Compute)?;
    for (name, bytes) in disc {
        writer.start_file(name)?;
        writer.write(bytes)?;
    }
    writer.finish()
}

pub(super) fn build(path: &Path, disc: &Files) -> Result<Vec<WrittenFile>> {
    stage(path, disc, &MediumSettings::default())?.publish()
}

pub(super) fn read_back(path: &Path) -> Files {
    let whole = |f: &DiscFile| (f.name().to_owned(), f.read(0, f.size() as usize).unwrap());
    let disc = DiscFiles::open(path).unwrap();
    disc.all_files().unwrap().into_iter().map(whole).collect()
}

pub(super) fn first_disc() -> Files {
    files(&[
        (MAIN_FILE, "abc"),
        ("SPEC.KWI", "one"),
        ("M1.KWI", "parcel"),
    ])
}

fn second_disc() -> Files {
    files(&[
        (MAIN_FILE, "second"),
        ("SPEC.KWI", "two"),
        ("R1.KWI", "region"),
    ])
}

#[test]
fn new_folder_holds_only_the_disc_and_each_file_has_its_checksum() {
    let root = tempfile::tempdir().unwrap();
    let out = root.path().join("a/b/out");
    let written = build(&out, &first_disc()).unwrap();
    assert_eq!(read_back(&out), first_disc());
    assert_eq!(read_back(&out.join(MAIN_FILE)), first_disc());
    assert_eq!(names_in(&out).len(), 3);
    assert_eq!(names_in(root.path()), ["a"]);
    // The "abc" vector of FIPS 180.
    let expected = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
    assert_eq!(written[0].sha256.as_deref(), Some(expected));
}

#[test]
fn rebuild_drops_stale_files_and_keeps_the_mode_of_the_folder() {
    let root = tempfile::tempdir().unwrap();
    let out = root.path().join("out");
    build(&out, &first_disc()).unwrap();
    fs::set_permissions(&out, fs::Permissions::from_mode(0o750)).unwrap();
    build(&out, &second_disc()).unwrap();
    assert_eq!(readable_files(&out), second_disc());
    assert_eq!(fs::metadata(&out).unwrap().mode() & 0o777, 0o750);
    assert_eq!(names_in(root.path()), ["out"]);
}

#[test]
fn foreign_files_stay_even_with_names_like_ours_or_made_during_the_build() {
    let root = tempfile::tempdir().unwrap();
    let out = root.path().join("out");
    build(&out, &first_disc()).unwrap();
    let staged = stage(&out, &second_disc(), &MediumSettings::default()).unwrap();
    fs::write(out.join("M2.KWI"), "mine").unwrap();
    fs::hard_link(out.join(MAIN_FILE), out.join("BACKUP.KWI")).unwrap();
    staged.publish().unwrap();

    let mut expected = second_disc();
    expected.extend(files(&[("M2.KWI", "mine"), ("BACKUP.KWI", "abc")]));
    assert_eq!(readable_files(&out), expected);
    assert!(names_in(&out).iter().eq(expected.keys()));
}

#[test]
fn foreign_file_in_the_way_stops_the_build_and_nothing_changes() {
    for name in [MAIN_FILE, "SPEC.KWI"] {
        let out = tempfile::tempdir().unwrap();
        fs::write(out.path().join(name), "mine").unwrap();
        let error = build(out.path(), &first_disc()).unwrap_err();
        assert!(matches!(&error, MediaError::Foreign { path } if path.ends_with(name)));
        assert_eq!(names_in(out.path()), [name]);
        assert_eq!(fs::read(out.path().join(name)).unwrap(), b"mine");
    }
}

#[test]
fn copy_of_our_disc_is_known_by_its_data_maker() {
    let out = tempfile::tempdir().unwrap();
    let main = format!("{:76}{:52}", "", "kiwic");
    fs::write(out.path().join(MAIN_FILE), main).unwrap();
    fs::write(out.path().join("SPEC.KWI"), "old").unwrap();
    build(out.path(), &second_disc()).unwrap();
    assert_eq!(readable_files(out.path()), second_disc());
}

#[test]
fn extra_file_that_lies_in_the_output_folder_is_never_taken_for_ours() {
    let out = tempfile::tempdir().unwrap();
    let loading = out.path().join("LOADING.KWI");
    fs::write(&loading, "program").unwrap();
    let settings = MediumSettings {
        extra_files: vec![loading.clone()],
        ..Default::default()
    };
    stage(out.path(), &first_disc(), &settings)
        .unwrap()
        .publish()
        .unwrap();
    build(out.path(), &second_disc()).unwrap();
    assert_eq!(fs::read(loading).unwrap(), b"program");
}

#[test]
fn disc_that_is_not_published_leaves_no_trace() {
    let root = tempfile::tempdir().unwrap();
    for name in ["out", "deep/out", "disc.iso"] {
        let staged = stage(&root.path().join(name), &first_disc(), &Default::default()).unwrap();
        assert_eq!(read_back(staged.path()), first_disc());
    }
    assert!(names_in(root.path()).is_empty());
}

#[test]
fn of_two_builds_under_way_the_later_to_publish_wins_whole() {
    let root = tempfile::tempdir().unwrap();
    for name in ["out", "out", "disc.iso"] {
        let out = root.path().join(name);
        let first = stage(&out, &first_disc(), &Default::default()).unwrap();
        let second = stage(&out, &second_disc(), &Default::default()).unwrap();
        second.publish().unwrap();
        first.publish().unwrap();
        assert_eq!(read_back(&out), first_disc());
    }
    assert_eq!(names_in(root.path()), ["disc.iso", "out"]);
}

#[test]
fn bytes_that_differ_from_the_plan_are_an_error() {
    let root = tempfile::tempdir().unwrap();
    let contents = Contents::plan(vec![(MAIN_FILE.into(), 4)], &[], &Default::default()).unwrap();
    for bytes in [&b"abc"[..], b"abcde"] {
        let output = Output::claim(&root.path().join("disc.iso")).unwrap();
        let mut writer = output.writer(&contents, Checksums::Skip).unwrap();
        writer.start_file(MAIN_FILE).unwrap();
        writer.write(bytes).unwrap();
        assert!(matches!(writer.finish(), Err(MediaError::Unplanned(_))));
    }
}

#[test]
fn iso_of_thousands_of_files_reads_back() {
    let root = tempfile::tempdir().unwrap();
    let mut disc = files(&[(MAIN_FILE, "main"), ("EMPTY", "")]);
    disc.extend((0..3000).map(|n| (format!("M{n}.KWI"), vec![n as u8; n])));
    let path = root.path().join("disc.iso");
    let written = build(&path, &disc).unwrap();
    assert!(read_back(&path) == disc);
    assert_eq!(written[0].size, fs::metadata(&path).unwrap().len());
}

#[test]
fn iso_has_the_fields_of_ecma_119() {
    let root = tempfile::tempdir().unwrap();
    let path = root.path().join("disc.iso");
    let settings = MediumSettings {
        volume_id: "MALTA".into(),
        date: "2024-05-01T12:30:07Z".parse().ok(),
        ..Default::default()
    };
    stage(&path, &files(&[(MAIN_FILE, "abc")]), &settings)
        .unwrap()
        .publish()
        .unwrap();
    let bytes = fs::read(path).unwrap();
    let sector = |number: usize| &bytes[number * 2048..][..2048];

    assert_eq!(&sector(16)[..7], b"\x01CD001\x01");
    assert_eq!(&sector(16)[40..46], b"MALTA ");
    assert_eq!(sector(16)[80..88], [32, 0, 0, 0, 0, 0, 0, 32]);
    assert_eq!(&sector(16)[813..830], b"2024050112300700\0");
    assert_eq!(&sector(17)[..7], b"\xFFCD001\x01");
    assert_eq!(sector(18)[..10], [1, 0, 20, 0, 0, 0, 1, 0, 0, 0]);
    assert_eq!(sector(19)[..10], [1, 0, 0, 0, 0, 20, 0, 1, 0, 0]);
    let record = [
        &[46, 0, 21, 0, 0, 0, 0, 0, 0, 21, 3, 0, 0, 0, 0, 0, 0, 3][..],
        &[124, 5, 1, 12, 30, 7, 0, 0, 0, 0, 1, 0, 0, 1, 13],
        b"ALLDATA.KWI;1",
    ];
    assert_eq!(sector(20)[68..114], record.concat());
    assert_eq!(&sector(21)[..4], b"abc\0");
}

#[test]
fn foreign_iso_is_not_replaced_but_an_empty_file_is() {
    let root = tempfile::tempdir().unwrap();
    let path = root.path().join("disc.iso");
    fs::write(&path, "a system installer").unwrap();
    assert!(matches!(
        Output::claim(&path),
        Err(MediaError::Foreign { .. })
    ));
    fs::write(&path, "").unwrap();
    build(&path, &first_disc()).unwrap();
    assert_eq!(read_back(&path), first_disc());
}

#[test]
fn cut_off_iso_names_the_file_that_is_incomplete() {
    let root = tempfile::tempdir().unwrap();
    let path = root.path().join("disc.iso");
    build(&path, &first_disc()).unwrap();
    let bytes = fs::read(path).unwrap();
    let message = |length: usize| {
        let error = DiscFiles::from_iso_bytes(bytes[..length].to_vec()).unwrap_err();
        assert_eq!(error.cause(), Cause::Data);
        error.to_string()
    };
    assert!(message(22 * 2048).contains("M1.KWI ends at"));
    assert!(message(20 * 2048).contains("the root directory ends at"));
    assert!(message(100).contains("not an ISO 9660 image"));
}

#[test]
fn names_match_in_any_case_and_reads_stay_within_their_file() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("alldata.kwi"), "abc").unwrap();
    let disc = DiscFiles::open(folder.path()).unwrap();
    let main = disc.file("AllData.kwi").unwrap();
    assert_eq!(main.read(1, 2).unwrap(), b"bc");
    for (offset, length) in [(2, 2), (u64::MAX, 1), (0, usize::MAX)] {
        assert!(matches!(
            main.read(offset, length),
            Err(MediaError::OutOfRange { .. })
        ));
    }
}
