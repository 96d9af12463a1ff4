//! `kiwic init --like`, `kiwic diff --form`, and what `kiwic inspect` lists beside the map.

mod carry;
mod commercial;
mod form;
mod grid;

use std::collections::BTreeSet;
use std::fmt::Write;

use kiwic::conformance::Disc;
use kiwic_emit::Image;
use rayon::prelude::*;

use crate::support::{Run, Sandbox};

/// A main road, a side street, a lake and a town's name, `size` degrees wide from `corner`.
fn village([west, south]: [f64; 2], size: f64) -> String {
    let mut xml = String::from("<osm version='0.6'>");
    let places = [
        [0.0, 0.0],
        [0.5, 0.0],
        [1.0, 0.0],
        [0.5, 1.0],
        [0.6, 0.4],
        [0.9, 0.4],
        [0.9, 0.8],
        [0.2, 0.5],
    ];
    for (id, [east, north]) in (1..).zip(places) {
        let (lon, lat) = (
            (west + east * size + 180.0).rem_euclid(360.0) - 180.0,
            south + north * size,
        );
        let tags = if id == 8 {
            "<tag k='place' v='town'/><tag k='name' v='Newton'/>"
        } else {
            ""
        };
        write!(
            xml,
            "<node id='{id}' lon='{lon:.7}' lat='{lat:.7}'>{tags}</node>"
        )
        .unwrap();
    }
    for (id, nodes, key, value) in [
        (1, &[1, 2, 3][..], "highway", "primary"),
        (2, &[2, 4], "highway", "residential"),
        (3, &[5, 6, 7, 5], "natural", "water"),
    ] {
        let nodes: String = nodes.iter().map(|id| format!("<nd ref='{id}'/>")).collect();
        write!(
            xml,
            "<way id='{id}'>{nodes}<tag k='{key}' v='{value}'/><tag k='name' v='Way {id}'/></way>"
        )
        .unwrap();
    }
    xml + "</osm>"
}

/// A sandbox with `new.osm`, a village, and `old`, a disc of another with these project keys.
fn with_old_disc(old: &str, keys: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("new.osm", village([14.41, 35.81], 0.02));
    build_old(&sandbox, old, keys);
    sandbox
}

fn build_old(sandbox: &Sandbox, old: &str, keys: &str) {
    sandbox.write("old.osm", village([14.4, 35.8], 0.01));
    sandbox.write(
        "old.toml",
        format!("version = 1\nsources = ['old.osm']\n{keys}"),
    );
    sandbox.line(&format!("build old.toml -o {old}")).succeeds();
}

fn draft(sandbox: &Sandbox) -> String {
    String::from_utf8(sandbox.read("new.toml")).unwrap()
}

/// The names of the traits in which two discs differ.
fn differences(sandbox: &Sandbox, old: &str, new: &str) -> BTreeSet<String> {
    let run = sandbox.line(&format!("diff --form {old} {new} --json"));
    let fields = run.json()["form"].as_array().unwrap().clone();
    run.exits(i32::from(!fields.is_empty()));
    fields
        .iter()
        .map(|it| it["field"].as_str().unwrap().into())
        .collect()
}

/// Drafts `new.toml` for `new.osm`, and builds a sound disc that differs only as the draft says.
/// Gives the run of `init` and the differences.
fn build_like(sandbox: &Sandbox, old: &str, new: &str) -> (Run, Vec<String>) {
    let init = sandbox
        .line(&format!("init new.osm --like {old} -o new.toml --force"))
        .succeeds();
    sandbox
        .line(&format!("build new.toml -o {new} --strict"))
        .succeeds();
    sandbox
        .line(&format!("verify {new} --made-by kiwic"))
        .succeeds();
    let (draft, found) = (draft(sandbox), differences(sandbox, old, new));
    let listed = draft
        .lines()
        .filter_map(|line| line.strip_prefix("# NOT CARRIED: ")?.split_once(": "));
    for name in &found {
        let covers = |(listed, _): (&str, _)| format!("{name}.").starts_with(&format!("{listed}."));
        assert!(
            listed.clone().any(covers),
            "{old}: {name} is not listed in\n{draft}"
        );
    }
    (init, found.into_iter().collect())
}

#[test]
fn build_like_each_valid_fixture_differs_only_as_its_draft_says() {
    let mut discs = Disc::all().unwrap();
    discs.retain(|disc| disc.entry().breaks.is_none());
    let differing = discs.par_iter().filter_map(|disc| {
        let (sandbox, path) = (Sandbox::new(), &disc.entry().path);
        disc.write(&sandbox.path(path)).unwrap();
        let coverage = Image::open(&sandbox.path(path))
            .unwrap()
            .geometry()
            .coverage();
        let corner = [
            coverage.west.degrees() + 0.1,
            coverage.south.degrees() + 0.1,
        ];
        sandbox.write("new.osm", village(corner, 0.05));
        let (_, found) = build_like(&sandbox, path, "new");
        (!found.is_empty()).then(|| format!("{path}: {}", found.join(", ")))
    });
    assert_eq!(
        differing.collect::<Vec<_>>(),
        [
            "valid/empty: routing",
            "valid/no-roads: routing",
            "valid/no-route-planning: routing",
        ]
    );
}
