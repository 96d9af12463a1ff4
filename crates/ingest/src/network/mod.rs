//! The drivable road graph, and how it is built from the sources' roads.

mod arcs;
mod arrange;
mod carriageways;
mod chains;
mod compact;
mod components;
mod draft;
mod driving_side;
mod exits;
mod fragments;
mod graph;
mod grid_cut;
mod interchanges;
mod junctions;
mod landings;
mod measure;
mod noding;
mod prepare;
mod promotion;
mod restriction_paths;
mod roads;
mod strokes;
mod timing;
mod turn_bans;

pub use graph::{Edge, Network, Node, PagedNetwork, Traversal, TurnBan};
pub(crate) use prepare::prepare;
pub(crate) use roads::{Exit, Leg, Mark, Restriction, RoadMap, Roads, Vertex};

use crate::model::reasons;
use crate::work::progress::Progress;
use crate::work::spill::Sorted;
use crate::{Grid, Resources, Result, Side, Statistics};

/// What building the network needs besides the roads.
pub(crate) struct Context<'a> {
    pub grid: &'a Grid,
    pub layers: &'a [String],
    pub driving_side: Option<Side>,
    pub resources: &'a Resources,
    pub progress: &'a Progress<'a>,
}

/// Nodes the roads, applies restrictions, ranks and numbers the links, and spills the chains.
pub(crate) fn build(
    map: &RoadMap,
    context: &Context,
    statistics: &mut Statistics,
) -> Result<(PagedNetwork, Sorted)> {
    let mut draft = noding::node(map, context.layers, &mut statistics.notices)?;

    let mut paths =
        restriction_paths::resolve(&draft, map, context.layers, &mut statistics.notices);
    landings::check(&draft, map, context.layers, &mut statistics.notices);
    carriageways::part(&mut draft, map, &mut paths);
    timing::time(&mut draft, map, context.layers, &mut statistics.notices);
    junctions::split_large(&mut draft, &mut paths);
    interchanges::join_loose_ends(&mut draft, map);
    let mut arcs = arcs::Arcs::new(&draft);
    let ((whole, levels), ()) = rayon::join(
        || {
            let whole = || components::strong(&arcs, arcs::Arc::is_through);
            rayon::join(whole, || promotion::levels(&arcs))
        },
        || fragments::find(&arcs, map, context.layers, statistics),
    );
    let lifted = promotion::promote(&mut arcs, &whole, levels);
    drop((arcs, whole));
    statistics.promoted_edges = promotion::apply(&mut draft, &lifted);
    let bans = turn_bans::apply(&mut draft, &paths, |source, applied| match applied {
        true => statistics.restrictions_applied += 1,
        false => statistics.notices.add(reasons::TOO_COMPLEX, || {
            crate::Sample::new(source.describe(context.layers), None)
        }),
    });

    let strokes = strokes::follow(&draft, map);
    let (network, chains) = chains::number(draft, &strokes, &bans, map, context, statistics)?;
    statistics.roads = map.roads.len() as u64;
    statistics.network_nodes = network.nodes.len() as u64;
    statistics.network_edges = network.edges.len() as u64;
    map.pager().check().map(|()| (network, chains))
}
