//! Finds other places to start or end, where the nearest road is cut off from the rest.

use kiwic_emit::Result;
use kiwic_emit::frames::LinkIds;

use super::graph::Graph;
use super::search::Search;
use super::snap::{self, Place};
use super::streets::Streets;
use super::{Metric, Request, ground};

/// So many links are a network that people drive on, not a yard behind a gate.
const NETWORK_LINKS: usize = 500;
/// An end moves onto a smaller part by no more than this, and than this share of the trip, or a
/// road with a barrier across it would seem open.
const SHORT_WALK_M: f64 = 150.0;
const SHORT_WALK_SHARE: f64 = 0.25;
/// The most cut-off parts that are looked at for one end.
const MOST_PARTS: usize = 40;

/// Pairs of a start and a destination, least moved first; the pair of the nearest is not among them.
pub(super) fn alternatives(
    graph: &mut Graph,
    streets: &mut Streets,
    request: &Request,
    nearest: &[Place; 2],
) -> Result<Vec<[Place; 2]>> {
    let starts = places(graph, streets, request, 0, &nearest[0])?;
    let destinations = places(graph, streets, request, 1, &nearest[1])?;
    let with = |start: &Place| {
        let pairs = destinations.iter().map(|end| [start.clone(), end.clone()]);
        pairs.collect::<Vec<_>>()
    };
    let mut pairs: Vec<_> = starts.iter().flat_map(with).skip(1).collect();
    pairs.sort_by(|[a, b], [c, d]| (a.metres + b.metres).total_cmp(&(c.metres + d.metres)));
    Ok(pairs)
}

/// The nearest place on each part of the roads, up to the first that is a network.
fn places(
    graph: &mut Graph,
    streets: &mut Streets,
    request: &Request,
    side: usize,
    nearest: &Place,
) -> Result<Vec<Place>> {
    let (position, trip_m) = (
        [request.from, request.to][side],
        ground::distance(request.from, request.to),
    );
    let short_walk = nearest.metres + SHORT_WALK_M.min(SHORT_WALK_SHARE * trip_m);
    let radius_m = request.snap_radius_m.min(nearest.metres + trip_m);
    let (mut places, mut tried) = (Vec::new(), Vec::<LinkIds>::new());
    let mut next = Some(nearest.clone());
    for _ in 0..MOST_PARTS {
        let Some(place) = next else { break };
        let search = Search::new(graph, Metric::Distance, None, None);
        let Some(part) = search.reach(side, &place.anchors(), NETWORK_LINKS)? else {
            places.push(place);
            break;
        };
        places.extend((place.metres <= short_walk).then_some(place));
        tried.extend(part);
        let is_new = |id| !tried.iter().any(|ids| ids.contains(id));
        next = snap::usable(graph, streets, position, radius_m, is_new)?;
    }
    Ok(places)
}
