//! Every key of a project file, read off its schema.

use std::fmt::Write;

use serde_json::Value;

use crate::base::json;
use crate::base::key::Step;
use crate::base::mistake::Mistake;

const INTRODUCTION: &str = "\
# Project keys

These are all keys of a [project file](project.md), as `kiwic schema --keys` prints them. A key
without a default is unset unless you give it. A value in the plural, such as \"2 integers\", is a list.
";

/// Only the list of classes is longer, and it has a page of its own.
const LONGEST_CHOICE: usize = 30;

const NO_DEFAULT: &str = "-";

/// The keys of one TOML table.
struct Section {
    /// Such as `profile.rules`; empty at the top level.
    path: String,
    is_list: bool,
    description: String,
    keys: Vec<Entry>,
    tables: Vec<String>,
}

#[derive(PartialEq)]
struct Entry {
    name: String,
    kind: String,
    default: String,
    description: String,
}

struct Walk<'a> {
    root: &'a Value,
    sections: Vec<Section>,
    seen: Vec<&'a Value>,
}

/// The key reference in Markdown. What several tables share is printed once and referred to.
pub(crate) fn reference() -> String {
    let sections = sections();
    let mut page = INTRODUCTION.to_owned();
    let mut repeats = Vec::new();
    for (index, section) in sections.iter().enumerate() {
        let earlier = &sections[..index];
        let original = earlier
            .iter()
            .find(|other| other.keys == section.keys && other.tables == section.tables);
        if original.is_some() {
            repeats.push(section.path.as_str());
            // The reference from its parent covers it.
            let parent = section.path.rsplit_once('.');
            if parent.is_some_and(|(parent, _)| repeats.contains(&parent)) {
                continue;
            }
        }
        let _ = write!(
            page,
            "\n## {}\n\n{}\n",
            section.heading(),
            section.description
        );
        match original {
            Some(original) => {
                let _ = writeln!(page, "\nThe keys are those of `{}`.", original.path);
            }
            None => write_keys(&mut page, &section.keys, earlier),
        }
    }
    page
}

fn write_keys(page: &mut String, keys: &[Entry], earlier: &[Section]) {
    let sharing = earlier
        .iter()
        .find(|other| keys.iter().filter(|key| other.keys.contains(key)).count() > 1);
    let (shared, own): (Vec<_>, Vec<_>) = keys
        .iter()
        .partition(|key| sharing.is_some_and(|other| other.keys.contains(key)));
    write_table(page, &own);
    if let Some(other) = sharing {
        let names: Vec<_> = shared.iter().map(|key| format!("`{}`", key.name)).collect();
        let names = names.join(" and ");
        let _ = writeln!(page, "\nIt also takes {names}, as `{}` does.", other.path);
    }
}

/// Leaves out a column that would say the same in every row.
fn write_table(page: &mut String, keys: &[&Entry]) {
    let Some(first) = keys.first() else {
        return;
    };
    let all_one_list = keys.len() > 1
        && first.kind.ends_with('s')
        && keys.iter().all(|key| key.kind == first.kind);
    if all_one_list {
        let _ = writeln!(page, "\nEvery key takes a list of {}.", first.kind);
    }
    let has_defaults = keys.iter().any(|key| key.default != NO_DEFAULT);
    let shown = [true, !all_one_list, has_defaults, true];
    let row = |cells: [&str; 4], separator: &str| {
        let cells = cells.into_iter().zip(shown);
        let cells: Vec<_> = cells
            .filter_map(|(cell, is_shown)| is_shown.then_some(cell))
            .collect();
        cells.join(separator)
    };
    let headings = row(["Key", "Value", "Default", "Meaning"], " | ");
    let _ = writeln!(page, "\n| {headings} |\n|{}|", row(["---"; 4], "|"));
    for key in keys {
        let name = format!("`{}`", key.name);
        let cells = row([&name, &key.kind, &key.default, &key.description], " | ");
        let _ = writeln!(page, "| {cells} |");
    }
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
        let defaults = key["default"]
            .as_object()
            .filter(|defaults| !defaults.is_empty());
        // The tables inside one are visited again only if it has defaults of its own.
        let is_repeat =
            defaults.is_none() && self.seen.iter().any(|seen| std::ptr::eq(*seen, table));
        self.seen.push(table);
        let mut section = Section {
            path: path.clone(),
            is_list,
            description: description(key),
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
                Value::Null => NO_DEFAULT.into(),
                value => format!("`{value}`"),
            };
            section.keys.push(Entry {
                name: name.clone(),
                kind: self.kind(schema),
                default,
                description: description(schema),
            });
        }
        if is_repeat {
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
        if words == ["`{ file = … }`", "`{ hex = … }`"] {
            return "[bytes](layout.md#bytes-of-your-own)".into();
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
                let item = self.kind_to_depth(&form["items"], depth - 1);
                match item.as_str() {
                    "boolean" | "integer" | "number" | "string" => format!("{count}{item}s"),
                    _ if item.ends_with('s') => format!("{count}lists of {item}"),
                    _ => format!("list of {count}{item}"),
                }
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
    fn every_meaning_is_printed_and_the_profile_only_once() {
        let page = reference();
        for section in sections() {
            assert!(page.contains(&section.description), "{}", section.path);
            for key in section.keys {
                assert!(
                    page.contains(&key.description),
                    "{}.{}",
                    section.path,
                    key.name
                );
            }
        }
        assert!(page.contains("`[sources.profile]`") && !page.contains("[sources.profile."));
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
