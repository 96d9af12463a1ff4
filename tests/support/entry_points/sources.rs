//! The entry points that read one source.

use std::sync::LazyLock;

use kiwic_ingest::{Class, Kind, Source, TreatAs};

use super::inputs::{each_named, one_folder, uncompressed, written};
use super::samples::{self, Files, owned};
use super::{CROSSROADS, EntryPoint, TOWN, source};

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
