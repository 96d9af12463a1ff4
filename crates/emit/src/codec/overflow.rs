//! A value that does not fit its field.

/// A value that its field cannot hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{field} is {value}, but the field holds {}", if *.value > *.limit { format!("at most {}", .limit) } else { format!("only multiples of {} up to {}", .step, .limit) })]
#[non_exhaustive]
pub struct Overflow {
    /// The field's name in the specification.
    pub field: &'static str,
    /// What was to be stored.
    pub value: u64,
    /// The most that fits.
    pub limit: u64,
    /// The unit that the field counts in.
    pub step: u64,
}

impl Overflow {
    pub(crate) const fn new(field: &'static str, value: u64, limit: u64) -> Self {
        Self {
            field,
            value,
            limit,
            step: 1,
        }
    }
}
