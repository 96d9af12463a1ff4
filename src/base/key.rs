//! The path to a value in a TOML document, such as `sources[0].crs`.

use std::fmt;

/// One step of a [`Key`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    Name(String),
    Index(usize),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Key(pub(crate) Vec<Step>);

impl Key {
    /// Reads dotted names, which may be in double quotes, and indices in brackets.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let (mut steps, mut rest) = (Vec::new(), text.trim());
        loop {
            let (name, after) = match rest.strip_prefix('"') {
                Some(quoted) => quoted.split_once('"')?,
                None => rest.split_at(rest.find(['.', '[']).unwrap_or(rest.len())),
            };
            if name.is_empty() {
                return None;
            }
            steps.push(Step::Name(name.to_owned()));
            rest = after;
            while let Some(inside) = rest.strip_prefix('[') {
                let (index, after) = inside.split_once(']')?;
                steps.push(Step::Index(index.parse().ok()?));
                rest = after;
            }
            if rest.is_empty() {
                return Some(Self(steps));
            }
            rest = rest.strip_prefix('.')?;
        }
    }
}

impl From<&serde_path_to_error::Path> for Key {
    fn from(path: &serde_path_to_error::Path) -> Self {
        use serde_path_to_error::Segment;
        let steps = path.iter().filter_map(|segment| match segment {
            Segment::Seq { index } => Some(Step::Index(*index)),
            Segment::Map { key: name } | Segment::Enum { variant: name } => {
                Some(Step::Name(name.clone()))
            }
            Segment::Unknown => None,
        });
        Self(steps.collect())
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (position, step) in self.0.iter().enumerate() {
            let dot = if position == 0 { "" } else { "." };
            match step {
                Step::Name(name) if name.contains(['.', '[']) => write!(f, "{dot}\"{name}\"")?,
                Step::Name(name) => write!(f, "{dot}{name}")?,
                Step::Index(index) => write!(f, "[{index}]")?,
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_quotes_and_indices_are_read_and_shown_alike() {
        let text = r#"rules[2].when."a.b"[0][1]"#;
        let key = Key::parse(text).unwrap();
        assert_eq!(key.0[3], Step::Name("a.b".into()));
        assert_eq!((key.0.len(), key.to_string().as_str()), (6, text));
    }

    #[test]
    fn broken_keys_are_refused() {
        for text in ["", ".", "a.", "a..b", "[0]", "a[", "a[x]", "a[0]b", "\"a"] {
            assert_eq!(Key::parse(text), None, "{text}");
        }
    }
}
