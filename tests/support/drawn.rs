//! Discs from drawn maps and generated countries.

use super::{Run, Sandbox};

/// The text of a fixture at 100 m a character, whose south-west node lies just inside a parcel.
/// `tables` holds its roads, routes and so on.
pub fn fixture(drawing: &str, tables: &str) -> String {
    format!(
        "fixture = 2\norigin = [9.003, 45.003]\nscale = 100\ndrawing = '''\n{drawing}\n'''\n{tables}\n"
    )
}

impl Sandbox {
    /// Writes `map.toml` and builds it into `out`, which checks the routes that it expects.
    pub fn build_drawing(&self, drawing: &str, tables: &str, options: &[&str]) -> Run {
        self.write("map.toml", fixture(drawing, tables));
        self.kiwic(["build", "map.toml", "-o", "out"].iter().chain(options))
    }

    /// Writes a generated country as source data, or as a disc.
    pub fn synth(&self, seed: u32, links: u32, output: &str) {
        let (seed, links) = (seed.to_string(), links.to_string());
        self.kiwic(["synth", "--seed", &seed, "--links", &links, "-o", output])
            .succeeds();
    }
}
