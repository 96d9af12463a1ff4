//! `[[editions]]`: a release of several discs from one project.

use std::process::Command;

use crate::support::{Sandbox, run};

/// Each edition's name, and its keys as `--set` would give them.
const EDITIONS: [(&str, &str); 3] = [
    ("west", "clip=[9.5,44.5,10.003,45.5] volume.title='West'"),
    (
        "east.iso",
        "clip=[9.99,44.5,10.5,45.5] language='de' layout.parcel_list_type=1",
    ),
    (
        "centre",
        "clip='centre.poly' profile.rules=[{when.survey='old',class='skip'}]",
    ),
];
const SHARED: &str =
    "version = 1\nsources = ['land.osm']\nvolume.title = 'Land'\nlayout.block_files = true\n";

/// What lies across the border of the first two, and has parts in each that the other needs.
const ACROSS: &str = "
  <node id='-1' lon='9.9' lat='45.2'/><node id='-2' lon='10.1' lat='45.2'/>
  <node id='-3' lon='10.1' lat='45.3'/><node id='-4' lon='9.9' lat='45.3'/>
  <node id='-5' lon='10.05' lat='45.25'/><node id='-6' lon='10.06' lat='45.25'/><node id='-7' lon='10.06' lat='45.26'/>
  <node id='-8' lon='9.98' lat='45.191'><tag k='addr:housenumber' v='1'/></node>
  <node id='-9' lon='10.02' lat='45.191'><tag k='addr:housenumber' v='41'/></node>
  <node id='-10' lon='9.9' lat='45.19'/><node id='-11' lon='10.1' lat='45.19'/>
  <way id='-1'><nd ref='-1'/><nd ref='-2'/></way><way id='-2'><nd ref='-2'/><nd ref='-3'/></way>
  <way id='-3'><nd ref='-3'/><nd ref='-4'/><nd ref='-1'/></way>
  <way id='-4'><nd ref='-5'/><nd ref='-6'/><nd ref='-7'/><nd ref='-5'/></way>
  <way id='-5'><nd ref='-8'/><nd ref='-9'/><tag k='addr:interpolation' v='odd'/></way>
  <way id='-6'><nd ref='-10'/><nd ref='-11'/><tag k='highway' v='primary'/><tag k='name' v='Shore Road'/>
    <tag k='name:de' v='Uferweg'/><tag k='survey' v='old'/></way>
  <relation id='-1'><member type='way' ref='-1' role='outer'/><member type='way' ref='-2' role='outer'/>
    <member type='way' ref='-3' role='outer'/><member type='way' ref='-4' role='inner'/>
    <tag k='type' v='multipolygon'/><tag k='natural' v='water'/></relation>
  <relation id='-2'><member type='way' ref='-6' role='street'/><member type='node' ref='-8' role='house'/>
    <member type='node' ref='-9' role='house'/><tag k='type' v='associatedStreet'/></relation>
</osm>";

fn release() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .line("synth --links 700 --at 10,45 -o made.osm")
        .succeeds();
    let made = String::from_utf8(sandbox.read("made.osm")).unwrap();
    sandbox.write("land.osm", made.replace("</osm>", ACROSS));
    sandbox.write(
        "centre.poly",
        "centre\n1\n9.95 44.95\n10.05 44.95\n10 45.4\nEND\nEND\n",
    );
    let edition = |(name, keys): (&str, &str)| {
        format!(
            "[[editions]]\nname = '{name}'\n{}\n",
            keys.replace(' ', "\n")
        )
    };
    sandbox.write(
        "land.toml",
        SHARED.to_owned() + &EDITIONS.map(edition).concat(),
    );
    sandbox
}

#[track_caller]
fn assert_sums_hold(sandbox: &Sandbox, folder: &str) -> String {
    let mut check = Command::new("sha256sum");
    check.args(["--check", "SHA256SUMS"]);
    run(check.current_dir(sandbox.path(folder)))
        .succeeds()
        .stdout
}

#[test]
fn each_edition_has_the_bytes_of_a_plain_build_with_its_keys() {
    let sandbox = release();
    let built = sandbox.line("build land.toml -o all").succeeds();
    built
        .prints("Edition east.iso")
        .prints("3 of 3 editions")
        .says("cut: done");
    sandbox.write("plain.toml", SHARED);
    for (name, keys) in EDITIONS {
        let settings = keys.replace(' ', " --set ");
        (sandbox.line(&format!(
            "build plain.toml -o plain/{name} --set {settings}"
        )))
        .succeeds();
    }
    let (all, plain) = (sandbox.files("all"), sandbox.files("plain"));
    let checked = assert_sums_hold(&sandbox, "all");
    for (path, bytes) in &plain {
        assert!(all[path] == *bytes, "{path:?}");
        assert!(checked.contains(&format!("{}: OK", path.display())));
    }
    assert_eq!(checked.lines().count(), plain.len());
    assert_eq!(
        sandbox.json("all/west.json")["settings"]["volume"]["title"],
        "West"
    );
    (sandbox.line("search all/west 5 Shore Road").succeeds()).prints("(address)");
    (sandbox.line("search all/east.iso Uferweg").succeeds()).prints("(street)");

    sandbox
        .line("build land.toml -o one.iso --edition east")
        .succeeds();
    assert!(sandbox.read("one.iso") == sandbox.read("all/east.iso"));
}

/// A road and a line of houses that leave the clip, and things far outside that lack members.
const AT_THE_EDGE: &str = "<osm version='0.6'>
  <node id='1' lon='10' lat='50'/><node id='2' lon='10.009' lat='50'/>
  <node id='3' lon='10.005' lat='50.0002'><tag k='addr:housenumber' v='1'/></node>
  <node id='4' lon='10.011' lat='50.0002'><tag k='addr:housenumber' v='21'/></node>
  <node id='5000' lon='12' lat='50'/><node id='5002' lon='12' lat='50'/>
  <way id='1'><nd ref='1'/><nd ref='2'/><tag k='highway' v='residential'/><tag k='name' v='High Street'/></way>
  <way id='2'><nd ref='3'/><nd ref='4'/><tag k='addr:interpolation' v='odd'/></way>
  <way id='3'><nd ref='5001'/><nd ref='5003'/><tag k='highway' v='primary'/></way>
  <way id='4'><nd ref='5000'/><nd ref='5002'/></way><way id='5'><nd ref='5005'/><nd ref='5007'/></way>
  <relation id='4'><member type='way' ref='4' role=''/><member type='way' ref='5' role=''/>
    <tag k='type' v='route'/><tag k='route' v='ferry'/></relation>
  <relation id='1'><member type='node' ref='4' role='house'/>
    <tag k='type' v='associatedStreet'/><tag k='name' v='High Street'/></relation>
  <relation id='2'><member type='way' ref='8' role='from'/><member type='node' ref='5000' role='via'/>
    <member type='way' ref='9' role='to'/><tag k='type' v='restriction'/><tag k='restriction' v='no_left_turn'/></relation>
  <relation id='3'><member type='way' ref='8' role='from'/><member type='node' ref='7' role='via'/>
    <member type='way' ref='9' role='to'/><tag k='type' v='restriction'/><tag k='restriction' v='no_left_turn'/></relation>
</osm>";

fn at_the_edge() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("edge.osm", AT_THE_EDGE);
    sandbox.write(
        "edge.toml",
        "version = 1\nsources = ['edge.osm']\neditions = [\
         { name = 'a.iso', clip = [9.99, 49.99, 10.01, 50.01] }, { name = 'b', clip = [9, 49, 11, 51] }]",
    );
    sandbox
}

#[test]
fn what_lies_outside_an_edition_has_the_same_effect_with_and_without_the_cut() {
    let sandbox = at_the_edge();
    sandbox.line("build edge.toml -o cut").succeeds();
    (sandbox.line("build edge.toml -o alone --edition a")).succeeds();
    (sandbox.line("search cut/a.iso 5 High Street").succeeds()).prints("(address)");
    assert!(sandbox.read("cut/a.iso") == sandbox.read("alone/a.iso"));
    // A road, a ferry's way and a restriction have no position. The other restriction lies outside.
    for report in ["cut/a.json", "alone/a.json"] {
        assert_eq!(sandbox.json(report)["faults"], 3, "{report}");
    }
}

#[test]
fn an_edition_near_the_pole_gets_the_lake_whose_shore_goes_round_it() {
    let sandbox = Sandbox::new();
    let corners = (1..=6).map(|n| format!("<node id='{n}' lon='{}' lat='70'/>", 60 * n - 210));
    let ring = [1, 2, 3, 4, 5, 6, 1].map(|n| format!("<nd ref='{n}'/>"));
    sandbox.write(
        "pole.osm",
        format!(
            "<osm version='0.6'>{}<node id='7' lon='10' lat='59'/><way id='1'>{}</way>
             <relation id='1'><member type='way' ref='1' role='outer'/><member type='node' ref='7' role='label'/>
             <tag k='type' v='multipolygon'/><tag k='natural' v='water'/></relation></osm>",
            String::from_iter(corners),
            ring.concat()
        ),
    );
    sandbox.write(
        "pole.toml",
        "version = 1\nsources = ['pole.osm']\nclip = [10, 78, 10.1, 78.1]\neditions = [{ name = 'a' }, { name = 'b' }]",
    );
    sandbox.line("build pole.toml -o out").succeeds();
    assert_eq!(sandbox.json("out/a.json")["ingest"]["areas"], 1);
}

#[test]
fn a_source_that_cannot_be_decoded_fails_only_the_editions_that_read_it() {
    let sandbox = at_the_edge();
    sandbox.write("torn.osm", &AT_THE_EDGE[..300]);
    let torn =
        |name| format!(", {{ name = '{name}', sources = ['torn.osm'], clip = [9, 49, 11, 51] }}");
    let project = String::from_utf8(sandbox.read("edge.toml")).unwrap();
    let editions = format!("}}{}{}]", torn("c"), torn("d"));
    sandbox.write("edge.toml", project.replace("}]", &editions));
    (sandbox.line("build edge.toml -o out").exits(1))
        .says("edition d: torn.osm")
        .says("2 of 4 editions");
    assert!(assert_sums_hold(&sandbox, "out").contains("a.iso: OK"));
}

#[test]
fn a_failure_stays_on_record_until_its_edition_is_built() {
    let sandbox = at_the_edge();
    let finish = || sandbox.line("stage release edge.toml -o out");
    finish().exits(1).says("edition b: it has no disc");
    sandbox.line("build edge.toml -o out").succeeds();
    let old = sandbox.read("out/a.json");
    for line in [
        "stage ingest edge.toml --edition a --work work --set thresholds.min_roads=9",
        "stage regions --work work",
        "stage parcels --work work",
    ] {
        sandbox.line(line).succeeds();
    }
    let emit = |rest| sandbox.line(&format!("stage emit --work work {rest}"));
    emit("-o out --edition b").exits(2).says("has not read");
    emit("-o out.iso --edition a")
        .exits(2)
        .says("go into a folder");
    emit("-o out --edition a").exits(1);
    assert!(sandbox.read("out/a.json") == old && sandbox.path("out/a.refused.json").exists());
    (sandbox
        .line("build edge.toml -o out --edition b")
        .succeeds())
    .prints("1 of 2");
    finish().exits(1).says("a.iso: the build breaks its limits");
    assert!(assert_sums_hold(&sandbox, "out").contains("a.iso: OK"));
    (sandbox.line("build edge.toml -o out --edition a")).succeeds();
    finish().succeeds().prints("2 of 2");
}

#[test]
fn a_release_is_not_finished_with_the_discs_of_other_settings_or_sources() {
    let sandbox = Sandbox::with_town();
    let editions = "editions = [{ name = 'a' }, { name = 'b', parcels.tolerance = 0.1 }]";
    sandbox.write(
        "p.toml",
        format!("version = 1\nsources = ['town.osm']\n{editions}"),
    );
    let finish = |options: &str| sandbox.line(&format!("stage release p.toml -o out{options}"));
    sandbox.line("build ./p.toml -o out").succeeds();
    finish(" --strict").succeeds();
    (finish(" --set editions[1].language=mt").exits(1))
        .says("edition b: `language` has changed")
        .says("1 of 2");

    let source = String::from_utf8(sandbox.read("town.osm")).unwrap();
    sandbox.write("town.osm", &source);
    finish("").succeeds();
    sandbox.write("town.osm", source.replacen('\n', " ", 1));
    finish("")
        .exits(1)
        .says("town.osm has changed")
        .says("0 of 2");

    let torn =
        "<way id='999'><nd ref='998'/><nd ref='999'/><tag k='highway' v='primary'/></way></osm>";
    sandbox.write("town.osm", source.replace("</osm>", torn));
    sandbox.line("build p.toml -o out").succeeds();
    finish("").succeeds();
    finish(" --strict")
        .exits(1)
        .says("--strict allows no faults");
}

#[test]
fn a_title_a_date_a_lost_side_file_or_another_folder_makes_an_edition_stale() {
    let sandbox = Sandbox::new();
    for year in ["2024", "2025"] {
        sandbox.write(
            &format!("{year}/a.csv"),
            format!("name,lon,lat\nTown {year},9,45\n"),
        );
        sandbox.write(&format!("{year}/a.cpg"), "UTF-8");
    }
    let project = "version = 1\nsources = [{ path = '2024/a.csv', as = 'town' }]
        volume.title = '2024/1'\nmedium.date = '2024-01-01'\neditions = [{ name = 'a' }]";
    sandbox.write("p.toml", project);
    sandbox.line("build p.toml -o out").succeeds();
    let finish = |options: &str| sandbox.line(&format!("stage release p.toml -o out{options}"));
    finish("").succeeds();
    for (key, objection) in [
        ("volume.title=2025/1", "`volume` has changed"),
        ("medium.date='2025-01-01'", "`medium` has changed"),
        ("sources[0].path=2025/a.csv", "2025/a.csv has changed"),
        ("clipp=1", "did you mean"),
    ] {
        finish(&format!(" --set {key}")).exits(1).says(objection);
    }
    std::fs::remove_file(sandbox.path("2024/a.cpg")).unwrap();
    finish("").exits(1).says("2024/a.cpg has changed");
}

#[test]
fn a_disc_that_is_not_the_reported_one_gets_no_checksum() {
    let sandbox = at_the_edge();
    sandbox.line("build edge.toml -o out").succeeds();
    sandbox.write("out/a.iso", sandbox.read("out/a.iso"));
    sandbox.line("stage release edge.toml -o out").succeeds();
    (sandbox.line("build edge.toml -o out/a.iso --edition a --set volume.title=New")).succeeds();
    (sandbox.line("stage release edge.toml -o out").exits(1))
        .says("a.iso: its disc is not the one that its report describes");
    assert!(!assert_sums_hold(&sandbox, "out").contains("a.iso"));

    (sandbox.line("build edge.toml -o out --edition a")).succeeds();
    // In a copy, the report may be the newer file.
    let mut damaged = sandbox.read("out/a.iso");
    damaged[0] ^= 1;
    sandbox.write("out/a.iso", damaged);
    sandbox.write("out/a.json", sandbox.read("out/a.json"));
    (sandbox.line("stage release edge.toml -o out").exits(1)).says("a.iso: its disc is not");

    sandbox.write("out/a.json", "");
    (sandbox.line("build edge.toml -o out --edition b")).succeeds();
    (sandbox.line("build edge.toml -o out --set editions[0].name=c"))
        .succeeds()
        .prints("out/a.iso is no edition of this project");
}

#[test]
fn a_failed_edition_fails_the_job_and_leaves_its_old_disc_and_the_others_alone() {
    let sandbox = release();
    sandbox
        .line("build land.toml -o out --edition west")
        .succeeds()
        .prints("1 of 3");
    let old = sandbox.files("out/west");
    let broken = "--set editions[0].thresholds.min_roads=99999 --set editions[2].clip=absent.poly";
    let failed = sandbox.line(&format!(
        "build land.toml -o out --set volume.title=New {broken}"
    ));
    (failed
        .exits(1)
        .says("edition west: the build breaks its limits"))
    .says("edition centre: ")
    .says("absent.poly");
    assert!(sandbox.files("out/west") == old && !sandbox.path("out/centre").exists());
    sandbox
        .line("inspect out/east.iso")
        .succeeds()
        .prints("New");
    assert_eq!(
        assert_sums_hold(&sandbox, "out").lines().count(),
        old.len() + 1
    );
    assert_eq!(sandbox.json("out/west.refused.json")["published"], false);
    let record = sandbox.json("out/release.json");
    let failed = [0, 1, 2].map(|place| record["editions"][place]["error"].is_string());
    assert_eq!(failed, [true, false, true]);
}

#[test]
fn editions_in_stages_need_no_source_after_the_cut_and_refuse_a_stale_one() {
    let sandbox = release();
    sandbox.line("build land.toml -o all").succeeds();
    let names = sandbox
        .line("stage cut land.toml --work work --quiet")
        .succeeds();
    assert_eq!(names.stdout, "west\neast.iso\ncentre\n");
    std::fs::rename(sandbox.path("land.osm"), sandbox.path("gone.osm")).unwrap();
    for line in [
        "build land.toml --work work --edition west -o out",
        "build land.toml --work work --edition centre -o out",
        "stage ingest land.toml --edition east --work work/east",
        "stage regions --work work/east",
        "stage parcels --work work/east",
        "stage emit --work work/east -o out --edition east.iso",
        "stage release land.toml -o out",
    ] {
        sandbox.line(line).succeeds();
    }
    assert_eq!(
        sandbox.read("out/SHA256SUMS"),
        sandbox.read("all/SHA256SUMS")
    );

    let west = "build land.toml --work work --edition west -o out";
    (sandbox
        .line(&format!("{west} --set clip=9,44,11,46"))
        .exits(1))
    .says("the project has changed");
    sandbox.write("land.osm", sandbox.read("made.osm"));
    (sandbox.line(west).exits(1)).says("land.osm has changed; run `kiwic stage cut`");
}

#[test]
fn a_mistake_in_an_edition_is_shown_at_its_line() {
    let sandbox = Sandbox::with_town();
    for (keys, options, message) in [
        ("name = '../up'", "", "map.toml:6:1"),
        ("name = 'A.iso'", "", "another edition has this name"),
        ("name = 'release'", "", "a file of its own"),
        ("clip = [1, 2, 3, 4]", "", "name"),
        (
            "name = 'b'\nvolume.titel = 'B'",
            "--edition b",
            "map.toml:7:8",
        ),
        (
            "name = 'b'\nrouting.levels = 99",
            "--edition b",
            "editions[1].routing.levels",
        ),
        (
            "name = 'b'\nversion = 1",
            "--edition b",
            "only the project itself",
        ),
        ("name = 'north'", "--edition nroth", "did you mean `north`?"),
    ] {
        let start = "version = 1\nsources = ['town.osm']\n[[editions]]\nname = 'a'\n[[editions]]";
        sandbox.write("map.toml", format!("{start}\n{keys}"));
        (sandbox
            .line(&format!("build map.toml -o out {options}"))
            .exits(2))
        .says(message);
    }
    (sandbox.line("build map.toml -o out.iso").exits(2)).says("--edition");
    (sandbox.line("stage ingest map.toml --work work").exits(2)).says("--edition");
    (sandbox.line("build town.osm -o out --edition a").exits(2)).says("has no [[editions]]");
}

#[test]
fn a_release_replaces_no_file_of_the_users() {
    let sandbox = Sandbox::with_town();
    sandbox.write(
        "map.toml",
        "version = 1\nsources = ['town.osm']\neditions = [{ name = 'a' }]",
    );
    for name in [
        "a.json",
        "a.failed.json",
        "a.refused.json",
        "release.json",
        "SHA256SUMS",
    ] {
        let path = sandbox.write(name, "{}");
        (sandbox.line("build map.toml -o .").exits(2)).says(&format!("{name} is in the way"));
        std::fs::remove_file(path).unwrap();
    }
    for report in [
        "map.toml",
        "town.osm",
        "out/a.json",
        "out/SHA256SUMS",
        "out/a/SPEC.KWI",
    ] {
        (sandbox
            .line(&format!("build map.toml -o out --report {report}"))
            .exits(2))
        .says("would replace");
    }
    assert_eq!(sandbox.names("."), ["map.toml", "town.osm"]);
}
