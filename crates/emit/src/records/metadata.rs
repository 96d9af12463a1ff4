//! `METADATA.KWI` and `SPEC.KWI`: statements of the form `KEY::=value,value ;`.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Serialize;

use crate::Charset;
use crate::codec::cursor::Cursor;
use crate::codec::rules;

/// The statements of a disc's two text files.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(transparent)]
pub struct Metadata {
    statements: BTreeMap<String, Vec<String>>,
}

impl Metadata {
    /// The values of a key such as `LANG`, `CHCD`, `COOR` or `SUPERMETA`; none if it is not stated.
    pub fn values(&self, key: &str) -> &[String] {
        self.statements.get(key).map_or(&[], Vec::as_slice)
    }

    /// Every key with its values, in alphabetical order.
    pub fn statements(&self) -> impl Iterator<Item = (&str, &[String])> {
        self.statements
            .iter()
            .map(|(key, values)| (key.as_str(), values.as_slice()))
    }

    /// The character set that `CHCD` names, if kiwic knows it.
    pub(crate) fn charset(&self) -> Option<Charset> {
        Charset::from_name(self.values("CHCD").first()?)
    }

    /// Adds the statements of one file.
    pub(crate) fn read(&mut self, file: &Cursor) {
        let mut offset = file.offset();
        for statement in file.rest().split_inclusive(|&byte| byte == b';') {
            let text = String::from_utf8_lossy(statement);
            let clean = |text: &str| {
                text.trim_matches(|letter: char| letter.is_whitespace() || letter.is_control())
                    .replace(char::is_control, " ")
            };
            match text
                .strip_suffix(';')
                .and_then(|text| text.split_once("::="))
            {
                Some((key, values)) if !clean(key).is_empty() => {
                    self.statements
                        .insert(clean(key), values.split(',').map(clean).collect());
                }
                _ if clean(&text).is_empty() => {}
                _ => file.report_at(offset, rules::METADATA, || {
                    format!(
                        "{:?} is not of the form KEY::=value ;",
                        clean(&text).chars().take(40).collect::<String>()
                    )
                }),
            }
            offset += statement.len() as u64;
        }
    }
}
