//! OpenStreetMap sources. All of a build's files share one id space, so they may overlap.
//!
//! Each file is decoded once, in parallel: node positions go to a table, and ways go to a spill
//! store with their tags already classified. Ways and relations are then resolved in id order,
//! so neither the files' order nor that of their elements changes the result.

mod areas;
mod element;
mod intake;
mod meaning;
mod multipolygon;
mod node_table;
mod pbf;
mod protobuf;
mod relations;
mod restriction;
mod restriction_tags;
mod ways;
mod xml;

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use intake::{Block, Tags};
use meaning::TaggedNode;
use node_table::NodeTable;
use relations::{Relation, Relations};

use super::collector::{Collector, Harvest};
use crate::network::Mark;
use crate::profile::{DRIVING, SPEEDS};
use crate::work::memory::Needs;
use crate::work::progress::Progress;
use crate::work::spill::{Spill, codec};
use crate::{
    Error, Feature, Geometry, Profile, Resources, Result, Settings, Source, SourceId, Statistics,
};

const MAP_RULES: &str = include_str!("../../../profiles/osm.toml");
const ROAD_RULES: &str = include_str!("../../../profiles/osm_roads.toml");
const FIRST_DRAWING_RULES: &str = include_str!("../../../profiles/first_drawing_roads.toml");

/// The built-in profile for OpenStreetMap tags.
pub(crate) fn profile() -> Result<Profile> {
    Profile::layered(&[MAP_RULES, SPEEDS, DRIVING, ROAD_RULES])
}

/// What the tags of a source mean.
fn tags_of(source: &Source, settings: &Settings) -> Result<Tags> {
    let base = match source.is_first_drawing {
        true => Profile::layered(&[MAP_RULES, FIRST_DRAWING_RULES])?,
        false => profile()?,
    };
    let mut tags = Tags::new(&base.overridden_by(&settings.profile), settings);
    if source.is_first_drawing {
        tags.classifier.serve_first_drawings();
    }
    Ok(tags)
}

/// Whether a file's name says that it is OpenStreetMap data.
pub fn has_osm_name(path: &Path) -> bool {
    let name = path
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    let stem = [".gz", ".bz2"]
        .iter()
        .find_map(|suffix| name.strip_suffix(suffix))
        .unwrap_or(&name);
    [".pbf", ".osm", ".osc", ".osh"]
        .iter()
        .any(|suffix| stem.ends_with(suffix))
}

/// Whether a file's name or first bytes say that it is OpenStreetMap data.
pub(crate) fn claims(path: &Path) -> Result<bool> {
    if has_osm_name(path) {
        return Ok(true);
    }
    if path.is_dir() {
        return Ok(false);
    }
    let mut file = BufReader::new(File::open(path).map_err(Error::file(path))?);
    if pbf::starts(file.fill_buf().map_err(Error::file(path))?) {
        return Ok(true);
    }
    let mut start = Vec::new();
    // A file that does not unpack is left for its own reader to explain.
    let _ = xml::plain_text(file).and_then(|text| text.take(2048).read_to_end(&mut start));
    let start = start.trim_ascii_start();
    Ok(start.starts_with(b"<") && start.windows(4).any(|bytes| bytes == b"<osm"))
}

/// Reads all of a build's OpenStreetMap files into the collector.
pub(crate) fn read(
    sources: &[&Source],
    settings: &Settings,
    resources: &Resources,
    progress: &Progress,
    collector: &mut Collector,
) -> Result<()> {
    if sources.is_empty() {
        return Ok(());
    }
    let mut store = Store {
        nodes: NodeTable::default(),
        tagged_nodes: resources.spill(),
        ways: resources.spill(),
        relations: Vec::new(),
        needs: &mut collector.needs,
        statistics: &mut collector.statistics,
        resources,
    };
    for (number, source) in sources.iter().enumerate() {
        let (path, tags) = (source.path.as_path(), tags_of(source, settings)?);
        let mut file = BufReader::with_capacity(
            1 << 16,
            progress.reading(File::open(path).map_err(Error::file(path))?),
        );
        let start = file.fill_buf().map_err(Error::file(path))?;
        let (input, take) = (
            intake::Input {
                path,
                number,
                tags: &tags,
            },
            |block| store.take(block),
        );
        if start.is_empty() {
            return Err(Error::in_source(path, "the file is empty"));
        } else if pbf::starts(start) {
            pbf::read(file, input, take)?;
        } else if path
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("pbf"))
            && !xml::starts(start)
        {
            return Err(Error::in_source(
                path,
                "not an OpenStreetMap PBF file: it does not start with an OSMHeader block",
            ));
        } else if [".pbf.gz", ".pbf.bz2"]
            .iter()
            .any(|end| path.to_string_lossy().ends_with(end))
        {
            return Err(Error::in_source(
                path,
                "a PBF file is read only as it is; unpack it first",
            ));
        } else {
            xml::read(file, input, take)?;
        }
    }
    store.needs.check(resources)?;
    let Store {
        mut nodes,
        tagged_nodes,
        ways,
        relations,
        ..
    } = store;
    let (tagged_nodes, ways) = (tagged_nodes.finish()?, ways.finish()?);
    nodes.finish(&mut collector.statistics.notices)?;

    for batch in tagged_nodes.batches() {
        add_nodes(&batch?, &nodes, collector)?;
    }
    let relations = Relations::new(relations);
    let members = ways::resolve(&ways, &nodes, &relations, progress, collector)?;
    relations.resolve(&members, &nodes, collector)?;
    collector.road_map.positions = nodes.into_positions();
    Ok(())
}

/// What the files hold, until all of them are read.
struct Store<'a> {
    nodes: NodeTable,
    tagged_nodes: Spill,
    ways: Spill,
    relations: Vec<Relation>,
    needs: &'a mut Needs,
    statistics: &'a mut Statistics,
    resources: &'a Resources,
}

impl Store<'_> {
    fn take(&mut self, block: Block) -> Result<()> {
        self.statistics.osm_nodes += block.counts.nodes;
        self.statistics.osm_ways += block.counts.ways;
        self.statistics.osm_relations += block.counts.relations;
        self.statistics.notices.merge(block.notices);
        self.needs.add(&block.needs);
        // Over budget, the rest is only counted, so that the refusal can name the size needed.
        if !self.needs.may_fit(self.resources) {
            return Ok(());
        }
        self.nodes.extend(&block.node_ids, &block.positions);
        self.relations.extend(block.relations);
        self.tagged_nodes.push(block.tagged_nodes)?;
        self.ways.push(block.ways)
    }
}

fn add_nodes(
    batch: &crate::work::spill::Batch,
    nodes: &NodeTable,
    collector: &mut Collector,
) -> Result<()> {
    let mut harvest = Harvest::new(collector.clip);
    let (mut finder, mut before) = (nodes.finder(), None);
    for (key, bytes) in batch
        .records()
        .filter(|&(key, _)| before.replace(key) != Some(key))
    {
        let (id, node) = (
            element::id_of(key),
            codec::decode_compact::<TaggedNode>(bytes)?,
        );
        let Some(vertex) = finder.find(id) else {
            continue;
        };
        let road_map = &mut collector.road_map;
        if node.spot != Default::default() {
            road_map.marks.push(Mark {
                vertex,
                spot: node.spot,
            });
        }
        let doubts = node.doubts.into_iter();
        road_map
            .doubts
            .extend(doubts.map(|doubt| (vertex, SourceId::Node(id), doubt)));
        road_map.exits.extend(node.exit.map(|exit| (vertex, exit)));
        for (class, max_level) in node.label.classes() {
            let feature = Feature::new(
                SourceId::Node(id),
                class,
                Geometry::Point(nodes.position(vertex)),
            );
            harvest.add(node.label.on(feature, max_level));
        }
    }
    collector.take(harvest)
}
