//! The `[[editions]]` of a project: several discs that share its other keys.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Deserialize;
use toml::{Table, Value};

use super::clip::Clip;
use super::sources;
use crate::base::key::{Key, Step};
use crate::base::mistake::Mistake;

pub(super) const EDITIONS: &str = "editions";
const LONGEST_NAME: usize = 64;

/// One disc of a release. Its other keys are laid over those of the project.
#[derive(Clone, Debug, PartialEq, Deserialize, JsonSchema)]
pub(super) struct Edition {
    /// The name of its folder in the output, or of its image if it ends in `.iso`. It is made of ASCII letters, digits, `-` and `_`.
    pub name: String,
    /// Its area, in the form of the project's `clip`.
    clip: Option<Clip>,
    #[serde(flatten)]
    #[schemars(with = "BTreeMap<String, serde_json::Value>")]
    other_keys: BTreeMap<String, Value>,
}

/// A name without the ending of an image.
pub(crate) fn stem(name: &str) -> &str {
    name.strip_suffix(".iso").unwrap_or(name)
}

/// Each name must make files of its own, also where their case does not count.
pub(super) fn check_names(editions: &[Edition]) -> Result<(), Mistake> {
    for (place, Edition { name, .. }) in editions.iter().enumerate() {
        let refuse = |cause: &str| Err(Mistake::new(&format!("{EDITIONS}[{place}].name"), cause));
        let (own, is_plain) = (stem(name), |it: char| it.is_ascii_alphanumeric());
        if !own.starts_with(is_plain)
            || own.len() > LONGEST_NAME
            || !own.chars().all(|it| is_plain(it) || "-_".contains(it))
        {
            return refuse("write up to 64 letters, digits, `-` and `_`, and `.iso` for an image");
        }
        if ["release", "sha256sums"]
            .iter()
            .any(|it| own.eq_ignore_ascii_case(it))
        {
            return refuse("the release has a file of its own under this name");
        }
        if (editions[..place].iter()).any(|it| stem(&it.name).eq_ignore_ascii_case(own)) {
            return refuse("another edition has this name");
        }
    }
    Ok(())
}

/// The keys of one edition.
pub(super) fn keys(project: &Table, place: usize) -> Option<&Table> {
    project.get(EDITIONS)?.get(place)?.as_table()
}

/// Makes a project the one disc of an edition: tables are merged, and other values replaced.
pub(super) fn select(project: &mut Table, place: usize) -> Result<(), Mistake> {
    let mut own = keys(project, place).cloned().unwrap_or_default();
    if let Some(key) = [EDITIONS, "version"]
        .iter()
        .find(|it| own.contains_key(**it))
    {
        return Err(Mistake::new(key, "only the project itself has this key"));
    }
    own.remove("name");
    project.remove(EDITIONS);
    sources::spell_out(&mut own);
    merge(project, own);
    Ok(())
}

fn merge(base: &mut Table, over: Table) {
    for (key, value) in over {
        match (base.get_mut(&key), value) {
            (Some(Value::Table(base)), Value::Table(over)) => merge(base, over),
            (_, value) => drop(base.insert(key, value)),
        }
    }
}

/// Where an edition states a key of its disc, if the edition does and not the project.
pub(super) fn key_in(project: &Table, place: usize, key: &Key) -> Option<Key> {
    let mut table = keys(project, place)?;
    for step in &key.0 {
        let Step::Name(name) = step else { break };
        match table.get(name)? {
            Value::Table(inner) => table = inner,
            _ => break,
        }
    }
    let start = [Step::Name(EDITIONS.into()), Step::Index(place)];
    Some(Key([&start, &key.0[..]].concat()))
}
