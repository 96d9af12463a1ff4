//! One decoded row, in buffers that serve every row of a thread.

use std::fmt::{Display, Write};
use std::ops::Range;

use crate::Reason;
use crate::read::gis::geometry::figure::Figure;
use crate::read::gis::values::flaw::{Decoded, Flaw};
use crate::read::gis::values::limits;

#[derive(Default)]
pub(crate) struct Record {
    pub(crate) values: Values,
    pub(crate) figure: Figure,
    /// What had to be mended to read it.
    pub(crate) mended: Option<Reason>,
    /// Its line was not drawn, but made from the positions of its two nodes.
    pub(crate) runs_between_nodes: bool,
}

impl Record {
    pub(crate) fn clear(&mut self, slots: usize) {
        self.values.text.clear();
        self.values.spans.clear();
        self.values.spans.resize(slots, 0..0);
        self.figure.clear();
        self.mended = None;
        self.runs_between_nodes = false;
    }
}

/// The selected fields as text, by slot. A number reads the same whatever type stored it.
#[derive(Default)]
pub(crate) struct Values {
    text: String,
    spans: Vec<Range<usize>>,
}

impl Values {
    /// `None` for a null or blank value.
    pub(crate) fn get(&self, slot: usize) -> Option<&str> {
        let span = &self.spans[slot];
        (!span.is_empty()).then(|| &self.text[span.clone()])
    }

    pub(crate) fn set(&mut self, slot: usize, text: &str) -> Decoded {
        if text.len() > limits::FIELD_BYTES {
            return Err(Flaw::Fatal(limits::field_too_large()));
        }
        let start = self.text.len();
        self.text.push_str(trim(text));
        self.spans[slot] = start..self.text.len();
        Ok(())
    }

    /// Empties the slots whose values meet the test.
    pub(crate) fn blank(&mut self, test: impl Fn(usize, &str) -> bool) {
        for (slot, span) in self.spans.iter_mut().enumerate() {
            if span.start < span.end && test(slot, &self.text[span.clone()]) {
                *span = 0..0;
            }
        }
    }

    pub(crate) fn set_displayed(&mut self, slot: usize, value: impl Display) {
        let start = self.text.len();
        // Writing to a string cannot fail.
        let _ = write!(self.text, "{value}");
        self.spans[slot] = start..self.text.len();
    }

    pub(crate) fn set_json(&mut self, slot: usize, value: &serde_json::Value) -> Decoded {
        match value {
            serde_json::Value::Null => {}
            serde_json::Value::String(text) => self.set(slot, text)?,
            serde_json::Value::Number(number) if number.is_f64() => {
                self.set_displayed(slot, number.as_f64().unwrap_or_default());
            }
            serde_json::Value::Number(number) => self.set_displayed(slot, number),
            other => self.set(slot, &other.to_string())?,
        }
        Ok(())
    }
}

/// Without padding, which may be NULs, a stray byte-order mark or DOS's end-of-file mark.
pub(crate) fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| {
        c.is_whitespace() || c.is_control() || matches!(c, '\u{feff}' | '\u{200b}')
    })
}
