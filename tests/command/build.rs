//! `kiwic build`: its output, what it says, and what it refuses.

use std::process::Stdio;

use crate::support::{Sandbox, run, town};

#[test]
fn a_source_alone_gives_a_disc_that_verifies() {
    let sandbox = Sandbox::with_town();
    sandbox.line("build town.osm -o out").succeeds();
    let names: Vec<_> = sandbox
        .files("out")
        .into_keys()
        .map(|name| name.display().to_string())
        .collect();
    let expected = "ALLDATA.KWI IDX/KIWIC.IDX IDX/SADSR201.IDX INDEXDAT.KWI METADATA.KWI SPEC.KWI";
    assert_eq!(names.join(" "), expected);
    sandbox.line("verify out").succeeds();
}

#[test]
fn the_summary_tells_levels_counts_times_and_what_was_skipped() {
    let sandbox = Sandbox::new();
    sandbox.write("town.osm", town::xml(town::BROKEN_WAY));
    let built = sandbox.line("build town.osm -o out").succeeds();
    let built = built
        .prints("Wrote out: ")
        .prints("145 nodes, 26 ways")
        .prints("25 roads, 1 area, 1 point");
    let built = built
        .prints("Map level")
        .prints("Routing level")
        .prints("Time: ingest ");
    built.prints("1 missing_nodes: ").prints("way 900");
}

#[test]
fn threads_memory_directory_and_locale_do_not_change_the_bytes() {
    let sandbox = Sandbox::with_town();
    sandbox.line("build town.osm -o one --threads 1").succeeds();
    let expected = sandbox.files("one");
    for options in ["--threads 2", "--threads 32", "--memory 24M --temp-dir ."] {
        sandbox
            .line(&format!("build town.osm -o other {options}"))
            .succeeds();
        assert!(sandbox.files("other") == expected, "{options}");
    }
    let elsewhere = Sandbox::new();
    let source = elsewhere.write("a b/renamed.osm", town::xml(""));
    let locale = [("LC_ALL", "tr_TR.UTF-8"), ("TZ", "Pacific/Kiritimati")];
    run(elsewhere
        .command()
        .envs(locale)
        .args(["build", "-o", "x/y"])
        .arg(source))
    .succeeds();
    assert!(elsewhere.files("x/y") == expected);
}

#[test]
fn the_date_comes_from_the_project_else_the_environment_else_a_constant() {
    let sandbox = Sandbox::with_town();
    let date = |epoch: Option<&str>, more: &[&str]| {
        let mut command = sandbox.command();
        command.envs(epoch.map(|epoch| ("SOURCE_DATE_EPOCH", epoch)));
        run(command
            .args(["build", "town.osm", "-o", "disc.iso"])
            .args(more))
        .succeeds();
        // The creation date of the primary volume descriptor (ECMA-119 §8.4.26).
        String::from_utf8_lossy(&sandbox.read("disc.iso")[16 * 2048 + 813..][..8]).into_owned()
    };
    assert_eq!(date(None, &[]), "20000101");
    assert_eq!(date(Some("1700000000"), &[]), "20231114");
    assert_eq!(
        date(Some("1700000000"), &["--set", "medium.date=2024-05-01"]),
        "20240501"
    );
}

#[test]
fn bad_input_gives_one_message_that_names_the_file_and_leaves_nothing() {
    let sandbox = Sandbox::new();
    let whole = town::xml("");
    sandbox.write("empty.osm.pbf", "");
    sandbox.write("cut.osm", &whole.as_bytes()[..whole.len() / 2]);
    sandbox.write(
        "text.osm.pbf",
        "This is no protocol buffer, whatever its name says.",
    );
    sandbox.write("page.osm", "<html><body>404</body></html>");
    sandbox.write("cut.osm.gz", [0x1f, 0x8b, 8, 0]);
    sandbox.write("folder.osm/file", "");
    let before = sandbox.names(".");
    for name in before
        .iter()
        .map(String::as_str)
        .chain(["missing.osm.pbf", "*.shp"])
    {
        let failed = sandbox
            .kiwic(["build", name, "-o", "out", "--temp-dir", ".", "-q"])
            .exits(1)
            .says(name);
        assert!(
            failed.stderr.starts_with("error: ") && failed.stderr.lines().count() == 1,
            "{}",
            failed.stderr
        );
        assert_eq!(sandbox.names("."), before, "{name}");
    }
}

#[test]
fn a_pipe_is_refused_as_a_source() {
    let piped = run(Sandbox::new()
        .command()
        .args(["build", "/dev/stdin", "-o", "out"])
        .stdin(Stdio::piped()));
    piped.exits(2).says("/dev/stdin").says("not a pipe");
}

#[test]
fn a_job_that_outgrows_its_budget_says_so() {
    let sandbox = Sandbox::with_town();
    // A comment is read in one piece, and no estimate counts it.
    let town = String::from_utf8(sandbox.read("town.osm")).unwrap();
    let end = format!("<!-- {} --></osm>", "x".repeat(15 << 20));
    sandbox.write("town.osm", town.replace("</osm>", &end));
    let build = |budget| sandbox.line(&format!("build town.osm -o out --quiet --memory {budget}"));
    build("24M")
        .succeeds()
        .says("more than the 24.0 MiB of --memory");
    assert_eq!(build("1G").succeeds().stderr, "");
}

#[test]
fn a_budget_too_small_is_refused_with_a_size_that_works() {
    let sandbox = Sandbox::with_town();
    let refusal = sandbox
        .line("build town.osm -o out --memory 1M")
        .exits(2)
        .stderr;
    let (_, needed) = refusal.rsplit_once("at least ").unwrap();
    sandbox
        .line(&format!("build town.osm -o out {needed}"))
        .succeeds();
}

#[test]
fn an_unusable_temporary_folder_is_named_with_its_option() {
    let failed = Sandbox::with_town().line("build town.osm -o out --temp-dir nowhere");
    failed.exits(3).says("nowhere").says("--temp-dir");
}

#[test]
fn progress_is_plain_lines_without_a_terminal_and_quiet_says_nothing() {
    let sandbox = Sandbox::with_town();
    let plain = sandbox
        .line("build town.osm -o out")
        .succeeds()
        .says("ingest: started\n")
        .says("emit: done in ");
    assert!(!plain.stderr.contains(['\r', '\x1b']));
    let quiet = sandbox.line("build town.osm -o out --quiet").succeeds();
    assert_eq!(quiet.stdout + &quiet.stderr, "");
}

#[test]
fn json_progress_starts_and_ends_each_stage_and_carries_errors() {
    let sandbox = Sandbox::with_town();
    let events = |stderr: String| {
        stderr
            .lines()
            .map(|line| line.parse().unwrap())
            .collect::<Vec<serde_json::Value>>()
    };
    let mut ends = events(
        sandbox
            .line("build town.osm -o out --progress json")
            .succeeds()
            .stderr,
    );
    ends.retain(|event| event["event"] != "progress");
    let ends: Vec<_> = ends
        .iter()
        .map(|event| [&event["stage"], &event["event"]])
        .collect();
    let expected = ["ingest", "regions", "parcels", "search", "emit"]
        .map(|stage| [[stage, "start"], [stage, "end"]]);
    assert_eq!(ends, expected.concat());

    let failed = events(
        sandbox
            .line("build absent.osm -o out --progress json")
            .exits(1)
            .stderr,
    );
    let error = failed.last().unwrap();
    assert!(error["event"] == "error" && error["status"] == 1, "{error}");
}

#[test]
fn the_library_builds_the_bytes_of_the_command() {
    let sandbox = Sandbox::with_town();
    sandbox
        .line("build town.osm -o command --set volume.title=Town --set medium.date=2024-05-01")
        .succeeds();
    let mut project = kiwic::Project::from_sources([sandbox.path("town.osm")]);
    project
        .set("volume.title", "Town")
        .unwrap()
        .set("medium.date", "2024-05-01")
        .unwrap();
    let report = kiwic::build(
        &project,
        sandbox.path("library"),
        &kiwic::Options::default(),
    )
    .unwrap();
    let files = sandbox.files("library");
    assert!(files == sandbox.files("command"));
    assert_eq!(
        report.size(),
        files.values().map(|bytes| bytes.len() as u64).sum::<u64>()
    );
}
