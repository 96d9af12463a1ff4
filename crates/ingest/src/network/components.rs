//! Strongly connected components, by Tarjan's algorithm without recursion.

use super::draft::Draft;
use crate::work::paged::Paged;

/// The component of a node that has none of the edges in question.
pub(super) const NONE: u32 = u32::MAX;

pub(super) struct Components {
    pub of_node: Paged<u32>,
    /// Each component's first node and number of nodes.
    pub members: Vec<(u32, u32)>,
}

/// The components of the edges that count, by their indices.
pub(super) fn strong(draft: &Draft, counts: impl Fn(usize) -> bool) -> Components {
    const UNSEEN: u32 = 0;
    let mut components = Components {
        of_node: draft.for_nodes(NONE),
        members: Vec::new(),
    };
    // The lowest discovery time that each node is known to reach.
    let (mut low, mut time) = (draft.for_nodes(UNSEEN), UNSEEN);
    let mut path = Paged::<(u32, u32, u32)>::new(low.pager());
    let mut waiting = Paged::new(low.pager());
    for root in (0..draft.edges.len())
        .filter(|&edge| counts(edge))
        .flat_map(|edge| draft.edges[edge].ends)
    {
        let mut entering = Some(root).filter(|&root| low[root as usize] == UNSEEN);
        loop {
            if let Some(node) = entering.take() {
                time += 1;
                low[node as usize] = time;
                waiting.push(node);
                path.push((node, time, 0));
            }
            let Some((node, found_at, next)) = path.last_mut() else {
                break;
            };
            if let Some(&way) = draft.leaving(*node).get(*next as usize) {
                if counts(way.edge() as usize)
                    && draft.is_open(way)
                    && let head = draft.head(way) as usize
                    && components.of_node[head] == NONE
                {
                    if low[head] == UNSEEN {
                        // This edge is looked at again when the search returns.
                        entering = Some(head as u32);
                        continue;
                    }
                    low[*node as usize] = low[*node as usize].min(low[head]);
                }
                *next += 1;
                continue;
            }
            if low[*node as usize] == *found_at {
                let start = waiting
                    .iter()
                    .rposition(|waiting| waiting == node)
                    .unwrap_or_default();
                let number = components.members.len() as u32;
                components
                    .members
                    .push((*node, (waiting.len() - start) as u32));
                for &member in &waiting[start..] {
                    components.of_node[member as usize] = number;
                }
                waiting.truncate(start);
            }
            path.pop();
        }
    }
    components
}
