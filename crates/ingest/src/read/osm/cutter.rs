//! Decodes OpenStreetMap files once, and writes a cutting for each of several clip areas.
//!
//! An area gets every way and relation that may reach into it, whole, their nodes, and the places
//! round it. What has no position goes to all areas, since a plain build of any would count it as a
//! fault.

use std::collections::BTreeSet;
use std::path::Path;

use bincode::{BorrowDecode, Encode};

use super::cutting::{Item, Writer};
use super::element::{Element, Member, Role};
use super::files;
use super::node_table::{Finder, NodeTable};
use super::protobuf::sums;
use super::records::{self, PackedTags, RawRelation, RawWay, push_note};
use super::store::Store;
use super::tags::Tags;
use super::whereabouts::Whereabouts;
use crate::model::extent::Window;
use crate::model::reach::Reach;
use crate::profile::Key;
use crate::work::progress::Progress;
use crate::work::spill::{Batch, Sorted, Spill};
use crate::work::{memory, parallel};
use crate::{Position, Resources, Result, Settings, Statistics};

/// The nodes that are written at a time.
const NODES_AT_ONCE: usize = 4096;

/// What memory holds for each page of the node table: its first id, and its whereabouts.
const BYTES_FOR_A_PAGE: u64 = 32;
/// Up to this, the editions need more than the cut, and a refusal here would only come before theirs.
const SMALL_INDEX: u64 = 16 << 20;

/// A node is tested only against the areas in its strip of longitude, about a tenth of a degree.
const STRIP_BITS: u32 = 20;

/// One cutting to be made.
pub(crate) struct Area<'a> {
    pub settings: &'a Settings,
    pub window: Window,
    pub path: &'a Path,
}

/// A way's note to a relation that it is a member of.
#[derive(Encode, BorrowDecode)]
struct MemberWay<'a> {
    id: i64,
    /// A box round the way, which has gone to each area that the box reaches.
    reach: Reach,
    way: RawWay<'a>,
}

/// The ids of the nodes of interpolation lines that cross an area's edge, each with that area.
/// A relation that lies wholly outside may give such a node the street of the houses inside.
type LineEnds = BTreeSet<(i64, usize)>;

/// What a worker found for each area, and its notes to other elements.
struct Shares<'a> {
    windows: &'a [Window],
    items: Vec<Batch>,
    /// To each node that an area needs although it lies outside, the number of that area.
    to_nodes: Batch,
    to_relations: Batch,
    line_ends: LineEnds,
}

impl<'a> Shares<'a> {
    fn new(windows: &'a [Window]) -> Self {
        Self {
            windows,
            items: windows.iter().map(|_| Batch::default()).collect(),
            to_nodes: Batch::default(),
            to_relations: Batch::default(),
            line_ends: LineEnds::new(),
        }
    }

    fn areas(&self, reach: Reach) -> impl Iterator<Item = usize> + Clone + use<'a> {
        let windows = self.windows;
        (0..windows.len()).filter(move |&area| !reach.misses(windows[area]))
    }

    fn add_nodes(&mut self, area: usize, nodes: &[(i64, Position)]) {
        let window = self.windows[area];
        for &(id, _) in nodes.iter().filter(|it| !window.holds(it.1)) {
            push_note(&mut self.to_nodes, id, &area);
        }
    }

    /// Whether a box crosses no area's edge, as most do. If so, it is as good as any box within it.
    fn is_clear(&self, reach: Reach) -> bool {
        reach.corners().is_some_and(|corners| {
            (self.areas(reach)).all(|area| self.windows[area].holds_box(corners))
        })
    }

    fn add_ways(
        &mut self,
        batch: &Batch,
        finder: &mut Finder,
        (whereabouts, interpolating): (&Whereabouts, &[Key]),
    ) -> Result<()> {
        let mut nodes = Vec::new();
        records::each(
            batch,
            |id, way: Option<RawWay>, relations: &mut Vec<i64>| {
                let Some(way) = way else { return Ok(()) };
                nodes.clear();
                let mut reach = whereabouts.of(sums(way.nodes));
                // The box is of no use if the files lack all of the way's nodes.
                let first = sums(way.nodes).next().unwrap_or_default();
                if !self.is_clear(reach) || finder.find(first)?.is_none() {
                    reach = locate(sums(way.nodes), finder, &mut nodes)?;
                }
                for area in self.areas(reach) {
                    Item::Way(way).push(id, &mut self.items[area]);
                    self.add_nodes(area, &nodes);
                    if !nodes.is_empty() && way.tags.has_any(interpolating) {
                        let outside = nodes.iter().filter(|it| !self.windows[area].holds(it.1));
                        self.line_ends.extend(outside.map(|it| (it.0, area)));
                    }
                }
                for &relation in relations.iter() {
                    push_note(
                        &mut self.to_relations,
                        relation,
                        &MemberWay { id, reach, way },
                    );
                }
                Ok(())
            },
        )
    }

    fn areas_of_relation(
        &self,
        relation: &RawRelation,
        ways: &[MemberWay],
        [of_ways, of_nodes]: [Reach; 2],
    ) -> BTreeSet<usize> {
        // Where a street's house lies is not known, if that is a relation too.
        let is_house = |it: &Member| (it.element, it.role) == (Element::Relation, Role::House);
        if relation.members.iter().any(is_house) || ways.iter().any(|it| it.reach.is_empty()) {
            return (0..self.windows.len()).collect();
        }
        // The ways alone may reach further: to a pole that they go round.
        let by_ways = self.areas(of_ways).filter(|_| !of_ways.is_empty());
        self.areas(of_ways.with(of_nodes)).chain(by_ways).collect()
    }

    fn add_relations(&mut self, batch: &Batch, finder: &mut Finder, ends: &LineEnds) -> Result<()> {
        let (mut own_nodes, mut nodes) = (Vec::new(), Vec::new());
        records::each(
            batch,
            |id, relation: Option<RawRelation>, ways: &mut Vec<MemberWay>| {
                let Some(relation) = relation.filter(|it| !it.tags.bytes.is_empty()) else {
                    return Ok(());
                };
                let of_kind = |kind| relation.members.iter().filter(move |it| it.element == kind);
                let of_nodes = locate(
                    of_kind(Element::Node).map(|it| it.id),
                    finder,
                    &mut own_nodes,
                )?;
                let mut of_ways =
                    (ways.iter().map(|it| it.reach)).fold(Reach::default(), Reach::with);
                if !self.is_clear(of_ways.with(of_nodes)) {
                    of_ways = Reach::default();
                    for it in ways.iter() {
                        of_ways = of_ways.with(locate(sums(it.way.nodes), finder, &mut nodes)?);
                    }
                }
                let mut areas = self.areas_of_relation(&relation, ways, [of_ways, of_nodes]);
                for &(node, _) in &own_nodes {
                    areas.extend(ends.range((node, 0)..=(node, usize::MAX)).map(|it| it.1));
                }
                let item = Item::Relation(relation);
                for area in areas {
                    item.push(id, &mut self.items[area]);
                    self.add_nodes(area, &own_nodes);
                    let window = self.windows[area];
                    for it in ways.iter().filter(|it| it.reach.misses(window)) {
                        Item::Way(it.way).push(it.id, &mut self.items[area]);
                        locate(sums(it.way.nodes), finder, &mut nodes)?;
                        self.add_nodes(area, &nodes);
                    }
                }
                Ok(())
            },
        )
    }

    fn write(&self, writers: &mut [Writer]) -> Result<()> {
        (writers.iter_mut().zip(&self.items)).try_for_each(|(writer, items)| writer.write(items))
    }
}

/// Fills `nodes` with those of the ids that the files have.
fn locate(
    ids: impl Iterator<Item = i64>,
    finder: &mut Finder,
    nodes: &mut Vec<(i64, Position)>,
) -> Result<Reach> {
    let (ids, mut found) = (Vec::from_iter(ids), Vec::new());
    finder.find_all(&ids, &mut found)?;
    nodes.clear();
    nodes.extend((ids.into_iter().zip(found)).filter_map(|(id, found)| Some((id, found?.1))));
    Ok(Reach::of(nodes.iter().map(|node| node.1)))
}

pub(crate) fn cut(sources: &[&Path], areas: &[Area], resources: &Resources) -> Result<()> {
    let (tags, interpolating) = Tags::for_cutting(areas.iter().map(|area| area.settings))?;
    let progress = Progress::new(sources.iter().copied(), resources);
    let mut statistics = Statistics::default();
    let mut store = Store::fill(resources, &mut statistics, |take| {
        let mut numbers = 0..;
        (sources.iter())
            .try_for_each(|path| files::read((path, &tags), &mut numbers, &progress, &mut *take))
    })?;
    let index_bytes = BYTES_FOR_A_PAGE * store.nodes.page_count() as u64;
    if index_bytes > SMALL_INDEX {
        memory::check_unpaged(index_bytes, resources)?;
    }
    let writers = areas
        .iter()
        .map(|it| Writer::create(it.path, &tags, &statistics));
    let mut writers = writers.collect::<Result<Vec<_>>>()?;
    let windows: Vec<_> = areas.iter().map(|area| area.window).collect();

    let mut relations = resources.spill();
    ask_members(&store.relations.finish()?, &mut store.ways, &mut relations)?;
    let (ways, finder) = (store.ways.finish()?, || store.nodes.finder());
    let whereabouts = Whereabouts::new(&store.nodes)?;
    let work = |finder: &mut Finder, batch: Batch| {
        let mut shares = Shares::new(&windows);
        shares
            .add_ways(&batch, finder, (&whereabouts, &interpolating))
            .map(|()| (shares, batch.size()))
    };
    let mut line_ends = LineEnds::new();
    parallel::ordered_with(ways.batches(), finder, work, |(shares, size)| {
        progress.resolved(size as f64 / ways.size() as f64);
        shares.write(&mut writers)?;
        line_ends.extend(shares.line_ends);
        relations.push(shares.to_relations)?;
        store.tagged_nodes.push(shares.to_nodes)
    })?;
    drop((ways, whereabouts));
    let work = |finder: &mut Finder, batch: Batch| {
        let mut shares = Shares::new(&windows);
        shares
            .add_relations(&batch, finder, &line_ends)
            .map(|()| shares)
    };
    parallel::ordered_with(relations.finish()?.batches(), finder, work, |shares| {
        shares.write(&mut writers)?;
        store.tagged_nodes.push(shares.to_nodes)
    })?;
    write_nodes(
        &store.nodes,
        (&store.tagged_nodes.finish()?, &tags),
        &windows,
        &mut writers,
    )?;
    writers.into_iter().try_for_each(Writer::finish)
}

/// Leaves each relation's id with its ways, and copies the relation to where they will answer.
fn ask_members(relations: &Sorted, ways: &mut Spill, answers: &mut Spill) -> Result<()> {
    for batch in relations.batches() {
        let (batch, mut notes) = (batch?, Batch::default());
        records::each(
            &batch,
            |id, relation: Option<RawRelation>, _: &mut Vec<()>| {
                let members = relation.iter().flat_map(|it| &it.members);
                for way in members.filter(|it| it.element == Element::Way) {
                    push_note(&mut notes, way.id, &id);
                }
                Ok(())
            },
        )?;
        ways.push(notes)?;
        answers.push(batch)?;
    }
    Ok(())
}

/// Hands out the nodes, in the order of their ids.
struct NodeShares<'a> {
    shares: Shares<'a>,
    positions: Vec<Vec<(i64, Position)>>,
    writers: &'a mut [Writer],
    /// For each strip of longitude, the areas that reach into it.
    strips: Vec<Vec<usize>>,
}

fn strip_of(lon: i32) -> usize {
    (lon.abs_diff(i32::MIN) >> STRIP_BITS) as usize
}

fn areas_by_strip(shares: &Shares) -> Vec<Vec<usize>> {
    let areas = |west: i32| {
        let corners =
            [(west, -1), (west | ((1 << STRIP_BITS) - 1), 1)].map(|(lon, side)| Position {
                lon,
                lat: side * (Position::HALF_TURN / 2) as i32,
            });
        shares.areas(Reach::of(corners)).collect()
    };
    let wests = (i32::MIN..=i32::MAX).step_by(1 << STRIP_BITS);
    wests.map(areas).collect()
}

impl NodeShares<'_> {
    /// `needed_by` are the areas that need the node although it lies outside.
    fn add(
        &mut self,
        node: (i64, Position),
        tags: Option<PackedTags>,
        needed_by: &[usize],
    ) -> Result<()> {
        let strip = strip_of(node.1.lon);
        for place in 0..self.strips[strip].len() {
            let area = self.strips[strip][place];
            if self.shares.windows[area].holds(node.1) {
                self.add_to(area, node, tags)?;
            }
        }
        (needed_by.iter()).try_for_each(|&area| self.add_to(area, node, tags))
    }

    #[inline]
    fn add_to(
        &mut self,
        area: usize,
        node: (i64, Position),
        tags: Option<PackedTags>,
    ) -> Result<()> {
        self.positions[area].push(node);
        if let Some(tags) = tags {
            Item::Node(tags).push(node.0, &mut self.shares.items[area]);
        }
        if self.positions[area].len() == NODES_AT_ONCE {
            self.flush(area)?;
        }
        Ok(())
    }

    fn flush(&mut self, area: usize) -> Result<()> {
        let mut items = std::mem::take(&mut self.shares.items[area]);
        Item::push_positions(&self.positions[area], &mut items);
        self.positions[area].clear();
        self.writers[area].write(&items)
    }
}

fn write_nodes(
    table: &NodeTable,
    (tagged, meanings): (&Sorted, &Tags),
    windows: &[Window],
    writers: &mut [Writer],
) -> Result<()> {
    let shares = Shares::new(windows);
    let mut shares = NodeShares {
        strips: areas_by_strip(&shares),
        shares,
        positions: vec![Vec::new(); windows.len()],
        writers,
    };
    let surroundings: Vec<_> = windows.iter().map(|it| it.surroundings()).collect();
    let (mut runs, mut run) = (table.runs(), Vec::new().into_iter());
    let mut next = || {
        if run.len() == 0 {
            run = runs.next().transpose()?.unwrap_or_default().into_iter();
        }
        Result::<_>::Ok(run.next())
    };
    // Every id that has tags or notes is in the table.
    for batch in tagged.batches() {
        records::each(
            &batch?,
            |id, tags: Option<PackedTags>, areas: &mut Vec<usize>| {
                while let Some(node) = next()? {
                    if node.0 != id {
                        shares.add(node, None, &[])?;
                        continue;
                    }
                    if tags.is_some_and(|it| meanings.is_place(it)) {
                        let is_beside = |&area: &usize| {
                            surroundings[area].holds(node.1) && !windows[area].holds(node.1)
                        };
                        areas.extend((0..windows.len()).filter(is_beside));
                    }
                    areas.sort_unstable();
                    areas.dedup();
                    return shares.add(node, tags, areas);
                }
                Ok(())
            },
        )?;
    }
    while let Some(node) = next()? {
        shares.add(node, None, &[])?;
    }
    (0..windows.len()).try_for_each(|area| shares.flush(area))
}
