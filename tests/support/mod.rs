//! Helpers shared by the whole-command tests.

#![allow(
    dead_code,
    reason = "each test binary uses its own part of this module"
)]

pub mod drawn;
pub mod entry_points;
pub mod lakeside;
pub mod picture;
pub mod releases;
pub mod town;
pub mod viewer;

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use tempfile::TempDir;

/// An empty folder in which a test runs `kiwic`; removed when dropped.
pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder that holds `town.osm`.
    pub fn with_town() -> Self {
        let sandbox = Self::new();
        sandbox.write("town.osm", town::xml(""));
        sandbox
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    /// Writes a file, and the folders above it.
    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, content).unwrap();
        path
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|cause| panic!("{name}: {cause}"))
    }

    pub fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_slice(&self.read(name)).unwrap()
    }

    /// The names in a folder, sorted, hidden ones too.
    pub fn names(&self, folder: &str) -> Vec<String> {
        let entries = self.path(folder).read_dir().unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().display().to_string())
            .collect();
        names.sort();
        names
    }

    /// Every file under a folder, by its relative path.
    pub fn files(&self, folder: &str) -> BTreeMap<PathBuf, Vec<u8>> {
        let root = self.path(folder);
        let (mut files, mut pending) = (BTreeMap::new(), vec![root.clone()]);
        while let Some(path) = pending.pop() {
            if path.is_dir() {
                pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
            } else {
                let name = path.strip_prefix(&root).unwrap().to_owned();
                files.insert(name, fs::read(&path).unwrap());
            }
        }
        files
    }

    /// `kiwic`, ready to run in this folder.
    pub fn command(&self) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_kiwic"));
        command
            .current_dir(self.0.path())
            .env_remove("SOURCE_DATE_EPOCH");
        command
    }

    /// Runs `kiwic` with the words of `line` as its arguments.
    pub fn line(&self, line: &str) -> Run {
        self.kiwic(line.split_whitespace())
    }

    /// Runs `kiwic` in this folder.
    pub fn kiwic(&self, args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Run {
        run(self.command().args(args))
    }
}

/// What a finished process left behind.
#[derive(Debug)]
pub struct Run {
    /// `None` if a signal ended it.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        Self {
            status: output.status.code(),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }
}

impl Run {
    #[track_caller]
    pub fn succeeds(self) -> Self {
        self.exits(0)
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}{}", self.stdout, self.stderr);
        self
    }

    /// Asserts that standard error holds `text`.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(
            self.stderr.contains(text),
            "no {text:?} in:\n{}",
            self.stderr
        );
        self
    }

    /// Asserts that standard output holds `text`.
    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(
            self.stdout.contains(text),
            "no {text:?} in:\n{}",
            self.stdout
        );
        self
    }

    /// Standard output as JSON.
    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

/// Runs any program to its end. One that is not installed fails the test.
#[track_caller]
pub fn run(command: &mut Command) -> Run {
    match command.output() {
        Ok(output) => output.into(),
        Err(cause) => panic!("cannot run {:?}: {cause}", command.get_program()),
    }
}

/// The absolute path of a file of this repository, such as `examples/town/town.osm`.
pub fn in_repository(name: &str) -> String {
    format!("{}/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// The absolute path of real data, such as `osm/malta.osm.pbf`, in the folder that `KIWIC_DATA`
/// names, else in `../shared/data`.
#[track_caller]
pub fn real_data(name: &str) -> String {
    let folder = std::env::var("KIWIC_DATA").unwrap_or_else(|_| in_repository("../shared/data"));
    let path = std::path::absolute(Path::new(&folder).join(name)).unwrap();
    assert!(
        path.exists(),
        "{} is missing; set KIWIC_DATA",
        path.display()
    );
    path.display().to_string()
}

/// The Python that has the packages of `.ci/requirements.txt`.
pub fn python() -> std::ffi::OsString {
    std::env::var_os("KIWIC_PYTHON").unwrap_or("python3".into())
}
