//! Outputs as other programs see them: xorriso reads the ISO, strace watches and kills a build.

use std::process::Command;

use crate::support::releases::{self, BUILD_NEW, build_new, build_old, leftovers, readable};
use crate::support::{Run, Sandbox, real_data, run};

fn tool(sandbox: &Sandbox, name: &str, args: &[&str]) -> Run {
    run(Command::new(name).current_dir(sandbox.path("")).args(args))
}

fn traced_build(sandbox: &Sandbox, options: &[&str], output: &str) -> Run {
    let kiwic = [env!("CARGO_BIN_EXE_kiwic")];
    tool(
        sandbox,
        "strace",
        &[
            &["-f", "-o", "trace"],
            options,
            &kiwic,
            &BUILD_NEW,
            &[output, "--threads", "1"],
        ]
        .concat(),
    )
}

#[test]
#[ignore = "needs real data or outside tools"]
fn xorriso_extracts_the_files_of_a_folder_build_and_its_own_iso_verifies() {
    let sandbox = Sandbox::new();
    sandbox.write("loading.kwi", [9; 5000]);
    sandbox.write("README", "");
    sandbox.write("coverage/auc.bmp", [1; 3000]);
    for number in 0..200 {
        sandbox.write(&format!("idx/part{number}/a.idx"), [number; 9]);
    }
    let source = real_data("osm/monaco.osm.pbf");
    let project = format!(
        "version = 1\nsources = ['{source}']\nlayout.parcel_list_type = 100\nlayout.block_files = true\n\
         [medium]\nvolume_id = 'MONACO'\npublisher = 'ACME'\ndate = 2024-05-01T12:30:07Z\nextra_files = ['loading.kwi', 'README', 'coverage', 'idx']"
    );
    sandbox.write("project.toml", project);
    for output in ["out", "disc.iso"] {
        sandbox
            .kiwic(["build", "project.toml", "-o", output])
            .succeeds();
    }

    let strict = [
        "-return_with",
        "WARNING",
        "32",
        "-osirrox",
        "on",
        "-indev",
        "disc.iso",
    ];
    tool(
        &sandbox,
        "xorriso",
        &[&strict[..], &["-pvd_info", "-extract", "/", "extracted"]].concat(),
    )
    .succeeds()
    .prints(": MONACO")
    .prints(": ACME")
    .prints("2024050112300700");
    assert!(sandbox.files("extracted") == sandbox.files("out"));
    assert_eq!(sandbox.read("extracted/LOADING.KWI"), [9; 5000]);
    assert_eq!(sandbox.read("extracted/IDX/PART199/A.IDX"), [199; 9]);

    tool(
        &sandbox,
        "xorriso",
        &["-as", "mkisofs", "-J", "-R", "-o", "theirs.iso", "out"],
    )
    .succeeds();
    sandbox.kiwic(["verify", "theirs.iso"]).succeeds();
    sandbox.kiwic(["diff", "theirs.iso", "disc.iso"]).succeeds();
}

#[test]
#[ignore = "needs real data or outside tools"]
fn data_is_synced_before_the_rename_and_the_folder_after_it() {
    let sandbox = releases::sandbox();
    for output in ["out", "disc.iso"] {
        traced_build(
            &sandbox,
            &["-e", "trace=/^(write|fsync|syncfs|rename.*)$", "-y"],
            output,
        )
        .succeeds();
        let trace = String::from_utf8(sandbox.read("trace")).unwrap();
        let (before, after) = trace.split_once(&format!("/{output}\") = 0")).unwrap();
        let since_last_write = before
            .lines()
            .rev()
            .take_while(|line| !line.contains(" write("));
        let syncs =
            since_last_write.filter(|line| line.contains("sync") && line.contains("/files/disc"));
        assert!(syncs.count() > 0, "{trace}");
        assert!(after.contains("fsync("), "{trace}");
    }
}

#[test]
#[ignore = "needs real data or outside tools"]
fn kill_at_each_change_to_a_folder_leaves_the_old_disc_or_the_new() {
    const CHANGES: [&str; 6] = [
        "/^rename",
        "/^mkdir",
        "/^link",
        "/^symlink",
        "/^(unlink|rmdir)",
        "/sync",
    ];
    for (output, foreign) in [
        ("out", None),
        ("out", Some("out/notes.txt")),
        ("disc.iso", None),
    ] {
        let sandbox = releases::sandbox();
        foreign.inspect(|name| drop(sandbox.write(name, "mine")));
        let new = build_new(&sandbox, output);
        let mut outcomes = [0, 0];
        for calls in CHANGES {
            for count in 1.. {
                // This is also the build that has to clear up after the previous kill.
                let old = build_old(&sandbox, output);
                assert_eq!(leftovers(&sandbox), [""; 0]);
                let inject = format!("inject={calls}:signal=KILL:when={count}");
                if traced_build(&sandbox, &["-e", &inject], output).status == Some(0) {
                    break;
                }
                let found = readable(&sandbox.path(output));
                assert!(found == old || found == new, "{output}: {inject}");
                outcomes[usize::from(found == new)] += 1;
            }
        }
        assert!(!outcomes.contains(&0), "{output}: {outcomes:?}");
        assert_eq!(leftovers(&sandbox), [""; 0]);
    }
}
