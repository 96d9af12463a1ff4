//! What a build takes from the old disc, and what it must not.

use std::fs;

use super::{build_like, draft, with_old_disc};
use crate::support::{Sandbox, in_repository};

fn change(sandbox: &Sandbox, name: &str, change: impl FnOnce(&mut Vec<u8>)) {
    let mut bytes = sandbox.read(name);
    change(&mut bytes);
    sandbox.write(name, bytes);
}

#[test]
fn files_are_read_from_the_old_disc_by_each_build() {
    let sandbox = with_old_disc("old", "");
    sandbox.write("old/dn/cluster.dat", "first");
    sandbox.write("old/a long name.txt", "");
    let (init, _) = build_like(&sandbox, "old", "new");
    init.says("A LONG NAME.TXT");
    sandbox.write("old/dn/cluster.dat", "second");
    sandbox
        .line("build new.toml -o new --report report.json")
        .succeeds();
    assert_eq!(sandbox.read("new/DN/CLUSTER.DAT"), b"second");
    assert!(
        sandbox.json("report.json")["inputs"]
            .to_string()
            .contains("old/dn/cluster.dat")
    );

    fs::remove_file(sandbox.path("old/dn/cluster.dat")).unwrap();
    sandbox
        .line("build new.toml -o new")
        .exits(2)
        .says("\"DN/CLUSTER.DAT\" is not on old")
        .says("new.toml:");
    fs::remove_dir_all(sandbox.path("old")).unwrap();
    sandbox
        .line("build new.toml -o new")
        .exits(2)
        .says("carry.from");
}

#[test]
fn draft_in_another_folder_finds_the_old_disc() {
    let sandbox = with_old_disc("old.iso", "");
    sandbox
        .line("init new.osm --like old.iso -o plans/next/new.toml")
        .succeeds();
    sandbox
        .line("build plans/next/new.toml -o new.iso")
        .succeeds();
    sandbox
        .line("diff --form old.iso new.iso")
        .succeeds()
        .prints("the same form");
}

#[test]
fn what_belongs_to_the_old_map_is_refused() {
    let headers =
        "volume.headers = [{ record = 26, content.hex = '2626', file_name = 'VOICE.KWI' }]";
    let sandbox = with_old_disc("old", headers);
    for (setting, cause) in [
        ("files=IDX/A.IDX", "search index"),
        ("files=ALLDATA.KWI", "kiwic uses itself"),
        ("files=../old.toml", "not a path of 8.3 names"),
        ("headers=3", "belongs to the old map"),
        ("headers=4", "not in use"),
        ("headers=26", "names VOICE.KWI"),
    ] {
        let line = format!("build new.osm -o new --set carry.from=old --set carry.{setting}");
        sandbox.line(&line).exits(2).says(cause);
    }
}

#[test]
fn frame_inside_the_main_file_is_carried_only_if_its_extent_is_known() {
    let sandbox = with_old_disc(
        "old",
        "volume.headers = [{ record = 4, content.hex = '0404' }]",
    );
    assert_eq!(build_like(&sandbox, "old", "new").1, [""; 0]);

    change(&sandbox, "old/ALLDATA.KWI", |bytes| bytes.extend([4; 64]));
    let (init, found) = build_like(&sandbox, "old", "new");
    assert_eq!(found, ["header.4"]);
    init.says("a frame of unknown extent inside ALLDATA.KWI");
}

#[test]
fn metadata_and_format_version_are_the_old_discs_byte_for_byte() {
    let sandbox = with_old_disc("old", "layout.guidance_frames = [2, 0]");
    let metadata = b"DMHT::= main_map , voice;\r\nCHCD::=Shift_JIS;LANG ::=\x93\xFA\x96\x7B;\r\n";
    sandbox.write("old/METADATA.KWI", metadata);
    fs::remove_file(sandbox.path("old/SPEC.KWI")).unwrap();
    let version = b"FORMAT_VERSION_KIWI01-21-00\0";
    change(&sandbox, "old/ALLDATA.KWI", |bytes| {
        bytes[160..188].copy_from_slice(version)
    });
    assert_eq!(build_like(&sandbox, "old", "new").1, [""; 0]);
    assert_eq!(sandbox.read("new/METADATA.KWI"), metadata);
    assert_eq!(
        sandbox.read("new/ALLDATA.KWI")[..2048],
        sandbox.read("old/ALLDATA.KWI")[..2048]
    );
    assert!(!sandbox.path("new/SPEC.KWI").exists());
}

#[test]
fn statement_that_would_be_false_is_listed_and_kiwics_slot_is_declared() {
    let sandbox = with_old_disc("old", "");
    sandbox.write(
        "old/METADATA.KWI",
        "COOR::=TOKYO ; CHCD::=EBCDIC ; A\"]\n[x::=\\ ;",
    );
    let (_, found) = build_like(&sandbox, "old", "new");
    let names = ["CHCD", "COOR", "KIWIC_GUIDANCE"].map(|key| format!("volume.metadata.{key}"));
    assert_eq!(found, names);
    assert!(draft(&sandbox).contains("# COOR = [\"TOKYO\"]"));
    assert_eq!(
        String::from_utf8(sandbox.read("new/METADATA.KWI")).unwrap(),
        "COOR::=WGS84 ; CHCD ::=ISO 8859-1 ; A\"]\n[x::=\\ ; KIWIC_GUIDANCE::=957A7000B63A800001002960:ROAD ;"
    );
}

#[test]
fn what_is_no_disc_is_refused_before_a_draft_is_written() {
    let sandbox = Sandbox::with_town();
    let readme = in_repository("README.md");
    sandbox
        .kiwic(["init", "town.osm", "-o", "new.toml", "--like", &readme])
        .exits(1)
        .says("README.md");
    assert!(!sandbox.path("new.toml").exists());
}
