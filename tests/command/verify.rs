//! `kiwic verify`.

use serde_json::json;

use crate::support::Sandbox;

#[test]
fn sound_image_has_no_faults_in_any_of_its_three_forms() {
    let sandbox = Sandbox::with_town();
    for (output, image) in [
        ("out", "out"),
        ("out", "out/ALLDATA.KWI"),
        ("disc.iso", "disc.iso"),
    ] {
        sandbox
            .line(&format!("build town.osm -o {output}"))
            .succeeds();
        assert_eq!(
            sandbox
                .line(&format!("verify {image} --json"))
                .succeeds()
                .json(),
            json!({"faults": [], "made_by": "kiwic", "not_applied": []})
        );
    }
    sandbox
        .line("verify out")
        .succeeds()
        .prints("out: no faults");
}

#[test]
fn every_fault_has_its_rule_path_file_and_offset() {
    let sandbox = Sandbox::with_town();
    sandbox
        .line("build town.osm -o out --set layout.region_table_file=true")
        .succeeds();
    let mut bytes = sandbox.read("out/ALLDATA.KWI");
    bytes[2000] = 7;
    sandbox.write("out/ALLDATA.KWI", bytes);
    std::fs::remove_file(sandbox.path("out/REGIONS.KWI")).unwrap();

    let faults = &sandbox.line("verify out --json").exits(1).json()["faults"];
    let reserved = json!({"rule": "reserved-bits", "path": "data volume", "file": "ALLDATA.KWI", "offset": 2000, "message": "reserved byte is 07, not 0"});
    assert_eq!(faults[0], reserved);
    assert_eq!(
        [&faults[1]["rule"], &faults[1]["message"]],
        ["file-name", "the disc has no file REGIONS.KWI"]
    );
    sandbox
        .line("verify out")
        .exits(1)
        .prints("ALLDATA.KWI at byte 2000: data volume: ")
        .prints("out: 2 faults");
}

#[test]
fn file_that_is_no_disc_is_a_fault_and_a_missing_one_an_error() {
    let sandbox = Sandbox::new();
    sandbox.write("empty.kwi", "");
    sandbox.write("text.kwi", "text ".repeat(2000));
    sandbox
        .line("verify empty.kwi")
        .exits(1)
        .prints("the file has 0 bytes");
    sandbox
        .line("verify text.kwi")
        .exits(1)
        .prints("no KIWI data volume");
    sandbox
        .line("inspect text.kwi")
        .exits(1)
        .says("text.kwi: ")
        .says("no KIWI data volume");
    sandbox.line("verify missing").exits(1).says("missing");
}

#[test]
fn the_command_lists_every_rule_once_with_its_section_and_meaning() {
    let words = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ");
    let rules = kiwic_emit::Rule::all().map(|rule| {
        words(&format!(
            "{} {} {}",
            rule.id, rule.section, rule.description
        ))
    });
    let listed = Sandbox::new().line("verify --rules").succeeds().stdout;
    assert_eq!(
        Vec::from_iter(listed.lines().map(words)),
        Vec::from_iter(rules)
    );
    let ids: std::collections::BTreeSet<_> =
        listed.lines().map(|line| line.split(' ').next()).collect();
    assert_eq!(ids.len(), listed.lines().count());
}

#[test]
fn disc_that_is_all_zeros_after_its_header_table_is_at_fault_and_can_be_inspected() {
    let sandbox = Sandbox::with_town();
    sandbox.line("build town.osm -o out").succeeds();
    let mut bytes = sandbox.read("out/ALLDATA.KWI");
    bytes[4096..].fill(0);
    sandbox.write("out/ALLDATA.KWI", &bytes);
    let found = sandbox.line("verify out --json").exits(1).json();
    assert_eq!(found["faults"][0]["rule"], "contents");

    bytes[4096..].fill(0xFF);
    sandbox.write("out/ALLDATA.KWI", &bytes);
    sandbox
        .line("inspect out --hex")
        .exits(1)
        .prints("data volume");
}

#[test]
fn the_rules_that_were_not_applied_are_named() {
    let sandbox = Sandbox::new();
    sandbox.line("synth --links 50 -o out").succeeds();
    assert!(
        !sandbox
            .line("verify out")
            .succeeds()
            .stdout
            .contains("not applied")
    );
    let foreign = sandbox.line("verify out --made-by other").succeeds();
    foreign.prints("not applied").prints("routing-link-in-map");
    let verdict = sandbox
        .line("verify out --made-by other --json")
        .succeeds()
        .json();
    assert_eq!(verdict["not_applied"][0]["rule"], "address-flags");
}

#[test]
fn a_broken_routing_header_is_warned_of_and_hides_no_map() {
    let sandbox = Sandbox::new();
    sandbox.line("synth --links 50 -o out").succeeds();
    let image = kiwic_emit::Image::open(&sandbox.path("out")).unwrap();
    let (_, header) = image
        .management_headers()
        .find(|&(record, _)| record == 2)
        .unwrap();
    let roads = sandbox.line("export out --layers roads").succeeds().json();
    let start = &roads["features"][0]["geometry"]["coordinates"][0];
    let on_a_road = format!("{},{}", start[0], start[1]);
    let mut bytes = sandbox.read("out/ALLDATA.KWI");
    for (record_type, is_broken) in [(255, false), (7, true)] {
        bytes[header.offset as usize + 3] = record_type;
        std::fs::write(sandbox.path("out/ALLDATA.KWI"), &bytes).unwrap();
        for line in [
            "inspect out",
            &format!("inspect out --at {on_a_road}"),
            &format!("inspect out --at {on_a_road} --hex"),
            "diff out out",
            "diff --form out out",
            "render out -o map.svg",
            "export out --layers roads",
        ] {
            let run = sandbox.line(line).succeeds();
            assert_eq!(
                run.stderr.contains("routing data is broken"),
                is_broken,
                "{line}"
            );
        }
    }
    let verdict = sandbox.line("verify out").exits(1);
    verdict.prints("not applied, since the region header cannot be read");
    let refusal = sandbox.line("route out --from 0,0 --to 0,0").stderr;
    assert!(refusal.contains("record type 7"), "{refusal}");
}

#[test]
fn an_iso_that_is_cut_off_in_a_sub_folder_fails() {
    let sandbox = Sandbox::with_town();
    sandbox.write("XTRA/Z.BIN", vec![7; 9000]);
    sandbox.write(
        "p.toml",
        "version = 1\nsources = ['town.osm']\nmedium.extra_files = ['XTRA']",
    );
    sandbox.line("build p.toml -o disc.iso").succeeds();
    let bytes = sandbox.read("disc.iso");
    let last = bytes.iter().rposition(|&byte| byte == 7).unwrap();
    sandbox.write("disc.iso", &bytes[..last]);
    sandbox.line("verify disc.iso").exits(1).says("cut off");
}

#[test]
fn an_announced_header_that_is_missing_is_one_fault() {
    // The sizes of records 2 and 3 of the header table.
    for offset in [2070, 2088] {
        let sandbox = Sandbox::with_town();
        sandbox.line("build town.osm -o out").succeeds();
        let mut bytes = sandbox.read("out/ALLDATA.KWI");
        bytes[offset..offset + 2].fill(0);
        sandbox.write("out/ALLDATA.KWI", bytes);
        let verdict = sandbox.line("verify out --json").exits(1).json();
        let faults = verdict["faults"].as_array().unwrap().iter();
        assert_eq!(Vec::from_iter(faults.map(|it| &it["rule"])), ["contents"]);
    }
}

#[test]
fn a_disc_without_roads_on_its_finest_level_names_the_rules_that_need_them() {
    let sandbox = Sandbox::with_town();
    (sandbox.line("build town.osm -o out --set layout.levels=[{level=0,map_frames=[0,0]}]"))
        .succeeds();
    (sandbox.line("verify out").succeeds()).prints("routing-link-in-map");
}
