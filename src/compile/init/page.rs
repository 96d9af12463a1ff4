//! The text of a draft, and the list of what it leaves to decide.

use std::fmt::Display;

/// A project file, and what its reader has to decide or check.
#[derive(Default)]
pub(crate) struct Page {
    pub(crate) text: String,
    pub(crate) decisions: Vec<String>,
    /// What the new disc will not share with the one that it is to be like.
    pub(crate) differences: Vec<String>,
    /// The layer at hand.
    pub(super) subject: String,
}

impl Page {
    pub(super) fn line(&mut self, text: impl Display) {
        self.text += &format!("{text}\n");
    }

    pub(super) fn set(&mut self, name: &str, text: &str) {
        self.line(format_args!("{name} = {}", quoted(text)));
    }

    pub(super) fn set_list(
        &mut self,
        name: &str,
        texts: impl IntoIterator<Item = impl AsRef<str>>,
    ) {
        let texts: Vec<_> = texts
            .into_iter()
            .map(|text| quoted(text.as_ref()))
            .collect();
        self.line(format_args!("{name} = [{}]", texts.join(", ")));
    }

    /// Something without which the project does not build.
    pub(super) fn require(&mut self, what: impl Display) {
        self.ask("REQUIRED", what);
    }

    /// Something without which the disc may be wrong.
    pub(super) fn decide(&mut self, what: impl Display) {
        self.ask("DECIDE", what);
    }

    /// A trait, by its name in `kiwic diff --form`, that the new disc will not share with the old.
    pub(super) fn differ(&mut self, name: impl Display, reason: impl Display) {
        let what = format!("{name}: {reason}").replace(char::is_control, "\u{FFFD}");
        self.line(format_args!("# NOT CARRIED: {what}"));
        self.differences.push(what);
    }

    /// A key with any value, on one line.
    pub(super) fn set_value(&mut self, name: &str, value: impl serde::Serialize) {
        self.line(format_args!(
            "{name} = {}",
            inline(&serde_json::json!(value))
        ));
    }

    fn ask(&mut self, mark: &str, what: impl Display) {
        self.line(format_args!("# {mark}: {what}"));
        self.decisions.push(format!("{}: {what}", self.subject));
    }
}

/// TOML has no null, so such members are left out.
fn inline(value: &serde_json::Value) -> String {
    use serde_json::Value;
    match value {
        Value::String(text) => quoted(text),
        Value::Array(items) => format!("[{}]", Vec::from_iter(items.iter().map(inline)).join(", ")),
        Value::Object(members) => {
            let members = members.iter().filter(|(_, value)| !value.is_null());
            let members =
                members.map(|(name, value)| format!(" {} = {}", key(name), inline(value)));
            format!("{{{} }}", Vec::from_iter(members).join(","))
        }
        plain => plain.to_string(),
    }
}

/// As TOML, on one line.
pub(super) fn quoted(text: &str) -> String {
    // JSON's escapes are TOML's too, but for the delete character.
    serde_json::Value::from(text)
        .to_string()
        .replace('\u{7f}', "\\u007f")
}

pub(super) fn sample(value: &str) -> String {
    const LONGEST: usize = 20;
    let cut = value
        .char_indices()
        .nth(LONGEST)
        .map(|(end, _)| format!("{}~", &value[..end]));
    quoted(cut.as_deref().unwrap_or(value))
}

pub(super) fn key(name: &str) -> String {
    let is_bare = !name.is_empty()
        && name
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    if is_bare { name.into() } else { quoted(name) }
}

pub(super) fn rows(count: u64) -> String {
    if count == 1 {
        "1 row".into()
    } else {
        format!("{count} rows")
    }
}

/// The first few values, in quotes.
pub(super) fn samples<'a>(values: impl IntoIterator<Item = &'a str>) -> String {
    const SHOWN: usize = 5;
    let mut values = values.into_iter();
    let mut shown: Vec<_> = values.by_ref().take(SHOWN).map(sample).collect();
    shown.extend(values.next().map(|_| "...".into()));
    shown.join(", ")
}
