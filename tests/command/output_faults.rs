//! No failure of a build damages the previous release or leaves files behind.

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::support::releases::{
    self, BUILD_NEW, build_new, build_old, entries, leftovers, readable,
};
use crate::support::{Run, Sandbox, run};

fn spawn(sandbox: &Sandbox, args: &[&str]) -> Child {
    sandbox
        .command()
        .args(args)
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap()
}

/// Starts a build that takes long, and waits until it has its temporary folders.
fn start_long_build(sandbox: &Sandbox) -> Child {
    if !sandbox.path("long.osm.pbf").exists() {
        sandbox.synth(3, 100_000, "long.osm.pbf");
    }
    let mut child = spawn(
        sandbox,
        &[
            "build",
            "long.osm.pbf",
            "--threads",
            "1",
            "--temp-dir",
            "tmp",
            "-o",
            "out",
        ],
    );
    while leftovers(sandbox).len() < 2 {
        assert!(
            child.try_wait().unwrap().is_none(),
            "the build ended too early"
        );
        std::thread::sleep(Duration::from_millis(1));
    }
    child
}

/// A write past the limit fails as one to a full disk does. `sh` counts in blocks of 512 bytes.
fn kiwic_with_file_limit(sandbox: &Sandbox, blocks: u32, args: &[&str]) -> Run {
    let script = format!("ulimit -f {blocks} && exec \"$0\" \"$@\"");
    run(Command::new("sh")
        .current_dir(sandbox.path(""))
        .args(["-c", &script, env!("CARGO_BIN_EXE_kiwic")])
        .args(args))
}

#[test]
fn killed_build_leaves_the_old_disc_and_the_next_build_clears_its_files() {
    let sandbox = releases::sandbox();
    let old = build_old(&sandbox, "out");
    let mut child = start_long_build(&sandbox);
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(readable(&sandbox.path("out")) == old);
    assert_eq!(leftovers(&sandbox).len(), 2);

    build_new(&sandbox, "out");
    assert_eq!(leftovers(&sandbox), [""; 0]);
}

#[test]
fn ctrl_c_and_sigterm_remove_the_temporary_files() {
    let sandbox = releases::sandbox();
    let old = build_old(&sandbox, "out");
    for (name, number) in [("INT", 2), ("TERM", 15)] {
        let mut child = start_long_build(&sandbox);
        run(Command::new("sh").args(["-c", &format!("kill -s {name} {}", child.id())])).succeeds();
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert_eq!(leftovers(&sandbox), [""; 0]);
        assert!(readable(&sandbox.path("out")) == old);
    }
}

#[test]
fn full_temporary_disk_is_named_with_the_option_that_moves_it() {
    let sandbox = releases::sandbox();
    let old = build_old(&sandbox, "out");
    kiwic_with_file_limit(&sandbox, 1, &[&BUILD_NEW[..], &["out"]].concat())
        .exits(3)
        .says("tmp/")
        .says("--temp-dir");
    assert_eq!(leftovers(&sandbox), [""; 0]);
    assert!(readable(&sandbox.path("out")) == old);
}

#[test]
fn full_output_disk_leaves_the_old_disc() {
    let sandbox = releases::sandbox();
    sandbox.write("LOADING.KWI", vec![7; 3 << 20]);
    for output in ["out", "disc.iso"] {
        let old = build_old(&sandbox, output);
        let args = [
            &BUILD_NEW[..],
            &[output, "--set", "medium.extra_files=['LOADING.KWI']"],
        ]
        .concat();
        kiwic_with_file_limit(&sandbox, 2048, &args)
            .exits(3)
            .says(&format!("cannot write {output}"));
        assert_eq!(leftovers(&sandbox), [""; 0]);
        assert!(readable(&sandbox.path(output)) == old);
    }
}

#[test]
fn source_that_is_cut_off_leaves_the_old_disc_or_none() {
    let sandbox = releases::sandbox();
    let old = build_old(&sandbox, "out");
    let source = sandbox.read("new.osm.pbf");
    sandbox.write("new.osm.pbf", &source[..source.len() - 9]);
    for output in ["out", "first/out", "first.iso"] {
        sandbox
            .kiwic(BUILD_NEW.iter().chain(&[output]))
            .exits(1)
            .says("new.osm.pbf");
    }
    assert_eq!(
        entries(&sandbox.path("")),
        ["new.osm.pbf", "old.osm.pbf", "out", "tmp"]
    );
    assert!(readable(&sandbox.path("out")) == old);
}

#[test]
fn output_that_cannot_be_written_is_refused_before_the_source_is_read() {
    let sandbox = Sandbox::new();
    sandbox.write("map.osm", "not a map");
    for output in ["map.osm/out", "map.osm/disc.iso"] {
        sandbox
            .kiwic(["build", "map.osm", "-o", output])
            .exits(3)
            .says(&format!("cannot write to {output}"));
    }
}

#[test]
fn builds_racing_for_one_output_all_succeed_and_one_wins_whole() {
    let sandbox = releases::sandbox();
    let [first, second] = [
        ["old.osm.pbf", "layout.block_files=true"],
        ["new.osm.pbf", "layout.parcel_list_type=100"],
    ];
    let start = |[source, layout]: [&str; 2], output| {
        spawn(
            &sandbox,
            &[
                "build",
                source,
                "--set",
                layout,
                "--temp-dir",
                "tmp",
                "-o",
                output,
            ],
        )
    };
    let alone = [(first, "first"), (second, "second")].map(|(build, output)| {
        assert!(start(build, output).wait().unwrap().success());
        readable(&sandbox.path(output))
    });
    // With no output yet, with our disc alone in it, and beside a foreign file.
    for round in 0..3 {
        if round == 2 {
            sandbox.write("out/notes.txt", "mine");
        }
        for mut child in [first, second, first, second].map(|build| start(build, "out")) {
            assert!(child.wait().unwrap().success());
        }
        let mut found = readable(&sandbox.path("out"));
        assert_eq!(found.remove("notes.txt").is_some(), round == 2);
        assert!(alone.contains(&found));
        assert_eq!(leftovers(&sandbox), [""; 0]);
    }
}

#[test]
fn building_into_the_working_directory_touches_only_the_discs_files() {
    let sandbox = releases::sandbox();
    sandbox.write("README.KWI", "mine");
    let mut expected = readable(&sandbox.path(""));
    let old = build_old(&sandbox, ".");
    let new = build_new(&sandbox, ".");
    assert!(
        old.keys().any(|name| !new.contains_key(name)),
        "no file became stale"
    );
    expected.extend(build_new(&sandbox, "out"));
    assert!(new == expected);
    assert_eq!(leftovers(&sandbox), [""; 0]);
}

#[test]
fn copy_of_a_release_is_replaced_with_all_the_files_that_it_names() {
    let sandbox = releases::sandbox();
    for (name, bytes) in build_old(&sandbox, "original") {
        sandbox.write(&format!("out/{name}"), bytes);
    }
    assert!(build_new(&sandbox, "out") == build_new(&sandbox, "fresh"));
}

#[test]
fn another_makers_disc_is_never_replaced() {
    let sandbox = releases::sandbox();
    for (file, output) in [("out/ALLDATA.KWI", "out"), ("disc.iso", "disc.iso")] {
        sandbox.write(file, [1; 40_000]);
        sandbox
            .kiwic(BUILD_NEW.iter().chain(&[output]))
            .exits(2)
            .says(&format!("{file} is in the way"));
        assert!(sandbox.read(file) == [1; 40_000]);
    }
}

#[test]
fn closed_pipes_do_not_stop_a_build() {
    let sandbox = releases::sandbox();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = sandbox.command();
    command
        .args(BUILD_NEW)
        .arg("out")
        .stdout(writer.try_clone().unwrap())
        .stderr(writer);
    assert!(command.status().unwrap().success());
    assert!(readable(&sandbox.path("out")) == build_new(&sandbox, "fresh"));
}

#[test]
fn image_one_sector_larger_than_its_medium_fails_with_a_breakdown() {
    let sandbox = Sandbox::new();
    sandbox.synth(1, 1000, "map.osm.pbf");
    sandbox
        .kiwic(["build", "map.osm.pbf", "-o", "disc.iso"])
        .succeeds();
    let size = fs::metadata(sandbox.path("disc.iso")).unwrap().len();
    let build = |setting: String, output| {
        sandbox.line(&format!(
            "build map.osm.pbf --set search.enabled=true --set {setting} -o {output}"
        ))
    };

    build(format!("medium.size={size}"), "disc.iso").succeeds();
    for output in ["small.iso", "small"] {
        build(format!("medium.size={}", size - 2048), output)
            .exits(1)
            .says("2048 more than")
            .says("level 0")
            .says("file system");
    }
    build("medium.max_file_size=16K".into(), "small")
        .exits(1)
        .says("layout.parcel_list_type = 100");
    assert_eq!(entries(&sandbox.path("")), ["disc.iso", "map.osm.pbf"]);
}

#[test]
fn users_file_that_a_disc_took_as_it_was_outlives_that_disc() {
    let sandbox = Sandbox::with_town();
    sandbox.write("INDEXDAT.KWI", [7; 64]);
    let header =
        "volume.headers=[{record=3,content={file='INDEXDAT.KWI'},file_name='INDEXDAT.KWI'}]";
    sandbox
        .line(&format!("build town.osm -o . --set {header}"))
        .succeeds();
    (sandbox.line("build town.osm -o .").succeeds()).prints("a foreign INDEXDAT.KWI");
    assert_eq!(sandbox.read("INDEXDAT.KWI"), [7; 64]);
}

#[test]
fn report_never_takes_the_place_of_a_disc_or_of_one_of_its_files() {
    let sandbox = Sandbox::with_town();
    for report in [
        "out/REGIONS.KWI",
        "out/../out/NOTES.TXT",
        "out/IDX/KIWIC.IDX",
        "last.iso",
        "a/../town.osm",
    ] {
        sandbox
            .line(&format!("build town.osm -o out --report {report}"))
            .exits(2)
            .says("would replace");
    }
    assert_eq!(sandbox.names(""), ["town.osm"]);

    sandbox.write("more/a.txt", "notice");
    let build = "build town.osm -o out --set medium.extra_files=['more'] --report out/MORE";
    (sandbox.line(&format!("{build}/A.TXT")).exits(2)).says("would replace");
    sandbox.line(&format!("{build}/B.TXT")).succeeds();
}

#[test]
fn made_up_data_does_not_replace_foreign_files() {
    let sandbox = Sandbox::with_town();
    let town = sandbox.read("town.osm");
    sandbox.line("synth --links 20 -o town.osm").exits(2);
    assert_eq!(sandbox.read("town.osm"), town);
    for seed in [1, 2] {
        sandbox
            .line(&format!("synth --links 20 --seed {seed} -o new.osm.pbf"))
            .succeeds();
    }
    sandbox.write("suite/valid/town/ALLDATA.KWI", "mine");
    sandbox.line("fixtures -o suite").exits(2);
    assert_eq!(sandbox.read("suite/valid/town/ALLDATA.KWI"), b"mine");
}
