//! The fields that a build reads from a layer, matched to its columns once.

use rustc_hash::FxHashMap;
use serde_json::Value;

use super::record::Values;
use crate::read::gis::values::flaw::Decoded;
use crate::read::gis::values::wording::{fold, fold_into};

/// The index of the column that a name means.
pub(crate) fn find(columns: &[String], name: &str) -> Option<usize> {
    /// dBASE cuts names here, and so they stay when a Shapefile is converted.
    const CUT: usize = 10;
    let folded = fold(name);
    let cut = name.get(..CUT).map(fold);
    let position = |test: &dyn Fn(&String) -> bool| columns.iter().position(test);
    position(&|column| column == name)
        .or_else(|| position(&|column| fold(column) == folded))
        .or_else(|| position(&|column| column.len() == CUT && Some(fold(column)) == cut))
}

/// Whether a name means a column, or with dots a member of a column that holds JSON.
pub(crate) fn exists(columns: &[String], name: &str) -> bool {
    find(columns, name).is_some()
        || name
            .split_once('.')
            .is_some_and(|(parent, _)| find(columns, parent).is_some())
}

/// Gives each wanted field a slot in [`Values`].
pub(crate) struct Selection {
    columns: Vec<String>,
    slots: usize,
    /// Each selected column and its slot.
    selected: Vec<(usize, usize)>,
    by_name: FxHashMap<String, usize>,
    by_folded_name: FxHashMap<String, usize>,
    /// For each slot that holds JSON, the slots to fill from it, with their JSON pointers.
    members: Vec<(usize, Vec<(usize, String)>)>,
}

impl Selection {
    pub(crate) fn new(columns: &[String]) -> Self {
        let (by_name, by_folded_name) = Default::default();
        Self {
            columns: columns.to_vec(),
            slots: 0,
            selected: Vec::new(),
            by_name,
            by_folded_name,
            members: Vec::new(),
        }
    }

    /// The slot of a field. One that the layer lacks stays empty.
    pub(crate) fn select(&mut self, name: &str) -> usize {
        let column = find(&self.columns, name);
        let known = match column {
            Some(column) => self.by_name.get(&self.columns[column]),
            None => self.by_folded_name.get(&fold(name)),
        };
        if let Some(&slot) = known {
            return slot;
        }
        let slot = self.slots;
        self.slots += 1;
        self.by_folded_name.entry(fold(name)).or_insert(slot);
        if let Some(column) = column {
            self.selected.push((column, slot));
            self.by_name.insert(self.columns[column].clone(), slot);
        } else if let Some((parent, path)) = name.split_once('.') {
            let (parent, member) = (
                self.select(parent),
                (slot, format!("/{}", path.replace('.', "/"))),
            );
            match self.members.iter_mut().find(|(known, _)| *known == parent) {
                Some((_, members)) => members.push(member),
                None => self.members.push((parent, vec![member])),
            }
        }
        slot
    }

    pub(crate) fn slots(&self) -> usize {
        self.slots
    }

    /// Each selected column's index and slot.
    pub(crate) fn columns(&self) -> &[(usize, usize)] {
        &self.selected
    }

    /// For formats whose rows name their own fields: the slot, and whether the spelling is the column's own.
    pub(crate) fn slot_of(&self, name: &str, scratch: &mut String) -> Option<(usize, bool)> {
        self.by_name
            .get(name)
            .map(|&slot| (slot, true))
            .or_else(|| {
                fold_into(name, scratch);
                self.by_folded_name
                    .get(scratch.as_str())
                    .map(|&slot| (slot, false))
            })
    }

    /// Fills the slots of dotted names from the JSON in their columns.
    pub(crate) fn fill_members(&self, values: &mut Values) -> Decoded {
        for (parent, members) in &self.members {
            let Some(json) = values
                .get(*parent)
                .and_then(|text| serde_json::from_str::<Value>(text).ok())
            else {
                continue;
            };
            for (slot, pointer) in members {
                member_at(&json, pointer)
                    .map_or(Ok(()), |member| values.set_json(*slot, member))?;
            }
        }
        Ok(())
    }
}

/// Follows a path such as `/common/de`. Arrow's maps become lists of pairs when Python saves them
/// as JSON, so such a list stands for an object.
fn member_at<'a>(json: &'a Value, path: &str) -> Option<&'a Value> {
    path.split('/')
        .skip(1)
        .try_fold(json, |json, key| match json {
            Value::Array(list) => match key.parse::<usize>() {
                Ok(index) => list.get(index),
                Err(_) => list
                    .iter()
                    .find_map(|pair| match pair.as_array().map(Vec::as_slice) {
                        Some([name, value]) => (name == key).then_some(value),
                        _ => pair.get("value").filter(|_| pair["key"] == key),
                    }),
            },
            _ => json.get(key),
        })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_finds_its_column_however_it_is_spelled_and_the_exact_one_first() {
        let columns = ["NAME", "name", " One Way ", "name_en", "motor_vehi"].map(String::from);
        let found = [
            "name",
            "Name",
            "oneway",
            "name:en",
            "motor_vehicle",
            "motor",
        ]
        .map(|name| find(&columns, name));
        assert_eq!(found, [Some(1), Some(0), Some(2), Some(3), Some(4), None]);
    }
}
