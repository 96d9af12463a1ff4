//! What earlier releases wrote, accepted and offered still works. See `tests/released/README.md`.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::support::viewer::Viewer;
use crate::support::{Sandbox, in_repository, run};

fn entries(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().unwrap().map(|it| it.unwrap().path());
    let paths: Vec<_> = paths.collect();
    assert!(!paths.is_empty(), "{} is empty", folder.display());
    paths
}

fn releases() -> impl Iterator<Item = PathBuf> {
    let all = entries(in_repository("tests/released").as_ref());
    all.into_iter().filter(|path| path.is_dir())
}

fn in_releases(folder: &str) -> impl Iterator<Item = PathBuf> {
    releases().flat_map(move |release| entries(&release.join(folder)))
}

fn json(path: &Path) -> Value {
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

fn texts(list: &Value) -> impl Iterator<Item = &str> {
    let items = list.as_array().unwrap().iter();
    items.map(|item| item.as_str().unwrap())
}

/// Each release's folder, with each key of one table of its interface and that key's list.
fn interface(table: &str) -> impl Iterator<Item = (PathBuf, String, Value)> {
    releases().flat_map(move |release| {
        let rows = json(&release.join("interface.json"))[table].take();
        let rows = rows.as_object().unwrap().clone().into_iter();
        rows.map(move |(key, list)| (release.clone(), key, list))
    })
}

#[track_caller]
fn assert_holds(now: &Value, then: &Value, place: &str) {
    match (now, then) {
        (Value::Object(_), Value::Object(fields)) => {
            for (key, value) in fields {
                assert_holds(&now[key], value, &format!("{place}.{key}"));
            }
        }
        (Value::Array(now), Value::Array(then)) if now.len() == then.len() => {
            for (index, (now, then)) in now.iter().zip(then).enumerate() {
                assert_holds(now, then, &format!("{place}[{index}]"));
            }
        }
        _ => assert_eq!(now, then, "{place}"),
    }
}

#[track_caller]
fn assert_none_gone(then: &Value, now: &BTreeSet<String>, place: &str) {
    let gone: Vec<_> = texts(then).filter(|&name| !now.contains(name)).collect();
    assert!(gone.is_empty(), "{place} has lost {gone:?}");
}

#[test]
fn every_disc_verifies() {
    for disc in in_releases("discs") {
        Sandbox::new()
            .kiwic(["verify".as_ref(), disc.as_os_str()])
            .succeeds();
    }
}

#[test]
fn every_disc_decodes_and_routes_as_it_did() {
    for answers in in_releases("answers") {
        let release = answers.ancestors().nth(2).unwrap();
        for (line, then) in json(&answers).as_object().unwrap() {
            let mut command = Sandbox::new().command();
            let now = run(command.current_dir(release).args(line.split(' ')));
            assert_holds(&now.succeeds().json(), then, line);
        }
    }
}

#[test]
fn every_project_and_drawing_builds_a_sound_disc() {
    let projects = in_releases("projects").map(|folder| folder.join("project.toml"));
    for file in projects.chain(in_releases("drawings")) {
        let sandbox = Sandbox::new();
        sandbox
            .kiwic(["build", file.to_str().unwrap(), "-o", "out"])
            .succeeds();
        sandbox.line("verify out").succeeds();
    }
}

#[test]
fn no_command_or_flag_is_gone() {
    for (_, command, flags) in interface("flags") {
        let help = Sandbox::new().line(&format!("{command} --help")).succeeds();
        let options = help.stdout.lines().map(str::trim_start);
        let words = options
            .filter(|line| line.starts_with('-'))
            .flat_map(|line| line.split([' ', ',', '[']).take(3));
        assert_none_gone(&flags, &words.map(String::from).collect(), &command);
    }
}

/// The path of every field that a schema describes, and of every word that a field may hold.
fn described(node: &Value, root: &Value, path: &str, seen: &[&str], out: &mut BTreeSet<String>) {
    if let Some(name) = node["$ref"].as_str().filter(|name| !seen.contains(name)) {
        let target = root.pointer(&name[1..]).unwrap();
        described(target, root, path, &[seen, &[name]].concat(), out);
    }
    let list = |key| node[key].as_array().into_iter().flatten();
    for choice in ["allOf", "anyOf", "oneOf"].into_iter().flat_map(list) {
        described(choice, root, path, seen, out);
    }
    for inner in [&node["items"], &node["additionalProperties"]] {
        if inner.is_object() {
            described(inner, root, &format!("{path}[]"), seen, out);
        }
    }
    let words = list("enum").chain([&node["const"]]);
    out.extend(words.filter_map(|word| Some(format!("{path}={}", word.as_str()?))));
    for (key, field) in node["properties"].as_object().into_iter().flatten() {
        let path = format!("{path}.{key}");
        described(field, root, &path, seen, out);
        out.insert(path);
    }
}

#[test]
fn no_json_field_or_project_key_is_gone() {
    for (_, name, fields) in interface("schemas") {
        let schema = Sandbox::new().kiwic(["schema", &name]).succeeds().json();
        let mut now = BTreeSet::new();
        described(&schema, &schema, "", &[], &mut now);
        assert_none_gone(&fields, &now, &name);
    }
}

fn present(value: &Value, path: &str, out: &mut BTreeSet<String>) {
    for item in value.as_array().into_iter().flatten() {
        present(item, &format!("{path}[]"), out);
    }
    for (key, field) in value.as_object().into_iter().flatten() {
        let path = format!("{path}.{key}");
        present(field, &path, out);
        out.insert(path);
    }
}

#[test]
fn no_route_of_the_viewer_is_gone() {
    let sandbox = Sandbox::new();
    for (release, target, fields) in interface("routes") {
        let disc = release.join("discs/town.iso");
        let answer = Viewer::start(&sandbox, disc.to_str().unwrap()).get(&target);
        assert_eq!(answer.status, 200, "{target}");
        if target.starts_with("/api/") {
            let mut now = BTreeSet::new();
            present(&answer.json(), "", &mut now);
            assert_none_gone(&fields, &now, &target);
        }
    }
}

#[test]
fn every_notice_can_still_be_given_a_threshold() {
    for release in releases() {
        let mut project = kiwic::Project::from_sources(["any.osm"]);
        for name in texts(&json(&release.join("interface.json"))["notices"]) {
            let key = format!("thresholds.max_notices.{name}");
            project.set(&key, "0").unwrap();
        }
        project.check().unwrap();
    }
}
