//! `kiwic stage`: the bytes of a plain build, or a refusal by name.

use std::fs;

use crate::support::{Sandbox, run, town};

const EMIT: &str = "stage emit --work work -o staged";

/// A work folder that is ready for emit, with parcels in three shards.
fn staged(project: &str) -> Sandbox {
    let sandbox = Sandbox::with_town();
    sandbox
        .line(&format!("stage ingest --work work {project}"))
        .succeeds();
    build_frames(&sandbox, 3);
    sandbox
}

fn build_frames(sandbox: &Sandbox, shards: u32) {
    for shard in (1..=shards).rev() {
        sandbox
            .line(&format!(
                "stage parcels --work work --shard {shard}/{shards}"
            ))
            .succeeds();
    }
    sandbox.line("stage regions --work work").succeeds();
}

#[test]
fn stages_give_the_bytes_and_the_report_of_a_plain_build() {
    let project = "town.osm --set layout.parcel_list_type=100 --set routing.region_size=2048";
    let sandbox = staged(project);
    sandbox
        .line(&format!("{EMIT} --report staged.json"))
        .succeeds()
        .prints("Map level");
    sandbox
        .line(&format!("build {project} -o plain --report plain.json"))
        .succeeds();
    assert!(sandbox.files("staged") == sandbox.files("plain"));
    let (staged, plain) = (sandbox.json("staged.json"), sandbox.json("plain.json"));
    for part in ["outputs", "grid", "ingest", "routing", "map", "sizes"] {
        assert_eq!(staged[part], plain[part], "{part}");
    }
}

#[test]
fn later_stages_need_neither_the_sources_nor_the_directory_nor_the_environment() {
    let sandbox = Sandbox::with_town();
    sandbox.write("LOADING.KWI", "loader");
    let project = ["town.osm", "--set", "medium.extra_files=LOADING.KWI"];
    for command in [
        &["build", "-o", "plain.iso"][..],
        &["stage", "ingest", "--work", "work"],
    ] {
        run(sandbox
            .command()
            .env("SOURCE_DATE_EPOCH", "1700000000")
            .args(command)
            .args(project))
        .succeeds();
    }
    fs::remove_file(sandbox.path("town.osm")).unwrap();
    let elsewhere = Sandbox::new();
    fs::rename(sandbox.path("work"), elsewhere.path("work")).unwrap();
    build_frames(&elsewhere, 1);
    elsewhere
        .line("stage emit --work work -o staged.iso")
        .succeeds();
    assert!(elsewhere.read("staged.iso") == sandbox.read("plain.iso"));
}

#[test]
fn a_missing_part_is_refused_with_the_command_that_makes_it() {
    let sandbox = Sandbox::with_town();
    sandbox
        .line("stage regions --work work")
        .exits(1)
        .says("ingest.stamp is missing")
        .says("`kiwic stage ingest`");
    sandbox.line("stage ingest town.osm --work work").succeeds();
    sandbox.line(EMIT).exits(1).says("regions.stamp is missing");
    build_frames(&sandbox, 3);
    fs::remove_file(sandbox.path("work/parcels-2-of-3.data")).unwrap();
    sandbox
        .line(EMIT)
        .exits(1)
        .says("parcels-2-of-3.data is missing")
        .says("parcels --shard 2/3");
    sandbox
        .line(&format!("{EMIT} --shards 4"))
        .exits(1)
        .says("parcels-1-of-4");
    assert!(!sandbox.path("staged").exists());
}

#[test]
fn any_file_that_is_damaged_or_cut_off_is_refused_by_name() {
    let sandbox = staged("town.osm");
    for (name, whole) in sandbox.files("work") {
        let name = format!("work/{}", name.display());
        let mut flipped = whole.clone();
        // White space in a stamp means nothing, so the damage is done to something else.
        *flipped[whole.len() / 2..]
            .iter_mut()
            .find(|byte| !byte.is_ascii_whitespace())
            .unwrap() ^= 1;
        for damaged in [&flipped, &whole[..whole.len() / 2]] {
            sandbox.write(&name, damaged);
            sandbox
                .line(EMIT)
                .exits(1)
                .says(&format!("{name} is damaged"));
        }
        sandbox.write(&name, whole);
    }
    sandbox.line(EMIT).succeeds();
}

#[test]
fn one_shard_cannot_stand_in_for_another() {
    let sandbox = staged("town.osm");
    for extension in ["data", "stamp"] {
        sandbox.write(
            &format!("work/parcels-2-of-3.{extension}"),
            sandbox.read(&format!("work/parcels-1-of-3.{extension}")),
        );
    }
    sandbox
        .line(EMIT)
        .exits(1)
        .says("parcels-2-of-3.data is damaged");
}

#[test]
fn a_changed_source_or_setting_or_version_makes_parts_stale() {
    let sandbox = staged("town.osm");
    sandbox.write("town.osm", town::xml("").replace("Street 1", "Street X"));
    sandbox
        .line("stage regions --work work")
        .exits(1)
        .says("ingest.data is stale")
        .says("town.osm has changed");

    sandbox.write("town.osm", town::xml(""));
    sandbox.line(EMIT).succeeds();
    sandbox
        .line("stage ingest town.osm --work work --set routing.levels=1")
        .succeeds();
    sandbox.line(EMIT).exits(1).says("regions.data is stale");

    let mut stamp = sandbox.json("work/ingest.stamp");
    stamp["kiwic"] = "0.0.1".into();
    sandbox.write("work/ingest.stamp", stamp.to_string());
    sandbox
        .line(EMIT)
        .exits(1)
        .says("ingest.stamp is stale: kiwic 0.0.1");
}

#[test]
fn a_repeated_ingest_leaves_the_other_parts_valid() {
    let sandbox = staged("town.osm");
    let dataset = sandbox.read("work/ingest.data");
    sandbox
        .line("stage ingest town.osm --work work --threads 1 --memory 24M")
        .succeeds();
    assert!(sandbox.read("work/ingest.data") == dataset);
    sandbox.line(EMIT).succeeds();
}

#[test]
fn shards_left_from_an_earlier_build_are_passed_over() {
    let sandbox = staged("town.osm");
    sandbox
        .line("stage ingest town.osm --work work --set volume.title=Second")
        .succeeds();
    build_frames(&sandbox, 2);
    sandbox.line(EMIT).succeeds();
    sandbox
        .line("build town.osm -o plain --set volume.title=Second")
        .succeeds();
    assert!(sandbox.files("staged") == sandbox.files("plain"));
}
