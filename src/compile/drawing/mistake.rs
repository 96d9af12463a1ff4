//! What is wrong with a fixture, and where.

use std::ops::Range;

/// Bytes of the fixture's text.
pub(super) type Span = Range<usize>;

pub(super) type Checked<T> = Result<T, Mistake>;

#[derive(Debug)]
pub(super) struct Mistake {
    pub span: Span,
    pub message: String,
}

impl Mistake {
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { span, message }
    }
}

pub(super) fn require(holds: bool, span: Span, message: &str) -> Checked<()> {
    if holds {
        Ok(())
    } else {
        Err(Mistake::new(span, message))
    }
}
