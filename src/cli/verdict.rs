//! What `kiwic verify --json` prints.

use kiwic_emit::Fault;
use schemars::JsonSchema;
use serde::Serialize;

/// What `kiwic verify --json` prints.
#[derive(Serialize, JsonSchema)]
pub(crate) struct Verdict {
    /// Every broken rule, by file and offset. A sound image has none.
    pub faults: Vec<Fault>,
}
