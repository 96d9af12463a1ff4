//! The entry points that build a whole project.

use std::fs;
use std::num::NonZeroUsize;
use std::path::Path;

use kiwic::{Fixture, Options, Project};
use kiwic_emit::media::DiscFiles;

use super::inputs::{each_named, with_one_replaced, written};
use super::samples::owned;
use super::{CROSSROADS, DESTINATIONS, EntryPoint, SMALL_MAP, TOWN, succeeds};

const RULES: &str = r#"version = 1
language = "en"
clip = [14.5, 35.8, 14.6, 36.0]
timed_restrictions = "never"
routing = { levels = 2, region_size = 512 }
layout = { parcel_list_type = 1, region_record_type = 1 }
volume.title = "Rules"
medium = { size = "650MiB", volume_id = "RULES", date = 2024-05-01 }

[profile]
speeds.primary = 70
fields.name = ["name:{language}", "name"]

[[profile.rules]]
when = { highway = ["resid*", "track"], name = "*" }
unless.oneway = "yes"
class = "tertiary"
level = 4
set = { speed = 30, toll = true }

[[profile.adjustments]]
when.name = "High*"
set.direction = "forward"
"#;

const FORM: &str = r#"version = 1
text = { charset = "ISO 8859-1", upper_case = true }
search.enabled = true
layout = { parcel_list_type = 100, block_files = true, region_level_expansion.hex = "0102 0304" }

[volume]
data_version = "07/12/21/01"
maker = { id = "0F613C00 3C357D00 0000 0722", text = "Maker" }
languages = ["UK English", "German"]
data_sets = ["A:2.64"]
headers = [{ record = 19, content.hex = "1919", file_name = "HWMAP.KWI" }]

[profile]
speed_words.slow = 20
places = [{ when.amenity = "*", category = "other", nameless = true }]
"#;

pub const PROJECT: EntryPoint = EntryPoint {
    name: "project",
    seeds: || vec![RULES.into(), FORM.into()],
    run: |bytes| {
        let folder = tempfile::tempdir().unwrap();
        let [path, map] = ["project.toml", "map.toml"].map(|name| folder.path().join(name));
        fs::write(&path, bytes).unwrap();
        fs::write(map, &CROSSROADS[..CROSSROADS.find("[[routes]]").unwrap()]).unwrap();
        Project::load(path).is_ok_and(|mut project| {
            project.set("sources", "['map.toml']").unwrap();
            build_and_verify(&project, folder.path())
        })
    },
};

pub const FIXTURE: EntryPoint = EntryPoint {
    name: "fixture",
    seeds: || {
        let search = "\n[[searches]]\nquery = '7 High St'\nnear = 'A'\nat = 'S'";
        let listed = [CROSSROADS, DESTINATIONS, search].concat();
        vec![CROSSROADS.into(), TOWN.into(), listed.into()]
    },
    run: |bytes| {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("map.toml");
        fs::write(&path, bytes).unwrap();
        let Ok(fixture) = Fixture::load(&path) else {
            return false;
        };
        // A drawing the size of a continent is valid, but its build would pass for a hang.
        let nodes: Vec<_> = String::from_utf8_lossy(bytes)
            .chars()
            .filter_map(|node| fixture.position(node))
            .collect();
        let is_near =
            |at: &[f64; 2]| (at[0] - nodes[0][0]).abs() + (at[1] - nodes[0][1]).abs() < 1.0;
        !nodes.iter().all(is_near)
            || build_and_verify(&Project::from_sources([path]), folder.path())
    },
};

pub const LAYERS: EntryPoint = EntryPoint {
    name: "layers",
    seeds: || each_named(&owned(DELIVERY)),
    run: |bytes| {
        let Some((_, files)) = with_one_replaced(&owned(DELIVERY), bytes) else {
            return false;
        };
        let folder = written(&files);
        let project = Project::load(folder.path().join("project.toml"));
        project.is_ok_and(|project| build_and_verify(&project, folder.path()))
    },
};

const DELIVERY: [(&str, &str); 9] = [
    (
        "project.toml",
        "version = 1\nclip = 'area.poly'\n[[sources]]\npath = 'overpass.json'
[[sources]]\npath = 'tagged.csv'\nextends = 'osm'
[[sources]]\npath = 'doors.geojson'\nas = 'address'
[[sources]]\npath = 'roads.csv'\nas = 'road'\nname = '{base} {kind}'
joins = [{ path = 'names.csv', key = 'id' }]\nroads = { id = 'id', restrictions = 'turns.csv' }",
    ),
    (
        "area.poly",
        "area\n1\n8.99 44.99\n9.02 44.99\n9.02 45.02\n8.99 45.02\nEND
!2\n9.002 44.99\n9.003 44.99\n9.003 45.005\n9.002 45.005\nEND\nEND\n",
    ),
    (
        "roads.csv",
        "WKT,id,maxspeed,left_from,left_to\n\"LINESTRING(500000 4983000,500400 4983000)\",1,50,1,19
\"LINESTRING(500400 4983000,500400 4983400)\",2,30 mph,2,8\n",
    ),
    (
        "roads.prj",
        r#"PROJCS["UTM",GEOGCS["ED50",DATUM["European_Datum_1950",SPHEROID["Intl",6378388,297],
TOWGS84[-87,-98,-121]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]],
PROJECTION["Transverse_Mercator"],PARAMETER["central_meridian",9],PARAMETER["scale_factor",0.9996],
PARAMETER["false_easting",500000],UNIT["metre",1]]"#,
    ),
    (
        "tagged.csv",
        r#"WKT,highway,natural,other_tags
"LINESTRING(9 45.01,9 45.015)",primary,,"""oneway""=>""yes"",""fee""=>NULL"
"LINESTRING(9 45.015,9.01 45.015)",service,,"{""lanes"":2,""name"":""Quay""}"
"LINESTRING(9.03 45.018,8.98 45.017)",,coastline,"#,
    ),
    ("names.csv", "id;base;kind\n1;Oak;Avenue\n2.0;Elm;Road\n"),
    ("turns.csv", "from,via,to,type\n1,,2,no\n"),
    (
        "doors.geojson",
        r#"{"type":"Feature","geometry":{"type":"Point","coordinates":[9.001,45.0]},
"properties":{"number":"10-14","street":"Oak Avenue","zip":9490,"city":"Ford"}}"#,
    ),
    (
        "overpass.json",
        r#"{"version":0.6,"generator":"Overpass API","elements":[{"type":"way","id":1,"nodes":[1,2],
"geometry":[{"lat":45.01,"lon":9.0},{"lat":45.01,"lon":9.01}],"tags":{"highway":"primary",
"maxspeed":"80","access:conditional":"no @ (weight>7.5)","maxheight":"3.5"}}]}"#,
    ),
];

pub const EDITIONS: EntryPoint = EntryPoint {
    name: "editions",
    seeds: || {
        let project = "version = 1\nsources = ['map.osm']
[[editions]]\nname = 'west'\nclip = [14.5, 35.8, 14.513, 36.0]\nvolume.title = 'West'
[[editions]]\nname = 'east.iso'\nclip = [14.512, 35.8, 14.6, 36.0]\nsearch.enabled = false";
        vec![project.into()]
    },
    run: |bytes| {
        let folder = written(&owned([("project.toml", bytes), ("map.osm", &SMALL_MAP)]));
        succeeds(folder.path(), "build ./project.toml -o ./out")
    },
};

/// Whatever a build accepts must give a disc without a fault.
fn build_and_verify(project: &Project, folder: &Path) -> bool {
    let (output, mut options) = (folder.join("disc.iso"), Options::default());
    options.threads = Some(NonZeroUsize::MIN);
    options.temp_dir = Some(folder.into());
    if kiwic::build(project, &output, &options).is_err() {
        return false;
    }
    let faults = kiwic_emit::verify(DiscFiles::open(&output).unwrap()).unwrap();
    assert!(faults.is_empty(), "{faults:?}");
    true
}
