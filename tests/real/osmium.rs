//! A source as osmium reads it.

use std::process::Command;

use serde_json::Value;

use crate::support::{Sandbox, run};

/// A filter for the roads that a default build draws.
pub const STREETS: &str = "w/highway=motorway,motorway_link,trunk,trunk_link,primary,primary_link,\
    secondary,secondary_link,tertiary,tertiary_link,unclassified,residential,living_street,service,\
    pedestrian,track,path,footway,cycleway,steps";

pub fn osmium(sandbox: &Sandbox, source: &str, line: &str) -> String {
    let mut words = line.split(' ');
    let mut command = Command::new("osmium");
    command.args(words.next()).arg(source).args(words);
    run(command.current_dir(sandbox.path(""))).succeeds().stdout
}

pub fn features(collection: &str) -> Vec<Value> {
    let mut collection: Value = serde_json::from_str(collection).unwrap();
    serde_json::from_value(collection["features"].take()).unwrap()
}

pub fn text<'a>(feature: &'a Value, property: &str) -> &'a str {
    feature["properties"][property].as_str().unwrap_or_default()
}
