//! OpenStreetMap sources. All of a build's files share one id space, so they may overlap.
//!
//! Each file is decoded once, in parallel: node positions go to a table, and ways go to a spill
//! store with their tags already classified. Ways and relations are then resolved in id order,
//! so neither the files' order nor that of their elements changes the result.

mod addresses;
mod areas;
mod element;
mod files;
mod intake;
mod meaning;
mod multipolygon;
mod nesting;
mod node_table;
mod pbf;
mod places;
mod protobuf;
mod relations;
mod restriction;
mod restriction_tags;
mod textual;
mod ways;

use addresses::Addresses;
pub(crate) use files::claims;
pub use files::has_osm_name;
use intake::{Block, Tags};
use meaning::TaggedNode;
use node_table::NodeTable;
use places::PlaceNodes;
use relations::{Relation, Relations};

use super::collector::{Collector, Harvest};
use crate::network::Mark;
use crate::profile::{DRIVING, SPEEDS};
use crate::work::memory::Needs;
use crate::work::progress::Progress;
use crate::work::spill::{Spill, codec};
use crate::{
    Feature, Geometry, Profile, Resources, Result, Settings, Source, SourceId, Statistics,
};

const MAP_RULES: &str = include_str!("../../../profiles/osm.toml");
const ROAD_RULES: &str = include_str!("../../../profiles/osm_roads.toml");
const SEARCH_RULES: &str = include_str!("../../../profiles/osm_search.toml");
const FIRST_DRAWING_RULES: &str = include_str!("../../../profiles/first_drawing_roads.toml");

/// The built-in profile for OpenStreetMap tags.
pub(crate) fn profile() -> Result<Profile> {
    Profile::layered(&[MAP_RULES, SPEEDS, DRIVING, ROAD_RULES, SEARCH_RULES])
}

/// What the tags of a source mean.
fn tags_of(source: &Source, settings: &Settings) -> Result<Tags> {
    let base = match source.is_first_drawing {
        true => Profile::layered(&[MAP_RULES, FIRST_DRAWING_RULES, SEARCH_RULES])?,
        false => profile()?,
    };
    let mut tags = Tags::new(&base.overridden_by(&settings.profile), settings);
    if source.is_first_drawing {
        tags.classifier.serve_first_drawings();
    }
    Ok(tags)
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
        interpolated: Vec::new(),
        needs: &mut collector.needs,
        statistics: &mut collector.statistics,
        resources,
    };
    let mut numbers = 0..;
    for source in sources {
        let file = (source.path.as_path(), &tags_of(source, settings)?);
        files::read(file, &mut numbers, progress, |block| store.take(block))?;
    }
    store.needs.check(resources)?;
    let Store {
        mut nodes,
        tagged_nodes,
        ways,
        relations,
        interpolated,
        ..
    } = store;
    let (tagged_nodes, ways) = (tagged_nodes.finish()?, ways.finish()?);
    nodes.finish(&mut collector.statistics.notices)?;

    let relations = Relations::new(relations);
    let mut addresses = Addresses::new(&relations, interpolated, &ways)?;
    let mut places = PlaceNodes::default();
    for batch in tagged_nodes.batches() {
        add_nodes(&batch?, &nodes, (&mut places, &mut addresses), collector)?;
    }
    let members = ways::resolve(
        &ways,
        (&nodes, &places),
        (&relations, &addresses),
        progress,
        collector,
    )?;
    relations.resolve(&members, (&nodes, &places), &addresses, collector)?;
    collector.road_map.positions = nodes.into_positions();
    Ok(())
}

/// What the files hold, until all of them are read.
struct Store<'a> {
    nodes: NodeTable,
    tagged_nodes: Spill,
    ways: Spill,
    relations: Vec<Relation>,
    interpolated: Vec<i64>,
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
        self.interpolated.extend(block.interpolated);
        self.tagged_nodes.push(block.tagged_nodes)?;
        self.ways.push(block.ways)
    }
}

fn add_nodes(
    batch: &crate::work::spill::Batch,
    nodes: &NodeTable,
    (places, addresses): (&mut PlaceNodes, &mut Addresses),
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
        if let Some(entry) = node.entry {
            addresses.add_node(id, *entry, nodes.position(vertex), &mut harvest);
        }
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
            places.add(id, class, &node.label.name, nodes.position(vertex));
            harvest.add(node.label.on(feature, max_level));
        }
    }
    collector.take(harvest)
}
