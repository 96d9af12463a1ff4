//! Says so if a job took more memory than `--memory`, which only estimates keep.

use super::console;
use super::progress::Style;
use crate::base::byte_size::ByteSize;

pub(crate) fn warn(budget: ByteSize, style: Style) {
    let Some(peak) = peak().map(ByteSize).filter(|&peak| peak > budget) else {
        return;
    };
    let message = format!("the job took {peak}, more than the {budget} of --memory");
    match style {
        Style::Json => console::note(serde_json::json!({"event": "warning", "message": message})),
        _ => console::note(format!("warning: {message}")),
    }
}

/// The greatest resident size so far, as Linux tells it.
fn peak() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mut words = status.split_once("VmHWM:")?.1.split_whitespace();
    Some(words.next()?.parse::<u64>().ok()? << 10)
}
