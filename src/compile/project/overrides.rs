//! Keys given from outside the project file, as `--set` does.

use toml::{Table, Value};

use super::settings::Settings;
use super::sources;
use crate::base::key::{Key, Step};
use crate::base::mistake::Mistake;
use crate::compile::toml_file;

/// A value for a key, as text whose type is still open.
#[derive(Clone, Debug)]
pub(super) struct Override {
    pub(super) key: Key,
    pub(super) text: String,
}

impl Override {
    /// Whether its key lies under this one of the top level.
    pub(super) fn is_of(&self, name: &str) -> bool {
        matches!(self.key.0.first(), Some(Step::Name(own)) if own == name)
    }

    /// Puts the value into a project's table, in the first reading that its key accepts.
    pub(super) fn apply(&self, table: &mut Table) -> Result<(), Mistake> {
        let mut first_mistake = None;
        for reading in self.readings() {
            let mut trial = table.clone();
            self.targets(table)
                .iter()
                .try_for_each(|steps| put_in_table(&mut trial, steps, &reading))
                .map_err(|cause| Mistake {
                    key: self.key.clone(),
                    cause,
                    help: None,
                })?;
            sources::spell_out(&mut trial);
            match toml_file::deserialize::<Settings>(trial.clone()) {
                Err(mistake) if self.causes(&mistake) => drop(first_mistake.get_or_insert(mistake)),
                _ => {
                    *table = trial;
                    return Ok(());
                }
            }
        }
        first_mistake.map_or(Ok(()), Err)
    }

    /// The key, or where it is a layer's key for all sources, one key for each layer.
    fn targets(&self, table: &Table) -> Vec<Vec<Step>> {
        let steps = &self.key.0;
        match (&steps[..], table.get("sources").and_then(Value::as_array)) {
            ([Step::Name(list), Step::Name(key), ..], Some(entries))
                if list == "sources"
                    && key != "path"
                    && key.parse::<usize>().is_err()
                    && !entries.is_empty() =>
            {
                let of_entry = |entry| [&steps[..1], &[Step::Index(entry)], &steps[1..]].concat();
                sources::layer_entries(entries)
                    .into_iter()
                    .map(of_entry)
                    .collect()
            }
            _ => vec![steps.clone()],
        }
    }

    /// Whether a mistake lies in this value, or in the spelling of this key.
    pub(super) fn causes(&self, mistake: &Mistake) -> bool {
        let mut theirs = mistake.key.0.iter().peekable();
        for own in &self.key.0 {
            // A key without an index stands for every entry of its list.
            while matches!(own, Step::Name(_))
                && theirs
                    .next_if(|step| matches!(step, Step::Index(_)))
                    .is_some()
            {}
            match theirs.next() {
                Some(step) if step == own => {}
                Some(_) => return false,
                None => return mistake.cause == Mistake::UNKNOWN_KEY,
            }
        }
        true
    }

    /// A shell strips quotes, so `1.0` may be meant as text and `a,b` as a list.
    fn readings(&self) -> impl Iterator<Item = Value> {
        let as_toml = |text: &str| text.trim().parse::<Value>().ok();
        let list = as_toml(&format!("[{}]", self.text));
        let inside = self.text.trim_start_matches('[').trim_end_matches(']');
        let words = inside
            .split(',')
            .map(|word| Value::from(word.trim()))
            .collect();
        [
            as_toml(&self.text).filter(|value| !value.is_datetime()),
            list.clone().filter(|_| self.text.contains(',')),
            Some(Value::from(self.text.as_str())),
            list,
            Some(Value::Array(words)),
        ]
        .into_iter()
        .flatten()
    }
}

fn put_in_table(table: &mut Table, steps: &[Step], new: &Value) -> Result<(), String> {
    let [Step::Name(name), rest @ ..] = steps else {
        return Err("a table has no numbered entries".into());
    };
    put(
        table.entry(name).or_insert_with(|| container_for(rest)),
        rest,
        new,
    )
}

fn put(value: &mut Value, steps: &[Step], new: &Value) -> Result<(), String> {
    match (value, steps) {
        (value, []) => *value = new.clone(),
        (Value::Table(table), _) => put_in_table(table, steps, new)?,
        (Value::Array(items), [Step::Index(index), rest @ ..]) => {
            if *index == items.len() {
                items.push(container_for(rest));
            }
            let next = items.len();
            let item = items.get_mut(*index);
            put(
                item.ok_or(format!(
                    "entries count from 0, and the next free one is [{next}]"
                ))?,
                rest,
                new,
            )?;
        }
        (Value::Array(items), [Step::Name(name), ..]) => {
            if items.is_empty() || name.parse::<usize>().is_ok() {
                return Err(
                    "name an entry of the list with its index in brackets, such as [0]".into(),
                );
            }
            items
                .iter_mut()
                .try_for_each(|item| put(item, steps, new))?;
        }
        (value, _) => return Err(format!("the value {value} has no keys of its own")),
    }
    Ok(())
}

fn container_for(steps: &[Step]) -> Value {
    match steps {
        [Step::Index(_), ..] => Value::Array(Vec::new()),
        _ => Value::Table(Table::new()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn set(key: &str, text: &str) -> Result<Settings, Mistake> {
        let mut table = "version = 1\nsources = [{ path = 'a' }, { path = 'b' }]"
            .parse()
            .unwrap();
        Override {
            key: Key::parse(key).unwrap(),
            text: text.into(),
        }
        .apply(&mut table)?;
        toml_file::deserialize(table)
    }

    #[test]
    fn a_value_takes_the_type_of_its_key() {
        for text in [
            "1.10",
            "true",
            "2024-05-01",
            "Malta, Gozo",
            "1,2",
            "",
            "[draft]",
        ] {
            assert_eq!(set("volume.title", text).unwrap().volume.title, text);
        }
        assert_eq!(
            set("volume.title", "'quoted'").unwrap().volume.title,
            "quoted"
        );
        assert_eq!(set("routing.levels", "2").unwrap().routing.levels, 2);
    }

    #[test]
    fn a_list_needs_neither_brackets_nor_quotes() {
        for text in ["-1.5,2,3,4", "[-1.5, 2, 3, 4]"] {
            assert_eq!(
                set("clip", text).unwrap().for_ingest().clip,
                Some([-1.5, 2.0, 3.0, 4.0])
            );
        }
        for text in [
            "English, Maltese",
            "[English,Maltese]",
            r#"["English", "Maltese"]"#,
        ] {
            assert_eq!(
                set("volume.languages", text).unwrap().volume.languages,
                ["English", "Maltese"]
            );
        }
        assert_eq!(set("grid.levels", "3").unwrap().grid.levels, Some(vec![3]));
    }

    #[test]
    fn a_key_reaches_one_entry_a_new_entry_or_all_entries() {
        let paths = |key| {
            let sources = set(key, "x").unwrap().sources;
            sources
                .iter()
                .map(|source| source.path.display().to_string())
                .collect::<String>()
        };
        assert_eq!(
            ["sources[1].path", "sources[2]", "sources.path"].map(paths),
            ["ax", "abx", "xx"]
        );
        assert!(
            set("sources[3]", "x")
                .unwrap_err()
                .cause
                .contains("next free one is [2]")
        );
    }

    #[test]
    fn the_mistake_of_the_likeliest_reading_is_told() {
        assert!(set("clip", "1,2,3").unwrap_err().cause.contains("length 3"));
        assert_eq!(
            set("layuot.block_files", "true").unwrap_err().help.unwrap(),
            "did you mean `layout`?"
        );
    }
}
