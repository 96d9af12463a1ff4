//! Each parser of untrusted bytes, with a valid input to start from. The mutation test and the
//! fuzz targets in `.fuzz/` share this file.

#[path = "inputs.rs"]
mod inputs;
#[path = "samples.rs"]
mod samples;

use std::collections::BTreeMap;
use std::fs;
use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::LazyLock;

use kiwic::router::{Request, Router};
use kiwic::search::{Query, Searcher};
use kiwic::{Fixture, Options, Project};
use kiwic_emit::Image;
use kiwic_emit::index::{FILES, LOOKUP_FILE};
use kiwic_emit::media::{DiscFiles, MAIN_FILE};
use kiwic_ingest::{Class, Kind, Source, TreatAs};

use self::inputs::{each_named, one_folder, uncompressed, with_one_replaced, written};
use self::samples::{Files, owned};

const TOWN: &str = include_str!("../../examples/town/town.toml");
const CROSSROADS: &str = include_str!("../../examples/crossroads/crossroads.toml");

const DESTINATIONS: &str = "
[[areas]]\nnodes = 'BCDN'\nclass = 'park'\nname = 'Park'
[[addresses]]\nat = 'S'\nnumber = 7\nstreet = 'High Street'\ntown = 'Ford'
[[places]]\nat = 'D'\ncategory = 'fuel'\nname = 'Quick Stop'";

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

pub struct EntryPoint {
    pub name: &'static str,
    /// Valid inputs.
    pub seeds: fn() -> Vec<Vec<u8>>,
    /// Whether the input is accepted. It must not panic or hang either way.
    pub run: fn(&[u8]) -> bool,
}

pub const IMAGE: EntryPoint = EntryPoint {
    name: "image",
    seeds: || {
        let layouts = [
            &[][..],
            &["layout.parcel_list_type=1", "layout.region_record_type=1"],
            &["layout.parcel_list_type=2"],
        ];
        let without_index = |layout: &[&str]| {
            let settings = [layout, &["search.enabled=false"]].concat();
            built("out", &settings, &format!("out/{MAIN_FILE}"))
        };
        layouts.map(without_index).into()
    },
    run: |bytes| {
        let files = [
            (MAIN_FILE, bytes),
            ("METADATA.KWI", b"CHCD::=ISO 8859-1 ;"),
            ("SPEC.KWI", b"SUPERMETA::=A:1 ;"),
        ];
        read_disc(DiscFiles::from_memory(
            files.map(|(name, bytes)| (name.into(), bytes.into())),
        ))
    },
};

pub const ISO: EntryPoint = EntryPoint {
    name: "iso",
    seeds: || {
        let image = built(
            "disc.iso",
            &["layout.parcel_list_type=100", "layout.block_files=true"],
            "disc.iso",
        );
        vec![image[SYSTEM_AREA..].to_vec()]
    },
    run: |bytes| {
        DiscFiles::from_iso_bytes([&[0; SYSTEM_AREA], bytes].concat()).is_ok_and(read_disc)
    },
};

pub const OSM_XML: EntryPoint = EntryPoint {
    name: "osm_xml",
    seeds: || [CROSSROADS, TOWN].map(|map| source(map, "map.osm")).into(),
    run: |bytes| ingest(bytes, "map.osm"),
};

pub const OSM_PBF: EntryPoint = EntryPoint {
    name: "osm_pbf",
    seeds: || {
        let [small, large] = [CROSSROADS, TOWN].map(|map| source(map, "map.osm.pbf"));
        vec![uncompressed(&small), uncompressed(&large), small]
    },
    run: |bytes| ingest(bytes, "map.osm.pbf"),
};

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

pub const FORMATS: EntryPoint = EntryPoint {
    name: "formats",
    seeds: || each_named(&IN_FORMATS),
    run: |bytes| {
        one_folder(&IN_FORMATS, bytes).is_some_and(|(kind, files)| {
            let folder = written(&files);
            let mut source = Source::new(folder.path().join(&files[0].0));
            if !["gmns", "osm", "overpass", "overture"].contains(&kind) {
                source.treat_as = Some(TreatAs::Class(Kind::Feature(Class::Water)));
            }
            ingest_source(source)
        })
    },
};

/// The members are damaged before they are packed, so that the damage gets past the checksums.
pub const WORKBOOK: EntryPoint = EntryPoint {
    name: "workbook",
    seeds: || each_named(&WORKBOOKS),
    run: |bytes| {
        one_folder(&WORKBOOKS, bytes).is_some_and(|(kind, files)| {
            let members: Vec<_> = files.iter().map(|it| (&*it.0, &*it.1)).collect();
            let workbook = match kind {
                "xls" => members[0].1.into(),
                _ => samples::files::zip(&members),
            };
            let folder = written(&owned([(kind, workbook)]));
            survey(&Source::new(folder.path().join(kind))).is_some()
        })
    },
};

static IN_FORMATS: LazyLock<Files> = LazyLock::new(samples::formats);
static WORKBOOKS: LazyLock<Files> = LazyLock::new(samples::workbooks);

pub const CRS: EntryPoint = EntryPoint {
    name: "crs",
    seeds: || samples::SYSTEMS.map(Vec::from).into(),
    run: |bytes| {
        let folder = written(&owned([("a.csv", "x,y\n400000,300000\n")]));
        let mut source = Source::new(folder.path().join("a.csv"));
        source.crs = Some(String::from_utf8_lossy(bytes).into());
        survey(&source).is_some_and(|layer| layer.position.is_some())
    },
};

/// Each line is a tag, which a node, a way, a ring and a relation get.
pub const TAGS: EntryPoint = EntryPoint {
    name: "tags",
    seeds: || samples::TAGS.map(Vec::from).into(),
    run: |bytes| {
        let text = String::from_utf8_lossy(bytes);
        let tags = text.lines().filter_map(|line| line.split_once('='));
        let tags: String = tags
            .map(|(key, value)| {
                format!(
                    "<tag k='{key}' v='{value}'/>",
                    value = value.replace('\'', "&apos;")
                )
            })
            .collect();
        let map = format!(
            "<osm><node id='1' lon='9' lat='47'>{tags}</node><node id='2' lon='9.01' lat='47'/>
            <node id='3' lon='9' lat='47.01'>{tags}</node>
            <way id='1'><nd ref='1'/><nd ref='3'/>{tags}</way>
            <way id='2'><nd ref='1'/><nd ref='2'/><tag k='highway' v='primary'/></way>
            <way id='3'><nd ref='1'/><nd ref='2'/><nd ref='3'/><nd ref='1'/>{tags}</way>
            <relation id='1'><member type='way' ref='1' role='from'/><member type='node' ref='1' role='via'/>
            <member type='way' ref='2' role='to'/><member type='way' ref='3' role='outer'/>{tags}</relation></osm>"
        );
        ingest(map.as_bytes(), "map.osm")
    },
};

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

/// The commands that read what another maker's disc holds beside its map.
pub const OLD_DISC: EntryPoint = EntryPoint {
    name: "old_disc",
    seeds: || each_named(&OLD_FILES),
    run: |bytes| {
        with_one_replaced(&OLD_FILES, bytes).is_some_and(|(_, mut files)| {
            files.push(("map.osm".into(), SMALL_MAP.clone()));
            let folder = written(&files);
            let lines = [
                "inspect ./old",
                "diff --form ./old ./old",
                "init ./map.osm --like ./old -o ./project.toml",
            ];
            lines.map(|line| succeeds(folder.path(), line)) == [true; 3]
        })
    },
};

static SMALL_MAP: LazyLock<Vec<u8>> = LazyLock::new(|| source(CROSSROADS, "map.osm"));

static OLD_FILES: LazyLock<Files> = LazyLock::new(|| {
    let settings = [
        "search.enabled=false",
        "volume.headers=[{record=30,content.hex='3030'}]",
    ];
    let files = [MAIN_FILE, "METADATA.KWI", "SPEC.KWI"].map(|name| {
        let path = format!("old/{name}");
        let bytes = built("old", &settings, &path);
        (path, bytes)
    });
    [
        files.into(),
        owned([("old/LOADING.KWI", samples::loading())]),
    ]
    .concat()
});

pub const QUERY: EntryPoint = EntryPoint {
    name: "query",
    seeds: || {
        [
            "7 High St, Ford",
            "quik stop",
            "hıgh straße 7½ 東京",
            "fuel",
        ]
        .map(Vec::from)
        .into()
    },
    run: |bytes| {
        let image = Image::from_files(disc_with_index(|_| {})).unwrap();
        let mut query = Query::new(String::from_utf8_lossy(bytes));
        query.near = Some([14.51, 35.9]);
        Searcher::new(&image).unwrap().search(&query).is_ok()
    },
};

/// Each page of the look-up file gets its right checksum, so that damage reaches the decoders.
pub const LOOKUP: EntryPoint = EntryPoint {
    name: "lookup",
    seeds: || vec![INDEXED[LOOKUP_FILE].clone()],
    run: |bytes| {
        read_disc(disc_with_index(|file| {
            *file = bytes.into();
            // In so small an index, each section is one page.
            for (page, section) in file.chunks_exact_mut(1024).zip(0..) {
                let mut hasher = crc32fast::Hasher::new_with_initial(section);
                hasher.update(&page[..1020]);
                page[1020..].copy_from_slice(&hasher.finalize().to_be_bytes());
            }
        }))
    },
};

/// The files of the index that the standard describes.
pub const INDEX: EntryPoint = EntryPoint {
    name: "index",
    seeds: || {
        let mut files: Files = INDEXED.clone().into_iter().collect();
        files.retain(|(name, _)| FILES.contains(&name.as_str()) && name != LOOKUP_FILE);
        each_named(&files)
    },
    run: |bytes| {
        with_one_replaced(&Files::from_iter(INDEXED.clone()), bytes)
            .is_some_and(|(_, files)| read_disc(DiscFiles::from_memory(files)))
    },
};

static INDEXED: LazyLock<BTreeMap<String, Vec<u8>>> = LazyLock::new(|| {
    let names = [MAIN_FILE, "METADATA.KWI"].into_iter().chain(FILES);
    (names.map(|name| (name.into(), built("out", &[], &format!("out/{name}"))))).collect()
});

fn disc_with_index(change: impl FnOnce(&mut Vec<u8>)) -> DiscFiles {
    let mut files = INDEXED.clone();
    change(files.get_mut(LOOKUP_FILE).unwrap());
    DiscFiles::from_memory(files)
}

/// No reader looks at the first 16 sectors of an ISO image.
const SYSTEM_AREA: usize = 16 * 2048;

fn read_disc(files: DiscFiles) -> bool {
    let is_valid = kiwic_emit::verify(files.clone()).is_ok_and(|faults| faults.is_empty());
    if let Ok(image) = Image::from_files(files) {
        let request = Request::new([14.51, 35.901], [14.5133, 35.9018]);
        let _ = Router::new(&image).route(&request);
        let _ = image.form();
        if let Ok(mut searcher) = Searcher::new(&image) {
            let _ = searcher.search(&Query::new("7 hihg st"));
            let _ = searcher.search(&Query::nearest("fuel", request.from));
        }
    }
    is_valid
}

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

fn ingest(bytes: &[u8], name: &str) -> bool {
    let folder = written(&owned([(name, bytes)]));
    ingest_source(Source::new(folder.path().join(name)))
}

fn ingest_source(source: Source) -> bool {
    let mut settings = kiwic_ingest::Settings::default();
    settings.sources.push(source);
    kiwic_ingest::ingest(&settings, &Default::default()).is_ok()
}

fn survey(source: &Source) -> Option<kiwic_ingest::LayerSurvey> {
    let mut layers = kiwic_ingest::survey(source, &Default::default()).ok()?;
    layers.pop().filter(|layer| layer.rows > 0)
}

/// Runs a command, in which `./` stands for the folder. A fuzzer sees only its own process.
fn succeeds(folder: &Path, line: &str) -> bool {
    let words = line.split(' ').map(|word| match word.strip_prefix("./") {
        Some(name) => folder.join(name),
        None => word.into(),
    });
    #[cfg(fuzzing)]
    return kiwic::succeeds(words);
    #[cfg(not(fuzzing))]
    {
        let run = super::run(std::process::Command::new(env!("CARGO_BIN_EXE_kiwic")).args(words));
        assert!(matches!(run.status, Some(0..=3)), "{}", run.stderr);
        run.status == Some(0)
    }
}

fn built(output: &str, settings: &[&str], file: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    Fixture::parse(&[CROSSROADS, DESTINATIONS].concat())
        .unwrap()
        .build(folder.path().join(output), settings)
        .unwrap();
    fs::read(folder.path().join(file)).unwrap()
}

fn source(map: &str, name: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    Fixture::parse(map).unwrap().write_source(&path).unwrap();
    fs::read(path).unwrap()
}
