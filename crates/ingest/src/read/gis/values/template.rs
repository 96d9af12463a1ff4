//! A value composed of several fields, as `{PREFIX} {NAME} {TYPE}`.

/// Each field with the text before it, and the text after the last.
pub(crate) struct Template<F> {
    parts: Vec<(String, F)>,
    tail: String,
}

impl<'a> Template<&'a str> {
    /// `None` if the text has no field in braces.
    pub(crate) fn parse(text: &'a str) -> Option<Self> {
        let (mut parts, mut rest) = (Vec::new(), text);
        while let Some((before, after)) = rest.split_once('{')
            && let Some((field, after)) = after.split_once('}')
        {
            parts.push((before.to_owned(), field));
            rest = after;
        }
        let tail = rest.to_owned();
        (!parts.is_empty()).then_some(Self { parts, tail })
    }
}

impl<F: Copy> Template<F> {
    pub(crate) fn fields(&self) -> impl Iterator<Item = F> {
        self.parts.iter().map(|&(_, field)| field)
    }

    pub(crate) fn map<T>(self, mut change: impl FnMut(F) -> T) -> Template<T> {
        let parts = self.parts.into_iter();
        Template {
            parts: parts.map(|(text, field)| (text, change(field))).collect(),
            tail: self.tail,
        }
    }

    /// An empty field takes the text before it along, and the last one also that after it.
    pub(crate) fn fill<'v>(&self, value_of: impl Fn(F) -> Option<&'v str>) -> String {
        let mut filled = String::new();
        for (place, (before, field)) in self.parts.iter().enumerate() {
            let Some(value) = value_of(*field) else {
                continue;
            };
            let is_last = place + 1 == self.parts.len();
            let only_parts = place > 0 && filled.is_empty();
            if !only_parts || is_last && !self.tail.is_empty() {
                filled += before;
            }
            filled += value;
            if is_last {
                filled += &self.tail;
            }
        }
        filled
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_empty_field_leaves_no_stray_text() {
        let fill = |text| {
            let filled =
                |field: &'static str| field.starts_with(char::is_uppercase).then_some(field);
            Template::parse(text).unwrap().fill(filled)
        };
        let texts = [
            "{N} {none} {Oak}",
            "{none}-{Oak}",
            "{Oak} ({none})",
            "A{none}",
            "[{Oak}]",
        ];
        assert_eq!(texts.map(fill), ["N Oak", "Oak", "Oak", "", "[Oak]"]);
        assert!(Template::parse("name {").is_none());
    }
}
