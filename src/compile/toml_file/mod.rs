//! TOML files that people write, with their mistakes shown in place.

mod encoding;
mod typed;

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use serde::de::DeserializeOwned;
use toml::de::{DeTable, DeValue};
pub(crate) use typed::deserialize;

use crate::base::byte_size::ByteSize;
use crate::base::key::{Key, Step};
use crate::base::mistake::Mistake;
use crate::{Error, ErrorKind};

const LARGEST_FILE: ByteSize = ByteSize(4 << 20);

/// A file that is valid TOML.
#[derive(Clone, Debug)]
pub(crate) struct TomlFile {
    path: PathBuf,
    text: String,
    table: toml::Table,
}

impl TomlFile {
    pub(crate) fn read(path: &Path) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(LARGEST_FILE.0 + 1).read_to_end(&mut bytes))
            .map_err(|cause| match Error::reading(path, cause) {
                // A TOML file says what to do, so its absence is a mistake of usage.
                error if error.kind() == ErrorKind::Data => Error::usage(error),
                error => error,
            })?;
        let refuse = |cause: String| Error::usage(format!("{}: {cause}", path.display()));
        if bytes.len() as u64 > LARGEST_FILE.0 {
            return Err(refuse(format!(
                "a TOML file may hold at most {LARGEST_FILE}"
            )));
        }
        let text = encoding::decode(&bytes).map_err(|cause| refuse(cause.to_string()))?;
        Self::parse(path, text)
    }

    /// `path` only names the text in messages.
    pub(crate) fn parse(path: &Path, text: String) -> Result<Self, Error> {
        let parsed = text.parse::<toml::Table>();
        let mut file = Self {
            path: path.to_owned(),
            text,
            table: toml::Table::new(),
        };
        match parsed {
            Ok(table) => file.table = table,
            Err(error) => {
                let span = error.span();
                let help = span
                    .as_ref()
                    .and_then(|span| syntax_help(file.line_at(span.start)));
                return Err(file.error(error.message(), span, help));
            }
        }
        Ok(file)
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// Like [`deserialize`], for a type whose values keep their places in the text.
    pub(crate) fn deserialize_with_spans<T: DeserializeOwned>(&self) -> Result<T, Error> {
        toml::from_str(&self.text).map_err(|error| {
            let mistake = typed::mistake(Key(Vec::new()), error.message());
            self.error(&mistake.cause, error.span(), mistake.help.as_deref())
        })
    }

    pub(crate) fn table(&self) -> &toml::Table {
        &self.table
    }

    /// Shows a mistake at its key or, if that is not in the file, at the nearest key above it.
    pub(crate) fn show(&self, mistake: &Mistake) -> Error {
        let title = Mistake {
            help: None,
            ..mistake.clone()
        }
        .to_string();
        self.error(&title, self.span(mistake), mistake.help.as_deref())
    }

    /// Shows `title` with a caret under these bytes of the text.
    pub(crate) fn error(
        &self,
        title: &str,
        span: Option<Range<usize>>,
        help: Option<&str>,
    ) -> Error {
        let path = self.path.display().to_string();
        let Some(span) = span else {
            let help = help.map(|help| format!("; {help}")).unwrap_or_default();
            return Error::usage(format!("{path}: {title}{help}"));
        };
        let snippet = Snippet::source(&self.text)
            .path(&path)
            .annotation(AnnotationKind::Primary.span(span));
        let report = Level::ERROR
            .no_name()
            .primary_title(title)
            .element(snippet)
            .elements(help.map(|help| Level::HELP.message(help)));
        Error::usage(Renderer::plain().render(&[report]))
    }

    fn span(&self, mistake: &Mistake) -> Option<Range<usize>> {
        let root = DeValue::Table(DeTable::parse(&self.text).ok()?.into_inner());
        let (mut value, mut span) = (&root, None);
        for step in &mistake.key.0 {
            let found = match (step, value) {
                (Step::Index(index), DeValue::Array(items)) => {
                    items.get(*index).map(|item| (item.span(), item))
                }
                (Step::Name(name), DeValue::Table(table)) => {
                    let entry = table.iter().find(|(key, _)| key.get_ref() == name);
                    entry.map(|(key, value)| (key.span(), value))
                }
                _ => None,
            };
            let Some((name, inner)) = found else { break };
            let whole = name.start.min(inner.span().start)..name.end.max(inner.span().end);
            let is_one_line = self
                .text
                .get(whole.clone())
                .is_some_and(|text| !text.contains('\n'));
            span = Some(if is_one_line && mistake.cause != Mistake::UNKNOWN_KEY {
                whole
            } else {
                name
            });
            value = inner.get_ref();
        }
        span
    }

    fn line_at(&self, offset: usize) -> &str {
        let before = &self.text[..self.text.floor_char_boundary(offset)];
        let start = before.rfind('\n').map_or(0, |line_end| line_end + 1);
        self.text[start..].lines().next().unwrap_or_default()
    }
}

/// What word processors, Windows paths and other languages bring into a line.
fn syntax_help(line: &str) -> Option<&'static str> {
    let is_decimal_comma = |three: &[u8]| matches!(three, [b'0'..=b'9', b',', b'0'..=b'9']);
    if line.contains(['“', '”', '„', '‘', '’']) {
        Some("use straight quotes (\" or '), not typographic ones")
    } else if line.contains(|c: char| {
        (c.is_whitespace() && !c.is_ascii()) || matches!(c, '\u{200b}' | '\u{feff}')
    }) {
        Some("this line holds a no-break space or an invisible character; use plain spaces")
    } else if line.contains('\\') {
        Some("write paths with /, or put text with \\ in 'single quotes'")
    } else if !line.contains('[') && line.as_bytes().windows(3).any(is_decimal_comma) {
        Some("write numbers with a decimal point, and lists in [brackets]")
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<TomlFile, Error> {
        TomlFile::parse("map.toml".as_ref(), text.into())
    }

    #[test]
    fn a_mistake_is_shown_with_line_caret_and_help() {
        let file = parse("[[roads]]\nspeed = 1\n[[roads]]\nspeed = 999\n").unwrap();
        let shown = file.show(&Mistake::new("roads[1].speed", "too fast").with_help("slow down"));
        let expected = "\
roads[1].speed: too fast
 --> map.toml:4:1
  |
4 | speed = 999
  | ^^^^^^^^^^^
  |
  = help: slow down";
        assert_eq!(shown.to_string(), expected);
    }

    #[test]
    fn a_key_that_is_not_written_is_shown_at_its_table() {
        let file = parse("a = 1\n[[roads]]\n").unwrap();
        let shown = |key| file.show(&Mistake::new(key, "needed")).to_string();
        assert!(shown("roads[0].crs").contains("map.toml:2:1"));
        assert_eq!(shown("grid.origin"), "map.toml: grid.origin: needed");
    }

    #[test]
    fn syntax_errors_from_other_programs_get_advice() {
        for (line, advice) in [
            ("title = “Malta”", "straight quotes"),
            ("path = \"C:\\maps\\roads.shp\"", "write paths with /"),
            ("speed\u{a0}= 1", "no-break space"),
            ("tolerance = 1,5", "decimal point"),
        ] {
            let shown = parse(&format!("a = 1\n{line}\n")).unwrap_err().to_string();
            assert!(
                shown.contains("map.toml:2:") && shown.contains(advice),
                "{shown}"
            );
        }
    }
}
