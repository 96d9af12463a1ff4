//! The stages on a Dask cluster.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::support::{Sandbox, in_repository, real_data, run};

/// Stands in for kiwic. Once, while a shard has its temporary folder open, it kills that stage and
/// the Dask worker that started it.
const KILLING_KIWIC: &str = r#"#!/bin/sh
case "$*" in *"--shard 2/4"*)
    if mkdir killed 2>/dev/null; then
        "$KIWIC" "$@" --temp-dir killed &
        stage=$!
        for _ in $(seq 1000); do [ -n "$(ls -A killed)" ] && break; sleep 0.01; done
        kill -KILL "$PPID" "$stage"
        exit 1
    fi
esac
echo "$PPID $2" >> stages.log
exec "$KIWIC" "$@"
"#;

#[test]
#[ignore = "needs real data or outside tools"]
fn two_workers_of_which_one_is_killed_give_the_bytes_of_a_plain_build() {
    let (sandbox, malta) = (Sandbox::new(), real_data("osm/malta.osm.pbf"));
    let wrapper = sandbox.write("killing-kiwic", KILLING_KIWIC);
    fs::set_permissions(&wrapper, fs::Permissions::from_mode(0o755)).unwrap();
    let mut script = Command::new(crate::support::python());
    script
        .current_dir(sandbox.path("."))
        .env("KIWIC", env!("CARGO_BIN_EXE_kiwic"))
        .env_remove("SOURCE_DATE_EPOCH");
    script
        .arg(in_repository("examples/cluster/build_on_dask.py"))
        .arg("--kiwic")
        .arg(wrapper);
    script.args(
        "--workers 2 --shards 4 --threads 1 --work work -o cluster --set volume.title=Malta"
            .split(' '),
    );
    run(script.arg(&malta)).succeeds().prints("Wrote cluster");

    assert!(sandbox.path("killed").exists());
    let log = String::from_utf8(sandbox.read("stages.log")).unwrap();
    let workers: std::collections::BTreeSet<_> =
        log.lines().map(|line| line.split(' ').next()).collect();
    assert!(workers.len() >= 2, "{log}");
    sandbox
        .kiwic([
            "build",
            &malta,
            "-o",
            "plain",
            "--set",
            "volume.title=Malta",
        ])
        .succeeds();
    assert!(sandbox.files("cluster") == sandbox.files("plain"));
}
