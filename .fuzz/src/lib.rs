//! What the fuzz targets share.

#[path = "../../tests/support/entry_points/mod.rs"]
pub mod entry_points;

use std::fs;
use std::path::Path;

/// Puts the valid inputs into the target's corpus, which libFuzzer reads next.
pub fn sow(entry: &entry_points::EntryPoint) {
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("corpus")
        .join(entry.name);
    fs::create_dir_all(&corpus).unwrap();
    for (number, seed) in (entry.seeds)().iter().enumerate() {
        fs::write(corpus.join(format!("seed-{number}")), seed).unwrap();
    }
}
