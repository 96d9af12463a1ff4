//! The conformance suite, scored by the Python programs in `examples/conformance`.

use std::process::Command;

use crate::support::{Sandbox, in_repository, run};

#[test]
#[ignore = "needs real data or outside tools"]
fn a_reader_that_shares_no_code_with_kiwic_answers_every_lookup() {
    let sandbox = Sandbox::new();
    let manifest = kiwic::conformance::write_suite(&sandbox.path("suite")).unwrap();
    let valid = manifest
        .fixtures
        .iter()
        .filter(|entry| entry.breaks.is_none());
    let (discs, lookups) = (
        valid.clone().count(),
        valid.map(|entry| entry.expect.lookups.len()).sum::<usize>(),
    );

    let [score, reader] =
        ["score", "reader"].map(|name| in_repository(&format!("examples/conformance/{name}.py")));
    run(Command::new("python3")
        .arg(score)
        .arg(sandbox.path("suite"))
        .args(["python3", &reader]))
    .exits(1)
    .prints(&format!(
        "valid discs accepted: {discs} of {discs}\nlookups: {lookups} of {lookups}\nroutes: 0 of"
    ));
}
