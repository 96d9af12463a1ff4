//! Why a row cannot be used.

use crate::Reason;

/// Why a row yields no record.
#[derive(Debug)]
pub(crate) enum Flaw {
    /// The row is malformed in this way; the build goes on without it.
    Bad(String),
    /// The row holds nothing, for this reason.
    Void(Reason),
    /// The file cannot be used.
    Fatal(String),
}

impl Flaw {
    pub(crate) fn bad(cause: impl ToString) -> Self {
        Self::Bad(cause.to_string())
    }
}

pub(crate) type Decoded<T = ()> = Result<T, Flaw>;
