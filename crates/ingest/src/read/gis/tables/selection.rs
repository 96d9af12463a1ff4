//! The fields that a build reads from a layer, matched to its columns once.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use serde_json::Value;

use super::record::Values;
use crate::read::gis::values::flaw::Decoded;
use crate::read::gis::values::template::Template;
use crate::read::gis::values::wording::{fold, fold_into};

/// What databases, spreadsheets and scripts write for "no value". `Null` and `Nan` may be names.
pub(crate) const NULL_WORDS: [&str; 9] = [
    "NULL", "null", "<Null>", "<NULL>", "<null>", "(null)", "\\N", "#N/A", "NaN",
];
/// The rule language puts these after the name of an access or one-way field.
const QUALIFIERS: [&str; 3] = [":forward", ":backward", ":conditional"];

/// dBASE cuts names here, and so they stay when a Shapefile is converted.
pub(crate) const CUT: usize = 10;

/// The index of the column that a name means.
pub(crate) fn find(columns: &[String], name: &str) -> Option<usize> {
    find_whole(columns, name).or_else(|| {
        let (start, rest) = name.split_at_checked(CUT)?;
        let is_plain =
            !rest.contains(':') && !rest.starts_with('.') && Template::parse(name).is_none();
        let start = is_plain.then(|| fold(start))?;
        (columns.iter()).position(|column| column.len() == CUT && fold(column) == start)
    })
}

/// The same, but not one that has only the name's start.
pub(crate) fn find_whole(columns: &[String], name: &str) -> Option<usize> {
    let folded = fold(name);
    let position = |test: &dyn Fn(&String) -> bool| columns.iter().position(test);
    let exact = position(&|column| column == name);
    if exact.is_some() || Template::parse(name).is_some() {
        return exact;
    }
    let by_fold = |name: String| position(&|column| fold(column) == name);
    by_fold(folded).or_else(|| by_fold(fold_with_dots(name)?))
}

/// R writes the colons in a tag's name as dots.
fn fold_with_dots(name: &str) -> Option<String> {
    name.contains(':').then(|| fold(&name.replace(':', ".")))
}

/// The column that two different names both lead to, because one of them lost its end.
pub(crate) fn mistaken<'c>(columns: &'c [String], names: [&str; 2]) -> Option<&'c str> {
    let column =
        &columns[find(columns, names[0]).filter(|&it| find(columns, names[1]) == Some(it))?];
    let are_cut = names.map(|name| find_whole(columns, name).is_none());
    // GDAL gives a second column with the same start a number, as in `ELEVATIO_1`.
    let has_twin = || {
        column
            .get(..CUT - 2)
            .is_some_and(|start| columns.contains(&format!("{start}_1")))
    };
    let is_mistaken = are_cut == [true; 2] || are_cut.contains(&true) && has_twin();
    (is_mistaken && fold(names[0]) != fold(names[1])).then_some(column)
}

/// Whether a name means a column, with dots a member of a column that holds JSON, or with braces
/// several such.
pub(crate) fn exists(columns: &[String], name: &str) -> bool {
    missing(columns, name).is_none()
}

/// The name, or the first field that it is composed of, if no column has it.
pub(crate) fn missing<'n>(columns: &[String], name: &'n str) -> Option<&'n str> {
    if find(columns, name).is_some() {
        return None;
    }
    match (Template::parse(name), name.split_once('.')) {
        (Some(template), _) => template.fields().find_map(|field| missing(columns, field)),
        (None, Some((parent, _))) if find(columns, parent).is_some() => None,
        _ => Some(name),
    }
}

/// Gives each wanted field a slot in [`Values`].
pub(crate) struct Selection {
    columns: Vec<String>,
    slots: usize,
    /// Each selected column and its slot.
    selected: Vec<(usize, usize)>,
    by_name: FxHashMap<String, usize>,
    by_folded_name: FxHashMap<String, usize>,
    by_dotted_name: FxHashMap<String, usize>,
    /// For each slot that holds JSON, the slots to fill from it, with their JSON pointers.
    members: Vec<(usize, Vec<(usize, String)>)>,
    /// The slots that are composed of others, by their text.
    composed: BTreeMap<String, (usize, Template<usize>)>,
    /// The columns that no longer name leads to.
    pub(crate) doubtful: Vec<usize>,
    /// What other editions of a schema call a field.
    pub(crate) aliases: BTreeMap<String, Vec<String>>,
    /// Those of [`NULL_WORDS`] that count as empty.
    pub(crate) null_words: Vec<&'static str>,
    /// A supplier's own words for empty, and the slots in which they do not count.
    pub(crate) placeholders: (Vec<String>, Vec<usize>),
}

impl Selection {
    pub(crate) fn new(columns: &[String]) -> Self {
        let (by_name, by_folded_name, by_dotted_name) = Default::default();
        Self {
            columns: columns.to_vec(),
            slots: 0,
            selected: Vec::new(),
            by_name,
            by_folded_name,
            by_dotted_name,
            doubtful: Vec::new(),
            members: Vec::new(),
            composed: BTreeMap::new(),
            aliases: BTreeMap::new(),
            null_words: NULL_WORDS.to_vec(),
            placeholders: Default::default(),
        }
    }

    /// The slot of a field. One that the layer lacks stays empty.
    pub(crate) fn select(&mut self, name: &str) -> usize {
        let by_alias = || {
            let mut aliases = self.aliases.get(name)?.iter();
            aliases.find_map(|alias| find(&self.columns, alias))
        };
        let is_sure =
            |column: &usize| !self.doubtful.contains(column) || self.columns[*column] == name;
        let column = find(&self.columns, name).filter(is_sure).or_else(by_alias);
        if let Some(template) = Template::parse(name).filter(|_| column.is_none()) {
            return self.compose(name, template);
        }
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
        (self.by_dotted_name).extend(fold_with_dots(name).map(|name| (name, slot)));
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

    fn compose(&mut self, name: &str, template: Template<&str>) -> usize {
        if let Some(&(slot, _)) = self.composed.get(name) {
            return slot;
        }
        let template = template.map(|field| self.select(field));
        let slot = self.slots;
        self.slots += 1;
        if !QUALIFIERS.iter().any(|ending| name.ends_with(ending)) {
            self.composed.insert(name.into(), (slot, template));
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
                [&self.by_folded_name, &self.by_dotted_name]
                    .into_iter()
                    .find_map(|slots| slots.get(scratch.as_str()))
                    .map(|&slot| (slot, false))
            })
    }

    /// Works out the slots that are no plain columns, and empties those that only say "empty".
    pub(crate) fn complete(&self, values: &mut Values) -> Decoded {
        self.fill_members(values)?;
        let (own, exempt) = &self.placeholders;
        values.blank(|slot, value| {
            self.null_words.contains(&value)
                || own.iter().any(|word| word.eq_ignore_ascii_case(value))
                    && !exempt.contains(&slot)
        });
        for (slot, template) in self.composed.values() {
            let text = template.fill(|part| values.get(part));
            values.set(*slot, &text)?;
        }
        Ok(())
    }

    /// Gives a slot other JSON, and works out anew what follows from it.
    pub(crate) fn replace(&self, values: &mut Values, slot: usize, json: &str) -> Decoded {
        let members = self.members.iter().filter(|it| it.0 == slot);
        for (member, _) in members.flat_map(|it| &it.1) {
            values.set(*member, "")?;
        }
        values.set(slot, json)?;
        self.complete(values)
    }

    /// Fills the slots of dotted names from the JSON in their columns.
    fn fill_members(&self, values: &mut Values) -> Decoded {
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
