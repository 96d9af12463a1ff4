//! The text of a draft, and the list of what it leaves to decide.

use std::fmt::Display;

/// A project file, and what its reader has to decide or check.
#[derive(Default)]
pub(crate) struct Page {
    pub(crate) text: String,
    pub(crate) decisions: Vec<String>,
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

    fn ask(&mut self, mark: &str, what: impl Display) {
        self.line(format_args!("# {mark}: {what}"));
        self.decisions.push(format!("{}: {what}", self.subject));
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
