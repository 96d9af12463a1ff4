//! Closes coastlines, which have the land on their left, into rings round the land.
//!
//! An extract cuts the coast off, and editors leave gaps in it. Each loose end is either bridged
//! to a loose start or led to the edge of the data. The roads, which stand on land, decide which.
//! An end that the clip has made is not loose: the coast goes on outside.

use kiwic_ingest::{Bounds, Point, Reason, SourceId};
use rstar::RTree;
use rstar::primitives::GeomWithData;
use rustc_hash::{FxHashMap, FxHashSet};

use super::clipped::{Way, ends};
use crate::reasons;
use crate::shape::paths::follow;
use crate::shape::perimeter::Perimeter;
use crate::shape::winding::Probes;
use crate::shape::{
    Ring, bounds_of, distance, holds, joined, length, outline, reversed, signed_area, step, tidy,
};

/// How many of the nearest loose starts are tried for each loose end.
const NEAREST_STARTS: usize = 8;
/// Piers and causeways put a few roads in the sea; more than this share means a wrong coast.
const MOST_FLOODED: f64 = 0.25;
/// A later way of closing must dry this share of the roads more to be preferred.
const CLEAR_GAIN: f64 = 0.01;
/// A bay is opened if the edge lies within so many times its width.
const LONGEST_OPENING: f64 = 4.0;

pub(super) struct Coast {
    /// The area that is land.
    pub(super) land: Vec<Ring>,
    /// Sea surrounds all land.
    pub(super) islands_only: bool,
    pub(super) findings: Vec<(Reason, SourceId, Point)>,
}

impl Coast {
    fn dry_area(&self) -> f64 {
        self.land.iter().map(|ring| signed_area(ring)).sum()
    }
}

/// Ways joined end to end.
struct Chain {
    points: Vec<Point>,
    length: f64,
    first_way: SourceId,
    last_way: SourceId,
    /// Whether the clip has made its start, and its end.
    is_cut: [bool; 2],
}

impl Chain {
    fn start(&self) -> Point {
        self.points[0]
    }

    fn end(&self) -> Point {
        self.points[self.points.len() - 1]
    }

    fn gap_to(&self, follower: &Self) -> f64 {
        distance(self.end(), follower.start())
    }

    /// Whether the gap is tiny beside the two chains.
    fn is_all_but_joined_to(&self, follower: &Self) -> bool {
        20.0 * self.gap_to(follower) < self.length + follower.length
    }
}

/// Which gaps are bridged.
#[derive(Clone, Copy)]
enum Bridging {
    /// Those shorter than the way to the edge and back, or tiny beside their chains.
    Shortest,
    /// The same, but for those that would close a bay.
    BaysOpen,
    /// Only the tiny ones.
    Tiny,
    All,
}

/// `clip` is the area that the ways were [cut](super::clipped::cut) to, if they were.
pub(super) fn land(ways: Vec<Way>, known: Bounds, clip: Option<Bounds>, dry: &Probes) -> Coast {
    let all_dry = |findings| Coast {
        land: vec![outline(known)],
        islands_only: false,
        findings,
    };
    let Some(first) = ways.first().map(|(source, points)| (*source, points[0])) else {
        return all_dry(Vec::new());
    };
    let reach = bounds_of(ways.iter().flat_map(|(_, points)| points)).unwrap_or(known);
    let whole = joined(reach, known);
    let (closed, open): (Vec<_>, Vec<_>) = chains(ways, clip)
        .into_iter()
        .partition(|chain| chain.start() == chain.end());
    let (ring_ways, mut closed): (Vec<SourceId>, Vec<Ring>) = closed
        .into_iter()
        .filter_map(|mut chain| tidy(&mut chain.points).then_some((chain.first_way, chain.points)))
        .unzip();
    let in_closed = dry.windings(&closed);
    let largest_closed = largest_area(&closed, 0.0);

    let attempt = |bridging, frame| {
        let mut coast = close(&open, bridging, Perimeter(frame));
        // With no coast at the edge, the outermost ring tells what surrounds everything.
        if coast.islands_only && largest_area(&coast.land, largest_closed) <= 0.0 {
            coast.land.push(outline(frame));
            coast.islands_only = false;
        }
        if frame != whole {
            coast
                .land
                .extend([outline(whole), reversed(outline(frame))]);
            coast.islands_only = false;
            coast
                .findings
                .push((reasons::SEA_CONFINED, first.0, first.1));
        }
        let flooded = dry
            .windings(&coast.land)
            .iter()
            .zip(&in_closed)
            .filter(|&(a, b)| a + b <= 0)
            .count();
        (flooded as f64 / dry.len().max(1) as f64, coast)
    };
    let ways_of_closing = [whole, surroundings(reach, whole)].map(|frame| {
        [Bridging::Shortest, Bridging::Tiny, Bridging::All].map(|bridging| (bridging, frame))
    });
    let (mut flooded, mut coast) = attempt(Bridging::Shortest, whole);
    let opened = attempt(Bridging::BaysOpen, whole);
    // Ends that are led the wrong way give less sea than the closed bay, or flood roads.
    if opened.1.dry_area() < coast.dry_area() && opened.0 <= flooded + CLEAR_GAIN {
        (flooded, coast) = opened;
    }
    for &(bridging, frame) in &ways_of_closing.as_flattened()[1..] {
        if flooded > CLEAR_GAIN {
            let other = attempt(bridging, frame);
            if other.0 + CLEAR_GAIN < flooded {
                (flooded, coast) = other;
            }
        }
    }
    if flooded > MOST_FLOODED {
        coast
            .findings
            .push((reasons::COASTLINE_FLOODS, first.0, first.1));
        return all_dry(coast.findings);
    }
    for ring in clockwise_at_sea(&closed, &coast.land) {
        closed[ring].reverse();
        coast.findings.push((
            reasons::COASTLINE_REVERSED,
            ring_ways[ring],
            closed[ring][0],
        ));
    }
    coast.land.extend(closed);
    coast
}

/// The rings that would be seas within the sea: islets that were drawn the wrong way round.
fn clockwise_at_sea(closed: &[Ring], other_land: &[Ring]) -> Vec<usize> {
    let is_clockwise = |ring: &usize| signed_area(&closed[*ring]) < 0.0;
    let (clockwise, islands): (Vec<_>, Vec<_>) = (0..closed.len()).partition(is_clockwise);
    if clockwise.is_empty() {
        return clockwise;
    }
    let islands = islands.into_iter().map(|ring| &closed[ring]);
    let probes = Probes::new(clockwise.iter().map(|&ring| closed[ring][0]).collect());
    let at_sea = FxHashSet::from_iter(probes.outside(other_land.iter().chain(islands)));
    clockwise
        .into_iter()
        .filter(|&ring| at_sea.contains(&closed[ring][0]))
        .collect()
}

/// The coast's box with a margin of a quarter of its size, inside `limit`.
fn surroundings(Bounds { min, max }: Bounds, limit: Bounds) -> Bounds {
    let (width, height) = step(min, max);
    let margin = (width.max(height) / 4) as i32;
    let moved = |corner: Point, by: i32| Point {
        x: corner.x.saturating_add(by).clamp(limit.min.x, limit.max.x),
        y: corner.y.saturating_add(by).clamp(limit.min.y, limit.max.y),
    };
    Bounds {
        min: moved(min, -margin),
        max: moved(max, margin),
    }
}

/// The signed area that is farthest from zero.
fn largest_area(rings: &[Ring], so_far: f64) -> f64 {
    rings
        .iter()
        .map(|ring| signed_area(ring))
        .fold(so_far, |a, b| if b.abs() > a.abs() { b } else { a })
}

fn chains(mut ways: Vec<Way>, clip: Option<Bounds>) -> Vec<Chain> {
    let mut starting: FxHashMap<Point, Vec<usize>> = FxHashMap::default();
    for (index, (_, points)) in ways
        .iter()
        .enumerate()
        .rev()
        .filter(|(_, (_, points))| points.first() != points.last())
    {
        starting.entry(points[0]).or_default().push(index);
    }
    let follower = |(_, points): &(_, Vec<Point>)| {
        starting
            .get_mut(points.last().filter(|&last| *last != points[0])?)?
            .pop()
    };
    let next: Vec<Option<usize>> = ways.iter().map(follower).collect();
    follow(&next)
        .map(|members| {
            let points: Vec<_> = members
                .iter()
                .flat_map(|&way| std::mem::take(&mut ways[way].1))
                .collect();
            Chain {
                length: length(&points),
                is_cut: ends(&points).map(|end| clip.is_some_and(|it| !holds(it, end))),
                points,
                first_way: ways[members[0]].0,
                last_way: ways[members[members.len() - 1]].0,
            }
        })
        .collect()
}

fn close(open: &[Chain], bridging: Bridging, edge: Perimeter) -> Coast {
    let mut next = bridges(open, bridging, edge);
    if matches!(bridging, Bridging::BaysOpen) {
        open_bays(open, edge, &mut next);
    }
    let mut is_bridged_to = vec![false; open.len()];
    next.iter()
        .flatten()
        .for_each(|&follower| is_bridged_to[follower] = true);
    let (mut entries, mut exits, mut findings) = (Vec::new(), Vec::new(), Vec::new());
    for (index, chain) in open.iter().enumerate() {
        let mut lead_to_edge = |way, end| {
            let foot = edge.nearest(end);
            findings.extend((end != foot).then_some((reasons::COASTLINE_END, way, end)));
            (index, foot)
        };
        entries
            .extend((!is_bridged_to[index]).then(|| lead_to_edge(chain.first_way, chain.start())));
        match next[index] {
            Some(_) => findings.push((reasons::COASTLINE_GAP, chain.last_way, chain.end())),
            None => exits.push(lead_to_edge(chain.last_way, chain.end())),
        }
    }
    let mut detours = vec![Vec::new(); open.len()];
    for (index, follower) in edge.pair(&entries, &exits) {
        let (exit, entry) = (
            edge.nearest(open[index].end()),
            edge.nearest(open[follower].start()),
        );
        detours[index] = [vec![exit], edge.corners_between(exit, entry), vec![entry]].concat();
        next[index] = Some(follower);
    }
    let mut coast = Coast {
        land: Vec::new(),
        islands_only: exits.is_empty(),
        findings,
    };
    for members in follow(&next) {
        let mut ring = members
            .iter()
            .flat_map(|&index| open[index].points.iter().chain(&detours[index]))
            .copied()
            .collect();
        if tidy(&mut ring) {
            coast.land.push(ring);
        }
    }
    coast
}

/// A ring of coast round a sea is far more often a bay that an extract has cut off than a lake, so
/// its longest bridge goes, unless that is tiny or would leave a mere canal to the edge.
fn open_bays(open: &[Chain], edge: Perimeter, next: &mut [Option<usize>]) {
    for members in Vec::from_iter(follow(next)) {
        let bridge = |&index: &usize| Some((&open[index], &open[next[index]?], index));
        let Some(bridges) = members.iter().map(bridge).collect::<Option<Vec<_>>>() else {
            continue;
        };
        let ring = Vec::from_iter(members.iter().flat_map(|&it| &open[it].points).copied());
        let longest = bridges
            .into_iter()
            .filter(|(chain, follower, _)| !chain.is_all_but_joined_to(follower))
            .max_by_key(|(chain, follower, _)| chain.gap_to(follower) as u64);
        if let Some((chain, follower, index)) = longest
            && signed_area(&ring) < 0.0
            && LONGEST_OPENING * chain.gap_to(follower) > edge.distance(chain.end())
        {
            next[index] = None;
        }
    }
}

/// For each chain, the one whose start its end is bridged to. Short gaps are closed first.
fn bridges(open: &[Chain], bridging: Bridging, edge: Perimeter) -> Vec<Option<usize>> {
    let place = |point: Point| [f64::from(point.x), f64::from(point.y)];
    let starts = open
        .iter()
        .zip(0..)
        .filter(|(chain, _)| !chain.is_cut[0])
        .map(|(chain, index)| GeomWithData::new(place(chain.start()), index));
    let starts: RTree<GeomWithData<_, usize>> = RTree::bulk_load(starts.collect());
    let mut gaps = Vec::new();
    for (index, chain) in open.iter().enumerate().filter(|it| !it.1.is_cut[1]) {
        for start in starts
            .nearest_neighbor_iter(place(chain.end()))
            .take(NEAREST_STARTS)
        {
            let follower = &open[start.data];
            let gap = chain.gap_to(follower);
            let detour = edge.distance(chain.end()) + edge.distance(follower.start());
            // Two chains that meet the edge side by side are cut, not broken.
            let is_tiny =
                (detour > 0.0 || start.data == index) && chain.is_all_but_joined_to(follower);
            let wanted = match bridging {
                Bridging::BaysOpen | Bridging::Shortest => is_tiny || gap < detour,
                Bridging::Tiny => is_tiny,
                Bridging::All => true,
            };
            gaps.extend(wanted.then_some((gap as u64, index, start.data)));
        }
    }
    gaps.sort_unstable();
    let (mut next, mut taken) = (vec![None; open.len()], vec![false; open.len()]);
    for (_, end, start) in gaps {
        if next[end].is_none() && !taken[start] {
            (next[end], taken[start]) = (Some(start), true);
        }
    }
    next
}

#[cfg(test)]
mod tests;
