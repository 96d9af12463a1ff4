//! Two releases of a disc of many files, to see which of them an output holds.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use super::Sandbox;

pub type Files = BTreeMap<String, Vec<u8>>;

/// The arguments that build the new release, up to the output.
pub const BUILD_NEW: [&str; 7] = [
    "build",
    "new.osm.pbf",
    "--set",
    "layout.parcel_list_type=100",
    "--temp-dir",
    "tmp",
    "-o",
];

/// A sandbox with the sources `old.osm.pbf` and `new.osm.pbf`, and an empty folder `tmp`.
pub fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.synth(1, 20, "old.osm.pbf");
    sandbox.synth(2, 60, "new.osm.pbf");
    fs::create_dir(sandbox.path("tmp")).unwrap();
    sandbox
}

/// Has files that the new release lacks, and lacks some that it has.
pub fn build_old(sandbox: &Sandbox, output: &str) -> Files {
    let layout = [
        "--set",
        "layout.block_files=true",
        "--set",
        "layout.region_record_type=100",
    ];
    sandbox
        .kiwic(
            ["build", "old.osm.pbf", "--temp-dir", "tmp", "-o", output]
                .iter()
                .chain(&layout),
        )
        .succeeds();
    readable(&sandbox.path(output))
}

pub fn build_new(sandbox: &Sandbox, output: &str) -> Files {
    sandbox.kiwic(BUILD_NEW.iter().chain(&[output])).succeeds();
    readable(&sandbox.path(output))
}

/// What a reader finds at an output: the file itself, or the files directly in the folder.
pub fn readable(output: &Path) -> Files {
    if output.is_file() {
        return [(String::new(), fs::read(output).unwrap())].into();
    }
    let read = |name: String| fs::read(output.join(&name)).ok().map(|bytes| (name, bytes));
    entries(output).into_iter().filter_map(read).collect()
}

/// The names in a folder, hidden ones too, sorted.
pub fn entries(folder: &Path) -> Vec<String> {
    let found = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut names: Vec<_> = found
        .map(|entry| entry.file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

/// Whatever a build has left in the sandbox, in `tmp` or in `out`.
pub fn leftovers(sandbox: &Sandbox) -> Vec<String> {
    let mut names = [entries(&sandbox.path("")), entries(&sandbox.path("out"))].concat();
    names.retain(|name| name.starts_with('.'));
    names.extend(entries(&sandbox.path("tmp")));
    names
}
