//! The syntax of a coordinate system's well-known text: keywords with lists in brackets.

use crate::read::gis::values::limits;

/// A keyword and what is in its brackets.
#[derive(Default)]
pub(super) struct Node<'a> {
    keyword: &'a str,
    /// Texts, numbers and bare words, in their order.
    values: Vec<&'a str>,
    children: Vec<Node<'a>>,
}

impl<'a> Node<'a> {
    /// The first system of a text. Esri's `.prj` files put a vertical one after it.
    pub(super) fn parse(mut text: &'a str) -> Option<Self> {
        let mut open = vec![Self::default()];
        loop {
            text = text.trim_start_matches(|c: char| c == ',' || c.is_whitespace());
            if let Some(rest) = text.strip_prefix([']', ')']) {
                let closed = open.pop()?;
                if open.len() == 1 {
                    return Some(closed);
                }
                open.last_mut()?.children.push(closed);
                text = rest;
            } else if let Some(rest) = text.strip_prefix('"') {
                // A doubled quote stands for one.
                let mut end = rest.find('"')?;
                while rest[end + 1..].starts_with('"') {
                    end += 2 + rest[end + 2..].find('"')?;
                }
                open.last_mut()?.values.push(&rest[..end]);
                text = &rest[end + 1..];
            } else {
                let (word, rest) = text.split_at(text.find([',', '[', ']', '(', ')'])?);
                text = rest;
                match rest.strip_prefix(['[', '(']) {
                    Some(_) if open.len() > limits::NESTING => return None,
                    Some(rest) => {
                        let keyword = word.trim();
                        open.push(Self {
                            keyword,
                            ..Self::default()
                        });
                        text = rest;
                    }
                    None => open.last_mut()?.values.push(word.trim()),
                }
            }
        }
    }

    /// Whether its keyword is one of these, which spaces part.
    pub(super) fn is(&self, keywords: &str) -> bool {
        let mut keywords = keywords.split(' ');
        keywords.any(|keyword| keyword.eq_ignore_ascii_case(self.keyword))
    }

    pub(super) fn all(&self, keywords: &'static str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.is(keywords))
    }

    pub(super) fn child(&self, keywords: &'static str) -> Option<&Self> {
        self.all(keywords).next()
    }

    pub(super) fn first_child(&self) -> Option<&Self> {
        self.children.first()
    }

    /// Empty beyond the last value. The first is mostly a name.
    pub(super) fn text(&self, index: usize) -> &'a str {
        self.values.get(index).copied().unwrap_or_default()
    }

    pub(super) fn number(&self, index: usize) -> Option<f64> {
        self.text(index)
            .parse()
            .ok()
            .filter(|it: &f64| it.is_finite())
    }
}
