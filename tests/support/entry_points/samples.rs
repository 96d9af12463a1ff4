//! Valid sources for the entry points to start from.

use std::fs;

#[allow(dead_code, reason = "a link to the writers of ingest's own tests")]
#[path = "../source_files.rs"]
pub mod files;

/// Files by their paths.
pub type Files = Vec<(String, Vec<u8>)>;

pub fn owned<const N: usize>(files: [(&str, impl Into<Vec<u8>>); N]) -> Files {
    (files.map(|(name, bytes)| (name.into(), bytes.into()))).into()
}

/// One in each notation.
pub const SYSTEMS: [&str; 7] = [
    "urn:ogc:def:crs:EPSG::27700",
    "+init=epsg:31467 +towgs84=598,73,418,0.2,0.04,-2.4,6.7 +units=m",
    "+proj=lcc +lat_1=49 +lat_2=44 +lat_0=46.5 +lon_0=3 +x_0=700000 +datum=NAD27 +pm=paris",
    "+proj=omerc +lat_0=4 +lonc=115 +alpha=53 +gamma=53 +k=0.99 +a=6377298 +rf=300 +nadgrids=@null",
    r#"COMPD_CS["Both",PROJCS["Grid",GEOGCS["ED50",DATUM["D_European_1950",SPHEROID["Intl",6378388,297]],
PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]],PROJECTION["Albers"],
PARAMETER["standard_parallel_1",43],PARAMETER["standard_parallel_2",62],PARAMETER["central_meridian",9],
UNIT["foot",0.3048],AXIS["X",EAST],AXIS["Y",NORTH],AUTHORITY["EPSG","23032"]]]"#,
    r#"BOUNDCRS[SOURCECRS[PROJCRS["Grid",BASEGEOGCRS["Old",DATUM["Old",ELLIPSOID["Bessel",6377397,299.15]]],
CONVERSION["Own",METHOD["Oblique Stereographic"],PARAMETER["Latitude of natural origin",52,
ANGLEUNIT["degree",0.0174532925199433]]],CS[Cartesian,2],LENGTHUNIT["metre",1]]],
TARGETCRS[GEOGCRS["WGS 84",DATUM["WGS 84",ELLIPSOID["WGS 84",6378137,298.257223563]]]],
ABRIDGEDTRANSFORMATION["Shift",METHOD["Geocentric translations"],PARAMETER["X-axis translation",565],
PARAMETER["Y-axis translation",50],PARAMETER["Z-axis translation",465]]]"#,
    r#"{"type":"ProjectedCRS","name":"Grid","base_crs":{"id":{"authority":"EPSG","code":4258},
"datum":{"name":"ETRS89","ellipsoid":{"semi_major_axis":6378137,"inverse_flattening":298.257222101}}},
"conversion":{"method":{"name":"Transverse Mercator"},"parameters":[{"name":"False easting",
"value":500,"unit":{"type":"LinearUnit","conversion_factor":1000}}]},
"coordinate_system":{"axis":[{"direction":"east","unit":"metre"},{"direction":"north"}]}}"#,
];

pub const TAGS: [&str; 4] = [
    "highway=primary\nname=High Street\nref=A 1;E 5\nmaxspeed=30 mph\nmaxspeed:forward=DE:urban
maxheight=12'6\"\nmaxweight=3,5 t\nmaxwidth=210 cm\ndestination=Ford;Ash\nlayer=-1",
    "highway=residential\nmotor_vehicle:conditional=no @ (Mo-Fr 07:00-09:00; weight>7.5); yes @ wet
oneway:conditional=-1 @ Su\nbarrier=gate\ntype=restriction\nrestriction:conditional=no_left_turn @ Sa
except=bus;motorcar",
    "route=ferry\nmotorcar=yes\nduration=1:30\nplace=town\nname=Ford\npopulation=12,500 (2011)",
    "addr:housenumber=10-14;7a\naddr:street=Oak Avenue\naddr:interpolation=even\naddr:postcode=9490
amenity=fuel\nname=Quick Stop\ntype=boundary\nboundary=administrative\nadmin_level=8",
];

const SHAPES: [files::Named; 4] = [
    (
        "MULTIPOLYGON(((9 47,9 47.1,9.1 47.1,9 47),(9.01 47.05,9.02 47.05,9.02 47.06,9.01 47.05)))",
        "Große See",
    ),
    ("MULTILINESTRING((9 47,9.01 47),(9 47,9 47.01))", "Brook"),
    ("LINESTRING(9.02 47,9.03 47.01)", "Race"),
    ("POINT(9 47)", "Well"),
];

const SHEET: &str = "Towns in May\n\nname|x|y\nAsh|8.5|50.5\nÖl|8.25|50.125";

const CURVES: &str = "name;WKT
Bend;COMPOUNDCURVE Z (CIRCULARSTRING Z (9 47 5,9.01 47.01 5,9.02 47 5),(9.02 47 5,9.03 47 5))
Pond;SRID=4326 GEOMETRYCOLLECTION(CURVEPOLYGON(CIRCULARSTRING(9 47,9.01 47,9 47)),POINT EMPTY)
Race;0102000000020000000000000000002240000000000080474000000000001022400000000000804740
";

const FEATURES: &str = r#"{"type":"FeatureCollection","crs":{"type":"name","properties":{"name":"EPSG:4258"}},
"features":[{"type":"Feature","id":1,"properties":{"name":"Gro\u00dfe See","n":[{}]},"geometry":
{"type":"MultiPolygon","coordinates":[[[[9,47,5],[9,47.1,5],[9.1,47,5],[9,47,5]]]]}}]}"#;

const SEGMENT: &str = r#"{"id":"a","geometry":{"type":"LineString","coordinates":[[9,47],[9.01,47],[9.02,47]]},
"properties":{"subtype":"road","class":"primary","names":{"primary":"High Street"},"routes":[{"ref":"7"}],
"connectors":[{"connector_id":"w","at":0},{"connector_id":"x","at":0.5},{"connector_id":"e","at":1}],
"speed_limits":[{"max_speed":{"value":30,"unit":"mph"},"between":[0.25,0.75]}],
"access_restrictions":[{"access_type":"denied","when":{"heading":"backward","mode":["car"],
"vehicle":[{"dimension":"height","comparison":"greater_than","value":3,"unit":"m"}]}}],
"prohibited_transitions":[{"sequence":[{"connector_id":"x","segment_id":"a"}],"final_heading":"forward"}]}}"#;

const OVERPASS: &str = r#"{"version":0.6,"generator":"Overpass API","elements":[
{"type":"node","id":1,"lat":47,"lon":9,"tags":{"place":"town","name":"F\u00f6rd"}},
{"type":"node","id":2,"lat":47,"lon":9.01},{"type":"way","id":1,"nodes":[1,2],"tags":{"highway":"primary"}},
{"type":"relation","id":1,"tags":{"type":"multipolygon","natural":"water"},"members":[{"type":"way","ref":2,
"role":"outer","geometry":[{"lat":47,"lon":9},{"lat":47.1,"lon":9},{"lat":47,"lon":9.1},{"lat":47,"lon":9}]}]}]}"#;

/// Each source has a folder, and is named by the first file in it.
pub fn formats() -> Files {
    let folder = tempfile::tempdir().unwrap();
    let database = folder.path().join("a.gpkg");
    let empty = rusqlite::Connection::open(&database).unwrap();
    // Small pages leave less padding to damage in vain.
    empty
        .execute_batch("PRAGMA page_size = 512; VACUUM")
        .unwrap();
    files::geopackage(&database, 4326, &[("lakes", &SHAPES)]);
    let ring = [[9.0, 47.0], [9.0, 47.1], [9.1, 47.0], [9.0, 47.0]];
    let shapes = files::shp(&[files::shape(15, &[&ring]), files::shape(3, &[&ring[..2]])]);
    let table = files::dbf(0x57, &[b"Lake", b"Brook"]);
    let archive = files::zip(&[("a/Lakes.SHP", &shapes), ("a/lakes.dbf", &table)]);
    let geo = r#"{"primary_column":"outline","columns":{"outline":{"encoding":"WKB","crs":"EPSG:4258"}}}"#;
    let binary = owned([
        ("fgb/a.fgb", files::flatgeobuf(&SHAPES[..1])),
        ("lines/a.fgb", files::flatgeobuf(&SHAPES[1..3])),
        (
            "parquet/a.parquet",
            files::parquet("outline", Some(geo), &SHAPES),
        ),
        ("gpkg/a.gpkg", fs::read(database).unwrap()),
        ("shp/a.shp", shapes),
        ("shp/a.dbf", table),
        ("shp/a.cpg", "1252".into()),
        ("zip/a.zip", archive),
        ("gz/a.geojson.gz", files::gzip(FEATURES.as_bytes())),
        ("osm/a.zip", files::zip(&[("a.json", OVERPASS.as_bytes())])),
    ]);
    let text = owned([
        ("csv/a.csv", CURVES),
        ("geojson/a.geojson", FEATURES),
        ("overture/a.geojsonl", &SEGMENT.replace('\n', "")),
        ("overpass/a.json", OVERPASS),
        (
            "gmns/link.csv",
            "link_id,from_node_id,to_node_id,directed,geometry_id,dir_flag,free_speed,allowed_uses
out,1,2,1,g,1,25,ALL\non,2,3,0,,0,25,\"AUTO, BIKE\"\n",
        ),
        ("gmns/config.csv", "speed,crs\nmph,3857\n"),
        (
            "gmns/node.csv",
            "node_id,x_coord,y_coord\n1,0,0\n2,300,0\n3,600,90\n",
        ),
        (
            "gmns/geometry.csv",
            "geometry_id,geometry\ng,\"LINESTRING(0 0,90 90,300 0)\"\n",
        ),
        (
            "gmns/movement.csv",
            "mvmt_id,node_id,ib_link_id,ob_link_id\n1,2,out,on\n",
        ),
    ]);
    [binary, text].concat()
}

/// Each workbook has a folder, which holds the file or the members of its archive.
pub fn workbooks() -> Files {
    let archives = [
        ("xlsx", files::xlsx(&[("Towns", SHEET)])),
        ("xlsb", files::xlsb(SHEET)),
        ("ods", files::ods(SHEET)),
    ];
    let mut all = owned([("xls/a.xls", files::xls(SHEET))]);
    for (kind, bytes) in archives {
        let mut archive = zip::ZipArchive::new(std::io::Cursor::new(bytes)).unwrap();
        for place in 0..archive.len() {
            let name = archive.file_names_raw().nth(place).unwrap();
            let (name, mut bytes) = (format!("{kind}/{}", name.escape_ascii()), Vec::new());
            std::io::copy(&mut archive.by_index(place).unwrap(), &mut bytes).unwrap();
            all.push((name, bytes));
        }
    }
    all.extend(owned([
        (
            "xlsx/xl/sharedStrings.xml",
            r#"<sst uniqueCount="1"><si><r><t>Ash</t></r></si></sst>"#,
        ),
        (
            "xlsx/xl/styles.xml",
            r#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="d.m.yy"/></numFmts>
<cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs></styleSheet>"#,
        ),
    ]));
    all
}

/// The table of a head unit's program, with one module.
pub fn loading() -> Vec<u8> {
    let system = b"\0\x01\0\0MAKER\0\0\0\0\0\0\0\0\x01\0\0";
    [&system[..], b"\x01\0\0\0Main", &[0; 312]].concat()
}
