//! Finds each restriction's roads in the graph, and turns it into banned sequences of edges.

use rustc_hash::FxHashMap;

use super::draft::{Draft, DraftEdge};
use super::{Leg, Restriction, RoadMap, Traversal};
use crate::model::reasons;
use crate::{Notices, Reason, Sample, SourceId};

/// Real restrictions pass through a handful of edges; the limit ends the search on a tangle.
const SEARCH_STEPS: usize = 20_000;
const LONGEST_PATH: usize = 200;

/// What one source restriction forbids. It is empty if one-way roads forbid that already.
pub(super) struct BannedPaths {
    /// `None` for bans that no source states.
    pub source: Option<SourceId>,
    pub paths: Vec<Vec<Traversal>>,
}

pub(super) fn resolve(
    draft: &Draft,
    map: &RoadMap,
    layers: &[String],
    notices: &mut Notices,
) -> Vec<BannedPaths> {
    if map.restrictions.is_empty() {
        return Vec::new();
    }
    let mut edges: FxHashMap<SourceId, Vec<u32>> = map
        .restrictions
        .iter()
        .flat_map(|it| &it.legs)
        .map(|leg| (leg.road, Vec::new()))
        .collect();
    let source = |edge: &DraftEdge| map.roads.source(edge.road as usize);
    for edge in draft.edges_where(|edge| edges.contains_key(&source(edge))) {
        let road = source(&draft.edges[edge as usize]);
        edges.entry(road).or_default().push(edge);
    }
    let (mut resolved, mut demands) = (Vec::new(), Vec::new());
    for parts in map.restrictions.chunk_by(|a, b| a.source == b.source) {
        // Where one of several from-roads is wrong, the others still say what they mean.
        let (mut is_ambiguous, place) = (false, resolved.len());
        let results = parts.iter().map(|restriction| {
            let named = named_paths(restriction, &edges, draft, map)?;
            let [from, to] = [0, restriction.legs.len() - 1].map(|end| restriction.legs[end].road);
            is_ambiguous |= from != to
                && named.len() > 1
                && matches!(restriction.source, SourceId::Relation(_));
            if !restriction.only {
                return Ok(named);
            }
            let banned = deviations(&named, draft);
            demands.extend(named.into_iter().map(|path| (place, path)));
            Ok(banned)
        });
        let joined = results.reduce(|first, second| match (first, second) {
            (Ok(first), Ok(second)) => Ok([first, second].concat()),
            (first, second) => first.or(second),
        });
        let sample = || {
            let via = parts[0].via.and_then(|via| map.positions.get(via as usize));
            Sample::new(
                parts[0].source.describe(layers),
                via.map(|position| position.degrees()),
            )
        };
        if is_ambiguous {
            notices.add(reasons::BOTH_ARMS, sample);
        }
        match joined.unwrap_or(Ok(Vec::new())) {
            Ok(paths) => resolved.push(BannedPaths {
                source: Some(parts[0].source),
                paths,
            }),
            Err(reason) => notices.add(reason, sample),
        }
    }
    for source in combine(&demands, &mut resolved) {
        notices.add(reasons::COMBINED, || {
            Sample::new(source.describe(layers), None)
        });
    }
    resolved
}

/// Lets a car obey either of two `only` restrictions from one road, which would else leave it no
/// exit. Each path that is demanded comes with its restriction's place. Returns those that gave way.
fn combine(demands: &[(usize, Vec<Traversal>)], resolved: &mut [BannedPaths]) -> Vec<SourceId> {
    let mut by_start = FxHashMap::<_, Vec<_>>::default();
    for (_, path) in demands {
        by_start.entry(path[0]).or_default().push(path);
    }
    let is_demanded = |path: &Vec<_>| {
        let mut rivals = by_start.get(&path[0]).into_iter().flatten();
        rivals.any(|rival| rival.starts_with(path))
    };
    let give_way = |&(place, _): &(usize, _)| {
        let BannedPaths { source, paths } = &mut resolved[place];
        source.filter(|_| paths.extract_if(.., |path| is_demanded(path)).count() > 0)
    };
    demands.iter().filter_map(give_way).collect()
}

/// The open paths that a restriction bans or demands.
fn named_paths(
    restriction: &Restriction,
    edges: &FxHashMap<SourceId, Vec<u32>>,
    draft: &Draft,
    map: &RoadMap,
) -> Result<Vec<Vec<Traversal>>, Reason> {
    let [from, via @ .., to] = &restriction.legs[..] else {
        return Err(reasons::MALFORMED);
    };
    if restriction
        .legs
        .iter()
        .any(|leg| edges[&leg.road].is_empty())
    {
        // No car can make a move over a road that is not drivable, so a ban on it holds as it is.
        let demands_it = restriction.only && !edges[&from.road].is_empty();
        return if demands_it {
            Err(reasons::OFF_NETWORK)
        } else {
            Ok(Vec::new())
        };
    }
    let mut search = Search {
        draft,
        map,
        via,
        to,
        found: Vec::new(),
        steps: 0,
    };
    for way in edges[&from.road]
        .iter()
        .flat_map(|&edge| [false, true].map(|reversed| Traversal::new(edge, reversed)))
    {
        if search.follows(way, from)
            && restriction
                .via
                .is_none_or(|via| draft.nodes[draft.head(way) as usize].vertex == via)
        {
            search.extend(&mut vec![way]);
        }
    }
    let mut found = search.found;
    // The last road may also touch a via road on its way, but a relation means that road's end.
    let via_edges = || via.iter().flat_map(|leg| &edges[&leg.road]);
    let is_whole =
        |path: &Vec<Traversal>| via_edges().all(|&edge| path.iter().any(|way| way.edge() == edge));
    if matches!(restriction.source, SourceId::Relation(_)) && found.iter().any(is_whole) {
        found.retain(is_whole);
    }
    if from.road == to.road && via.is_empty() {
        // One road as both ends means a U-turn, unless its ends meet or a heading says otherwise.
        let is_u_turn = |path: &Vec<Traversal>| path[1] == path[0].back();
        let u_turn =
            !restriction.only && found.iter().any(is_u_turn) || found.iter().all(is_u_turn);
        found.retain(|path| is_u_turn(path) == u_turn);
    }
    if found.is_empty() {
        let at_barrier = restriction.via.is_some_and(|via| {
            map.marks
                .iter()
                .any(|mark| mark.vertex == via && mark.spot.blocks)
        });
        return if at_barrier {
            Ok(Vec::new())
        } else {
            Err(reasons::DISCONNECTED)
        };
    }
    let reachable = found.iter().any(|path| draft.is_open(path[0]));
    found.retain(|path| path.iter().all(|&way| draft.is_open(way)));
    match restriction.only && found.is_empty() && reachable {
        true => Err(reasons::AGAINST_ONE_WAY),
        false => Ok(found),
    }
}

/// Every way of leaving the allowed paths.
fn deviations(allowed: &[Vec<Traversal>], draft: &Draft) -> Vec<Vec<Traversal>> {
    let mut banned = Vec::new();
    for driven in allowed
        .iter()
        .flat_map(|path| (1..path.len()).map(|length| &path[..length]))
    {
        for &exit in draft
            .leaving(draft.head(driven[driven.len() - 1]))
            .iter()
            .filter(|&&exit| draft.is_open(exit))
        {
            let path = [driven, &[exit]].concat();
            if !allowed.iter().any(|allowed| allowed.starts_with(&path)) {
                banned.push(path);
            }
        }
    }
    banned
}

/// Looks for paths along all the via roads, in whatever order the source lists them.
struct Search<'a> {
    draft: &'a Draft,
    map: &'a RoadMap,
    via: &'a [Leg],
    to: &'a Leg,
    found: Vec<Vec<Traversal>>,
    steps: usize,
}

impl Search<'_> {
    fn follows(&self, way: Traversal, leg: &Leg) -> bool {
        self.map.roads.records[self.draft.edge(way).road as usize].source == leg.road
            && leg.heading.allows(way.reversed())
    }

    fn extend(&mut self, path: &mut Vec<Traversal>) {
        self.steps += 1;
        if self.steps > SEARCH_STEPS || path.len() > LONGEST_PATH {
            return;
        }
        let last = path[path.len() - 1];
        let all_passed = self
            .via
            .iter()
            .all(|leg| path[1..].iter().any(|&way| self.follows(way, leg)));
        for &next in self.draft.leaving(self.draft.head(last)) {
            let is_new = path.iter().all(|way| way.edge() != next.edge());
            path.push(next);
            if all_passed
                && self.follows(next, self.to)
                && (self.via.is_empty() || next != last.back())
            {
                self.found.push(path.clone());
            } else if is_new && self.via.iter().any(|leg| self.follows(next, leg)) {
                self.extend(path);
            }
            path.pop();
        }
    }
}
