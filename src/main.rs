//! The `kiwic` command.

fn main() {}
