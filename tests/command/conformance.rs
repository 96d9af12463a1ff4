//! `kiwic fixtures`.

use crate::support::Sandbox;

#[test]
fn the_manifest_names_the_discs_and_a_second_run_changes_no_byte() {
    let sandbox = Sandbox::new();
    sandbox
        .kiwic(["fixtures", "-o", "suite"])
        .succeeds()
        .prints("broken discs");
    let manifest: serde_json::Value =
        serde_json::from_slice(&sandbox.read("suite/manifest.json")).unwrap();
    let fixtures = manifest["fixtures"].as_array().unwrap();
    for fixture in fixtures {
        let path = fixture["path"].as_str().unwrap();
        assert!(sandbox.path(format!("suite/{path}/ALLDATA.KWI")).is_file());
        assert_eq!(fixture.get("breaks").is_some(), path.starts_with("broken/"));
        assert!(
            fixture["sections"][0].is_string() && fixture["expect"]["lookups"].is_array(),
            "{path}"
        );
    }

    sandbox
        .kiwic(["verify", "suite/valid/everything-in-files"])
        .succeeds();
    let breach = &fixtures
        .iter()
        .find(|fixture| fixture["path"] == "broken/ring-closed")
        .unwrap()["breaks"];
    let report = sandbox
        .kiwic(["verify", "suite/broken/ring-closed", "--json"])
        .exits(1)
        .json();
    for key in ["rule", "file", "offset"] {
        assert_eq!(report["faults"][0][key], breach[key]);
    }

    sandbox.write("suite/notes.txt", "kept");
    let before = sandbox.files("suite");
    let mut again = sandbox.command();
    again
        .args(["fixtures", "-o", "suite"])
        .env("RAYON_NUM_THREADS", "1")
        .env("SOURCE_DATE_EPOCH", "86400");
    crate::support::run(&mut again).succeeds();
    assert!(sandbox.files("suite") == before);
}

#[test]
fn another_programs_manifest_is_left_alone() {
    let sandbox = Sandbox::new();
    sandbox.write("app/manifest.json", r#"{"name": "app"}"#);
    sandbox
        .kiwic(["fixtures", "-o", "app"])
        .exits(2)
        .says("choose another folder");
    assert_eq!(
        sandbox.files("app").into_values().collect::<Vec<_>>(),
        [br#"{"name": "app"}"#]
    );
}
