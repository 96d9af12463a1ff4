//! Retraces a route on the lowest level. A link above passes junctions that it does not know, and
//! the turns there take time too.

use kiwic_emit::Result;
use kiwic_emit::frames::TrafficSide;

use super::graph::Graph;
use super::search::Run;

/// The same route in links of the lowest level, each with the turn at its start; `None` on a disc
/// whose levels do not share their link ids.
pub(super) fn unfold(
    graph: &mut Graph,
    runs: &[Run],
    traffic: Option<TrafficSide>,
) -> Result<Option<Vec<Run>>> {
    let mut unfolded = vec![Run {
        turn: Default::default(),
        ..runs[0]
    }];
    let mut last = runs[0].entered_at;
    for run in &runs[1..] {
        let (ids, backward) = (run.link.ids, run.backward);
        let mut next = if backward { ids.last } else { ids.first };
        while ids.contains(next) {
            let Some(arrival) = graph.twin(last)? else {
                return Ok(None);
            };
            let region = graph.region(arrival.node.region)?;
            let mut exits = region.departures(arrival.node.number);
            let Some(exit) = exits.find(|&exit| region.outset(exit) == (next, backward)) else {
                return Ok(None);
            };
            let link = *region.link(exit).1;
            unfolded.push(Run {
                link,
                backward,
                span: run.span,
                turn: region.turn(arrival, exit, traffic).unwrap_or_default(),
                at_roundabout: region.is_roundabout(arrival.node),
                entered_at: exit,
                head: region.far_node(exit),
            });
            last = exit;
            next = if backward {
                link.ids.first.wrapping_sub(1)
            } else {
                link.ids.last + 1
            };
        }
    }
    Ok(Some(unfolded))
}
