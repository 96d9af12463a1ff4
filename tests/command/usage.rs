//! The frame round the subcommands.

use crate::support::{Sandbox, run};

#[test]
fn wrong_usage_has_status_2() {
    Sandbox::new().kiwic(["frobnicate"]).exits(2).says("Usage:");
}

#[test]
fn completions_know_the_subcommands() {
    for shell in ["bash", "zsh", "fish"] {
        Sandbox::new()
            .kiwic(["completions", shell])
            .succeeds()
            .prints("schema");
    }
}

#[test]
fn every_subcommand_gets_a_manual_page() {
    let sandbox = Sandbox::new();
    sandbox.kiwic(["man", "-o", "man1"]).succeeds();
    for page in ["man1/kiwic.1", "man1/kiwic-completions.1"] {
        let text = String::from_utf8(sandbox.read(page)).unwrap();
        assert!(text.contains(".SH SYNOPSIS"), "{page}");
    }
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let closed = run(Sandbox::new()
        .command()
        .args(["completions", "bash"])
        .stdout(writer));
    assert_eq!(closed.succeeds().stderr, "");
}
