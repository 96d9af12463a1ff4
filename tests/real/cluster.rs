//! The stages on a Dask cluster.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::support::{Run, Sandbox, in_repository, real_data, run};

/// Stands in for kiwic. Once, while the stage with the arguments `VICTIM` has its temporary folder
/// open, it kills that stage and the Dask worker that started it.
const KILLING_KIWIC: &str = r#"#!/bin/sh
case "$*" in *"$VICTIM"*)
    if mkdir killed 2>/dev/null; then
        "$KIWIC" "$@" --temp-dir killed &
        stage=$!
        for _ in $(seq 1000); do [ -n "$(ls -A killed)" ] && break; sleep 0.01; done
        kill -KILL "$PPID" "$stage"
        exit 1
    fi
esac
echo "$PPID $2" >> stages.log
[ "$2" = search ] && echo "warning: from a stage that succeeds" >&2
exec "$KIWIC" "$@"
"#;

fn drive(sandbox: &Sandbox, victim: &str, arguments: &str) -> Run {
    let wrapper = sandbox.write("killing-kiwic", KILLING_KIWIC);
    fs::set_permissions(&wrapper, fs::Permissions::from_mode(0o755)).unwrap();
    let mut script = Command::new(crate::support::python());
    script
        .current_dir(sandbox.path("."))
        .envs([("KIWIC", env!("CARGO_BIN_EXE_kiwic")), ("VICTIM", victim)])
        .env_remove("SOURCE_DATE_EPOCH")
        .arg(in_repository("examples/cluster/build_on_dask.py"))
        .args("--workers 2 --threads 1 --work work --kiwic".split(' '))
        .arg(wrapper);
    let outcome = run(script.args(arguments.split(' ')));
    assert!(sandbox.path("killed").exists(), "{outcome:?}");
    let log = String::from_utf8(sandbox.read("stages.log")).unwrap();
    let workers: std::collections::BTreeSet<_> =
        log.lines().map(|line| line.split(' ').next()).collect();
    assert!(workers.len() >= 2, "{log}");
    outcome
}

fn with_malta() -> Sandbox {
    let sandbox = Sandbox::new();
    fs::copy(
        real_data("osm/malta.osm.pbf"),
        sandbox.path("malta.osm.pbf"),
    )
    .unwrap();
    sandbox
}

#[test]
#[ignore = "needs real data or outside tools"]
fn two_workers_of_which_one_is_killed_give_the_bytes_of_a_plain_build() {
    let (sandbox, project) = (with_malta(), "malta.osm.pbf --set volume.title=Malta");
    let driven = drive(&sandbox, "--shard 2/4", &format!("-o cluster {project}"));
    (driven.succeeds().prints("Wrote cluster")).says("warning: from a stage that succeeds");
    (sandbox.line(&format!("build -o plain {project}"))).succeeds();
    assert!(sandbox.files("cluster") == sandbox.files("plain"));
}

/// Starts the workers, and only then gives the driver a date.
const LATE_DATE: &str = "
import distributed, os, sys
from kiwic import cluster
if __name__ == '__main__':
    with distributed.LocalCluster(n_workers=1, host='127.0.0.1', dashboard_address=None) as own:
        os.environ['SOURCE_DATE_EPOCH'] = '1750000000'
        sys.argv += ['--scheduler', own.scheduler_address]
        status = cluster.main()
    sys.exit(status)
";

#[test]
#[ignore = "needs real data or outside tools"]
fn the_disc_has_the_date_of_the_driver_who_is_warned_of_an_output_in_the_work_folder() {
    let sandbox = Sandbox::with_town();
    let script = sandbox.write("late_date.py", LATE_DATE);
    let drive = |output: &str| {
        let mut python = Command::new(crate::support::python());
        run((python.current_dir(sandbox.path(".")))
            .env("PYTHONPATH", in_repository("python"))
            .env_remove("SOURCE_DATE_EPOCH")
            .arg("-B")
            .arg(&script)
            .args(["--kiwic", env!("CARGO_BIN_EXE_kiwic")])
            .args(["--work", "work", "town.osm", "-o", output]))
    };
    drive("cluster.iso").succeeds();
    (sandbox.line("build town.osm -o plain.iso --set medium.date=2025-06-15T15:06:40Z")).succeeds();
    assert!(sandbox.read("cluster.iso") == sandbox.read("plain.iso"));
    drive("work/out").succeeds().says("lies in the work folder");
}

#[test]
#[ignore = "needs real data or outside tools"]
fn editions_have_the_bytes_of_plain_builds_though_a_worker_is_killed_and_one_edition_fails() {
    let clips = [
        ("gozo", "14.1,35.99,14.4,36.1"),
        ("harbours", "14.47,35.87,14.54,35.92"),
        ("south.iso", "14.3,35.7,14.6,35.89"),
        ("at-sea", "15,35,15.1,35.1"),
    ];
    let editions =
        clips.map(|(name, clip)| format!("[[editions]]\nname = '{name}'\nclip = [{clip}]\n"));
    for options in ["", " --shards 2"] {
        let sandbox = with_malta();
        sandbox.write(
            "map.toml",
            format!(
                "version = 1\nsources = ['malta.osm.pbf']\n{}",
                editions.concat()
            ),
        );
        let driven = drive(
            &sandbox,
            "--edition south",
            &format!("-o cluster map.toml{options}"),
        );
        (driven.exits(1).says("nothing to put on the map")).says("3 of 4 editions");
        assert!(sandbox.json("cluster/release.json")["editions"][3]["error"].is_string());
        for (name, clip) in &clips[..3] {
            (sandbox.line(&format!(
                "build malta.osm.pbf -o plain/{name} --set clip={clip}"
            )))
            .succeeds();
        }
        let built = sandbox.files("cluster");
        for (path, bytes) in sandbox.files("plain") {
            assert!(built[&path] == bytes, "{path:?}");
        }
    }
}
