//! Numbers the links: puts each stroke on the lattice, cuts it at the grid, and spills it.

use std::borrow::Cow;

use super::draft::{Draft, DraftEdge};
use super::driving_side::Sides;
use super::exits::{self, Exits};
use super::strokes::Strokes;
use super::{Context, Edge, Node, PagedNetwork, RoadMap, Traversal, TurnBan, Vertex, grid_cut};
use crate::grid::Projection;
use crate::work::packed::{ChainWriter, TextRef};
use crate::work::paged::Paged;
use crate::work::parallel;
use crate::work::spill::{Batch, Sorted};
use crate::{Cell, Error, Grid, LinkId, Result, RoadText, RoadTraits, Statistics};

/// Link numbers have 30 bits, of which 0 and all ones are reserved.
const LAST_LINK: u64 = (1 << 30) - 2;
const STROKES_PER_JOB: usize = 512;

/// The three coarsest map levels among a node's roads.
type Levels = [Option<i8>; 3];

enum Job {
    Strokes(std::ops::Range<usize>),
    /// Roads that are not in the network, each of which is a chain of its own.
    Paths(std::ops::Range<usize>),
}

/// A job's result, its link ids counted from 0.
#[derive(Default)]
struct Numbered {
    chains: Batch,
    edges: Vec<Edge>,
    cells: Vec<Cell>,
    links: u32,
}

pub(super) fn number(
    mut draft: Draft,
    strokes: &Strokes,
    bans: &[TurnBan],
    map: &RoadMap,
    context: &Context,
    statistics: &mut Statistics,
) -> Result<(PagedNetwork, Sorted)> {
    let (pager, projection) = (map.pager(), context.grid.projection());
    let levels = || {
        Paged::computed(draft.nodes.len(), pager, |node| {
            levels_at(&draft, node as u32)
        })
    };
    let ((levels, exits), bans) = rayon::join(
        || rayon::join(levels, || Exits::find(&draft, map)),
        || renumbered(bans, strokes),
    );
    draft.drop_index();
    let numberer = Numberer {
        draft: &draft,
        strokes,
        map,
        grid: context.grid,
        projection,
        levels: &levels,
        exits: exits?,
        sides: Sides::new(map, context.driving_side),
    };

    let parts = |count: usize| {
        (0..count)
            .step_by(STROKES_PER_JOB)
            .map(move |start| start..count.min(start + STROKES_PER_JOB))
    };
    let jobs = parts(strokes.ends.len())
        .map(Job::Strokes)
        .chain(parts(map.roads.len()).map(Job::Paths));
    let share = 1.0 / (parts(strokes.ends.len()).len() + parts(map.roads.len()).len()) as f64;
    let mut network = PagedNetwork {
        nodes: Paged::default(),
        edges: Paged::with_capacity(draft.edges.len(), pager),
        bans,
        link_cells: Paged::new(pager),
    };
    let (mut spill, mut centimetres) = (context.resources.spill(), 0);
    parallel::ordered_with(
        jobs.map(Ok),
        ChainWriter::default,
        |chain, job| numberer.run(job, chain),
        |mut job| {
            let first = statistics.links + 1;
            statistics.links += u64::from(job.links);
            if statistics.links > LAST_LINK {
                return Err(Error::Data(format!(
                    "the roads need over {LAST_LINK} link ids; set `clip`, or leave out paths"
                )));
            }
            network.edges.extend(job.edges.iter().map(|edge| Edge {
                first_link: LinkId(edge.first_link.0 + first as u32),
                ..*edge
            }));
            let originals = job.edges.iter().filter(|edge| !edge.copy);
            centimetres += originals.map(|edge| u64::from(edge.length.0)).sum::<u64>();
            network.link_cells.extend_from_slice(&job.cells);
            job.chains.add_to_keys(first);
            context.progress.numbered(share);
            spill.push(job.chains)
        },
    )?;
    statistics.network_metres = centimetres / 100;
    drop(numberer);
    draft.edges = Paged::default();
    network.nodes = Paged::computed(draft.nodes.len(), pager, |index| {
        let node = draft.nodes[index];
        Node {
            point: projection.inside(map.positions[node.vertex as usize]),
            signal: node.signal,
            roundabout: node.roundabout,
        }
    });
    Ok((network, spill.finish()?))
}

fn levels_at(draft: &Draft, node: u32) -> Levels {
    let mut levels = [None; 3];
    for &way in draft.leaving(node) {
        let mut level = Some(level_of(draft.edge(way)));
        for known in &mut levels {
            (*known, level) = (level.max(*known), level.min(*known));
        }
    }
    levels
}

fn level_of(edge: &DraftEdge) -> i8 {
    if edge.copy { i8::MIN } else { edge.max_level }
}

/// The bans with the edges' final indices and directions.
fn renumbered(bans: &[TurnBan], strokes: &Strokes) -> Vec<TurnBan> {
    let count = if bans.is_empty() {
        0
    } else {
        strokes.ways.len()
    };
    let mut places = Paged::filled(Traversal::new(0, false), count, strokes.ways.pager());
    for (index, way) in strokes.ways.iter().enumerate().take(count) {
        places[way.edge() as usize] = Traversal::new(index as u32, way.reversed());
    }
    let place = |way: Traversal| {
        if way.reversed() {
            places[way.edge() as usize].back()
        } else {
            places[way.edge() as usize]
        }
    };
    let mut bans: Vec<_> = bans
        .iter()
        .map(|ban| TurnBan {
            from: place(ban.from),
            to: place(ban.to),
        })
        .collect();
    bans.sort_unstable();
    bans
}

struct Numberer<'a> {
    draft: &'a Draft,
    strokes: &'a Strokes,
    map: &'a RoadMap,
    grid: &'a Grid,
    projection: Projection,
    levels: &'a [Levels],
    exits: Exits<'a>,
    sides: Sides,
}

impl Numberer<'_> {
    fn run(&self, job: Job, chain: &mut ChainWriter) -> Result<Numbered> {
        let (mut numbered, roads) = (Numbered::default(), &self.map.roads);
        match job {
            Job::Strokes(range) => {
                self.warm_up(self.strokes.ways_of(range.clone()));
                for stroke in range {
                    let ways = self.strokes.ways_of(stroke..stroke + 1);
                    self.stroke(ways, chain, &mut numbered)?;
                    numbered.cells.extend(chain.cells());
                    numbered.take(chain);
                }
            }
            Job::Paths(range) => {
                for road in range.filter(|&road| !roads.records[road].traits.drivable) {
                    let record = roads.records[road];
                    chain.start_road(
                        (record.source, record.traits, false),
                        roads.text_bytes(road),
                    );
                    self.cut(roads.vertices[roads.span(road)].iter(), None, chain);
                    numbered.take(chain);
                }
            }
        }
        Ok(numbered)
    }

    /// Brings the ends of the edges into the cache. With nothing to decide between them, the processor
    /// waits for many at a time.
    fn warm_up(&self, ways: &[Traversal]) {
        let ends = ways.iter().flat_map(|&way| self.draft.edge(way).span);
        let vertices = ends.map(|place| self.map.roads.vertices[place as usize]);
        let latitudes = vertices.map(|vertex| self.map.positions[vertex as usize].lat);
        std::hint::black_box(latitudes.fold(0, i32::wrapping_add));
    }

    fn stroke(
        &self,
        ways: &[Traversal],
        chain: &mut ChainWriter,
        numbered: &mut Numbered,
    ) -> Result<()> {
        let (draft, roads) = (self.draft, &self.map.roads);
        let mut before: Option<&DraftEdge> = None;
        // The road that the next edge may belong to.
        let mut open = None;
        for &way in ways {
            let edge = draft.edge(way);
            let record = roads.records[edge.road as usize];
            let start = self.map.positions[roads.vertices[edge.span[0] as usize] as usize];

            let traits = RoadTraits {
                direction: draft.direction(way),
                rank: edge.rank,
                max_level: edge.max_level,
                speed: edge.speed,
                destination_only: edge.destination_only,
                traffic_side: record.traits.traffic_side.map(|_| self.sides.at(start)),
                ..record.traits
            };
            let exit = self.exits.at(edge.span);
            let own = exit.is_none().then_some((edge.road, traits));
            if std::mem::replace(&mut open, own) != own || own.is_none() {
                let text = self.text(edge, way.reversed(), exit)?;
                chain.start_road((record.source, traits, edge.copy), &text);
            }
            let mut others = self.levels[draft.tail(way) as usize];
            for own in before.into_iter().chain([edge]) {
                others
                    .iter_mut()
                    .filter(|level| **level == Some(level_of(own)))
                    .take(1)
                    .for_each(|level| *level = None);
            }
            let (first, vertices) = (
                chain.cells().len(),
                roads.vertices[edge.span[0] as usize..=edge.span[1] as usize].iter(),
            );
            let junction_level = others.into_iter().flatten().next();
            if way.reversed() {
                self.cut(vertices.rev(), junction_level, chain)
            } else {
                self.cut(vertices, junction_level, chain)
            }
            let too_many = |_| {
                Error::Data(format!(
                    "{}: one stretch crosses over 65,535 parcel edges",
                    record.source.describe(&[])
                ))
            };
            numbered.edges.push(Edge {
                from: draft.tail(way),
                to: draft.head(way),
                first_link: LinkId(numbered.links + first as u32),
                link_count: u16::try_from(chain.cells().len() - first).map_err(too_many)?,
                length: edge.length,
                time: edge.time,
                bearings: [way, way.back()].map(|way| edge.bearings[usize::from(way.reversed())]),
                signals: edge.signals,
                traits,
                copy: edge.copy,
            });
            before = Some(edge);
        }
        Ok(())
    }

    /// The packed text of an edge as the chain passes it. Only signs depend on the direction.
    fn text(
        &self,
        edge: &DraftEdge,
        reversed: bool,
        exit: Option<exits::Signs>,
    ) -> Result<Cow<'_, [u8]>> {
        let stored = self.map.roads.text_bytes(edge.road as usize);
        if exit.is_none() && !TextRef::has_signs(stored) {
            return Ok(stored.into());
        }
        let (mut text, mut packed) = (RoadText::unpack(stored)?, Vec::new());
        if let Some(signs) = exit {
            exits::sign(&mut text, signs);
        }
        let has_exit = !(text.exit_number.is_empty() && text.exit_name.is_empty());
        text.exit_backward = has_exit && text.exit_backward != reversed;
        if let Some(backward) = text.destination_backward.as_mut().filter(|_| reversed) {
            std::mem::swap(backward, &mut text.destination);
        }
        text.pack(&mut packed);
        Ok(packed.into())
    }

    /// Adds the links of one edge or path, which belong to the chain's last road.
    fn cut<'v>(
        &self,
        vertices: impl Iterator<Item = &'v Vertex>,
        mut junction_level: Option<i8>,
        chain: &mut ChainWriter,
    ) {
        let (mut open, projection) = (None, self.projection);
        let positions = &self.map.positions[..];
        let points = vertices.map(|&vertex| projection.inside(positions[vertex as usize]));
        grid_cut::cut(self.grid, points, |cell, [from, to]| {
            if open.replace(cell) != Some(cell) {
                chain.start_link(cell, junction_level.take(), from);
            }
            chain.go_on(to);
        });
    }
}

impl Numbered {
    /// Stores the chain under its first link's id, and empties it.
    fn take(&mut self, chain: &mut ChainWriter) {
        let first = self.links.into();
        self.links += chain.cells().len() as u32;
        self.chains.push_with(first, |bytes| chain.finish(bytes));
    }
}
