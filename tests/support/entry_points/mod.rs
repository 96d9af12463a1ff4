//! Each parser of untrusted bytes, with a valid input to start from. The mutation test and the
//! fuzz targets in `.fuzz/` share this folder.

pub mod discs;
mod inputs;
pub mod projects;
mod samples;
pub mod sources;

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use kiwic::Fixture;

const TOWN: &str = include_str!("../../../examples/town/town.toml");

const CROSSROADS: &str = include_str!("../../../examples/crossroads/crossroads.toml");

const DESTINATIONS: &str = "
[[areas]]\nnodes = 'BCDN'\nclass = 'park'\nname = 'Park'
[[addresses]]\nat = 'S'\nnumber = 7\nstreet = 'High Street'\ntown = 'Ford'
[[places]]\nat = 'D'\ncategory = 'fuel'\nname = 'Quick Stop'";

pub struct EntryPoint {
    pub name: &'static str,
    /// Valid inputs.
    pub seeds: fn() -> Vec<Vec<u8>>,
    /// Whether the input is accepted. It must not panic or hang either way.
    pub run: fn(&[u8]) -> bool,
}

static SMALL_MAP: LazyLock<Vec<u8>> = LazyLock::new(|| source(CROSSROADS, "map.osm"));

/// Runs a command, in which `./` stands for the folder. A fuzzer sees only its own process.
fn succeeds(folder: &Path, line: &str) -> bool {
    let words = line.split(' ').map(|word| match word.strip_prefix("./") {
        Some(name) => folder.join(name),
        None => word.into(),
    });
    #[cfg(fuzzing)]
    return kiwic::succeeds(words);
    #[cfg(not(fuzzing))]
    {
        let run = super::run(std::process::Command::new(env!("CARGO_BIN_EXE_kiwic")).args(words));
        assert!(matches!(run.status, Some(0..=3)), "{}", run.stderr);
        run.status == Some(0)
    }
}

fn source(map: &str, name: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    Fixture::parse(map).unwrap().write_source(&path).unwrap();
    fs::read(path).unwrap()
}
