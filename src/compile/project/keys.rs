//! Every key of a project file, read off its schema.

use std::fmt::Write;

use serde_json::Value;

use crate::base::json;
use crate::base::key::Step;
use crate::base::mistake::Mistake;

const INTRODUCTION: &str = "\
# Project keys

Every key of a [project file](project.md), with its default. A dash means that the key is unset
unless you give it. `kiwic schema --keys` prints this page.
";

/// Only the list of classes is longer, and it has a page of its own.
const LONGEST_CHOICE: usize = 30;

/// The keys of one TOML table.
struct Section {
    /// Such as `profile.rules`; empty at the top level.
    path: String,
    is_list: bool,
    description: String,
    /// An earlier section that has the same keys.
    same_as: Option<String>,
    keys: Vec<Entry>,
    tables: Vec<String>,
}

struct Entry {
    name: String,
    kind: String,
    default: String,
    description: String,
}

struct Walk<'a> {
    root: &'a Value,
    sections: Vec<Section>,
    seen: Vec<(&'a Value, String)>,
}

/// The key reference in Markdown.
pub(crate) fn reference() -> String {
    let mut page = INTRODUCTION.to_owned();
    for section in sections() {
        let _ = write!(
            page,
            "\n## {}\n\n{}\n",
            section.heading(),
            section.description
        );
        if let Some(earlier) = &section.same_as {
            let _ = writeln!(page, "\nThe keys are those of `{earlier}`.");
        } else if !section.keys.is_empty() {
            page += "\n| Key | Value | Default | Meaning |\n|---|---|---|---|\n";
            for Entry {
                name,
                kind,
                default,
                description,
            } in &section.keys
            {
                let _ = writeln!(page, "| `{name}` | {kind} | {default} | {description} |");
            }
        }
    }
    page
}

/// Says where an unknown key belongs, if another table has it.
pub(super) fn home_of(mistake: &Mistake) -> Option<String> {
    let Step::Name(name) = mistake.key.0.last()? else {
        return None;
    };
    let has_key = |section: &Section| {
        section.tables.contains(name) || section.keys.iter().any(|key| key.name == *name)
    };
    let homes: Vec<_> = sections().into_iter().filter(has_key).collect();
    let places: Vec<_> = homes
        .iter()
        .map(|home| match home.path.as_str() {
            "" => "at the top, before the first [table]".to_owned(),
            _ => format!("in {}", home.heading()),
        })
        .collect();
    (!places.is_empty()).then(|| format!("`{name}` belongs {}", places.join(" or ")))
}

fn sections() -> Vec<Section> {
    let root = json::of_input::<super::Settings>().to_value();
    let mut walk = Walk {
        root: &root,
        sections: Vec::new(),
        seen: Vec::new(),
    };
    walk.table(&root, &root, String::new(), false);
    walk.sections
}

impl Section {
    fn heading(&self) -> String {
        match (self.path.as_str(), self.is_list) {
            ("", _) => "Top level".into(),
            (path, true) => format!("`[[{path}]]`"),
            (path, false) => format!("`[{path}]`"),
        }
    }
}

impl<'a> Walk<'a> {
    /// Adds the section of `table`, which `key` holds, and then those of the tables inside it.
    fn table(&mut self, key: &'a Value, table: &'a Value, path: String, is_list: bool) {
        // A table with defaults of its own is spelled out again.
        let defaults = key["default"]
            .as_object()
            .filter(|defaults| !defaults.is_empty());
        let earlier = self
            .seen
            .iter()
            .find(|(seen, _)| std::ptr::eq(*seen, table) && defaults.is_none());
        let same_as = earlier.map(|(_, path)| path.clone());
        self.seen.push((table, path.clone()));
        let mut section = Section {
            path: path.clone(),
            is_list,
            description: description(key),
            same_as,
            keys: Vec::new(),
            tables: Vec::new(),
        };
        let mut inner = Vec::new();
        for (name, schema) in table["properties"].as_object().into_iter().flatten() {
            if let Some(found) = self.table_in(schema) {
                section.tables.push(name.clone());
                inner.push((name, schema, found));
                continue;
            }
            let is_required = items(&table["required"]).any(|required| required == name);
            let default = match defaults
                .and_then(|defaults| defaults.get(name))
                .unwrap_or(&schema["default"])
            {
                _ if is_required => "required".into(),
                Value::Null => "-".into(),
                value => format!("`{value}`"),
            };
            section.keys.push(Entry {
                name: name.clone(),
                kind: self.kind(schema),
                default,
                description: description(schema),
            });
        }
        if section.same_as.is_some() {
            inner.clear();
        }
        self.sections.push(section);
        for (name, schema, (table, is_list)) in inner {
            let path = if path.is_empty() {
                name.clone()
            } else {
                format!("{path}.{name}")
            };
            self.table(schema, table, path, is_list);
        }
    }

    /// The table with fixed keys that a key holds, and whether it holds a list of them.
    fn table_in(&self, schema: &'a Value) -> Option<(&'a Value, bool)> {
        let only_table = |schema| {
            let mut tables = self
                .forms(schema)
                .into_iter()
                .filter(|form| has_own_keys(form));
            tables.next().filter(|_| tables.next().is_none())
        };
        let in_list = || {
            self.forms(schema)
                .into_iter()
                .find_map(|form| only_table(&form["items"]))
        };
        only_table(schema)
            .map(|table| (table, false))
            .or_else(|| Some((in_list()?, true)))
    }

    /// The alternatives of a schema, with references followed.
    fn forms(&self, schema: &'a Value) -> Vec<&'a Value> {
        let target = schema["$ref"]
            .as_str()
            .and_then(|name| self.root.pointer(name.trim_start_matches('#')));
        let listed = ["allOf", "anyOf", "oneOf"]
            .into_iter()
            .flat_map(|word| items(&schema[word]));
        let inner: Vec<_> = target
            .into_iter()
            .chain(listed)
            .flat_map(|form| self.forms(form))
            .collect();
        if inner.is_empty() {
            vec![schema]
        } else {
            inner
        }
    }

    fn kind(&self, schema: &'a Value) -> String {
        self.kind_to_depth(schema, 3)
    }

    fn kind_to_depth(&self, schema: &'a Value, depth: u8) -> String {
        let mut words = Vec::new();
        for form in self.forms(schema) {
            let values: Vec<_> = items(&form["enum"])
                .chain(form.get("const"))
                .filter(|value| !value.is_null())
                .collect();
            words.extend(values.iter().map(|value| format!("`{value}`")));
            let types = items(&form["type"])
                .chain([&form["type"]])
                .filter_map(Value::as_str);
            words.extend(
                types
                    .filter(|&name| values.is_empty() && name != "null")
                    .map(|name| self.type_in_words(name, form, depth)),
            );
        }
        words.dedup();
        if words.len() > LONGEST_CHOICE {
            return "a [class](rules.md#rules)".into();
        }
        if words.is_empty() {
            "any".into()
        } else {
            words.join(", ")
        }
    }

    fn type_in_words(&self, name: &str, form: &'a Value, depth: u8) -> String {
        match name {
            "array" if depth == 0 => "list".into(),
            "array" => {
                let count = form
                    .get("minItems")
                    .filter(|&least| *least == form["maxItems"]);
                let count = count.map(|count| format!("{count} ")).unwrap_or_default();
                format!(
                    "list of {count}({})",
                    self.kind_to_depth(&form["items"], depth - 1)
                )
            }
            "object" => match form["required"][0].as_str() {
                Some(key) => format!("`{{ {key} = … }}`"),
                None if form["properties"].is_object() => "table by [class](rules.md#rules)".into(),
                None => "table".into(),
            },
            other => other.into(),
        }
    }
}

/// Tells a table of settings from one whose keys are the classes, which explain nothing.
fn has_own_keys(form: &Value) -> bool {
    let keys = form["properties"].as_object();
    keys.is_some_and(|keys| {
        keys.len() <= LONGEST_CHOICE || keys.values().any(|key| key["description"].is_string())
    })
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn description(schema: &Value) -> String {
    let words: Vec<_> = schema["description"]
        .as_str()
        .unwrap_or_default()
        .split_whitespace()
        .collect();
    words.join(" ").replace('|', "\\|")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_reference_page_matches_the_types() {
        let page =
            std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/project-keys.md"));
        assert!(
            page.is_ok_and(|page| page == reference()),
            "run `cargo run -- schema --keys > docs/project-keys.md`"
        );
    }

    #[test]
    fn every_key_is_explained() {
        for section in sections() {
            assert!(!section.description.is_empty(), "{}", section.path);
            for key in section.keys {
                assert!(!key.description.is_empty(), "{}.{}", section.path, key.name);
            }
        }
    }
}
